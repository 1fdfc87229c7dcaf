#include "analyzer/result.h"

const char *const verdict_names[] = {"not-exercised", "pass", "inconclusive", "fail", NULL};
const char *const severity_names[] = {"note", "warning", "error", NULL};
const char *const actor_names[] = {"ue", "p-cscf", "i-cscf", "s-cscf", "hss", "as", NULL};
const char *const outcome_names[] = {"unknown", "registered", "deregistered",
                                     "expired", "failed",     NULL};
