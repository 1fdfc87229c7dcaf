/* Reads the timeline's facts the way a user would: through a rule that prints them. */
#include "analyzer/engine.h"
#include "analyzer/rules/rulebook.h"
#include "dissect/security/keyring.h"
#include "flow/flow.h"
#include "tests/support/support.h"

static Rulebook *probe_rulebook(const char *trigger, const char *template)
{
    Buffer text = {0};
    buffer_printf(&text, "- {id: probe, on: %s, plain_sip: true, check: 'false', message: \"%s\"}",
                  trigger, template);
    EmbeddedFile files[] = {{"probe.yaml", buffer_slice(&text)}, {0}};
    Error error;
    Rulebook *rulebook =
        rulebook_load(&(RulebookOptions){.schema = engine_schema(), .texts = files}, &error);
    cr_assert_not_null(rulebook, "%s", error.message);
    buffer_free(&text);
    return rulebook;
}

/* The template's value at each trigger, joined by " | ". */
static void assert_facts(const char *flow, const char *trigger, const char *template,
                         const char *expected)
{
    Error error;
    FlowCapture capture = {0};
    cr_assert(flow_play(slice_of(flow), &(FlowOptions){.name = "flow"}, &capture, &error), "%s",
              error.message);
    Rulebook *rulebook = probe_rulebook(trigger, template);
    Keyring *keyring = flow_keyring(&capture, &error);
    Engine *engine =
        flow_feed_engine(capture.frames.items, capture.frames.count, rulebook, keyring);
    const Result *result = engine_finish(engine);
    Buffer seen = {0};
    for (uint32_t i = 0; i < result->finding_count; i++)
        buffer_printf(&seen, "%s%s", i ? " | " : "", result->findings[i].message);
    cr_expect_str_eq(buffer_text(&seen), expected, "\"%s\", not \"%s\", for:\n%s",
                     buffer_text(&seen), expected, flow);
    buffer_free(&seen);
    engine_free(engine);
    keyring_free(keyring);
    rulebook_free(rulebook);
    flow_capture_free(&capture);
}

#define PURPOSE "{register.procedure}{register.answers_challenge ? ' answer' : ''}"

Test(purpose, an_answer_belongs_to_the_procedure_that_was_challenged)
{
    assert_facts(
        "register\nrefresh\nreauthenticate\nREGISTER fetch\n200\nderegister", "register", PURPOSE,
        "initial | initial answer | refresh | refresh | refresh answer | fetch | deregistration");
}

Test(purpose, a_second_try_after_423_keeps_its_procedure)
{
    assert_facts("with giba\nREGISTER\n423\nREGISTER\n200\nREGISTER\n423\nREGISTER", "register",
                 PURPOSE, "initial | initial | refresh | refresh");
}

Test(purpose, a_declined_challenge_is_no_answer)
{
    assert_facts("REGISTER\n401 sqn=old\nREGISTER\n401 mac=bad\nREGISTER\n401\nREGISTER",
                 "register",
                 "{register.declines_challenge} {register.answers_challenge} {attempt.declines}",
                 "false false 0 | true false 1 | true false 2 | false true 0");
}

Test(purpose, is_unknown_when_the_capture_starts_in_mid_registration)
{
    assert_facts("with digest\nregister\nstart\nrefresh\nrefresh", "register",
                 "{known(register.procedure)} {register.registers} {known(previous)}",
                 "false true false | true true true");
}

Test(purpose, a_lost_challenge_is_unknown_and_not_the_one_before)
{
    assert_facts("with digest\nregister\nREGISTER\n401 lost\nREGISTER", "register",
                 "{known(challenge)}", "true | true | true | false");
}

Test(sets, change_over_at_reauthentication_and_go_with_the_registration)
{
    assert_facts("register\nreauthenticate\nderegister\nOPTIONS sa=old", "from_ue",
                 "{sa.used.number ?? 0} {sa.used.status ?? 'current'}",
                 "0 current | 1 temporary | 1 current | 2 temporary | 2 current | 2 deleted");
}

Test(sets, are_unknown_after_a_lost_200)
{
    assert_facts("REGISTER\n401\nREGISTER\n200 lost\nSUBSCRIBE", "subscribe",
                 "{known(sa.used)} {known(binding.state)}", "false false");
}

Test(hops, roles_come_from_the_messages_when_the_cscfs_share_an_address)
{
    assert_facts(
        "with taps=both one-address\nREGISTER\n401", "[from_ue, to_ue, core_message]",
        "{hop.from}>{hop.to}",
        "ue>p-cscf | p-cscf>i-cscf | i-cscf>s-cscf | s-cscf>i-cscf | i-cscf>p-cscf | p-cscf>ue");
}

Test(hops, the_registrars_response_is_judged_once_at_its_first_sighting)
{
    assert_facts("with taps=both\nregister", "scscf_responds", "{message.status} {hop.from}",
                 "401 s-cscf | 200 s-cscf");
    assert_facts("register", "scscf_responds", "{message.status} {hop.from}",
                 "401 p-cscf | 200 p-cscf");
}

Test(hops, a_proxys_copy_is_not_the_ues_message)
{
    assert_facts("with taps=core\nattach", "[register, from_ue, registered, bound]", "{bound}",
                 "true");
}

Test(hops, an_attempt_names_no_node_before_one_is_seen)
{
    assert_facts("REGISTER\n401\nREGISTER\n403", "register_response", "{attempt.rejected_by}",
                 "absent | p-cscf");
    assert_facts("REGISTER\nstart\n401\nREGISTER\n403", "register_response", "{attempt.last_hop}",
                 "unknown | p-cscf");
}

Test(binding, is_untouched_by_the_response_to_a_register_that_it_overtook)
{
    assert_facts("with digest udp\nREGISTER\nwait 5s\nREGISTER\n401\nREGISTER\n200\n401",
                 "register_response", "{transaction.overtaken} {challenged} {has(attempt)}",
                 "false true true | false false true | true false false");
}

Test(binding, takes_its_time_from_its_own_contact)
{
    assert_facts(
        "register grant=900\n  in 200 prepend Contact: <sip:other@198.51.100.1>;expires=50",
        "registered", "{int(binding.granted)}", "900");
}

Test(binding, is_shortened_by_a_notify)
{
    assert_facts("attach\nnotify shortened expires=60 partial", "shortened",
                 "{int(binding.granted)} {binding.shortened}", "60 true");
}

Test(binding, survives_the_end_of_one_implicit_identity)
{
    assert_facts("attach\nnotify rejected identity=3 partial", "end", "{binding.state}",
                 "registered");
}

Test(binding, counts_sessions_from_the_200_to_the_bye)
{
    assert_facts("attach\ncall\nrefresh\nhangup\nrefresh", "register", "{binding.sessions}",
                 "0 | 0 | 1 | 0");
}

Test(timers, a_register_times_out_and_a_binding_expires)
{
    assert_facts("register grant=600\nwait 300s\nREGISTER\ntimeout\nwait 600s",
                 "[timeout, expired]", "{timeout} {binding.state}",
                 "true registered | false expired");
}
