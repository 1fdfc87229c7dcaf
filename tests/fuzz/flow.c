/* The flow language, and the engine on what a flow makes. Unlike mutated packets, these have good
 * ICVs and digests, so they reach the timeline's every corner. */
#include "flow/flow.h"
#include "dissect/security/keyring.h"
#include "tests/builder/built_in_rules.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FlowCapture capture;
    Error error;
    Keyring *keyring = flow_play(slice_make(data, size), &(FlowOptions){0}, &capture, &error)
                           ? flow_keyring(&capture, &error)
                           : NULL;
    if (keyring) {
        Engine *engine =
            flow_feed_engine(capture.frames.items, capture.frames.count, built_in_rules(), keyring);
        engine_finish(engine);
        engine_free(engine);
        keyring_free(keyring);
    }
    flow_capture_free(&capture);
    return 0;
}
