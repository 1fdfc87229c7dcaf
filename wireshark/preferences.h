/* Edit > Preferences > Protocols > imscheck, and the keys and rules that they lead to. */
#pragma once

#include "analyzer/setup.h"

typedef struct {
    Keyring *keyring;
    Rulebook *rulebook;
    bool assume_ims, no_learn_keys;
    Notices notices;
} Equipment;

void preferences_register(int protocol, void (*on_change)(void));

/* Reads the files anew. `equipment` starts zeroed, and is to be freed after a failure too. */
bool equipment_load(Equipment *equipment, Error *error);
void equipment_free(Equipment *equipment);
