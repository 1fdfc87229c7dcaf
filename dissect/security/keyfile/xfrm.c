/* What `ip xfrm state` prints, and the commands that add such states. */
#include "dissect/security/keyfile/cells.h"
#include "dissect/security/keyfile/readers.h"
#include "dissect/security/keyfile/sa_key.h"

typedef struct {
    Keyring *keyring;
    SaKey sa;
    RawKey key;
    uint32_t line; /* of the SPI */
    bool is_esp, has_algorithm;
} State;

static bool is_word(Slice word, const char *text)
{
    return slice_equal_nocase(word, slice_of(text));
}

bool xfrm_recognise(Slice line)
{
    Slice rest = slice_find(line, SLICE("proto"));
    word_take(&rest);
    return is_word(word_take(&rest), "esp") && is_word(word_take(&rest), "spi");
}

static void finish_state(State *state)
{
    if (state->is_esp && state->has_algorithm && state->sa.target.spi) {
        uint32_t line = state->keyring->line;
        state->keyring->line = state->line;
        store_sa(state->keyring, &state->sa);
        state->keyring->line = line;
    }
    *state = (State){.keyring = state->keyring};
}

static Slice unquoted(Slice word)
{
    bool quoted = word.len >= 2 && (word.ptr[0] == '"' || word.ptr[0] == '\'');
    return quoted ? slice_make(word.ptr + 1, word.len - 2) : word;
}

static bool has(Slice name, const char *part)
{
    return slice_find(name, slice_of(part)).ptr != NULL;
}

static bool take_key(State *state, Slice *line, Error *error)
{
    Slice word = unquoted(word_take(line));
    if (slice_starts_with(word, SLICE("<<")))
        return error_set(error, "the keys are hidden; run `ip xfrm state` as root, without nokeys");
    state->has_algorithm = true;
    return sa_key_parse(word, &state->key, error);
}

/* With -s, "(160 bits)" stands between the key and the length of the ICV. */
static uint64_t take_bits(Slice *line, uint64_t otherwise)
{
    Slice rest = *line;
    Slice word = word_take(&rest);
    if (slice_starts_with(word, SLICE("("))) {
        word_take(&rest);
        word = word_take(&rest);
    }
    uint64_t bits = 0;
    if (!slice_to_number(word, &bits))
        return otherwise;
    *line = rest;
    return bits;
}

static bool read_integrity(State *state, Slice *line, Error *error)
{
    Slice name = word_take(line);
    if (has(name, "null"))
        return true;
    uint8_t integrity = has(name, "sha256") ? ESP_HMAC_SHA256_128 : ESP_INTEGRITY_UNKNOWN;
    if (has(name, "md5") || has(name, "sha1"))
        integrity = has(name, "md5") ? ESP_HMAC_MD5_96 : ESP_HMAC_SHA1_96;
    return take_key(state, line, error) &&
           sa_key_set_hmac(&state->sa, integrity, &state->key, take_bits(line, 96), error);
}

static bool read_cipher(State *state, Slice *line, Error *error)
{
    Slice name = unquoted(word_take(line));
    state->has_algorithm = true;
    if (has(name, "null"))
        return true;
    uint8_t cipher = has(name, "des3_ede") ? ESP_3DES_CBC : ESP_CIPHER_UNKNOWN;
    if (is_word(name, "cbc(aes)") || is_word(name, "aes"))
        cipher = ESP_AES_CBC;
    if (has(name, "rfc4106") || has(name, "rfc4543"))
        cipher = ESP_AES_GCM;
    if (cipher == ESP_CIPHER_UNKNOWN) {
        sa_key_set_unsupported(&state->sa, name);
        return true;
    }
    if (!take_key(state, line, error) || !sa_key_set_cipher(&state->sa, cipher, &state->key, error))
        return false;
    EspTransform *transform = &state->sa.transform;
    if (cipher == ESP_AES_GCM) {
        uint64_t bits = take_bits(line, 128);
        transform->icv_size = bits == 64 || bits == 96 ? (uint8_t)(bits / 8) : 16;
        transform->integrity = has(name, "rfc4543") ? ESP_AES_GMAC : ESP_INTEGRITY_NULL;
        transform->cipher = has(name, "rfc4543") ? ESP_CIPHER_NULL : ESP_AES_GCM;
    }
    return true;
}

static bool read_word(State *state, Slice word, Slice *line, Error *error)
{
    if (is_word(word, "sel")) {
        word_take(line); /* its "src" starts no new state */
    } else if (is_word(word, "src")) {
        finish_state(state);
    } else if (is_word(word, "dst") && !state->line) {
        if (!address_parse(word_take(line), &state->sa.target.destination))
            state->sa.target.destination = (Address){{0}};
    } else if (is_word(word, "proto")) {
        state->is_esp |= is_word(word_take(line), "esp");
    } else if (is_word(word, "spi")) {
        Slice spi = word_take(line);
        state->line = state->keyring->line;
        return sa_key_parse_spi(slice_split(&spi, '('), &state->sa.target.spi, error);
    } else if (state->line && (is_word(word, "auth") || is_word(word, "auth-trunc"))) {
        return read_integrity(state, line, error);
    } else if (state->line && (is_word(word, "enc") || is_word(word, "aead"))) {
        return read_cipher(state, line, error);
    }
    return true;
}

bool xfrm_read(Keyring *keyring, Slice text, Error *error)
{
    State state = {.keyring = keyring};
    bool ok = true;
    for (keyring->line = 0; ok && text.ptr;) {
        keyring->line++;
        Slice line = slice_trim(slice_split(&text, '\n'));
        if (slice_starts_with(line, SLICE("#")))
            continue;
        for (Slice word = word_take(&line); ok && word.len; word = word_take(&line))
            ok = read_word(&state, word, &line, error);
    }
    if (ok)
        finish_state(&state);
    explicit_bzero(&state, sizeof state);
    return ok;
}
