/* Replaces what identifies a subscriber with stand-ins such as imsi-1. They are counted, not
 * derived from the originals, so that nothing can be worked back from them. The redactor first
 * learns from everything that may be shown, and then knows a value in any place and spelling. */
#pragma once

#include "analyzer/observer.h"

typedef struct Redactor Redactor;

Redactor *redactor_new(void);
void redactor_free(Redactor *redactor);

void redactor_learn_step(Redactor *redactor, const Step *step);
void redactor_learn_text(Redactor *redactor, Slice text);
/* A subscriber's own identity, with or without scheme and domain; may be NULL. */
void redactor_learn_identity(Redactor *redactor, const char *identity);
void redactor_learn_ue_address(Redactor *redactor, const Address *address);

/* The copy is followed by a NUL. */
Slice redactor_apply(Redactor *redactor, Slice text, Arena *arena);
/* Also leaves out a binary body, in which nothing could be recognised. */
Slice redactor_apply_to_message(Redactor *redactor, Slice text, Arena *arena);
/* Only an address that is known to be the network's stays. */
Address redactor_address(Redactor *redactor, const Address *address);

/* Points `*text`, unless it is NULL, to a redacted copy. */
void redact_text(Redactor *redactor, const char **text, Arena *arena);
/* Learns from all texts of the result, and then replaces them. */
void redact_result(Redactor *redactor, Result *result, Arena *arena);
