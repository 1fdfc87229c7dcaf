/* Wraps the packets of a flow in the carriers that real captures have. */
#pragma once

#include "flow/flow.h"
#include "tests/support/random.h"

typedef ARRAY(Frame) Frames;

typedef struct {
    FlowCapture flow;
    Frames frames;
    Buffer outer_keys; /* an esp_sa table for the `esp` layers */
    Random random;
    uint32_t depth; /* layers so far, which gives each tunnel its own addresses */
    uint32_t serial;
} Build;

/* The build is to be freed even after a failure. */
bool build_start(Build *build, Slice flow, const FlowOptions *options, uint64_t seed, Error *error);
void build_free(Build *build);

/* Applies layers, separated by spaces and innermost first, such as "fragment gtp-u vlan". A
 * tunnel's name may end in "/6" for IPv6 outside, and `esp` may be written esp:ALG:EALG. */
bool build_wrap(Build *build, const char *names, Error *error);
/* The names of all layers, separated by spaces. */
void build_list_layers(Buffer *text);
/* Appends a stack of layers that is valid on raw IP and keeps the packets' content. */
void build_random_stack(Random *random, Buffer *names);

/* A section with one interface; sections can be joined. */
void build_append_pcapng(const Build *build, Buffer *file);

enum { BUILD_KEY_FILES = FLOW_KEY_FILES + 1 };

/* One of the files that the checker gets; it may be empty. */
Slice build_key_file(const Build *build, size_t index);
/* The capture, as pcapng if the name says so, and beside it NAME.keys, NAME.2.keys and so on. */
bool build_write(Build *build, const char *path, Error *error);
