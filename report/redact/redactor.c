#include "base/textfile.h"
#include "report/redact/scan.h"

#include <stdlib.h>

enum {
    SHORTEST_BARE_NAME = 5, /* a shorter one is a name only before an @ or in quotes */
    LONGEST_NAME = 64,
};

Redactor *redactor_new(void)
{
    return MEMORY_NEW(Redactor);
}

void redactor_free(Redactor *redactor)
{
    if (!redactor)
        return;
    table_free(&redactor->addresses, NULL);
    table_free(&redactor->numbers, NULL);
    table_free(&redactor->number_tails, NULL);
    table_free(&redactor->names, NULL);
    table_free(&redactor->tokens, NULL);
    table_free(&redactor->token_heads, NULL);
    buffer_free(&redactor->output);
    arena_free(&redactor->arena);
    free(redactor);
}

const char *stand_in_new(Redactor *redactor, Kind kind)
{
    static const char *const names[KIND_COUNT] = {
        "imsi", "msisdn", "imei", "number", "user", "instance", "cell", "nonce", "digest", "hex",
    };
    return arena_printf(&redactor->arena, "%s-%u", names[kind], ++redactor->counts[kind]);
}

const char *stand_in_for(Redactor *redactor, Table *table, Slice key, Kind kind)
{
    const char *stand_in = table_get(table, key);
    if (!stand_in) {
        stand_in = stand_in_new(redactor, kind);
        table_put(table, arena_copy(&redactor->arena, key), (void *)stand_in);
    }
    return stand_in;
}

static size_t name_length(Slice text)
{
    size_t length = 0;
    while (length < text.len && length < LONGEST_NAME &&
           (ascii_is_alphanumeric(text.ptr[length]) || is_one_of(text.ptr[length], "._-+%~*")))
        length++;
    while (length && text.ptr[length - 1] == '.')
        length--;
    return length;
}

static Match match_name(const Scan *scan)
{
    if (!scan->redactor->names.count)
        return (Match){0};
    Slice name = slice_take(scan->rest, name_length(scan->rest));
    char next = char_at(scan->rest, name.len);
    bool in_place = next == '@' || (next == '"' && char_before(scan, 1) == '"') ||
                    slice_ends_with_nocase(scan->before, SLICE("tel:")) ||
                    (!scan->before.len && name.len == scan->rest.len);
    const char *stand_in =
        in_place || name.len >= SHORTEST_BARE_NAME ? table_get(&scan->redactor->names, name) : NULL;
    return (Match){stand_in ? name.len : 0, stand_in};
}

static bool starts_with_escape(Slice text)
{
    return char_at(text, 0) == '%' && ascii_is_hex(char_at(text, 1)) &&
           ascii_is_hex(char_at(text, 2));
}

static Match match_here(const Scan *scan)
{
    static Match (*const at_word[])(const Scan *) = {match_parameter, match_token, match_name,
                                                     match_ipv6};
    /* An escape such as %40 ends a word, as the character that it stands for would. */
    bool after_escape = starts_with_escape(slice_skip(scan->before, scan->before.len - 3));
    char previous = char_before(scan, 1);
    if ((after_escape || !ascii_is_alphanumeric(previous)) && !ascii_is_space(scan->rest.ptr[0])) {
        for (size_t i = 0; i < COUNT_OF(at_word); i++) {
            Match match = at_word[i](scan);
            if (match.length)
                return match;
        }
    }
    if (ascii_is_digit(scan->rest.ptr[0]) && (after_escape || !ascii_is_digit(previous))) {
        Match address = match_ipv4(scan);
        return address.length ? address : match_number(scan);
    }
    size_t letters = 0;
    while (ascii_is_letter(char_at(scan->rest, letters)))
        letters++;
    if (letters)
        return (Match){letters, NULL};
    return (Match){starts_with_escape(scan->rest) ? 3 : 1, NULL};
}

/* Only learns if `out` is NULL. */
static void scan_text(Redactor *redactor, Slice text, Buffer *out)
{
    size_t copied = 0;
    for (size_t at = 0; at < text.len;) {
        Scan scan = {redactor, slice_take(text, at), slice_skip(text, at), .learning = !out};
        Match match = match_here(&scan);
        if (out && match.stand_in) {
            buffer_append(out, slice_skip(scan.before, copied));
            buffer_append_text(out, match.stand_in);
            copied = at + match.length;
        }
        at += match.length;
    }
    if (out)
        buffer_append(out, slice_skip(text, copied));
}

void redactor_learn_text(Redactor *redactor, Slice text)
{
    scan_text(redactor, text, NULL);
}

Slice redactor_apply(Redactor *redactor, Slice text, Arena *arena)
{
    redactor->output.len = 0;
    scan_text(redactor, text, &redactor->output);
    return arena_copy(arena, buffer_slice(&redactor->output));
}

Slice redactor_apply_to_message(Redactor *redactor, Slice text, Arena *arena)
{
    Slice body = slice_find(text, SLICE("\r\n\r\n"));
    if (!body.ptr)
        body = slice_find(text, SLICE("\n\n"));
    if (!text_has_controls(body))
        return redactor_apply(redactor, text, arena);
    Slice head = redactor_apply(redactor, slice_take(text, text.len - body.len), arena);
    redactor->output.len = head.len;
    buffer_append_text(&redactor->output, "\r\n\r\n(a binary body was left out)");
    return arena_copy(arena, buffer_slice(&redactor->output));
}

static void learn_identity(Redactor *redactor, Slice identity)
{
    static const char *const schemes[] = {"sip:", "sips:", "tel:"};
    for (size_t i = 0; i < COUNT_OF(schemes); i++) {
        if (!slice_starts_with_nocase(identity, slice_of(schemes[i])))
            continue;
        if (schemes[i][0] == 's' && !slice_find(identity, SLICE("@")).ptr)
            return;
        identity = slice_skip(identity, strlen(schemes[i]));
    }
    Slice user = slice_take(identity, name_length(identity));
    Address address;
    if (user.len && !address_parse(user, &address) && !learn_number(redactor, user))
        stand_in_for(redactor, &redactor->names, user, KIND_USER);
}

void redactor_learn_identity(Redactor *redactor, const char *identity)
{
    learn_identity(redactor, slice_of(identity));
}

static void learn_end(Redactor *redactor, Actor actor, const Endpoint *end)
{
    if (actor == ACTOR_UE)
        redactor_learn_ue_address(redactor, &end->address);
    else
        learn_network_address(redactor, &end->address);
}

void redactor_learn_step(Redactor *redactor, const Step *step)
{
    /* The carriage of an ICMP error is that of the quoted packet, so only messages tell roles. */
    if (step->carriage && step->has_arrow && (step->sip || step->cx)) {
        learn_end(redactor, step->from, &step->carriage->source);
        learn_end(redactor, step->to, &step->carriage->destination);
    }
    if (step->sip)
        redactor_learn_text(redactor, step->sip->text);
    if (step->cx) {
        learn_identity(redactor, step->cx->impi);
        learn_identity(redactor, step->cx->impu);
    }
    redactor_learn_text(redactor, step->detail);
}
