/* What the timeline and the monitor hold for one UE. */
#include "tests/limits/flood.h"

enum { FLOOD = 20000 };

Test(timeline, identities_of_one_ue)
{
    for (unsigned i = 0; i < FLOOD; i++)
        send_request("REGISTER", i, i, 1, CREDENTIALS);
    ASSERT_CONTAINS(check_flood(""), "has over 256 public identities");
}

Test(timeline, registrations_of_one_ue)
{
    for (unsigned i = 1; i < FLOOD; i++)
        send_text(test_printf(
            "REGISTER sip:ims.example SIP/2.0\r\nv: SIP/2.0/UDP 10.0.0.1;branch=z9hG4bK%1$u\r\n"
            "f: <sip:u@ims.example>;tag=1\r\nt: <sip:u@ims.example>\r\ni: c%1$u\r\n"
            "CSeq: 1 REGISTER\r\nm: <sip:10.0.0.1>;reg-id=%1$u\r\n" CREDENTIALS "\r\n",
            i));
    ASSERT_CONTAINS(check_flood(""), "has over 256 registrations");
}

Test(timeline, dialogs_of_one_ue)
{
    send_request("REGISTER", 0, 0, 1, CREDENTIALS);
    for (unsigned i = 1; i < FLOOD; i++)
        send_request("SUBSCRIBE", 0, i, 1, "Event: reg\r\n");
    ASSERT_CONTAINS(check_flood(""), ", 2 UEs");
}

Test(timeline, gaps_of_one_ue)
{
    for (unsigned i = 0; i < FLOOD; i++)
        send_request("REGISTER", 0, 0, 1 + 2 * i, CREDENTIALS);
    ASSERT_CONTAINS(check_flood(""), "messages-missing");
}

Test(timeline, hops_of_one_transaction)
{
    send_request("REGISTER", 0, 0, 1, CREDENTIALS);
    for (unsigned i = 1; i < FLOOD; i++)
        send_request("REGISTER", 0, 0, 1,
                     "Via: SIP/2.0/UDP a\r\nVia: SIP/2.0/UDP b\r\n" CREDENTIALS);
    ASSERT_CONTAINS(check_flood(""), ", 2 UEs");
}

Test(timeline, open_obligations_of_one_ue)
{
    temp_file("rules.yaml",
              slice_of(test_printf(
                  "format: 1\nrules:\n%s",
                  numbered("- {id: r%u, title: t, on: register, expect: subscribe, within: 1h}\n",
                           1030))));
    send_request("REGISTER", 0, 0, 1, CREDENTIALS);
    ASSERT_CONTAINS(check_flood("--assume-ims --no-default-rules --rules rules.yaml"),
                    "over 1024 obligations");
}
