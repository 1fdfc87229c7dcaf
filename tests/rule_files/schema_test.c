/* The JSON Schemas agree with the files that imscheck reads. */
#include "analyzer/rules/document.h"
#include "analyzer/rules/rulebook.h"
#include "tests/support/support.h"

#include <jansson.h>

static json_t *scalar_as_json(const Item *item)
{
    Slice text = item->source.text;
    uint64_t number = 0;
    if (item->kind == ITEM_EMPTY)
        return json_null();
    if (slice_equal(text, SLICE("true")) || slice_equal(text, SLICE("false")))
        return json_boolean(text.ptr[0] == 't');
    return slice_to_number(text, &number) ? json_integer((json_int_t)number)
                                          : json_string(text.ptr);
}

static json_t *as_json(const Item *item)
{
    if (item->kind != ITEM_LIST && item->kind != ITEM_MAP)
        return scalar_as_json(item);
    json_t *json = item->kind == ITEM_LIST ? json_array() : json_object();
    for (uint32_t i = 0; i < item->count; i++) {
        if (item->kind == ITEM_LIST)
            json_array_append_new(json, as_json(item_at(item, i)));
        else
            json_object_set_new(json, item_key(item, i)->source.text.ptr,
                                as_json(item_value(item, i)));
    }
    return json;
}

static void write_as_json(const char *name, Slice yaml)
{
    Arena arena = {0};
    Error error;
    SourceFile file = {.name = name, .text = yaml};
    const Item *root = document_parse(&(Reading){&arena, &error, false}, &file);
    cr_assert_not_null(root, "%s", error.message);
    json_t *json = as_json(root);
    cr_assert_eq(json_dump_file(json, temp_file(name, SLICE("")), 0), 0);
    json_decref(json);
    arena_free(&arena);
}

static CommandResult validate(const char *kind, const char *files)
{
    require_tool("jsonschema");
    const char *line = test_printf("jsonschema $(printf -- '-i %%s ' %s) \"$0\"", files);
    const char *schema = test_printf(PROJECT_DIR "/schemas/%s.schema.json", kind);
    return command_run(&(Command){.argv = ARGV("sh", "-c", line, schema), .folder = temp_folder()});
}

static Slice first_example(const char *page)
{
    Slice start = slice_skip(slice_find(file_content(page), SLICE("```yaml\n")), 8);
    return slice_take(start, start.len - slice_find(start, SLICE("```")).len);
}

Test(schema, the_built_in_files_and_the_manuals_example_fit)
{
    for (const EmbeddedFile *file = builtin_rule_files; file->name; file++)
        write_as_json(file->name, file->content);
    Slice example = first_example(PROJECT_DIR "/docs/rule-language.md");
    write_as_json("rules/manual.yaml", example);
    CommandResult result = validate("rules", "rules/*");
    ASSERT_EXIT(result, 0);
    result = RUN(IMSCHECK, "rules", "list", "--rules", temp_file("manual.yaml", example));
    ASSERT_CONTAINS(result.out, "acme.security-verify");
}

Test(schema, a_misspelt_key_does_not_fit)
{
    write_as_json("bad", SLICE("- {id: r, on: end, check: true, wen: true}"));
    ASSERT_CONTAINS(validate("rules", "bad").err, "'wen' was unexpected");
}

Test(schema, the_manuals_config_file_fits_and_loads)
{
    Slice example = first_example(PROJECT_DIR "/docs/config.md");
    write_as_json("config", example);
    CommandResult result = validate("config", "config");
    ASSERT_EXIT(result, 0);
    result = RUN(IMSCHECK, "rules", "list", "--config", temp_file("c.yaml", example));
    ASSERT_EXIT(result, 0);
}

Test(schema, every_option_is_in_the_config_schema)
{
    const char *schema = file_content(PROJECT_DIR "/schemas/config.schema.json").ptr;
    unsigned count = 0;
    for (const char *at = RUN(IMSCHECK, "--help").out; (at = strstr(at, " --")); count++) {
        at += 3;
        const char *key =
            test_printf("\"%.*s\"", (int)strspn(at, "abcdefghijklmnopqrstuvwxyz-"), at);
        if (!strstr("\"set\" \"config\" \"help\" \"version\" \"\"", key))
            ASSERT_CONTAINS(schema, key);
    }
    cr_assert_gt(count, 20);
}
