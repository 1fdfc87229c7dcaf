#include "dissect/sip/prepare.h"

#include "dissect/sip/index.h"

static void parse_grant(SipMessage *message)
{
    sip_addresses(message, SIP_CONTACT);
    sip_addresses(message, SIP_P_ASSOCIATED_URI);
    sip_addresses(message, SIP_SERVICE_ROUTE);
}

static void parse_challenge(SipMessage *message)
{
    sip_auths(message, SIP_WWW_AUTHENTICATE);
    sip_mechanisms(message, SIP_SECURITY_SERVER);
}

static void parse_usual(SipMessage *message, ReginfoReader *reader)
{
    bool first_hop = sip_vias(message).count == 1;
    if (message->status) {
        if (message->method == SIP_REGISTER && message->status == 200)
            parse_grant(message);
        else if (message->status == 401)
            parse_challenge(message);
    } else if (message->method == SIP_NOTIFY) {
        reginfo_read(reader, message);
        sip_addresses(message, SIP_TO);
    } else if (first_hop && (message->method == SIP_REGISTER || message->method == SIP_SUBSCRIBE)) {
        sip_problems(message);
        sip_elements(message, SIP_P_ACCESS_NETWORK_INFO);
    } else if (message->method == SIP_REGISTER) {
        sip_auths(message, SIP_AUTHORIZATION);
    }
}

void sip_prepare(SipMessage *message, ReginfoReader *reader)
{
    if (message->past_limit)
        return;
    SipParts parsed = message->index->parsed, unknown = message->unknown;
    parse_usual(message, reader);
    if (!message->past_limit)
        return;
    /* A list that is too long turns unknown only when it is asked for. */
    message->past_limit = false;
    message->unknown = unknown;
    message->index->parsed = parsed;
    message->index->problems = (SipTexts){0};
}
