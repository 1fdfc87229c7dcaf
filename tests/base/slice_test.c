#include "base/slice.h"

#include "tests/support/support.h"

Test(slice, splitting_keeps_empty_pieces_and_ends_absent)
{
    const char *pieces[] = {"a", "", "b", ""};
    Slice rest = SLICE("a,,b,");
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        cr_assert_not_null(rest.ptr);
        Slice piece = slice_split(&rest, ',');
        ASSERT_SLICE(piece, pieces[i]);
    }
    cr_assert_null(rest.ptr);
}

Test(slice, views_stay_inside_their_bytes)
{
    Slice text = slice_make("abcdef", 3);
    ASSERT_SLICE(slice_take(text, 9), "abc");
    ASSERT_SLICE(slice_skip(text, 9), "");
    ASSERT_SLICE(slice_find(text, SLICE("b")), "bc");
    ASSERT_SLICE(slice_trim(SLICE(" \ta b\r\n")), "a b");
    cr_assert_null(slice_find(text, SLICE("cd")).ptr);
    cr_assert_not(slice_starts_with(text, SLICE("abcd")));
    cr_assert_null(slice_skip(SLICE_ABSENT, 1).ptr);
}

Test(slice, only_ascii_letters_have_a_case)
{
    cr_assert(slice_equal_nocase(SLICE("Call-ID"), SLICE("cALL-id")));
    cr_assert_not(slice_equal_nocase(SLICE("["), SLICE("{")));
    cr_assert_not(slice_equal_nocase(SLICE("\xc9"), SLICE("\xe9")));
}

Test(slice, numbers_are_digits_only_and_saturate)
{
    uint64_t number = 0;
    cr_assert(slice_to_number(SLICE("0600000"), &number));
    cr_assert_eq(number, 600000);
    cr_assert(slice_to_number(SLICE("18446744073709551614"), &number));
    cr_assert_eq(number, UINT64_MAX - 1);
    cr_assert(slice_to_number(SLICE("184467440737095516160"), &number));
    cr_assert_eq(number, UINT64_MAX);
    const char *others[] = {"", "-1", "+1", " 1", "1 ", "0x1", "1.0"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        cr_assert_not(slice_to_number(slice_of(others[i]), &number), "%s", others[i]);
}
