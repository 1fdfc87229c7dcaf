#include "report/escape.h"
#include "report/json_writer.h"
#include "tests/support/support.h"

#include <jansson.h>

static void assert_plain(const char *text, const char *expected)
{
    Buffer out = {0};
    escape_plain(&out, slice_of(text));
    cr_assert_str_eq(buffer_text(&out), expected);
    buffer_free(&out);
}

Test(escape, nothing_steers_a_terminal)
{
    assert_plain("\033[2J\a\x7f", "\\x1b[2J\\x07\\x7f");
    assert_plain("\xc2\x9b", "\\u009b");
    assert_plain((const char[]){'a', '\xe2', '\x80', '\xae', 0}, "a\\u202e");
    assert_plain("folded\r\n\t line", "folded line");
}

Test(escape, only_valid_utf8_passes)
{
    assert_plain("Grüße 電話 😀", "Grüße 電話 😀");
    assert_plain("\xc0\xaf", "\\xc0\\xaf");
    assert_plain("\xed\xa0\x80", "\\xed\\xa0\\x80");
    assert_plain("\xf4\x90\x80\x80", "\\xf4\\x90\\x80\\x80");
    assert_plain("\xe2\x82", "\\xe2\\x82");
}

Test(escape, jansson_reads_any_bytes_and_gets_valid_ones_back)
{
    Random random = {7};
    for (int round = 0; round < 5000; round++) {
        char bytes[6];
        random_fill(&random, bytes, sizeof bytes);
        Slice text = slice_make(bytes, random_below(&random, sizeof bytes + 1));
        Buffer out = {0};
        (round % 2 ? escape_json : escape_json_for_html)(&out, text);
        json_t *read = json_loadb(out.data, out.len, JSON_DECODE_ANY | JSON_ALLOW_NUL, NULL);
        json_t *original = json_stringn(text.ptr, text.len);
        bool right = read && (!original || json_equal(read, original)) &&
                     (round % 2 || !memchr(out.data, '<', out.len));
        cr_assert(right, "%s", buffer_text(&out));
        json_decref(read);
        json_decref(original);
        buffer_free(&out);
    }
}

Test(json_writer, indents_down_to_a_depth_and_writes_times_exactly)
{
    JsonWriter json = {.stream = fopen(temp_path("out"), "w"), .indented_depth = 1};
    jw_open_object(&json, NULL);
    jw_open_array(&json, "times");
    jw_seconds(&json, NULL, 1700000000 * SECOND + 1);
    jw_seconds(&json, NULL, 2500 * MILLISECOND);
    jw_seconds(&json, NULL, 0);
    jw_seconds(&json, NULL, -1);
    jw_close_array(&json);
    jw_number(&json, "most", UINT64_MAX);
    jw_close_object(&json);
    jw_finish(&json);
    fclose(json.stream);
    ASSERT_SLICE(file_content(temp_path("out")),
                 "{\n  \"times\": [1700000000.000000001,2.5,0,null],\n"
                 "  \"most\": 18446744073709551615\n}");
}

Test(json_writer, texts_of_every_length_are_whole_and_escaped)
{
    for (int length = 0; length < 70; length++) {
        JsonWriter json = {.for_html = true};
        const char *text = test_printf("%*s", length, "");
        jw_text(&json, NULL, text);
        jw_slice(&json, NULL, slice_make(test_printf("%sx", text), (size_t)length));
        jw_text(&json, NULL, test_printf("%s<", text));
        jw_slice(&json, NULL, slice_of(test_printf("%s\"", text)));
        cr_assert_str_eq(
            test_take(&json.pending),
            test_printf("\"%s\",\"%s\",\"%s\\u003c\",\"%s\\\"\"", text, text, text, text));
    }
}
