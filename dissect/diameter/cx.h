/* The Cx application of Diameter (TS 29.229), between the CSCFs and the HSS. */
#pragma once

#include "base/list.h"
#include "base/reader.h"
#include "base/table.h"
#include "dissect/security/security.h"

enum { CX_MAX_REQUESTS = 32768 };

/* Remembers requests until their answers come. Zeroed, it has seen none. */
typedef struct {
    Table requests;
    List by_age;
    bool overflowed; /* one was forgotten for want of room */
} CxReader;

/* The authentication vectors of a message that are not yet taken. */
typedef struct {
    Reader avps;
    Slice impi;
} CxVectors;

/* False unless `bytes` are a Cx message. The results point into `bytes` and the arena. */
bool cx_read(CxReader *reader, Slice bytes, Nanos now, Arena *arena, CxMessage *message,
             CxVectors *vectors);
bool cx_next_vector(CxVectors *vectors, CxVector *vector);
void cx_reader_free(CxReader *reader);
