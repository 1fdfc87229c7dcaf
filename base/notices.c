#include "base/notices.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static void record(Notices *notices, const char *code, const Place *place, const char *message)
{
    unsigned of_this_code = 0;
    for (uint32_t i = 0; i < notices->count; i++) {
        Notice *notice = &notices->items[i];
        if (strcmp(notice->code, code) != 0)
            continue;
        if (strcmp(notice->message, message) == 0) {
            notice->count++;
            return;
        }
        if (++of_this_code == NOTICES_PER_CODE) {
            notice->more++;
            return;
        }
    }
    ARRAY_PUSH(*notices, (Notice){code, memory_text(slice_of(message)), place ? *place : (Place){0},
                                  .count = 1});
}

void notices_add(Notices *notices, const char *code, const Place *place, const char *format, ...)
{
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    record(notices, code, place, message);
}

void notices_move(Notices *notices, Notices *source)
{
    for (uint32_t i = 0; i < source->count; i++)
        ARRAY_PUSH(*notices, source->items[i]);
    free(source->items);
    *source = (Notices){0};
}

void notices_truncate(Notices *notices, uint32_t count)
{
    while (notices->count > count)
        free(notices->items[--notices->count].message);
}

void notices_free(Notices *notices)
{
    notices_truncate(notices, 0);
    free(notices->items);
    *notices = (Notices){0};
}
