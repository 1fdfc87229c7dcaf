/* A hash of whole packets and messages. */
#pragma once

#include "base/slice.h"

/* The same as table_hash() with a seed of 0, but twice as fast where the processor has AVX2. */
uint64_t hash_of_packet(Slice bytes);
