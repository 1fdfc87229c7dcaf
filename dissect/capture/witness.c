#include "dissect/capture/witness.h"

#include "base/heap.h"
#include "base/table.h"
#include "dissect/sip/values.h"

#include <stdlib.h>

/* Past these, some evidence is forgotten. */
enum { MARKS = 65536, MAX_STEPS = 1024 };

typedef enum {
    TOPIC_SEQUENCE = 1,
    TOPIC_IDENTITY,
    TOPIC_DIALOG,
    TOPIC_SA,
    TOPIC_SYN,
    TOPIC_CONNECTION,
} TopicKind;

/* A message that later ones on the same topic are compared with. */
typedef struct {
    uint64_t topic;
    uint64_t rank; /* a cause has a lower one than its effect */
    Place place;
} Mark;

typedef struct {
    uint32_t frame; /* the first after it */
    Nanos size;
    int64_t votes;  /* for the order of the file, less those for the order of time */
    bool hinted;    /* an effect after it is earlier than what seems to be its cause */
    bool contested; /* it has had a vote for the order of time */
} StepBack;

struct Witness {
    Dissector *dissector;
    Notices ignored;
    Place now;
    Nanos latest;
    bool saw_late_signalling;
    bool overtaken; /* this frame may free messages that waited for it, whose times are not its */
    /* Those with no larger one after them, so their sizes fall. Only they can get further votes. */
    StepBack steps[MAX_STEPS];
    size_t step_count;
    Heap suspects; /* copies of the other steps that may be the clock's, by frame */
    /* Steps at which a pair has spoken for the order of time, by the magnitude of their size. */
    uint32_t misplaced[64];
    Mark marks[MARKS];
};

static StepBack *largest_step_after(Witness *witness, uint32_t frame)
{
    size_t low = 0;
    for (size_t high = witness->step_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (witness->steps[middle].frame > frame)
            high = middle;
        else
            low = middle + 1;
    }
    return low < witness->step_count ? &witness->steps[low] : NULL;
}

static int64_t suspicion(const StepBack *step)
{
    return 4 * step->votes + step->hinted;
}

static size_t magnitude(const StepBack *step)
{
    return 63 - (size_t)__builtin_clzll((uint64_t)step->size);
}

static void add_step(Witness *witness, StepBack step)
{
    for (; witness->step_count > 0; witness->step_count--) {
        const StepBack *last = &witness->steps[witness->step_count - 1];
        if (last->size > step.size && witness->step_count < MAX_STEPS)
            break;
        if (suspicion(last) > 0) {
            StepBack *copy = MEMORY_NEW(StepBack);
            *copy = *last;
            heap_push(&witness->suspects, (HeapEntry){.key = last->frame, .value = copy});
        }
    }
    witness->steps[witness->step_count++] = step;
}

/* Only a pair that sorting would turn round has a say. NULL for any other. */
static StepBack *step_since(Witness *witness, const Mark *mark)
{
    return mark->place.time > witness->now.time ? largest_step_after(witness, mark->place.frame)
                                                : NULL;
}

static void vote(Witness *witness, const Mark *mark, bool follows_it)
{
    StepBack *step = step_since(witness, mark);
    if (!step)
        return;
    step->votes += follows_it ? 1 : -1;
    if (!follows_it && !step->contested)
        witness->misplaced[magnitude(step)]++;
    step->contested |= !follows_it;
}

/* The seed is fixed so that output does not depend on it. Collisions only cost evidence. */
static uint64_t topic_of(TopicKind kind, Slice name, Slice detail)
{
    return table_hash(table_hash(kind, name), detail);
}

/* Of equals, the one with the latest time has the most to say about a step. */
static void renew(Witness *witness, Mark *mark, uint64_t topic, uint64_t rank)
{
    if (mark->topic != topic || mark->rank != rank || mark->place.time <= witness->now.time)
        *mark = (Mark){topic, rank, witness->now};
}

static void see_in_sequence(Witness *witness, uint64_t topic, uint64_t rank)
{
    Mark *mark = &witness->marks[topic % MARKS];
    if (mark->topic == topic && mark->rank != rank)
        vote(witness, mark, mark->rank < rank);
    renew(witness, mark, topic, rank);
}

static void see_cause(Witness *witness, uint64_t topic)
{
    witness->marks[topic % MARKS] = (Mark){.topic = topic, .place = witness->now};
}

/* Only a hint, since a cause may recur, and the true one may lie further on in the file. */
static void see_effect(Witness *witness, uint64_t topic)
{
    const Mark *mark = &witness->marks[topic % MARKS];
    StepBack *step = mark->topic == topic ? step_since(witness, mark) : NULL;
    if (step)
        step->hinted = true;
}

/* A request gains a Via at each hop, and its response loses them again. */
static uint64_t rank_of(SipMessage *sip)
{
    size_t vias = sip_vias(sip).count;
    return (uint64_t)sip->cseq << 16 | (sip->status ? UINT16_MAX - vias : vias);
}

/* What both ends have sent, taken together, only grows. */
static void see_progress(Witness *witness, uint64_t topic, uint32_t progress)
{
    enum { SAME_CONNECTION = 1 << 20 };
    Mark *mark = &witness->marks[topic % MARKS];
    int32_t gain = (int32_t)(progress - (uint32_t)mark->rank);
    bool is_related = mark->topic == topic && gain > -SAME_CONNECTION && gain < SAME_CONNECTION;
    if (is_related && gain != 0)
        vote(witness, mark, gain > 0);
    witness->overtaken = is_related && gain < 0;
    if (!witness->overtaken)
        renew(witness, mark, topic, progress);
}

