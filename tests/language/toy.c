#include "tests/language/toy.h"

#include "dissect/sip/message.h"

static bool uri_equal(Value a, Value b, Buffer *difference)
{
    bool equal = slice_equal_nocase(value_slice(a), value_slice(b));
    if (!equal && difference)
        buffer_append_text(difference, "another host");
    return equal;
}

static void uri_format(Value value, Buffer *text)
{
    buffer_append(text, value_slice(value));
}

static Value uri_parse(Slice text, Arena *arena)
{
    (void)arena;
    return slice_starts_with(text, SLICE("sip:")) ? value_text(text) : VALUE_NONE;
}

static const Type type_toy_uri = {.name = "uri",
                                  .kind = TYPE_OBJECT,
                                  .equal = uri_equal,
                                  .format = uri_format,
                                  .parse = uri_parse};

GETTER(get_mechanism, ToyFacts)
{
    return value_text(slice_of(field->type->choices[self->mechanism]));
}

static Value get_header(const Field *field, Value self, Value argument, Arena *scratch)
{
    const ToyMessage *message = self.object;
    return message->cut ? VALUE_UNSEEN : member_string(field, self, argument, scratch);
}

static Value get_list(const Field *field, Value self, Value argument, Arena *scratch)
{
    Value header = get_header(field, self, argument, scratch);
    if (header.presence != VALUE_PRESENT)
        return header;
    Value *items = ARENA_ARRAY(scratch, Value, header.length + 1);
    size_t count = 0;
    for (Slice rest = value_slice(header); rest.ptr;)
        items[count++] = value_text(slice_split(&rest, ','));
    return value_list(items, count);
}

GETTER(get_mentions, ToyMessage)
{
    return value_bool(slice_find(slice_of(self->call_id), value_slice(argument)).ptr);
}

static Place message_place(Value value)
{
    return ((const ToyMessage *)value.object)->place;
}

#define HEADER(field_name, field_type, getter, member, header)                                     \
    {                                                                                              \
        field_name, &(field_type), getter, offsetof(ToyMessage, member), .parts = SIP_PART(header) \
    }

static const Field message_fields[] = {
    HEADER("call_id", type_text, get_header, call_id, SIP_CALL_ID),
    HEADER("security_verify", type_text_list, get_list, security, SIP_SECURITY_VERIFY),
    HEADER("security_server", type_text_list, get_list, security, SIP_SECURITY_SERVER),
    HEADER("supported", type_token_list, get_list, supported, SIP_SUPPORTED),
    HEADER("uri", type_toy_uri, get_header, uri, SIP_TO),
    {"mentions", &type_bool, get_mentions, .parameter = &type_text},
    {0},
};

static const Type type_toy_message = {
    .name = "message", .kind = TYPE_OBJECT, .fields = message_fields, .place = message_place};

GETTER(get_self, ToyFacts)
{
    return value_object(self);
}

GETTER(get_challenge, ToyFacts)
{
    return self->challenge ? value_object(self->challenge) : VALUE_UNSEEN;
}

GETTER(get_granted, ToyFacts)
{
    if (self->granted < 0)
        return VALUE_NONE;
    return self->granted ? value_number(self->granted) : VALUE_UNSEEN;
}

GETTER(get_costly, ToyFacts)
{
    if (self->reads)
        ++*self->reads;
    return value_bool(true);
}

#define VIEW(view_name, ...)                                                                       \
    {                                                                                              \
        view_name,                                                                                 \
            &(const Type){.name = (view_name),                                                     \
                          .kind = TYPE_OBJECT,                                                     \
                          .fields = (const Field[]){{__VA_ARGS__}, {0}}},                          \
            .get = get_self                                                                        \
    }

static const Type type_toy_mechanism = {.name = "mechanism",
                                        .kind = TYPE_TEXT,
                                        .choices =
                                            (const char *const[]){"ims-aka", "digest", NULL}};

static const Field root_fields[] = {
    {"message", &type_toy_message, member_pointer, .detail = offsetof(ToyFacts, message)},
    {"challenge", &type_toy_message, get_challenge, .slot = SLOT_CHALLENGE},
    {"grant", &type_toy_message, member_pointer, offsetof(ToyFacts, grant), .slot = SLOT_GRANT},
    VIEW("register", "answers_challenge", &type_bool, member_truth,
         .detail = offsetof(ToyFacts, answers_challenge)),
    VIEW("ue", "mechanism", &type_toy_mechanism, .get = get_mechanism),
    VIEW("binding", "granted", &type_duration, .get = get_granted),
    {"a", &type_bool, member_truth, .detail = offsetof(ToyFacts, a)},
    {"b", &type_bool, member_truth, .detail = offsetof(ToyFacts, b)},
    {"n", &type_int, member_i64, .detail = offsetof(ToyFacts, n)},
    {"costly", &type_bool, .get = get_costly},
    {0},
};

static const TriggerInfo triggers[] = {
    {"register", ""},
    {"registered", ""},
    {"challenge", ""},
    {"deregistered", ""},
    {"shortened", ""},
    {"end", ""},
    {0},
};

const Schema toy_schema = {
    &(const Type){.name = "event", .kind = TYPE_OBJECT, .fields = root_fields}, triggers};
