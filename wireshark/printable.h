/* Texts as Wireshark may be given them. */
#pragma once

#include "wireshark/compat.h"

/* Text from a capture as valid UTF-8 without control characters: Wireshark trusts its labels, and
 * tshark prints them to a terminal. The copy lives in `scope`. */
char *printable_text(wmem_allocator_t *scope, const char *text);
/* The same, with the command's options, such as --ik, called by their preferences' names. */
char *printable_advice(wmem_allocator_t *scope, const char *text);
