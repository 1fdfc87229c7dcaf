/* A message: its start line, headers and body, and how it travelled. */
#include "analyzer/facts/message/getters.h"

/* In the order of their enums, less the first member of each, which is the unknown one. */
static const char *const transports[] = {"udp", "tcp", "sctp", "websocket", NULL};
static const char *const protections[] = {"clear", "esp", "tls", NULL};

static const Type type_transport = {
    .name = "transport",
    .kind = TYPE_TEXT,
    .about = "A transport protocol",
    .choices = transports,
};

static const Type type_protection = {
    .name = "protection",
    .kind = TYPE_TEXT,
    .about = "What protected a message on the wire",
    .choices = protections,
};

GETTER(get_method, Sighting)
{
    if (!self->sip->method_name.ptr && (self->sip->unknown & SIP_PART(SIP_CSEQ)))
        return VALUE_UNSEEN;
    return value_text(self->sip->method_name);
}

GETTER(get_is_request, Sighting)
{
    return value_bool(self->sip->status == 0);
}

GETTER(get_is_response, Sighting)
{
    return value_bool(self->sip->status != 0);
}

GETTER(get_status, Sighting)
{
    return self->sip->status ? value_number(self->sip->status) : VALUE_NONE;
}

GETTER(get_reason, Sighting)
{
    return value_without_keys(self->sip->reason, scratch);
}

GETTER(get_request_uri, Sighting)
{
    return value_object(sip_request_uri(self->sip));
}

GETTER(get_body, Sighting)
{
    if (self->sip->unknown & SIP_PART_BODY)
        return VALUE_UNSEEN;
    return self->sip->body.len ? value_without_keys(self->sip->body, scratch) : VALUE_NONE;
}

GETTER(get_body_of_type, Sighting)
{
    if (self->sip->unknown & field->parts)
        return VALUE_UNSEEN;
    return value_without_keys(sip_body_of_type(self->sip, value_slice(argument)), scratch);
}

GETTER(get_reginfo, Sighting)
{
    const Reginfo *reginfo = reginfo_read(NULL, self->sip);
    bool unseen = reginfo ? reginfo->skipped : (self->sip->unknown & field->parts) != 0;
    return unseen ? VALUE_UNSEEN : value_object(reginfo);
}

GETTER(get_problems, Sighting)
{
    SipTexts problems = sip_problems(self->sip);
    if (problems.count == 0 && self->sip->unknown)
        return VALUE_UNSEEN;
    return value_of_texts(problems.items, problems.count, scratch);
}

GETTER(get_cut, Sighting)
{
    return value_bool(self->sip->cut);
}

GETTER(get_size, Sighting)
{
    return self->sip->cut ? VALUE_UNSEEN : value_number(self->sip->size);
}

GETTER(get_endpoint, char)
{
    return value_of_endpoint((const Endpoint *)(self + field->detail));
}

GETTER(get_known_choice, uint8_t)
{
    uint8_t choice = self[field->detail];
    return choice ? value_text(slice_of(field->type->choices[choice - 1])) : VALUE_UNSEEN;
}

static Value if_esp(const Sighting *seen, Value value)
{
    if (seen->carriage.protection == PROTECTION_ESP)
        return value;
    return seen->carriage.protection == PROTECTION_UNKNOWN ? VALUE_UNSEEN : VALUE_NONE;
}

GETTER(get_spi, Sighting)
{
    return if_esp(self, value_number(self->carriage.spi));
}

GETTER(get_algorithm, Sighting)
{
    const char *name = *(const char *const *)((const char *)self + field->detail);
    return if_esp(self, name ? value_text(slice_of(name)) : VALUE_UNSEEN);
}

GETTER(get_icv_good, Sighting)
{
    return if_esp(self, value_truth(self->carriage.icv_good));
}

#define READS(name_, type_, get_, parts_, about_)                                                  \
    {                                                                                              \
        .name = (name_), .type = &(type_), .get = (get_), .about = (about_), .parts = (parts_)     \
    }
#define READS_BY(name_, type_, get_, parts_, about_)                                               \
    {                                                                                              \
        .name = (name_), .type = &(type_), .get = (get_), .about = (about_), .parts = (parts_),    \
        .parameter = &type_text                                                                    \
    }
