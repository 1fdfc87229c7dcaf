#include "report/decrypt/pcapng.h"

#include "base/memory.h"
#include "dissect/link_type.h"

#include <stdlib.h>

enum { SECTION_BLOCK = 0x0a0d0d0a, INTERFACE_BLOCK = 1, PACKET_BLOCK = 6 };
enum { OPTION_COMMENT = 1, OPTION_APPLICATION = 4, OPTION_TIME_RESOLUTION = 9 };

typedef struct {
    struct {
        uint32_t capture, link_type;
    } key;
    uint32_t number;
} Interface;

/* Little-endian, as nearly all captures are, and the same on every machine. */
static void put(Buffer *block, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        buffer_append_char(block, (char)(value >> (8 * i)));
}

static void put_padded(Buffer *block, Slice bytes)
{
    buffer_append(block, bytes);
    put(block, 0, -bytes.len % 4);
}

/* One option, and the mark that ends them. */
static void put_option(Buffer *block, uint16_t code, Slice value)
{
    put(block, code, 2);
    put(block, value.len, 2);
    put_padded(block, value);
    put(block, 0, 4);
}

/* The length stands before the body and again behind it. */
static void write_block(PcapngWriter *writer, uint32_t type)
{
    Buffer *block = &writer->block;
    size_t body = block->len;
    put(block, body + 12, 4);
    put(block, type, 4);
    put(block, body + 12, 4);
    (void)fwrite(block->data + body + 4, 1, 8, writer->stream);
    (void)fwrite(block->data, 1, body + 4, writer->stream);
    block->len = 0;
}

void pcapng_begin(PcapngWriter *writer, FILE *stream)
{
    *writer = (PcapngWriter){.stream = stream};
    put(&writer->block, 0x1a2b3c4d, 4);
    put(&writer->block, 1, 4);          /* version 1.0 */
    put(&writer->block, UINT64_MAX, 8); /* the section's length is not stated */
    put_option(&writer->block, OPTION_APPLICATION, SLICE("imscheck " IMSCHECK_VERSION));
    write_block(writer, SECTION_BLOCK);
}

static uint32_t interface_of(PcapngWriter *writer, const Frame *frame)
{
    uint32_t link_type = frame->link_type == LINK_PKTAP_APPLE ? LINK_PKTAP : frame->link_type;
    Interface wanted = {{frame->place.capture, link_type}, (uint32_t)writer->interfaces.count};
    Interface *interface = table_get(&writer->interfaces, TABLE_KEY(wanted.key));
    if (interface)
        return interface->number;
    interface = MEMORY_NEW(Interface);
    *interface = wanted;
    table_put(&writer->interfaces, TABLE_KEY(interface->key), interface);
    put(&writer->block, link_type & 0xffff, 4);
    put(&writer->block, 0, 4); /* no snap length */
    put_option(&writer->block, OPTION_TIME_RESOLUTION, SLICE("\x09"));
    write_block(writer, INTERFACE_BLOCK);
    return wanted.number;
}

void pcapng_write_frame(PcapngWriter *writer, const Frame *frame, Slice comment)
{
    Buffer *block = &writer->block;
    uint32_t interface = interface_of(writer, frame);
    put(block, interface, 4);
    put(block, (uint64_t)frame->place.time >> 32, 4);
    put(block, (uint64_t)frame->place.time, 4);
    put(block, frame->data.len, 4);
    put(block, frame->original_length > frame->data.len ? frame->original_length : frame->data.len,
        4);
    put_padded(block, frame->data);
    if (comment.len)
        put_option(block, OPTION_COMMENT, comment);
    write_block(writer, PACKET_BLOCK);
}

void pcapng_free(PcapngWriter *writer)
{
    table_free(&writer->interfaces, free);
    buffer_free(&writer->block);
}
