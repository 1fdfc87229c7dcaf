/* Runs the cases of this folder through the program; README.md has their format. */
#include "flow/script/options.h"
#include "tests/builder/testing.h"

#include <glob.h>
#include <jansson.h>
#include <stdlib.h>
#include <yaml.h>

#define KEYS                                                                                       \
    "name|flow|capture|layers|options|config|exit|findings|inconclusive|outcome|diagnosis|"        \
    "notices|no_notices|json|contains|lacks"

enum { MOST_ITEMS = 64 };

typedef struct {
    const char *items[MOST_ITEMS];
    size_t count;
    bool given;
} Texts;

typedef struct {
    yaml_document_t *document;
    const yaml_node_t *node;
    const char *label;
    const char *output;
    json_t *report;
} Case;

static void push(Texts *texts, const char *text)
{
    cr_assert_lt(texts->count + 1, MOST_ITEMS);
    texts->items[texts->count++] = text;
}

static const char *scalar(const Case *test, int index)
{
    const yaml_node_t *node = yaml_document_get_node(test->document, index);
    cr_assert_eq(node->type, YAML_SCALAR_NODE, "%s: a text is expected", test->label);
    return (const char *)node->data.scalar.value;
}

/* A scalar is a list of one, and a map a list of its keys and values in turn. */
static Texts texts_of(const Case *test, const char *key)
{
    Texts texts = {0};
    for (const yaml_node_pair_t *pair = test->node->data.mapping.pairs.start;
         pair < test->node->data.mapping.pairs.top; pair++) {
        cr_assert(with_is_choice(KEYS, scalar(test, pair->key)), "%s: unknown key %s", test->label,
                  scalar(test, pair->key));
        if (strcmp(scalar(test, pair->key), key) != 0)
            continue;
        const yaml_node_t *node = yaml_document_get_node(test->document, pair->value);
        texts.given = true;
        if (node->type == YAML_SCALAR_NODE) {
            push(&texts, scalar(test, pair->value));
        } else if (node->type == YAML_SEQUENCE_NODE) {
            for (const int *item = node->data.sequence.items.start;
                 item < node->data.sequence.items.top; item++)
                push(&texts, scalar(test, *item));
        } else {
            for (const yaml_node_pair_t *item = node->data.mapping.pairs.start;
                 item < node->data.mapping.pairs.top; item++) {
                push(&texts, scalar(test, item->key));
                push(&texts, scalar(test, item->value));
            }
        }
    }
    return texts;
}

static const char *text_of(const Case *test, const char *key, const char *fallback)
{
    Texts texts = texts_of(test, key);
    cr_assert(texts.count || fallback, "%s: %s is missing", test->label, key);
    return texts.count ? texts.items[0] : fallback;
}

static const char *joined(const Texts *texts)
{
    const char *all = "";
    for (size_t i = 0; i < texts->count; i++)
        all = test_printf(i ? "%s, %s" : "%s%s", all, texts->items[i]);
    return all;
}

/* What lies at a dotted path, as text; "none" if nothing does. */
static const char *value_at(const json_t *value, const char *path)
{
    for (Slice rest = slice_of(path); rest.ptr;) {
        Slice step = slice_split(&rest, '.');
        const char *name = test_printf("%.*s", SLICE_ARG(step));
        value = json_is_array(value) ? json_array_get(value, strtoul(name, NULL, 10))
                                     : json_object_get(value, name);
    }
    if (!value || json_is_null(value) || json_is_string(value))
        return json_is_string(value) ? json_string_value(value) : "none";
    char *dumped = json_dumps(value, JSON_ENCODE_ANY);
    const char *text = test_printf("%s", dumped);
    free(dumped);
    return text;
}

static Texts column(const Case *test, const char *list, const char *path)
{
    Texts texts = {0};
    const json_t *items = json_object_get(test->report, list);
    for (size_t i = 0; i < json_array_size(items); i++)
        push(&texts, value_at(json_array_get(items, i), path));
    return texts;
}

static void compare_findings(const Case *test, Texts expected, const char *verdict)
{
    Texts verdicts = column(test, "findings", "verdict");
    Texts rules = column(test, "findings", "rule");
    Texts frames = column(test, "findings", "frame");
    Texts found = {0};
    bool same = true;
    for (size_t i = 0; i < verdicts.count; i++) {
        if (strcmp(verdicts.items[i], verdict) != 0)
            continue;
        const char *whole = test_printf("%s %s", rules.items[i], frames.items[i]);
        const char *wanted = found.count < expected.count ? expected.items[found.count] : "";
        same &= strcmp(wanted, whole) == 0 || strcmp(wanted, rules.items[i]) == 0;
        push(&found, whole);
    }
    cr_expect(same && found.count == expected.count, "%s: %s: [%s], not [%s]", test->label, verdict,
              joined(&found), joined(&expected));
}

static void compare_ues(const Case *test, const char *key, const char *path)
{
    Texts expected = texts_of(test, key);
    Texts found = column(test, "ues", path);
    cr_expect(!expected.given || strcmp(joined(&found), joined(&expected)) == 0,
              "%s: %s: [%s], not [%s]", test->label, key, joined(&found), joined(&expected));
}

