/* The UE's REGISTER. */
#include "flow/play/player.h"

#define HOST_MARK "\001"
#define PORT_MARK "\002"

static uint32_t usual_expiry(const Player *player)
{
    return player_uses(player, "plain") ? 3600 : IMS_EXPIRY;
}

static bool continues_attempt(const Leg *leg)
{
    return leg && leg->due != DUE_NOTHING;
}

static Leg *choose_leg(Player *player)
{
    Subscriber *ue = player->ue;
    const char *opens = player_option(player, WITH_NEW_LEG);
    bool picked = player_option(player, WITH_LEG) || player_option(player, WITH_SOS);
    picked |= player_option_is(player, WITH_KIND, "refresh|deregister|star|fetch");
    if (!opens && !picked && continues_attempt(ue->registering))
        return ue->registering;
    Leg *present = leg_choose(player);
    if (!opens)
        return present;
    bool replaces = strcmp(opens, "new-address") == 0;
    Leg *leg = leg_open(player, replaces);
    leg->replaces = replaces ? present : NULL;
    leg->emergency = present->emergency;
    ue->leg = leg->emergency ? ue->leg : leg;
    return leg;
}

static const char *choose_kind(Player *player, const Leg *leg)
{
    static const char *const purposes[] = {"refresh", "deregister", "star", "fetch"};
    const char *kind = player_option(player, WITH_KIND);
    bool additional = player_option(player, WITH_IDENTITY) && !leg->binding->registered &&
                      leg_is_registered(player, leg);
    /* A procedure registers a further identity over the SAs that there are. */
    if (kind && !(additional && strcmp(kind, "initial") == 0))
        return kind;
    switch (leg->due) {
    case DUE_ANSWER:
        return "answer";
    case DUE_AUTS:
        return "auts";
    case DUE_EMPTY:
        return "empty";
    case DUE_REPEAT:
        return leg->binding->initial ? "initial" : purposes[leg->binding->purpose];
    case DUE_NOTHING:
        return leg_is_registered(player, leg) && !player_option(player, WITH_OTHER_PCSCF)
                   ? "refresh"
                   : "initial";
    default:
        return "initial";
    }
}

static const char *usual_contact(Player *player, const Leg *leg)
{
    bool bulk = player_option(player, WITH_BULK);
    const char *contact = TEXT(player, "<sip:%s" HOST_MARK PORT_MARK "%s%s>", bulk ? "" : "ue@",
                               bulk ? ";bnc" : "", leg->emergency ? ";sos" : "");
    if (!player_option(player, WITH_NO_INSTANCE) && !player_uses(player, "plain"))
        contact = TEXT(player, "%s;+sip.instance=\"<%s>\"", contact, names_instance(player));
    if (player_option(player, WITH_OUTBOUND))
        contact = TEXT(player, "%s;reg-id=%u", contact, leg->reg_id);
    if (player_option(player, WITH_ICSI))
        contact = TEXT(player, "%s;+g.3gpp.icsi-ref=\"%s\"", contact,
                       "urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel");
    return contact;
}

static void begin_binding(Player *player, const Leg *leg, Binding *binding)
{
    const char *impu = names_impu(player, (uint32_t)(binding - leg->bindings));
    /* Without an ISIM, an emergency registration uses the default identity once there is one. */
    if (leg->emergency && !player_uses(player, "giba") &&
        leg_is_registered(player, player->ue->leg))
        impu = player_option_is(player, WITH_CARD, "imsi")
                   ? names_default_impu(player, player->ue->leg)
                   : impu;
    binding->from = binding->to = TEXT(player, "<%s>", impu);
    binding->contact_form = usual_contact(player, leg);
    binding->asked = usual_expiry(player);
}

static void prepare(Player *player, Leg *leg, const char *kind)
{
    Binding *binding = leg->binding;
    if (!binding->to)
        begin_binding(player, leg, binding);
    if (!binding->call_id || leg->due == DUE_NEW_CALL_ID ||
        player_option(player, WITH_NEW_CALL_ID)) {
        binding->old_call_id = binding->call_id;
        binding->call_id = player_long_token(player);
        binding->from_tag = player_token(player);
    }
    if ((leg->due == DUE_OTHER_PCSCF && !player_option(player, WITH_SAME_PCSCF)) ||
        player_option(player, WITH_OTHER_PCSCF))
        leg->pcscf = !leg->pcscf;
    if (with_is_choice("answer|auts|empty", kind))
        return;
    binding->initial = strcmp(kind, "initial") == 0;
    binding->purpose = strcmp(kind, "deregister") == 0 ? PURPOSE_DEREGISTER : PURPOSE_BIND;
    if (with_is_choice("star|fetch", kind))
        binding->purpose = *kind == 's' ? PURPOSE_STAR : PURPOSE_FETCH;
}

/* With `to_form`, puts the marks back for the host and port. */
static const char *fill_contact(Player *player, const char *contact, Endpoint own, bool to_form)
{
    const char *values[] = {TEXT(player, ":%u", own.port), names_host(player, &own.address)};
    const char *marks[] = {PORT_MARK, HOST_MARK};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        contact = field_replace(player->arena, contact, to_form ? values[i] : marks[i],
                                to_form ? marks[i] : values[i], true);
    return contact;
}

