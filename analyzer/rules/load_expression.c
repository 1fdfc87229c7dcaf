#include "analyzer/rules/loader.h"

static bool fits_time(Reading *reading, const Item *item, const Node *node, Time time)
{
    if (!node || !node->reads_old || time == TIME_LATER)
        return true;
    return read_error(
        reading, item,
        "old() has a meaning only on an event after the trigger, and this is not one");
}

const Node *read_expression(Loader *loader, const Item *item, const Type *wanted, Time time)
{
    Reading *reading = &loader->reading;
    if (!read_text(reading, item, NULL))
        return NULL;
    const Node *node = program_compile(loader->program, &item->source, wanted, reading->error);
    reading->failed = !node;
    return fits_time(reading, item, node, time) ? node : NULL;
}

const Node *read_condition(Loader *loader, const Item *item, Time time)
{
    return read_expression(loader, item, &type_bool, time);
}

const Node *read_place(Loader *loader, const Item *item, Time time)
{
    const Node *node = read_expression(loader, item, NULL, time);
    if (!node || node->type->place)
        return node;
    read_error(&loader->reading, item, "a value of the type %s has no frame; name a message",
               node->type->name);
    return NULL;
}

Template *read_template(Loader *loader, const Item *item, Time time)
{
    Reading *reading = &loader->reading;
    const char *text = read_text(reading, item, NULL);
    if (!text)
        return NULL;
    Source source = item->source;
    source.text = slice_of(text);
    Template *template = template_compile(loader->program, &source, reading->error);
    reading->failed = !template;
    for (const Template *piece = template; piece; piece = piece->next)
        if (!fits_time(reading, item, piece->node, time))
            return NULL;
    return template;
}

Remark *read_remarks(Loader *loader, const Item *list, const char *text_key, uint32_t *count)
{
    Reading *reading = &loader->reading;
    *count = item_length(list);
    Remark *remarks = ARENA_ARRAY(reading->arena, Remark, *count);
    for (uint32_t i = 0; i < *count; i++) {
        const Item *item = item_at(list, i);
        if (item->kind == ITEM_MAP && read_map(reading, item, "it", KEYS("when", text_key))) {
            remarks[i].when = read_condition(loader, item_get(item, "when"), TIME_NOW);
            item = read_required(reading, item, text_key);
        }
        remarks[i].text = read_template(loader, item, TIME_NOW);
    }
    return remarks;
}
