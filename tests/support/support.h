/* What every suite may use. A helper that cannot do its job fails the test that called it. */
#pragma once

#include "tests/support/caps.h"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/random.h"
#include "tests/support/text.h"

#include <criterion/criterion.h>

#define ASSERT_CONTAINS(text, part)                                                                \
    cr_assert_not_null(strstr((text), (part)), "\"%s\" is not in:\n%.4000s", (part), (text))
#define ASSERT_LACKS(text, part)                                                                   \
    cr_assert_null(strstr((text), (part)), "\"%s\" is in:\n%.4000s", (part), (text))
#define ASSERT_SLICE(slice, text)                                                                  \
    cr_assert(slice_equal((slice), slice_of(text)), "\"%.*s\" is not \"%s\"", SLICE_ARG(slice),    \
              (text))
#define ASSERT_EXIT(result, code)                                                                  \
    do {                                                                                           \
        CommandResult ended = (result);                                                            \
        cr_assert_eq(ended.status, (code), "exit %d, not %d\n%.4000s\n%.4000s", ended.status,      \
                     (code), ended.out, ended.err);                                                \
    } while (0)
