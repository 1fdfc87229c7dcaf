#include "flow/script/options.h"

#include "base/suggestion.h"

enum {
    FOR_REQUEST = FOR_REGISTER | FOR_SUBSCRIBE | FOR_NOTIFY | FOR_SESSION,
    FOR_TRAVEL = FOR_REQUEST | FOR_THIRD_PARTY | FOR_RESPONSE | FOR_PACKET,
};

typedef enum {
    FORM_FLAG,
    FORM_NUMBER,
    FORM_TEXT,
    FORM_CHOICE,
    FORM_WORD, /* a choice that is written without the option's name */
} Form;

typedef struct {
    const char *name;
    unsigned lines;
    Form form;
    const char *choices;
    bool spreads;
} Grammar;

#define INTEGRITY "hmac-md5-96|hmac-sha-1-96|hmac-sha2-256-128|aes-gmac|aes-gmac-us|null"
#define CIPHERS "null|des-ede3-cbc|aes-cbc|aes-gcm|aes-gcm-us"
#define EVENTS "registered|refreshed|shortened|deactivated|rejected|unregistered|expired|probation"
#define OPTION(id, ...) [WITH_##id] = {.name = __VA_ARGS__}

static const Grammar grammar[WITH_COUNT] = {
    OPTION(MECHANISM, "mechanism", FOR_SETTING, FORM_WORD,
           "ims-aka|digest|digest-tls|nass-bundled|giba|plain"),
    OPTION(MOD, "mod", FOR_SETTING, FORM_CHOICE, "trans|tun"),
    OPTION(ALGORITHM, "algorithm", FOR_SETTING | FOR_CHALLENGE, FORM_CHOICE,
           "AKAv1-MD5|AKAv2-MD5|AKAv2-SHA-256|MD5|SHA-256|SHA-512-256"),
    OPTION(QOP, "qop", FOR_SETTING | FOR_CHALLENGE, FORM_CHOICE, "auth|auth-int|none"),
    OPTION(REALM, "realm", FOR_SETTING | FOR_CHALLENGE, FORM_TEXT),
    OPTION(NEXTNONCE, "nextnonce", FOR_SETTING | FOR_SUCCESS),
    OPTION(MSS, "mss", FOR_SETTING, FORM_NUMBER),
    OPTION(FAMILY, "family", FOR_SETTING, FORM_WORD, "ipv4|ipv6"),
    OPTION(TAPS, "taps", FOR_SETTING, FORM_CHOICE, "gm|core|both|uplink|downlink"),
    OPTION(CX, "cx", FOR_SETTING),
    OPTION(AS, "as", FOR_SETTING),
    OPTION(ONE_ADDRESS, "one-address", FOR_SETTING),
    OPTION(KEYS, "keys", FOR_SETTING, FORM_CHOICE, "sim|op|op-as-opc|session|wrong|none"),
    OPTION(CARD, "card", FOR_SETTING, FORM_WORD, "isim|imsi"),
    OPTION(GRUU, "gruu", FOR_SETTING),
    OPTION(OUTBOUND, "outbound", FOR_SETTING),
    OPTION(BULK, "bulk", FOR_SETTING),
    OPTION(MEDIASEC, "mediasec", FOR_SETTING),
    OPTION(ICSI, "icsi", FOR_SETTING),
    OPTION(KEEP, "keep", FOR_SETTING),
    OPTION(NO_INSTANCE, "no-instance", FOR_SETTING),
    OPTION(NAT, "behind", FOR_SETTING, FORM_WORD, "nat|nat-unaware"),
    OPTION(HIGH_SPIS, "high-spis", FOR_SETTING),
    OPTION(GRANT, "grant", FOR_SETTING | FOR_SUCCESS, FORM_NUMBER),
    OPTION(KIND, "kind", FOR_REGISTER, FORM_WORD,
           "initial|answer|auts|empty|refresh|deregister|star|fetch"),
    OPTION(EXPIRES, "expires", FOR_REGISTER | FOR_SUBSCRIBE | FOR_NOTIFY | FOR_THIRD_PARTY,
           FORM_NUMBER),
    OPTION(IDENTITY, "identity", FOR_REGISTER | FOR_NOTIFY, FORM_CHOICE, "1|2|3"),
    OPTION(NEW_CALL_ID, "new-call-id", FOR_REGISTER),
    OPTION(OTHER_PCSCF, "other-pcscf", FOR_REGISTER),
    OPTION(SAME_PCSCF, "same-pcscf", FOR_REGISTER),
    OPTION(SAME_OFFER, "same-offer", FOR_REGISTER),
    OPTION(NEXT_COUNT, "count", FOR_REGISTER),
    OPTION(PASSWORD, "password", FOR_REGISTER, FORM_CHOICE, "wrong|cut", true),
    OPTION(UAA, "uaa", FOR_REGISTER, FORM_NUMBER),
    OPTION(NEW_LEG, "opens", FOR_REGISTER, FORM_WORD, "new-address|new-flow"),
    OPTION(ONCE, "once", FOR_REGISTER, .spreads = true),
    OPTION(TO, "to", FOR_RESPONSE, FORM_TEXT),
    OPTION(FROM, "from", FOR_RESPONSE, FORM_CHOICE, "p-cscf|i-cscf"),
    OPTION(RETRY_AFTER, "retry-after", FOR_RESPONSE, FORM_NUMBER),
    OPTION(MIN_EXPIRES, "min-expires", FOR_RESPONSE, FORM_NUMBER),
    OPTION(MAA, "maa", FOR_RESPONSE, FORM_NUMBER),
    OPTION(SAA, "saa", FOR_RESPONSE, FORM_NUMBER),
    OPTION(MAC, "mac", FOR_CHALLENGE, FORM_CHOICE, "bad|op-as-opc"),
    OPTION(SQN, "sqn", FOR_CHALLENGE, FORM_CHOICE, "old|behind"),
    OPTION(ZERO_RES, "zero-res", FOR_CHALLENGE),
    OPTION(BOTH, "both", FOR_CHALLENGE),
    OPTION(STALE, "stale", FOR_CHALLENGE),
    OPTION(INITIAL, "initial", FOR_SUBSCRIBE),
    OPTION(PCSCF, "p-cscf", FOR_SUBSCRIBE | FOR_NOTIFY, .spreads = true),
    OPTION(EVENT, "event", FOR_NOTIFY, FORM_WORD, EVENTS),
    OPTION(PARTIAL, "partial", FOR_NOTIFY),
    OPTION(MULTIPART, "multipart", FOR_NOTIFY),
    OPTION(NETWORK, "network", FOR_SESSION, .spreads = true),
    OPTION(REASON, "reason", FOR_RTR, FORM_CHOICE, "0|1|2|3"),
    OPTION(LEG, "leg", FOR_REQUEST | FOR_PACKET, FORM_NUMBER, NULL, true),
    OPTION(SOS, "sos", FOR_REQUEST | FOR_PACKET, .spreads = true),
    OPTION(TRANSPORT, "transport", FOR_SETTING | FOR_REQUEST, FORM_WORD, "udp|tcp", true),
    OPTION(CLEAR, "clear", FOR_TRAVEL, .spreads = true),
    OPTION(BARE, "bare", FOR_TRAVEL, .spreads = true),
    OPTION(SA, "sa", FOR_TRAVEL, FORM_CHOICE, "old|current|temporary", true),
    OPTION(OTHER_PAIR, "other-pair", FOR_TRAVEL, .spreads = true),
    OPTION(FROM_PORT, "from-port", FOR_TRAVEL, FORM_NUMBER),
    OPTION(TO_PORT, "to-port", FOR_TRAVEL, FORM_NUMBER),
    OPTION(SPI, "spi", FOR_TRAVEL, FORM_NUMBER),
    OPTION(ALG, "alg", FOR_SETTING | FOR_TRAVEL, FORM_CHOICE, INTEGRITY, true),
    OPTION(EALG, "ealg", FOR_SETTING | FOR_TRAVEL, FORM_CHOICE, CIPHERS, true),
    OPTION(BAD_ICV, "bad-icv", FOR_TRAVEL, .spreads = true),
    OPTION(REPLAY, "replay", FOR_TRAVEL, .spreads = true),
    OPTION(STOP, "stop", FOR_REQUEST | FOR_RESPONSE, FORM_CHOICE, "p-cscf|i-cscf"),
    OPTION(LOST, "lost", FOR_TRAVEL, FORM_CHOICE, "|" WITH_HOPS, true),
    OPTION(CUT, "cut", FOR_TRAVEL, FORM_NUMBER, NULL, true),
};

