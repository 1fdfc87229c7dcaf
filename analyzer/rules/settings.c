#include "analyzer/rules/settings.h"

#include "analyzer/rules/loader.h"
#include "base/suggestion.h"

static const char *const type_names[] = {"bool", "int", "duration", "text", "list", NULL};
static const Type *const types[] = {&type_bool, &type_int, &type_duration, &type_text,
                                    &type_text_list};

static const char *read_setting_value(Reading *reading, const Item *item)
{
    if (item->kind != ITEM_LIST)
        return read_text(reading, item, "");
    Buffer joined = {0};
    for (uint32_t i = 0; i < item->count; i++)
        buffer_printf(&joined, "%s%s", i ? "\n" : "", read_text(reading, item_at(item, i), ""));
    const char *text = arena_copy(reading->arena, buffer_slice(&joined)).ptr;
    buffer_free(&joined);
    return text;
}

const NamedValue *read_setting_values(Reading *reading, const Item *map, uint32_t *count)
{
    *count = read_map(reading, map, "`settings`", NULL) ? map->count : 0;
    NamedValue *values = ARENA_ARRAY(reading->arena, NamedValue, *count);
    for (uint32_t i = 0; i < *count; i++)
        values[i] = (NamedValue){item_key(map, i)->source.text.ptr,
                                 read_setting_value(reading, item_value(map, i)),
                                 item_origin(reading, item_key(map, i))};
    return values;
}

static Value parse_list(Slice text, Arena *arena)
{
    Value *items = ARENA_ARRAY(arena, Value, text.len / 2 + 1);
    size_t count = 0;
    while (text.len) {
        Slice item = slice_split(&text, '\n');
        if (item.len)
            items[count++] = value_text(item);
    }
    return value_list(items, count);
}

static Value parse_choice(const Type *type, const char *text)
{
    for (const char *const *choice = type->choices; *choice; choice++)
        if (strcmp(*choice, text) == 0)
            return value_text(slice_of(*choice));
    return VALUE_NONE;
}

/* Absent if the text is no value of the type. */
static Value parse_value(const Type *type, const char *given, Arena *arena)
{
    Slice text = arena_copy(arena, slice_of(given));
    bool truth = false;
    uint64_t number = 0;
    Nanos duration = 0;
    if (slice_equal(text, SLICE("unknown")))
        return VALUE_UNSEEN;
    switch (type->kind) {
    case TYPE_BOOL:
        return text_to_bool(text, &truth) ? value_bool(truth) : VALUE_NONE;
    case TYPE_INT:
        return slice_to_number(text, &number) && number <= INT64_MAX ? value_number((int64_t)number)
                                                                     : VALUE_NONE;
    case TYPE_DURATION:
        if (duration_parse(text, &duration) ||
            duration_parse(slice_of(arena_printf(arena, "%ss", given)), &duration))
            return value_number(duration);
        return VALUE_NONE;
    case TYPE_LIST:
        return parse_list(text, arena);
    default:
        return type->choices ? parse_choice(type, given) : value_text(text);
    }
}

static void describe_values(const Type *type, Buffer *text)
{
    for (const char *const *choice = type->choices; choice && *choice; choice++)
        buffer_printf(text, "%s%s", text->len ? ", " : "one of ", *choice);
    if (type->kind == TYPE_BOOL)
        buffer_append_text(text, "true or false");
    else if (type->kind == TYPE_INT)
        buffer_append_text(text, "a whole number");
    else if (type->kind == TYPE_DURATION)
        buffer_append_text(text, "a duration such as 30s");
}

