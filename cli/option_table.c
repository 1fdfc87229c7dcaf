#include "cli/option_table.h"

const char *const command_names[] = {"check", "timeline", "decrypt", "rules", NULL};

/* Negative if there is no such level. */
static int parse_fail_on(const char *text)
{
    for (int i = 0; fail_on_names[i]; i++)
        if (strcmp(text, fail_on_names[i]) == 0)
            return i;
    return -1;
}

static bool is_fail_on(const char *text)
{
    return parse_fail_on(text) >= 0;
}

static bool is_expectation(const char *text)
{
    return strcmp(text, "registered") == 0;
}

static bool is_color_choice(const char *text)
{
    return strcmp(text, "auto") == 0 || strcmp(text, "always") == 0 || strcmp(text, "never") == 0;
}

Policy options_policy(const Options *options)
{
    return (Policy){
        .fail_on = options->fail_on ? (FailOn)parse_fail_on(options->fail_on) : FAIL_ON_ERROR,
        .expect_registered = options->expect != NULL,
        .one_ue = options->ue != NULL,
        .release = options->setup.release,
    };
}

#define SWITCH(option, member) .name = (option), .offset = offsetof(Options, member)
#define TEXT(option, value, member) SWITCH(option, member), .argument = (value), .kind = OPTION_TEXT
#define LIST(option, value, member) SWITCH(option, member), .argument = (value), .kind = OPTION_LIST

enum { FOR_CAPTURES = FOR_CHECK | FOR_DECRYPT, FOR_RULEBOOK = FOR_CHECK | FOR_RULES };

