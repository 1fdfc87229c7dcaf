#include "dissect/capture/pcapng_reader.h"

#include "base/memory.h"
#include "base/reader.h"

#include <stdlib.h>

enum {
    BLOCK_INTERFACE = 1,
    BLOCK_OLD_PACKET = 2,
    BLOCK_SIMPLE_PACKET = 3,
    BLOCK_STATISTICS = 5,
    BLOCK_PACKET = 6,
    BLOCK_SECRETS = 10,
    BLOCK_SECTION = 0x0a0d0d0a,
};

enum { OPTION_DROPPED = 5, OPTION_RESOLUTION = 9, OPTION_TIME_OFFSET = 14 };
enum { BLOCK_OVERHEAD = 12, MAX_BLOCK = 64 * 1024 * 1024, MAX_INTERFACES = 65536 };

typedef struct {
    uint32_t link_type;
    uint32_t snap_length;
    uint64_t ticks_per_second;
    uint64_t nanos_per_tick; /* 0 unless it is whole */
    Nanos offset;
    uint64_t dropped;
} Interface;

struct PcapngReader {
    Input *input;
    SecretsHandler *secrets;
    void *context;
    bool little_endian;
    ARRAY(Interface) interfaces; /* of this section */
    uint32_t earlier_interfaces; /* in the sections before it */
    uint64_t dropped;
};

PcapngReader *pcapng_reader_open(Input *input, SecretsHandler *secrets, void *context)
{
    PcapngReader *reader = MEMORY_NEW_APART(PcapngReader);
    *reader = (PcapngReader){.input = input, .secrets = secrets, .context = context};
    return reader;
}

static bool next_option(Reader *options, uint16_t *code, Reader *value)
{
    *code = reader_u16(options);
    size_t length = reader_u16(options);
    *value = (Reader){reader_bytes(options, length), .little_endian = options->little_endian};
    bool found = *code != 0 && !options->overrun;
    reader_skip(options, -length % 4);
    return found;
}

static uint64_t ticks_per_second(uint8_t resolution)
{
    uint64_t base = resolution & 0x80 ? 2 : 10;
    uint64_t ticks = 1;
    for (int i = 0; i < (resolution & 0x7f) && ticks <= UINT64_MAX / base; i++)
        ticks *= base;
    return ticks;
}

static Nanos signed_nanos(uint64_t seconds)
{
    return seconds >> 63 ? -nanos_from_seconds(-seconds) : nanos_from_seconds(seconds);
}

static bool read_interface(PcapngReader *reader, Reader *body, Error *error)
{
    Interface interface = {.link_type = reader_u16(body), .ticks_per_second = 1000000};
    reader_skip(body, 2);
    interface.snap_length = reader_u32(body);
    if (body->overrun)
        return error_set(error, "an interface block is too short");
    if (reader->interfaces.count == MAX_INTERFACES)
        return error_set(error, "a section has more than %d interfaces", MAX_INTERFACES);
    uint16_t code = 0;
    for (Reader value; next_option(body, &code, &value);) {
        if (code == OPTION_RESOLUTION && value.rest.len == 1)
            interface.ticks_per_second = ticks_per_second(reader_u8(&value));
        else if (code == OPTION_TIME_OFFSET)
            interface.offset = signed_nanos(reader_u64(&value));
    }
    if ((uint64_t)SECOND % interface.ticks_per_second == 0)
        interface.nanos_per_tick = (uint64_t)SECOND / interface.ticks_per_second;
    ARRAY_PUSH(reader->interfaces, interface);
    return true;
}

static Nanos time_of(const Interface *interface, uint64_t ticks)
{
    __uint128_t nanos = interface->nanos_per_tick
                            ? (__uint128_t)ticks * interface->nanos_per_tick
                            : (__uint128_t)ticks * (uint64_t)SECOND / interface->ticks_per_second;
    Nanos time = (nanos > NANOS_LIMIT ? NANOS_LIMIT : (Nanos)nanos) + interface->offset;
    if (time < 0)
        return 0;
    return time < NANOS_LIMIT ? time : NANOS_LIMIT;
}

/* A simple packet has no time, and keeps that of the frame before it. */
static bool read_packet(PcapngReader *reader, uint32_t type, Reader *body, Record *record,
                        Error *error)
{
    uint32_t index = 0;
    if (type == BLOCK_PACKET) {
        index = reader_u32(body);
    } else if (type == BLOCK_OLD_PACKET) {
        index = reader_u16(body);
        reader_skip(body, 2);
    }
    if (index >= reader->interfaces.count)
        return error_set(error, "a packet names interface %u, which is not described", index);
    const Interface *interface = &reader->interfaces.items[index];
    Frame *frame = &record->frame;
    if (type == BLOCK_SIMPLE_PACKET) {
        frame->original_length = reader_u32(body);
        frame->data = slice_take(body->rest, frame->original_length);
        if (interface->snap_length)
            frame->data = slice_take(frame->data, interface->snap_length);
    } else {
        uint64_t high = reader_u32(body);
        frame->place.time = time_of(interface, high << 32 | reader_u32(body));
        uint32_t captured = reader_u32(body);
        frame->original_length = reader_u32(body);
        frame->data = reader_bytes(body, captured);
    }
    if (body->overrun)
        return error_set(error, "a packet is longer than its block");
    frame->link_type = interface->link_type;
    frame->place.frame++;
    record->interface = reader->earlier_interfaces + index;
    return true;
}

