/* The ports on which Wireshark takes SIP for another protocol. */
#pragma once

#include "dissect/event.h"

bool ports_hide_sip(const Carriage *carriage);
