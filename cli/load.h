/* Turns options into what the engine takes. Each function returns NULL on failure. */
#pragma once

#include "analyzer/engine.h"
#include "cli/options.h"

Keyring *load_keys(const Options *options, Error *error);
Rulebook *load_rules(const Options *options, Error *error);
