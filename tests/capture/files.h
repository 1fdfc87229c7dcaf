/* Capture files spelt out field by field, and what the source makes of them as a line of text. */
#pragma once

#include "base/buffer.h"
#include "dissect/capture/source.h"
#include "tests/support/support.h"

typedef struct {
    Buffer bytes;
    bool little_endian;
} File;

void put(File *file, uint64_t value, size_t size);
/* Writes it to the test's folder, frees it, and returns its path. */
const char *save(File *file, const char *name);

void pcap_header(File *file, uint32_t magic, uint32_t snap_length, uint32_t link_type);
void pcap_packet(File *file, uint32_t seconds, uint32_t fraction, Slice data);
/* A pcap whose frames are the letters of `letters`, `step` seconds apart. */
const char *pcap_of_letters(const char *name, uint32_t start, uint32_t step, const char *letters);

/* Frees `body`. */
void pcapng_block(File *file, uint32_t type, File *body);
void pcapng_section(File *file, bool little_endian);
/* `resolution` is the option's value, or 0 for none. */
void pcapng_interface(File *file, uint16_t link_type, uint8_t resolution, int64_t offset);
void pcapng_packet(File *file, uint32_t interface, uint64_t ticks, Slice data);

/* Gives frames as "CAPTURE.FRAME=DATA", then notices as "!CODE"; or the error. */
const char *read_with(CaptureOptions options);
#define READ(...)                                                                                  \
    read_with((CaptureOptions){.paths = ARGV(__VA_ARGS__),                                         \
                               .path_count = COUNT_OF(ARGV(__VA_ARGS__)) - 1})

/* The first frames of the last reading, without their data. */
extern Frame frames_read[8];

#define ASSERT_TEXT(actual, expected)                                                              \
    do {                                                                                           \
        const char *text = (actual);                                                               \
        cr_assert_str_eq(text, (expected), "got: %s\nexpected: %s", text, (expected));             \
    } while (0)
