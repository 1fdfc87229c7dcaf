/* Keeps the steps and deadlines that the engine shows to an observer, for the reports that print a
 * timeline. When it grows large it moves to an unnamed temporary file. */
#pragma once

#include "analyzer/observer.h"
#include "base/error.h"

typedef struct Journal Journal;
typedef struct Redactor Redactor;

/* Its slices are never absent. They may hold any byte. */
typedef struct {
    Step step;    /* `sip` and `cx` are NULL; `ue` is the index in the result */
    Slice label;  /* "REGISTER", "401 Unauthorized", "MAA DIAMETER_SUCCESS"; empty if no message */
    Slice method; /* SIP: a response has that of its CSeq. Empty for any other step */
    Slice text;   /* SIP: the whole message without keys, if the journal keeps texts */
    uint32_t cseq;
    uint32_t status; /* SIP status or Cx result code; 0 in a request */
} JournalEntry;

/* One UE's part, in the order in which it happened. */
typedef struct {
    const JournalEntry *entries;
    uint32_t entry_count;
    const Deadline *deadlines;
    uint32_t deadline_count;
} Timeline;

enum { JOURNAL_MEMORY_LIMIT = 8 << 20 };

Journal *journal_new(bool keep_texts, size_t memory_limit);
void journal_add_step(Journal *journal, const Step *step);
void journal_add_deadline(Journal *journal, const Deadline *deadline);

/* Gives the index in the result of a step's UE, or UINT32_MAX. */
typedef uint32_t (*JournalIndex)(const void *context, uint32_t ue);

/* Ends the writing. Fails if the temporary file could not be written. */
bool journal_finish(Journal *journal, JournalIndex index, const void *context, Error *error);

/* Valid until the next call. Without `with_texts`, each entry's text is empty, which is faster.
 * `redactor` may be NULL. */
Timeline journal_read(Journal *journal, uint32_t ue, bool with_texts, Redactor *redactor);
void journal_free(Journal *journal);
