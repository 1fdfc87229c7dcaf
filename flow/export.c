/* A played flow as text and as a pcap file. */
#include "dissect/link_type.h"
#include "flow/flow.h"

#include <pcap/pcap.h>
#include <stdlib.h>

/* A flow may come from anywhere, so its control characters do not reach a terminal. */
static void append_lines(Buffer *text, Slice message)
{
    for (size_t i = 0; i < message.len; i++) {
        char c = message.ptr[i];
        if ((c < ' ' || c > '~') && !ascii_is_space(c))
            c = '?';
        if (c != '\r')
            buffer_append_char(text, c);
    }
}

void flow_describe(const FlowCapture *capture, Buffer *text)
{
    for (uint32_t i = 0; i < capture->messages.count; i++) {
        const FlowMessage *message = &capture->messages.items[i];
        Nanos elapsed = message->place.time - capture->frames.items[0].place.time;
        buffer_printf(text, "--- frame %u, %.3f s, %s, %s -> %s, %s, %s\n", message->place.frame,
                      (double)elapsed / SECOND, message->hop, endpoint_text(&message->source).text,
                      endpoint_text(&message->destination).text, message->tcp ? "TCP" : "UDP",
                      message->protection);
        append_lines(text, message->text);
    }
}

void flow_append_pcap(const Frame *frames, size_t count, Buffer *file)
{
    enum { SNAP_LENGTH = 262144 };
    uint32_t link_type = count ? frames[0].link_type : LINK_RAW;
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    pcap_t *pcap = pcap_open_dead(link_type == LINK_RAW ? DLT_RAW : (int)link_type, SNAP_LENGTH);
    pcap_dumper_t *dumper = stream && pcap ? pcap_dump_fopen(pcap, stream) : NULL;
    if (!dumper)
        memory_exhausted();
    for (const Frame *frame = frames; count--; frame++) {
        struct pcap_pkthdr header = {
            .ts = {frame->place.time / SECOND, frame->place.time % SECOND / 1000},
            .caplen = (uint32_t)frame->data.len,
            .len = frame->original_length};
        pcap_dump((u_char *)dumper, &header, (const u_char *)frame->data.ptr);
    }
    pcap_dump_close(dumper);
    pcap_close(pcap);
    buffer_append(file, slice_make(bytes, size));
    free(bytes);
}
