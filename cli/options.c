#include "analyzer/rules/document.h"
#include "base/suggestion.h"
#include "cli/advice.h"
#include "cli/option_table.h"

#include <stdlib.h>
#include <unistd.h>

typedef struct {
    char **next; /* ends with NULL */
    bool has_command;
} Arguments;

static uint64_t bit_of(const OptionSpec *spec)
{
    return (uint64_t)1 << (spec - option_table);
}

static void *member_of(Options *options, const OptionSpec *spec)
{
    return (char *)options + spec->offset;
}

static const OptionSpec *find_option(Slice name)
{
    for (const OptionSpec *spec = option_table; spec->name; spec++)
        if (slice_equal(name, slice_of(spec->name)))
            return spec;
    return NULL;
}

static const OptionSpec *find_letter(char letter)
{
    for (const OptionSpec *spec = option_table; spec->name; spec++)
        if (spec->letter == letter)
            return spec;
    return NULL;
}

static bool refuse_unknown(Slice written, Error *error)
{
    Slice name = slice_skip(written, strspn(written.ptr, "-"));
    const char *advice = advice_on_option(name);
    if (advice)
        return error_set(error, "unknown option %.*s; %s", SLICE_ARG(written), advice);
    Suggestion suggestion = {.typed = name};
    for (const OptionSpec *spec = option_table; spec->name; spec++)
        suggestion_offer(&suggestion, slice_of(spec->name));
    if (suggestion.best.ptr)
        return error_set(error, "unknown option %.*s; did you mean --%.*s?", SLICE_ARG(written),
                         SLICE_ARG(suggestion.best));
    return error_set(error, "unknown option %.*s; 'imscheck --help' lists them",
                     SLICE_ARG(written));
}

static bool set_switch(Options *options, const OptionSpec *spec, const char *value, Error *error)
{
    return text_to_bool(slice_of(value), member_of(options, spec)) ||
           error_set(error, "--%s is a switch: its value can only be true or false", spec->name);
}

static bool set_option(Options *options, const OptionSpec *spec, const char *value, Error *error)
{
    if (spec->kind == OPTION_SWITCH)
        return set_switch(options, spec, value ? value : "true", error);
    if (!value || !*value)
        return error_set(error, "--%s needs a value: --%s %s", spec->name, spec->name,
                         spec->argument);
    if (spec->accepts && !spec->accepts(value))
        return error_set(error, "--%s takes %s, not '%s'", spec->name, spec->wanted, value);
    if (spec->kind == OPTION_TEXT)
        *(const char **)member_of(options, spec) = value;
    else
        ARRAY_PUSH(*(TextList *)member_of(options, spec), value);
    return true;
}

/* Moves a key out of the arguments, where other users of the machine can read it. */
static char *hide_secret(Options *options, char *value)
{
    Slice copy = arena_copy(&options->arena, slice_of(value));
    ARRAY_PUSH(options->secrets, copy);
    memset(value, 'x', copy.len);
    return (char *)copy.ptr;
}

static bool parse_option(Options *options, char *word, Arguments *arguments, Error *error)
{
    char *value = strchr(word, '=');
    Slice written = {word, value ? (size_t)(value++ - word) : strlen(word)};
    const OptionSpec *spec = NULL;
    if (word[1] == '-')
        spec = find_option(slice_skip(written, 2));
    else if (written.len == 2)
        spec = find_letter(word[1]);
    if (!spec)
        return refuse_unknown(written, error);

    bool value_follows = *arguments->next && strncmp(*arguments->next, "--", 2) != 0;
    if (spec->kind != OPTION_SWITCH && !value && value_follows)
        value = *arguments->next++;
    if (value && (spec->flags & IS_SECRET))
        value = hide_secret(options, value);
    options->given |= bit_of(spec);
    return set_option(options, spec, value, error);
}

static bool parse_first_operand(Options *options, const char *word, Error *error)
{
    Suggestion suggestion = {.typed = slice_of(word)};
    for (int i = 0; command_names[i]; i++) {
        if (strcmp(word, command_names[i]) == 0) {
            options->command = (Command)i;
            return true;
        }
        suggestion_offer(&suggestion, slice_of(command_names[i]));
    }
    bool could_be_command = !strpbrk(word, "./") && access(word, F_OK) != 0;
    if (could_be_command && strcmp(word, "help") == 0)
        options->help = true;
    else if (could_be_command && strcmp(word, "version") == 0)
        options->version = true;
    else if (could_be_command && suggestion.best.ptr)
        return error_set(error, "%s is no file or command; did you mean 'imscheck %.*s'?", word,
                         SLICE_ARG(suggestion.best));
    ARRAY_PUSH(options->operands, word);
    return true;
}

