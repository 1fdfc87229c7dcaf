/* Wireshark's esp_sa: the table with which it opens the original capture. */
#pragma once

#include "base/notices.h"
#include "base/table.h"
#include "dissect/event.h"
#include "dissect/security/transform.h"

#include <stdio.h>

typedef struct SaRow SaRow;

/* Zeroed, it is empty. */
typedef struct {
    ARRAY(SaRow *) rows;
    Table by_sa;
} SaTable;

/* Gives a notice if the table cannot hold this SA. `transform` is as the plaintext tap has it. */
void sa_table_add(SaTable *table, const Carriage *carriage, const EspTransform *transform,
                  const Place *place, Notices *notices);
void sa_table_write(const SaTable *table, FILE *stream);
void sa_table_free(SaTable *table);