bool with_is_choice(const char *choices, const char *word)
{
    for (Slice rest = slice_of(choices); rest.ptr;)
        if (slice_is(slice_split(&rest, '|'), word))
            return true;
    return false;
}

static bool check_value(const Grammar *option, const char *value, Error *error)
{
    uint64_t number = 0;
    switch (option->form) {
    case FORM_FLAG:
        return !*value || error_set(error, "%s takes no value", option->name);
    case FORM_NUMBER:
        return *value == '$' ||
               (slice_to_number(slice_of(value), &number) && number <= UINT32_MAX) ||
               error_set(error, "%s takes a number, as in %s=60", option->name, option->name);
    case FORM_TEXT:
        return *value || error_set(error, "%s takes a value", option->name);
    default:
        return with_is_choice(option->choices, value) ||
               error_set(error, "%s is one of %s", option->name,
                         option->choices + (*option->choices == '|'));
    }
}

static bool refuse_unknown(const char *word, Slice name, unsigned lines, Error *error)
{
    Suggestion suggestion = {.typed = name};
    for (const Grammar *option = grammar; option < grammar + WITH_COUNT; option++) {
        if (!(option->lines & lines))
            continue;
        for (Slice rest = slice_of(option->form == FORM_WORD ? option->choices : option->name);
             rest.ptr;)
            suggestion_offer(&suggestion, slice_split(&rest, '|'));
    }
    return error_set(error, "unknown option '%s'%s", word, suggestion_text(&suggestion));
}

bool with_parse(const char *word, unsigned lines, With *with, Error *error)
{
    Slice rest = slice_of(word);
    Slice name = slice_split(&rest, '=');
    unsigned elsewhere = 0;
    for (unsigned id = 0; id < WITH_COUNT; id++) {
        const Grammar *option = &grammar[id];
        bool bare = option->form == FORM_WORD && with_is_choice(option->choices, word);
        if (!bare && !slice_is(name, option->name))
            continue;
        elsewhere |= option->lines;
        if (!(option->lines & lines))
            continue;
        const char *value = rest.ptr ? rest.ptr : "";
        *with = (With){id, bare ? word : value, option->lines, option->spreads};
        return check_value(option, with->value, error);
    }
    if (elsewhere & FOR_SETTING)
        return error_set(error, "'%s' is a setting: put it on a `with` line", word);
    return elsewhere ? error_set(error, "'%s' does not apply to this line", word)
                     : refuse_unknown(word, name, lines, error);
}
