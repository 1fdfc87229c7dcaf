#include "base/conveyor.h"

#include "base/memory.h"
#include "base/prefetch.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>

/* Waking a thread is slow, so one that had to wait is woken only when it has a run of work. */
enum { BATCHES = 24, WORK_TO_WAKE = 3, ROOM_TO_WAKE = 10, BACKLOG = 5, ADVICE_EVERY = 32 };

typedef struct {
    Arena arena;
    void *batch;
    char apart[CACHE_LINE];
} Slot;

struct Conveyor {
    ConveyorWork work;
    void *context;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t has_work, has_room;
    uint64_t sent, done; /* these three are under the lock */
    bool stopping;
    bool backed_up; /* as of the last batch sent */
    _Atomic uintptr_t second_heap_end;
    uintptr_t warmed; /* the last end after which the pages were brought in */
    Slot slots[BATCHES];
};

static void *run_second_thread(void *argument)
{
    Conveyor *conveyor = argument;
    pthread_mutex_lock(&conveyor->lock);
    while (conveyor->done < conveyor->sent || !conveyor->stopping) {
        if (conveyor->done == conveyor->sent) {
            pthread_cond_wait(&conveyor->has_work, &conveyor->lock);
            continue;
        }
        void *batch = conveyor->slots[conveyor->done % BATCHES].batch;
        pthread_mutex_unlock(&conveyor->lock);
        if (conveyor->done % ADVICE_EVERY == 0)
            conveyor->second_heap_end = memory_expect_growth();
        conveyor->work(conveyor->context, batch);
        pthread_mutex_lock(&conveyor->lock);
        if (conveyor->sent - ++conveyor->done == BATCHES - ROOM_TO_WAKE)
            pthread_cond_signal(&conveyor->has_room);
    }
    pthread_mutex_unlock(&conveyor->lock);
    return NULL;
}

static bool has_second_processor(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) != 0 || CPU_COUNT(&allowed) > 1;
}

/* Signals from outside stay with the first thread. */
static bool start_thread(Conveyor *conveyor)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(&conveyor->thread, NULL, run_second_thread, conveyor) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

Conveyor *conveyor_start(ConveyorWork work, void *context)
{
    if (!has_second_processor())
        return NULL;
    Conveyor *conveyor = MEMORY_NEW_APART(Conveyor);
    *conveyor = (Conveyor){.work = work,
                           .context = context,
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .has_work = PTHREAD_COND_INITIALIZER,
                           .has_room = PTHREAD_COND_INITIALIZER};
    if (start_thread(conveyor))
        return conveyor;
    free(conveyor);
    return NULL;
}

Arena *conveyor_arena(Conveyor *conveyor)
{
    return &conveyor->slots[conveyor->sent % BATCHES].arena;
}

/* Page faults can take a tenth of the second thread's time, so the first takes them if it is ahead.
 */
static void warm_second_heap(Conveyor *conveyor)
{
    uintptr_t end = conveyor->second_heap_end;
    if (end != conveyor->warmed)
        memory_warm(end);
    conveyor->warmed = end;
}

void conveyor_send(Conveyor *conveyor, void *batch)
{
    if (conveyor->sent % ADVICE_EVERY == 0)
        memory_expect_growth();
    pthread_mutex_lock(&conveyor->lock);
    conveyor->slots[conveyor->sent++ % BATCHES].batch = batch;
    if (conveyor->sent - conveyor->done == WORK_TO_WAKE)
        pthread_cond_signal(&conveyor->has_work);
    while (conveyor->sent - conveyor->done == BATCHES)
        pthread_cond_wait(&conveyor->has_room, &conveyor->lock);
    conveyor->backed_up = conveyor->sent - conveyor->done > BACKLOG;
    pthread_mutex_unlock(&conveyor->lock);
    if (conveyor->backed_up)
        warm_second_heap(conveyor);
    arena_reset(conveyor_arena(conveyor));
}

bool conveyor_is_backed_up(const Conveyor *conveyor)
{
    return conveyor->backed_up;
}

void conveyor_stop(Conveyor *conveyor)
{
    pthread_mutex_lock(&conveyor->lock);
    conveyor->stopping = true;
    pthread_cond_signal(&conveyor->has_work);
    pthread_mutex_unlock(&conveyor->lock);
    pthread_join(conveyor->thread, NULL);
    for (size_t i = 0; i < BATCHES; i++)
        arena_free(&conveyor->slots[i].arena);
    free(conveyor);
}
