/* Diameter Cx (TS 29.229) over TCP. It shares no code or constant with what will read it. */
#include "flow/play/player.h"
#include "flow/wire/noise.h"

enum { VENDOR_3GPP = 10415, APPLICATION_CX = 16777216, DIAMETER_SUCCESS = 2001 };

typedef enum {
    AVP_USER_NAME = 1,
    AVP_SESSION_ID = 263,
    AVP_ORIGIN_HOST = 264,
    AVP_VENDOR_ID = 266,
    AVP_RESULT_CODE = 268,
    AVP_AUTH_SESSION_STATE = 277,
    AVP_DESTINATION_REALM = 283,
    AVP_ORIGIN_REALM = 296,
    AVP_EXPERIMENTAL_RESULT = 297,
    AVP_EXPERIMENTAL_RESULT_CODE = 298,
    /* From here on, 3GPP's. */
    AVP_VISITED_NETWORK = 600,
    AVP_PUBLIC_IDENTITY = 601,
    AVP_SERVER_NAME = 602,
    AVP_NUMBER_OF_ITEMS = 607,
    AVP_SCHEME = 608,
    AVP_AUTHENTICATE = 609,
    AVP_AUTHORIZATION = 610,
    AVP_AUTH_DATA_ITEM = 612,
    AVP_ASSIGNMENT_TYPE = 614,
    AVP_DEREGISTRATION_REASON = 615,
    AVP_REASON_CODE = 616,
    AVP_CONFIDENTIALITY_KEY = 625,
    AVP_INTEGRITY_KEY = 626,
} Avp;

static void add_bytes(Buffer *avps, Avp code, Slice data)
{
    bool vendor = code >= AVP_VISITED_NETWORK;
    buffer_append_number(avps, code, 4);
    buffer_append_number(avps, vendor ? 0xc0 : 0x40, 1);
    buffer_append_number(avps, (vendor ? 12 : 8) + data.len, 3);
    buffer_append_number(avps, VENDOR_3GPP, vendor ? 4 : 0);
    buffer_append(avps, data);
    buffer_append_number(avps, 0, -data.len % 4);
}

static void add_text(Buffer *avps, Avp code, const char *text)
{
    add_bytes(avps, code, slice_of(text));
}

/* Frees the members. */
static void add_group(Buffer *avps, Avp code, Buffer *members)
{
    add_bytes(avps, code, buffer_slice(members));
    buffer_free(members);
}

static void add_number(Buffer *avps, Avp code, uint32_t number)
{
    Buffer bytes = {0};
    buffer_append_number(&bytes, number, 4);
    add_group(avps, code, &bytes);
}

static void add_authentication(Buffer *avps, const Challenge *challenge, bool with_vector)
{
    Buffer item = {0};
    add_text(&item, AVP_SCHEME, challenge->aka ? "Digest-AKAv1-MD5" : "SIP Digest");
    if (with_vector && challenge->aka) {
        const AkaResult *result = &challenge->result;
        add_bytes(&item, AVP_AUTHENTICATE, slice_make(challenge->vector, sizeof challenge->vector));
        add_bytes(&item, AVP_AUTHORIZATION, slice_make(result->res, result->res_len));
        add_bytes(&item, AVP_CONFIDENTIALITY_KEY, slice_make(result->keys.ck, AKA_KEY_SIZE));
        add_bytes(&item, AVP_INTEGRITY_KEY, slice_make(result->keys.ik, AKA_KEY_SIZE));
    }
    add_number(avps, AVP_NUMBER_OF_ITEMS, 1);
    add_group(avps, AVP_AUTH_DATA_ITEM, &item);
}

