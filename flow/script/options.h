/* The settings of a flow and the options of its lines. */
#pragma once

#include "base/error.h"
#include "base/slice.h"

/* The kinds of line that take an option. */
enum {
    FOR_SETTING = 1 << 0,
    FOR_REGISTER = 1 << 1,
    FOR_SUBSCRIBE = 1 << 2,
    FOR_NOTIFY = 1 << 3,
    FOR_SESSION = 1 << 4, /* the other methods */
    FOR_THIRD_PARTY = 1 << 5,
    FOR_RESPONSE = 1 << 6,
    FOR_CHALLENGE = 1 << 7,
    FOR_SUCCESS = 1 << 8,
    FOR_RTR = 1 << 9,
    FOR_PACKET = 1 << 10, /* a line that sends something other than SIP, or sends again */
};

typedef enum {
    WITH_MECHANISM,
    WITH_MOD,
    WITH_ALGORITHM,
    WITH_QOP,
    WITH_REALM,
    WITH_NEXTNONCE,
    WITH_MSS,
    WITH_FAMILY,
    WITH_TAPS,
    WITH_CX,
    WITH_AS,
    WITH_ONE_ADDRESS,
    WITH_KEYS,
    WITH_CARD,
    WITH_GRUU,
    WITH_OUTBOUND,
    WITH_BULK,
    WITH_MEDIASEC,
    WITH_ICSI,
    WITH_KEEP,
    WITH_NO_INSTANCE,
    WITH_NAT,
    WITH_HIGH_SPIS,
    WITH_GRANT,
    WITH_KIND,
    WITH_EXPIRES,
    WITH_IDENTITY,
    WITH_NEW_CALL_ID,
    WITH_OTHER_PCSCF,
    WITH_SAME_PCSCF,
    WITH_SAME_OFFER,
    WITH_NEXT_COUNT,
    WITH_PASSWORD,
    WITH_UAA,
    WITH_NEW_LEG,
    WITH_ONCE,
    WITH_TO,
    WITH_FROM,
    WITH_RETRY_AFTER,
    WITH_MIN_EXPIRES,
    WITH_MAA,
    WITH_SAA,
    WITH_MAC,
    WITH_SQN,
    WITH_ZERO_RES,
    WITH_BOTH,
    WITH_STALE,
    WITH_INITIAL,
    WITH_PCSCF,
    WITH_EVENT,
    WITH_PARTIAL,
    WITH_MULTIPART,
    WITH_NETWORK,
    WITH_REASON,
    WITH_LEG,
    WITH_SOS,
    WITH_TRANSPORT,
    WITH_CLEAR,
    WITH_BARE,
    WITH_SA,
    WITH_OTHER_PAIR,
    WITH_FROM_PORT,
    WITH_TO_PORT,
    WITH_SPI,
    WITH_ALG,
    WITH_EALG,
    WITH_BAD_ICV,
    WITH_REPLAY,
    WITH_STOP,
    WITH_LOST,
    WITH_CUT,
    WITH_COUNT,
} WithId;

/* NULL where an option is not given; empty for one that takes no value. */
typedef struct {
    const char *of[WITH_COUNT];
} WithValues;

typedef struct {
    WithId id;
    const char *value; /* points into the word */
    unsigned lines;    /* FOR_ bits */
    bool spreads;      /* in a procedure it goes to every message that takes it, not to the first */
} With;

/* Reads `name`, `name=value` or a bare value, as an option of those kinds of line. */
bool with_parse(const char *word, unsigned lines, With *with, Error *error);

/* Whether `word` is one of "a|b|c". */
bool with_is_choice(const char *choices, const char *word);

#define WITH_HOPS "gm|p-i|i-s|p-s|isc|core"
