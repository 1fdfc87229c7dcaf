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
