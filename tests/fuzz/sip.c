/* The input as a stream, as a whole message and as a cut one, with every fact asked of it. */
#include "analyzer/facts/message/types.h"
#include "dissect/sip/copies.h"
#include "dissect/sip/framing.h"
#include "dissect/sip/inspect.h"

#include <stdlib.h>

enum { ITEMS_VISITED = 3 };

typedef struct {
    Arena arena;
    Buffer text;
} Visit;

static void check(bool holds)
{
    if (!holds)
        abort();
}

static void compare_with_own_text(Visit *visit, const Type *type, Value value)
{
    visit->text.len = 0;
    type->format(value, &visit->text);
    if (!type->parse || !type->equal)
        return;
    check(type->equal(value, value, NULL));
    Slice text = arena_copy(&visit->arena, buffer_slice(&visit->text));
    /* Half of the text gives a value that differs in a way that the fuzzer steers. */
    Value other =
        type->parse(slice_take(text, text.len / 2 + text.len % 2 * text.len), &visit->arena);
    if (other.presence == VALUE_PRESENT)
        check(type->equal(value, other, &visit->text) == type->equal(other, value, NULL));
}

static void visit_value(Visit *visit, const Type *type, Value value)
{
    if (value.presence != VALUE_PRESENT)
        return;
    if (type->kind == TYPE_TEXT)
        buffer_append(&visit->text, value_slice(value));
    else if (type->format)
        compare_with_own_text(visit, type, value);
    for (size_t i = 0; type->kind == TYPE_LIST && i < value.length && i < ITEMS_VISITED; i++)
        visit_value(visit, type->element, value.items[i]);
    for (const Field *field = type->fields; type->kind == TYPE_OBJECT && field && field->name;
         field++) {
        Value argument = value_text(SLICE("s"));
        if (field->parameter && field->parameter->kind == TYPE_OBJECT)
            argument = field->parameter == type
                           ? value
                           : field->parameter->parse(SLICE("sip:a@b"), &visit->arena);
        visit_value(visit, field->type, field->get(field, value, argument, &visit->arena));
    }
}

static void visit_copy(Visit *visit, SipMessage *copy, const SipMessage *message)
{
    check(copy->cseq == message->cseq && slice_equal(copy->call_id, message->call_id));
    visit_value(visit, &type_message, value_object(&(Sighting){.sip = copy}));
}

static void visit_stored(Visit *visit, const SipMessage *message)
{
    void *stored = malloc(sip_stored_size(message));
    sip_store(message, stored);
    visit_copy(visit, sip_open_stored(stored, &visit->arena), message);
    free(stored);
}

static void visit_packed(Visit *visit, const SipMessage *message, SipParts parts)
{
    DeltaModels models = {0};
    Buffer packed = {0};
    sip_pack(message, parts, &models, &packed);
    visit_copy(visit, sip_unpack(packed.data, &models, &visit->arena), message);
    buffer_free(&packed);
    delta_models_free(&models);
}

static void visit_message(Visit *visit, SipMessage *message, SipParts parts)
{
    if (!message)
        return;
    visit_value(visit, &type_message, value_object(&(Sighting){.sip = message}));
    sip_agree(sip_mechanisms(message, SIP_SECURITY_CLIENT),
              sip_mechanisms(message, SIP_SECURITY_SERVER));
    for (size_t i = 0; i < sip_line_count(message); i++)
        check(sip_line(message, i).offset + sip_line(message, i).length <= message->text.len);

    visit_stored(visit, message);
    visit_packed(visit, message, (parts | SIP_PART(SIP_CALL_ID)) & ~SIP_PART(SIP_OTHER_HEADER));
}

static void frame_stream(Visit *visit, Slice stream, size_t step)
{
    SipFramer framer = {0};
    for (size_t held = 0; held < stream.len;) {
        held = slice_take(stream, held + step).len;
        SipFrame frame = sip_frame(&framer, slice_take(stream, held));
        check(frame.length <= held && (frame.length > 0) == (frame.status != SIP_FRAME_NEED_MORE));
        if (frame.status == SIP_FRAME_MESSAGE)
            check(sip_parse(slice_take(stream, frame.length), false, &visit->arena) != NULL);
        stream = slice_skip(stream, frame.length);
        held -= frame.length;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static ReginfoReader *reader;
    if (!reader)
        reader = reginfo_reader_new();
    Slice input = slice_make(data, size);
    Visit visit = {0};
    sip_append_without_keys(input, &visit.text);
    frame_stream(&visit, input, 1 + size % 97);
    SipMessage *message = sip_parse(input, size % 4 == 0, &visit.arena);
    if (message)
        reginfo_read(reader, message);
    visit_message(&visit, message, (size * 0x9e3779b97f4a7c15U >> 8) & SIP_ALL_PARTS);
    arena_free(&visit.arena);
    buffer_free(&visit.text);
    return 0;
}
