/* Rewrites a capture with ESP and TLS opened, one frame for each frame. */
#pragma once

#include "dissect/dissector.h"

#include <stdio.h>

typedef struct Decrypter Decrypter;

typedef struct {
    Keyring *keyring;
    bool no_learn_keys;
    FILE *capture;  /* either may be NULL */
    FILE *sa_table; /* Wireshark's esp_sa */
} DecryptOptions;

typedef struct {
    uint64_t frames, esp_packets, esp_opened, tls_records, table_rows;
    bool left_closed; /* something that another key would open */
} DecryptSummary;

Decrypter *decrypter_new(const DecryptOptions *options, Notices *notices);
void decrypter_feed(Decrypter *decrypter, const Frame *frame);
DecryptSummary decrypter_finish(Decrypter *decrypter);
void decrypter_free(Decrypter *decrypter);
