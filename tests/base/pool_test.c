#include "base/pool.h"
#include "tests/support/support.h"

enum { HELD = 200, SIZE = 44 };

static void check_and_give_back(Pool *pool, unsigned char **held, size_t i)
{
    unsigned char written[SIZE];
    cr_assert_arr_eq(held[i], memset(written, (int)i, SIZE), SIZE);
    pool_give_back(pool, held[i]);
    held[i] = NULL;
}

Test(pool, keeps_its_blocks_apart_also_after_it_was_empty)
{
    unsigned char *held[HELD] = {0};
    Pool pool = {0};
    Random random = {4};
    for (int filling = 0; filling < 3; filling++) {
        for (int round = 0; round < 2000; round++) {
            size_t i = random_below(&random, HELD);
            if (held[i])
                check_and_give_back(&pool, held, i);
            else
                held[i] = memset(pool_take(&pool, SIZE), (int)i, SIZE);
        }
        for (size_t i = 0; i < HELD; i++)
            if (held[i])
                check_and_give_back(&pool, held, i);
    }
    pool_free(&pool);
}