static bool parse_word(Options *options, Arguments *arguments, Error *error)
{
    char *word = *arguments->next++;
    if (strcmp(word, "--") == 0) {
        while (*arguments->next)
            ARRAY_PUSH(options->operands, *arguments->next++);
        return true;
    }
    if (word[0] == '-' && word[1])
        return parse_option(options, word, arguments, error);
    if (!arguments->has_command) {
        arguments->has_command = true;
        return parse_first_operand(options, word, error);
    }
    ARRAY_PUSH(options->operands, word);
    return true;
}

static bool applies(const Options *options, const OptionSpec *spec)
{
    return (spec->flags & (1U << options->command)) != 0;
}

static bool refuse_option(const Options *options, const OptionSpec *spec, Error *error)
{
    const char *home = spec->flags & FOR_CHECK     ? "check"
                       : spec->flags & FOR_DECRYPT ? "decrypt"
                                                   : "rules play";
    return error_set(error, "--%s does not go with 'imscheck %s'; it belongs to 'imscheck %s'",
                     spec->name, command_names[options->command], home);
}

static bool refuse_no_capture(Options *options, Error *error)
{
    for (const OptionSpec *spec = option_table; spec->name; spec++) {
        const TextList *paths = spec->flags & IS_REPORT ? member_of(options, spec) : NULL;
        if (paths && paths->count && strcmp(paths->items[0], "-") != 0)
            return error_set(error,
                             "no capture given, since --%s takes %s for the file to write; "
                             "'--%s -' writes to standard output",
                             spec->name, paths->items[0], spec->name);
    }
    return error_set(error, "no capture given; 'imscheck --help' shows the usage and examples");
}

static bool check_usage(Options *options, Error *error)
{
    for (const OptionSpec *spec = option_table; spec->name; spec++)
        if ((options->given & bit_of(spec)) && !applies(options, spec))
            return refuse_option(options, spec, error);
    if (options->command != COMMAND_RULES && !options->operands.count)
        return refuse_no_capture(options, error);
    return advice_check_words(options, error);
}

/* Keys count in groups, so that a K from the command line never meets an OPc from the file. */
static bool is_overridden(const Options *options, const OptionSpec *spec)
{
    for (const OptionSpec *other = option_table; other->name; other++)
        if ((options->given & bit_of(other)) &&
            (other == spec || (other->flags & spec->flags & IS_SECRET)))
            return true;
    return false;
}

static bool apply_config_entry(Options *options, const NamedValue *entry, Error *error)
{
    const OptionSpec *spec = find_option(slice_of(entry->name));
    if (!spec || !applies(options, spec) || is_overridden(options, spec))
        return true;
    const char *value = entry->value;
    if ((spec->flags & IS_PATH) && *value && strcmp(value, "-") != 0)
        value = config_resolve_path(&options->setup.config, value);
    Error cause;
    return set_option(options, spec, value, &cause) ||
           error_set(error, "%s: %s", entry->origin, cause.message);
}

static bool apply_config(Options *options, Error *error)
{
    TextList names = {0};
    for (const OptionSpec *spec = option_table; spec->name; spec++)
        if (!(spec->flags & NOT_IN_CONFIG))
            ARRAY_PUSH(names, spec->name);
    ARRAY_PUSH(names, NULL);
    bool applied =
        config_load(&options->setup.config, options->setup.config_path, names.items, error);
    free(names.items);
    for (uint32_t i = 0; applied && i < options->setup.config.options.count; i++)
        applied = apply_config_entry(options, &options->setup.config.options.items[i], error);
    return applied;
}

bool options_parse(Options *options, int argc, char **argv, Error *error)
{
    Arguments arguments = {.next = argc ? argv + 1 : argv};
    while (*arguments.next)
        if (!parse_word(options, &arguments, error))
            return false;
    if (options->help || options->version)
        return true;
    return check_usage(options, error) &&
           (!options->setup.config_path || apply_config(options, error));
}

void options_free(Options *options)
{
    for (uint32_t i = 0; i < options->secrets.count; i++)
        explicit_bzero((char *)options->secrets.items[i].ptr, options->secrets.items[i].len);
    free(options->secrets.items);
    free(options->operands.items);
    free(options->json.items);
    free(options->html.items);
    free(options->junit.items);
    setup_free(&options->setup);
    arena_free(&options->arena);
}
