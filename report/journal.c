#include "report/journal.h"

#include "base/number.h"
#include "base/tempfile.h"
#include "dissect/sip/inspect.h"
#include "report/redact/redactor.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    SPILL_SIZE = 1 << 18, /* once there is a file, the tail stays small enough for the cache */
    ALIGNMENT = 8,
};

/* The log is a row of these, each followed by its method, label, detail and text. */
typedef struct {
    uint64_t previous; /* the offset of the same UE's previous record, plus one; 0 for none */
    bool is_deadline;
    bool has_carriage;
    uint32_t cseq, status;
    uint32_t method_length, label_length, detail_length, text_length;
    union {
        Deadline deadline;
        struct {
            Step step;
            Carriage carriage;
        };
    };
} Record;

/* The records of one of the engine's UEs. Several may turn out to be one UE of the result. */
typedef struct {
    uint64_t last; /* as Record.previous */
    uint32_t result_index;
} Chain;

struct Journal {
    bool keep_texts;
    size_t memory_limit;
    Buffer tail;      /* what is not in the file */
    int file;         /* -1 until it is needed */
    uint64_t spilled; /* bytes */
    int failure;      /* an errno */
    const char *log;  /* all of it, once finished */
    ARRAY(Chain) chains;

    /* What journal_read last returned. */
    ARRAY(uint64_t) offsets;
    ARRAY(JournalEntry) entries;
    ARRAY(Deadline) deadlines;
    Arena arena;
};

Journal *journal_new(bool keep_texts, size_t memory_limit)
{
    Journal *journal = MEMORY_NEW_APART(Journal);
    *journal = (Journal){.keep_texts = keep_texts, .memory_limit = memory_limit, .file = -1};
    return journal;
}

static void spill(Journal *journal)
{
    if (journal->file < 0 && !journal->failure) {
        journal->file = tempfile_open();
        journal->failure = journal->file < 0 ? errno : 0;
    }
    for (Slice rest = buffer_slice(&journal->tail); rest.len && !journal->failure;) {
        ssize_t written = write(journal->file, rest.ptr, rest.len);
        if (written >= 0)
            rest = slice_skip(rest, (size_t)written);
        else if (errno != EINTR)
            journal->failure = errno;
    }
    journal->spilled += journal->tail.len;
    journal->tail.len = 0;
}

/* Leaves room for a record, whose texts follow before end_record fills it in. */
static size_t begin_record(Journal *journal)
{
    buffer_reserve(&journal->tail, sizeof(Record));
    journal->tail.len += sizeof(Record);
    return journal->tail.len - sizeof(Record);
}

static void end_record(Journal *journal, size_t start, uint32_t ue, Record *record)
{
    while (journal->chains.count <= ue)
        ARRAY_PUSH(journal->chains, (Chain){0});
    record->previous = journal->chains.items[ue].last;
    journal->chains.items[ue].last = journal->spilled + start + 1;
    memcpy(journal->tail.data + start, record, sizeof *record);

    size_t padding = -journal->tail.len % ALIGNMENT;
    memset(buffer_reserve(&journal->tail, ALIGNMENT), 0, ALIGNMENT);
    journal->tail.len += padding;
    if (journal->tail.len >= (journal->spilled ? SPILL_SIZE : journal->memory_limit))
        spill(journal);
}

static void append_sip_label(Buffer *out, const SipMessage *sip)
{
    if (!sip->status) {
        sip_append_without_keys(sip->method_name, out);
        return;
    }
    unsigned status = sip->status;
    char code[] = {(char)('0' + status / 100 % 10), (char)('0' + status / 10 % 10),
                   (char)('0' + status % 10), ' '};
    buffer_append(out, slice_make(code, sip->reason.len ? 4 : 3));
    sip_append_without_keys(sip->reason, out);
}

static void append_cx_label(Buffer *out, const CxMessage *cx)
{
    buffer_append(out, slice_of(cx->name));
    if (cx->result_name)
        buffer_printf(out, " %s", cx->result_name);
    else if (cx->result)
        buffer_printf(out, " %u", cx->result);
    else if (cx->detail)
        buffer_printf(out, " %s", cx->detail);
}

/* The length of what was appended since `*mark`, which moves on to the end. */
static uint32_t take_length(const Buffer *buffer, size_t *mark)
{
    size_t length = buffer->len - *mark;
    *mark = buffer->len;
    return (uint32_t)length;
}

void journal_add_step(Journal *journal, const Step *step)
{
    Buffer *tail = &journal->tail;
    size_t start = begin_record(journal), mark = tail->len;
    Record record = {.step = *step, .has_carriage = step->carriage != NULL};
    if (step->carriage)
        record.carriage = *step->carriage;
    if (step->sip) {
        record.cseq = step->sip->cseq;
        record.status = step->sip->status;
        sip_append_without_keys(step->sip->method_name, tail);
        record.method_length = take_length(tail, &mark);
        append_sip_label(tail, step->sip);
    } else if (step->cx) {
        record.status = step->cx->result;
        append_cx_label(tail, step->cx);
    }
    record.label_length = take_length(tail, &mark);
    if (step->detail.len)
        sip_append_without_keys(step->detail, tail);
    record.detail_length = take_length(tail, &mark);
    if (step->sip && journal->keep_texts)
        sip_append_without_keys(step->sip->text, tail);
    record.text_length = take_length(tail, &mark);
    end_record(journal, start, step->ue, &record);
}

