/* The header getters behind the table in message.c. Each is called on a Sighting, reads the header
 * in the field's `detail`, and gives unknown if the message does not show the field's `parts`. */
#pragma once

#include "analyzer/facts/message/fields.h"

typedef Value MessageGetter(const Field *field, Value self, Value argument, Arena *scratch);

MessageGetter header_text;
MessageGetter header_token; /* what precedes the parameters */
MessageGetter header_number;
MessageGetter header_seconds;
MessageGetter header_elements;
MessageGetter header_tokens; /* the elements without their parameters */
MessageGetter header_first_element;
MessageGetter header_parameter; /* the one that the argument names */
MessageGetter header_address;
MessageGetter header_addresses;
MessageGetter header_uris;
MessageGetter header_via;
MessageGetter header_vias;
MessageGetter header_auth;
MessageGetter header_auths;
MessageGetter header_signalling_mechanisms;
MessageGetter header_media_mechanisms;
MessageGetter header_sa_side;
MessageGetter header_cseq;
MessageGetter header_subscription_expires;
MessageGetter header_subscription_reason;

/* These need no `detail`. */
MessageGetter header_expiry;
MessageGetter header_by_name;
MessageGetter header_exists;
MessageGetter header_count;

static inline SipMessage *message_of(Value self)
{
    return ((const Sighting *)self.object)->sip;
}
