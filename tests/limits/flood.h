/* Runs the command under a cap on memory and time, on input that goes past a limit. */
#pragma once

#include "tests/support/support.h"

#define CREDENTIALS "Authorization: Digest username=\"one@ims.example\",nonce=\"\"\r\n"

/* `format` takes the numbers from 0 to `count` - 1, as an unsigned. */
const char *numbered(const char *format, unsigned count);

/* In the test's folder, where "$0" is the command. */
CommandResult run_capped(const char *script);
/* For the few tests that need more than the usual caps. */
void raise_caps(size_t mebibytes, unsigned cpu_seconds);
void assert_refused(const char *script, const char *words);

/* These add to the test's one capture: from 10.0.0.1 to 192.0.2.1, between the ports 5060.
 * `headers` may go on with an empty line and a body. */
void send_text(const char *text);
void send_request(const char *method, unsigned user, unsigned call, unsigned cseq,
                  const char *headers);
/* Ends the capture with a UE of its own, writes it as flood.pcap, and starts a new one. */
void save_flood(void);
/* Saves and checks it, and asserts that the last UE was still read. Returns the report. */
const char *check_flood(const char *options);
