/* The captures that the command line names. */
#pragma once

#include "cli/options.h"
#include "dissect/capture/source.h"

/* How to open them so that the secrets inside go to `keyring`. */
CaptureOptions captures_options(const Options *options, Keyring *keyring);
