/* A trace must give what plain evaluation gives, whichever ways earlier events have taken. */
#include "analyzer/language/compile.h"
#include "analyzer/language/trace.h"
#include "tests/language/toy.h"
#include "tests/support/support.h"

enum { CONDITIONS = 3, EVENTS = 300, ROUNDS = 150 };

static Random dice;

#define ONE_OF(type, ...)                                                                          \
    ((type[]){__VA_ARGS__})[random_below(&dice, COUNT_OF(((type[]){__VA_ARGS__})))]

/* In a form, C stands for a condition, N for a number, T for a text, L for a list and M for a
 * message. V is the item of a loop, which is a literal outside one. */
static const char *form_for(char kind, bool simple)
{
    typedef const char *Form;
    if (kind == 'M')
        return ONE_OF(Form, "message", "grant", "(a ? message : grant)", "(grant ?? message)");
    if (kind == 'N')
        return simple ? ONE_OF(Form, "n", "1", "2", "int(binding.granted)")
                      : ONE_OF(Form, "size(L)", "(N + N)", "(N / N)", "(C ? N : N)", "(n ?? N)");
    if (kind == 'T')
        return simple ? ONE_OF(Form, "V", "V", "'x'", "M.call_id")
                      : ONE_OF(Form, "(T ?? T)", "L[N]", "T.lower()", "(C ? T : T)", "(T + T)");
    if (kind == 'L')
        return simple ? ONE_OF(Form, "M.supported", "M.security_verify", "['x', 'y']")
                      : ONE_OF(Form, "[T, T]", "L.filter(v, C)", "L.map(v, T)", "(L + L)");
    if (simple)
        return ONE_OF(Form, "a", "b", "shortened", "register.answers_challenge",
                      "(ue.mechanism == 'digest')", "(M.uri == M.uri)");
    return ONE_OF(Form, "(C && C)", "(C || C)", "!C", "(C ? C : C)", "((C && a) ?? C)", "has(T)",
                  "known(N)", "(N < N)", "(N <= N)", "(N > N)", "(N >= N)", "(N == N)", "(T != T)",
                  "(T == T)", "(C == C)", "(L == L)", "(T in L)", "L.exists(v, C)", "L.all(v, C)",
                  "L.all(v, T in L)", "L.exists(v, L.all(w, w == v || C))", "M.mentions(T)");
}

static void write_expression(char kind, unsigned depth, bool in_loop, Buffer *text)
{
    for (const char *at = form_for(kind, random_below(&dice, depth + 1) == 0); *at; at++) {
        in_loop |= at[0] == '(' && at[1] == 'v';
        if (*at == 'V')
            buffer_append_text(text, in_loop ? "v" : "'y'");
        else if (strchr("CNTLM", *at))
            write_expression(*at, depth ? depth - 1 : 0, in_loop, text);
        else
            buffer_append_char(text, *at);
    }
}

static const Node *random_condition(Program *program)
{
    static const SourceFile file = {"random", {"", 0}, false};
    Buffer text = {0};
    write_expression('C', 4, false, &text);
    Source source = {&file, arena_copy(&program->arena, buffer_slice(&text)), 1, 1};
    buffer_free(&text);
    Error error;
    const Node *node = program_compile(program, &source, &type_bool, &error);
    cr_assert_not_null(node, "%s: %s", source.text.ptr, error.message);
    return node;
}

static ToyMessage random_message(void)
{
    typedef const char *Text;
    Text lists[] = {NULL, "x", "X,y", "y,x,z", "a,b,c,d,e,f,g,h,i,j,k,l,m,n,o,p,q,x"};
    return (ToyMessage){.call_id = ONE_OF(Text, NULL, "x", "y", "X"),
                        .security = lists[random_below(&dice, COUNT_OF(lists))],
                        .supported = lists[random_below(&dice, COUNT_OF(lists))],
                        .uri = ONE_OF(Text, NULL, "sip:a", "sip:A", "sip:b"),
                        .cut = random_below(&dice, 8) == 0};
}

static ToyFacts random_facts(const ToyMessage *messages)
{
    return (ToyFacts){.message = &messages[0],
                      .grant = random_below(&dice, 3) ? &messages[1] : NULL,
                      .answers_challenge = (Truth)random_below(&dice, 3),
                      .a = (Truth)random_below(&dice, 3),
                      .b = (Truth)random_below(&dice, 3),
                      .mechanism = (uint8_t)random_below(&dice, 2),
                      .granted = ONE_OF(Nanos, -1, 0, SECOND, 2 * SECOND),
                      .n = ONE_OF(int64_t, -1, 0, 1, 2)};
}

/* Returns whether the event went a known way. */
static bool decide(Trace *trace, TracePath **start, const Node **conditions, Truth *truths)
{
    const Truth *known = trace_follow(trace, start);
    for (size_t i = 0; i < CONDITIONS; i++)
        truths[i] = known ? known[i] : trace_truth(trace, conditions[i]);
    if (!known && trace_is_recording(trace))
        trace_conclude(trace, trace_keep(trace, truths, CONDITIONS));
    return known != NULL;
}

/* Returns how many events went a known way. */
static unsigned compare_on_random_events(size_t max_bytes)
{
    Program program = {.schema = &toy_schema};
    const Node *conditions[CONDITIONS];
    for (size_t i = 0; i < CONDITIONS; i++)
        conditions[i] = random_condition(&program);
    program_finish(&program);
    Evaluation traced;
    Evaluation plain;
    evaluation_init(&traced, &program);
    evaluation_init(&plain, &program);
    Trace *trace = trace_new(&program, &traced, max_bytes);
    TracePath *starts[2] = {0};
    Arena scratch = {0};
    unsigned followed = 0;
    for (unsigned event = 0; event < EVENTS; event++) {
        ToyMessage messages[] = {random_message(), random_message()};
        ToyFacts facts = random_facts(messages);
        Occurrence occurrence = {event % 2 ? ON_SHORTENED : ON_REGISTER, .facts = &facts,
                                 .scratch = &scratch};
        evaluation_start_event(&traced, &occurrence);
        evaluation_start_event(&plain, &occurrence);
        Truth truths[CONDITIONS];
        followed += decide(trace, &starts[event % 2], conditions, truths);
        for (size_t i = 0; i < CONDITIONS; i++)
            if (truths[i] != node_truth(conditions[i], &plain))
                cr_assert_fail("event %u: %.*s", event, SLICE_ARG(conditions[i]->spelling));
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    trace_free(trace);
    evaluation_free(&traced);
    evaluation_free(&plain);
    program_free(&program);
    return followed;
}

static unsigned compare_random_conditions(size_t max_bytes)
{
    unsigned followed = 0;
    dice = (Random){1};
    for (unsigned round = 0; round < ROUNDS; round++)
        followed += compare_on_random_events(max_bytes);
    return followed;
}

Test(trace, agrees_with_plain_evaluation)
{
    cr_assert_gt(compare_random_conditions(MAX_TRACE_BYTES), ROUNDS * EVENTS / 3);
}

Test(trace, records_no_more_once_it_is_full)
{
    cap_test(256, 60);
    unsigned followed = compare_random_conditions(4096);
    cr_assert_gt(followed, 0);
    cr_assert_lt(followed, compare_random_conditions(MAX_TRACE_BYTES));
    cr_assert_eq(compare_random_conditions(0), 0);
}
