#include "report/words.h"

#include <inttypes.h>
#include <stdlib.h>

const char *words_actor(Actor actor)
{
    static const char *const names[ACTOR_COUNT] = {"UE", "P-CSCF", "I-CSCF", "S-CSCF", "HSS", "AS"};
    return names[actor];
}

const char *words_mechanism(const char *mechanism)
{
    static const char *const names[][2] = {
        {"ims-aka", "IMS AKA"},
        {"digest", "SIP digest"},
        {"digest-tls", "SIP digest with TLS"},
        {"nass-bundled", "NASS-IMS bundled"},
        {"giba", "GIBA"},
        {"none", "no authentication"},
    };
    for (size_t i = 0; mechanism && i < COUNT_OF(names); i++)
        if (strcmp(mechanism, names[i][0]) == 0)
            return names[i][1];
    return "mechanism unknown";
}

const char *words_level(const Finding *finding)
{
    return finding->verdict == VERDICT_FAIL ? severity_names[finding->severity]
                                            : verdict_names[finding->verdict];
}

const char *words_transport(const Carriage *carriage)
{
    static const char *const names[] = {NULL, "udp", "tcp", "sctp", "websocket"};
    return carriage->transport < COUNT_OF(names) ? names[carriage->transport] : NULL;
}

const char *words_protection(const Carriage *carriage)
{
    static const char *const names[] = {NULL, "clear", "esp", "tls"};
    return carriage->protection < COUNT_OF(names) ? names[carriage->protection] : NULL;
}

const char *words_plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

const char *words_place(const Result *result, Place place, Arena *arena)
{
    if (result->capture_count > 1)
        return arena_printf(arena, "frame %u of %s", place.frame,
                            result->captures[place.capture].path);
    return arena_printf(arena, "frame %u", place.frame);
}

const char *words_duration(Nanos duration, Arena *arena)
{
    int64_t milliseconds = (duration + MILLISECOND / 2) / MILLISECOND;
    if (milliseconds % 1000 == 0)
        return arena_printf(arena, "%" PRId64 " s", milliseconds / 1000);
    return arena_printf(arena, "%" PRId64 ".%03" PRId64 " s", milliseconds / 1000,
                        milliseconds % 1000);
}

const char *words_citation(const Finding *finding, Arena *arena)
{
    const char *spec = finding->rule->spec ? finding->rule->spec : "";
    const char *clause = finding->clause ? finding->clause : "";
    return arena_printf(arena, "%s%s%s", spec, *spec && *clause ? " " : "", clause);
}

const UeResult *finding_ue(const Result *result, const Finding *finding)
{
    return finding->ue < result->ue_count ? &result->ues[finding->ue] : NULL;
}

uint32_t *findings_by_rule(const Result *result)
{
    uint32_t *starts = memory_zeroed(result->rule_count + 1, sizeof *starts);
    for (uint32_t i = 0; i < result->finding_count; i++)
        starts[result->findings[i].rule - result->rules + 1]++;
    for (uint32_t i = 0; i < result->rule_count; i++)
        starts[i + 1] += starts[i];
    uint32_t *order = memory_zeroed(result->finding_count, sizeof *order);
    for (uint32_t i = 0; i < result->finding_count; i++)
        order[starts[result->findings[i].rule - result->rules]++] = i;
    free(starts);
    return order;
}
