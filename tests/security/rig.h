/* Shows SIP and ESP to the security layer as the dissector would, and keeps what comes back. */
#pragma once

#include "dissect/security/security.h"
#include "dissect/security/store.h"
#include "tests/support/support.h"

/* Test set 1 of TS 35.208, and the nonce that is made of its RAND and AUTN. */
#define K "465b5ce8b199b49faa5f0a2ee238a6bc"
#define OP "cdc202d5123e20f62b6d676ac72cb318"
#define OPC "cd63cb71954a9f4e48a5994e37a02baf"
#define RAND "23553cbe9637a89d218ae64dae47bf35"
#define AUTN "55f328b43577b9b94a9ffac354dfafb3"
#define RES "a54211d5e3ba50bf"
#define IK "f769bcd751044604127672711c6d3441"
#define CK "b40ba9a3c58b2a05bbf0d987b21bf8cb"
#define NONCE "I1U8vpY3qJ0hiuZNrke/NVXzKLQ1d7m5Sp/6w1Tfr7M="
#define OTHER_IK "000102030405060708090a0b0c0d0e0f"
#define OTHER_CK "101112131415161718191a1b1c1d1e1f"

#define DOMAIN "ims.mnc001.mcc001.3gppnetwork.org"
#define IMPI "001010000000001@" DOMAIN
#define UE "10.0.0.1"
#define PCSCF "192.0.2.1"
#define SCSCF "192.0.2.2"
#define PAYLOAD                                                                                    \
    "OPTIONS sip:ims.example SIP/2.0\r\nCall-ID: one of a kind\r\nCSeq: 1 OPTIONS\r\n\r\n"

typedef struct {
    Keyring *keyring; /* keys go in before the first packet */
    bool no_learn_keys;
    Security *security;
    Notices notices;
    Arena arena;
    Place place;
    Buffer events; /* a word for each, such as "closed " or "replay " */
    Buffer remedy; /* the latest */
    Gap gap;       /* likewise */
} Rig;

extern Rig rig;

/* A suite's init and fini. */
void rig_start(void);
void rig_stop(void);
void rig_restart(void);
Security *rig_security(void);

void give_pair(const char *ik, const char *ck);
void give_sim(const char *k, const char *opc, const char *op);
void give_file(const char *text);
Slice bytes_of(const char *hex);
AkaKeys keys_of(const char *ik, const char *ck);
Carriage carriage_between(const char *source, const char *destination);

/* `headers` ends with CRLF unless it is empty. A status of 0 makes the REGISTER. */
Proofs show_sip(const char *source, const char *destination, unsigned status, unsigned cseq,
                const char *headers);

/* What is left zero takes a default. Up goes SPI `base` + 1 and down `base` + 2; the return halves
 * of TCP have `base` + 3 up and `base` + 4 down. */
typedef struct {
    const char *ue, *alg, *ealg, *nonce;
    const char *challenge; /* more parameters of WWW-Authenticate */
    const char *server;    /* the whole Security-Server */
    unsigned base, cseq;
} Negotiation;

void negotiate(Negotiation negotiation);

/* An ESP packet with PAYLOAD in UDP. What is left zero takes a default. */
typedef struct {
    const char *ue, *alg, *ealg, *ik, *ck, *text;
    bool down, zero_padded_des, damaged;
    uint8_t role;
    uint32_t spi, sequence;
    size_t cut; /* bytes that are left out at its end */
} Sending;

typedef struct {
    EspStatus status;
    Carriage carriage;
    EspPayload payload;
    bool seen_before;
} Opened;

Slice seal(Sending sending);
Opened show_esp(Carriage carriage, Slice packet, size_t missing);
Opened send_esp(Sending sending);
bool holds_payload(Opened opened);

/* The events since the last call. */
const char *take_events(void);
/* Finishes the capture. One line for each notice, "code: message". */
const char *all_notices(void);

#define ASSERT_EVENTS(expected)                                                                    \
    do {                                                                                           \
        const char *events = take_events();                                                        \
        cr_assert_str_eq(events, expected, "the events were \"%s\"", events);                      \
    } while (0)
