/* Finds the key and the algorithms of an SA by trying them on a packet, and binds them to it. */
#pragma once

#include "dissect/security/state.h"

typedef struct {
    Security *security;
    const Place *place;
    Carriage *carriage;
    EspOpening opening;
    Sa *sa;
    Misfit misfit;
    const Key *unsupported; /* with MISFIT_UNSUPPORTED */
} Binding;

/* Each returns whether the packet opened; then the carriage says how. */

/* With what the SA is bound to. */
bool binding_open(Binding *binding);
/* With the few keys that name this SA or its challenge. */
bool binding_try_own_keys(Binding *binding);
/* With all others. If the SA was proven, keys that fit start a new SA with the same SPI. */
bool binding_try_other_keys(Binding *binding);

/* Whether the keys of the owner's previous set fit, which the receiver will not accept. */
bool binding_fits_previous_keys(Binding *binding);