static void add_contact(Player *player, const Transaction *transaction, Draft *request)
{
    Binding *binding = transaction->binding;
    if (binding->purpose == PURPOSE_STAR) {
        draft_add(request, "Contact", "*");
    } else if (binding->purpose != PURPOSE_FETCH) {
        binding->contact = fill_contact(player, binding->contact_form,
                                        names_ue(transaction->leg, transaction->protection), false);
        draft_add(request, "Contact", binding->contact);
    }
    bool removes = binding->purpose == PURPOSE_STAR || binding->purpose == PURPOSE_DEREGISTER;
    DRAFT_ADDF(request, "Expires", "%u",
               player_number(player, WITH_EXPIRES, removes ? 0 : binding->asked));
}

static void add_extensions(Player *player, Leg *leg, const char *kind, Draft *request)
{
    if (player_uses(player, "plain"))
        return;
    DRAFT_ADDF(request, "Supported", "path%s%s%s", player_option(player, WITH_GRUU) ? ", gruu" : "",
               player_option(player, WITH_OUTBOUND) ? ", outbound" : "",
               agreement_applies(player) ? ", sec-agree" : "");
    draft_add(request, "P-Access-Network-Info", names_access_network(player));
    bool answers = strcmp(kind, "answer") == 0;
    if (agreement_applies(player)) {
        const char *verify = player->ue->open->protection ? leg->verify : NULL;
        agreement_add_headers(request, answers ? leg->server : verify);
        draft_add(request, "Security-Client",
                  agreement_offer(player, leg, answers || player_option(player, WITH_SAME_OFFER)));
    } else if (player_option(player, WITH_MEDIASEC) && !answers &&
               !(player_uses(player, "giba") && leg->binding->initial)) {
        draft_add(request, "Security-Client", AGREEMENT_MEDIA);
    }
    if (player_option(player, WITH_BULK)) {
        draft_add(request, "Require", "gin");
        draft_add(request, "Proxy-Require", "gin");
    }
}

static Draft *compose(Player *player, const Transaction *transaction, const char *kind)
{
    Binding *binding = transaction->binding;
    Draft *request =
        relay_new_request(player, transaction, TEXT(player, "sip:%s", names_domain(player)));
    DRAFT_ADDF(request, "From", "%s;tag=%s", binding->from, binding->from_tag);
    draft_add(request, "To", binding->to);
    draft_add(request, "Call-ID", binding->call_id);
    DRAFT_ADDF(request, "CSeq", "%u REGISTER", ++binding->cseq);
    add_contact(player, transaction, request);
    draft_add(request, "Authorization", authentication_credentials(player, transaction->leg, kind));
    add_extensions(player, transaction->leg, kind, request);
    draft_add(request, "User-Agent", USER_AGENT);
    return request;
}

int64_t register_expiry(Player *player, const Draft *message, const char *contact)
{
    int64_t own = field_get_number(player->arena, contact, "expires");
    return own >= 0 ? own : field_number(draft_get(message, "Expires"));
}

static void remember_contact(Player *player, const Transaction *transaction)
{
    Binding *binding = transaction->binding;
    const Draft *sent = transaction->requests[0];
    const char *contact = draft_joined(sent, "Contact");
    int64_t expiry = register_expiry(player, sent, contact);
    if (!contact || *contact == '*') {
        binding->purpose = contact ? PURPOSE_STAR : PURPOSE_FETCH;
        return;
    }
    binding->purpose = expiry == 0 ? PURPOSE_DEREGISTER : PURPOSE_BIND;
    binding->contact = field_remove(player->arena, contact, "expires");
    if (player_option(player, WITH_ONCE))
        return;
    binding->asked = expiry > 0 ? (uint32_t)expiry : binding->asked;
    binding->contact_form = fill_contact(player, binding->contact,
                                         names_ue(transaction->leg, transaction->protection), true);
}

static void remember(Player *player, const Transaction *transaction)
{
    Binding *binding = transaction->binding;
    const Draft *sent = transaction->requests[0];
    const char *call_id = draft_get(sent, "Call-ID");
    if (call_id && strcmp(call_id, binding->call_id) != 0) {
        binding->old_call_id = binding->call_id;
        binding->call_id = call_id;
    }
    int64_t cseq = field_number(draft_get(sent, "CSeq"));
    binding->cseq = cseq >= 0 ? (uint32_t)cseq : binding->cseq;
    remember_contact(player, transaction);
    agreement_note_offer(player, transaction->leg, sent);
    if (player_option(player, WITH_ONCE))
        return;
    const char *from = field_remove(player->arena, draft_get(sent, "From"), "tag");
    const char *to = field_remove(player->arena, draft_get(sent, "To"), "tag");
    binding->from = from ? from : binding->from;
    binding->to = to ? to : binding->to;
    transaction->leg->username =
        field_get(player->arena, draft_get(sent, "Authorization"), "username");
}

void register_send(Player *player)
{
    Leg *leg = choose_leg(player);
    if (player_option(player, WITH_IDENTITY) || !continues_attempt(leg))
        leg->binding = &leg->bindings[player_number(player, WITH_IDENTITY, 1) - 1];
    const char *kind = choose_kind(player, leg);
    if (with_is_choice("answer|auts|empty", kind) && !leg->challenge.nonce) {
        player_fail(player, "there has been no 401 to answer");
        return;
    }
    prepare(player, leg, kind);
    Transaction *transaction = relay_open(player, leg, "REGISTER", NODE_UE, NODE_SCSCF);
    transaction->binding = leg->binding;
    transaction->answers = strcmp(kind, "answer") == 0;
    Protection *usual = leg->binding->initial ? NULL : leg->current;
    if (transaction->answers && leg->temporary)
        usual = leg->temporary;
    transaction->protection = link_protection(player, leg, usual);
    leg->due = DUE_NOTHING;
    player->ue->registering = leg;
    relay_request(player, transaction, compose(player, transaction, kind));
    remember(player, transaction);
}
