/* What `old(x)` keeps of a trigger, packed into bytes. */
#pragma once

#include "analyzer/language/node.h"

/* An object is kept as the text that its type writes and reads back. */
bool type_can_be_kept(const Type *type);

/* Appends the present value of an OP_OLD node's operand. */
void old_save(const Node *node, Evaluation *evaluation, Buffer *bytes);
/* Evaluates an OP_OLD node from the evaluation's old values. */
Value old_value(const Node *node, Evaluation *evaluation);
