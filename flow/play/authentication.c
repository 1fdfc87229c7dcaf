#include "base/encoding.h"
#include "dissect/security/digest.h"
#include "flow/play/player.h"
#include "flow/wire/noise.h"

enum { SQN_STEP = 32, AMF = 0x8000, VECTOR_SIZE = AKA_RAND_SIZE + AKA_AUTN_SIZE };

static const char *base64(Player *player, const uint8_t *bytes, size_t count)
{
    char *text = arena_alloc(player->arena, count / 3 * 4 + 5);
    base64_encode(slice_make(bytes, count), text);
    return text;
}

static void set_nonce(Challenge *challenge, const char *nonce)
{
    challenge->old_nonce = challenge->nonce;
    challenge->nonce = nonce;
    challenge->count = 0;
}

/* Returns the nonce. RES holds a zero byte only when the line asks for one. */
static const char *make_vector(Player *player, Challenge *challenge)
{
    AkaSim sim = secrets_sim(player_option_is(player, WITH_MAC, "op-as-opc"));
    bool wants_zero = player_option(player, WITH_ZERO_RES);
    uint8_t *vector = challenge->vector;
    do {
        noise_fill(&player->wire.noise, vector, AKA_RAND_SIZE);
        aka_compute(&sim, vector, &challenge->result);
    } while (!challenge->result.res[0] ||
             wants_zero != (memchr(challenge->result.res, 0, challenge->result.res_len) != NULL));
    Subscriber *ue = player->ue;
    uint64_t sqn =
        player_option_is(player, WITH_SQN, "old") ? ue->sim_sqn : (ue->network_sqn += SQN_STEP);
    /* The SIM has been used elsewhere, and the next challenge shows that the HSS has caught up. */
    if (player_option_is(player, WITH_SQN, "behind"))
        ue->sim_sqn = ue->network_sqn += SQN_STEP;
    aka_make_autn(&sim, vector, sqn, AMF, vector + AKA_RAND_SIZE);
    if (player_option_is(player, WITH_MAC, "bad"))
        vector[VECTOR_SIZE - 1] ^= 0xff;
    return base64(player, vector, VECTOR_SIZE);
}

static void add_challenge(Player *player, const Challenge *challenge, const char *algorithm,
                          Draft *response)
{
    const char *realm = player_option(player, WITH_REALM);
    const char *value = TEXT(player, "Digest realm=\"%s\",nonce=\"%s\",algorithm=%s%s",
                             realm ? realm : names_domain(player), challenge->nonce, algorithm,
                             player_option(player, WITH_STALE) ? ",stale=true" : "");
    if (!player_option_is(player, WITH_QOP, "none"))
        value = TEXT(player, "%s,qop=\"%s\"", value,
                     player_option_is(player, WITH_QOP, "auth") ? "auth" : "auth,auth-int");
    if (*algorithm == 'A')
        value = TEXT(player, "%s,ik=\"%s\",ck=\"%s\"", value,
                     secrets_hex(player, challenge->result.keys.ik),
                     secrets_hex(player, challenge->result.keys.ck));
    draft_add(response, "WWW-Authenticate", value);
}

void authentication_challenge(Player *player, Leg *leg, Draft *response)
{
    const char *algorithm = player_option(player, WITH_ALGORITHM);
    if (!algorithm)
        algorithm = player_uses(player, "ims-aka") ? "AKAv1-MD5" : "MD5";
    Challenge *challenge = &leg->challenge;
    challenge->aka = *algorithm == 'A';
    set_nonce(challenge,
              challenge->aka ? make_vector(player, challenge) : player_long_token(player));
    if (player_option(player, WITH_BOTH))
        add_challenge(player, challenge, challenge->aka ? "AKAv2-SHA-256" : "SHA-256", response);
    add_challenge(player, challenge, algorithm, response);
}

static DigestAlgorithm algorithm_of(const char *name)
{
    DigestAlgorithm algorithm = {0};
    return digest_algorithm_parse(slice_of(name), &algorithm) ? algorithm : (DigestAlgorithm){0};
}

