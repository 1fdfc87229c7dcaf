#include "dissect/security/tls/connection.h"

#include "base/reader.h"
#include "dissect/security/tls/record.h"

#include <stdio.h>
#include <stdlib.h>

enum { CHANGE_CIPHER_SPEC = 20, ALERT = 21, HANDSHAKE = 22, APPLICATION_DATA = 23 };
enum { CLIENT_HELLO = 1, SERVER_HELLO = 2 };

enum {
    LONGEST_RECORD = 16384 + 2048,
    RECORDS_IN_A_HOLE = 32,
    MOST_LOST_RECORDS = 64,
    MOST_FAILURES = 8,     /* after these, no lost records are searched for */
    HANDSHAKE_RECORDS = 6, /* the most that one side of TLS 1.3 usually encrypts */
    SIP_TLS_PORT = 5061,
};

typedef struct {
    Buffer pending; /* the start of a record */
    TlsCipher cipher;
    size_t handshake_rest; /* of a message that goes on in the next record */
    unsigned lost;         /* records that may have gone by since one was opened */
    unsigned failures;
    bool encrypted;  /* TLS 1.2: its ChangeCipherSpec has been seen */
    bool in_traffic; /* TLS 1.3: past its handshake keys */
    bool searching;  /* for the start of a record */
} Direction;

struct TlsConnection {
    Direction sides[2];
    uint8_t randoms[2 * TLS_RANDOM_SIZE]; /* the server's, then the client's */
    TlsSuite suite;
    uint16_t suite_id;
    unsigned client_side;
    bool has_client_hello, has_server_hello, has_suite;
    bool had_secret, opened, noticed;
};

typedef struct {
    Security *security;
    TlsConnection *connection;
    Direction *direction;
    unsigned side;
    const Place *place;
    Carriage carriage;
    Buffer *plain;
} Feed;

static uint64_t address_pair_id(const Carriage *carriage)
{
    return table_hash(0, TABLE_KEY(carriage->source.address)) +
           table_hash(0, TABLE_KEY(carriage->destination.address));
}

void tls_expect_sip(Security *security, const Carriage *carriage, Nanos now)
{
    recent_add(&security->tls_agreements, address_pair_id(carriage), 0, now);
}

/* The size of the record that these bytes start, or 0 if they start none. */
static size_t record_size(Slice bytes)
{
    Reader reader = reader_of(bytes);
    uint8_t type = reader_u8(&reader);
    uint16_t version = reader_u16(&reader);
    size_t length = reader_u16(&reader);
    bool fits = type >= CHANGE_CIPHER_SPEC && type <= APPLICATION_DATA && version >= 0x0300 &&
                version <= 0x0303 && length > 0 && length <= LONGEST_RECORD;
    return fits ? TLS_HEADER_SIZE + length : 0;
}

bool security_looks_like_tls(Slice bytes)
{
    return record_size(bytes) > 0;
}

TlsConnection *security_tls_new(void)
{
    return MEMORY_NEW(TlsConnection);
}

void security_tls_free(TlsConnection *connection)
{
    for (size_t i = 0; connection && i < 2; i++) {
        buffer_free(&connection->sides[i].pending);
        tls_cipher_close(&connection->sides[i].cipher);
    }
    free(connection);
}

void security_tls_hole(TlsConnection *connection, unsigned side)
{
    Direction *direction = &connection->sides[side & 1];
    direction->pending.len = 0;
    direction->handshake_rest = 0;
    direction->lost += RECORDS_IN_A_HOLE;
    direction->searching = true;
}

static void read_hello(const Feed *feed, uint8_t type, Slice body)
{
    TlsConnection *connection = feed->connection;
    Reader reader = reader_of(body);
    bool is_tls = reader_u16(&reader) >> 8 == 3;
    Slice random = reader_bytes(&reader, TLS_RANDOM_SIZE);
    if (!is_tls || !random.ptr)
        return;
    if (type == CLIENT_HELLO) {
        memcpy(connection->randoms + TLS_RANDOM_SIZE, random.ptr, TLS_RANDOM_SIZE);
        connection->client_side = feed->side;
        connection->has_client_hello = true;
        return;
    }
    memcpy(connection->randoms, random.ptr, TLS_RANDOM_SIZE);
    reader_skip(&reader, reader_u8(&reader));
    connection->suite_id = reader_u16(&reader);
    connection->has_server_hello = !reader.overrun;
    connection->has_suite = tls_suite_find(connection->suite_id, &connection->suite);
}

