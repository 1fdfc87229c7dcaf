/* The input as a rule file and as a config file. */
#include "tests/fuzz/common/rules_on_flow.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Slice text = size ? slice_make(data, size) : SLICE("");
    Config config = {0};
    Error error;
    config_parse(&config, "input", text, NULL, &error);
    config_free(&config);
    judge_flow_with(text);
    return 0;
}
