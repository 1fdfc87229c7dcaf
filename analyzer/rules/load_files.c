/* Finds and parses the rule files, and sorts what they hold into entries. */
#include "analyzer/rules/document_pack.h"
#include "analyzer/rules/loader.h"
#include "base/textfile.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

static Entry *add_entry(Loader *loader, Entries *entries, const char *name, const Item *item)
{
    Entry *entry = table_get(&entries->by_name, slice_of(name));
    const SourceFile *file = item->source.file;
    if (entry && (entry->item->source.file == file || file->builtin))
        read_error(&loader->reading, item, "'%s' is already defined at %s:%u", name,
                   entry->item->source.file->name, entry->item->source.line);
    if (!entry) {
        entry = ARENA_NEW(loader->reading.arena, Entry);
        ARRAY_PUSH(entries->list, entry);
        table_put(&entries->by_name, slice_of(name), entry);
    }
    *entry = (Entry){.name = name, .item = item};
    return entry;
}

/* NULL on failure. */
static const char *read_name(Reading *reading, const Item *item, const char *what, const char *key)
{
    if (!read_map(reading, item, what, NULL))
        return NULL;
    return read_text(reading, read_required(reading, item, key), NULL);
}

typedef struct {
    Slice rest;
    uint32_t line;
} Lines;

static const char *skip_to_line(Lines *lines, uint32_t line)
{
    for (; lines->line < line && lines->rest.len; lines->line++) {
        const char *end = memchr(lines->rest.ptr, '\n', lines->rest.len);
        lines->rest = slice_skip(lines->rest, end ? (size_t)(end - lines->rest.ptr) + 1 : SIZE_MAX);
    }
    return lines->rest.ptr;
}

static Slice lines_of_item(Lines *lines, const Item *item)
{
    const char *start = skip_to_line(lines, item->source.line);
    Lines end = *lines;
    return (Slice){start, (size_t)(skip_to_line(&end, item->last_line + 1) - start)};
}

static void add_rules(Loader *loader, const Item *list, const SourceFile *file)
{
    Lines lines = {file->text, 1};
    for (uint32_t i = 0; i < item_length(list); i++) {
        const Item *item = item_at(list, i);
        const char *id = read_name(&loader->reading, item, "a rule", "id");
        if (!id)
            return;
        Entry *entry = add_entry(loader, &loader->rules, id, item);
        entry->dropped = file->builtin && loader->options->no_default_rules;
        if (!loader->options->lean)
            entry->text = lines_of_item(&lines, item);
        if (loader->rules.list.count > MAX_RULES)
            read_error(&loader->reading, item, "there are more than %d rules", MAX_RULES);
    }
}

/* The name of an entry whose key may come again: its second time gets a name of its own, which
 * the second time in a later file replaces. */
static const char *numbered_name(Loader *loader, Table *counts, const char *key)
{
    Arena *arena = loader->reading.arena;
    uint32_t *count = table_get(counts, slice_of(key));
    if (!count) {
        count = ARENA_NEW(arena, uint32_t);
        table_put(counts, slice_of(key), count);
    }
    return arena_printf(arena, "%s %u", key, ++*count);
}

static void add_diagnoses(Loader *loader, const Item *list)
{
    Table counts = {0};
    for (uint32_t i = 0; i < item_length(list) && !loader->reading.failed; i++) {
        const char *code = read_name(&loader->reading, item_at(list, i), "a diagnosis", "code");
        if (code)
            add_entry(loader, &loader->diagnoses, numbered_name(loader, &counts, code),
                      item_at(list, i));
    }
    table_free(&counts, NULL);
}

static void add_test_cases(Loader *loader, const Item *list)
{
    for (uint32_t i = 0; i < item_length(list); i++) {
        const char *id = read_name(&loader->reading, item_at(list, i), "a test case", "id");
        if (id)
            add_entry(loader, &loader->test_cases, id, item_at(list, i));
    }
}

static void add_ledger(Loader *loader, const Item *list)
{
    Reading *reading = &loader->reading;
    for (uint32_t i = 0; i < item_length(list); i++) {
        const Item *item = item_at(list, i);
        const char *statement = read_name(reading, item, "an entry of the ledger", "statement");
        const char *clause = read_text(reading, item_get(item, "clause"), "");
        const char *spec = read_text(reading, item_get(item, "spec"), "");
        if (statement)
            add_entry(loader, &loader->ledger,
                      arena_printf(reading->arena, "%s %s: %s", spec, clause, statement), item);
    }
}

