/* pcapng. libpcap refuses a file whose interfaces differ in link type, and hides its secrets. */
#pragma once

#include "dissect/capture/input.h"
#include "dissect/capture/record.h"

typedef struct PcapngReader PcapngReader;
typedef void SecretsHandler(void *context, uint32_t type, Slice data);

/* Borrows `input`, which starts with a section header. `secrets` may be NULL. */
PcapngReader *pcapng_reader_open(Input *input, SecretsHandler *secrets, void *context);
RecordStatus pcapng_reader_next(PcapngReader *reader, Record *record, Error *error);
/* The packets that the capturing program says it dropped, in the blocks read so far. */
uint64_t pcapng_reader_dropped(const PcapngReader *reader);
void pcapng_reader_close(PcapngReader *reader);
