#include "cli/terminal.h"

#include "cli/progress.h"
#include "report/escape.h"
#include "report/redact/redactor.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    KEY_DIGITS = 24, /* a key has 32, but a mistyped one is nearly as secret */
    NARROWEST = 60,
    USUAL_WIDTH = 100,
    WIDEST = 140,
};

/* The length of the hex at the start of `text`, single separators included. */
static size_t measure_hex(const char *text, size_t *digits)
{
    size_t length = 0;
    for (*digits = 0; ascii_is_hex(text[length]); ++*digits) {
        length++;
        if (text[length] && strchr(":- ", text[length]) && ascii_is_hex(text[length + 1]))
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

bool terminal_is_capable(int descriptor)
{
    const char *kind = getenv("TERM");
    return isatty(descriptor) && !(kind && strcmp(kind, "dumb") == 0);
}

static bool wants_color(const char *choice)
{
    if (choice && strcmp(choice, "auto") != 0)
        return strcmp(choice, "always") == 0;
    const char *no_color = getenv("NO_COLOR");
    return terminal_is_capable(STDOUT_FILENO) && !(no_color && *no_color);
}

unsigned terminal_columns(int descriptor)
{
    struct winsize size;
    return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : USUAL_WIDTH;
}

TextOptions terminal_text_options(const Options *options)
{
    unsigned width = terminal_columns(STDOUT_FILENO);
    width = width < NARROWEST ? NARROWEST : width;
    return (TextOptions){
        .color = wants_color(options->color),
        .width = width > WIDEST ? WIDEST : width,
        .all_ues = options->all_ues,
        .verbose = options->verbose,
    };
}
