/* Hands what the engine opened to Wireshark's own dissectors, as new data sources. */
#pragma once

#include "wireshark/compat.h"
#include "wireshark/session.h"

/* Leaves alone what Wireshark has opened by itself. Returns whether it added anything. */
bool payload_dissect(const Note *notes, tvbuff_t *tvb, packet_info *packet, proto_tree *root);
