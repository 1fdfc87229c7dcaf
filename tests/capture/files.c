#include "tests/capture/files.h"

Frame frames_read[8];

void put(File *file, uint64_t value, size_t size)
{
    if (file->little_endian)
        value = __builtin_bswap64(value) >> (64 - 8 * size);
    buffer_append_number(&file->bytes, value, size);
}

const char *save(File *file, const char *name)
{
    const char *path = temp_file(name, buffer_slice(&file->bytes));
    buffer_free(&file->bytes);
    return path;
}

void pcap_header(File *file, uint32_t magic, uint32_t snap_length, uint32_t link_type)
{
    put(file, magic, 4);
    put(file, 2, 2);
    put(file, 4, 2);
    put(file, 0, 8);
    put(file, snap_length, 4);
    put(file, link_type, 4);
}

static void put_lengths_and_data(File *file, Slice data)
{
    put(file, data.len, 4);
    put(file, data.len, 4);
    buffer_append(&file->bytes, data);
}

void pcap_packet(File *file, uint32_t seconds, uint32_t fraction, Slice data)
{
    put(file, seconds, 4);
    put(file, fraction, 4);
    put_lengths_and_data(file, data);
}

const char *pcap_of_letters(const char *name, uint32_t start, uint32_t step, const char *letters)
{
    File file = {0};
    pcap_header(&file, 0xa1b2c3d4, 65535, 101);
    for (uint32_t i = 0; letters[i]; i++)
        pcap_packet(&file, start + i * step, 0, slice_make(letters + i, 1));
    return save(&file, name);
}

void pcapng_block(File *file, uint32_t type, File *body)
{
    while (body->bytes.len % 4)
        put(body, 0, 1);
    put(file, type, 4);
    put(file, body->bytes.len + 12, 4);
    buffer_append(&file->bytes, buffer_slice(&body->bytes));
    put(file, body->bytes.len + 12, 4);
    buffer_free(&body->bytes);
}

void pcapng_section(File *file, bool little_endian)
{
    file->little_endian = little_endian;
    File body = {.little_endian = little_endian};
    put(&body, 0x1a2b3c4d, 4);
    put(&body, 1, 2);
    put(&body, 0, 2);
    put(&body, UINT64_MAX, 8);
    pcapng_block(file, 0x0a0d0d0a, &body);
}

void pcapng_interface(File *file, uint16_t link_type, uint8_t resolution, int64_t offset)
{
    File body = {.little_endian = file->little_endian};
    put(&body, link_type, 2);
    put(&body, 0, 6);
    if (resolution) {
        put(&body, 9, 2);
        put(&body, 1, 2);
        put(&body, resolution, 1);
        put(&body, 0, 3);
    }
    put(&body, 14, 2);
    put(&body, 8, 2);
    put(&body, (uint64_t)offset, 8);
    pcapng_block(file, 1, &body);
}

void pcapng_packet(File *file, uint32_t interface, uint64_t ticks, Slice data)
{
    File body = {.little_endian = file->little_endian};
    put(&body, interface, 4);
    put(&body, ticks >> 32, 4);
    put(&body, (uint32_t)ticks, 4);
    put_lengths_and_data(&body, data);
    pcapng_block(file, 6, &body);
}

const char *read_with(CaptureOptions options)
{
    Notices notices = {0};
    Error error;
    Buffer log = {0};
    CaptureSource *source = capture_source_open(&options, &notices, &error);
    size_t count = 0;
    for (const Frame *frame; source && (frame = capture_source_next(source)); count++) {
        if (count < COUNT_OF(frames_read))
            frames_read[count] = *frame;
        buffer_printf(&log, " %u.%u=%.*s", frame->place.capture, frame->place.frame,
                      SLICE_ARG(slice_take(frame->data, 8)));
    }
    for (uint32_t i = 0; i < notices.count; i++)
        buffer_printf(&log, " !%s", notices.items[i].code);
    const char *text =
        test_printf("%s", source ? buffer_text(&log) + (log.len > 0) : error.message);
    capture_source_close(source);
    notices_free(&notices);
    buffer_free(&log);
    return text;
}
