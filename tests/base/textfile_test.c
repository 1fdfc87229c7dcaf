#include "base/textfile.h"

#include "tests/support/support.h"

Test(textfile, every_encoding_and_line_end_reads_the_same)
{
    const Slice forms[] = {
        SLICE("k:\n\xc3\xa9\n"),
        SLICE("k:\r\n\xc3\xa9\r\n"),
        SLICE("k:\r\xc3\xa9\r"),
        SLICE("\xef\xbb\xbfk:\n\xc3\xa9\n"),
        SLICE("\xff\xfek\0:\0\r\0\n\0\xe9\0\n\0"),
        SLICE("\xfe\xff\0k\0:\0\n\0\xe9\0\n"),
        SLICE("k\0:\0\n\0\xe9\0\n\0"),
        SLICE("\0k\0:\0\n\0\xe9\0\n"),
        SLICE("\xff\xfe\0\0k\0\0\0:\0\0\0\n\0\0\0\xe9\0\0\0\n\0\0\0"),
        SLICE("\0\0\xfe\xff\0\0\0k\0\0\0:\0\0\0\n\0\0\0\xe9\0\0\0\n"),
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        Buffer text = {0};
        Error error;
        cr_assert(textfile_decode(forms[i], "f", &text, &error), "form %zu", i);
        cr_assert_str_eq(buffer_text(&text), "k:\n\xc3\xa9\n", "form %zu", i);
        buffer_free(&text);
    }
}

Test(textfile, broken_utf16_is_refused_with_a_remedy)
{
    const Slice forms[] = {SLICE("\xff\xfek\0:"), SLICE("\xff\xfe\x00\xd8k\0")};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        Buffer text = {0};
        Error error;
        cr_assert_not(textfile_decode(forms[i], "keys.txt", &text, &error));
        ASSERT_CONTAINS(error.message, "keys.txt: ");
        ASSERT_CONTAINS(error.message, "save it as UTF-8");
        buffer_free(&text);
    }
}

Test(textfile, reading_appends_and_leaves_other_encodings_alone)
{
    Buffer text = {0};
    Error error;
    buffer_append_text(&text, "old\r");
    cr_assert(textfile_read(temp_file("empty", SLICE("")), 10, &text, &error));
    cr_assert(textfile_read(temp_file("latin1", SLICE("\xe9\r\n")), 10, &text, &error));
    cr_assert_str_eq(buffer_text(&text), "old\r\xe9\n");
    buffer_free(&text);
}

Test(textfile, the_limit_is_exact)
{
    static char content[64 << 10];
    memset(content, 'x', sizeof content);
    const char *path = temp_file("large", slice_make(content, sizeof content));
    Buffer text = {0};
    Error error;
    cr_assert_not(textfile_read(path, sizeof content - 1, &text, &error));
    ASSERT_CONTAINS(error.message, "larger than the limit");
    cr_assert(textfile_read(path, sizeof content, &text, &error));
    cr_assert(slice_equal(buffer_slice(&text), slice_make(content, sizeof content)));
    cr_assert_not(textfile_read("/dev/zero", sizeof content, &text, &error));
    buffer_free(&text);
}

Test(textfile, an_unreadable_path_is_named_with_the_cause)
{
    Buffer text = {0};
    Error error;
    cr_assert_not(textfile_read(temp_path("missing"), 10, &text, &error));
    ASSERT_CONTAINS(error.message, "missing: No such file");
    cr_assert_not(textfile_read(temp_folder(), 10, &text, &error));
    ASSERT_CONTAINS(error.message, "Is a directory");
}
