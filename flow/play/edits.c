#include "flow/play/player.h"

enum { LONGEST_TEXT = 8192 };

typedef struct {
    const char *name;
    const char *text;
} Variable;

static const char *number_variable(Player *player, const Leg *leg, Slice name)
{
    bool old = slice_starts_with(name, SLICE("old_"));
    const ProtectedEnd *ue = old ? &leg->old_offered : &leg->offered;
    const ProtectedEnd *pcscf = old ? &leg->old_served : &leg->served;
    const struct {
        const char *name;
        uint32_t number;
    } numbers[] = {{"port_uc", ue->port_c},  {"port_us", ue->port_s},    {"spi_uc", ue->spi_c},
                   {"spi_us", ue->spi_s},    {"port_pc", pcscf->port_c}, {"port_ps", pcscf->port_s},
                   {"spi_pc", pcscf->spi_c}, {"spi_ps", pcscf->spi_s}};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (numbers[i].number && slice_is(slice_skip(name, old ? 4 : 0), numbers[i].name))
            return TEXT(player, "%u", numbers[i].number);
    return NULL;
}

static const char *node_host(Player *player, const Leg *leg, Node node)
{
    Endpoint endpoint = names_node(player, leg, node);
    return names_host(player, &endpoint.address);
}

/* NULL if there is no such variable, or it has no value yet. */
static const char *variable(Player *player, const Leg *leg, Slice name)
{
    const Challenge *challenge = &leg->challenge;
    const Variable variables[] = {
        {"ue", names_host(player, &leg->address)},
        {"pcscf", node_host(player, leg, NODE_PCSCF)},
        {"icscf", node_host(player, leg, NODE_ICSCF)},
        {"scscf", node_host(player, leg, NODE_SCSCF)},
        {"domain", names_domain(player)},
        {"impi", names_impi(player)},
        {"impu", names_impu(player, 0)},
        {"default_impu", names_default_impu(player, leg)},
        {"temporary_impu", names_temporary_impu(player)},
        {"tel", names_tel(player)},
        {"contact", field_uri(player->arena, leg->binding->contact)},
        {"call_id", leg->binding->call_id},
        {"old_call_id", leg->binding->old_call_id},
        {"security_server", leg->server},
        {"old_security_server", leg->old_server},
        {"nonce", challenge->nonce},
        {"old_nonce", challenge->old_nonce},
        {"ik", secrets_hex(player, challenge->result.keys.ik)},
        {"ck", secrets_hex(player, challenge->result.keys.ck)},
        /* These stay as they are until the message is signed. */
        {"response", player->digest ? player->digest : "$response"},
        {"rspauth", player->digest ? player->digest : "$rspauth"},
    };
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        if (slice_is(name, variables[i].name))
            return variables[i].text;
    return number_variable(player, leg, name);
}

static void check_length(Player *player, size_t length)
{
    if (length > LONGEST_TEXT)
        player_fail(player, "the edit makes a text of more than %d bytes", LONGEST_TEXT);
}

const char *edits_expand(Player *player, const Leg *leg, const char *text)
{
    if (!text)
        return text;
    Buffer result = {0};
    while (*text && !player->failed) {
        size_t len = *text == '$' ? strspn(text + 1, "abcdefghijklmnopqrstuvwxyz_") : 0;
        if (len) {
            const char *value = leg ? variable(player, leg, slice_make(text + 1, len)) : NULL;
            if (!value)
                player_fail(player, "%.*s is no variable, or has no value yet", (int)len + 1, text);
            buffer_append(&result, slice_of(value ? value : ""));
        } else if (*text == '\\' && (text[1] == 'n' || text[1] == 't')) {
            buffer_append_text(&result, text[++len] == 'n' ? "\r\n" : "\t");
        } else {
            buffer_append_char(&result, *text);
        }
        text += len + 1;
        check_length(player, result.len);
    }
    const char *expanded = arena_copy(player->arena, buffer_slice(&result)).ptr;
    buffer_free(&result);
    return expanded;
}

