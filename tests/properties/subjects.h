/* The flows that the properties are tried on, and the engine's result for one. */
#pragma once

#include "tests/builder/testing.h"

/* Any mechanism and options, and a few procedures, with nothing wrong. */
const char *random_compliant_flow(Random *random, const char *settings);
/* The same with the rarer procedures, and with a network that refuses or falls silent. */
const char *random_eventful_flow(Random *random);
/* A compliant flow but for one fault. */
const char *random_faulty_flow(Random *random, const char *settings);

typedef struct {
    const char *findings; /* a line for each: rule and verdict, without frames */
    const char *errors;   /* a line for each failed error, with its frame and message */
    const char *ues;      /* a line for each: id, mechanism, outcome and diagnosis */
    uint64_t sip_messages;
    const char *notices; /* a line for each, but for the one that says "plain SIP" */
} Checked;

Checked check_build(const Build *build);

/* `usual` times PROPERTY_SCALE from the environment, for a longer search. */
uint64_t property_rounds(uint64_t usual);
/* Writes a failing capture into the folder PROPERTY_KEEP, if that is set, and says where. */
const char *property_keep(Build *build, uint64_t seed);
