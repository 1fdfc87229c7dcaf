/* A doubly linked list whose links lie inside its items. Zeroed, it is empty. */
#pragma once

#include <stddef.h>

typedef struct ListLink {
    struct ListLink *previous;
    struct ListLink *next;
} ListLink;

typedef struct {
    ListLink *first;
    ListLink *last;
    size_t count;
} List;

/* The object of which `pointer` is the `member`. */
#define CONTAINER_OF(pointer, type, member)                                                        \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* At the start if `before` is NULL. */
static inline void list_insert_after(List *list, ListLink *before, ListLink *link)
{
    *link = (ListLink){.previous = before, .next = before ? before->next : list->first};
    *(before ? &before->next : &list->first) = link;
    *(link->next ? &link->next->previous : &list->last) = link;
    list->count++;
}

static inline void list_append(List *list, ListLink *link)
{
    list_insert_after(list, list->last, link);
}

static inline void list_remove(List *list, ListLink *link)
{
    *(list->first == link ? &list->first : &link->previous->next) = link->next;
    *(link->next ? &link->next->previous : &list->last) = link->previous;
    list->count--;
}

static inline void list_move_to_end(List *list, ListLink *link)
{
    if (list->last == link)
        return;
    list_remove(list, link);
    list_append(list, link);
}
