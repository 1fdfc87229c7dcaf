#include "report/baseline.h"

#include "base/table.h"
#include "base/textfile.h"

#include <jansson.h>
#include <stdlib.h>

/* One rule that one device broke, or could not be judged on. */
typedef struct Known {
    const char *rule, *actor;
    bool failed;
    bool seen_again;
    struct Known *next;
} Known;

typedef struct {
    const char *id;
    const char *instance; /* or NULL */
    Known *known;
    bool present; /* in the new capture, and open to the check */
} Device;

typedef struct DeviceLink {
    Device *device;
    struct DeviceLink *next;
} DeviceLink;

/* How a device can be recognised; the first byte of a key in the index. */
typedef enum {
    BY_IMPI = 'i',
    BY_IMPU = 'u',      /* a device that showed no IMPI */
    BY_ANY_IMPU = 'a',  /* any device, for a UE that now shows no IMPI */
    BY_USER_AGENT = 'm' /* all that a redacted report tells of it */
} Recognition;

struct Baseline {
    const char *path;
    bool redacted;
    ARRAY(Device *) devices;
    Table by_id; /* Device */
    Table index; /* DeviceLink */
    Buffer key;
    Arena arena;
};

static Slice make_key(Baseline *baseline, Recognition how, const char *name)
{
    baseline->key.len = 0;
    buffer_append_char(&baseline->key, (char)how);
    for (const char *at = name; at && *at; at++)
        buffer_append_char(&baseline->key, ascii_lower(*at));
    return buffer_slice(&baseline->key);
}

static void index_device(Baseline *baseline, Recognition how, const char *name, Device *device)
{
    DeviceLink *link = ARENA_NEW(&baseline->arena, DeviceLink);
    link->device = device;
    Slice key = arena_copy(&baseline->arena, make_key(baseline, how, name));
    link->next = table_put(&baseline->index, key, link);
}

static const DeviceLink *look_up(Baseline *baseline, Recognition how, const char *name)
{
    return table_get(&baseline->index, make_key(baseline, how, name));
}

