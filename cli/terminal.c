#include "cli/terminal.h"

#include "base/number.h"
#include "report/escape.h"
#include "report/redact/redactor.h"

#include <ctype.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum {
    KEY_DIGITS = 24, /* a key has 32, but a mistyped one is nearly as secret */
    NARROWEST = 60,
    USUAL_WIDTH = 100,
    WIDEST = 140,
};

#define CLEAR_LINE "\r\033[K"

static volatile sig_atomic_t progress_visible;

/* The length of the hex at the start of `text`, single separators included. */
static size_t measure_hex(const char *text, size_t *digits)
{
    size_t length = 0;
    for (*digits = 0; isxdigit((unsigned char)text[length]); ++*digits) {
        length++;
        if (text[length] && strchr(":- ", text[length]) &&
            isxdigit((unsigned char)text[length + 1]))
            length++;
    }
    return length;
}

/* A slip of the hand can put a key where an option or a file name is expected. Hex within a longer
 * path is left, since temporary files are often named so. */
static void mask_keys(const char *message, Buffer *out)
{
    for (const char *at = message; *at;) {
        size_t digits;
        size_t length = measure_hex(at, &digits);
        bool in_path = (at > message && at[-1] == '/') || at[length] == '/' || at[length] == '.';
        length = length ? length : 1;
        buffer_append(out, digits >= KEY_DIGITS && !in_path ? SLICE("<hex>") : (Slice){at, length});
        at += length;
    }
}

void terminal_complain(const char *message, bool redact)
{
    Buffer masked = {0}, line = {0};
    Redactor *redactor = redact ? redactor_new() : NULL;
    mask_keys(message, &masked);
    Slice text = buffer_slice(&masked);
    Arena arena = {0};
    escape_plain(&line, redactor ? redactor_apply(redactor, text, &arena) : text);
    progress_clear();
    fprintf(stderr, "imscheck: %s\n", buffer_text(&line));
    redactor_free(redactor);
    arena_free(&arena);
    buffer_free(&masked);
    buffer_free(&line);
}

static bool is_capable_terminal(int descriptor)
{
    const char *kind = getenv("TERM");
    return isatty(descriptor) && !(kind && strcmp(kind, "dumb") == 0);
}

static bool wants_color(const char *choice)
{
    if (choice && strcmp(choice, "auto") != 0)
        return strcmp(choice, "always") == 0;
    const char *no_color = getenv("NO_COLOR");
    return is_capable_terminal(STDOUT_FILENO) && !(no_color && *no_color);
}

static unsigned columns_of(int descriptor)
{
    struct winsize size;
    return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : USUAL_WIDTH;
}

TextOptions terminal_text_options(const Options *options)
{
    unsigned width = columns_of(STDOUT_FILENO);
    width = width < NARROWEST ? NARROWEST : width;
    return (TextOptions){
        .color = wants_color(options->color),
        .width = width > WIDEST ? WIDEST : width,
        .all_ues = options->all_ues,
        .verbose = options->verbose,
    };
}

static Nanos now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

Progress progress_start(void)
{
    Nanos started = now();
    return (Progress){is_capable_terminal(STDERR_FILENO), started, started + SECOND};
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
    fprintf(stderr, CLEAR_LINE "%.*s", (int)columns_of(STDERR_FILENO) - 1, buffer_text(&line));
    buffer_free(&line);
}

void progress_clear(void)
{
    if (progress_visible && write(STDERR_FILENO, CLEAR_LINE, sizeof CLEAR_LINE - 1) > 0)
        progress_visible = false;
}