/* The topmost of the UE's own kind, else the topmost. */
static const char *choose_challenge(Player *player, const Draft *response)
{
    for (size_t i = 0; i < response->count; i++) {
        const DraftHeader *line = &response->headers[i];
        DigestAlgorithm algorithm;
        if (draft_same_name(line->name, "WWW-Authenticate") &&
            digest_algorithm_parse(slice_of(field_get(player->arena, line->value, "algorithm")),
                                   &algorithm) &&
            (algorithm.aka_version != 0) == player_uses(player, "ims-aka"))
            return line->value;
    }
    return draft_get(response, "WWW-Authenticate");
}

static Due ask_sim(Player *player, Challenge *challenge)
{
    AkaSim sim = secrets_sim(false);
    uint8_t *vector = challenge->vector;
    uint64_t sqn = 0;
    if (base64_decode(slice_of(challenge->nonce), vector, VECTOR_SIZE) != VECTOR_SIZE ||
        !aka_check_autn(&sim, vector, vector + AKA_RAND_SIZE, &sqn))
        return DUE_EMPTY;
    aka_compute(&sim, vector, &challenge->result);
    if (sqn <= player->ue->sim_sqn)
        return DUE_AUTS;
    player->ue->sim_sqn = sqn;
    secrets_give_session(player, challenge);
    return DUE_ANSWER;
}

Due authentication_take_challenge(Player *player, Leg *leg, const Draft *response)
{
    Challenge *challenge = &leg->challenge;
    const char *header = choose_challenge(player, response);
    const char *nonce = field_get(player->arena, header, "nonce");
    const char *qop = field_get(player->arena, header, "qop");
    challenge->nonce = nonce ? nonce : "";
    challenge->realm = field_get(player->arena, header, "realm");
    challenge->algorithm = field_get(player->arena, header, "algorithm");
    challenge->opaque = field_get(player->arena, header, "opaque");
    challenge->qop = qop && strstr(qop, "auth-int") ? "auth-int" : "auth";
    challenge->qop = qop ? challenge->qop : NULL;
    challenge->aka = algorithm_of(challenge->algorithm).aka_version;
    if (!nonce)
        return DUE_INITIAL;
    return challenge->aka ? ask_sim(player, challenge) : DUE_ANSWER;
}

static const char *credentials(Player *player, const Leg *leg, const char *realm, const char *nonce,
                               const char *response)
{
    return TEXT(player,
                "Digest username=\"%s\",realm=\"%s\",uri=\"sip:%s\",nonce=\"%s\","
                "response=\"%s\"",
                leg->username ? leg->username : names_impi(player),
                realm ? realm : names_domain(player), names_domain(player), nonce, response);
}

static const char *with_challenge_parameters(Player *player, const Challenge *challenge,
                                             const char *value)
{
    if (challenge->algorithm)
        value = TEXT(player, "%s,algorithm=%s", value, challenge->algorithm);
    if (challenge->qop)
        value = TEXT(player, "%s,qop=%s,nc=%08x,cnonce=\"%s\"", value, challenge->qop,
                     challenge->count, challenge->cnonce);
    if (challenge->opaque)
        value = TEXT(player, "%s,opaque=\"%s\"", value, challenge->opaque);
    return value;
}

const char *authentication_credentials(Player *player, Leg *leg, const char *kind)
{
    Challenge *challenge = &leg->challenge;
    bool reacts = with_is_choice("answer|auts|empty", kind);
    bool digest = player_uses(player, "digest|digest-tls");
    bool blank = !challenge->nonce || strcmp(kind, "initial") == 0 ||
                 (digest && with_is_choice("deregister|star", kind));
    if (blank)
        return player_uses(player, "giba|plain") ? NULL : credentials(player, leg, NULL, "", "");
    const char *realm = digest && !reacts ? NULL : challenge->realm;
    if (strcmp(kind, "empty") == 0)
        return credentials(player, leg, realm, challenge->nonce, "");

    /* With AKA, a later REGISTER repeats what was calculated last. */
    challenge->repeats =
        !reacts && challenge->aka && challenge->count && !player_option(player, WITH_NEXT_COUNT);
    if (!challenge->repeats) {
        challenge->count++;
        challenge->cnonce = player_token(player);
    }
    const char *value = with_challenge_parameters(
        player, challenge, credentials(player, leg, realm, challenge->nonce, "$response"));
    if (strcmp(kind, "auts") != 0)
        return value;
    AkaSim sim = secrets_sim(false);
    uint8_t auts[AKA_AUTS_SIZE];
    aka_make_auts(&sim, challenge->vector, player->ue->sim_sqn, auts);
    return TEXT(player, "%s,auts=\"%s\"", value, base64(player, auts, sizeof auts));
}

