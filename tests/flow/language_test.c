#include "tests/builder/testing.h"

/* The messages of a flow from the one at `index` on, as `rules play` prints them. */
static const char *played_from(const char *flow, uint32_t index)
{
    Build build = build_or_fail(flow, "", 1);
    cr_assert_lt(index, build.flow.messages.count, "%s", flow);
    FlowCapture rest = build.flow;
    rest.messages.items += index;
    rest.messages.count -= index;
    Buffer text = {0};
    flow_describe(&rest, &text);
    const char *copy = test_take(&text);
    build_free(&build);
    return copy;
}

static const char *message_of(const char *flow, uint32_t index)
{
    const char *text = played_from(flow, index);
    const char *next = strstr(text + 1, "--- frame");
    return next ? test_printf("%.*s", (int)(next - text), text) : text;
}

typedef struct {
    const char *flow;
    uint32_t index; /* of a message */
    const char *has;
    const char *lacks; /* may be NULL */
} Expectation;

static void expect_all(const Expectation *rows, size_t count)
{
    for (const Expectation *row = rows; count--; row++) {
        const char *text = message_of(row->flow, row->index);
        cr_expect(strstr(text, row->has) && !(row->lacks && strstr(text, row->lacks)),
                  "%s\nshould have \"%s\" and lack \"%s\" in:\n%s", row->flow, row->has,
                  row->lacks ? row->lacks : "", text);
    }
}

Test(flow, edits_change_the_message)
{
    static const Expectation rows[] = {
        {"REGISTER\n  remove Supported.path", 0, "Supported: sec-agree\n"},
        {"REGISTER\n  remove Authorization.username", 0, "Digest realm="},
        {"REGISTER\n  set Security-Client.spi-c: 7", 0, "spi-c=7;", "spi-c=1000"},
        {"REGISTER\n  set Via.keep: 5", 0, ";keep=5\n"},
        {"REGISTER\n  replace Contact: ue@...> => $ue>", 0, "<sip:10.64.0.1>;+sip"},
        {"REGISTER\n  set uri: sip:x@$domain", 0, "REGISTER sip:x@ims.example SIP/2.0"},
        {"REGISTER\n  set body: hello", 0, "Content-Length: 5\n"},
        {"REGISTER\n403\n  set reason: No such user", 1, "SIP/2.0 403 No such user\n"},
        {"register\n  in answer replace Authorization: $response => 00", 2, "response=\"00\""},
        {"with taps=both\nREGISTER\n  at p-i remove Path", 2, "i-s", "Path:"},
        {"with taps=both\nREGISTER\n  at i-s remove Path", 1, "Path:"},
        {"with taps=both\nREGISTER\n  set Path: <sip:x>", 0, "gm", "Path:"},
    };
    expect_all(rows, COUNT_OF(rows));
}

Test(flow, peers_go_on_from_the_messages_as_edited)
{
    static const Expectation rows[] = {
        {"register\n  set Expires: 900", 3, "expires=900"},
        {"register once\n  set Expires: 900", 2, "Expires: 600000"},
        {"register\n  set Call-ID: mine", 2, "Call-ID: mine\n"},
        {"register\n  remove Contact.+sip.instance", 2, "<sip:ue@10.64.0.1:6000>\n"},
        {"register\n  set Security-Client.port-c: 7000", 2, "10.64.0.1:7000 ->"},
        {"register\n  in 401 set Security-Server.port-s: 7001", 2, "-> 192.0.2.1:7001"},
        {"register\n  in 401 set WWW-Authenticate.realm: \"r\"", 2, "realm=\"r\""},
        {"attach\n  in 200 set Service-Route: <sip:s;lr>", 4, ";lr>, <sip:s;lr>\n"},
        {"attach\n  in 200 set P-Associated-URI: <sip:p@q>", 4, "SUBSCRIBE sip:p@q "},
        {"REGISTER\n423\n  set Min-Expires: 800000\nREGISTER", 2, "Expires: 800000"},
    };
    expect_all(rows, COUNT_OF(rows));
}

