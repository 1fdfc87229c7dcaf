/* Tells from a flow's own messages whether a loss can be seen in what is left. */
#pragma once

#include "tests/builder/builder.h"

/* Requests are missing, and what is left is just what a node that never sent them would give: no
 * response to one, no copy on another hop, no later number in its sequence, no use of what it set
 * up. */
bool lost_without_trace(const Build *build);
