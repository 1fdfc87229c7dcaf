/* The flow language, and the engine on what a flow makes. Unlike mutated packets, these have good
 * ICVs and digests, so they reach the timeline's every corner. */
#include "flow/flow.h"
#include "analyzer/engine.h"
#include "analyzer/rules/rulebook.h"
#include "dissect/security/keyring.h"

#include <stdlib.h>

static void check(const FlowCapture *capture, Keyring *keyring)
{
    static Rulebook *rulebook;
    Error error;
    if (!rulebook)
        rulebook = rulebook_load(
            &(RulebookOptions){.schema = engine_schema(), .builtin = builtin_rule_files}, &error);
    if (!rulebook)
        abort();
    const char *path = "input";
    Engine *engine = engine_new(&(EngineOptions){.rulebook = rulebook,
                                                 .dissector = {.keyring = keyring},
                                                 .capture_paths = &path,
                                                 .capture_count = 1});
    for (uint32_t i = 0; i < capture->frames.count; i++)
        engine_feed(engine, &capture->frames.items[i]);
    engine_finish(engine);
    engine_free(engine);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FlowCapture capture;
    Error error;
    Keyring *keyring = flow_play(slice_make(data, size), &(FlowOptions){0}, &capture, &error)
                           ? flow_keyring(&capture, &error)
                           : NULL;
    if (keyring) {
        check(&capture, keyring);
        keyring_free(keyring);
    }
    flow_capture_free(&capture);
    return 0;
}
