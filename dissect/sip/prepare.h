/* Parsing ahead of need, for a thread that has time to spare. */
#pragma once

#include "dissect/sip/reginfo.h"

/* Parses what is usually asked of such a message. No later answer differs for it. */
void sip_prepare(SipMessage *message, ReginfoReader *reader);
