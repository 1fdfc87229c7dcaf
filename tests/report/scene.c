#include "tests/report/scene.h"

#include "report/baseline.h"
#include "report/redact/redactor.h"

#include <stdlib.h>

static Scene scenes[16];
static size_t scene_count;

static RuleResult rule_of(const char *id, Actor actor, Severity severity, uint64_t passed)
{
    return (RuleResult){id,         "Title", "TS 24.229", "5.1",
                        "Because.", actor,   severity,    .passed = passed};
}

Scene *scene_new(void)
{
    cr_assert_lt(scene_count, COUNT_OF(scenes));
    Scene *scene = &scenes[scene_count++];
    *scene = (Scene){
        .text = {.width = 100},
        .captures = {{"a.pcap", {412, 26, 38, 38}}, {"b.pcap", {1, 1, 0, 0}}},
        .rules = {rule_of("ue.late", ACTOR_UE, SEVERITY_ERROR, 3),
                  rule_of("pcscf.odd", ACTOR_P_CSCF, SEVERITY_WARNING, 2),
                  rule_of("ue.large", ACTOR_UE, SEVERITY_NOTE, 1),
                  rule_of("ue.idle", ACTOR_UE, SEVERITY_ERROR, 0)},
        .result = {.captures = scene->captures,
                   .capture_count = 1,
                   .ues = scene->ues,
                   .findings = scene->findings,
                   .rules = scene->rules,
                   .rule_count = RULE_COUNT,
                   .saw_register = true},
    };
    return scene;
}

void scenes_free(void)
{
    for (; scene_count; scene_count--) {
        Scene *scene = &scenes[scene_count - 1];
        report_free(scene->report);
        journal_free(scene->journal);
        baseline_free(scene->baseline);
        redactor_free(scene->redactor);
        notices_free(&scene->result.notices);
    }
}

UeResult *scene_add_ue(Scene *scene, const char *impi)
{
    static const Address address = {{[10] = 0xff, 0xff, 10, 45, 0, 2}};
    UeResult *ue = &scene->ues[scene->result.ue_count++];
    *ue = (UeResult){.id = impi,
                     .impi = impi,
                     .mechanism = "ims-aka",
                     .integrity = "hmac-sha-1-96",
                     .cipher = "aes-cbc",
                     .addresses = &address,
                     .address_count = 1,
                     .ims = true,
                     .outcome = OUTCOME_REGISTERED,
                     .registered = place_of(9),
                     .granted = 3600 * SECOND,
                     .findings = &scene->findings[scene->result.finding_count]};
    return ue;
}

Finding *scene_add_finding(Scene *scene, int rule, Verdict verdict, uint32_t frame)
{
    Finding *finding = &scene->findings[scene->result.finding_count++];
    *finding = (Finding){.rule = &scene->rules[rule],
                         .verdict = verdict,
                         .severity = scene->rules[rule].severity,
                         .ue = scene->result.ue_count - 1,
                         .clause = "5.1.1.4.1",
                         .place = place_of(frame),
                         .message = "refresh came 100.0 s late",
                         .expected = "within 3000 s",
                         .actual = "after 3100.0 s"};
    scene->ues[finding->ue].finding_count++;
    return finding;
}

const Report *scene_report(Scene *scene)
{
    if (!scene->report)
        scene->report = report_new(&scene->result, &scene->policy, scene->journal, scene->baseline,
                                   scene->redactor);
    return scene->report;
}

static const char *capture(Scene *scene, ReportWriter write,
                           void (*print)(const Report *, const TextOptions *, FILE *))
{
    char *bytes = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&bytes, &length);
    if (write)
        write(scene_report(scene), stream);
    if (print)
        print(scene_report(scene), &scene->text, stream);
    fclose(stream);
    cr_assert_eq(strlen(bytes), length, "the report holds a NUL");
    const char *kept = test_printf("%s", bytes);
    free(bytes);
    return kept;
}

const char *scene_output(Scene *scene, ReportWriter write)
{
    return capture(scene, write, NULL);
}

const char *scene_text(Scene *scene)
{
    return capture(scene, NULL, report_write_text);
}

const char *scene_ladders(Scene *scene)
{
    return capture(scene, NULL, report_write_ladders);
}
