/* The input as a capture file, which the fuzzer's seeds make a pcapng. */
#include "dissect/capture/file.h"
#include "dissect/capture/unpack.h"

#include <stdlib.h>

typedef struct {
    Input input;
    Slice rest;
} MemoryInput;

/* In small steps, so that blocks straddle them. */
static size_t produce(Input *input, char *out, size_t room)
{
    MemoryInput *memory = (MemoryInput *)input;
    Slice step = slice_take(slice_take(memory->rest, 97), room);
    if (step.len)
        memcpy(out, step.ptr, step.len);
    memory->rest = slice_skip(memory->rest, step.len);
    return step.len;
}

static void read_secrets(void *context, uint32_t type, Slice data)
{
    (void)type;
    buffer_append(context, data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    MemoryInput *memory = MEMORY_NEW(MemoryInput);
    *memory = (MemoryInput){{.produce = produce}, slice_make(data, size)};
    Buffer bytes = {0};
    Notices notices = {0};
    Error error;
    CaptureOptions options = {.secrets = read_secrets, .context = &bytes};
    CaptureFile *file = capture_file_open(
        unpack_stream(&memory->input),
        &(CaptureFileSetup){
            .name = "input", .options = &options, .notices = &notices, .is_alone = true},
        &error);
    for (const Frame *frame; file && (frame = capture_file_next(file)); bytes.len = 0) {
        if (frame->place.frame == 0 || frame->place.time < 0 || frame->place.time > NANOS_LIMIT)
            abort();
        buffer_append(&bytes, frame->data);
    }
    capture_file_close(file);
    notices_free(&notices);
    buffer_free(&bytes);
    return 0;
}
