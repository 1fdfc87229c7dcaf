#include "dissect/capture/pcap_reader.h"

#include "base/memory.h"
#include "base/reader.h"

#include <pcap/pcap.h>
#include <stdio_ext.h>
#include <stdlib.h>

enum { HEADER_SIZE = 24, SNAP_LENGTH_OFFSET = 16, LINK_TYPE_OFFSET = 20 };
enum { LARGEST_USUAL_FRAME = 65535 };

struct PcapReader {
    pcap_t *pcap;
    Input *input;
    /* libpcap copies each frame twice, which is most of what an RTP packet costs. So records of the
     * usual form are taken from the input, up to the first that is not. Until then, this is the
     * unit of their times, and libpcap is given only the file's header. */
    Nanos direct_unit;
    uint32_t link_type;
    char buffer[128 * 1024];
};

static ssize_t read_input(void *context, char *out, size_t room)
{
    PcapReader *reader = context;
    return (ssize_t)input_read(reader->input, out,
                               reader->direct_unit && room > HEADER_SIZE ? HEADER_SIZE : room);
}

/* 0 unless it is version 2.4 in this machine's byte order. */
static Nanos usual_time_unit(Slice bytes)
{
    struct pcap_file_header header;
    memcpy(&header, bytes.ptr, sizeof header);
    if (header.version_major != 2 || header.version_minor != 4)
        return 0;
    return header.magic == 0xa1b2c3d4 ? 1000 : header.magic == 0xa1b23c4d;
}

static bool take_usual_record(PcapReader *reader, Frame *frame)
{
    struct {
        uint32_t seconds, fraction, captured, original;
    } header;
    Slice bytes = input_peek(reader->input, sizeof header);
    if (bytes.len < sizeof header)
        return false;
    memcpy(&header, bytes.ptr, sizeof header);
    if (header.captured > LARGEST_USUAL_FRAME || header.fraction * reader->direct_unit >= SECOND)
        return false;
    bytes = input_peek(reader->input, sizeof header + header.captured);
    if (bytes.len < sizeof header + header.captured)
        return false;
    input_consume(reader->input, sizeof header + header.captured);
    frame->place.frame++;
    frame->place.time = header.seconds * SECOND + header.fraction * reader->direct_unit;
    frame->link_type = reader->link_type;
    frame->original_length = header.original;
    frame->data = slice_make(bytes.ptr + sizeof header, header.captured);
    return true;
}

/* libpcap would give its own number for the link type, which differs between systems. */
static uint32_t read_link_type(Slice header)
{
    Reader reader = reader_of(slice_skip(header, LINK_TYPE_OFFSET));
    reader.little_endian = (uint8_t)header.ptr[0] != 0xa1;
    return reader_u32(&reader) & 0xffff;
}

PcapReader *pcap_reader_open(Input *input, Error *error)
{
    Slice header = input_peek(input, HEADER_SIZE);
    if (header.len < HEADER_SIZE) {
        error_set(error, "the file ends inside its pcap header");
        return NULL;
    }
    /* Some writers exceed their own snap length, and libpcap would cut their packets to it. */
    memset(input->buffer.data + input->consumed + SNAP_LENGTH_OFFSET, 0, 4);

    PcapReader *reader = memory_alloc(sizeof *reader);
    reader->input = input;
    reader->direct_unit = usual_time_unit(header);
    reader->link_type = read_link_type(header);
    FILE *stream = fopencookie(reader, "r", (cookie_io_functions_t){.read = read_input});
    if (!stream)
        memory_exhausted();
    (void)setvbuf(stream, reader->buffer, _IOFBF, sizeof reader->buffer);
    __fsetlocking(stream, FSETLOCKING_BYCALLER);

    char problem[PCAP_ERRBUF_SIZE];
    reader->pcap =
        pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, problem);
    if (reader->pcap)
        return reader;
    error_set(error, "%s", problem);
    (void)fclose(stream);
    free(reader);
    return NULL;
}

RecordStatus pcap_reader_next(PcapReader *reader, Record *record, Error *error)
{
    if (reader->direct_unit && take_usual_record(reader, &record->frame))
        return RECORD_FRAME;
    reader->direct_unit = 0;
    struct pcap_pkthdr *header = NULL;
    const u_char *bytes = NULL;
    int status = pcap_next_ex(reader->pcap, &header, &bytes);
    if (status == PCAP_ERROR_BREAK)
        return RECORD_END;
    if (status != 1) {
        error_set(error, "%s", pcap_geterr(reader->pcap));
        return feof(pcap_file(reader->pcap)) ? RECORD_CUT : RECORD_DAMAGED;
    }
    Frame *frame = &record->frame;
    frame->place.frame++;
    frame->place.time = (uint32_t)header->ts.tv_sec * SECOND + (uint32_t)header->ts.tv_usec;
    frame->link_type = reader->link_type;
    frame->original_length = header->len;
    frame->data = slice_make(bytes, header->caplen);
    return RECORD_FRAME;
}

void pcap_reader_close(PcapReader *reader)
{
    if (reader)
        pcap_close(reader->pcap);
    free(reader);
}
