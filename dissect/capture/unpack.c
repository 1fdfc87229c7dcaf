#include "dissect/capture/unpack.h"

#include "base/memory.h"

#include <archive.h>
#include <archive_entry.h>

#define ZLIB_CONST
#include <zlib.h>

enum { MAX_LAYERS = 4, TAR_MAGIC_OFFSET = 257, GZIP_WINDOW_BITS = 15 + 16 };

#define GZIP_MAGIC SLICE("\x1f\x8b")

/* gzip goes through zlib, because libarchive drops the last 64 KiB of a stream that was cut off,
 * which is all of a typical capture of one phone. */
typedef struct {
    Input input;
    z_stream stream;
    bool between_members;
} GzipInput;

static size_t inflate_some(GzipInput *gzip, Slice packed, char *out, size_t room)
{
    z_stream *stream = &gzip->stream;
    stream->next_in = (const Bytef *)packed.ptr;
    stream->avail_in = (uInt)packed.len;
    stream->next_out = (Bytef *)out;
    stream->avail_out = (uInt)room;
    int status = inflate(stream, Z_NO_FLUSH);
    input_consume(gzip->input.below, packed.len - stream->avail_in);
    gzip->between_members = status == Z_STREAM_END;
    if (gzip->between_members)
        inflateReset(stream);
    else if (status == Z_BUF_ERROR)
        input_fail(&gzip->input, "its gzip data ends early");
    else if (status != Z_OK)
        input_fail(&gzip->input, "its gzip data is damaged");
    return room - stream->avail_out;
}

static size_t produce_from_gzip(Input *input, char *out, size_t room)
{
    GzipInput *gzip = (GzipInput *)input;
    size_t count = 0;
    while (count == 0 && !input->problem[0]) {
        Slice packed = input_peek(input->below, GZIP_MAGIC.len);
        if (gzip->between_members && !slice_starts_with(packed, GZIP_MAGIC))
            break;
        count = inflate_some(gzip, packed, out, room);
    }
    return count;
}

static void release_gzip(Input *input)
{
    inflateEnd(&((GzipInput *)input)->stream);
}

static Input *open_gzip(Input *packed)
{
    GzipInput *gzip = MEMORY_NEW(GzipInput);
    gzip->input = (Input){.produce = produce_from_gzip, .release = release_gzip, .below = packed};
    if (inflateInit2(&gzip->stream, GZIP_WINDOW_BITS) != Z_OK)
        memory_exhausted();
    return &gzip->input;
}

typedef struct {
    Input input;
    struct archive *archive;
} ArchiveInput;

static void fail_archive(Input *input)
{
    const char *problem = archive_error_string(((ArchiveInput *)input)->archive);
    input_fail(input, problem ? problem : "its packed data is damaged");
}

static la_ssize_t feed_archive(struct archive *archive, void *context, const void **bytes)
{
    (void)archive;
    Slice packed = input_peek(context, 1);
    input_consume(context, packed.len);
    *bytes = packed.ptr;
    return (la_ssize_t)packed.len;
}

/* Small reads, because libarchive gives nothing of a read that runs into damage. */
static size_t produce_from_archive(Input *input, char *out, size_t room)
{
    enum { STEP = 4096 };
    size_t total = 0;
    while (total < room && !input->problem[0]) {
        size_t step = room - total < STEP ? room - total : STEP;
        la_ssize_t count = archive_read_data(((ArchiveInput *)input)->archive, out + total, step);
        if (count < 0)
            fail_archive(input);
        if (count <= 0)
            break;
        total += (size_t)count;
    }
    return total;
}

static void release_archive(Input *input)
{
    archive_read_free(((ArchiveInput *)input)->archive);
}

typedef int ArchiveSupport(struct archive *archive);

static Input *open_archive(Input *packed, ArchiveSupport *first, ArchiveSupport *second)
{
    ArchiveInput *unpacked = MEMORY_NEW(ArchiveInput);
    unpacked->input =
        (Input){.produce = produce_from_archive, .release = release_archive, .below = packed};
    unpacked->archive = archive_read_new();
    if (!unpacked->archive)
        memory_exhausted();
    first(unpacked->archive);
    second(unpacked->archive);
    if (archive_read_open(unpacked->archive, packed, NULL, feed_archive, NULL) != ARCHIVE_OK)
        fail_archive(&unpacked->input);
    return &unpacked->input;
}

const char *unpack_next_member(Input *archive)
{
    archive->ended = false;
    archive->buffer.len = archive->consumed = 0;
    while (!archive->problem[0]) {
        struct archive_entry *entry = NULL;
        int status = archive_read_next_header(((ArchiveInput *)archive)->archive, &entry);
        if (status == ARCHIVE_EOF)
            break;
        if (status < ARCHIVE_WARN) {
            fail_archive(archive);
        } else if (archive_entry_filetype(entry) == AE_IFREG) {
            const char *name = archive_entry_pathname(entry);
            return name ? name : "(unnamed)";
        }
    }
    return NULL;
}

static ArchiveSupport *find_filter(Slice start)
{
    static const struct {
        const char *magic;
        ArchiveSupport *support;
    } filters[] = {
        {"\x28\xb5\x2f\xfd", archive_read_support_filter_zstd},
        {"\x50\x2a\x4d\x18", archive_read_support_filter_zstd}, /* pzstd's skippable frame */
        {"\xfd\x37\x7a\x58\x5a", archive_read_support_filter_xz},
        {"BZh", archive_read_support_filter_bzip2},
        {"\x04\x22\x4d\x18", archive_read_support_filter_lz4},
        {"\x02\x21\x4c\x18", archive_read_support_filter_lz4},
    };
    for (size_t i = 0; i < COUNT_OF(filters); i++)
        if (slice_starts_with(start, slice_of(filters[i].magic)))
            return filters[i].support;
    return NULL;
}

Input *unpack_stream(Input *packed)
{
    Input *input = packed;
    for (int layer = 0; layer < MAX_LAYERS; layer++) {
        Slice start = input_peek(input, 8);
        ArchiveSupport *filter = find_filter(start);
        if (filter) {
            input = open_archive(input, filter, archive_read_support_format_raw);
            unpack_next_member(input);
        } else if (slice_starts_with(start, GZIP_MAGIC)) {
            input = open_gzip(input);
        } else {
            break;
        }
    }
    return input;
}

bool unpack_is_archive(Input *input)
{
    Slice start = input_peek(input, TAR_MAGIC_OFFSET + 5);
    return slice_starts_with(start, SLICE("PK\3\4")) || slice_starts_with(start, SLICE("PK\5\6")) ||
           slice_starts_with(slice_skip(start, TAR_MAGIC_OFFSET), SLICE("ustar"));
}

Input *unpack_archive(Input *packed)
{
    return open_archive(packed, archive_read_support_format_zip_streamable,
                        archive_read_support_format_tar);
}
