#include "dissect/capture/pcap_reader.h"

#include "base/memory.h"
#include "base/reader.h"

#include <pcap/pcap.h>
#include <stdio_ext.h>
#include <stdlib.h>

enum { HEADER_SIZE = 24, SNAP_LENGTH_OFFSET = 16, LINK_TYPE_OFFSET = 20 };

struct PcapReader {
    pcap_t *pcap;
    uint32_t link_type;
    char buffer[128 * 1024];
};

static ssize_t read_input(void *input, char *out, size_t room)
{
    return (ssize_t)input_read(input, out, room);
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
    reader->link_type = read_link_type(header);
    FILE *stream = fopencookie(input, "r", (cookie_io_functions_t){.read = read_input});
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