#define HEADER(name_, type_, get_, header, about_)                                                 \
    {                                                                                              \
        .name = (name_), .type = &(type_), .get = (get_), .about = (about_), .detail = (header),   \
        .parts = SIP_PART(header)                                                                  \
    }
#define HEADER_PARAMETER(name_, header, about_)                                                    \
    {                                                                                              \
        .name = (name_), .type = &type_token, .get = header_parameter, .about = (about_),          \
        .detail = (header), .parts = SIP_PART(header), .parameter = &type_text                     \
    }
#define SEEN(name, type, get, member, about)                                                       \
    FACT(name, type, get, offsetof(Sighting, member), about)
#define PROOF(member, about) SEEN(#member, type_bool, member_truth, proofs.member, about)
#define TYPED_BODY (SIP_PART_BODY | SIP_PART(SIP_CONTENT_TYPE))

static const Field message_fields[] = {
    FACT("method", type_text, get_method, 0, "The method; a response has that of its CSeq"),
    FACT("is_request", type_bool, get_is_request, 0, "Whether it is a request"),
    FACT("is_response", type_bool, get_is_response, 0, "Whether it is a response"),
    FACT("status", type_int, get_status, 0, "The status code; absent in a request"),
    FACT("reason", type_text, get_reason, 0, "The reason phrase; absent in a request"),
    FACT("request_uri", type_uri, get_request_uri, 0, "The Request-URI; absent in a response"),

    HEADER("from", type_address, header_address, SIP_FROM, "From"),
    HEADER("to", type_address, header_address, SIP_TO, "To"),
    HEADER("call_id", type_text, header_text, SIP_CALL_ID, "Call-ID"),
    HEADER("cseq", type_int, header_cseq, SIP_CSEQ, "The number in CSeq"),
    HEADER("max_forwards", type_int, header_number, SIP_MAX_FORWARDS, "Max-Forwards"),
    HEADER("via", type_via, header_via, SIP_VIA, "The topmost Via"),
    HEADER("vias", type_via_list, header_vias, SIP_VIA, "Every Via"),
    HEADER("contact", type_address, header_address, SIP_CONTACT, "The first Contact"),
    HEADER("contacts", type_address_list, header_addresses, SIP_CONTACT, "Every Contact"),
    HEADER("route", type_uri_list, header_uris, SIP_ROUTE, "The URIs in Route"),
    HEADER("record_route", type_uri_list, header_uris, SIP_RECORD_ROUTE,
           "The URIs in Record-Route"),
    HEADER("path", type_uri_list, header_uris, SIP_PATH, "The URIs in Path"),
    HEADER("service_route", type_uri_list, header_uris, SIP_SERVICE_ROUTE,
           "The URIs in Service-Route"),
    HEADER("associated_uris", type_uri_list, header_uris, SIP_P_ASSOCIATED_URI,
           "The URIs in P-Associated-URI; the first is the default identity"),
    HEADER("asserted_identities", type_uri_list, header_uris, SIP_P_ASSERTED_IDENTITY,
           "The URIs in P-Asserted-Identity"),
    HEADER("preferred_identities", type_uri_list, header_uris, SIP_P_PREFERRED_IDENTITY,
           "The URIs in P-Preferred-Identity"),

    HEADER("expires", type_duration, header_seconds, SIP_EXPIRES, "The Expires header"),
    READS("expiry", type_duration, header_expiry, SIP_PART(SIP_CONTACT) | SIP_PART(SIP_EXPIRES),
          "The first Contact's expires parameter, else the Expires header"),
    HEADER("min_expires", type_duration, header_seconds, SIP_MIN_EXPIRES, "Min-Expires"),
    HEADER("retry_after", type_duration, header_seconds, SIP_RETRY_AFTER, "Retry-After"),

    HEADER("supported", type_token_list, header_tokens, SIP_SUPPORTED,
           "The option tags in Supported"),
    HEADER("require", type_token_list, header_tokens, SIP_REQUIRE, "The option tags in Require"),
    HEADER("proxy_require", type_token_list, header_tokens, SIP_PROXY_REQUIRE,
           "The option tags in Proxy-Require"),
    HEADER("unsupported", type_token_list, header_tokens, SIP_UNSUPPORTED,
           "The option tags in Unsupported"),

    HEADER("authorization", type_auth, header_auth, SIP_AUTHORIZATION, "The first Authorization"),
    HEADER("authorizations", type_auth_list, header_auths, SIP_AUTHORIZATION,
           "Every Authorization"),
    HEADER("www_authenticate", type_auth, header_auth, SIP_WWW_AUTHENTICATE,
           "The first WWW-Authenticate"),
    HEADER("www_authenticates", type_auth_list, header_auths, SIP_WWW_AUTHENTICATE,
           "Every WWW-Authenticate"),
    HEADER("proxy_authorization", type_auth, header_auth, SIP_PROXY_AUTHORIZATION,
           "The first Proxy-Authorization"),
    HEADER("proxy_authorizations", type_auth_list, header_auths, SIP_PROXY_AUTHORIZATION,
           "Every Proxy-Authorization"),
    HEADER("proxy_authenticate", type_auth, header_auth, SIP_PROXY_AUTHENTICATE,
           "The first Proxy-Authenticate"),
    HEADER("proxy_authenticates", type_auth_list, header_auths, SIP_PROXY_AUTHENTICATE,
           "Every Proxy-Authenticate"),
    HEADER("authentication_info", type_auth, header_auth, SIP_AUTHENTICATION_INFO,
           "Authentication-Info"),

    HEADER("security_client", type_mechanism_list, header_signalling_mechanisms,
           SIP_SECURITY_CLIENT, "The entries of Security-Client for the signalling plane"),
    HEADER("security_server", type_mechanism_list, header_signalling_mechanisms,
           SIP_SECURITY_SERVER, "The entries of Security-Server for the signalling plane"),
    HEADER("security_verify", type_mechanism_list, header_signalling_mechanisms,
           SIP_SECURITY_VERIFY, "The entries of Security-Verify for the signalling plane"),
    HEADER("media_security_client", type_mechanism_list, header_media_mechanisms,
           SIP_SECURITY_CLIENT, "The entries of Security-Client marked mediasec"),
    HEADER("media_security_server", type_mechanism_list, header_media_mechanisms,
           SIP_SECURITY_SERVER, "The entries of Security-Server marked mediasec"),
    HEADER("media_security_verify", type_mechanism_list, header_media_mechanisms,
           SIP_SECURITY_VERIFY, "The entries of Security-Verify marked mediasec"),
    HEADER("client_side", type_sa_side, header_sa_side, SIP_SECURITY_CLIENT,
           "The SPIs and ports of the first ipsec-3gpp entry in Security-Client that has all four"),
    HEADER("server_side", type_sa_side, header_sa_side, SIP_SECURITY_SERVER,
           "The SPIs and ports of the first ipsec-3gpp entry in Security-Server that has all four"),

    HEADER("event", type_token, header_token, SIP_EVENT, "The package in Event, such as reg"),
    HEADER_PARAMETER("event_param", SIP_EVENT, "A parameter of Event, such as id"),
    HEADER("subscription_state", type_token, header_token, SIP_SUBSCRIPTION_STATE,
           "The state in Subscription-State: active, pending or terminated"),
    HEADER("subscription_expires", type_duration, header_subscription_expires,
           SIP_SUBSCRIPTION_STATE, "The expires parameter of Subscription-State"),
    HEADER("subscription_reason", type_token, header_subscription_reason, SIP_SUBSCRIPTION_STATE,
           "The reason parameter of Subscription-State"),
    HEADER_PARAMETER("subscription_param", SIP_SUBSCRIPTION_STATE,
                     "A parameter of Subscription-State, such as retry-after"),
    HEADER("accept", type_token_list, header_tokens, SIP_ACCEPT,
           "The media types in Accept, without parameters"),

    HEADER("access_network", type_access_network, header_first_element, SIP_P_ACCESS_NETWORK_INFO,
           "The first value of P-Access-Network-Info"),
    HEADER("access_networks", type_access_network_list, header_elements, SIP_P_ACCESS_NETWORK_INFO,
           "Every value of P-Access-Network-Info"),
    HEADER("visited_network", type_text, header_text, SIP_P_VISITED_NETWORK_ID,
           "The first P-Visited-Network-ID, as written"),
    HEADER("charging_vector", type_charging_vector, header_text, SIP_P_CHARGING_VECTOR,
           "P-Charging-Vector"),
    HEADER("charging_addresses", type_text, header_text, SIP_P_CHARGING_FUNCTION_ADDRESSES,
           "The first P-Charging-Function-Addresses, as written"),
    HEADER("warning", type_text, header_text, SIP_WARNING, "The first Warning, as written"),
    HEADER("user_agent", type_text, header_text, SIP_USER_AGENT, "User-Agent"),
    HEADER("server", type_text, header_text, SIP_SERVER, "Server"),

    HEADER("content_type", type_token, header_token, SIP_CONTENT_TYPE,
           "The media type in Content-Type, without parameters"),
    HEADER("content_length", type_int, header_number, SIP_CONTENT_LENGTH, "Content-Length"),
    READS("body", type_text, get_body, SIP_PART_BODY,
          "The body, with ck and ik masked; absent if it is empty"),
    READS_BY("body_of_type", type_text, get_body_of_type, TYPED_BODY,
             "The body, or the part of a multipart body, that has this media type"),
    READS("reginfo", type_reginfo, get_reginfo, TYPED_BODY, "The reginfo document in the body"),

    READS_BY("header", type_text, header_by_name, SIP_ALL_PARTS,
             "Any header's lines, joined by commas, with ck and ik masked. On an earlier message, "
             "this and the next three make the timeline keep all of it"),
    READS_BY("has_header", type_bool, header_exists, SIP_ALL_PARTS,
             "Whether it has this header, under its long or compact name"),
    READS_BY("header_count", type_int, header_count, SIP_ALL_PARTS,
             "The number of lines with this header"),
    READS("problems", type_text_list, get_problems, SIP_ALL_PARTS,
          "Where it breaks the syntax of RFC 3261, in words"),
    FACT("size", type_int, get_size, 0, "Its length in bytes"),
    FACT("cut", type_bool, get_cut, 0, "Whether the capture lacks its end"),

    SEEN("frame", type_int, member_u32, place.frame, "The frame that completed it"),
    SEEN("time", type_duration, member_i64, place.time,
         "When it was captured, since 1970; subtract two to get an interval"),
    SEEN("source", type_endpoint, get_endpoint, carriage.source, "Where its packet came from"),
    SEEN("destination", type_endpoint, get_endpoint, carriage.destination, "Where its packet went"),
    SEEN("transport", type_transport, get_known_choice, carriage.transport, "What carried it"),
    SEEN("protection", type_protection, get_known_choice, carriage.protection,
         "What protected it; unknown where a log or probe hides that"),
    SEEN("reported", type_bool, member_bool, carriage.reported,
         "Whether a probe or log reported it, so that the capture did not see the wire"),
    FACT("spi", type_int, get_spi, 0, "The SPI of its ESP packet; absent outside ESP"),
    SEEN("integrity", type_token, get_algorithm, carriage.integrity,
         "The alg that its ESP packet proved to use"),
    SEEN("cipher", type_token, get_algorithm, carriage.cipher,
         "The ealg that its ESP packet proved to use"),
    FACT("icv_good", type_bool, get_icv_good, 0,
         "Whether its ESP packet's ICV is right; unknown without a key"),

    PROOF(autn_valid, "Whether the AUTN in its nonce fits the SIM's secrets; like the other "
                      "proofs, unknown without them"),
    PROOF(op_opc_swapped, "Whether the AUTN fits only with OP taken for OPc, or the reverse"),
    PROOF(sqn_fresh, "Whether a challenge's SQN is above that of every earlier one to this SIM"),
    PROOF(response_valid, "Whether its digest response is right"),
    PROOF(res_truncated, "Whether its response fits RES cut at its first zero byte"),
    PROOF(auts_valid, "Whether its auts is right"),
    PROOF(sim_proven, "Whether its response or auts comes from the given SIM, even if AUTN is bad"),
    PROOF(rspauth_valid, "Whether its rspauth is right"),
    {0},
};

static void format_message(Value value, Buffer *text)
{
    const SipMessage *message = message_of(value);
    if (message->status)
        buffer_printf(text, "%u ", message->status);
    format_header_text(message->status ? message->reason : message->method_name, text);
}

static Place place_of_message(Value value)
{
    return ((const Sighting *)value.object)->place;
}

const Type type_message = {
    .name = "message",
    .kind = TYPE_OBJECT,
    .about = "A SIP message as it was seen. A header that it lacks is absent, or an empty list; "
             "one that the capture may have cut off is unknown",
    .fields = message_fields,
    .format = format_message,
    .place = place_of_message,
};