void journal_add_deadline(Journal *journal, const Deadline *deadline)
{
    Record record = {.is_deadline = true, .deadline = *deadline};
    end_record(journal, begin_record(journal), deadline->ue, &record);
}

static int compare_chains(const void *left, const void *right)
{
    const Chain *a = left, *b = right;
    return ORDER_OF(a->result_index, b->result_index);
}

bool journal_finish(Journal *journal, JournalIndex index, const void *context, Error *error)
{
    for (uint32_t ue = 0; ue < journal->chains.count; ue++)
        journal->chains.items[ue].result_index = index(context, ue);
    if (journal->chains.count)
        qsort(journal->chains.items, journal->chains.count, sizeof(Chain), compare_chains);
    if (!journal->spilled) {
        journal->log = journal->tail.data;
        return true;
    }
    spill(journal);
    buffer_free(&journal->tail);
    if (journal->failure)
        return error_set(error, "cannot keep the timelines in %s: %s; TMPDIR names another folder",
                         tempfile_folder(), strerror(journal->failure));
    void *mapping = mmap(NULL, journal->spilled, PROT_READ, MAP_SHARED, journal->file, 0);
    if (mapping == MAP_FAILED)
        return error_set(error, "cannot read the timelines back: %s", strerror(errno));
    journal->log = mapping;
    return true;
}

static const Record *record_at(const Journal *journal, uint64_t link)
{
    return (const Record *)(journal->log + link - 1);
}

static uint32_t first_chain(const Journal *journal, uint32_t ue)
{
    uint32_t low = 0, high = journal->chains.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (journal->chains.items[middle].result_index < ue)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static int latest_first(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return ORDER_OF(b, a);
}

static void collect_offsets(Journal *journal, uint32_t ue)
{
    journal->offsets.count = 0;
    uint32_t first = first_chain(journal, ue), end = first;
    for (; end < journal->chains.count && journal->chains.items[end].result_index == ue; end++)
        for (uint64_t link = journal->chains.items[end].last; link;
             link = record_at(journal, link)->previous)
            ARRAY_PUSH(journal->offsets, link);
    if (end - first > 1 && journal->offsets.count)
        qsort(journal->offsets.items, journal->offsets.count, sizeof(uint64_t), latest_first);
}

static JournalEntry entry_of(const Record *record, uint32_t ue, bool with_texts)
{
    JournalEntry entry = {.step = record->step, .cseq = record->cseq, .status = record->status};
    entry.step.ue = ue;
    entry.step.sip = NULL;
    entry.step.cx = NULL;
    entry.step.carriage = record->has_carriage ? &record->carriage : NULL;
    entry.method = slice_make(record + 1, record->method_length);
    entry.label = slice_make(entry.method.ptr + entry.method.len, record->label_length);
    entry.step.detail = slice_make(entry.label.ptr + entry.label.len, record->detail_length);
    entry.text = slice_make(entry.step.detail.ptr + record->detail_length,
                            with_texts ? record->text_length : 0);
    return entry;
}

static void redact_entry(JournalEntry *entry, Redactor *redactor, Arena *arena)
{
    entry->method = redactor_apply(redactor, entry->method, arena);
    entry->label = redactor_apply(redactor, entry->label, arena);
    entry->step.detail = redactor_apply(redactor, entry->step.detail, arena);
    entry->text = redactor_apply_to_message(redactor, entry->text, arena);
    if (!entry->step.carriage)
        return;
    Carriage *carriage = ARENA_NEW(arena, Carriage);
    *carriage = *entry->step.carriage;
    carriage->source.address = redactor_address(redactor, &carriage->source.address);
    carriage->destination.address = redactor_address(redactor, &carriage->destination.address);
    entry->step.carriage = carriage;
}

Timeline journal_read(Journal *journal, uint32_t ue, bool with_texts, Redactor *redactor)
{
    collect_offsets(journal, ue);
    arena_reset(&journal->arena);
    journal->entries.count = journal->deadlines.count = 0;
    for (uint32_t i = journal->offsets.count; i-- > 0;) {
        const Record *record = record_at(journal, journal->offsets.items[i]);
        if (record->is_deadline) {
            ARRAY_PUSH(journal->deadlines, record->deadline);
            journal->deadlines.items[journal->deadlines.count - 1].ue = ue;
            continue;
        }
        JournalEntry entry = entry_of(record, ue, with_texts);
        if (redactor)
            redact_entry(&entry, redactor, &journal->arena);
        ARRAY_PUSH(journal->entries, entry);
    }
    return (Timeline){journal->entries.items, journal->entries.count, journal->deadlines.items,
                      journal->deadlines.count};
}

void journal_free(Journal *journal)
{
    if (!journal)
        return;
    if (journal->spilled && journal->log)
        munmap((void *)journal->log, journal->spilled);
    if (journal->file >= 0)
        close(journal->file);
    buffer_free(&journal->tail);
    free(journal->chains.items);
    free(journal->offsets.items);
    free(journal->entries.items);
    free(journal->deadlines.items);
    arena_free(&journal->arena);
    free(journal);
}
