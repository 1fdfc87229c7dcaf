#include "analyzer/timeline/model.h"

const char *const mechanism_names[] = {"none",         "ims-aka", "digest", "digest-tls",
                                       "nass-bundled", "giba",    NULL};
const char *const procedure_names[] = {"initial",        "refresh", "additional",
                                       "deregistration", "fetch",   NULL};
const char *const state_names[] = {"unregistered", "registered", "deregistered",
                                   "expired",      "failed",     NULL};
const char *const sa_status_names[] = {"temporary", "current", "old", "deleted", NULL};