void authentication_confirm(Player *player, const Transaction *transaction, Draft *response)
{
    const char *sent = draft_get(transaction->requests[0], "Authorization");
    const char *digest = field_get(player->arena, sent, "response");
    if (!player_uses(player, "digest|digest-tls") || !digest || !*digest)
        return;
    const char *value = "rspauth=\"$rspauth\"";
    const char *qop = field_get(player->arena, sent, "qop");
    const char *count = field_get(player->arena, sent, "nc");
    const char *cnonce = field_get(player->arena, sent, "cnonce");
    if (qop && count && cnonce)
        value = TEXT(player, "qop=%s,%s,cnonce=\"%s\",nc=%s", qop, value, cnonce, count);
    if (player_option(player, WITH_NEXTNONCE))
        value = TEXT(player, "%s,nextnonce=\"%s\"", value, player_long_token(player));
    draft_add(response, "Authentication-Info", value);
}

void authentication_take_next_nonce(Player *player, Leg *leg, const Draft *response)
{
    const char *next =
        field_get(player->arena, draft_get(response, "Authentication-Info"), "nextnonce");
    if (next)
        set_nonce(&leg->challenge, next);
}

static Slice parameter(Player *player, const char *header, const char *name)
{
    const char *value = field_get(player->arena, header, name);
    return slice_of(value ? value : "");
}

static const char *calculate(Player *player, const Leg *leg, const char *sent, Slice method)
{
    DigestInput input = {
        .algorithm = algorithm_of(field_get(player->arena, sent, "algorithm")),
        .username = parameter(player, sent, "username"),
        .realm = parameter(player, sent, "realm"),
        .password = SLICE(SECRETS_PASSWORD),
        .nonce = parameter(player, sent, "nonce"),
        .nc = parameter(player, sent, "nc"),
        .cnonce = parameter(player, sent, "cnonce"),
        .qop = parameter(player, sent, "qop"),
        .method = method,
        .uri = parameter(player, sent, "uri"),
        .body = SLICE(""),
    };
    if (!field_has(sent, "algorithm"))
        input.algorithm = algorithm_of(leg->challenge.algorithm);
    DigestPassword aka = {0};
    if (input.algorithm.aka_version) {
        aka = digest_aka_password(input.algorithm, &leg->challenge.result);
        bool cut = player_option_is(player, WITH_PASSWORD, "cut");
        input.password = slice_make(aka.bytes, cut ? strnlen(aka.bytes, aka.len) : aka.len);
    }
    if (field_has(sent, "auts"))
        input.password = SLICE("");
    if (player_option_is(player, WITH_PASSWORD, "wrong"))
        input.password = SLICE("wrong");
    return TEXT(player, "%s", digest_response(&input).text);
}

void authentication_sign(Player *player, const Transaction *transaction, Draft *message)
{
    bool responds = player->action->kind == ACTION_RESPONSE;
    const char *mark = responds ? "$rspauth" : "$response";
    DraftHeader *header = draft_find(message, responds ? "Authentication-Info" : "Authorization");
    if (!header || !strstr(header->value, mark))
        return;
    Challenge *challenge = &transaction->leg->challenge;
    if (responds)
        player->digest = calculate(player, transaction->leg,
                                   draft_get(transaction->requests[0], "Authorization"), SLICE(""));
    else if (challenge->repeats && challenge->response)
        player->digest = challenge->response;
    else
        player->digest = challenge->response =
            calculate(player, transaction->leg, header->value, slice_of(transaction->method));
    header->value = field_replace(player->arena, header->value, mark, player->digest, true);
}
