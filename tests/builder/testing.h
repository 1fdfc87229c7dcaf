/* The builder for Criterion tests: what cannot be done fails the test. */
#pragma once

#include "tests/builder/builder.h"
#include "tests/support/support.h"

static inline Build build_or_fail(const char *flow, const char *layers, uint64_t seed)
{
    Build build;
    Error error;
    cr_assert(build_start(&build, slice_of(flow), NULL, seed, &error) &&
                  build_wrap(&build, layers, &error),
              "%s, in:\n%s", error.message, flow);
    return build;
}

/* Writes it into the test's folder, as pcapng if the name says so, and returns the path. */
static inline const char *build_save(Build *build, const char *name)
{
    Error error;
    cr_assert(build_write(build, temp_path(name), &error), "%s", error.message);
    return temp_path(name);
}