Test(flow, a_bare_register_is_the_right_reaction)
{
    static const Expectation rows[] = {
        {"REGISTER\n401 sqn=old\nREGISTER", 2, "auts=", "spi-c=1000"},
        {"REGISTER\n401 mac=bad\nREGISTER", 2, "response=\"\"", "ESP"},
        {"REGISTER\n  set Call-ID: a\n401\n  remove Security-Server\nREGISTER", 2, "nonce=\"\"",
         "Call-ID: a\n"},
        {"REGISTER\n420\nREGISTER", 2, "To: <sip:001010000000001@", "Authorization"},
        {"REGISTER\n305\nREGISTER", 2, "-> 192.0.2.2:5060"},
        {"register\nREGISTER\n500\nREGISTER", 6, "nonce=\"\"", "ESP"},
        {"register\nREGISTER", 4, "spi-c=1002"},
        {"with digest\nregister\nREGISTER", 4, "nc=00000002"},
        {"with digest nextnonce\nregister\nREGISTER", 4, "nc=00000001"},
        {"register\nREGISTER sos\n401\nREGISTER", 6, ";sos>"},
    };
    expect_all(rows, COUNT_OF(rows));
}

Test(flow, messages_take_the_right_sas)
{
    static const Expectation rows[] = {
        {"register\nreauthenticate", 5, "5100 -> 10.64.0.1:6000"},
        {"register\nreauthenticate", 6, "10.64.0.1:6101 ->"},
        {"register\nreauthenticate\n  in answer send sa=old", 6, "10.64.0.1:6100 ->"},
        {"attach\nreauthenticate\nNOTIFY", 12, "192.0.2.1:5100 ->"},
        {"attach\nreauthenticate\nrefresh\nNOTIFY", 14, "192.0.2.1:5101 ->"},
        {"with tcp\nregister", 3, "5064 -> 10.64.0.1:6100, TCP, ESP"},
        {"register\nOPTIONS bare", 4, "6100 -> 192.0.2.1:5064, UDP, clear"},
        {"register\nOPTIONS other-pair", 4, "6000 -> 192.0.2.1:5100, UDP, ESP"},
        {"attach\nregister new-address", 12, "event=\"deactivated\"><uri>sip:ue@10.64.0.1:6000"},
    };
    expect_all(rows, COUNT_OF(rows));
}

Test(flow, errors_name_the_line_and_the_cause)
{
    static const char *const rows[][2] = {
        {"", "f:11: the flow is empty"},
        {"register\nRegister", "f:12: unknown word 'Register'"},
        {"  set A: b", "f:11: an indented line belongs under a message"},
        {"register ipv6", "f:11: 'ipv6' is a setting"},
        {"with taps=all", "f:11: taps is one of gm|core"},
        {"REGISTER\n200 OK", "f:12: write the status code alone"},
        {"REGISTER sip:x SIP/2.0", "f:11: write the method alone"},
        {"register wait 5s refresh", "f:11: 'wait' belongs on a line of its own"},
        {"REGISTER remove Via", "`flow: |`"},
        {"with ivp6", "f:11: unknown option 'ivp6'; did you mean 'ipv6'?"},
        {"wait 5", "f:11: wait takes"},
        {"200", "f:11: no request waits"},
        {"register\n\n  in answer replace Via: x => y", "f:13: this edit of Via matches nothing"},
        {"register\n  in 403 remove Via", "f:12: the line above has no message named '403'"},
        {"REGISTER\n  set To: $nobody", "f:12: $nobody is no variable"},
        {"register\nNOTIFY", "f:12: a NOTIFY needs a SUBSCRIBE"},
        {"REGISTER sa=old", "f:11: the UE has no old set"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        FlowCapture capture;
        Error error = {{0}};
        FlowOptions options = {.name = "f", .first_line = 10};
        cr_expect_not(flow_play(slice_of(rows[i][0]), &options, &capture, &error), "%s",
                      rows[i][0]);
        ASSERT_CONTAINS(error.message, rows[i][1]);
        flow_capture_free(&capture);
    }
}
