#include "cli/progress.h"

#include "base/number.h"
#include "cli/terminal.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"

static volatile sig_atomic_t progress_visible;

static Nanos now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

Progress progress_start(void)
{
    Nanos started = now();
    return (Progress){terminal_is_capable(STDERR_FILENO), started, started + SECOND};
}

bool progress_is_due(Progress *progress)
{
    if (!progress->enabled || now() < progress->next_update)
        return false;
    progress->next_update = now() + 200 * MILLISECOND;
    return true;
}

void progress_show(const Progress *progress, CaptureProgress read, uint32_t ues)
{
    double done = (double)read.done / 1e6, total = (double)read.total / 1e6;
    double rate = done * 1e9 / (double)(now() - progress->started);
    Buffer line = {0};
    buffer_printf(&line, "%.1f", done);
    if (read.total)
        buffer_printf(&line, " of %.1f", total);
    buffer_printf(&line, " MB, %.1f MB/s, %u UE%s", rate, ues, plural_s(ues));
    if (read.done && read.total >= read.done)
        buffer_printf(&line, ", %.0f s left", (total - done) / rate);
    progress_visible = true;
    /* A line that wrapped could not be cleared. */
    fprintf(stderr, CLEAR_LINE "%.*s", (int)terminal_columns(STDERR_FILENO) - 1,
            buffer_text(&line));
    buffer_free(&line);
}

void progress_clear(void)
{
    if (progress_visible && write(STDERR_FILENO, CLEAR_LINE, sizeof CLEAR_LINE - 1) > 0)
        progress_visible = false;
}