/* `edit` has its variables expanded, here and below. */
static bool change_text(Player *player, const Edit *edit, const char **text)
{
    const char *before = *text;
    if (edit->verb == EDIT_SET) {
        *text = edit->text;
        return true;
    }
    *text = field_replace(player->arena, before, edit->pattern, edit->text,
                          edit->verb == EDIT_REPLACE_ALL);
    check_length(player, strlen(*text));
    return *text != before;
}

static bool change_start(Player *player, const Edit *edit, Draft *message)
{
    if (strcmp(edit->target, "start") == 0)
        return change_text(player, edit, &message->start);
    bool is_uri = strcmp(edit->target, "uri") == 0;
    Slice rest = slice_of(message->start);
    Slice first = slice_split(&rest, ' ');
    Slice second = slice_split(&rest, ' ');
    if (!rest.ptr || is_uri == slice_equal(first, SLICE("SIP/2.0")))
        return false;
    const char *middle = arena_copy(player->arena, second).ptr;
    const char *last = rest.ptr;
    bool changed = change_text(player, edit, is_uri ? &middle : &last);
    message->start = TEXT(player, "%.*s %s %s", SLICE_ARG(first), middle, last);
    return changed;
}

static bool replace_in_headers(Player *player, const Edit *edit, Draft *message)
{
    bool changed = false;
    for (size_t i = 0; i < message->count && !(changed && edit->verb == EDIT_REPLACE); i++)
        if (draft_same_name(message->headers[i].name, edit->target))
            changed |= change_text(player, edit, &message->headers[i].value);
    return changed;
}

static bool change(Player *player, const Edit *edit, Draft *message)
{
    if (strcmp(edit->target, "body") == 0)
        return change_text(player, edit, &message->body);
    if (with_is_choice("start|uri|reason", edit->target))
        return change_start(player, edit, message);
    switch (edit->verb) {
    case EDIT_SET:
        if (edit->parameter)
            return draft_set_parameter(message, edit->target, edit->parameter, edit->text);
        draft_set(message, edit->target, edit->text);
        return true;
    case EDIT_ADD:
        draft_add(message, edit->target, edit->text);
        return true;
    case EDIT_PREPEND:
        draft_prepend(message, edit->target, edit->text);
        return true;
    case EDIT_REMOVE:
        return edit->parameter ? draft_remove_parameter(message, edit->target, edit->parameter)
                               : draft_remove(message, edit->target);
    default:
        return replace_in_headers(player, edit, message);
    }
}

/* Whether the P-CSCF has yet to add what the edit is about. */
static bool waits_for_pcscf(const Player *player, const Edit *edit, const char *hop, bool first)
{
    bool on_gm = strcmp(hop, "gm") == 0;
    if (player->action->kind == ACTION_RESPONSE)
        return !on_gm && draft_same_name(edit->target, "Security-Server");
    return first && on_gm && !player_uses(player, "plain") &&
           (with_is_choice("Path|P-Visited-Network-ID|P-Charging-Vector", edit->target) ||
            (edit->parameter && strcmp(edit->parameter, "integrity-protected") == 0));
}

void edits_apply(Player *player, const Leg *leg, Draft *message, const char *hop, bool first)
{
    for (Edit *edit = player->action->edits; edit && !player->failed; edit = edit->next) {
        if (edit->done || (edit->hop ? !link_hop_matches(edit->hop, hop)
                                     : waits_for_pcscf(player, edit, hop, first)))
            continue;
        Edit expanded = *edit;
        expanded.pattern = edits_expand(player, leg, edit->pattern);
        expanded.text = edits_expand(player, leg, edit->text);
        edit->done = !player->failed && change(player, &expanded, message);
        if (player->failed)
            player->line = edit->line;
    }
}

void edits_check_done(Player *player)
{
    for (const Edit *edit = player->action->edits; edit && !player->failed; edit = edit->next) {
        if (edit->done)
            continue;
        player->line = edit->line;
        player_fail(player,
                    "this edit of %s matches nothing in the %s%s%s; `imscheck rules play` "
                    "shows the messages",
                    edit->target, player->action->name, edit->hop ? " at " : "",
                    edit->hop ? edit->hop : "");
    }
}
