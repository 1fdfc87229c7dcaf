/* TLS on Gm; the rest of its interface is in security.h. */
#pragma once

#include "dissect/security/state.h"

/* TLS between these two addresses carries SIP, so it is a gap if it stays closed. */
void tls_expect_sip(Security *security, const Carriage *carriage, Nanos now);
