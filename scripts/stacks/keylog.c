/* Preloaded into an OpenSSL program that has no key log of its own: writes one to $SSLKEYLOGFILE.
 * OpenSSL's types stay opaque here, so that its headers are not needed. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

void SSL_CTX_set_keylog_callback(void *context, void (*callback)(const void *, const char *));

static void append(const void *session, const char *line)
{
    (void)session;
    const char *path = getenv("SSLKEYLOGFILE");
    FILE *log = path ? fopen(path, "a") : NULL;
    if (!log)
        return;
    fprintf(log, "%s\n", line);
    fclose(log);
}

void *SSL_new(void *context)
{
    void *(*real)(void *) = (void *(*)(void *))dlsym(RTLD_NEXT, "SSL_new");
    SSL_CTX_set_keylog_callback(context, append);
    return real(context);
}
