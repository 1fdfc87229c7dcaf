#include "tests/report/scene.h"

#include <stdlib.h>

TestSuite(journal, .fini = scenes_free);

static const char challenge[] = "SIP/2.0 401 Unauthorized\r\nCSeq: 7 REGISTER\r\n"
                                "WWW-Authenticate: Digest ck=\"c0ffee\"\r\n\r\n";
static const char request[] = "REGISTER sip:x SIP/2.0\r\nCSeq: 8 REGISTER\r\n\r\n";

static void add_message(Journal *journal, uint32_t ue, uint32_t frame, const char *text)
{
    Arena arena = {0};
    bool up = text == request;
    journal_add_step(journal, &(Step){.ue = ue,
                                      .place = place_of(frame),
                                      .event = up ? "answer" : "challenge",
                                      .has_arrow = true,
                                      .from = up ? ACTOR_UE : ACTOR_P_CSCF,
                                      .to = up ? ACTOR_P_CSCF : ACTOR_UE,
                                      .carriage = &(Carriage){.transport = TRANSPORT_UDP,
                                                              .protection = up ? PROTECTION_ESP
                                                                               : PROTECTION_CLEAR},
                                      .sip = sip_parse(slice_of(text), false, &arena),
                                      .granted = -1});
    arena_free(&arena);
}

/* The engine's UEs 0 and 2 turn out to be one, and 1 is left out. */
static uint32_t merge(const void *context, uint32_t ue)
{
    (void)context;
    return ue == 1 ? UINT32_MAX : 0;
}

static void assert_round_trip(size_t memory_limit)
{
    Journal *journal = scene_new()->journal = journal_new(true, memory_limit);
    for (uint32_t frame = 0; frame < 3000; frame++)
        add_message(journal, frame % 3, frame, challenge);
    journal_add_deadline(journal, &(Deadline){.ue = 2, .due = SECOND});
    Error error;
    cr_assert(journal_finish(journal, merge, NULL, &error));

    Timeline timeline = journal_read(journal, 0, true, NULL);
    cr_assert_eq(timeline.entry_count, 2000);
    for (uint32_t i = 0; i < timeline.entry_count; i++)
        cr_assert_eq(timeline.entries[i].step.place.frame, i / 2 * 3 + i % 2 * 2);
    const JournalEntry *last = &timeline.entries[1999];
    ASSERT_SLICE(last->label, "401 Unauthorized");
    ASSERT_SLICE(last->method, "REGISTER");
    cr_assert_not_null(slice_find(last->text, SLICE("ck=\"******\"")).ptr);
    cr_assert_eq(timeline.deadline_count, 1);
    cr_assert_eq(timeline.deadlines[0].due, SECOND);
    cr_assert_eq(journal_read(journal, 1, true, NULL).entry_count, 0);
}

Test(journal, keeps_steps_in_order_and_without_keys)
{
    assert_round_trip(JOURNAL_MEMORY_LIMIT);
}

Test(journal, gives_the_same_from_a_file)
{
    assert_round_trip(1000);
}

Test(journal, says_so_when_it_has_nowhere_to_go)
{
    setenv("TMPDIR", temp_path("missing"), true);
    Journal *journal = scene_new()->journal = journal_new(true, 1);
    add_message(journal, 0, 1, challenge);
    Error error;
    cr_assert_not(journal_finish(journal, merge, NULL, &error));
    ASSERT_CONTAINS(error.message, "TMPDIR");
}

Test(journal, the_ladder_shows_protection_and_puts_findings_on_their_rows)
{
    Scene *scene = scene_new();
    scene_add_ue(scene, "a@x");
    scene_add_finding(scene, RULE_WARNING, VERDICT_FAIL, 2)->message = "odd";
    scene_add_finding(scene, RULE_ERROR, VERDICT_FAIL, 5)->message = "silent";
    scene->journal = journal_new(false, JOURNAL_MEMORY_LIMIT);
    add_message(scene->journal, 0, 2, challenge);
    add_message(scene->journal, 0, 3, request);
    Error error;
    cr_assert(journal_finish(scene->journal, merge, NULL, &error));
    ASSERT_CONTAINS(scene_ladders(scene),
                    "      2      2.000  |<------ 401 Unauthorized --------|  challenge\n"
                    "                    ^ warning pcscf.odd: odd\n"
                    "      3      3.000  |=========== REGISTER ===========>|  answer, ESP\n"
                    "      5      5.000  ! error ue.late: silent\n");
}
