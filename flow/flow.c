#include "flow/flow.h"

#include "dissect/security/keyring.h"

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

/* A flow may come from anywhere, so its control characters do not reach a terminal. */
static void append_lines(Buffer *text, Slice message)
{
    for (size_t i = 0; i < message.len; i++) {
        char c = message.ptr[i];
        if (c != '\r')
            buffer_append_char(text, (c >= ' ' && c < 0x7f) || ascii_is_space(c) ? c : '?');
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
