/* Statistics > imscheck, and `tshark -z imscheck,tree`. */
#pragma once

#include "wireshark/compat.h"
#include "wireshark/session.h"

/* Its tap gets the session as the data of each frame. */
void statistics_register(const char *tap);
