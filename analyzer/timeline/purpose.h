/* Works out what a REGISTER is for, from its form and from what came before it. */
#pragma once

#include "analyzer/timeline/moment.h"

/* For the moment's message. Where it shows that messages went unseen, this also records the gap
 * and makes the registration forget what they may have changed. */
Purpose purpose_of_register(Moment *moment);
