#include "dissect/security/esp/remedy.h"

#include <stdio.h>

#define WAYS "--ik and --ck, --k with --opc or --op, or --keys FILE"

typedef struct {
    const char *cause, *advice;
} Wording;

static const Wording wordings[] = {
    [MISFIT_NO_KEY] = {"no key", "pass " WAYS},
    [MISFIT_OTHER_KEYS] = {"no key", "those that were given do not fit it; add its own with " WAYS},
    [MISFIT_WRONG_SIM] = {"wrong key", "K with OP or OPc does not fit the AUTN of its challenge; "
                                       "check --k and --opc or --op, or pass --ik and --ck"},
    [MISFIT_WRONG_KEY] = {"wrong key", "no IK and CK that were given fit the ICV; each challenge "
                                       "gives new ones, so pass those of this one with " WAYS},
    [MISFIT_WRONG_CAPTURED_KEY] = {"wrong key",
                                   "the IK and CK of its challenge do not fit the "
                                   "ICV; pass the sender's `ip xfrm state` with --keys"},
    [MISFIT_WRONG_TABLE_KEY] = {"wrong key", "the key file has this SPI, but with keys that do not "
                                             "fit; pass the SAs of this registration with --keys"},
    [MISFIT_SWAPPED] = {"wrong key", "IK and CK fit the other way round; exchange --ik and --ck"},
    [MISFIT_NO_CK] = {"no cipher key", "IK fits; pass --ck as well"},
    [MISFIT_WRONG_CK] = {"wrong key", "IK fits but CK does not decrypt it; check --ck"},
    [MISFIT_UNSUPPORTED] = {"unsupported cipher", "IMS does not use it, and Wireshark can open it"},
};

static Wording wording_for(const Binding *binding)
{
    const Sa *sa = binding->sa;
    bool refuted = sa->misfit >= MISFIT_WRONG_KEY && sa->misfit <= MISFIT_WRONG_TABLE_KEY;
    if (refuted && binding->opening.packet->missing)
        return (Wording){"no usable key", "none fits, or the packet was cut too short to tell; "
                                          "capture whole packets (tcpdump -s 0)"};
    if (!sa_set_negotiated(sa_set(sa)) && binding->security->keyring->sims.count &&
        sa->misfit <= MISFIT_OTHER_KEYS)
        return (Wording){"no key", "K gives keys only for a challenge that it fits and that was "
                                   "captured; pass --ik and --ck, or --keys FILE"};
    return wordings[sa->misfit];
}

Remedy remedy_for(const Binding *binding)
{
    const char *impi = sa_set_impi(sa_set(binding->sa));
    uint32_t spi = binding->sa->spi;
    Wording wording = wording_for(binding);
    Remedy remedy;
    (void)snprintf(remedy.text, sizeof remedy.text, "%s for SPI %u (0x%08x)%s%s: %s", wording.cause,
                   spi, spi, *impi ? " of " : "", impi, wording.advice);
    return remedy;
}
