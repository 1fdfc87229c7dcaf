#include "report/words.h"

#include <inttypes.h>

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

const char *words_kind(const Report *report, const Finding *finding)
{
    Standing standing = report_standing(report, finding);
    return standing == STANDING_NEW ? finding_level(finding) : standing_names[standing];
}

const char *words_transport(const Carriage *carriage)
{
    return carriage->transport == TRANSPORT_UNKNOWN ? NULL : transport_names[carriage->transport];
}

const char *words_protection(const Carriage *carriage)
{
    return carriage->protection == PROTECTION_UNKNOWN ? NULL
                                                      : protection_names[carriage->protection];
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
