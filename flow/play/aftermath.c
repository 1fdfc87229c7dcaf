/* What a final response to a REGISTER changes: bindings, SAs, and what the UE must send next. */
#include "flow/play/player.h"

static void take_challenge(Player *player, const Transaction *transaction, const Draft *response)
{
    Leg *leg = transaction->leg;
    if (!transaction->answers)
        leg->challenged_on = transaction->links[0].protection;
    leg->temporary = NULL;
    leg->due = authentication_take_challenge(player, leg, response);
    if (!agreement_applies(player))
        return;
    Protection *agreed = agreement_conclude(player, leg, response);
    if (leg->due == DUE_ANSWER) {
        leg->temporary = agreed;
        leg->due = agreed ? DUE_ANSWER : DUE_NEW_CALL_ID;
    }
}

static void change_over(Leg *leg)
{
    if (leg->temporary != leg->current) {
        leg->old = leg->current;
        leg->current = leg->temporary;
        leg->current->used_since_grant = false;
        leg->changing_over = leg->challenged_on != NULL;
    }
    leg->verify = leg->server;
    leg->temporary = NULL;
}

static void unbind(Player *player, Leg *leg, Binding *binding, const char *event)
{
    if (binding->registered)
        binding->event = event;
    binding->registered = false;
    leg_release_if_unused(player, leg);
}

static void bind_contact(Player *player, const Transaction *transaction, const Draft *response,
                         uint32_t grant)
{
    Leg *leg = transaction->leg;
    Binding *binding = transaction->binding;
    const char *route = draft_joined(response, "Service-Route");
    binding->event = binding_is_alive(player, binding) ? "refreshed" : "registered";
    binding->registered = true;
    binding->expiry = player->wire.now + grant * SECOND;
    binding->bound = binding->contact;
    binding->associated = draft_joined(response, "P-Associated-URI");
    leg->service_route = route;
    leg->subscription.active &= !binding->initial;
    /* A contact that has subscribed is told of its end by a NOTIFY. */
    if (leg->replaces && !leg->replaces->subscription.active)
        unbind(player, leg->replaces, &leg->replaces->bindings[transaction_identity(transaction)],
               "deactivated");
}

static void take_grant(Player *player, const Transaction *transaction, const Draft *response)
{
    Subscriber *ue = player->ue;
    Leg *leg = transaction->leg;
    Purpose purpose = transaction->binding->purpose;
    if (transaction->answers && leg->temporary)
        change_over(leg);
    authentication_take_next_nonce(player, leg, response);
    if (purpose == PURPOSE_FETCH)
        return;
    ue->changed = leg;
    int64_t grant = register_expiry(player, response, draft_get(response, "Contact"));
    if (purpose == PURPOSE_BIND && grant != 0) {
        bind_contact(player, transaction, response, grant < 0 ? USUAL_GRANT : (uint32_t)grant);
        return;
    }
    for (uint32_t i = 0; i < ue->leg_count; i++)
        if (ue->legs[i] == leg || (purpose == PURPOSE_STAR && !ue->legs[i]->emergency))
            unbind(player, ue->legs[i], &ue->legs[i]->bindings[transaction_identity(transaction)],
                   "unregistered");
}

static void take_failure(Player *player, const Transaction *transaction, unsigned status,
                         const Draft *response)
{
    Leg *leg = transaction->leg;
    Binding *binding = transaction->binding;
    leg->old = leg->old || leg->current ? leg->old : leg->temporary;
    leg->temporary = NULL;
    leg->due = status == 503 && !binding->initial ? DUE_REPEAT : DUE_INITIAL;
    int64_t least = field_number(draft_get(response, "Min-Expires"));
    if (status == 423) {
        leg->due = DUE_REPEAT;
        binding->least = least > 0 ? (uint32_t)least : 0;
        uint32_t usual = player_uses(player, "plain") ? 0 : IMS_EXPIRY;
        binding->asked = binding->least > usual ? binding->least : IMS_EXPIRY;
    } else if (status == 305) {
        leg->due = DUE_OTHER_PCSCF;
    } else if (status == 420 && field_has(draft_joined(response, "Unsupported"), "sec-agree")) {
        player->ue->settings.of[WITH_MECHANISM] = "giba";
        binding->to = NULL;
    }
}

void aftermath_apply(Player *player, const Transaction *transaction, unsigned status,
                     const Draft *response)
{
    if (status == 401)
        take_challenge(player, transaction, response);
    else if (status < 300)
        take_grant(player, transaction, response);
    else
        take_failure(player, transaction, status, response);
}