static void read_statistics(PcapngReader *reader, Reader *body)
{
    uint32_t index = reader_u32(body);
    reader_skip(body, 8);
    if (index >= reader->interfaces.count)
        return;
    Interface *interface = &reader->interfaces.items[index];
    uint16_t code = 0;
    for (Reader value; next_option(body, &code, &value);) {
        uint64_t total = reader_u64(&value);
        if (code == OPTION_DROPPED && total > interface->dropped && total != UINT64_MAX) {
            reader->dropped += total - interface->dropped;
            interface->dropped = total;
        }
    }
}

static void read_secrets(const PcapngReader *reader, Reader *body)
{
    uint32_t type = reader_u32(body);
    Slice data = reader_bytes(body, reader_u32(body));
    if (reader->secrets && !body->overrun)
        reader->secrets(reader->context, type, data);
}

static bool read_section(PcapngReader *reader, Reader *body, Error *error)
{
    reader_skip(body, 4);
    uint16_t version = reader_u16(body);
    if (version != 1)
        return error_set(error, "pcapng version %u is not known", version);
    reader->earlier_interfaces += reader->interfaces.count;
    reader->interfaces.count = 0;
    return true;
}

/* Journal entries, system calls and custom blocks hold no packet, but Wireshark lists them. */
static bool takes_frame_number(uint32_t type)
{
    return type == 9 || type == 0x204 || type == 0x216 || type == 0x221 || type == 0xbad ||
           type == 0x40000bad;
}

static bool read_other_block(PcapngReader *reader, uint32_t type, Reader *body, Record *record,
                             Error *error)
{
    if (type == BLOCK_SECTION)
        return read_section(reader, body, error);
    if (type == BLOCK_INTERFACE)
        return read_interface(reader, body, error);
    if (type == BLOCK_STATISTICS)
        read_statistics(reader, body);
    else if (type == BLOCK_SECRETS)
        read_secrets(reader, body);
    else if (takes_frame_number(type))
        record->frame.place.frame++;
    return true;
}

static RecordStatus damaged(Error *error, const char *problem)
{
    error_set(error, "%s", problem);
    return RECORD_DAMAGED;
}

/* RECORD_FRAME stands for any whole block. */
static RecordStatus next_block(PcapngReader *reader, uint32_t *type, Reader *body, Error *error)
{
    Slice bytes = input_peek(reader->input, BLOCK_OVERHEAD);
    if (bytes.len < BLOCK_OVERHEAD)
        return bytes.len ? RECORD_CUT : RECORD_END;
    if (slice_starts_with(bytes, SLICE("\n\r\r\n"))) {
        Slice order = slice_skip(bytes, 8);
        reader->little_endian = slice_starts_with(order, SLICE("\x4d\x3c\x2b\x1a"));
        if (!reader->little_endian && !slice_starts_with(order, SLICE("\x1a\x2b\x3c\x4d")))
            return damaged(error, "a section header has no byte-order mark");
    }
    Reader block = {bytes, .little_endian = reader->little_endian};
    *type = reader_u32(&block);
    size_t stated = reader_u32(&block);
    size_t length = stated + -stated % 4; /* some writers leave the padding out of the length */
    if (length < BLOCK_OVERHEAD || length > MAX_BLOCK)
        return damaged(error, "a block's length is below 12 bytes or above 64 MiB");
    block.rest = slice_skip(input_peek(reader->input, length), 8);
    *body = (Reader){reader_bytes(&block, length - BLOCK_OVERHEAD),
                     .little_endian = reader->little_endian};
    size_t repeated = reader_u32(&block);
    if (block.overrun)
        return RECORD_CUT;
    if (repeated != stated && repeated != length)
        return damaged(error, "the two lengths of a block differ");
    input_consume(reader->input, length);
    return RECORD_FRAME;
}

RecordStatus pcapng_reader_next(PcapngReader *reader, Record *record, Error *error)
{
    for (;;) {
        uint32_t type = 0;
        Reader body;
        RecordStatus status = next_block(reader, &type, &body, error);
        if (status != RECORD_FRAME)
            return status;
        if (type == BLOCK_PACKET || type == BLOCK_SIMPLE_PACKET || type == BLOCK_OLD_PACKET)
            return read_packet(reader, type, &body, record, error) ? RECORD_FRAME : RECORD_DAMAGED;
        if (!read_other_block(reader, type, &body, record, error))
            return RECORD_DAMAGED;
    }
}

uint64_t pcapng_reader_dropped(const PcapngReader *reader)
{
    return reader->dropped;
}

void pcapng_reader_close(PcapngReader *reader)
{
    if (reader)
        free(reader->interfaces.items);
    free(reader);
}
