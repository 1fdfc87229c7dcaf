#include "base/encoding.h"
#include "flow/play/player.h"

/* TS 35.208 test set 1, for every subscriber. */
#define SIM_K "465b5ce8b199b49faa5f0a2ee238a6bc"
#define SIM_OP "cdc202d5123e20f62b6d676ac72cb318"
#define SIM_OPC "cd63cb71954a9f4e48a5994e37a02baf"
#define WRONG_K "00112233445566778899aabbccddeeff"

AkaSim secrets_sim(bool op_as_opc)
{
    AkaSim sim = {.algorithm = AKA_MILENAGE};
    uint8_t opc[AKA_KEY_SIZE];
    hex_decode(SLICE(SIM_K), sim.k, sizeof sim.k);
    hex_decode(SLICE(SIM_OPC), opc, sizeof opc);
    memcpy(sim.opc, opc, sizeof opc);
    if (op_as_opc)
        aka_derive_opc(sim.k, opc, sim.opc);
    return sim;
}

const char *secrets_hex(Player *player, const uint8_t *key)
{
    char *text = arena_alloc(player->arena, 2 * AKA_KEY_SIZE + 1);
    hex_encode(slice_make(key, AKA_KEY_SIZE), text);
    return text;
}

static Buffer *table(Player *player, size_t file, const char *heading)
{
    Buffer *text = &player->capture->key_files[file];
    if (!text->len)
        buffer_printf(text, "%s\n", heading);
    return text;
}

void secrets_give_subscriber(Player *player)
{
    if (player_option_is(player, WITH_KEYS, "none|session") ||
        player_uses(player, "giba|nass-bundled"))
        return;
    bool wrong = player_option_is(player, WITH_KEYS, "wrong");
    if (!player_uses(player, "ims-aka")) {
        buffer_printf(table(player, FLOW_KEYS_PASSWORDS, "impi,password"), "%s,%s\n",
                      names_impi(player), wrong ? "battery-staple" : SECRETS_PASSWORD);
        return;
    }
    bool op = player_option_is(player, WITH_KEYS, "op");
    buffer_printf(table(player, FLOW_KEYS_SIMS, op ? "impi,k,op" : "impi,k,opc"), "%s,%s,%s\n",
                  names_impi(player), wrong ? WRONG_K : SIM_K,
                  player_option_is(player, WITH_KEYS, "op|op-as-opc") ? SIM_OP : SIM_OPC);
}

void secrets_give_session(Player *player, const Challenge *challenge)
{
    if (player_option_is(player, WITH_KEYS, "session"))
        buffer_printf(table(player, FLOW_KEYS_SESSIONS, "impi,ik,ck"), "%s,%s,%s\n",
                      names_impi(player), secrets_hex(player, challenge->result.keys.ik),
                      secrets_hex(player, challenge->result.keys.ck));
}

void secrets_give_tls_log(Player *player)
{
    if (!player_option_is(player, WITH_KEYS, "none|wrong"))
        buffer_append(&player->capture->key_files[FLOW_KEYS_TLS],
                      buffer_slice(&player->capture->tls_log));
}
