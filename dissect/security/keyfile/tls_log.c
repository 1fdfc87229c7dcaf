/* The key log that TLS libraries write to SSLKEYLOGFILE. */
#include "base/encoding.h"
#include "dissect/security/keyfile/cells.h"
#include "dissect/security/keyfile/readers.h"

static bool take_label(Slice *line, TlsLabel *label)
{
    static const char *const names[] = {
        [TLS_MASTER_SECRET] = "CLIENT_RANDOM",
        [TLS_CLIENT_HANDSHAKE_SECRET] = "CLIENT_HANDSHAKE_TRAFFIC_SECRET",
        [TLS_SERVER_HANDSHAKE_SECRET] = "SERVER_HANDSHAKE_TRAFFIC_SECRET",
        [TLS_CLIENT_TRAFFIC_SECRET] = "CLIENT_TRAFFIC_SECRET_0",
        [TLS_SERVER_TRAFFIC_SECRET] = "SERVER_TRAFFIC_SECRET_0",
    };
    Slice word = word_take(line);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        *label = (TlsLabel)i;
        if (slice_equal_nocase(word, slice_of(names[i])))
            return true;
    }
    return false;
}

bool tls_log_recognise(Slice line)
{
    TlsLabel label;
    return take_label(&line, &label);
}

static bool read_line(Keyring *keyring, Slice line, Error *error)
{
    TlsKey key = {0};
    if (!take_label(&line, &key.label))
        return true;
    if (hex_decode(word_take(&line), key.client_random, TLS_RANDOM_SIZE) != TLS_RANDOM_SIZE)
        return error_set(error, "the client random is not 64 hex digits");
    int size = hex_decode(word_take(&line), key.secret, sizeof key.secret);
    bool ok = size == 48 || (size == 32 && key.label != TLS_MASTER_SECRET);
    key.size = (uint8_t)size;
    if (ok)
        store_tls(keyring, &key);
    explicit_bzero(&key, sizeof key);
    return ok || error_set(error, "the secret is not 96 hex digits, or 64 for TLS 1.3");
}

bool tls_log_read(Keyring *keyring, Slice text, Error *error)
{
    for (keyring->line = 1; text.ptr; keyring->line++)
        if (!read_line(keyring, slice_split(&text, '\n'), error))
            return false;
    return true;
}

void keyring_add_tls_secrets(Keyring *keyring, Slice key_log)
{
    Error ignored;
    while (key_log.ptr)
        read_line(keyring, slice_split(&key_log, '\n'), &ignored);
}