static void compare_notices(const Case *test, const char *key, bool wanted)
{
    Texts codes = column(test, "notices", "code");
    Texts expected = texts_of(test, key);
    for (size_t i = 0; i < expected.count; i++) {
        bool present = false;
        for (size_t j = 0; j < codes.count; j++)
            present |= strcmp(codes.items[j], expected.items[i]) == 0;
        cr_expect_eq(present, wanted, "%s: %s has %s, but the notices are [%s]", test->label, key,
                     expected.items[i], joined(&codes));
    }
}

static void compare_texts(const Case *test, const char *key, bool wanted)
{
    Texts expected = texts_of(test, key);
    for (size_t i = 0; i < expected.count; i++)
        cr_expect_eq(strstr(test->output, expected.items[i]) != NULL, wanted,
                     "%s: it is not so that the report %s \"%s\"", test->label, key,
                     expected.items[i]);
}

static void compare_report(const Case *test)
{
    compare_findings(test, texts_of(test, "findings"), "fail");
    if (texts_of(test, "inconclusive").given)
        compare_findings(test, texts_of(test, "inconclusive"), "inconclusive");
    compare_ues(test, "outcome", "outcome");
    compare_ues(test, "diagnosis", "diagnosis.code");
    compare_notices(test, "notices", true);
    compare_notices(test, "no_notices", false);
    compare_texts(test, "contains", true);
    compare_texts(test, "lacks", false);
    Texts paths = texts_of(test, "json");
    for (size_t i = 0; i + 1 < paths.count; i += 2) {
        const char *found = value_at(test->report, paths.items[i]);
        cr_expect_str_eq(found, paths.items[i + 1], "%s: %s is %s, not %s", test->label,
                         paths.items[i], found, paths.items[i + 1]);
    }
}

static Texts arguments_for_flow(const Case *test)
{
    Build build = build_or_fail(text_of(test, "flow", NULL), text_of(test, "layers", ""), 1);
    Texts argv = {{IMSCHECK, build_save(&build, "case.pcap"), "--json", "-"}, 4, true};
    for (size_t i = 0; i < BUILD_KEY_FILES; i++) {
        if (build_key_file(&build, i).len) {
            push(&argv, "--keys");
            push(&argv, temp_file(test_printf("%zu.keys", i), build_key_file(&build, i)));
        }
    }
    build_free(&build);
    return argv;
}

static Texts arguments_for(const Case *test)
{
    const char *outside = text_of(test, "capture", "");
    Texts argv = *outside ? (Texts){{IMSCHECK, outside_capture(outside), "--json", "-"}, 4, true}
                          : arguments_for_flow(test);
    if (texts_of(test, "config").given) {
        push(&argv, "--config");
        push(&argv, temp_file("config.yaml", slice_of(text_of(test, "config", NULL))));
    }
    Texts options = texts_of(test, "options");
    for (size_t i = 0; i < options.count; i++)
        push(&argv, options.items[i]);
    return argv;
}

static void run_case(Case *test)
{
    Texts argv = arguments_for(test);
    CommandResult result = command_run(&(Command){.argv = argv.items});
    cr_expect_str_eq(test_printf("%d", result.status), text_of(test, "exit", NULL),
                     "%s: exit %d\n%s", test->label, result.status, result.err);
    test->output = result.out;
    test->report = json_loads(result.out, 0, NULL);
    cr_expect_not_null(test->report, "%s: no report", test->label);
    if (test->report)
        compare_report(test);
    json_decref(test->report);
}

/* Returns how many cases were run. */
static size_t run_file(const char *path, const char *filter)
{
    const char *name = strrchr(path, '/') + 1;
    Slice text = file_content(path);
    yaml_parser_t parser;
    yaml_document_t document;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text.ptr, text.len);
    cr_assert(yaml_parser_load(&parser, &document), "%s:%zu: %s", name,
              parser.problem_mark.line + 1, parser.problem);
    const yaml_node_t *root = yaml_document_get_root_node(&document);
    cr_assert(root && root->type == YAML_SEQUENCE_NODE, "%s is no list", name);
    size_t count = 0;
    for (const int *item = root->data.sequence.items.start; item < root->data.sequence.items.top;
         item++) {
        Case test = {.document = &document, .node = yaml_document_get_node(&document, *item)};
        test.label = test_printf("%s:%zu", name, test.node->start_mark.line + 1);
        cr_assert_eq(test.node->type, YAML_MAPPING_NODE, "%s is no map", test.label);
        test.label = test_printf("%s (%s)", test.label, text_of(&test, "name", NULL));
        if (strstr(test.label, filter)) {
            run_case(&test);
            count++;
        }
    }
    yaml_document_delete(&document);
    yaml_parser_delete(&parser);
    return count;
}

static size_t run_files(const char *pattern)
{
    const char *filter = getenv("CASE");
    glob_t files;
    cr_assert_eq(glob(pattern, 0, NULL, &files), 0);
    size_t count = 0;
    for (size_t i = 0; i < files.gl_pathc; i++)
        count += run_file(files.gl_pathv[i], filter ? filter : "");
    globfree(&files);
    if (filter && !count)
        test_skip("no case here has that name");
    return count;
}

Test(cases, give_what_they_expect)
{
    cr_assert_gt(run_files(PROJECT_DIR "/tests/cases/*.yaml"), 0);
}

Test(cases, of_outside_captures_do_too)
{
    cr_assert_gt(run_files(PROJECT_DIR "/tests/cases/outside/*.yaml"), 0);
}
