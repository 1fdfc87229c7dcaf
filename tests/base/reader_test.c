#include "base/reader.h"

#include "tests/support/support.h"

Test(reader, reads_both_byte_orders)
{
    Reader reader = reader_of(SLICE("\x81\x82\x03\x84\x05\x06\x01\x02\x03\x84"
                                    "\x01\x02\x03\x04\x05\x06\x07\x88"));
    cr_assert_eq(reader_u8(&reader), 0x81);
    cr_assert_eq(reader_u16(&reader), 0x8203);
    cr_assert_eq(reader_u24(&reader), 0x840506);
    reader.little_endian = true;
    cr_assert_eq(reader_u32(&reader), 0x84030201);
    cr_assert_eq(reader_u64(&reader), 0x8807060504030201);
    cr_assert_not(reader.overrun);
}

Test(reader, after_an_overrun_nothing_more_is_read)
{
    Reader reader = reader_of(SLICE("\x01\x02\x03"));
    cr_assert_eq(reader_u32(&reader), 0);
    cr_assert_eq(reader_u8(&reader), 0);
    cr_assert(reader.overrun);
}

Test(reader, a_huge_length_does_not_wrap)
{
    Reader reader = reader_of(SLICE("abc"));
    reader_skip(&reader, 1);
    cr_assert_null(reader_bytes(&reader, SIZE_MAX).ptr);
    cr_assert(reader.overrun);
}
