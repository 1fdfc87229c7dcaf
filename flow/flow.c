#include "flow/flow.h"

#include "analyzer/engine.h"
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
