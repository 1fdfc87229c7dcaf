/* The plugin's bookkeeping without Wireshark. In a sanitizer build, a leak fails these. */
#include "analyzer/setup.h"
#include "dissect/capture/source.h"
#include "dissect/security/keyring.h"
#include "tests/wireshark/tshark.h"
#include "wireshark/session.h"

static size_t count_notes(const Session *session, uint32_t frame, NoteKind kind)
{
    size_t count = 0;
    for (const Note *note = session_notes(session, frame); note; note = note->next)
        count += note->kind == kind;
    return count;
}

static void with_session(const char *flow, void (*check)(Session *))
{
    const char *capture = play_flow("flow", flow);
    Setup setup = {0};
    ARRAY_PUSH(setup.key_files, temp_path("flow.keys"));
    ARRAY_PUSH(setup.select, "ue.refresh.on-time");
    Error error = {0};
    Notices notices = {0};
    Keyring *keyring = setup_load_keys(&setup, &error);
    Rulebook *rulebook = setup_load_rules(&setup, NULL, &error);
    CaptureSource *source = capture_source_open(
        &(CaptureOptions){.paths = &capture, .path_count = 1}, &notices, &error);
    cr_assert(keyring && rulebook && source, "%s", error.message);

    Session *session =
        session_new((EngineOptions){.rulebook = rulebook, .dissector.keyring = keyring}, &notices);
    for (const Frame *frame; (frame = capture_source_next(source));)
        cr_assert(session_feed(session, *frame));
    check(session);

    session_free(session);
    capture_source_close(source);
    rulebook_free(rulebook);
    keyring_free(keyring);
    notices_free(&notices);
    setup_free(&setup);
}

static void check_unfinished(Session *session)
{
    cr_assert_eq(count_notes(session, 5, NOTE_PAYLOAD), 1);
    cr_assert_eq(count_notes(session, 5, NOTE_FINDING), 1);
    cr_assert_eq(count_notes(session, 1, NOTE_UE), 0);
    cr_assert_null(session_notes(session, 7));
}

static void check_finished(Session *session)
{
    session_finish(session);
    session_finish(session);
    cr_assert_eq(count_notes(session, 5, NOTE_FINDING), 1);
    cr_assert_eq(count_notes(session, 1, NOTE_UE), 1);
    cr_assert_not(session_feed(session, (Frame){.place.frame = 7, .data = SLICE("")}));
}

static const char late_refresh[] = "with udp\nregister\nwait 3120s\nrefresh\n";

Test(session, has_findings_before_the_end_and_can_be_dropped_there)
{
    with_session(late_refresh, check_unfinished);
}

Test(session, files_nothing_twice_at_the_end_and_then_takes_no_more)
{
    with_session(late_refresh, check_finished);
}
