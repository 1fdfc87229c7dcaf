#include "flow/flow.h"

#include "analyzer/engine.h"
#include "dissect/link_type.h"
#include "dissect/security/keyring.h"

#include <pcap/pcap.h>
#include <stdlib.h>

void flow_capture_free(FlowCapture *capture)
{
    free(capture->frames.items);
    free(capture->messages.items);
    buffer_free(&capture->esp_sa);
    buffer_free(&capture->tls_log);
    for (size_t i = 0; i < FLOW_KEY_FILES; i++)
        buffer_free(&capture->key_files[i]);
    arena_free(&capture->arena);
    *capture = (FlowCapture){0};
}

Keyring *flow_keyring(const FlowCapture *capture, Error *error)
{
    Keyring *keyring = keyring_new();
    for (size_t i = 0; i < FLOW_KEY_FILES; i++) {
        Slice text = buffer_slice(&capture->key_files[i]);
        if (text.len && !keyring_add_text(keyring, "the flow's keys", text, error)) {
            keyring_free(keyring);
            return NULL;
        }
    }
    return keyring;
}

Engine *flow_feed_engine(const Frame *frames, uint32_t count, const Rulebook *rulebook,
                         Keyring *keyring)
{
    static const char *const paths[] = {"flow"};
    Engine *engine = engine_new(&(EngineOptions){.rulebook = rulebook,
                                                 .dissector = {.keyring = keyring},
                                                 .capture_paths = paths,
                                                 .capture_count = 1});
    for (uint32_t i = 0; i < count; i++) {
        Frame frame = frames[i];
        frame.place.frame = i + 1;
        engine_feed(engine, &frame);
    }
    return engine;
}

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
