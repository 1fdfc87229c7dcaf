#include "dissect/capture/unpack.h"

#include "base/memory.h"

#include <archive.h>
#include <archive_entry.h>
#include <lzma.h>

#define ZLIB_CONST
#include <zlib.h>

enum { MAX_LAYERS = 4, TAR_MAGIC_OFFSET = 257, GZIP_WINDOW_BITS = 15 + 16 };

#define GZIP_MAGIC SLICE("\x1f\x8b")
#define XZ_MAGIC SLICE("\xfd\x37\x7a\x58\x5a")

/* gzip and xz go through their own libraries, because libarchive drops the last 64 KiB of a stream
 * that was cut off, which is all of a typical capture of one phone. */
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
    lzma_stream stream;
    bool finished;
} XzInput;

static size_t produce_from_xz(Input *input, char *out, size_t room)
{
    XzInput *xz = (XzInput *)input;
    lzma_stream *stream = &xz->stream;
    stream->next_out = (uint8_t *)out;
    stream->avail_out = room;
    while (stream->avail_out == room && !xz->finished) {
        Slice packed = input_peek(input->below, 1);
        stream->next_in = (const uint8_t *)packed.ptr;
        stream->avail_in = packed.len;
        lzma_ret status = lzma_code(stream, packed.len ? LZMA_RUN : LZMA_FINISH);
        input_consume(input->below, packed.len - stream->avail_in);
        xz->finished = status != LZMA_OK;
        if (status == LZMA_MEM_ERROR)
            memory_exhausted();
        if (status == LZMA_BUF_ERROR)
            input_fail(input, "its xz data ends early");
        else if (status == LZMA_MEMLIMIT_ERROR)
            input_fail(input, "unpacking its xz data would take over 1 GiB of memory");
        else if (xz->finished && status != LZMA_STREAM_END)
            input_fail(input, "its xz data is damaged");
    }
    return room - stream->avail_out;
}

static void release_xz(Input *input)
{
    lzma_end(&((XzInput *)input)->stream);
}

static Input *open_xz(Input *packed)
{
    enum { MOST_MEMORY = 1 << 30 };
    XzInput *xz = MEMORY_NEW(XzInput);
    xz->input = (Input){.produce = produce_from_xz, .release = release_xz, .below = packed};
    if (lzma_stream_decoder(&xz->stream, MOST_MEMORY, LZMA_CONCATENATED) != LZMA_OK)
        memory_exhausted();
    return &xz->input;
}

typedef struct {
    Input input;
    struct archive *archive;
    const char *when_cut; /* what a cut costs; NULL if libarchive's own words will do */
} ArchiveInput;

static void fail_archive(Input *input)
{
    const ArchiveInput *unpacked = (ArchiveInput *)input;
    const char *problem = archive_error_string(unpacked->archive);
    if (unpacked->when_cut && problem && strcasestr(problem, "truncated"))
        problem = unpacked->when_cut;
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

static Input *open_archive(Input *packed, ArchiveSupport *first, ArchiveSupport *second,
                           const char *when_cut)
{
    ArchiveInput *unpacked = MEMORY_NEW(ArchiveInput);
    unpacked->input =
        (Input){.produce = produce_from_archive, .release = release_archive, .below = packed};
    unpacked->when_cut = when_cut;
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

#define CUT_BLOCK(format, size)                                                                    \
    "its " format                                                                                  \
    " data ends inside a block, which can only be unpacked whole and holds up to " size

typedef struct {
    const char *magics[2];
    ArchiveSupport *support;
    const char *when_cut;
} BlockFormat;

static const BlockFormat *find_block_format(Slice start)
{
    /* The second magics are those of pzstd's skippable frame, and of lz4's old form. */
    static const BlockFormat formats[] = {
        {{"\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"},
         archive_read_support_filter_zstd,
         CUT_BLOCK("zstd", "128 KiB")},
        {{"\x04\x22\x4d\x18", "\x02\x21\x4c\x18"},
         archive_read_support_filter_lz4,
         CUT_BLOCK("lz4", "4 MiB")},
        {{"BZh"}, archive_read_support_filter_bzip2, CUT_BLOCK("bzip2", "about 900 kB")},
    };
    for (const BlockFormat *format = formats; format < formats + COUNT_OF(formats); format++)
        for (size_t i = 0; i < COUNT_OF(format->magics) && format->magics[i]; i++)
            if (slice_starts_with(start, slice_of(format->magics[i])))
                return format;
    return NULL;
}

/* `input` itself if it is not packed. */
static Input *unpack_layer(Input *input)
{
    Slice start = input_peek(input, 8);
    if (slice_starts_with(start, GZIP_MAGIC))
        return open_gzip(input);
    if (slice_starts_with(start, XZ_MAGIC))
        return open_xz(input);
    const BlockFormat *format = find_block_format(start);
    if (!format)
        return input;
    input = open_archive(input, format->support, archive_read_support_format_raw, format->when_cut);
    unpack_next_member(input);
    return input;
}

Input *unpack_stream(Input *packed)
{
    Input *input = packed;
    for (int layer = 0; layer <= MAX_LAYERS; layer++) {
        Input *unpacked = unpack_layer(input);
        if (unpacked == input)
            return input;
        input = unpacked;
    }
    input_fail(input, "it has more than 4 layers of compression; unpack it first");
    input->ended = true;
    input_consume(input, input_peek(input, 0).len);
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
                        archive_read_support_format_tar, NULL);
}
