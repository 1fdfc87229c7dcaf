/* Tells the kind of a key file by its content. */
#include "base/textfile.h"
#include "dissect/security/keyfile/readers.h"

enum { LARGEST_KEY_FILE = 256 << 20 };

typedef bool (*KeyReader)(Keyring *keyring, Slice text, Error *error);

static KeyReader reader_for(Slice text)
{
    static const struct {
        bool (*recognise)(Slice line);
        KeyReader read;
    } kinds[] = {{tls_log_recognise, tls_log_read},
                 {esp_sa_recognise, esp_sa_read},
                 {xfrm_recognise, xfrm_read},
                 {subscribers_recognise, subscribers_read}};
    while (text.ptr) {
        Slice line = slice_trim(slice_split(&text, '\n'));
        for (size_t i = 0; i < COUNT_OF(kinds); i++)
            if (kinds[i].recognise(line))
                return kinds[i].read;
    }
    return NULL;
}

/* A log can hold anything, also lines that look like another kind of file. */
static bool read_keys(Keyring *keyring, Slice text, Error *cause)
{
    uint32_t before = keyring->all.count;
    KeyReader read = reader_for(text);
    bool ok = !read || read(keyring, text, cause);
    if (keyring->all.count > before)
        return ok;
    uint32_t line = keyring->line;
    Error of_log;
    bool log_ok = pcscf_log_read(keyring, text, &of_log);
    if (keyring->all.count > before || (ok && log_ok))
        return true;
    if (ok)
        *cause = of_log;
    else
        keyring->line = line;
    return false;
}

/* Text that was saved from a terminal has them, as does the output of `ip -c`. */
static Slice without_colours(Buffer *text)
{
    size_t kept = 0;
    for (size_t i = 0; i < text->len; i++) {
        if (!slice_starts_with(slice_skip(buffer_slice(text), i), SLICE("\033["))) {
            text->data[kept++] = text->data[i];
            continue;
        }
        for (i += 2; i < text->len && (ascii_is_digit(text->data[i]) || text->data[i] == ';');)
            i++;
    }
    return slice_take(buffer_slice(text), kept);
}

static bool add_decoded(Keyring *keyring, const char *name, Buffer *text, Error *error)
{
    uint32_t before = keyring->all.count + keyring->repeated;
    keyring->file = store_text(keyring, slice_of(name));
    Error cause;
    bool ok = read_keys(keyring, without_colours(text), &cause) ||
              error_set(error, "%s:%u: %s", name, keyring->line, cause.message);
    keyring->file = NULL;
    keyring->line = 0;
    if (!ok || keyring->all.count + keyring->repeated > before)
        return ok;
    return error_set(error,
                     "%s: no keys in it; expected a table with columns such as IMSI, K and OPc, "
                     "a log with ck= and ik=, `ip xfrm state` output, an esp_sa or a TLS key log",
                     name);
}

bool keyring_add_file(Keyring *keyring, const char *path, Error *error)
{
    Buffer text = {0};
    bool ok = textfile_read(path, LARGEST_KEY_FILE, &text, error) &&
              add_decoded(keyring, path, &text, error);
    buffer_wipe(&text);
    return ok;
}

bool keyring_add_text(Keyring *keyring, const char *name, Slice raw, Error *error)
{
    Buffer text = {0};
    bool ok = textfile_decode(raw, name, &text, error) && add_decoded(keyring, name, &text, error);
    buffer_wipe(&text);
    return ok;
}
