/* The words that several reports use for the same thing. */
#pragma once

#include "report/report.h"

/* "P-CSCF" */
const char *words_actor(Actor actor);
/* "IMS AKA" for "ims-aka" */
const char *words_mechanism(const char *mechanism);
/* Its level, or else "known" or "waived": the one word to sort a finding by. */
const char *words_kind(const Report *report, const Finding *finding);
/* "udp"; NULL if unknown */
const char *words_transport(const Carriage *carriage);
/* "clear", "esp" or "tls"; NULL if unknown */
const char *words_protection(const Carriage *carriage);

/* "frame 9", or "frame 9 of core.pcap" when there are several captures. */
const char *words_place(const Result *result, Place place, Arena *arena);
/* "3600 s", "0.250 s" */
const char *words_duration(Nanos duration, Arena *arena);
/* "TS 24.229 5.1.1.4.1"; empty for a rule that cites nothing */
const char *words_citation(const Finding *finding, Arena *arena);
