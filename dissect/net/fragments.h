/* IP datagrams that are being put together. */
#pragma once

#include "base/list.h"
#include "base/table.h"
#include "dissect/net/packet.h"

/* Zeroed, there are none. */
typedef struct {
    Table by_key;
    List incomplete; /* the oldest first */
    List complete;   /* kept for a moment, to know the fragments that other taps saw */
    size_t bytes;
} Fragments;

/* Between frames: forgets what is old, and gives up on the oldest while over the cap. */
void fragments_tidy(Network *network, Nanos now);
void fragments_free(Fragments *fragments);
