/* The names that RFC 6733 and TS 29.229 give to numbers. Each function returns NULL for others. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { CX_UAR = 300, CX_SAR, CX_LIR, CX_MAR, CX_RTR, CX_PPR };

const char *cx_command_name(uint32_t command, bool is_request);
const char *cx_result_name(uint32_t code, bool is_experimental);
const char *cx_authorization_type_name(uint32_t type);
const char *cx_assignment_type_name(uint32_t type);
const char *cx_deregistration_reason_name(uint32_t reason);
