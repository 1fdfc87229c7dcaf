/* What the redactor's parts share: the stand-ins, and a matcher for each kind of value. */
#pragma once

#include "base/table.h"
#include "report/redact/redactor.h"

typedef enum {
    KIND_IMSI,
    KIND_MSISDN,
    KIND_IMEI,
    KIND_NUMBER, /* as long as an IMSI or IMEI, but seen where neither belongs */
    KIND_USER,
    KIND_INSTANCE,
    KIND_CELL,
    KIND_NONCE,
    KIND_DIGEST,
    KIND_HEX, /* likewise, as long as a digest */
    KIND_COUNT,
} Kind;

enum { LONGEST_TOKEN = 255 };

struct Redactor {
    Table addresses;
    uint32_t ipv4_count, ipv6_count;
    Table numbers;      /* from digits to a stand-in */
    Table number_tails; /* from the last digits to the first number that ended so */
    Table names;        /* from a user name to a stand-in */
    Table tokens;       /* from a nonce, digest, cell or instance, in lower case, to a stand-in */
    Table token_heads;  /* from the first characters to a stand-in */
    bool token_lengths[LONGEST_TOKEN + 1];
    uint32_t counts[KIND_COUNT];
    Buffer output;
    Arena arena;
};

/* A text, cut in two at the place being looked at. */
typedef struct {
    Redactor *redactor;
    Slice before, rest;
    bool learning; /* nothing is written, so a mere guess need not be numbered yet */
} Scan;

typedef struct {
    size_t length;        /* 0 if nothing matched */
    const char *stand_in; /* NULL to leave the text as it is */
} Match;

const char *stand_in_new(Redactor *redactor, Kind kind);
/* Gives `key` a stand-in unless it has one. */
const char *stand_in_for(Redactor *redactor, Table *table, Slice key, Kind kind);

Match match_ipv4(const Scan *scan);
Match match_ipv6(const Scan *scan);
Match match_number(const Scan *scan);
/* At the value of a parameter that is named as sensitive. */
Match match_parameter(const Scan *scan);
/* Such a value anywhere else. */
Match match_token(const Scan *scan);

void learn_network_address(Redactor *redactor, const Address *address);
/* False if `user` is not a telephone number or an IMSI. */
bool learn_number(Redactor *redactor, Slice user);

/* NUL beyond the ends. */
static inline char char_at(Slice text, size_t index)
{
    if (index < text.len)
        return text.ptr[index];
    return '\0';
}

static inline char char_before(const Scan *scan, size_t distance)
{
    return char_at(scan->before, scan->before.len - distance);
}

static inline bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}
