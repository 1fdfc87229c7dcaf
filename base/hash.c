#include "base/hash.h"

#include "base/table.h"

#ifdef __x86_64__

#include <immintrin.h>

/* libxxhash settles its instruction set when it is compiled, so here it is compiled once more. */
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2")
#endif

#define XXH_INLINE_ALL
#define XXH_VECTOR XXH_AVX2
#include <xxhash.h>

static uint64_t hash_with_avx2(Slice bytes)
{
    return XXH3_64bits(bytes.ptr, bytes.len);
}

#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif

uint64_t hash_of_packet(Slice bytes)
{
    return bytes.ptr && __builtin_cpu_supports("avx2") ? hash_with_avx2(bytes)
                                                       : table_hash(0, bytes);
}

#else

uint64_t hash_of_packet(Slice bytes)
{
    return table_hash(0, bytes);
}

#endif
