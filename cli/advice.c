#include "cli/advice.h"

#include "base/textfile.h"
#include "cli/option_table.h"
#include "dissect/security/keyring.h"

#include <sys/stat.h>
#include <unistd.h>

const char *advice_on_option(Slice name)
{
    static const struct {
        const char *names[6];
        const char *advice;
    } habits[] = {
        {{"r", "read", "input", "pcap", "file"}, "name the capture without an option"},
        {{"i", "interface", "live"},
         "imscheck reads files and standard input; capture with tcpdump -w"},
        {{"Y", "R", "f"}, "--ue picks a phone, and --filter takes a tcpdump filter"},
        {{"o", "output", "out", "format", "report"},
         "write a report with --json, --html or --junit FILE, and a capture with -w FILE"},
        {{"imsi", "impi", "impu", "msisdn", "user"}, "--ue picks a phone by identity or address"},
        {{"ki"}, "the SIM's Ki is --k"},
        {{"password", "passwords"}, "put it in a --keys table with the columns IMPI and Password"},
        {{"q", "quiet", "silent"}, "redirect the text; the exit code tells the result"},
        {{"strict"}, "did you mean --fail-on warning?"},
        {{"no-color"}, "did you mean --color never?"},
        {{"exclude", "skip", "disable"}, "did you mean --ignore?"},
    };
    for (size_t i = 0; i < COUNT_OF(habits); i++)
        for (const char *const *each = habits[i].names; *each; each++)
            if (slice_is(name, *each))
                return habits[i].advice;
    return NULL;
}

static bool is_missing(const char *path)
{
    return access(path, F_OK) != 0;
}

static bool is_hex(const char *text)
{
    const char *digits = slice_starts_with_nocase(slice_of(text), SLICE("0x")) ? text + 2 : text;
    return *digits && !digits[strspn(digits, "0123456789abcdefABCDEF:")];
}

static bool has_key_option(const Setup *setup)
{
    return setup->ik.count || setup->ck.count || setup->k.count || setup->op.count ||
           setup->opc.count;
}

static bool starts_with_long_dash(const char *word)
{
    return slice_starts_with(slice_of(word), SLICE("\u2013")) ||
           slice_starts_with(slice_of(word), SLICE("\u2014"));
}

static bool check_missing_capture(const Options *options, const char *word, Error *error)
{
    if (!*word)
        return error_set(error, "the name of a capture is empty; is a shell variable not set?");
    if (starts_with_long_dash(word))
        return error_set(error, "%s starts with a typographic dash; type -- instead", word);
    if (is_hex(word) && has_key_option(&options->setup))
        return error_set(error, "a key with spaces in it needs quotes around it");
    for (const char *const *command = command_names; *command; command++)
        if (strcmp(word, *command) == 0)
            return error_set(error, "the command comes before the captures: imscheck %s CAPTURE",
                             word);
    return true;
}

bool advice_check_words(const Options *options, Error *error)
{
    enum { SHORTEST_KEY = 32 };
    for (uint32_t i = 0; options->command != COMMAND_RULES && i < options->operands.count; i++) {
        const char *word = options->operands.items[i];
        if (is_missing(word) && !check_missing_capture(options, word, error))
            return false;
    }
    for (uint32_t i = 0; i < options->setup.key_files.count; i++) {
        const char *path = options->setup.key_files.items[i];
        if (is_hex(path) && strlen(path) >= SHORTEST_KEY && is_missing(path))
            return error_set(error, "--keys takes a file; pass keys themselves with --ik and --ck, "
                                    "or --k and --opc");
    }
    return true;
}

static bool holds_keys(const char *path)
{
    enum { LARGEST_TRIED = 16 << 20 };
    struct stat file;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode) || file.st_size > LARGEST_TRIED ||
        textfile_is_binary(path))
        return false;
    Keyring *keyring = keyring_new();
    Error ignored;
    bool holds = keyring_add_file(keyring, path, &ignored);
    keyring_free(keyring);
    return holds;
}

/* NULL if the file does not look like one of our inputs. */
static const char *proper_use(const char *path)
{
    static const char *const uses[][2] = {
        {".yaml", "pass rules with --rules, and a config file with --config"},
        {".yml", "pass rules with --rules, and a config file with --config"},
        {".flow", "'imscheck rules play FILE -w OUT.pcap' makes one of a flow"},
        {".json", "pass an earlier report with --baseline"},
    };
    Slice ending = slice_of(strrchr(path, '.'));
    for (size_t i = 0; i < COUNT_OF(uses); i++)
        if (slice_equal_nocase(ending, slice_of(uses[i][0])))
            return uses[i][1];
    return holds_keys(path) ? "it holds keys, so put --keys before it" : NULL;
}

void advice_on_bad_capture(const Options *options, Error *error)
{
    for (uint32_t i = 0; options->command != COMMAND_RULES && i < options->operands.count; i++) {
        const char *path = options->operands.items[i];
        bool is_meant = slice_starts_with(slice_of(error->message), slice_of(path)) &&
                        error->message[strlen(path)] == ':' && !is_missing(path);
        const char *use = is_meant ? proper_use(path) : NULL;
        if (use) {
            error_set(error, "%s: this is no capture; %s", path, use);
            return;
        }
    }
}
