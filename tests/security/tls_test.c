/* Connections that GnuTLS makes with itself, suite by suite. */
#include "tests/security/rig.h"

TestSuite(tls, .init = rig_start, .fini = rig_stop);

#if HAVE_GNUTLS

#include "base/encoding.h"

#include <errno.h>
#include <gnutls/gnutls.h>
#include <gnutls/x509.h>

enum { CLIENT, SERVER, MOST_WRITES = 128 };

/* What each side wrote, in order. */
static struct {
    struct {
        unsigned side;
        Slice bytes;
    } writes[MOST_WRITES];
    size_t count;
    Buffer unread[2];
    Buffer log;
    size_t more_ones;  /* how often the client repeats its first word */
    size_t more_holes; /* that the lost records are reported as */
    gnutls_session_t sessions[2];
} wire;

static ssize_t push(gnutls_transport_ptr_t pointer, const void *data, size_t size)
{
    unsigned side = pointer == &wire.unread[SERVER];
    cr_assert_lt(wire.count, MOST_WRITES);
    wire.writes[wire.count].side = side;
    wire.writes[wire.count++].bytes = arena_copy(&rig.arena, slice_make(data, size));
    buffer_append(&wire.unread[!side], slice_make(data, size));
    return (ssize_t)size;
}

static ssize_t pull(gnutls_transport_ptr_t pointer, void *data, size_t size)
{
    Buffer *unread = pointer;
    Slice taken = slice_take(buffer_slice(unread), size);
    memcpy(data, taken.ptr, taken.len);
    buffer_consume(unread, taken.len);
    errno = EAGAIN;
    return taken.len ? (ssize_t)taken.len : -1;
}

static int log_secret(gnutls_session_t session, const char *label, const gnutls_datum_t *secret)
{
    gnutls_datum_t random;
    char texts[2][129];
    gnutls_session_get_random(session, &random, NULL);
    hex_encode(slice_make(random.data, random.size), texts[0]);
    hex_encode(slice_make(secret->data, secret->size), texts[1]);
    buffer_printf(&wire.log, "%s %s %s\n", label, texts[0], texts[1]);
    return 0;
}

static gnutls_certificate_credentials_t make_credentials(gnutls_pk_algorithm_t algorithm)
{
    gnutls_certificate_credentials_t credentials;
    gnutls_x509_privkey_t key;
    gnutls_x509_crt_t certificate;
    unsigned bits =
        algorithm == GNUTLS_PK_RSA ? 1024 : GNUTLS_CURVE_TO_BITS(GNUTLS_ECC_CURVE_SECP256R1);
    gnutls_x509_privkey_init(&key);
    cr_assert_eq(gnutls_x509_privkey_generate(key, algorithm, bits, 0), 0);
    gnutls_x509_crt_init(&certificate);
    gnutls_x509_crt_set_key(certificate, key);
    gnutls_x509_crt_set_version(certificate, 3);
    gnutls_x509_crt_set_serial(certificate, "\1", 1);
    gnutls_x509_crt_set_dn(certificate, "CN=ims.example", NULL);
    gnutls_x509_crt_set_activation_time(certificate, 1);
    gnutls_x509_crt_set_expiration_time(certificate, 2000000000);
    cr_assert_eq(gnutls_x509_crt_sign2(certificate, certificate, key, GNUTLS_DIG_SHA256, 0), 0);
    gnutls_certificate_allocate_credentials(&credentials);
    cr_assert_eq(gnutls_certificate_set_x509_key(credentials, &certificate, 1, key), 0);
    gnutls_x509_crt_deinit(certificate);
    gnutls_x509_privkey_deinit(key);
    return credentials;
}

static void shake_hands(void)
{
    int results[2] = {GNUTLS_E_AGAIN, GNUTLS_E_AGAIN};
    for (unsigned turn = 0; turn < 20 && (results[0] || results[1]); turn++)
        if (results[turn % 2])
            results[turn % 2] = gnutls_handshake(wire.sessions[turn % 2]);
    cr_assert(!results[0] && !results[1], "%s; %s", gnutls_strerror(results[0]),
              gnutls_strerror(results[1]));
}

static void say(unsigned side, const char *text)
{
    char heard[16];
    gnutls_record_send(wire.sessions[side], text, strlen(text));
    for (int tries = 0; tries < 8 && wire.unread[!side].len; tries++)
        gnutls_record_recv(wire.sessions[!side], heard, sizeof heard);
}

