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
static inline const char *build_save(const Build *build, const char *name)
{
    Buffer file = {0};
    if (strstr(name, ".pcapng"))
        build_append_pcapng(build, &file);
    else
        flow_append_pcap(build->frames.items, build->frames.count, &file);
    const char *path = temp_file(name, buffer_slice(&file));
    buffer_free(&file);
    return path;
}
