#include "base/table.h"

#include <criterion/criterion.h>

Test(table, finds_exactly_what_is_left_after_removals)
{
    enum { COUNT = 5000 };
    static uint32_t keys[COUNT];
    Table table = {0};
    for (uint32_t i = 0; i < COUNT; i++) {
        keys[i] = i;
        cr_assert_null(table_put(&table, TABLE_KEY(keys[i]), &keys[i]));
    }
    for (uint32_t i = 0; i < COUNT; i += 3)
        cr_assert_eq(table_remove(&table, TABLE_KEY(i)), &keys[i]);
    for (uint32_t i = 0; i < COUNT; i++)
        cr_assert_eq(table_get(&table, TABLE_KEY(i)), i % 3 ? &keys[i] : NULL);
    table_free(&table, NULL);
}
