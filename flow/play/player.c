#include "flow/play/player.h"

#include "dissect/security/crypto.h"
#include "flow/wire/noise.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define FIRST_SECOND 1700000000

const char *player_option(const Player *player, WithId id)
{
    const char *own = player->action->with.of[id];
    return own ? own : player->ue->settings.of[id];
}

bool player_option_is(const Player *player, WithId id, const char *choices)
{
    const char *value = player_option(player, id);
    return value && with_is_choice(choices, value);
}

uint32_t player_number(Player *player, WithId id, uint32_t fallback)
{
    const char *text = player_option(player, id);
    if (!text)
        return fallback;
    int64_t number = field_number(edits_expand(player, player->ue->leg, text));
    if (number < 0)
        player_fail(player, "%s is not a number", text);
    return number < 0 ? fallback : (uint32_t)number;
}

bool player_uses(const Player *player, const char *mechanisms)
{
    return player_option_is(player, WITH_MECHANISM, mechanisms);
}

void player_fail(Player *player, const char *format, ...)
{
    if (player->failed)
        return;
    player->failed = true;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(player->error->message, sizeof player->error->message, format, arguments);
    va_end(arguments);
}

const char *player_token(Player *player)
{
    return TEXT(player, "%08x", (uint32_t)noise_next(&player->wire.noise));
}

const char *player_long_token(Player *player)
{
    const char *tail = player_token(player);
    return TEXT(player, "%s%s", player_token(player), tail);
}

static void select_subscriber(Player *player, uint32_t number)
{
    static const WithValues defaults = {.of = {[WITH_MECHANISM] = "ims-aka",
                                               [WITH_ALG] = "hmac-sha-1-96",
                                               [WITH_EALG] = "aes-cbc",
                                               [WITH_QOP] = "auth",
                                               [WITH_TAPS] = "gm",
                                               [WITH_KEYS] = "sim"}};
    number += player->options->first_ue;
    Subscriber *subscriber = table_get(&player->subscribers, TABLE_KEY(number));
    if (!subscriber) {
        subscriber = ARENA_NEW(player->arena, Subscriber);
        subscriber->number = number;
        subscriber->settings = player->ue ? player->ue->settings : defaults;
        table_put(&player->subscribers, TABLE_KEY(subscriber->number), subscriber);
    }
    player->ue = subscriber;
}

static void apply_settings(Player *player)
{
    for (size_t id = 0; id < WITH_COUNT; id++)
        player->ue->settings.of[id] = player_option(player, (WithId)id);
}

static void respond(Player *player)
{
    const char *method = player_option(player, WITH_TO);
    Transaction *transaction = player->ue->open;
    while (transaction && method && strcmp(transaction->method, method) != 0)
        transaction = transaction->earlier;
    if (!transaction) {
        player_fail(player, "no %s waits for a response", method ? method : "request");
        return;
    }
    const char *from = player_option(player, WITH_FROM);
    Node responder = from && *from == 'p' ? NODE_PCSCF : NODE_ICSCF;
    for (uint32_t hop = 1; from && hop < transaction->reached; hop++)
        if (transaction->nodes[hop] == responder)
            transaction->reached = hop;
    unsigned status = (unsigned)field_number(player->action->word);
    if (status >= 200)
        relay_close(player, transaction);
    (transaction->binding ? registrar_respond : dialogs_respond)(player, transaction, status);
}

/* The leg that the present one has just replaced, if it can still be told so. */
static Leg *replaced_leg(const Player *player)
{
    Leg *old = player->ue->registering ? player->ue->registering->replaces : NULL;
    return old && old->subscription.active && leg_is_registered(player, old) ? old : NULL;
}

static bool is_due(Player *player, bool previous_played)
{
    const Action *action = player->action;
    switch (action->when) {
    case WHEN_PREVIOUS:
        return previous_played;
    case WHEN_CHALLENGING:
        return !player_uses(player, "giba|nass-bundled");
    case WHEN_CALL_LOSES_CONTACT:
        return reginfo_event_ends_contact(action[2].with.of[WITH_EVENT]) &&
               leg_choose(player)->call.active;
    case WHEN_CALL_IS_UP:
        return leg_choose(player)->call.active;
    case WHEN_CONTACT_REPLACED:
        return replaced_leg(player);
    case WHEN_SERVER_LISTENS:
        return player_option(player, WITH_AS) && player->ue->changed &&
               !player->ue->changed->emergency;
    default:
        return true;
    }
}

static void play_action(Player *player)
{
    const Action *action = player->action;
    switch (action->kind) {
    case ACTION_WITH:
        apply_settings(player);
        break;
    case ACTION_UE:
        select_subscriber(player, (uint32_t)field_number(action->argument));
        break;
    case ACTION_WAIT:
        player->wire.now += action->duration;
        if (player->wire.now > NANOS_LIMIT / 2)
            player_fail(player, "the flow lasts too long");
        break;
    case ACTION_START:
        player->capture->frames.count = player->capture->messages.count = 0;
        break;
    case ACTION_RTR:
        cx_exchange(player, leg_choose(player), CX_RTR, player_number(player, WITH_REASON, 0), 0);
        break;
    case ACTION_REGISTER:
        register_send(player);
        break;
    case ACTION_SUBSCRIBE:
        dialogs_subscribe(player);
        break;
    case ACTION_NOTIFY:
        dialogs_notify(player, action->when == WHEN_CONTACT_REPLACED ? replaced_leg(player)
                                                                     : leg_choose(player));
        break;
    case ACTION_SESSION:
        dialogs_request(player);
        break;
    case ACTION_THIRD_PARTY:
        third_party_register(player);
        break;
    case ACTION_RESPONSE:
        respond(player);
        break;
    default:
        signs_play(player);
    }
}

static void play_script(Player *player, const Script *script)
{
    select_subscriber(player, 1);
    bool played = true;
    for (uint32_t i = 0; i < script->count && !player->failed; i++) {
        player->action = &script->items[i];
        if (player->line != player->action->line)
            player->ue->changed = NULL;
        player->line = player->action->line;
        player->digest = NULL;
        played = is_due(player, played);
        if (played)
            play_action(player);
        edits_check_done(player);
        if (player->wire.bytes > WIRE_MAX_BYTES)
            player_fail(player, "the flow makes more than %d MiB of packets", WIRE_MAX_BYTES >> 20);
    }
    if (player->action->kind == ACTION_WAIT || player->action->kind == ACTION_TIMEOUT)
        signs_mark_end(player);
    secrets_give_tls_log(player);
}

bool flow_play(Slice text, const FlowOptions *options, FlowCapture *capture, Error *error)
{
    crypto_init();
    *capture = (FlowCapture){0};
    Error cause = {{0}};
    Player player = {.options = options,
                     .capture = capture,
                     .arena = &capture->arena,
                     .wire = {.capture = capture,
                              .now = FIRST_SECOND * SECOND,
                              .noise = (uint64_t)options->first_ue << 32},
                     .error = &cause};
    Script script = {0};
    player.failed = !script_parse(text, player.arena, &script, &player.line, &cause);
    if (!player.failed) {
        player.line = 0;
        play_script(&player, &script);
    }
    free(script.items);
    table_free(&player.subscribers, NULL);
    return !player.failed || error_set(error, "%s:%u: %s", options->name ? options->name : "flow",
                                       options->first_line + player.line, cause.message);
}