/* The client says one, two and three, and the server four, with a change of keys before three. */
static void converse(const char *version, const char *cipher, const char *exchange)
{
    gnutls_certificate_credentials_t credentials =
        make_credentials(strstr(exchange, "RSA") ? GNUTLS_PK_RSA : GNUTLS_PK_ECDSA);
    const char *priority = test_printf("NORMAL:-VERS-ALL:+VERS-%s:-CIPHER-ALL:+%s:-KX-ALL:+%s",
                                       version, cipher, exchange);
    wire.count = 0;
    for (unsigned side = CLIENT; side <= SERVER; side++) {
        gnutls_session_t *session = &wire.sessions[side];
        gnutls_init(session, (side ? GNUTLS_SERVER : GNUTLS_CLIENT) | GNUTLS_NONBLOCK);
        cr_assert_eq(gnutls_priority_set_direct(*session, priority, NULL), 0, "%s", priority);
        gnutls_credentials_set(*session, GNUTLS_CRD_CERTIFICATE, credentials);
        gnutls_transport_set_ptr(*session, &wire.unread[side]);
        gnutls_transport_set_push_function(*session, push);
        gnutls_transport_set_pull_function(*session, pull);
        gnutls_handshake_set_timeout(*session, 0);
        gnutls_session_set_keylog_function(*session, log_secret);
    }
    shake_hands();
    for (size_t i = 0; i <= wire.more_ones; i++)
        say(CLIENT, "one ");
    say(CLIENT, "two ");
    if (strcmp(version, "TLS1.3") == 0)
        gnutls_session_key_update(wire.sessions[CLIENT], GNUTLS_KU_PEER);
    else
        shake_hands();
    say(CLIENT, "three ");
    say(SERVER, "four ");
    for (unsigned side = CLIENT; side <= SERVER; side++) {
        gnutls_deinit(wire.sessions[side]);
        buffer_free(&wire.unread[side]);
    }
    gnutls_certificate_free_credentials(credentials);
}

/* Feeds the writes in random pieces, from `first` on and without `lost`. */
static const char *replay(uint16_t port, size_t first, size_t lost)
{
    Random random = {wire.count};
    TlsConnection *connection = security_tls_new();
    Carriage carriage = carriage_between(UE, PCSCF);
    Buffer plain = {0};
    carriage.destination.port = port;
    for (size_t i = first; i < wire.count; i++) {
        unsigned side = !wire.writes[i].side;
        Slice rest = wire.writes[i].bytes;
        if (i == lost) {
            for (size_t hole = 0; hole <= wire.more_holes; hole++)
                security_tls_hole(connection, side);
            continue;
        }
        for (size_t size = 0; rest.len; rest = slice_skip(rest, size)) {
            size = 1 + random_below(&random, 200);
            security_tls_feed(rig_security(), connection, side, &rig.place, &carriage,
                              slice_take(rest, size), &plain);
        }
    }
    const char *text = test_take(&plain);
    security_tls_free(connection);
    return text;
}

#define NONE_LOST MOST_WRITES

Test(tls, every_aead_suite_opens_across_a_change_of_keys)
{
    static const char *const ciphers[] = {"AES-128-GCM",  "AES-256-GCM",   "CHACHA20-POLY1305",
                                          "AES-128-CCM",  "AES-128-CCM-8", "AES-256-CCM",
                                          "AES-256-CCM-8"};
    static const struct {
        const char *version, *exchange;
        size_t ciphers;
    } kinds[] = {{"TLS1.3", "ECDHE-ECDSA", 5},
                 {"TLS1.2", "ECDHE-ECDSA", 7},
                 {"TLS1.2", "ECDHE-RSA", 3},
                 {"TLS1.2", "RSA", 2}};
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        for (size_t i = 0; i < kinds[kind].ciphers; i++) {
            rig_restart();
            converse(kinds[kind].version, ciphers[i], kinds[kind].exchange);
            give_file(test_take(&wire.log));
            cr_assert_str_eq(replay(5061, 0, NONE_LOST), "one two three four ", "%s %s",
                             kinds[kind].version, ciphers[i]);
            ASSERT_EVENTS("");
            cr_assert_str_empty(all_notices());
        }
    }
}

