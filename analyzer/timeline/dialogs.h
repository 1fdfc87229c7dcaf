/* A UE's reg event subscriptions and INVITE sessions. */
#pragma once

#include "analyzer/timeline/moment.h"

/* The one with the Call-ID of the moment's message, or NULL. */
Dialog *dialog_find(const Moment *moment, uint8_t kind);
Dialog *dialog_new(Moment *moment, uint8_t kind);
void dialog_close(Timeline *timeline, Ue *ue, Dialog *dialog, Nanos now);
void dialogs_free(Ue *ue);

/* Sessions from their 2xx to their BYE; no more of them is followed. */
void sessions_observe(Moment *moment);
/* How many the registration has, or only those that the UE placed; negative if one may have ended
 * unseen. */
int64_t sessions_count(const Ue *ue, const Registration *registration, bool only_placed);
