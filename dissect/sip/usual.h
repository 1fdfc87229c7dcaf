/* Quick readers for values that are written as nearly everyone writes them. Each fills in what its
 * namesake in grammar.h would, and accepts nothing that sip_problems() would object to. It returns
 * where the element ends, or NULL to leave it to the general reader.
 *
 * They do not compare with `end` at every step: a CR must lie there, and stops every scan. */
#pragma once

#include "dissect/sip/values.h"

static inline const char *skip_spaces(const char *at)
{
    while (*at == ' ')
        at++;
    return at;
}

const char *sip_read_usual_address(const char *at, const char *end, void *item);
const char *sip_read_usual_via(const char *at, const char *end, void *item);
const char *sip_read_usual_auth(const char *at, const char *end, void *item);
const char *sip_read_usual_mechanism(const char *at, const char *end, void *item);
const char *sip_read_usual_element(const char *at, const char *end, void *item);

/* Any white space may stop this one. */
const char *sip_read_usual_uri(const char *at, SipUri *uri);
