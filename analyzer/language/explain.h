/* Why a condition was false or unknown on the event that is being evaluated. */
#pragma once

#include "analyzer/language/node.h"

/* Zeroed, it is empty. */
typedef struct {
    const Node *seen; /* the side of the failed comparison that was seen; NULL if there is none */
    Buffer expected, actual, difference;
    const Field *part; /* the field through which it read the event's own message, or NULL */
} Explanation;

void explain_failure(const Node *condition, Evaluation *evaluation, Explanation *explanation);
void explanation_free(Explanation *explanation);

/* The innermost node that made `node` unknown. */
const Node *explain_unknown(const Node *node, Evaluation *evaluation);
/* Such a node in words: "the capture does not show challenge.nonce". */
void describe_unknown(const Node *node, Buffer *text);
