/* From the verdicts of rules to those of test purposes and cases. */
#include "analyzer/rules/monitor_state.h"

static bool holds_now(const Node *condition, Monitor *monitor)
{
    return !condition || (condition->needs & monitor->evaluation.triggers &&
                          trace_truth(monitor->trace, condition) == TRUTH_YES);
}

uint32_t test_cases_groups_now(Monitor *monitor, const Rule *rule)
{
    uint32_t groups = 0;
    for (uint32_t i = 0; i < rule->groups.count; i++)
        if (holds_now(monitor->book->groups.items[rule->groups.items[i]].during, monitor))
            groups |= 1U << i;
    return groups;
}

PurposeSet test_cases_purposes(const Rulebook *book, const Rule *rule, uint32_t groups)
{
    PurposeSet active = {{0}};
    for (; groups; groups &= groups - 1)
        purposes_add(&active,
                     &book->groups.items[rule->groups.items[__builtin_ctz(groups)]].purposes);
    return purposes_common(&active, &book->purposes_of_rule[rule->index]);
}

static void decide_purposes(Monitor *monitor, Decision *decision)
{
    const Rulebook *book = monitor->book;
    PurposeSet served = {{0}};
    for (uint32_t i = 0; i < decision->passes.count; i++)
        purposes_add(&served, &book->purposes_of_rule[decision->passes.items[i]]);
    for (uint32_t i = 0; i < book->groups.count; i++) {
        const PurposeGroup *group = &book->groups.items[i];
        if (purposes_meet(&group->purposes, &served) && holds_now(group->during, monitor)) {
            PurposeSet passed = purposes_common(&group->purposes, &served);
            purposes_add(&decision->purposes, &passed);
        }
    }
}

void test_cases_decide(Monitor *monitor, Decision *decision)
{
    const Rulebook *book = monitor->book;
    decide_purposes(monitor, decision);
    for (uint32_t i = 0; i < book->test_cases.count; i++) {
        const TestCase *test = &book->test_cases.items[i];
        /* Backwards, so that one event takes a UE only one step further. */
        for (uint32_t step = test->step_count; step-- > 0;)
            if (holds_now(test->steps[step], monitor))
                ARRAY_PUSH(decision->steps, (CaseStep){(uint8_t)i, (uint8_t)step});
    }
}

void test_cases_observe(UeState *ue, const Decision *decision)
{
    purposes_add(&ue->passed, &decision->purposes);
    for (uint32_t i = 0; i < decision->steps.count; i++) {
        CaseStep seen = decision->steps.items[i];
        if (ue->progress[seen.test_case] == seen.step)
            ue->progress[seen.test_case]++;
    }
}

/* All that a UE's results depend on. It has no padding. */
typedef struct {
    PurposeSet passed, failed, open;
    uint64_t complete; /* bit n: case n was seen through */
} Standing;

static Verdict purpose_verdict(const Standing *standing, uint32_t purpose)
{
    if (purposes_have(&standing->failed, purpose))
        return VERDICT_FAIL;
    if (purposes_have(&standing->open, purpose))
        return VERDICT_INCONCLUSIVE;
    return purposes_have(&standing->passed, purpose) ? VERDICT_PASS : VERDICT_NOT_EXERCISED;
}

/* A purpose with a check that passed counts, even if another of its checks stayed open. */
static Verdict case_verdict(const Standing *standing, const TestCase *test, bool complete)
{
    Verdict worst = VERDICT_NOT_EXERCISED;
    bool some_passed = false;
    for (uint32_t i = test->first_purpose; i < test->first_purpose + test->purpose_count; i++) {
        Verdict verdict = purpose_verdict(standing, i);
        some_passed |= purposes_have(&standing->passed, i);
        worst = verdict > worst ? verdict : worst;
    }
    if (worst == VERDICT_FAIL || worst == VERDICT_NOT_EXERCISED)
        return worst;
    return complete && some_passed ? VERDICT_PASS : VERDICT_INCONCLUSIVE;
}

static TestCaseResult *make_results(Monitor *monitor, const Standing *standing)
{
    const Rulebook *book = monitor->book;
    PurposeResult *purposes = ARENA_ARRAY(&monitor->arena, PurposeResult, book->purposes.count);
    for (uint32_t i = 0; i < book->purposes.count; i++)
        purposes[i] = (PurposeResult){.id = book->purposes.items[i].id,
                                      .title = book->purposes.items[i].title,
                                      .verdict = purpose_verdict(standing, i),
                                      .unobservable = book->purposes.items[i].unobservable};
    TestCaseResult *results = ARENA_ARRAY(&monitor->arena, TestCaseResult, book->test_cases.count);
    for (uint32_t i = 0; i < book->test_cases.count; i++) {
        const TestCase *test = &book->test_cases.items[i];
        const PurposeResult *own = purposes + test->first_purpose;
        results[i] =
            (TestCaseResult){.id = test->id,
                             .title = test->title,
                             .verdict = case_verdict(standing, test, standing->complete >> i & 1),
                             .purposes = own,
                             .purpose_count = test->purpose_count};
    }
    return results;
}

static void forget_case(Standing *standing, const TestCase *test)
{
    for (uint32_t i = test->first_purpose; i < test->first_purpose + test->purpose_count; i++) {
        uint64_t others = ~((uint64_t)1 << i % 64);
        standing->passed.words[i / 64] &= others;
        standing->failed.words[i / 64] &= others;
        standing->open.words[i / 64] &= others;
    }
}

void test_cases_conclude(const Moment *moment, const PurposeSet *failed, const PurposeSet *open,
                         UeResult *result)
{
    Monitor *monitor = moment->monitor;
    const Rulebook *book = monitor->book;
    Standing standing = {moment->ue->passed, *failed, *open, 0};
    for (uint32_t i = 0; i < book->test_cases.count; i++) {
        const TestCase *test = &book->test_cases.items[i];
        if (moment->ue->progress[i] == test->step_count)
            standing.complete |= (uint64_t)1 << i;
        else if (moment->ue->progress[i] == 0 && test->needs_first_step)
            forget_case(&standing, test);
    }
    TestCaseResult *results = table_get(&monitor->test_case_results, TABLE_KEY(standing));
    if (!results) {
        results = make_results(monitor, &standing);
        table_put(&monitor->test_case_results, arena_copy(&monitor->arena, TABLE_KEY(standing)),
                  results);
    }
    result->test_cases = results;
    result->test_case_count = book->test_cases.count;
}
