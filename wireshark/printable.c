#include "wireshark/printable.h"

char *printable_text(wmem_allocator_t *scope, const char *text)
{
    char *valid = g_utf8_make_valid(text, -1);
    wmem_strbuf_t *printable = wmem_strbuf_new(scope, "");
    for (const char *next = valid; *next; next = g_utf8_find_next_char(next, NULL)) {
        gunichar character = g_utf8_get_char(next);
        wmem_strbuf_append_unichar(printable, g_unichar_iscntrl(character) ? ' ' : character);
    }
    g_free(valid);
    return wmem_strbuf_finalize(printable);
}

char *printable_advice(wmem_allocator_t *scope, const char *text)
{
    GRegex *option =
        g_regex_new("(?<![\\w-])--(ik|ck|k|opc?|keys|rules|config)\\b", G_REGEX_RAW, 0, NULL);
    char *renamed = g_regex_replace(option, text, -1, 0, "imscheck.\\1", 0, NULL);
    char *printable = printable_text(scope, renamed ? renamed : text);
    g_free(renamed);
    g_regex_unref(option);
    return printable;
}
