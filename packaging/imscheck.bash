# shellcheck shell=bash
# bash completion for imscheck

_imscheck_words() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_imscheck_rule_ids() {
    "${COMP_WORDS[0]}" rules list 2>/dev/null | awk '$1 ~ /\./ { print $1 }'
}

# Where it offers nothing, bash completes file names.
_imscheck() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local options='--keys --ik --ck --k --opc --op --no-learn-keys --ue --filter --rules
        --no-default-rules --select --ignore --release --tolerance --set --assume-ims --json --html
        --junit --redact --all-ues --verbose --color --fail-on --expect --baseline --write --esp-sa
        --write-keys --config --help --version'
    # bash splits --name=value into three words.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    COMPREPLY=()
    case $previous in
        --fail-on) _imscheck_words 'error warning inconclusive never' "$current" ;;
        --expect) _imscheck_words registered "$current" ;;
        --color) _imscheck_words 'auto always never' "$current" ;;
        --release) _imscheck_words "$(echo {5..19})" "$current" ;;
        --select | --ignore | show) _imscheck_words "$(_imscheck_rule_ids)" "$current" ;;
        rules) _imscheck_words 'list show test play coverage facts catalogue' "$current" ;;
        *)
            if [[ $current == -* ]]; then
                _imscheck_words "$options" "$current"
            elif ((COMP_CWORD == 1)); then
                mapfile -t COMPREPLY < <(compgen -f -W 'check timeline decrypt rules' -- "$current")
            fi
            ;;
    esac
}

complete -o default -o filenames -F _imscheck imscheck
