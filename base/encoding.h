/* Hex and base64, as keys and nonces are written. */
#pragma once

#include "base/buffer.h"

/* Takes either case, 0x, and spaces, colons, dashes or dots between digits. Returns the number of
 * bytes, or -1 for another character, an odd number of digits, or more than `capacity` bytes. */
int hex_decode(Slice text, uint8_t *bytes, size_t capacity);
/* Writes 2 * `bytes.len` lower-case digits and a NUL. */
void hex_encode(Slice bytes, char *text);

/* Decodes up to `capacity` bytes and ignores the rest. Returns their number, or -1. */
int base64_decode(Slice text, uint8_t *bytes, size_t capacity);
/* Writes 4 characters for every 3 bytes begun, and a NUL. Returns the number of characters. */
size_t base64_encode(Slice bytes, char *text);