static void add_names(Loader *loader, const Item *settings, const Item *definitions)
{
    Reading *reading = &loader->reading;
    if (read_map(reading, settings, "`settings`", NULL))
        for (uint32_t i = 0; i < settings->count; i++)
            add_entry(loader, &loader->settings, item_key(settings, i)->source.text.ptr,
                      item_value(settings, i));
    if (!read_map(reading, definitions, "`define`", NULL))
        return;
    for (uint32_t i = 0; i < definitions->count; i++)
        if (read_text(reading, item_value(definitions, i), NULL))
            reading->failed = !program_define(loader->program, &item_key(definitions, i)->source,
                                              &item_value(definitions, i)->source, reading->error);
}

static const Item *parse_file(Loader *loader, const SourceFile *file)
{
    if (loader->reading.failed)
        return NULL;
    if (file->builtin && loader->packed)
        return document_unpack(&loader->packed, file, loader->options->lean, loader->reading.arena);
    return document_parse(&loader->reading, file);
}

static void add_file(Loader *loader, const char *name, Slice text, bool builtin)
{
    Reading *reading = &loader->reading;
    SourceFile *file = ARENA_NEW(reading->arena, SourceFile);
    *file = (SourceFile){arena_copy(reading->arena, slice_of(name)).ptr,
                         builtin ? text : arena_copy(reading->arena, text), builtin};
    const Item *root = parse_file(loader, file);
    if (root && (root->kind == ITEM_LIST || item_get(root, "id"))) {
        add_rules(loader, root, file);
        return;
    }
    document_check_format(reading, root);
    if (item_get(root, "waivers") || item_get(root, "severities"))
        read_error(reading, root, "this is a config file; pass it with --config");
    if (!read_map(
            reading, root, "a rule file must be a list of rules, or else it",
            KEYS("format", "settings", "define", "rules", "diagnoses", "test_cases", "ledger")))
        return;
    add_names(loader, item_get(root, "settings"), item_get(root, "define"));
    add_rules(loader, item_get(root, "rules"), file);
    add_diagnoses(loader, item_get(root, "diagnoses"));
    add_test_cases(loader, item_get(root, "test_cases"));
    if (!builtin || !loader->options->no_default_rules)
        add_ledger(loader, item_get(root, "ledger"));
}

static void add_file_at(Loader *loader, const char *path)
{
    Reading *reading = &loader->reading;
    Buffer text = {0};
    reading->failed =
        reading->failed || !textfile_read(path, MAX_DOCUMENT_SIZE, &text, reading->error);
    if (!reading->failed)
        add_file(loader, path, buffer_slice(&text), false);
    buffer_free(&text);
}

static int is_rule_file(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && dot &&
           (strcmp(dot, ".yaml") == 0 || strcmp(dot, ".yml") == 0);
}

/* Not alphasort, which would follow the locale. */
static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static void add_folder(Loader *loader, const char *path)
{
    struct dirent **names = NULL;
    int count = scandir(path, &names, is_rule_file, by_name);
    if (count <= 0)
        loader->reading.failed = !error_set(loader->reading.error, "%s: %s", path,
                                            count ? strerror(errno) : "no .yaml file is in it");
    const char *separator = path[strlen(path) - 1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        add_file_at(loader, arena_printf(loader->reading.arena, "%s%s%s", path, separator,
                                         names[i]->d_name));
        free(names[i]);
    }
    free(names);
}

void load_files(Loader *loader)
{
    const RulebookOptions *options = loader->options;
    loader->packed = options->builtin == builtin_rule_files ? packed_rule_files : NULL;
    for (const EmbeddedFile *file = options->builtin; file && file->name; file++)
        add_file(loader, file->name, file->content, true);
    loader->builtin_diagnoses = loader->diagnoses.list.count;
    for (uint32_t i = 0; i < options->path_count && !loader->reading.failed; i++) {
        struct stat status;
        if (stat(options->paths[i], &status) == 0 && S_ISDIR(status.st_mode))
            add_folder(loader, options->paths[i]);
        else
            add_file_at(loader, options->paths[i]);
    }
    for (const EmbeddedFile *file = options->texts; file && file->name; file++)
        add_file(loader, file->name, file->content, false);
}