static size_t write_of_two(void)
{
    /* The two words have one length, so their records are the first equal pair of the client's. */
    for (size_t i = 1; i < wire.count; i++)
        if (wire.writes[i].side == CLIENT && wire.writes[i - 1].side == CLIENT &&
            wire.writes[i].bytes.len == wire.writes[i - 1].bytes.len)
            return i;
    cr_assert_fail();
    return 0;
}

Test(tls, reading_goes_on_after_a_hole_with_secrets_from_the_capture)
{
    for (int newer = 0; newer < 2; newer++) {
        converse(newer ? "TLS1.3" : "TLS1.2", "AES-128-GCM", "ECDHE-ECDSA");
        rig_security();
        keyring_add_tls_secrets(rig.keyring, slice_of(test_take(&wire.log)));
        cr_assert_str_eq(replay(5061, 0, write_of_two() - 1), "two three four ");
        ASSERT_EVENTS("");
    }
}

static void lose_records_around(size_t most)
{
    cap_test(256, 20);
    for (size_t lost = most; lost <= most + 1; lost++) {
        wire.more_ones = lost - 1;
        converse("TLS1.3", "AES-128-GCM", "ECDHE-ECDSA");
        keyring_add_tls_secrets(rig.keyring, slice_of(test_take(&wire.log)));
        size_t first = write_of_two() - 1;
        memmove(&wire.writes[first], &wire.writes[first + lost - 1],
                (wire.count - first - lost + 1) * sizeof wire.writes[0]);
        wire.count -= lost - 1;
        const char *text = replay(5061, 0, first);
        ASSERT_CONTAINS(text, "four ");
        cr_assert_eq(count_in(text, "two "), lost == most, "%zu lost: %s", lost, text);
        cr_assert_eq(count_in(take_events(), "closed-tls") > 0, lost > most);
    }
}

Test(tls, a_hole_of_too_many_records_leaves_that_direction_closed)
{
    lose_records_around(32);
}

Test(tls, so_do_several_holes_in_a_row)
{
    wire.more_holes = 2;
    lose_records_around(64);
}

Test(tls, traffic_secrets_are_enough)
{
    converse("TLS1.3", "AES-128-GCM", "ECDHE-ECDSA");
    char *log = (char *)test_take(&wire.log);
    for (char *label; (label = strstr(log, "_HANDSHAKE_"));)
        *label = '-';
    give_file(log);
    cr_assert_str_eq(replay(5061, 0, NONE_LOST), "one two three four ");
    ASSERT_EVENTS("");
}

Test(tls, closed_tls_is_a_gap_only_where_sip_is_expected)
{
    converse("TLS1.2", "AES-128-GCM", "ECDHE-ECDSA");
    char *log = (char *)test_take(&wire.log);
    replay(443, 0, NONE_LOST);
    replay(3306, 0, NONE_LOST);
    ASSERT_EVENTS("");
    replay(5061, 0, NONE_LOST);
    ASSERT_EVENTS("closed-tls closed-tls closed-tls closed-tls ");
    ASSERT_CONTAINS(buffer_text(&rig.remedy), "no key; pass the key log");

    negotiate((Negotiation){.server = "tls;q=0.1"});
    replay(5063, write_of_two(), NONE_LOST);
    ASSERT_CONTAINS(buffer_text(&rig.remedy), "its handshake is not in the capture");

    for (char *line = log; *line; line = strchr(line, '\n') + 1)
        memset(line + 80, '0', 8);
    keyring_add_tls_secrets(rig.keyring, slice_of(log));
    replay(5063, 0, NONE_LOST);
    ASSERT_CONTAINS(buffer_text(&rig.remedy), "wrong key");
    ASSERT_LACKS(all_notices(), ":3306");
}

Test(tls, a_cbc_suite_is_named)
{
    converse("TLS1.2", "AES-128-CBC", "ECDHE-ECDSA");
    give_file(test_take(&wire.log));
    cr_assert_str_empty(replay(5061, 0, NONE_LOST));
    ASSERT_CONTAINS(buffer_text(&rig.remedy), "cipher suite 0xc009 is not supported");
}

#else

Test(tls, needs_gnutls)
{
    test_skip("GnuTLS's headers were not found");
}

#endif
