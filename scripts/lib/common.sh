# Shared by the scripts: the project's root, installing packages, and building.
# Everything here prints to standard error, which leaves standard output to imscheck.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# shellcheck disable=SC2034 # for the scripts that source this file
build_dir=$(realpath -m "${IMSCHECK_BUILD_DIR:-$root/build}" 2>/dev/null || echo "$root/build")

say() {
    printf '%s\n' "$*" >&2
}

die() {
    say "${0##*/}: $*"
    exit 2
}

# Also true when another package provides this one.
is_installed() {
    grep -qxF "$1" <<<"$installed_packages"
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        die "sudo is missing. Run this as root, then try again: $*"
    fi
}

# install_packages PACKAGE...: those that are missing.
install_packages() {
    local package missing=() installed_packages
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        say "This system is not Debian or Ubuntu. Install its equivalents of: $*"
        die "then run this again with IMSCHECK_NO_INSTALL=1"
    fi
    installed_packages=$(dpkg-query -W -f '${db:Status-Status} ${Package}, ${Provides}\n' |
        sed -n 's/ ([^)]*)//g; s/, /\n/g; s/^installed //p')
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    say "Installing: ${missing[*]}"
    # One broken third-party source fails the update but not the install.
    as_root apt-get -qq update >&2 </dev/null || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -y -o Dpkg::Use-Pty=0 \
        --no-install-recommends install "${missing[@]}" >&2 </dev/null ||
        die "could not install: ${missing[*]}"
}

# install_groups GROUP...: as scripts/packages.txt lists them.
install_groups() {
    [[ -z ${IMSCHECK_NO_INSTALL:-} ]] || return 0
    local group line packages=()
    while read -ra line; do
        for group; do
            [[ ${line[0]:-} != "$group" ]] || packages+=("${line[@]:1}")
        done
    done <"$root/scripts/packages.txt"
    install_packages "${packages[@]}"
}

# Some releases ship the sanitizer and libFuzzer runtimes with clang, others apart from it.
install_clang() {
    install_groups clang
    [[ -z ${IMSCHECK_NO_INSTALL:-} ]] || return 0
    compgen -G "$(clang -print-resource-dir)/lib/*/libclang_rt.fuzzer*" >/dev/null ||
        install_packages "libclang-rt-$(clang -dumpversion | cut -d. -f1)-dev"
}

# quietly COMMAND...: shows what the command printed only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) && return
    say "$output"
    die "failed: $*"
}

# configure FOLDER [CMAKE-OPTION]...: a folder that is set up already keeps its generator.
configure() {
    local folder=$1 generator=()
    shift
    if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    quietly cmake -S "$root" -B "$folder" "${generator[@]}" "$@"
}

# build FOLDER TARGET...
build() {
    local folder=$1
    shift
    quietly cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" \
        --target "$@"
}

# Brings $build_dir/imscheck up to date, and says nothing when there is nothing to do.
build_command() {
    install_groups cli
    mkdir -p "$build_dir" || die "cannot build there; set IMSCHECK_BUILD_DIR to another folder"
    (
        # Two runs in one pipeline must not build at once.
        exec 9<"$build_dir"
        if command -v flock >/dev/null; then
            flock 9
        fi
        [[ -x $build_dir/imscheck ]] || say "Building $build_dir/imscheck"
        [[ -e $build_dir/build.ninja || -e $build_dir/Makefile ]] || configure "$build_dir"
        build "$build_dir" imscheck
    )
}
