/* Any text with ck and ik in it, and often the nonce: a P-CSCF's log, plain, coloured or in JSON.
 */
#include "base/encoding.h"
#include "dissect/security/keyfile/cells.h"
#include "dissect/security/keyfile/readers.h"

#include <stdlib.h>

enum { NEARBY_LINES = 4, NONCE_ROOM = 64 };

typedef struct {
    Keyring *keyring;
    KeyPair pair;
    char nonce[NONCE_ROOM];
    size_t nonce_len;
    uint32_t last_line; /* that gave one of the three */
    uint32_t bad_line;  /* the first whose key could not be read */
    Error *error;
} Log;

/* The length of a colour code's start, as JSON, syslog or a shell would escape it; or 0. */
static size_t colour_start(Slice text)
{
    static const char *const forms[] = {"\\u001b[", "#033[", "\\033[", "\\x1b[", "\\e[", "^[["};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (slice_starts_with_nocase(text, slice_of(forms[i])))
            return strlen(forms[i]);
    return 0;
}

/* Takes one character off `text` with any escape undone; a colour code gives none. */
static bool take_plain(Slice *text, char *c)
{
    *c = text->ptr[0];
    size_t taken = *c == '\\' || *c == '#' || *c == '^' ? colour_start(*text) : 0;
    if (taken) {
        while (taken < text->len && (ascii_is_digit(text->ptr[taken]) || text->ptr[taken] == ';'))
            taken++;
        *text = slice_skip(*text, taken + 1);
        return false;
    }
    *text = slice_skip(*text, 1);
    if (*c != '\\')
        return true;
    if (slice_starts_with(*text, SLICE("u00")) &&
        hex_decode(slice_take(slice_skip(*text, 3), 2), (uint8_t *)c, 1) == 1) {
        *text = slice_skip(*text, 5);
        return true;
    }
    bool blank = text->len && (text->ptr[0] == 'n' || text->ptr[0] == 'r' || text->ptr[0] == 't');
    *text = slice_skip(*text, blank);
    *c = ' ';
    return blank;
}

static Slice skip_any(Slice text, const char *characters)
{
    while (text.len && text.ptr[0] && strchr(characters, text.ptr[0]))
        text = slice_skip(text, 1);
    return text;
}

/* The value behind a name, as in name="value", "name": "value" or name: [value]; or absent. */
static Slice take_value(Slice *text)
{
    Slice rest = skip_any(*text, "\"' \t");
    if (rest.len == 0 || (rest.ptr[0] != '=' && rest.ptr[0] != ':'))
        return SLICE_ABSENT;
    rest = skip_any(slice_skip(rest, 1), " \t");
    bool enclosed = rest.len && rest.ptr[0] && strchr("\"'[<", rest.ptr[0]);
    rest = skip_any(rest, "\"'[<");
    size_t len = 0;
    while (len < rest.len && !strchr(enclosed ? "\"']>," : " \t,;\"')}", rest.ptr[len]))
        len++;
    *text = slice_skip(rest, len);
    return slice_take(rest, len);
}

static void forget(Log *log)
{
    log->pair = (KeyPair){0};
    log->nonce_len = 0;
}

static void store_if_whole(Log *log)
{
    if (!log->pair.has_ik || !log->pair.has_ck)
        return;
    store_pair(log->keyring, &log->pair, SLICE_ABSENT, slice_make(log->nonce, log->nonce_len));
    forget(log);
}

static void read_key(Log *log, Slice value, bool is_ik)
{
    bool *has = is_ik ? &log->pair.has_ik : &log->pair.has_ck;
    if (*has)
        store_if_whole(log);
    Error cause;
    *has = store_parse_key(value, is_ik ? "ik" : "ck",
                           is_ik ? log->pair.keys.ik : log->pair.keys.ck, &cause);
    if (*has || log->bad_line)
        return;
    log->bad_line = log->keyring->line;
    *log->error = cause;
}

static void read_field(Log *log, Slice name, Slice *line)
{
    bool is_ik = slice_equal_nocase(name, SLICE("ik"));
    bool is_key = is_ik || slice_equal_nocase(name, SLICE("ck"));
    if (!is_key && !slice_equal_nocase(name, SLICE("nonce")))
        return;
    Slice value = take_value(line);
    if (value.len == 0)
        return;
    if (log->keyring->line - log->last_line > NEARBY_LINES)
        forget(log);
    log->last_line = log->keyring->line;
    if (is_key) {
        read_key(log, value, is_ik);
        return;
    }
    if (log->nonce_len)
        store_if_whole(log);
    log->nonce_len = slice_take(value, NONCE_ROOM).len;
    memcpy(log->nonce, value.ptr, log->nonce_len);
}

static void read_line(Log *log, Slice raw, char *room)
{
    Slice line = {room, 0};
    while (raw.len)
        line.len += take_plain(&raw, room + line.len);
    while (line.len) {
        size_t len = 0;
        while (len < line.len && ascii_is_alphanumeric(line.ptr[len]))
            len++;
        Slice name = slice_take(line, len);
        line = slice_skip(line, len ? len : 1);
        read_field(log, name, &line);
    }
    store_if_whole(log);
}

bool pcscf_log_read(Keyring *keyring, Slice text, Error *error)
{
    Log log = {.keyring = keyring, .error = error};
    uint32_t before = keyring->all.count;
    size_t size = text.len + 1;
    char *room = memory_alloc(size);
    size_t used = 0;
    for (keyring->line = 1; text.ptr; keyring->line++) {
        Slice line = slice_split(&text, '\n');
        used = line.len > used ? line.len : used;
        read_line(&log, line, room);
    }
    explicit_bzero(room, used);
    free(room);
    keyring->line = log.bad_line;
    explicit_bzero(&log.pair, sizeof log.pair);
    /* One line that was cut short does not spoil a long log. */
    if (log.bad_line && keyring->all.count > before) {
        char *text_of_notice =
            memory_printf("%s:%u: %s", keyring->file, log.bad_line, error->message);
        const char *kept = store_text(keyring, slice_of(text_of_notice));
        ARRAY_PUSH(keyring->skipped, kept);
        free(text_of_notice);
        return true;
    }
    return !log.bad_line;
}
