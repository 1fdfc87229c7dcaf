/* Lays out each trigger's rules under the conditions that they start with, so that one false
 * condition skips all the rules that have it. */
#include "analyzer/rules/loader.h"

#include <stdlib.h>

enum { MAX_GUARDS = 8 };

typedef struct {
    const Rule *rule;
    const Node *guards[MAX_GUARDS + 1]; /* end with NULL */
    uint32_t guard_count;
} Candidate;

/* `room` is how many guards this condition may be split into. */
static void add_guards(Candidate *candidate, const Node *condition, uint32_t room)
{
    if (condition->op != OP_AND || condition->constant || room == 1) {
        candidate->guards[candidate->guard_count++] = condition;
        return;
    }
    uint32_t before = candidate->guard_count;
    add_guards(candidate, condition->a, room - 1);
    add_guards(candidate, condition->b, room - (candidate->guard_count - before));
}

static void add_rule_step(Rulebook *book, const Rule *rule, unsigned trigger)
{
    ARRAY_PUSH(book->steps, (PlanStep){.earlier = rule->on & (((Triggers)1 << trigger) - 1),
                                       .kind = STEP_RULE,
                                       .target = rule->index});
}

/* Moves the candidates with the first one's guard to the front, and returns how many they are. */
static uint32_t gather_alike(Candidate **candidates, uint32_t count, uint32_t depth)
{
    uint32_t alike = 1;
    for (uint32_t i = 1; i < count; i++) {
        Candidate *candidate = candidates[i];
        if (candidate->guards[depth] != candidates[0]->guards[depth])
            continue;
        candidates[i] = candidates[alike];
        candidates[alike++] = candidate;
    }
    return alike;
}

/* The candidates share their first `depth` guards. */
static void add_steps(Rulebook *book, Candidate **candidates, uint32_t count, uint32_t depth,
                      unsigned trigger)
{
    while (count) {
        const Node *guard = candidates[0]->guards[depth];
        uint32_t alike = guard ? gather_alike(candidates, count, depth) : 1;
        if (guard) {
            uint32_t start = book->steps.count;
            ARRAY_PUSH(book->steps, (PlanStep){.guard = guard, .kind = STEP_GUARD});
            add_steps(book, candidates, alike, depth + 1, trigger);
            book->steps.items[start].target = book->steps.count - start - 1;
        } else {
            add_rule_step(book, candidates[0]->rule, trigger);
        }
        candidates += alike;
        count -= alike;
    }
}

static bool can_apply(const Rule *rule, bool ims, unsigned trigger)
{
    return rule->on >> trigger & 1 && (ims || rule->info.plain_sip) &&
           (!rule->when || rule->when->needs);
}

void plan_rules(Rulebook *book)
{
    uint32_t total = book->enabled.count;
    Candidate *all = memory_zeroed(total + 1, sizeof *all);
    Candidate **chosen = memory_zeroed(total + 1, sizeof(void *));
    for (uint32_t i = 0; i < total; i++) {
        all[i].rule = book->enabled.items[i];
        if (all[i].rule->when)
            add_guards(&all[i], all[i].rule->when, MAX_GUARDS);
    }
    for (unsigned ims = 0; ims < 2; ims++) {
        for (unsigned trigger = 0; trigger < TRIGGER_LIMIT; trigger++) {
            uint32_t count = 0;
            for (uint32_t i = 0; i < total; i++)
                if (can_apply(all[i].rule, ims, trigger))
                    chosen[count++] = &all[i];
            book->plans[ims][trigger] = book->steps.count;
            add_steps(book, chosen, count, 0, trigger);
            ARRAY_PUSH(book->steps, (PlanStep){.kind = STEP_END});
        }
    }
    free(chosen);
    free(all);
}