static const char *text_of(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static const char *keep(Baseline *baseline, const char *text)
{
    return arena_copy(&baseline->arena, slice_of(text)).ptr;
}

static Device *new_device(Baseline *baseline, const char *id)
{
    Device *device = ARENA_NEW(&baseline->arena, Device);
    device->id = keep(baseline, id);
    ARRAY_PUSH(baseline->devices, device);
    return device;
}

/* All nameless UEs with one User-Agent count as one device. */
static Device *add_model(Baseline *baseline, const char *id, const char *user_agent)
{
    const DeviceLink *link = look_up(baseline, BY_USER_AGENT, user_agent);
    if (link)
        return link->device;
    Device *device = new_device(baseline, baseline->redacted && user_agent ? user_agent : id);
    index_device(baseline, BY_USER_AGENT, user_agent, device);
    return device;
}

static Device *add_device(Baseline *baseline, const char *id, const json_t *ue)
{
    const char *impi = text_of(ue, "impi");
    const json_t *impus = json_object_get(ue, "impus");
    if (baseline->redacted || (!impi && !json_array_size(impus)))
        return add_model(baseline, id, text_of(ue, "user_agent"));

    Device *device = new_device(baseline, id);
    device->instance = keep(baseline, text_of(ue, "instance"));
    if (impi)
        index_device(baseline, BY_IMPI, impi, device);
    for (size_t i = 0; i < json_array_size(impus); i++) {
        const char *impu = json_string_value(json_array_get(impus, i));
        index_device(baseline, BY_ANY_IMPU, impu, device);
        if (!impi)
            index_device(baseline, BY_IMPU, impu, device);
    }
    return device;
}

static Known *find_known(const Device *device, const char *rule, const char *actor)
{
    for (Known *known = device->known; known; known = known->next)
        if (strcmp(known->rule, rule) == 0 && strcmp(known->actor, actor) == 0)
            return known;
    return NULL;
}

static bool add_finding(Baseline *baseline, const json_t *finding)
{
    const char *rule = text_of(finding, "rule"), *actor = text_of(finding, "actor");
    const char *verdict = text_of(finding, "verdict"), *ue = text_of(finding, "ue");
    if (!rule || !actor || !verdict)
        return false;
    Device *device = ue ? table_get(&baseline->by_id, slice_of(ue)) : NULL;
    if (!device)
        return !ue;
    Known *known = find_known(device, rule, actor);
    if (!known) {
        known = ARENA_NEW(&baseline->arena, Known);
        *known = (Known){keep(baseline, rule), keep(baseline, actor), .next = device->known};
        device->known = known;
    }
    known->failed |= strcmp(verdict, verdict_names[VERDICT_FAIL]) == 0;
    return true;
}

static bool read_report(Baseline *baseline, const json_t *root, Error *error)
{
    const json_t *ues = json_object_get(root, "ues"), *findings = json_object_get(root, "findings");
    double version = json_number_value(json_object_get(root, "schema_version"));
    if (version > REPORT_SCHEMA_VERSION)
        return error_set(error, "%s: schema_version %g is from a newer imscheck; this one reads %d",
                         baseline->path, version, REPORT_SCHEMA_VERSION);
    if (version < 1 || !json_is_array(ues) || !json_is_array(findings))
        return error_set(error, "%s: not a report of imscheck; make a baseline with --json",
                         baseline->path);
    baseline->redacted = json_is_true(json_object_get(root, "redacted"));

    for (size_t i = 0; i < json_array_size(ues); i++) {
        const char *id = text_of(json_array_get(ues, i), "id");
        if (!id)
            return error_set(error, "%s: ues[%zu] has no id", baseline->path, i);
        table_put(&baseline->by_id, slice_of(keep(baseline, id)),
                  add_device(baseline, id, json_array_get(ues, i)));
    }
    for (size_t i = 0; i < json_array_size(findings); i++)
        if (!add_finding(baseline, json_array_get(findings, i)))
            return error_set(
                error, "%s: findings[%zu] needs a rule, an actor, a verdict and a ue from ues",
                baseline->path, i);
    return true;
}

Baseline *baseline_parse(const char *path, Slice text, Error *error)
{
    json_error_t problem;
    json_t *root = json_loadb(text.ptr, text.len, JSON_ALLOW_NUL, &problem);
    if (!root) {
        /* The parser quotes the text near the fault, and the wrong file might hold keys. */
        Slice cause = slice_of(problem.text);
        cause.len -= slice_find(cause, SLICE(" near '")).len;
        error_set(error, "%s:%d:%d: not a JSON report: %.*s; make a baseline with --json", path,
                  problem.line, problem.column, SLICE_ARG(cause));
        return NULL;
    }
    Baseline *baseline = MEMORY_NEW(Baseline);
    baseline->path = path;
    bool read = read_report(baseline, root, error);
    json_decref(root);
    if (read)
        return baseline;
    baseline_free(baseline);
    return NULL;
}

Baseline *baseline_load(const char *path, Error *error)
{
    Buffer text = {0};
    Baseline *baseline = NULL;
    if (textfile_read(path, BASELINE_SIZE_LIMIT, &text, error))
        baseline = baseline_parse(path, buffer_slice(&text), error);
    buffer_free(&text);
    return baseline;
}

static void compare_device(Device *device, const UeResult *ue, Report *report)
{
    device->present |= !ue->blind;
    for (uint32_t i = 0; i < ue->finding_count; i++) {
        const Finding *finding = &ue->findings[i];
        Known *known = find_known(device, finding->rule->id, actor_names[finding->rule->actor]);
        if (!known)
            continue;
        known->seen_again = true;
        /* A doubt that has become a failure is news. */
        if (known->failed || finding->verdict != VERDICT_FAIL)
            report->standings[finding - report->result->findings] = STANDING_KNOWN;
    }
}

static void compare_devices(const DeviceLink *link, const UeResult *ue, Report *report)
{
    for (; link; link = link->next) {
        const char *instance = link->device->instance;
        bool sim_moved = instance && ue->instance &&
                         !slice_equal_nocase(slice_of(instance), slice_of(ue->instance));
        if (!sim_moved)
            compare_device(link->device, ue, report);
    }
}

static void compare_ue(Baseline *baseline, const UeResult *ue, Report *report)
{
    if (baseline->redacted || (!ue->impi && !ue->impu_count))
        compare_devices(look_up(baseline, BY_USER_AGENT, ue->user_agent), ue, report);
    if (ue->impi)
        compare_devices(look_up(baseline, BY_IMPI, ue->impi), ue, report);
    for (uint32_t i = 0; i < ue->impu_count; i++)
        compare_devices(look_up(baseline, ue->impi ? BY_IMPU : BY_ANY_IMPU, ue->impus[i]), ue,
                        report);
}

static void list_past_findings(const Baseline *baseline, Report *report)
{
    Table passing = {0};
    const Result *result = report->result;
    for (uint32_t i = 0; i < result->rule_count; i++)
        if (result->rules[i].passed)
            table_put(&passing, slice_of(result->rules[i].id), &result->rules[i]);
    for (uint32_t i = 0; i < baseline->devices.count; i++) {
        const Device *device = baseline->devices.items[i];
        for (const Known *known = device->known; known; known = known->next) {
            bool rechecked = device->present && table_get(&passing, slice_of(known->rule));
            if (known->failed && !known->seen_again)
                ARRAY_PUSH(report->past,
                           (PastFinding){known->rule, known->actor, device->id, rechecked});
        }
    }
    table_free(&passing, NULL);
}

void baseline_compare(Baseline *baseline, Report *report, Notices *notices)
{
    report->baseline_path = baseline->path;
    if (baseline->redacted)
        notices_add(notices, "baseline-redacted", NULL,
                    "the baseline is redacted and names no subscriber, so devices are matched by "
                    "their User-Agent");
    for (uint32_t i = 0; i < report->result->ue_count; i++)
        compare_ue(baseline, &report->result->ues[i], report);
    list_past_findings(baseline, report);
}

void baseline_free(Baseline *baseline)
{
    if (!baseline)
        return;
    free(baseline->devices.items);
    table_free(&baseline->by_id, NULL);
    table_free(&baseline->index, NULL);
    buffer_free(&baseline->key);
    arena_free(&baseline->arena);
    free(baseline);
}