static void give_value(Loader *loader, const NamedValue *given)
{
    Program *program = loader->program;
    Setting *setting = table_get(&program->settings_by_name, slice_of(given->name));
    const char *origin = given->origin ? given->origin : "settings";
    Buffer allowed = {0};
    if (loader->reading.failed)
        return;
    if (!setting) {
        Suggestion suggestion = {.typed = slice_of(given->name)};
        for (uint32_t i = 0; i < program->settings.count; i++)
            suggestion_offer(&suggestion, slice_of(program->settings.items[i]->name));
        error_set(loader->reading.error, "%s: no setting is named '%.80s'%s", origin, given->name,
                  suggestion.best.ptr ? suggestion_text(&suggestion)
                                      : "; `imscheck rules facts` lists them");
    } else if (strcmp(given->name, "release") == 0) {
        error_set(loader->reading.error, "%s: `release` belongs outside `settings`", origin);
    } else {
        setting->value = parse_value(setting->type, given->value, &program->arena);
        if (setting->value.presence != VALUE_ABSENT)
            return;
        describe_values(setting->type, &allowed);
        error_set(loader->reading.error, "%s: %s must be %s", origin, given->name,
                  buffer_text(&allowed));
    }
    buffer_free(&allowed);
    loader->reading.failed = true;
}

static Setting *declare(Loader *loader, const Type *type, NameInfo info)
{
    Setting *setting = ARENA_NEW(loader->reading.arena, Setting);
    *setting = (Setting){info.name, type, VALUE_UNSEEN};
    ARRAY_PUSH(loader->program->settings, setting);
    table_put(&loader->program->settings_by_name, slice_of(info.name), setting);
    ARRAY_PUSH(loader->book->settings, info);
    return setting;
}

static const Type *type_with_choices(Reading *reading, const Item *choices, const char **name)
{
    Type *type = ARENA_NEW(reading->arena, Type);
    *type = (Type){.name = "text", .kind = TYPE_TEXT, .choices = read_texts(reading, choices)};
    Buffer text = {0};
    describe_values(type, &text);
    *name = arena_copy(reading->arena, buffer_slice(&text)).ptr;
    buffer_free(&text);
    return type;
}

static void load_setting(Loader *loader, const Entry *entry)
{
    Reading *reading = &loader->reading;
    const Item *item = entry->item;
    if (!read_map(reading, item, "a setting", KEYS("type", "default", "about", "choices")))
        return;
    if (!syntax_is_name(slice_of(entry->name)))
        read_error(reading, item, "a setting's name has only letters, digits and _");
    if (table_get(&loader->program->settings_by_name, slice_of(entry->name)))
        read_error(reading, item, "config.%s always exists", entry->name);
    unsigned kind = read_choice(reading, read_required(reading, item, "type"), type_names, 0);
    const Type *type = types[kind];
    const Item *fallback = item_get(item, "default");
    const Item *choices = item_get(item, "choices");
    NameInfo info = {entry->name, type_names[kind],
                     fallback ? read_setting_value(reading, fallback) : NULL,
                     read_text(reading, item_get(item, "about"), "")};
    if (choices && type != &type_text)
        read_error(reading, choices, "only a text can have choices");
    declare(loader, choices ? type_with_choices(reading, choices, &info.type) : type, info);
    if (fallback)
        give_value(loader, &(NamedValue){info.name, info.value, item_origin(reading, fallback)});
}

void load_settings(Loader *loader)
{
    const RulebookOptions *options = loader->options;
    declare(loader, &type_int,
            (NameInfo){"release", "int", arena_printf(loader->reading.arena, "%d", RELEASE_CURRENT),
                       "The 3GPP release whose rules apply (--release)"})
        ->value = value_number(loader->book->release);
    Setting *tolerance = declare(loader, &type_duration,
                                 (NameInfo){"tolerance", "duration", "2s",
                                            "How far a deadline may be missed (--tolerance)"});
    tolerance->value = value_number(2 * SECOND);
    for (uint32_t i = 0; i < loader->settings.list.count; i++)
        load_setting(loader, loader->settings.list.items[i]);
    for (uint32_t i = 0; options->config && i < options->config->settings.count; i++)
        give_value(loader, &options->config->settings.items[i]);
    for (uint32_t i = 0; i < options->setting_count; i++)
        give_value(loader, &options->settings[i]);
    if (options->has_tolerance)
        tolerance->value = value_number(options->tolerance);
    /* A quarter of the range, so that a time, a duration and the tolerance can be added. */
    Nanos most = NANOS_LIMIT / 2;
    loader->book->tolerance = tolerance->value.number < most ? tolerance->value.number : most;
}
