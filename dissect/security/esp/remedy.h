/* Says why an ESP packet stayed closed, and what to pass. */
#pragma once

#include "dissect/security/esp/binding.h"

typedef struct {
    char text[640];
} Remedy;

Remedy remedy_for(const Binding *binding);
