/* The input as a series of frames. Each has a header of four bytes: its link type, its distance in
 * time from the one before and whether it was cut, and its length. */
#include "base/reader.h"
#include "dissect/dissector.h"
#include "dissect/link_type.h"

#include <stdlib.h>

static void read_event(void *context, const Event *event)
{
    Buffer *text = context;
    text->len = 0;
    if (event->kind == EVENT_SIP)
        buffer_append(text, event->seen.sip->text);
    else if (event->kind == EVENT_CX)
        buffer_append(text, event->cx->impi);
    else if (event->kind == EVENT_GAP && event->gap.since > event->seen.place.time &&
             event->gap.kind >= GAP_STREAM_HOLE)
        abort();
}

static uint32_t link_type_of(uint8_t byte)
{
    static const uint32_t beyond_a_byte[] = {LINK_PKTAP, LINK_LINUX_COOKED2};
    return byte >= 254 ? beyond_a_byte[byte - 254] : byte;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const Nanos steps[] = {MILLISECOND,     0,           450 * MILLISECOND,
                                  4 * SECOND,      11 * SECOND, 200 * SECOND,
                                  900000 * SECOND, -SECOND};
    Notices notices = {0};
    Buffer text = {0};
    Dissector *dissector =
        dissector_new(&(DissectorOptions){0}, (EventSink){read_event, &text}, &notices);
    Place place = {.time = 1000000 * SECOND};
    for (Reader reader = reader_of(slice_make(data, size)); reader.rest.len > 4;) {
        uint32_t link_type = link_type_of(reader_u8(&reader));
        uint8_t flags = reader_u8(&reader);
        size_t length = reader_u16(&reader);
        Slice bytes = slice_take(reader.rest, length);
        reader_skip(&reader, bytes.len);
        place.frame++;
        place.time += steps[flags % COUNT_OF(steps)];
        /* A block of its own, so that a read past its end or its life is seen. */
        char *copy = memcpy(memory_alloc(bytes.len), bytes.ptr, bytes.len);
        dissector_feed(dissector, &(Frame){place, link_type, (uint32_t)length + (flags & 0xf0),
                                           slice_make(copy, bytes.len)});
        free(copy);
    }
    dissector_finish(dissector);
    dissector_describe_traffic(dissector, &text);
    dissector_free(dissector);
    notices_free(&notices);
    buffer_free(&text);
    return 0;
}
