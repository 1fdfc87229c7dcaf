#include "analyzer/rules/config.h"

#include "analyzer/rules/settings.h"
#include "base/suggestion.h"
#include "base/textfile.h"

#include <stdlib.h>

static const char *const own_keys[] = {"format",     "settings",  "waivers",
                                       "severities", "passwords", NULL};

static bool is_among(const char *const *names, const char *name)
{
    for (; *names; names++)
        if (strcmp(*names, name) == 0)
            return true;
    return false;
}

/* YAML also spells its two truth values True and TRUE. */
static const char *read_option_value(Reading *reading, const Item *item)
{
    const char *text = read_text(reading, item, NULL);
    if (slice_equal_nocase(slice_of(text), SLICE("true")))
        return arena_printf(reading->arena, "true");
    if (slice_equal_nocase(slice_of(text), SLICE("false")))
        return arena_printf(reading->arena, "false");
    return text;
}

static void refuse_key(Reading *reading, const Item *key, const char *const *option_names)
{
    Suggestion suggestion = {.typed = key->source.text};
    suggestion_offer_all(&suggestion, own_keys);
    if (option_names)
        suggestion_offer_all(&suggestion, option_names);
    read_error(reading, key, "unknown key '%.80s'%s", key->source.text.ptr,
               suggestion.best.ptr
                   ? suggestion_text(&suggestion)
                   : "; a key is an option of 'imscheck --help' without its dashes, "
                     "and a timer or other setting goes under `settings`");
}

static void read_option(Reading *reading, Config *config, const Item *key, const Item *values,
                        const char *const *option_names)
{
    const char *name = key->source.text.ptr;
    bool is_section =
        values->kind == ITEM_MAP || (item_length(values) && item_at(values, 0)->kind == ITEM_MAP);
    if (is_section && (strcmp(name, "rules") == 0 || strcmp(name, "define") == 0))
        read_error(reading, key,
                   "rules are written in a file of their own; name that with --rules, or here as "
                   "`rules: FILE`");
    if (option_names ? !is_among(option_names, name) : is_section)
        refuse_key(reading, key, option_names);
    if (values->kind == ITEM_EMPTY)
        read_error(reading, key, "`%.80s` has no value", name);
    for (uint32_t i = 0; i < item_length(values) && !reading->failed; i++) {
        const Item *value = item_at(values, i);
        NamedValue option = {name, read_option_value(reading, value),
                             item_origin(reading, values->kind == ITEM_LIST ? value : key)};
        if (option.value)
            ARRAY_PUSH(config->options, option);
    }
}

static void read_adjustments(Reading *reading, Config *config, const Item *list, bool waived)
{
    static const char *const keys[] = {"severity", "rule", "reason", NULL};
    for (uint32_t i = 0; i < item_length(list); i++) {
        const Item *entry = item_at(list, i);
        if (!item_get(entry, "rule") && !item_get(entry, "reason"))
            read_error(reading, entry, "write each entry as `- {rule: ID, %sreason: TEXT}`",
                       waived ? "" : "severity: LEVEL, ");
        if (!read_map(reading, entry, "each entry", waived ? keys + 1 : keys))
            return;
        Adjustment adjustment = {.waived = waived, .origin = item_origin(reading, entry)};
        const char *const *globs = read_texts(reading, read_required(reading, entry, "rule"));
        adjustment.reason = read_text(reading, read_required(reading, entry, "reason"), "");
        if (!waived)
            adjustment.severity = (Severity)read_choice(
                reading, read_required(reading, entry, "severity"), severity_names, 0);
        for (; (adjustment.rules = *globs); globs++)
            ARRAY_PUSH(config->adjustments, adjustment);
    }
}

static void read_passwords(Reading *reading, Config *config, const Item *map)
{
    if (!read_map(reading, map, "`passwords`", NULL))
        return;
    for (uint32_t i = 0; i < map->count; i++) {
        const Item *user = item_key(map, i);
        NamedValue password = {user->source.text.ptr, read_text(reading, item_value(map, i), NULL),
                               item_origin(reading, user)};
        if (password.value)
            ARRAY_PUSH(config->passwords, password);
    }
}

bool config_parse(Config *config, const char *path, Slice text, const char *const *option_names,
                  Error *error)
{
    Reading reading = {&config->arena, error, false};
    config->path = arena_copy(&config->arena, slice_of(path)).ptr;
    SourceFile file = {.name = config->path, .text = text};
    const Item *root = document_parse(&reading, &file);
    if (!root)
        return false;
    if (item_length(root) && item_get(item_at(root, 0), "id"))
        read_error(&reading, root, "this is a rule file; pass it with --rules");
    if (!read_map(&reading, root, "a config file", NULL))
        return false;
    document_check_format(&reading, root);
    for (uint32_t i = 0; i < root->count; i++)
        if (!is_among(own_keys, item_key(root, i)->source.text.ptr))
            read_option(&reading, config, item_key(root, i), item_value(root, i), option_names);
    uint32_t count = 0;
    const NamedValue *settings = read_setting_values(&reading, item_get(root, "settings"), &count);
    for (uint32_t i = 0; i < count; i++)
        ARRAY_PUSH(config->settings, settings[i]);
    read_adjustments(&reading, config, item_get(root, "severities"), false);
    read_adjustments(&reading, config, item_get(root, "waivers"), true);
    read_passwords(&reading, config, item_get(root, "passwords"));
    return !reading.failed;
}

bool config_load(Config *config, const char *path, const char *const *option_names, Error *error)
{
    Buffer text = {0};
    bool loaded = textfile_read(path, MAX_DOCUMENT_SIZE, &text, error) &&
                  config_parse(config, path, buffer_slice(&text), option_names, error);
    buffer_wipe(&text);
    return loaded;
}

const char *config_resolve_path(Config *config, const char *path)
{
    const char *slash = config->path ? strrchr(config->path, '/') : NULL;
    if (!slash || path[0] == '/' || strcmp(path, "-") == 0)
        return path;
    return arena_printf(&config->arena, "%.*s/%s", (int)(slash - config->path), config->path, path);
}

static void wipe_values(const NamedValue *values, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        explicit_bzero((char *)values[i].value, strlen(values[i].value));
}

void config_free(Config *config)
{
    wipe_values(config->options.items, config->options.count);
    wipe_values(config->passwords.items, config->passwords.count);
    free(config->options.items);
    free(config->settings.items);
    free(config->passwords.items);
    free(config->adjustments.items);
    arena_free(&config->arena);
    *config = (Config){0};
}
