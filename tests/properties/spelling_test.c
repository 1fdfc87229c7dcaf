/* What real phones and cores write differently, and legally, changes no finding. */
#include "flow/draft.h"
#include "flow/field.h"
#include "tests/properties/subjects.h"

#include <ctype.h>

typedef void Respell(Draft *message, Random *random);

static bool is_agreement(const DraftHeader *line)
{
    return strncmp(line->name, "Security-", strlen("Security-")) == 0;
}

static bool is_response(const Draft *message)
{
    return strncmp(message->start, "SIP/", 4) == 0;
}

static void replace_in(Draft *message, const char *name, const char *old, const char *new)
{
    for (size_t i = 0; i < message->count; i++) {
        DraftHeader *line = &message->headers[i];
        if (name ? draft_same_name(line->name, name) : is_agreement(line))
            line->value = field_replace(message->arena, line->value, old, new, true);
    }
}

static const char *shuffled(Arena *arena, const char *mechanism, Random *random)
{
    Slice rest = slice_of(mechanism);
    Slice parts[16];
    size_t count = 0;
    while (rest.ptr && count < COUNT_OF(parts))
        parts[count++] = slice_split(&rest, ';');
    const char *result = arena_copy(arena, parts[0]).ptr;
    while (count > 1) {
        size_t index = 1 + random_below(random, count - 1);
        result = arena_printf(arena, "%s;%.*s", result, SLICE_ARG(parts[index]));
        parts[index] = parts[--count];
    }
    return result;
}

static void reorder_parameters(Draft *message, Random *random)
{
    for (size_t i = 0; i < message->count; i++) {
        DraftHeader *line = &message->headers[i];
        const char *list = NULL;
        for (const char *rest = is_agreement(line) ? line->value : NULL; rest;)
            list = field_join(
                message->arena, list,
                shuffled(message->arena, field_next_entry(message->arena, &rest), random));
        line->value = list ? list : line->value;
    }
}

static void space_parameters(Draft *message, Random *random)
{
    if (random_percent(random, 70))
        replace_in(message, NULL, ";", "; ");
}

static void state_the_defaults(Draft *message, Random *random)
{
    (void)random;
    const char *list =
        draft_get(message, is_response(message) ? "Security-Server" : "Security-Client");
    const char *verify = draft_get(message, "Security-Verify");
    if (!field_has(list, "mod") && !field_has(verify, "mod"))
        replace_in(message, NULL, ";spi-c=", ";prot=esp;mod=trans;spi-c=");
}

/* Six entries, the numbers on the first alone, and no `ealg` for null. */
static void list_sparsely(Draft *message, Random *random)
{
    (void)random;
    static const char *const names[] = {"Security-Server", "Security-Verify"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        replace_in(message, names[i], ";ealg=null", "");
        replace_in(message, names[i], "q=0.9, ...q=0.7",
                   "q=0.9, ipsec-3gpp;alg=hmac-md5-96;ealg=aes-cbc;q=0.5, "
                   "ipsec-3gpp;alg=hmac-md5-96;q=0.4, ipsec-3gpp;alg=hmac-sha-1-96;q=0.3, "
                   "ipsec-3gpp;alg=hmac-md5-96;ealg=des-ede3-cbc;q=0.2, "
                   "ipsec-3gpp;alg=hmac-sha-1-96;ealg=des-ede3-cbc;q=0.1");
    }
}

static void change_from_tag(Draft *message, Random *random)
{
    (void)random;
    const char *cseq = draft_get(message, "CSeq");
    if (strstr(cseq, "REGISTER"))
        draft_set_parameter(message, "From", "tag",
                            arena_printf(message->arena, "t%d", (int)field_number(cseq)));
}

static void omit_first_access_network(Draft *message, Random *random)
{
    (void)random;
    const char *authorization = draft_get(message, "Authorization");
    if (authorization && strstr(authorization, "nonce=\"\"") &&
        field_has(draft_get(message, "Security-Client"), "ipsec-3gpp"))
        draft_remove(message, "P-Access-Network-Info");
}

static void move_expiry_to_contact(Draft *message, Random *random)
{
    const char *expires = draft_get(message, "Expires");
    if (strncmp(message->start, "REGISTER", 8) == 0 && random_percent(random, 70) &&
        draft_set_parameter(message, "Contact", "Expires", expires))
        draft_remove(message, "Expires");
    replace_in(message, "Contact", ";expires=", ";Expires=");
}

/* As Kamailio and others return a binding. */
static void rewrite_binding(Draft *message, Random *random)
{
    (void)random;
    if (!strstr(draft_get(message, "CSeq"), "REGISTER") || !draft_find(message, "Contact"))
        return;
    draft_set_parameter(message, "Contact", "q", is_response(message) ? "1" : "1.0");
    if (!is_response(message))
        return;
    replace_in(message, "Contact", "[2001:db8:1::1]", "[2001:0DB8:0001:0000:0000:0000:0000:0001]");
    replace_in(message, "Contact", "000>", "000;alias=10.64.0.1~6100~1>");
    replace_in(message, "Contact", "060>", "060;alias=10.64.0.1~5060~1>");
}

