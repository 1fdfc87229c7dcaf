#include "dissect/security/state.h"

#include <stdlib.h>

enum {
    ALWAYS_TRIED = 16,
    MOST_BLIND_TRIALS = 4000000, /* a few seconds */
    MOST_REQUESTS = 65536,
    MOST_CHALLENGES = 65536,
    MOST_SUBSCRIBERS = 262144,
};

#define TRANSACTION_LIFETIME (300 * SECOND)

Security *security_new(const DissectorOptions *options, EventSink sink, Notices *notices)
{
    static const Keyring no_keys;
    crypto_init();
    Security *security = MEMORY_NEW_APART(Security);
    security->keyring = options->keyring ? options->keyring : &no_keys;
    security->learn_keys = !options->no_learn_keys;
    security->tap = options->tap;
    security->sink = sink;
    security->notices = notices;
    security->key_count = security->keyring->all.count;
    security->has_keys = security->key_count > 0;
    security->key_fitted = memory_zeroed(security->key_count + 1, sizeof(bool));
    security->requests = (Recent){.most = MOST_REQUESTS, .lifetime = TRANSACTION_LIFETIME};
    security->challenges = (Recent){.most = MOST_CHALLENGES, .lifetime = TRANSACTION_LIFETIME};
    security->vectors = (Recent){.most = MOST_SUBSCRIBERS, .lifetime = NANOS_LIMIT};
    security->subscribers = (Recent){.most = MOST_SUBSCRIBERS, .lifetime = NANOS_LIMIT};
    security->found_sims = (Recent){.most = MOST_SUBSCRIBERS, .lifetime = NANOS_LIMIT};
    security->tls_agreements = (Recent){.most = MOST_SUBSCRIBERS, .lifetime = NANOS_LIMIT};
    return security;
}

void security_free(Security *security)
{
    if (!security)
        return;
    recent_free(&security->requests);
    buffer_free(&security->packed_request);
    recent_free(&security->challenges);
    recent_free(&security->vectors);
    recent_free(&security->subscribers);
    recent_free(&security->found_sims);
    recent_free(&security->tls_agreements);
    sa_index_free(&security->sas);
    esp_ciphers_free(&security->ciphers);
    notices_free(&security->other_tls);
    arena_free(&security->scratch);
    explicit_bzero(security->recent_keys, sizeof security->recent_keys);
    free(security->key_fitted);
    free(security);
}

void security_credit_key(Security *security, uint32_t number)
{
    if (number < security->key_count)
        security->key_fitted[number] = true;
}

void security_credit_material(Security *security, const uint8_t *material)
{
    const Key *key = table_get(&security->keyring->by_material, slice_make(material, AKA_KEY_SIZE));
    if (!key || key->number >= security->key_count || security->key_fitted[key->number])
        return;
    for (; key; key = key->next_alike)
        security_credit_key(security, key->number);
}

uint32_t security_blind_allowance(Security *security, uint32_t count, const Place *place)
{
    if (count <= ALWAYS_TRIED || security->blind_trials < MOST_BLIND_TRIALS)
        return count;
    notices_add(security->notices, "key-search-limit", place,
                "too many keys had to be tried one by one, so from here on only those that name "
                "their IMSI, nonce or SPI are sure to be found");
    return ALWAYS_TRIED;
}

void security_remember_keys(Security *security, const AkaKeys *keys, Nanos now)
{
    RecentKeys *latest = &security->recent_keys[security->recent_key_count % RECENT_KEYS];
    if (memcmp(&latest->keys, keys, sizeof *keys) != 0)
        latest = &security->recent_keys[++security->recent_key_count % RECENT_KEYS];
    *latest = (RecentKeys){*keys, now};
    security->has_keys = true;
}

static void report_unused_option(Security *security, const Key *key, uint32_t ordinal)
{
    if (key->kind == KEY_PAIR)
        notices_add(security->notices, "key-unused", NULL,
                    "--ik and --ck pair %u fits no ESP packet; each challenge gives new keys, so "
                    "check that they are from this registration",
                    ordinal);
    else if (key->kind == KEY_SIM)
        notices_add(security->notices, "key-unused", NULL, "--k %u fits no challenge%s", ordinal,
                    key->sim.sim.algorithm == AKA_XOR
                        ? "; alone it stands for the XOR test algorithm, so add --opc or --op"
                        : "; check K, and OP or OPc");
    else if (key->kind == KEY_PASSWORD)
        notices_add(security->notices, "key-unused", NULL, "password %u fits no response", ordinal);
}

/* Reports on the file that the key at `start` is from, and returns where its keys end. */
static uint32_t report_unused_file(Security *security, uint32_t start)
{
    Key *const *keys = security->keyring->all.items;
    const Key *first_unused = NULL;
    uint32_t unused = 0;
    uint32_t end = start;
    for (; end < security->key_count && keys[end]->file == keys[start]->file; end++) {
        if (!security->key_fitted[end] && unused++ == 0)
            first_unused = keys[end];
    }
    /* A key log has several lines for a connection, and lines for all else that the program did. */
    if (first_unused && (first_unused->kind != KEY_TLS || unused == end - start))
        notices_add(security->notices, "key-unused", NULL,
                    "%s: %u of %u keys fit nothing in the capture, the first in line %u",
                    first_unused->file, unused, end - start, first_unused->line);
    return end;
}

static void report_overflows(Security *security)
{
    if (security->requests.overflowed || security->challenges.overflowed)
        notices_add(security->notices, "limit", NULL,
                    "more than %d REGISTERs or learnt keys waited for their 401, so the oldest "
                    "were forgotten, and their ESP may have stayed closed",
                    MOST_REQUESTS);
    if (security->vectors.overflowed || security->subscribers.overflowed)
        notices_add(security->notices, "limit", NULL,
                    "the capture has more than %d Cx vectors or SIMs, so the oldest were "
                    "forgotten, and what they would prove is unknown",
                    MOST_SUBSCRIBERS);
    if (security->keyring->overflowed)
        notices_add(security->notices, "limit", NULL,
                    "there are more than %d keys, so later TLS secrets were skipped",
                    MOST_TLS_KEYS);
}

void security_finish(Security *security)
{
    report_overflows(security);
    for (uint32_t i = 0; i < security->keyring->skipped.count; i++)
        notices_add(security->notices, "key-skipped", NULL, "%s",
                    security->keyring->skipped.items[i]);
    if (!security->saw_register)
        notices_move(security->notices, &security->other_tls);
    uint32_t ordinals[KEY_TLS + 1] = {0};
    for (uint32_t i = 0; i < security->key_count;) {
        const Key *key = security->keyring->all.items[i];
        if (key->file) {
            i = report_unused_file(security, i);
            continue;
        }
        ordinals[key->kind]++;
        if (!security->key_fitted[i++])
            report_unused_option(security, key, ordinals[key->kind]);
    }
}