static void see_tcp(void *context, const Carriage *carriage, TcpPosition tcp)
{
    Witness *witness = context;
    uint64_t ends = topic_of(TOPIC_CONNECTION, TABLE_KEY(carriage->source), SLICE("")) +
                    topic_of(TOPIC_CONNECTION, TABLE_KEY(carriage->destination), SLICE(""));
    uint32_t opening = tcp.is_ack ? tcp.acknowledged - 1 : tcp.number;
    if (tcp.is_syn)
        (tcp.is_ack ? see_effect
                    : see_cause)(witness, topic_of(TOPIC_SYN, TABLE_KEY(ends), TABLE_KEY(opening)));
    if (tcp.is_ack)
        see_progress(witness, ends, tcp.number + tcp.acknowledged);
}

static uint64_t sa_topic(const Address *destination, uint32_t spi)
{
    return topic_of(TOPIC_SA, TABLE_KEY(*destination), TABLE_KEY(spi));
}

static void see_agreement(Witness *witness, const Sighting *seen)
{
    const Address *pcscf = &seen->carriage.source.address;
    SipMechanisms offers = sip_mechanisms(seen->sip, SIP_SECURITY_SERVER);
    for (size_t i = 0; i < offers.count; i++)
        see_cause(witness, sa_topic(pcscf, (uint32_t)offers.items[i].spi_s));
}

static uint64_t identity_topic(const SipAddress *address)
{
    return topic_of(TOPIC_IDENTITY, address->uri.user, address->uri.host);
}

/* A registration comes before the subscription to it, and that before its notifications. */
static void see_registration(Witness *witness, SipMessage *sip)
{
    const SipAddress *to = sip_address(sip, SIP_TO);
    if (!to)
        return;
    uint64_t identity = identity_topic(to);
    uint64_t dialog = topic_of(TOPIC_DIALOG, sip->call_id, SLICE(""));
    if (sip->method == SIP_REGISTER && sip->status / 100 == 2) {
        see_cause(witness, identity);
        SipAddresses others = sip_addresses(sip, SIP_P_ASSOCIATED_URI);
        for (size_t i = 0; i < others.count; i++)
            see_cause(witness, identity_topic(&others.items[i]));
    } else if (sip->method == SIP_NOTIFY) {
        see_effect(witness, dialog);
    } else if (sip->method == SIP_SUBSCRIBE && !sip->status &&
               !sip_parameter(to->parameters, SLICE("tag")).ptr) {
        see_effect(witness, identity);
        see_cause(witness, dialog);
    }
}

static void see_sip(void *context, const Sighting *seen)
{
    Witness *witness = context;
    SipMessage *sip = seen->sip;
    witness->saw_late_signalling |= witness->now.time < witness->latest;
    if (witness->overtaken || seen->place.frame != witness->now.frame || !sip->call_id.len ||
        sip->status / 100 == 1)
        return;
    see_in_sequence(witness, topic_of(TOPIC_SEQUENCE, sip->call_id, sip->method_name),
                    rank_of(sip));
    see_agreement(witness, seen);
    see_registration(witness, sip);
}

/* Events may be held back, so messages are taken from the tap, which is told at once. */
static void see_event(void *context, const Event *event)
{
    Witness *witness = context;
    const Carriage *carriage = &event->seen.carriage;
    if (carriage->protection != PROTECTION_ESP || event->seen.place.frame != witness->now.frame)
        return;
    witness->saw_late_signalling |= witness->now.time < witness->latest;
    see_effect(witness, sa_topic(&carriage->destination.address, carriage->spi));
}

Witness *witness_new(Keyring *keyring)
{
    Witness *witness = MEMORY_NEW(Witness);
    DissectorOptions options = {.keyring = keyring,
                                .tap = {.tcp = see_tcp, .sip = see_sip, .context = witness}};
    witness->dissector = dissector_new(
        &options, (EventSink){.deliver = see_event, .context = witness}, &witness->ignored);
    return witness;
}

void witness_see(Witness *witness, const Frame *frame)
{
    const Place *place = &frame->place;
    if (place->time < witness->now.time)
        add_step(witness,
                 (StepBack){.frame = place->frame, .size = witness->now.time - place->time});
    if (place->time > witness->latest)
        witness->latest = place->time;
    witness->now = *place;
    witness->overtaken = false;
    dissector_feed(witness->dissector, frame);
}

/* Where many steps of about its size are records out of turn, a stray vote proves nothing. */
static bool is_clock(const Witness *witness, const StepBack *step)
{
    enum { ABOUT = 3 };
    int64_t alike = 0;
    for (size_t i = 0; i < COUNT_OF(witness->misplaced); i++)
        alike += i + ABOUT >= magnitude(step) ? witness->misplaced[i] : 0;
    return suspicion(step) > alike;
}

bool witness_blames_clock(Witness *witness, uint32_t frame)
{
    Heap *suspects = &witness->suspects;
    while (suspects->count > 0 && suspects->items[0].key < frame)
        free(heap_pop(suspects));
    const StepBack *step = suspects->count > 0 && suspects->items[0].key == frame
                               ? suspects->items[0].value
                               : largest_step_after(witness, frame - 1);
    return step && step->frame == frame && is_clock(witness, step);
}

bool witness_saw_late_signalling(const Witness *witness)
{
    return witness->saw_late_signalling;
}

void witness_free(Witness *witness)
{
    if (!witness)
        return;
    dissector_free(witness->dissector);
    notices_free(&witness->ignored);
    heap_free(&witness->suspects, free);
    free(witness);
}