static void read_handshake(const Feed *feed, Slice bytes)
{
    size_t *rest = &feed->direction->handshake_rest;
    while (bytes.len > *rest) {
        Reader reader = reader_of(slice_skip(bytes, *rest));
        uint8_t type = reader_u8(&reader);
        *rest = reader_u24(&reader);
        bytes = reader.rest;
        if (type == CLIENT_HELLO || type == SERVER_HELLO)
            read_hello(feed, type, slice_take(bytes, *rest));
    }
    *rest -= bytes.len;
}

static const TlsKey *find_secret(const Feed *feed, TlsLabel label, uint32_t *number)
{
    const uint8_t *random = feed->connection->randoms + TLS_RANDOM_SIZE;
    const TlsKey *key = store_find_tls(feed->security->keyring, random, label, number);
    feed->connection->had_secret |= key != NULL;
    return key;
}

static unsigned records_to_try(const Direction *direction)
{
    if (direction->failures > MOST_FAILURES)
        return 0;
    return direction->lost < MOST_LOST_RECORDS ? direction->lost : MOST_LOST_RECORDS;
}

/* Makes `next` the direction's cipher if it opens the record. */
static bool switch_cipher(const Feed *feed, TlsCipher *next, Slice record, char *room,
                          TlsContent *content)
{
    if (!tls_cipher_open(next, record, records_to_try(feed->direction), room, content)) {
        tls_cipher_close(next);
        return false;
    }
    tls_cipher_close(&feed->direction->cipher);
    feed->direction->cipher = *next;
    explicit_bzero(next, sizeof *next);
    return true;
}

static bool try_secret(const Feed *feed, TlsLabel label, Slice record, char *room,
                       TlsContent *content)
{
    const TlsConnection *connection = feed->connection;
    uint32_t number = 0;
    const TlsKey *key = find_secret(feed, label, &number);
    if (!key)
        return false;
    TlsCipher next;
    if (label == TLS_MASTER_SECRET)
        tls_cipher_from_master(&next, &connection->suite, key->secret, connection->randoms,
                               feed->side == connection->client_side);
    else
        tls_cipher_from_secret(&next, &connection->suite, key->secret);
    if (!switch_cipher(feed, &next, record, room, content))
        return false;
    security_credit_key(feed->security, number);
    return true;
}

static TlsLabel label_of(const Feed *feed, bool traffic)
{
    if (feed->side == feed->connection->client_side)
        return traffic ? TLS_CLIENT_TRAFFIC_SECRET : TLS_CLIENT_HANDSHAKE_SECRET;
    return traffic ? TLS_SERVER_TRAFFIC_SECRET : TLS_SERVER_HANDSHAKE_SECRET;
}

/* Keys change when the current ones stop fitting, which also holds if the handshake message that
 * announced the change was lost. */
static bool open_record(const Feed *feed, Slice record, char *room, TlsContent *content)
{
    const TlsConnection *connection = feed->connection;
    Direction *direction = feed->direction;
    if (tls_cipher_open(&direction->cipher, record, records_to_try(direction), room, content))
        return true;
    if (!connection->has_client_hello || !connection->has_suite)
        return false;
    if (!connection->suite.tls13)
        return try_secret(feed, TLS_MASTER_SECRET, record, room, content);
    if (direction->in_traffic && direction->cipher.cipher) {
        TlsCipher next;
        tls_cipher_update(&direction->cipher, &next);
        return switch_cipher(feed, &next, record, room, content);
    }
    if (!direction->cipher.cipher && try_secret(feed, label_of(feed, false), record, room, content))
        return true;
    direction->in_traffic = try_secret(feed, label_of(feed, true), record, room, content);
    return direction->in_traffic;
}

/* A log with traffic secrets alone leaves the handshake of TLS 1.3 closed, which hides no SIP. */
static bool is_closed_handshake(const Feed *feed)
{
    uint32_t number = 0;
    return feed->connection->suite.tls13 && !feed->direction->in_traffic &&
           feed->direction->failures <= HANDSHAKE_RECORDS &&
           find_secret(feed, label_of(feed, true), &number) &&
           !find_secret(feed, label_of(feed, false), &number);
}

static void write_remedy(const TlsConnection *connection, char *text, size_t size)
{
    const char *remedy = "no key; pass the key log (SSLKEYLOGFILE) of either side with --keys";
    if (!connection->has_client_hello || !connection->has_server_hello)
        remedy = "its handshake is not in the capture; capture from before the connection opens, "
                 "and pass the key log with --keys";
    else if (connection->opened)
        remedy = "a record does not fit the keys that opened others: it is damaged, or the key log "
                 "lacks a secret of this connection";
    else if (connection->had_secret)
        remedy = "wrong key; the key log names this connection, but its secret does not fit";
    if (connection->has_server_hello && !connection->has_suite)
        (void)snprintf(text, size,
                       "cipher suite 0x%04x is not supported; use one with AES-GCM, AES-CCM or "
                       "ChaCha20",
                       connection->suite_id);
    else
        (void)snprintf(text, size, "%s", remedy);
}

