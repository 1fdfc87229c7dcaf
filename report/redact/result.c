/* Where in a result the texts from a capture are. */
#include "report/redact/redactor.h"

#include <stdlib.h>

typedef void (*Visit)(Redactor *redactor, const char **text, Arena *arena);

static void learn(Redactor *redactor, const char **text, Arena *arena)
{
    (void)arena;
    redactor_learn_text(redactor, slice_of(*text));
}

void redact_text(Redactor *redactor, const char **text, Arena *arena)
{
    if (*text)
        *text = redactor_apply(redactor, slice_of(*text), arena).ptr;
}

/* The result's lists are constant, and may be shared, so they are copied. */
static const char *const *visit_list(Redactor *redactor, const char *const *texts, uint32_t count,
                                     Visit visit, Arena *arena)
{
    const char **copy = ARENA_ARRAY(arena, const char *, count);
    for (uint32_t i = 0; i < count; i++) {
        copy[i] = texts[i];
        visit(redactor, &copy[i], arena);
    }
    return copy;
}

static void visit_ue(Redactor *redactor, UeResult *ue, Visit visit, Arena *arena)
{
    visit(redactor, &ue->id, arena);
    visit(redactor, &ue->impi, arena);
    visit(redactor, &ue->user_agent, arena);
    visit(redactor, &ue->instance, arena);
    visit(redactor, &ue->integrity, arena);
    visit(redactor, &ue->cipher, arena);
    ue->impus = visit_list(redactor, ue->impus, ue->impu_count, visit, arena);
    if (!ue->diagnosis)
        return;
    Diagnosis *diagnosis = ARENA_NEW(arena, Diagnosis);
    *diagnosis = *ue->diagnosis;
    visit(redactor, &diagnosis->summary, arena);
    visit(redactor, &diagnosis->last_success, arena);
    visit(redactor, &diagnosis->side, arena);
    diagnosis->hints = visit_list(redactor, diagnosis->hints, diagnosis->hint_count, visit, arena);
    ue->diagnosis = diagnosis;
}

static void visit_result(Redactor *redactor, Result *result, Visit visit, Arena *arena)
{
    for (uint32_t i = 0; i < result->ue_count; i++)
        visit_ue(redactor, &result->ues[i], visit, arena);
    for (uint32_t i = 0; i < result->finding_count; i++) {
        visit(redactor, &result->findings[i].message, arena);
        visit(redactor, &result->findings[i].expected, arena);
        visit(redactor, &result->findings[i].actual, arena);
        visit(redactor, &result->findings[i].difference, arena);
    }
    for (uint32_t i = 0; i < result->notices.count; i++) {
        Notice *notice = &result->notices.items[i];
        const char *message = notice->message;
        visit(redactor, &message, arena);
        char *copy = memory_text(slice_of(message));
        free(notice->message);
        notice->message = copy;
    }
    for (uint32_t i = 0; i < result->capture_count; i++)
        visit(redactor, &result->captures[i].path, arena);
    for (uint32_t i = 0; i < result->rule_count; i++)
        visit(redactor, &result->rules[i].adjustment, arena);
}

static void learn_subscriber(Redactor *redactor, const UeResult *ue)
{
    redactor_learn_identity(redactor, ue->impi);
    for (uint32_t i = 0; i < ue->impu_count; i++)
        redactor_learn_identity(redactor, ue->impus[i]);
    for (uint32_t i = 0; i < ue->address_count; i++)
        redactor_learn_ue_address(redactor, &ue->addresses[i]);
}

static void redact_addresses(Redactor *redactor, UeResult *ue, Arena *arena)
{
    Address *addresses = ARENA_ARRAY(arena, Address, ue->address_count);
    for (uint32_t i = 0; i < ue->address_count; i++)
        addresses[i] = redactor_address(redactor, &ue->addresses[i]);
    ue->addresses = addresses;
}

void redact_result(Redactor *redactor, Result *result, Arena *arena)
{
    for (uint32_t i = 0; i < result->ue_count; i++)
        learn_subscriber(redactor, &result->ues[i]);
    visit_result(redactor, result, learn, arena);
    for (uint32_t i = 0; i < result->ue_count; i++)
        redact_addresses(redactor, &result->ues[i], arena);
    visit_result(redactor, result, redact_text, arena);
}