static void join_or_split_lists(Draft *message, Random *random)
{
    if (random_percent(random, 50))
        draft_set(message, "Via", draft_joined(message, "Via"));
    for (size_t i = 0; i < message->count; i++) {
        DraftHeader line = message->headers[i];
        if (!is_agreement(&line) || random_percent(random, 50))
            continue;
        message->headers[i].value = field_next_entry(message->arena, &line.value);
        if (line.value)
            draft_insert(message, i + 1, line.name, line.value);
    }
}

static void fold(Draft *message, Random *random)
{
    const char *space = random_percent(random, 50) ? ",\r\n\t" : ",\r\n  ";
    replace_in(message, NULL, ", ", space);
    replace_in(message, "P-Associated-URI", ", ", space);
    replace_in(message, "Authorization", ",uri=", arena_printf(message->arena, "%suri=", space));
}

static void move_content_length(Draft *message, Random *random)
{
    DraftHeader length = *draft_find(message, "Content-Length");
    draft_remove(message, "Content-Length");
    draft_insert(message, random_below(random, message->count), length.name, length.value);
}

static void rename_headers(Draft *message, Random *random)
{
    for (size_t i = 0; i < message->count; i++) {
        DraftHeader *line = &message->headers[i];
        const char *compact = draft_compact_name(line->name);
        char *name = arena_printf(message->arena, "%s",
                                  compact && random_percent(random, 50) ? compact : line->name);
        for (char *at = random_percent(random, 40) ? name + 1 : ""; *at; at++)
            *at = (char)(at[-1] == '-' ? toupper(*at) : tolower(*at));
        line->name = name;
    }
}

/* In an order in which each still finds what it looks for. */
static const struct {
    const char *name;
    Respell *respell;
} ways[] = {
#define WAY(function)                                                                              \
    {                                                                                              \
#function, function                                                                        \
    }
    WAY(state_the_defaults),        WAY(list_sparsely),
    WAY(omit_first_access_network), WAY(reorder_parameters),
    WAY(space_parameters),          WAY(change_from_tag),
    WAY(move_expiry_to_contact),    WAY(rewrite_binding),
    WAY(join_or_split_lists),       WAY(fold),
    WAY(move_content_length),       WAY(rename_headers),
};

typedef struct {
    Random random;
    uint64_t chosen; /* a bit for each way */
} Speller;

static void respell(void *context, Draft *message)
{
    Speller *speller = context;
    for (size_t i = 0; i < COUNT_OF(ways); i++)
        if (speller->chosen >> i & 1)
            ways[i].respell(message, &speller->random);
}

static Checked check_spelt(const char *flow, Speller speller)
{
    Build build;
    Error error;
    FlowOptions options = {.respell = respell, .context = &speller};
    cr_assert(build_start(&build, slice_of(flow), &options, 1, &error), "%s", error.message);
    Checked checked = check_build(&build);
    build_free(&build);
    return checked;
}

Test(spelling, changes_no_finding)
{
    for (uint64_t seed = 1; seed <= property_rounds(200); seed++) {
        Random random = {seed};
        const char *flow = (seed % 4 ? random_compliant_flow : random_faulty_flow)(&random, "");
        uint64_t chosen = seed % 2 ? random_next(&random) : 1U << seed / 2 % COUNT_OF(ways);
        Checked plain = check_spelt(flow, (Speller){0});
        Checked respelt = check_spelt(flow, (Speller){random, chosen});
        const char *names = "";
        for (size_t i = 0; i < COUNT_OF(ways); i++)
            names = chosen >> i & 1 ? test_printf("%s %s", names, ways[i].name) : names;
        cr_expect(strcmp(plain.findings, respelt.findings) == 0 &&
                      strcmp(plain.ues, respelt.ues) == 0,
                  "%swith%s gives\n%s%s%sand not\n%s%s", flow, names, respelt.ues, respelt.findings,
                  respelt.errors, plain.ues, plain.findings);
    }
}

/* The ways that lie in what the peers do, and not in how they write it. */
Test(spelling, legal_habits_are_not_flagged)
{
    static const char *const habits[] = {
        "register tcp\nsubscribe udp\n  in NOTIFY send tcp\nwait 3000s\nrefresh tcp\nderegister "
        "tcp",
        "attach\nwait 3000s\nrefresh count\nwait 3000s\nrefresh count\nderegister count",
        "attach\n  set Call-ID: one\nderegister\nwait 100s\nattach new-address\n"
        "  set Call-ID: one\n  set CSeq: 9 REGISTER",
        "with imsi\nattach\nderegister",
        "with udp imsi gruu outbound icsi\nattach\nwait 3000s\nrefresh",
        "with qop=none\nattach\nwait 3000s\nrefresh\nderegister",
        "with qop=auth-int\nattach\nwait 3000s\nrefresh count\nderegister",
        "with realm=scscf.example\nattach\nwait 3000s\nrefresh\nderegister",
        "with high-spis\nattach\nwait 10s\nreauthenticate\nwait 10s\nrefresh",
        "attach\n  set Authorization.algorithm: AKAv1-MD5",
    };
    for (size_t i = 0; i < COUNT_OF(habits); i++) {
        Checked checked = check_spelt(habits[i], (Speller){0});
        cr_expect_str_empty(checked.findings, "%s\ngives\n%s%s", habits[i], checked.findings,
                            checked.errors);
    }
}