static bool is_other_service(const Carriage *carriage)
{
    static const uint16_t ports[] = {443, 465, 853, 993, 995, 5223, 5228, 7275, 8443};
    for (size_t i = 0; i < COUNT_OF(ports); i++)
        if (carriage_has_port(carriage, ports[i]))
            return true;
    return false;
}

/* A phone has other TLS too, and that is no gap in its SIP. */
static void report_closed(const Feed *feed)
{
    Security *security = feed->security;
    TlsConnection *connection = feed->connection;
    const Carriage *carriage = &feed->carriage;
    bool other = is_other_service(carriage);
    bool carries_sip = carriage_has_port(carriage, SIP_TLS_PORT) ||
                       (connection->had_secret && !other) ||
                       recent_get(&security->tls_agreements, address_pair_id(carriage));
    if (!carries_sip && (other || connection->noticed))
        return;
    char remedy[192];
    write_remedy(connection, remedy, sizeof remedy);
    if (!connection->noticed)
        notices_add(carries_sip ? security->notices : &security->other_tls,
                    carries_sip ? "tls-unread" : "tls-other", feed->place,
                    "TLS between %s and %s stayed closed: %s",
                    endpoint_text(&carriage->source).text,
                    endpoint_text(&carriage->destination).text, remedy);
    connection->noticed = true;
    Event event = {.kind = EVENT_GAP,
                   .seen = {.place = *feed->place, .carriage = *carriage},
                   .gap = {GAP_CLOSED_TLS, .since = feed->place->time, .remedy = remedy}};
    if (carries_sip)
        security->sink.deliver(security->sink.context, &event);
}

static void read_protected(const Feed *feed, Slice record)
{
    Direction *direction = feed->direction;
    TlsContent content;
    if (!open_record(feed, record, buffer_reserve(feed->plain, record.len), &content)) {
        direction->lost++;
        direction->failures++;
        if (record.ptr[0] == APPLICATION_DATA && !is_closed_handshake(feed))
            report_closed(feed);
        return;
    }
    direction->lost = direction->failures = 0;
    feed->connection->opened = true;
    if (content.type == HANDSHAKE && !feed->connection->suite.tls13)
        read_handshake(feed, content.bytes); /* a renegotiation */
    if (content.type != APPLICATION_DATA)
        return;
    feed->plain->len += content.bytes.len;
    const PlaintextTap *tap = &feed->security->tap;
    if (tap->tls)
        tap->tls(tap->context, feed->place, &feed->carriage, content.bytes);
}

static void read_record(const Feed *feed, Slice record)
{
    Direction *direction = feed->direction;
    uint8_t type = (uint8_t)record.ptr[0];
    if (type == APPLICATION_DATA || direction->encrypted)
        read_protected(feed, record);
    else if (type == HANDSHAKE)
        read_handshake(feed, slice_skip(record, TLS_HEADER_SIZE));
    /* In TLS 1.3 this record is only for show. */
    if (type == CHANGE_CIPHER_SPEC && feed->connection->has_server_hello &&
        !feed->connection->suite.tls13)
        direction->encrypted = true;
}

/* Returns how many bytes were used up. */
static size_t read_records(const Feed *feed, Slice bytes)
{
    Direction *direction = feed->direction;
    Slice rest = bytes;
    while (rest.len >= TLS_HEADER_SIZE) {
        size_t size = record_size(rest);
        if (size == 0 || (direction->searching && rest.ptr[2] != 3)) {
            if (!direction->searching) {
                direction->lost += RECORDS_IN_A_HOLE;
                report_closed(feed);
            }
            direction->searching = true;
            rest = slice_skip(rest, 1);
            continue;
        }
        if (size > rest.len)
            break;
        direction->searching = false;
        read_record(feed, slice_take(rest, size));
        rest = slice_skip(rest, size);
    }
    return bytes.len - rest.len;
}

void security_tls_feed(Security *security, TlsConnection *connection, unsigned side,
                       const Place *place, const Carriage *carriage, Slice bytes, Buffer *plain)
{
    Feed feed = {security,  connection, &connection->sides[side & 1], side & 1, place,
                 *carriage, plain};
    feed.carriage.protection = PROTECTION_TLS;
    Buffer *pending = &feed.direction->pending;
    if (pending->len == 0) {
        buffer_append(pending, slice_skip(bytes, read_records(&feed, bytes)));
        return;
    }
    buffer_append(pending, bytes);
    size_t used = read_records(&feed, buffer_slice(pending));
    if (used == pending->len)
        buffer_free(pending);
    else if (used)
        buffer_consume(pending, used);
}