static void add_question(Player *player, const Leg *leg, CxCommand command, uint32_t detail,
                         Buffer *avps)
{
    add_text(avps, AVP_DESTINATION_REALM, names_domain(player));
    add_text(avps, AVP_USER_NAME, leg->username ? leg->username : names_impi(player));
    add_text(avps, AVP_PUBLIC_IDENTITY,
             leg->binding->to ? field_uri(player->arena, leg->binding->to) : names_impu(player, 0));
    if (command == CX_UAR) {
        add_text(avps, AVP_VISITED_NETWORK, names_domain(player));
    } else if (command == CX_RTR) {
        Buffer reason = {0};
        add_number(&reason, AVP_REASON_CODE, detail);
        add_group(avps, AVP_DEREGISTRATION_REASON, &reason);
    } else {
        add_text(avps, AVP_SERVER_NAME, names_node_uri(player, leg, NODE_SCSCF));
    }
    if (command == CX_SAR)
        add_number(avps, AVP_ASSIGNMENT_TYPE, detail);
    if (command == CX_MAR)
        add_authentication(avps, &leg->challenge, false);
}

static void add_answer(Player *player, const Leg *leg, CxCommand command, uint32_t result,
                       Buffer *avps)
{
    bool of_3gpp = (result >= 5001 && result <= 5011) || (command == CX_UAR && result / 1000 == 2);
    if (of_3gpp) {
        Buffer group = {0};
        add_number(&group, AVP_VENDOR_ID, VENDOR_3GPP);
        add_number(&group, AVP_EXPERIMENTAL_RESULT_CODE, result);
        add_group(avps, AVP_EXPERIMENTAL_RESULT, &group);
    } else {
        add_number(avps, AVP_RESULT_CODE, result);
    }
    if (result / 1000 == 2 && command == CX_UAR)
        add_text(avps, AVP_SERVER_NAME, names_node_uri(player, leg, NODE_SCSCF));
    if (result / 1000 == 2 && command == CX_MAR)
        add_authentication(avps, &leg->challenge, true);
}

static void add_origin(Player *player, Node node, uint32_t id, Buffer *avps)
{
    static const char *const hosts[] = {
        [NODE_ICSCF] = "icscf", [NODE_SCSCF] = "scscf", [NODE_HSS] = "hss"};
    add_text(avps, AVP_SESSION_ID, TEXT(player, "%s;%u", names_domain(player), id));
    add_number(avps, AVP_AUTH_SESSION_STATE, 1);
    add_text(avps, AVP_ORIGIN_HOST, TEXT(player, "%s.%s", hosts[node], names_domain(player)));
    add_text(avps, AVP_ORIGIN_REALM, names_domain(player));
}

void cx_exchange(Player *player, const Leg *leg, CxCommand command, uint32_t detail,
                 uint32_t result)
{
    if (!player_option(player, WITH_CX) || !link_is_tapped(player, "cx"))
        return;
    Node cscf = command == CX_UAR ? NODE_ICSCF : NODE_SCSCF;
    uint32_t id = (uint32_t)noise_next(&player->wire.noise);
    Mishaps mishaps = link_mishaps(player, "cx");
    for (unsigned answers = 0; answers < 2; answers++) {
        bool from_hss = answers != (command == CX_RTR);
        Buffer avps = {0};
        add_origin(player, from_hss ? NODE_HSS : cscf, id, &avps);
        if (answers)
            add_answer(player, leg, command, result ? result : DIAMETER_SUCCESS, &avps);
        else
            add_question(player, leg, command, detail, &avps);

        Buffer message = {0};
        buffer_append_number(&message, 1U << 24 | (20 + avps.len), 4);
        buffer_append_number(&message, (answers ? 0x40U : 0xc0U) << 24 | command, 4);
        buffer_append_number(&message, APPLICATION_CX, 4);
        buffer_append_number(&message, (uint64_t)id << 32 | id, 8);
        buffer_append(&message, buffer_slice(&avps));
        Link link = link_core(player, leg, cscf, NODE_HSS);
        link.tcp = true;
        link.ends.source.port += 40000;
        link.ends = from_hss ? ends_reversed(link.ends) : link.ends;
        wire_send(&player->wire, &link, &mishaps, buffer_slice(&message));
        buffer_free(&message);
        buffer_free(&avps);
    }
}
