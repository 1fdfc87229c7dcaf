#include "dissect/security/store.h"

#include "base/encoding.h"

#include <stdlib.h>

enum {
    NONCE_CHARACTERS = 42, /* those of its base64 that depend on RAND and AUTN alone */
    SHORTEST_IMSI = 10,
};

Keyring *keyring_new(void)
{
    return MEMORY_NEW(Keyring);
}

void keyring_free(Keyring *keyring)
{
    if (!keyring)
        return;
    for (uint32_t i = 0; i < keyring->all.count; i++) {
        explicit_bzero(keyring->all.items[i], sizeof(Key));
        free(keyring->all.items[i]);
    }
    for (uint32_t i = 0; i < keyring->texts.count; i++) {
        char *text = (char *)keyring->texts.items[i].ptr;
        explicit_bzero(text, keyring->texts.items[i].len);
        free(text);
    }
    Table *tables[] = {&keyring->by_user, &keyring->by_nonce,         &keyring->by_target,
                       &keyring->by_spi,  &keyring->by_client_random, &keyring->by_material};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        table_free(tables[i], NULL);
    free((void *)keyring->all.items);
    free((void *)keyring->pairs.items);
    free((void *)keyring->sims.items);
    free((void *)keyring->skipped.items);
    free(keyring->texts.items);
    free(keyring);
}

const char *store_text(Keyring *keyring, Slice text)
{
    char *copy = memory_text(text);
    ARRAY_PUSH(keyring->texts, slice_make(copy, text.len));
    return copy;
}

static Key *new_key(Keyring *keyring, KeyKind kind)
{
    Key *key = MEMORY_NEW(Key);
    key->kind = kind;
    key->number = keyring->all.count;
    key->file = keyring->file;
    key->line = keyring->line;
    ARRAY_PUSH(keyring->all, key);
    return key;
}

