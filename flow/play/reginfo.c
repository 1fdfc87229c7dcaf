/* The body of a NOTIFY (RFC 3680). */
#include "flow/play/player.h"

enum { USUAL_SHORTENED = 60 };

typedef struct {
    Player *player;
    const Leg *leg; /* whose subscription it is */
    bool partial;
    Buffer text;
} Document;

bool reginfo_event_ends_contact(const char *event)
{
    return event && !with_is_choice("registered|refreshed|shortened", event);
}

static bool is_affected(Player *player, uint32_t identity)
{
    return player_number(player, WITH_IDENTITY, identity + 1) == identity + 1;
}

static void apply_event(Player *player, Leg *leg, Binding *binding)
{
    const char *event = player_option(player, WITH_EVENT);
    if (binding->registered && !binding_is_alive(player, binding)) {
        binding->registered = false;
        binding->event = "expired";
    }
    if (!event)
        return;
    binding->event = event;
    binding->registered = !reginfo_event_ends_contact(event);
    if (!binding->registered) {
        player->ue->changed = leg;
        leg->due = DUE_NOTHING;
    } else if (strcmp(event, "shortened") == 0 || player_option(player, WITH_EXPIRES)) {
        binding->expiry =
            player->wire.now + player_number(player, WITH_EXPIRES, USUAL_SHORTENED) * SECOND;
    }
}

static void append_escaped(Buffer *text, const char *content)
{
    for (; *content; content++) {
        if (*content == '<' || *content == '>')
            buffer_append_text(text, *content == '<' ? "&lt;" : "&gt;");
        else if (*content == '&')
            buffer_append_text(text, "&amp;");
        else
            buffer_append_char(text, *content);
    }
}

static void append_parameters(Document *document, const char *contact)
{
    static const char *const names[] = {"+sip.instance", "reg-id", "+g.3gpp.icsi-ref"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *value = field_get(document->player->arena, contact, names[i]);
        const char *quote = names[i][0] == '+' ? "\"" : "";
        if (!value)
            continue;
        buffer_printf(&document->text, "<unknown-param name=\"%s\">%s", names[i], quote);
        append_escaped(&document->text, value);
        buffer_printf(&document->text, "%s</unknown-param>", quote);
    }
}

static void append_contact(Document *document, const Leg *leg, const Binding *binding,
                           const char *aor, uint32_t serial)
{
    Player *player = document->player;
    Buffer *text = &document->text;
    bool implicit = !binding->to || strcmp(aor, field_uri(player->arena, binding->to)) != 0;
    bool created = implicit && strcmp(binding->event, "registered") == 0;
    buffer_printf(text, "<contact id=\"c%u.%u\" state=\"%s\" event=\"%s\"", serial, leg->index + 1,
                  binding->registered ? "active" : "terminated",
                  created ? "created" : binding->event);
    if (binding->registered)
        buffer_printf(text, " expires=\"%u\"",
                      (uint32_t)((binding->expiry - player->wire.now + SECOND / 2) / SECOND));
    else if (strcmp(binding->event, "probation") == 0)
        buffer_append_text(text, " retry-after=\"60\"");
    buffer_append_text(text, "><uri>");
    append_escaped(text, field_uri(player->arena, binding->bound));
    buffer_append_text(text, "</uri>");
    append_parameters(document, binding->bound);
    if (binding->registered && player_option(player, WITH_GRUU) && *aor == 's')
        buffer_printf(text,
                      "<gr:pub-gruu uri=\"%s\"/>"
                      "<gr:temp-gruu uri=\"sip:tgruu.%u@%s;gr\" first-cseq=\"1\"/>",
                      names_gruu(player, aor), player->ue->number, names_domain(player));
    buffer_append_text(text, "</contact>\r\n");
}

static bool identity_is_registered(const Player *player, uint32_t identity)
{
    for (uint32_t i = 0; i < player->ue->leg_count; i++) {
        const Leg *leg = player->ue->legs[i];
        if (!leg->emergency && binding_is_alive(player, &leg->bindings[identity]))
            return true;
    }
    return false;
}

static void append_registration(Document *document, uint32_t identity, const char *aor,
                                uint32_t serial)
{
    const Player *player = document->player;
    buffer_append_text(&document->text, "<registration aor=\"");
    append_escaped(&document->text, aor);
    buffer_printf(&document->text, "\" id=\"r%u\" state=\"%s\">\r\n", serial,
                  identity_is_registered(player, identity) ? "active" : "terminated");
    for (uint32_t i = 0; i < player->ue->leg_count; i++) {
        const Leg *leg = player->ue->legs[i];
        const Binding *binding = &leg->bindings[identity];
        if (leg == document->leg ||
            (!document->partial && !leg->emergency && binding_is_alive(player, binding)))
            append_contact(document, leg, binding, aor, serial);
    }
    buffer_append_text(&document->text, "</registration>\r\n");
}

static void set_body(Player *player, Draft *notify, const char *document)
{
    const char *type = "application/reginfo+xml";
    if (player_option(player, WITH_MULTIPART)) {
        document = TEXT(player,
                        "--part\r\nContent-Type: text/plain\r\n\r\nState follows\r\n"
                        "--part\r\nContent-Type: %s\r\n\r\n%s\r\n--part--\r\n",
                        type, document);
        type = "multipart/mixed;boundary=part";
    }
    draft_add(notify, "Content-Type", type);
    notify->body = document;
}

bool reginfo_compose(Player *player, Leg *leg, Dialog *dialog, Draft *notify)
{
    Document document = {player, leg, player_option(player, WITH_PARTIAL), {0}};
    buffer_printf(&document.text,
                  "<?xml version=\"1.0\"?>\r\n<reginfo xmlns=\"urn:ietf:params:xml:ns:reginfo\"%s"
                  " version=\"%u\" state=\"%s\">\r\n",
                  player_option(player, WITH_GRUU) ? " xmlns:gr=\"urn:ietf:params:xml:ns:gruuinfo\""
                                                   : "",
                  dialog->version++, document.partial ? "partial" : "full");
    bool registered = false;
    for (uint32_t identity = 0; identity < MAX_IDENTITIES; identity++) {
        Binding *binding = &leg->bindings[identity];
        bool affected = is_affected(player, identity);
        if (binding->bound && affected)
            apply_event(player, leg, binding);
        registered |= identity_is_registered(player, identity);
        if (!binding->bound || !binding->to || (document.partial && !affected))
            continue;
        uint32_t serial = identity * 100;
        for (const char *rest = binding->associated ? binding->associated : binding->to; rest;) {
            const char *aor = field_uri(player->arena, field_next_entry(player->arena, &rest));
            append_registration(&document, identity, aor, ++serial);
        }
    }
    buffer_append_text(&document.text, "</reginfo>\r\n");
    set_body(player, notify, arena_copy(player->arena, buffer_slice(&document.text)).ptr);
    buffer_free(&document.text);
    return registered;
}