const OptionSpec option_table[] = {
    {LIST("keys", "FILE", setup.key_files), .flags = FOR_CAPTURES | IS_PATH,
     .section = "Keys (each may be repeated; other users of this machine can see flags, so prefer "
                "a file)",
     .help = "esp_sa, ip xfrm state, a P-CSCF log, a CSV of SIMs or a TLS key log"},
    {LIST("ik", "HEX", setup.ik), .flags = FOR_CAPTURES | IS_SESSION_KEY,
     .help = "the integrity key of a registration"},
    {LIST("ck", "HEX", setup.ck), .flags = FOR_CAPTURES | IS_SESSION_KEY, .help = "its cipher key"},
    {LIST("k", "HEX", setup.k), .flags = FOR_CAPTURES | IS_SIM_SECRET,
     .help = "the SIM's K; alone, for the XOR test algorithm"},
    {LIST("opc", "HEX", setup.opc), .flags = FOR_CAPTURES | IS_SIM_SECRET,
     .help = "the SIM's OPc, for Milenage"},
    {LIST("op", "HEX", setup.op), .flags = FOR_CAPTURES | IS_SIM_SECRET,
     .help = "or the operator's OP"},
    {SWITCH("no-learn-keys", setup.no_learn_keys), .flags = FOR_CAPTURES,
     .help = "do not take keys from the 401s and Cx answers in the capture"},

    {TEXT("ue", "TEXT", ue), .flags = FOR_CHECK, .section = "What to check",
     .help = "only the UEs with TEXT in an identity or address"},
    {TEXT("filter", "BPF", filter), .flags = FOR_CAPTURES,
     .help = "only the frames that pass this tcpdump filter, such as 'host 10.45.0.2'"},
    {LIST("rules", "PATH", setup.rule_paths), .flags = FOR_RULEBOOK | IS_PATH,
     .help = "add a rule file, or a folder of them"},
    {SWITCH("no-default-rules", setup.no_default_rules), .flags = FOR_RULEBOOK,
     .help = "leave out the built-in rules"},
    {LIST("select", "GLOB", setup.select), .flags = FOR_RULEBOOK,
     .help = "only the rules whose id matches, such as 'ue.*'"},
    {LIST("ignore", "GLOB", setup.ignore), .flags = FOR_RULEBOOK,
     .help = "leave out the rules whose id matches"},
    {TEXT("release", "N", setup.release), .flags = FOR_RULEBOOK,
     .help = "judge by this 3GPP release (default: the current text)", .accepts = setup_is_release,
     .wanted = setup_release_wanted},
    {TEXT("tolerance", "SECONDS", setup.tolerance), .flags = FOR_RULEBOOK,
     .help = "how far a deadline may be missed (default: 2)", .accepts = setup_is_tolerance,
     .wanted = setup_tolerance_wanted},
    {LIST("set", "NAME=VALUE", setup.settings), .flags = FOR_RULEBOOK | NOT_IN_CONFIG,
     .help = "change a setting of the rules, such as patience=30s"},
    {SWITCH("assume-ims", setup.assume_ims), .flags = FOR_CHECK,
     .help = "apply the IMS rules to plain SIP clients too"},

    {LIST("json", "FILE", json), .flags = FOR_CHECK | IS_PATH | IS_REPORT,
     .section = "Reports (any number at once; - is standard output and silences the text)",
     .help = "for scripts, and as a later baseline"},
    {LIST("html", "FILE", html), .flags = FOR_CHECK | IS_PATH | IS_REPORT,
     .help = "one self-contained page, with ladders and messages"},
    {LIST("junit", "FILE", junit), .flags = FOR_CHECK | IS_PATH | IS_REPORT,
     .help = "for a CI server"},
    {SWITCH("redact", redact), .flags = FOR_CHECK,
     .help = "replace identities, UE addresses and nonces with stand-ins"},
    {SWITCH("all-ues", all_ues), .flags = FOR_CHECK,
     .help = "show each UE, where many would be summed up"},
    {SWITCH("verbose", verbose), .flags = FOR_ALL, .letter = 'v',
     .help = "show every repeat, each rule's reason, and all test purposes"},
    {TEXT("color", "WHEN", color), .flags = FOR_ALL,
     .help = "auto (on a terminal, unless NO_COLOR is set), always or never",
     .accepts = is_color_choice, .wanted = "auto, always or never"},

    {TEXT("fail-on", "LEVEL", fail_on), .flags = FOR_CHECK, .section = "What fails the run",
     .help = "error (default), warning, inconclusive or never", .accepts = is_fail_on,
     .wanted = "error, warning, inconclusive or never"},
    {TEXT("expect", "registered", expect), .flags = FOR_CHECK,
     .help = "fail unless every UE got a registration and did not lose it",
     .accepts = is_expectation, .wanted = "only the word registered"},
    {TEXT("baseline", "FILE", baseline), .flags = FOR_CHECK | IS_PATH,
     .help = "an earlier JSON report, whose findings fail nothing"},

    {TEXT("write", "FILE", write), .flags = FOR_DECRYPT | FOR_RULES | IS_PATH, .letter = 'w',
     .section = "For decrypt and rules play", .help = "the capture to write"},
    {TEXT("esp-sa", "FILE", esp_sa), .flags = FOR_DECRYPT | FOR_RULES | IS_PATH,
     .help = "decrypt: write the table with which Wireshark opens the original"},
    {TEXT("write-keys", "FILE", write_keys), .flags = FOR_RULES | IS_PATH,
     .help = "rules play: write the flow's keys, for --keys"},

    {TEXT("config", "FILE", setup.config_path), .flags = FOR_ALL | NOT_IN_CONFIG,
     .section = "General",
     .help = "YAML with options, settings and waivers; the command line wins"},
    {SWITCH("help", help), .flags = FOR_ALL | NOT_IN_CONFIG, .letter = 'h',
     .help = "show this help"},
    {SWITCH("version", version), .flags = FOR_ALL | NOT_IN_CONFIG, .letter = 'V',
     .help = "show the version"},
    {0},
};

_Static_assert(COUNT_OF(option_table) <= 64, "Options.given has a bit for each option");
