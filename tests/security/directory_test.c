#include "dissect/security/esp/sa.h"

#include <criterion/criterion.h>

enum { SAS = 3000, HASHES = 40 };

/* A few hashes, the largest among them, so that long runs wrap around the end. */
static uint32_t hash_of(size_t sa)
{
    return UINT32_MAX - (uint32_t)(sa % HASHES) * (UINT32_MAX / HASHES);
}

Test(directory, namesakes_keep_their_order_as_it_grows_and_shrinks)
{
    static Sa sas[SAS];
    SaDirectory directory = {0};
    directory_name(&directory, &(Address){{1}}, &(Address){{2}}, 1);
    for (size_t i = 0; i < SAS; i++)
        directory_add(&directory, hash_of(i), &sas[i]);
    for (size_t i = 0; i < 2 * (size_t)SAS; i += 3)
        directory_remove(&directory, hash_of(i % SAS), &sas[i % SAS]);
    cr_assert_eq(directory.count, SAS / 3 * 2);
    for (size_t first = 0; first < HASHES; first++) {
        uint32_t visited = 0;
        for (size_t i = first; i < SAS; i += HASHES)
            if (i % 3)
                cr_assert_eq(directory_next(&directory, hash_of(first), &visited), &sas[i]);
        cr_assert_null(directory_next(&directory, hash_of(first), &visited));
    }
    directory_free(&directory);
}
