#include "tests/properties/traces.h"

static bool is_lost(const Build *build, const FlowMessage *message)
{
    for (uint32_t i = 0; i < build->frames.count; i++)
        if (build->frames.items[i].place.time == message->place.time)
            return false;
    return true;
}

static Slice header(const FlowMessage *message, const char *name)
{
    for (Slice rest = message->text; rest.len;) {
        Slice line = slice_split(&rest, '\n');
        if (slice_starts_with(line, slice_of(name)))
            return line;
    }
    return SLICE_ABSENT;
}

static bool share(const FlowMessage *a, const FlowMessage *b, const char *name)
{
    return slice_equal(header(a, name), header(b, name));
}

static bool starts(const FlowMessage *message, const char *text)
{
    return slice_starts_with(message->text, slice_of(text));
}

static bool has_same_method(const FlowMessage *request, const FlowMessage *other)
{
    Slice text = request->text;
    return slice_find(header(other, "CSeq:"), slice_split(&text, ' ')).ptr != NULL;
}

static bool is_next_in_sequence(const FlowMessage *lost, const FlowMessage *later)
{
    bool is_numbered = lost->tcp || strcmp(lost->protection, "ESP") == 0;
    return is_numbered && endpoint_equal(&lost->source, &later->source) &&
           endpoint_equal(&lost->destination, &later->destination);
}

static bool betrays(const FlowMessage *lost, const FlowMessage *later)
{
    if (is_next_in_sequence(lost, later))
        return true;
    if (starts(lost, "SIP/2.0"))
        return false;
    if (starts(lost, "REGISTER") && !slice_find(header(lost, "From:"), SLICE("@")).ptr)
        return share(lost, later, "Call-ID:");
    if (starts(lost, "REGISTER") && starts(later, "SUBSCRIBE"))
        return true;
    bool opens_dialog = !slice_find(header(lost, "To:"), SLICE(";tag=")).ptr;
    return share(lost, later, "Call-ID:") && (opens_dialog || has_same_method(lost, later));
}

static bool leaves_trace(const Build *build, uint32_t index)
{
    const FlowMessage *messages = build->flow.messages.items;
    for (uint32_t i = index + 1; i < build->flow.messages.count; i++)
        if (betrays(&messages[index], &messages[i]) && !is_lost(build, &messages[i]))
            return true;
    return false;
}

bool lost_without_trace(const Build *build)
{
    bool lost_a_request = false;
    for (uint32_t i = 0; i < build->flow.messages.count; i++) {
        const FlowMessage *message = &build->flow.messages.items[i];
        if (!is_lost(build, message))
            continue;
        if (leaves_trace(build, i))
            return false;
        lost_a_request |= !starts(message, "SIP/2.0");
    }
    return lost_a_request;
}
