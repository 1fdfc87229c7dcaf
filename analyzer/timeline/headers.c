#include "analyzer/timeline/headers.h"

const SipAddress *register_contact(SipMessage *request)
{
    SipAddresses contacts = sip_addresses(request, SIP_CONTACT);
    for (size_t i = 0; contacts.count > 1 && i < contacts.count; i++)
        if (sip_contact_expiry(request, &contacts.items[i]) != 0)
            return &contacts.items[i];
    return contacts.count ? contacts.items : NULL;
}

bool message_lists_mechanism(SipMessage *message, SipHeaderId header, Slice name)
{
    SipMechanisms list = sip_mechanisms(message, header);
    for (size_t i = 0; i < list.count; i++)
        if (!list.items[i].mediasec && slice_equal_nocase(list.items[i].name, name))
            return true;
    return false;
}

const SipAuth *request_credentials(SipMessage *request)
{
    const SipAuth *credentials = sip_auth(request, SIP_AUTHORIZATION);
    return credentials ? credentials : sip_auth(request, SIP_PROXY_AUTHORIZATION);
}

const SipAuth *challenge_answered(SipMessage *challenge, const SipAuth *credentials)
{
    SipAuths offered = sip_auths(challenge, challenge->status == 407 ? SIP_PROXY_AUTHENTICATE
                                                                     : SIP_WWW_AUTHENTICATE);
    const SipAuth *found = NULL;
    for (size_t i = 0; credentials && credentials->nonce.len && i < offered.count; i++) {
        const SipAuth *each = &offered.items[i];
        if (slice_equal(each->nonce, credentials->nonce) &&
            (!found || slice_equal_nocase(each->algorithm, credentials->algorithm)))
            found = each;
    }
    return found;
}

bool auth_is_aka(const SipAuth *auth)
{
    return auth && slice_starts_with_nocase(auth->algorithm, SLICE("AKAv"));
}

SaAgreement request_offer(SipMessage *request)
{
    return sip_agree(sip_mechanisms(request, SIP_SECURITY_CLIENT), (SipMechanisms){0});
}

uint32_t contact_reg_id(const SipAddress *contact)
{
    uint64_t reg_id = 0;
    return slice_to_number(sip_parameter(contact->parameters, SLICE("reg-id")), &reg_id)
               ? (uint32_t)reg_id
               : 0;
}

bool uri_is_emergency(const SipUri *uri)
{
    return sip_parameter(uri->parameters, SLICE("sos")).ptr != NULL;
}

bool message_is_reg_event(SipMessage *message)
{
    return slice_equal_nocase(sip_header_token(message, SIP_EVENT), SLICE("reg"));
}
