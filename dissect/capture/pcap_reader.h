/* Classic pcap. libpcap reads its header, and the records from the first unusual one on. */
#pragma once

#include "dissect/capture/input.h"
#include "dissect/capture/record.h"

typedef struct PcapReader PcapReader;

/* Borrows `input`. NULL if the file header is bad. */
PcapReader *pcap_reader_open(Input *input, Error *error);
RecordStatus pcap_reader_next(PcapReader *reader, Record *record, Error *error);
void pcap_reader_close(PcapReader *reader);
