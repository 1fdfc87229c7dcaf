/* A frame's notes as items of the packet's tree, and as expert info. */
#pragma once

#include "wireshark/compat.h"
#include "wireshark/session.h"

/* Returns false if the frame has nothing to show. */
bool tree_add_notes(int protocol, const Session *session, tvbuff_t *tvb, packet_info *packet,
                    proto_tree *root);
void tree_add_unchecked(int protocol, const char *reason, tvbuff_t *tvb, packet_info *packet,
                        proto_tree *root);
