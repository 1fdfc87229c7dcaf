/* The whole engine, with all rules, on a pcap file. The keys are those of the samples. */
#include "base/reader.h"
#include "dissect/security/keyring.h"
#include "tests/builder/built_in_rules.h"

#include <stdlib.h>

/* Each frame gets a block of its own, so that a read past its end is seen. */
static void feed_frames(Engine *engine, Slice file)
{
    Reader reader = {.rest = file, .little_endian = true};
    reader_skip(&reader, 20);
    Frame frame = {.link_type = reader_u32(&reader)};
    while (reader.rest.len) {
        frame.place.time = reader_u32(&reader) * SECOND;
        frame.place.time += (Nanos)(reader_u32(&reader) % 1000000) * 1000;
        frame.place.frame++;
        Slice lengths = reader_bytes(&reader, 8);
        Reader header = {.rest = lengths, .little_endian = true};
        Slice data = slice_take(reader.rest, reader_u32(&header));
        uint32_t original = reader_u32(&header);
        reader_skip(&reader, data.len);
        char *copy = memcpy(memory_alloc(data.len), data.ptr, data.len);
        frame.data = slice_make(copy, data.len);
        frame.original_length = original > data.len ? original : (uint32_t)data.len;
        engine_feed(engine, &frame);
        free(copy);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Error error;
    Keyring *keyring = keyring_new();
    if (!keyring_add_sim(keyring, "465b5ce8b199b49faa5f0a2ee238a6bc",
                         "cd63cb71954a9f4e48a5994e37a02baf", NULL, &error))
        abort();
    const char *path = "input";
    Engine *engine = engine_new(&(EngineOptions){.rulebook = built_in_rules(),
                                                 .dissector = {.keyring = keyring},
                                                 .capture_paths = &path,
                                                 .capture_count = 1});
    feed_frames(engine, slice_make(data, size));
    engine_finish(engine);
    engine_free(engine);
    keyring_free(keyring);
    return 0;
}
