#include "base/buffer.h"

#include "tests/support/support.h"

Test(buffer, printf_is_whole_at_every_length)
{
    for (int width = 1; width < 300; width++) {
        Buffer buffer = {0};
        buffer_append_char(&buffer, '>');
        buffer_printf(&buffer, "%*d", width, 7);
        cr_assert_str_eq(buffer_text(&buffer), test_printf(">%*d", width, 7));
        buffer_free(&buffer);
    }
}

Test(buffer, numbers_go_in_network_order)
{
    Buffer buffer = {0};
    buffer_append_number(&buffer, 0xff010283, 3);
    ASSERT_SLICE(buffer_slice(&buffer), "\x01\x02\x83");
    buffer_free(&buffer);
}

Test(buffer, consuming_drops_the_front)
{
    Buffer buffer = {0};
    cr_assert_not_null(buffer_slice(&buffer).ptr);
    buffer_append_text(&buffer, "abcdef");
    buffer_consume(&buffer, 2);
    cr_assert_str_eq(buffer_text(&buffer), "cdef");
    buffer_consume(&buffer, 9);
    cr_assert_str_eq(buffer_text(&buffer), "");
    buffer_free(&buffer);
}
