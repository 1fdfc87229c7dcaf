/* Messages and helpers for the tests of the SIP parser and of the facts built on it. */
#pragma once

#include "dissect/sip/agreement.h"
#include "dissect/sip/copies.h"
#include "dissect/sip/framing.h"
#include "dissect/sip/inspect.h"
#include "dissect/sip/reginfo.h"
#include "tests/support/support.h"

#define CK "b40ba9a3c58b2a05bbf0d987b21bf8cb"
#define IK "f769bcd751044604127672711c6d3441"
#define NONCE "I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M="
#define HOME "ims.mnc001.mcc001.3gppnetwork.org"
#define SERVER_ENTRY                                                                               \
    "ipsec-3gpp;q=0.5;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=4294967295;spi-s=4001;port-c=5100;"     \
    "port-s=6100"

#define REGISTER_TEXT                                                                              \
    "REGISTER sip:" HOME " SIP/2.0\r\n"                                                            \
    "Via: SIP/2.0/UDP [2001:db8::5]:6300;branch=z9hG4bK77;rport;keep\r\n"                          \
    "Max-Forwards: 70\r\n"                                                                         \
    "From: <sip:001010000000001@" HOME ">;tag=a1\r\n"                                              \
    "To: <sip:001010000000001@" HOME ">\r\n"                                                       \
    "Call-ID: first@phone\r\n"                                                                     \
    "CSeq: 2 REGISTER\r\n"                                                                         \
    "Contact: <sip:u@[2001:db8::5]:6300;sos>;+sip.instance=\"<urn:gsma:imei:90420156-025763-0>\";" \
    "+g.3gpp.icsi-ref=\"urn%3Aa,urn%3Ab\";expires=600000;q=0.5\r\n"                                \
    "Expires: 3600\r\n"                                                                            \
    "Require: sec-agree\r\n"                                                                       \
    "Proxy-Require: sec-agree\r\n"                                                                 \
    "Supported: path, gruu\r\n"                                                                    \
    "Authorization: Digest username=\"001010000000001@" HOME "\",realm=\"" HOME "\","              \
    "uri=\"sip:" HOME "\",nonce=\"" NONCE "\",response=\"\",algorithm=AKAv1-MD5,qop=auth,"         \
    "nc=0000001a,cnonce=\"0a4f113b\"\r\n"                                                          \
    "Security-Client: ipsec-3gpp;alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=1000;spi-s=1001;"            \
    "port-c=6301;port-s=6300, sdes-srtp;mediasec\r\n"                                              \
    "Security-Verify: " SERVER_ENTRY "\r\n"                                                        \
    "P-Access-Network-Info: 3GPP-E-UTRAN-FDD; utran-cell-id-3gpp=001010001000019b\r\n"             \
    "Subject: one\r\n"                                                                             \
    "s: two\r\n"                                                                                   \
    "Content-Length: 0\r\n"                                                                        \
    "\r\n"

#define DIALOG_HEADERS                                                                             \
    "Via: SIP/2.0/UDP a.example;branch=z9hG4bK1\r\n"                                               \
    "From: <sip:a@example.com>;tag=1\r\n"                                                          \
    "To: <sip:a@example.com>\r\n"                                                                  \
    "Call-ID: c\r\n"

#define CHALLENGE_TEXT                                                                             \
    "SIP/2.0 401 Unauthorized\r\n" DIALOG_HEADERS "CSeq: 1 REGISTER\r\n"                           \
    "WWW-Authenticate: Digest realm=\"" HOME "\", nonce=\"" NONCE "\", algorithm=AKAv1-MD5,"       \
    " ck=\"" CK "\", ik=\"" IK "\", qop=\"auth, auth-int\"\r\n"                                    \
    "Security-Server: " SERVER_ENTRY "\r\n"                                                        \
    "Content-Length: 0\r\n\r\n"

#define REGINFO_TEXT                                                                               \
    "<?xml version=\"1.0\"?>\n"                                                                    \
    "<reginfo xmlns=\"urn:ietf:params:xml:ns:reginfo\" "                                           \
    "xmlns:gr=\"urn:ietf:params:xml:ns:gruuinfo\""                                                 \
    " version=\"3\" state=\"partial\">\n"                                                          \
    "<registration aor=\"sip:a@example.com\" id=\"r1\" state=\"active\">\n"                        \
    "<contact id=\"c1\" state=\"active\" event=\"shortened\" expires=\"60\">\n"                    \
    "<uri> sip:a@192.0.2.1?x=1&amp;y=2 </uri>\n"                                                   \
    "<unknown-param name=\"+sip.instance\">\"&lt;urn:uuid:1&gt;\"</unknown-param>\n"               \
    "<unknown-param name=\"reg-id\"><![CDATA[2]]></unknown-param>\n"                               \
    "<gr:pub-gruu uri=\"sip:a@example.com;gr=a&amp;b\"/>\n"                                        \
    "</contact></registration>\n"                                                                  \
    "<registration aor=\"tel:+15550100\" id=\"r2\" state=\"terminated\">\n"                        \
    "<contact id=\"c2\" state=\"terminated\" event=\"probation\" retry-after=\"5\"/>\n"            \
    "</registration></reginfo>\n"

static inline SipMessage *parsed(const char *text)
{
    SipMessage *message = sip_parse(slice_of(text), false, test_arena());
    cr_assert_not_null(message, "not SIP: %s", text);
    return message;
}

/* A valid request with these lines added, each ending in CRLF. */
static inline SipMessage *with_headers(const char *lines)
{
    return parsed(test_printf(
        "OPTIONS sip:a@example.com SIP/2.0\r\n" DIALOG_HEADERS "CSeq: 1 OPTIONS\r\n%s\r\n", lines));
}

static inline SipMessage *with_body(const char *type, const char *body)
{
    return with_headers(test_printf("Content-Type: %s\r\n\r\n%s", type, body));
}

/* Through a copy that holds these parts. */
static inline SipMessage *reopened(const SipMessage *message, SipParts parts)
{
    static DeltaModels models;
    static Buffer packed;
    if (!sip_can_pack(message, parts)) {
        void *stored = arena_alloc(test_arena(), sip_stored_size(message));
        sip_store(message, stored);
        return sip_open_stored(stored, test_arena());
    }
    packed.len = 0;
    sip_pack(message, parts, &models, &packed);
    return sip_unpack(packed.data, &models, test_arena());
}

static inline const char *problems_of(SipMessage *message)
{
    const char *all = "";
    SipTexts problems = sip_problems(message);
    for (size_t i = 0; i < problems.count; i++)
        all = test_printf("%s%s%s", all, i ? "; " : "", problems.items[i].ptr);
    return all;
}
