#include "base/notices.h"

#include "tests/support/support.h"

Test(notices, a_repeat_is_counted_at_its_first_place)
{
    Notices notices = {0};
    notices_add(&notices, "cut", &(Place){.frame = 3}, "cut at %d", 96);
    notices_add(&notices, "cut", &(Place){.frame = 8}, "cut at %d", 96);
    notices_add(&notices, "other", NULL, "cut at %d", 96);
    cr_assert_eq(notices.count, 2);
    cr_assert_str_eq(notices.items[0].message, "cut at 96");
    cr_assert_eq(notices.items[0].count, 2);
    cr_assert_eq(notices.items[0].place.frame, 3);
    notices_free(&notices);
}

Test(notices, a_flood_is_bounded_and_hides_no_other_code)
{
    Notices notices = {0};
    for (int i = 0; i < 1000; i++)
        notices_add(&notices, "flood", NULL, "number %d", i);
    notices_add(&notices, "rare", NULL, "once");
    cr_assert_eq(notices.count, NOTICES_PER_CODE + 1);
    cr_assert_eq(notices.items[NOTICES_PER_CODE - 1].more, 1000 - NOTICES_PER_CODE);
    cr_assert_str_eq(notices.items[NOTICES_PER_CODE].code, "rare");
    notices_free(&notices);
}

Test(notices, moving_appends_and_empties_the_source)
{
    Notices notices = {0};
    Notices source = {0};
    notices_add(&notices, "first", NULL, "one");
    notices_add(&source, "second", NULL, "two");
    notices_move(&notices, &source);
    cr_assert_eq(source.count, 0);
    cr_assert_eq(notices.count, 2);
    cr_assert_str_eq(notices.items[1].message, "two");
    notices_free(&notices);
}
