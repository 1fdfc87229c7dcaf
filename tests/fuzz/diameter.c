/* The input as a series of Diameter messages. */
#include "dissect/diameter/diameter.h"
#include "dissect/diameter/cx.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    CxReader reader = {0};
    Arena arena = {0};
    Slice rest = slice_make(data, size);
    Nanos now = 0;
    for (size_t length; (length = diameter_length(rest)); rest = slice_skip(rest, length)) {
        CxMessage message;
        CxVectors vectors;
        now += 25 * SECOND;
        if (!cx_read(&reader, rest, now, &arena, &message, &vectors))
            continue;
        arena_copy(&arena, message.impi);
        arena_copy(&arena, message.impu);
        arena_copy(&arena, message.server_name);
        for (CxVector vector; cx_next_vector(&vectors, &vector);) {
            arena_copy(&arena, vector.authenticate);
            arena_copy(&arena, vector.xres);
            arena_copy(&arena, vector.ck);
            arena_copy(&arena, vector.ik);
        }
    }
    cx_reader_free(&reader);
    arena_free(&arena);
    return 0;
}
