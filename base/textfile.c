#include "base/textfile.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Without a mark, wide text still gives itself away: our files start with ASCII. */
static const char *wide_encoding(Slice raw)
{
    if (slice_starts_with(raw, SLICE("\xff\xfe\0\0")))
        return "UTF-32LE";
    if (slice_starts_with(raw, SLICE("\0\0\xfe\xff")))
        return "UTF-32BE";
    if (slice_starts_with(raw, SLICE("\xff\xfe")))
        return "UTF-16LE";
    if (slice_starts_with(raw, SLICE("\xfe\xff")))
        return "UTF-16BE";
    if (raw.len < 4)
        return NULL;
    if (raw.ptr[0] && !raw.ptr[1] && raw.ptr[2] && !raw.ptr[3])
        return "UTF-16LE";
    return !raw.ptr[0] && raw.ptr[1] && !raw.ptr[2] && raw.ptr[3] ? "UTF-16BE" : NULL;
}

static bool convert(Slice raw, const char *encoding, Buffer *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    char *in = (char *)raw.ptr;
    size_t room = raw.len * 2;
    char *out = buffer_reserve(text, room);
    bool whole = iconv(converter, &in, &raw.len, &out, &room) != (size_t)-1;
    text->len = (size_t)(out - text->data);
    iconv_close(converter);
    return whole;
}

static void normalise_from(Buffer *text, size_t start)
{
    size_t in = start;
    while (slice_starts_with(slice_skip(buffer_slice(text), in), SLICE("\xef\xbb\xbf")))
        in += 3;
    size_t out = start;
    for (; in < text->len; in++) {
        char c = text->data[in];
        if (c != '\r')
            text->data[out++] = c;
        else if (in + 1 == text->len || text->data[in + 1] != '\n')
            text->data[out++] = '\n';
    }
    if (out < text->len)
        explicit_bzero(text->data + out, text->len - out);
    text->len = out;
}

bool textfile_decode(Slice raw, const char *name, Buffer *text, Error *error)
{
    size_t start = text->len;
    const char *encoding = wide_encoding(raw);
    if (!encoding) {
        buffer_reserve(text, raw.len + 1);
        buffer_append(text, raw);
    } else if (!convert(raw, encoding, text)) {
        return error_set(error, "%s: starts as %s but is not valid %s; save it as UTF-8", name,
                         encoding, encoding);
    }
    normalise_from(text, start);
    return true;
}

/* realloc would leave the old content behind. */
static void double_capacity(Buffer *buffer)
{
    Buffer larger = {0};
    buffer_reserve(&larger, buffer->capacity ? buffer->capacity * 2 : 16384);
    buffer_append(&larger, buffer_slice(buffer));
    buffer_wipe(buffer);
    *buffer = larger;
}

/* Returns an errno value. */
static int read_all(int file, size_t limit, Buffer *raw)
{
    struct stat status;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode) && (uint64_t)status.st_size > limit)
        return EFBIG;
    while (raw->len <= limit) {
        if (raw->len == raw->capacity)
            double_capacity(raw);
        ssize_t got = read(file, raw->data + raw->len, raw->capacity - raw->len);
        if (got <= 0)
            return got < 0 ? errno : 0;
        raw->len += (size_t)got;
    }
    return EFBIG;
}

bool textfile_read(const char *path, size_t limit, Buffer *text, Error *error)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return error_set(error, "%s: %s", path, strerror(errno));
    Buffer raw = {0};
    int failure = read_all(file, limit, &raw);
    close(file);
    if (failure == EFBIG)
        error_set(error, "%s: larger than the limit of %zu %s for such a file", path,
                  limit >> 20 ? limit >> 20 : limit >> 10, limit >> 20 ? "MiB" : "KiB");
    else if (failure)
        error_set(error, "%s: %s", path, strerror(failure));
    bool ok = !failure && textfile_decode(buffer_slice(&raw), path, text, error);
    buffer_wipe(&raw);
    return ok;
}

bool textfile_is_binary(const char *path)
{
    uint8_t start[256];
    FILE *file = fopen(path, "re");
    size_t length = file ? fread(start, 1, sizeof start, file) : 0;
    if (file)
        fclose(file);
    if (length >= 2 && (memcmp(start, "\xff\xfe", 2) == 0 || memcmp(start, "\xfe\xff", 2) == 0))
        return false;
    for (size_t i = 0; i < length; i++)
        if (start[i] < '\t')
            return true;
    return false;
}

bool text_has_controls(Slice bytes)
{
    for (size_t i = 0; i < bytes.len; i++)
        if ((uint8_t)bytes.ptr[i] < ' ' && !ascii_is_space(bytes.ptr[i]))
            return true;
    return false;
}
