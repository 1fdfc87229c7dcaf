/* The parsers of one element of a header's list. Each reads from `at`, which is neither white space
 * nor a comma, fills in its `item`, and returns the comma that follows it, or `end`. They take
 * whatever they are given; sip_problems() is the strict reader. */
#pragma once

#include "dissect/sip/values.h"

const char *sip_read_address(const char *at, const char *end, void *item);   /* SipAddress */
const char *sip_read_via(const char *at, const char *end, void *item);       /* SipVia */
const char *sip_read_auth(const char *at, const char *end, void *item);      /* SipAuth */
const char *sip_read_mechanism(const char *at, const char *end, void *item); /* SipMechanism */
const char *sip_read_element(const char *at, const char *end, void *item);   /* Slice */
