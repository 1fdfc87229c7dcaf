/* The input as an expression: checked and explained, kept from a trigger, and written out. */
#include "tests/fuzz/common/rules_on_flow.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const uses[] = {
        "{id: r, on: [from_ue, to_ue], check: input}",
        "{id: r, on: registered, next: register, check: input}",
        "{id: r, on: [from_ue, to_ue], expect: end, within: 0s, message: '{input}'}",
    };
    for (size_t i = 0; i < COUNT_OF(uses); i++) {
        Buffer rules = {0};
        buffer_printf(&rules, "rules: [%s]\n", uses[i]);
        buffer_append_text(&rules, "settings: {unset: {type: text}}\n"
                                   "define:\n  twice(x): x + x\n  input: |\n    ");
        for (size_t at = 0; at < size; at++)
            buffer_append_char(&rules, (char)(data[at] == '\n' ? ' ' : data[at]));
        judge_flow_with(buffer_slice(&rules));
        buffer_free(&rules);
    }
    return 0;
}