/* Spreadsheets drop the leading zeros of an IMSI, so names are compared without them. */
static Slice plain_name(Slice user)
{
    static const char *const prefixes[] = {"sip:", "imsi-"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (slice_starts_with_nocase(user, slice_of(prefixes[i])))
            user = slice_skip(user, strlen(prefixes[i]));
    size_t digits = 0;
    while (digits < user.len && ascii_is_digit(user.ptr[digits]))
        digits++;
    for (; digits > SHORTEST_IMSI && user.ptr[0] == '0'; digits--)
        user = slice_skip(user, 1);
    return user;
}

static void file_under_user(Keyring *keyring, Key *key, Slice user)
{
    Slice name = plain_name(user);
    key->named = true;
    key->next = table_put(&keyring->by_user, slice_make(store_text(keyring, name), name.len), key);
}

const Key *store_find_user(const Keyring *keyring, Slice user)
{
    Slice name = plain_name(user);
    const Key *key = table_get(&keyring->by_user, name);
    return key ? key : table_get(&keyring->by_user, slice_split(&name, '@'));
}

uint64_t nonce_id_of(Slice nonce)
{
    return table_hash(0, slice_take(nonce, NONCE_CHARACTERS)) | 1;
}

static void file_under_material(Keyring *keyring, Key *key, const uint8_t *material)
{
    key->next_alike = table_put(&keyring->by_material, slice_make(material, AKA_KEY_SIZE), key);
}

static bool repeats(const Key *earlier, const KeyPair *pair)
{
    return earlier && memcmp(&earlier->pair, pair, sizeof *pair) == 0;
}

void store_pair(Keyring *keyring, const KeyPair *pair, Slice user, Slice nonce)
{
    /* A log shows the same challenge several times. */
    uint64_t nonce_id = nonce.len ? nonce_id_of(nonce) : 0;
    if (repeats(table_get(&keyring->by_nonce, TABLE_KEY(nonce_id)), pair)) {
        keyring->repeated++;
        return;
    }
    Key *key = new_key(keyring, KEY_PAIR);
    key->pair = *pair;
    ARRAY_PUSH(keyring->pairs, key);
    file_under_material(keyring, key, pair->has_ik ? key->pair.keys.ik : key->pair.keys.ck);
    if (nonce_id) {
        key->named = true;
        key->nonce_id = nonce_id;
        keyring->nonce_pairs++;
        key->next = table_put(&keyring->by_nonce, TABLE_KEY(key->nonce_id), key);
    } else if (user.len) {
        file_under_user(keyring, key, user);
    } else {
        keyring->unnamed_pairs++;
    }
}

void store_sim(Keyring *keyring, const uint8_t *k, const uint8_t *opc, const uint8_t *op,
               Slice user)
{
    Key *key = new_key(keyring, KEY_SIM);
    SimKey *sim = &key->sim;
    memcpy(sim->sim.k, k, AKA_KEY_SIZE);
    sim->sim.algorithm = opc || op ? AKA_MILENAGE : AKA_XOR;
    sim->given_op = op && !opc;
    if (opc || op) {
        const uint8_t *given = opc ? opc : op;
        memcpy(opc ? sim->sim.opc : sim->swapped_opc, given, AKA_KEY_SIZE);
        aka_derive_opc(k, given, opc ? sim->swapped_opc : sim->sim.opc);
    }
    ARRAY_PUSH(keyring->sims, key);
    if (user.len)
        file_under_user(keyring, key, user);
    else
        keyring->unnamed_sims++;
}

void store_sa(Keyring *keyring, const SaKey *sa)
{
    Key *key = new_key(keyring, KEY_SA);
    key->sa = *sa;
    key->next = table_put(&keyring->by_target, TABLE_KEY(key->sa.target), key);
    key->sa.next_with_spi = table_put(&keyring->by_spi, TABLE_KEY(key->sa.target.spi), key);
    file_under_material(keyring, key, esp_transform_material(&key->sa.transform));
    keyring->sas++;
}

const Key *store_find_spi(const Keyring *keyring, uint32_t spi)
{
    return table_get(&keyring->by_spi, TABLE_KEY(spi));
}

const Key *store_find_target(const Keyring *keyring, const Address *destination, uint32_t spi)
{
    SaKey wanted = {.target = {*destination, spi}};
    return table_get(&keyring->by_target, TABLE_KEY(wanted.target));
}

const TlsKey *store_find_tls(const Keyring *keyring, const uint8_t *client_random, TlsLabel label,
                             uint32_t *number)
{
    Slice name = slice_make(client_random, TLS_RANDOM_SIZE);
    for (const Key *key = table_get(&keyring->by_client_random, name); key; key = key->next) {
        if (key->tls.label == label) {
            *number = key->number;
            return &key->tls;
        }
    }
    return NULL;
}

void store_tls(Keyring *keyring, const TlsKey *tls)
{
    uint32_t number = 0;
    bool is_known = store_find_tls(keyring, tls->client_random, tls->label, &number);
    if (is_known || keyring->all.count >= MOST_TLS_KEYS) {
        keyring->overflowed |= !is_known;
        keyring->repeated++;
        return;
    }
    Key *key = new_key(keyring, KEY_TLS);
    key->tls = *tls;
    key->next = table_put(&keyring->by_client_random, TABLE_KEY(key->tls.client_random), key);
}

bool store_parse_key(Slice text, const char *what, uint8_t *key, Error *error)
{
    uint8_t bytes[128];
    int size = hex_decode(text, bytes, sizeof bytes);
    /* Wireshark wants the SHA-1 key padded with zeros, so people have IK in that form. */
    if (size == 20 && memcmp(bytes + AKA_KEY_SIZE, "\0\0\0\0", 4) == 0)
        size = AKA_KEY_SIZE;
    if (size == AKA_KEY_SIZE)
        memcpy(key, bytes, AKA_KEY_SIZE);
    explicit_bzero(bytes, sizeof bytes);
    if (size < 0)
        return error_set(error, "%s is not 32 hex digits: a digit is missing, extra or not hex",
                         what);
    return size == AKA_KEY_SIZE ||
           error_set(error, "%s has %d hex digits, and needs 32", what, 2 * size);
}

/* A key that is copied from a header or a log often comes as `ck="...",`. */
static Slice without_wrapping(Slice text, Slice name)
{
    text = slice_trim(text);
    if (text.len > name.len && slice_starts_with_nocase(text, name) && text.ptr[name.len] == '=')
        text = slice_skip(text, name.len + 1);
    while (text.len && strchr("\"',;", text.ptr[text.len - 1]))
        text.len--;
    return text.len && strchr("\"'", text.ptr[0]) ? slice_skip(text, 1) : text;
}

static bool parse_option(const char *text, const char *option, uint8_t *key, Error *error)
{
    Slice name = slice_skip(slice_of(option), strlen("--"));
    return !text || store_parse_key(without_wrapping(slice_of(text), name), option, key, error);
}

bool keyring_add_pair(Keyring *keyring, const char *ik, const char *ck, Error *error)
{
    KeyPair pair = {.has_ik = ik, .has_ck = ck};
    bool ok = parse_option(ik, "--ik", pair.keys.ik, error) &&
              parse_option(ck, "--ck", pair.keys.ck, error);
    if (ok && (ik || ck))
        store_pair(keyring, &pair, SLICE_ABSENT, SLICE_ABSENT);
    explicit_bzero(&pair, sizeof pair);
    return ok;
}

bool keyring_add_sim(Keyring *keyring, const char *k, const char *opc, const char *op, Error *error)
{
    if (!k)
        return error_set(error, "%s needs --k", op ? "--op" : "--opc");
    if (opc && op)
        return error_set(error, "pass --opc or --op, not both");
    uint8_t keys[2][AKA_KEY_SIZE];
    bool ok = parse_option(k, "--k", keys[0], error) &&
              parse_option(opc, "--opc", keys[1], error) &&
              parse_option(op, "--op", keys[1], error);
    if (ok)
        store_sim(keyring, keys[0], opc ? keys[1] : NULL, op ? keys[1] : NULL, SLICE_ABSENT);
    explicit_bzero(keys, sizeof keys);
    return ok;
}

void keyring_add_password(Keyring *keyring, Slice user, Slice password)
{
    Key *key = new_key(keyring, KEY_PASSWORD);
    key->password = slice_make(store_text(keyring, password), password.len);
    file_under_user(keyring, key, user);
    keyring->passwords++;
}
