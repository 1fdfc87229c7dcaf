#include "base/hash.h"
#include "base/table.h"

#include <criterion/criterion.h>

/* Otherwise what counts as a copy could depend on the processor. */
Test(hash, a_packet_has_the_same_hash_with_any_instruction_set)
{
    uint8_t bytes[3000];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i * i >> 3);
    for (size_t len = 0; len < sizeof bytes; len++) {
        Slice packet = slice_make(bytes + 1, len);
        cr_assert_eq(hash_of_packet(packet), table_hash(0, packet), "%zu bytes", len);
    }
    cr_assert_eq(hash_of_packet(SLICE_ABSENT), table_hash(0, SLICE("")));
}
