#include "cli/captures.h"

#include "dissect/security/keyring.h"

static void take_secrets(void *keyring, uint32_t type, Slice data)
{
    if (type == SECRETS_TLS_KEY_LOG)
        keyring_add_tls_secrets(keyring, data);
}

CaptureOptions captures_options(const Options *options, Keyring *keyring)
{
    return (CaptureOptions){
        .paths = options->operands.items,
        .path_count = options->operands.count,
        .filter = options->filter,
        .secrets = take_secrets,
        .context = keyring,
    };
}
