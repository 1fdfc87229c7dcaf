/* The REGISTER with which the S-CSCF tells an application server of a change (TS 24.229 5.4.1.7).
 */
#include "flow/play/player.h"

/* Of the identity's binding at this leg, else at another; 0 if it has none. */
static uint32_t seconds_left(const Player *player, const Leg *leg, uint32_t identity)
{
    Nanos left = 0;
    for (uint32_t i = 0; i < player->ue->leg_count; i++) {
        const Leg *other = player->ue->legs[i];
        const Binding *binding = &other->bindings[identity];
        if (binding_is_alive(player, binding) && (!left || other == leg) && !other->emergency)
            left = binding->expiry - player->wire.now + SECOND / 2;
    }
    return (uint32_t)(left / SECOND);
}

void third_party_register(Player *player)
{
    Subscriber *ue = player->ue;
    Leg *leg = ue->changed ? ue->changed : leg_choose(player);
    uint32_t identity = (uint32_t)(leg->binding - leg->bindings);
    uint32_t left = seconds_left(player, leg, identity);
    Transaction *transaction = relay_open(player, leg, "REGISTER", NODE_SCSCF, NODE_AS);
    relay_close(player, transaction);
    const char *own = names_node_uri(player, leg, NODE_SCSCF);
    Draft *request = relay_new_request(player, transaction, names_node_uri(player, leg, NODE_AS));
    DRAFT_ADDF(request, "From", "<%s>;tag=%s", own, player_token(player));
    DRAFT_ADDF(request, "To", "<%s>", field_uri(player->arena, names_associated(player, identity)));
    DRAFT_ADDF(request, "Call-ID", "third-party-%u", ue->number);
    DRAFT_ADDF(request, "CSeq", "%u REGISTER", ++ue->third_party_cseq);
    DRAFT_ADDF(request, "Contact", "<%s>", own);
    DRAFT_ADDF(request, "Expires", "%u", player_number(player, WITH_EXPIRES, left));
    draft_add(request, "P-Access-Network-Info", names_access_network(player));
    draft_add(request, "P-Visited-Network-ID", names_domain(player));
    DRAFT_ADDF(request, "P-Charging-Vector", "icid-value=%s;orig-ioi=\"Type 3 %s\"",
               leg->icid ? leg->icid : player_token(player), names_domain(player));
    relay_request(player, transaction, request);
    Draft *response = relay_new_response(player, transaction, 200);
    draft_copy_lines(response, request, "Expires");
    relay_response(player, transaction, response, NULL);
}
