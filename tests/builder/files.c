/* A build as files. */
#include "dissect/link_type.h"
#include "tests/builder/layers.h"

#include <stdio.h>

void build_append_little_endian(Buffer *buffer, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        buffer_append_number(buffer, value >> 8 * i, 1);
}

static void append_block(Buffer *file, uint32_t type, Buffer *body)
{
    buffer_append_number(body, 0, -body->len % 4);
    build_append_little_endian(file, (body->len + 12) << 32 | type, 8);
    buffer_append(file, buffer_slice(body));
    build_append_little_endian(file, body->len + 12, 4);
    body->len = 0;
}

void build_append_pcapng(const Build *build, Buffer *file)
{
    Buffer body = {0};
    build_append_little_endian(&body, 0x11a2b3c4d, 8); /* the byte order, version 1.0 */
    build_append_little_endian(&body, UINT64_MAX, 8);
    append_block(file, 0x0a0d0d0a, &body);
    build_append_little_endian(
        &body, build->frames.count ? build->frames.items[0].link_type : LINK_RAW, 8);
    buffer_append(&body, SLICE("\x09\0\1\0\x09\0\0\0\0\0\0\0")); /* nanoseconds, end of options */
    append_block(file, 1, &body);
    for (uint32_t i = 0; i < build->frames.count; i++) {
        const Frame *frame = &build->frames.items[i];
        const uint64_t time = (uint64_t)frame->place.time;
        const uint64_t fields[] = {0, time >> 32, time, frame->data.len, frame->original_length};
        for (size_t j = 0; j < COUNT_OF(fields); j++)
            build_append_little_endian(&body, fields[j], 4);
        buffer_append(&body, frame->data);
        append_block(file, 6, &body);
    }
    buffer_free(&body);
}

static bool save(const char *path, Slice content, Error *error)
{
    FILE *file = fopen(path, "wb");
    bool written = file && fwrite(content.ptr, 1, content.len, file) == content.len;
    return (file && fclose(file) == 0 && written) || error_set(error, "cannot write %s", path);
}

bool build_write(Build *build, const char *path, Error *error)
{
    Buffer file = {0};
    if (strstr(path, ".pcapng"))
        build_append_pcapng(build, &file);
    else
        flow_append_pcap(build->frames.items, build->frames.count, &file);
    bool saved = save(path, buffer_slice(&file), error);
    buffer_free(&file);
    const char *dot = strrchr(path, '.');
    int stem = (int)(dot ? (size_t)(dot - path) : strlen(path));
    unsigned count = 0;
    for (size_t i = 0; saved && i < BUILD_KEY_FILES; i++) {
        if (!build_key_file(build, i).len)
            continue;
        const char *name = count++
                               ? arena_printf(&build->flow.arena, "%.*s.%u.keys", stem, path, count)
                               : arena_printf(&build->flow.arena, "%.*s.keys", stem, path);
        saved = save(name, build_key_file(build, i), error);
    }
    return saved;
}
