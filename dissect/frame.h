/* One captured packet. */
#pragma once

#include "base/place.h"
#include "base/slice.h"

typedef struct {
    Place place;
    uint32_t link_type;       /* a LINKTYPE_ value, as in a capture file */
    uint32_t original_length; /* above data.len if the snap length cut it */
    Slice data;
} Frame;
