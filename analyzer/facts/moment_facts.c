#include "analyzer/facts/moment_facts.h"

const Sighting *moment_open_kept(const Moment *moment, const Kept *kept, Arena *scratch)
{
    const Sighting *seen = kept_open(kept, scratch);
    if (seen && moment->message)
        sip_borrow_values(seen->sip, moment->message->sip);
    return seen;
}

Value value_of_kept(const Moment *moment, const Kept *kept, Arena *scratch)
{
    return kept == KEPT_UNSEEN ? VALUE_UNSEEN
                               : value_object(moment_open_kept(moment, kept, scratch));
}

Value value_of_kept_as_on_gm(const Moment *moment, const Kept *kept, Arena *scratch)
{
    if (kept_is_message(kept) && !kept->on_gm && moment_is_gm(moment))
        return VALUE_UNSEEN;
    return value_of_kept(moment, kept, scratch);
}

Value value_of_choice(const Field *field, size_t index)
{
    const char *choice = field->type->choices[index];
    return choice ? value_text(slice_of(choice)) : VALUE_UNSEEN;
}

Value value_of_uri_text(const char *text, Arena *scratch)
{
    if (!text)
        return VALUE_NONE;
    SipUri *uri = ARENA_NEW(scratch, SipUri);
    sip_uri_parse(slice_of(text), uri);
    return value_object(uri);
}

Value value_of_place(const Place *place)
{
    return place->frame ? value_object(place) : VALUE_NONE;
}

static Place place_of_frame(Value value)
{
    return *(const Place *)value.object;
}

static void format_frame(Value value, Buffer *text)
{
    buffer_printf(text, "frame %u", place_of_frame(value).frame);
}

static const Field frame_fields[] = {
    MEMBER_FACT("frame", type_int, member_u32, Place, frame, "Its number"),
    MEMBER_FACT("time", type_duration, member_i64, Place, time, "When it was captured, since 1970"),
    {0},
};

const Type type_frame = {.name = "frame",
                         .kind = TYPE_OBJECT,
                         .about = "A place in the capture",
                         .fields = frame_fields,
                         .format = format_frame,
                         .place = place_of_frame};

const Type type_actor = {.name = "actor", .kind = TYPE_TEXT, .choices = actor_names};
const Type type_procedure = {.name = "procedure", .kind = TYPE_TEXT, .choices = procedure_names};
