/* One reader for each kind of key file. They take UTF-8 with LF, keep `keyring->line` at the line
 * in hand, and leave it to the caller to put file and line before an error. */
#pragma once

#include "dissect/security/store.h"

bool esp_sa_recognise(Slice line);
bool esp_sa_read(Keyring *keyring, Slice text, Error *error);

bool xfrm_recognise(Slice line);
bool xfrm_read(Keyring *keyring, Slice text, Error *error);

bool tls_log_recognise(Slice line);
bool tls_log_read(Keyring *keyring, Slice text, Error *error);

bool subscribers_recognise(Slice line);
bool subscribers_read(Keyring *keyring, Slice text, Error *error);

/* What is left when no other kind fits. */
bool pcscf_log_read(Keyring *keyring, Slice text, Error *error);
