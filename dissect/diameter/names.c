#include "dissect/diameter/names.h"

#include "base/slice.h"

typedef struct {
    uint32_t code;
    const char *name;
} Result;

static const Result base_results[] = {
    {1001, "DIAMETER_MULTI_ROUND_AUTH"},
    {2001, "DIAMETER_SUCCESS"},
    {2002, "DIAMETER_LIMITED_SUCCESS"},
    {3001, "DIAMETER_COMMAND_UNSUPPORTED"},
    {3002, "DIAMETER_UNABLE_TO_DELIVER"},
    {3003, "DIAMETER_REALM_NOT_SERVED"},
    {3004, "DIAMETER_TOO_BUSY"},
    {3005, "DIAMETER_LOOP_DETECTED"},
    {3006, "DIAMETER_REDIRECT_INDICATION"},
    {3007, "DIAMETER_APPLICATION_UNSUPPORTED"},
    {3008, "DIAMETER_INVALID_HDR_BITS"},
    {3009, "DIAMETER_INVALID_AVP_BITS"},
    {3010, "DIAMETER_UNKNOWN_PEER"},
    {4001, "DIAMETER_AUTHENTICATION_REJECTED"},
    {4002, "DIAMETER_OUT_OF_SPACE"},
    {5001, "DIAMETER_AVP_UNSUPPORTED"},
    {5002, "DIAMETER_UNKNOWN_SESSION_ID"},
    {5003, "DIAMETER_AUTHORIZATION_REJECTED"},
    {5004, "DIAMETER_INVALID_AVP_VALUE"},
    {5005, "DIAMETER_MISSING_AVP"},
    {5006, "DIAMETER_RESOURCES_EXCEEDED"},
    {5007, "DIAMETER_CONTRADICTING_AVPS"},
    {5008, "DIAMETER_AVP_NOT_ALLOWED"},
    {5009, "DIAMETER_AVP_OCCURS_TOO_MANY_TIMES"},
    {5010, "DIAMETER_NO_COMMON_APPLICATION"},
    {5011, "DIAMETER_UNSUPPORTED_VERSION"},
    {5012, "DIAMETER_UNABLE_TO_COMPLY"},
    {5013, "DIAMETER_INVALID_BIT_IN_HEADER"},
    {5014, "DIAMETER_INVALID_AVP_LENGTH"},
    {5015, "DIAMETER_INVALID_MESSAGE_LENGTH"},
    {5016, "DIAMETER_INVALID_AVP_BIT_COMBO"},
    {5017, "DIAMETER_NO_COMMON_SECURITY"},
};

static const Result experimental_results[] = {
    {2001, "DIAMETER_FIRST_REGISTRATION"},
    {2002, "DIAMETER_SUBSEQUENT_REGISTRATION"},
    {2003, "DIAMETER_UNREGISTERED_SERVICE"},
    {2004, "DIAMETER_SUCCESS_SERVER_NAME_NOT_STORED"},
    {2005, "DIAMETER_SERVER_SELECTION"},
    {4181, "DIAMETER_AUTHENTICATION_DATA_UNAVAILABLE"},
    {5001, "DIAMETER_ERROR_USER_UNKNOWN"},
    {5002, "DIAMETER_ERROR_IDENTITIES_DONT_MATCH"},
    {5003, "DIAMETER_ERROR_IDENTITY_NOT_REGISTERED"},
    {5004, "DIAMETER_ERROR_ROAMING_NOT_ALLOWED"},
    {5005, "DIAMETER_ERROR_IDENTITY_ALREADY_REGISTERED"},
    {5006, "DIAMETER_ERROR_AUTH_SCHEME_NOT_SUPPORTED"},
    {5007, "DIAMETER_ERROR_IN_ASSIGNMENT_TYPE"},
    {5008, "DIAMETER_ERROR_TOO_MUCH_DATA"},
    {5009, "DIAMETER_ERROR_NOT_SUPPORTED_USER_DATA"},
    {5011, "DIAMETER_ERROR_FEATURE_UNSUPPORTED"},
    {5012, "DIAMETER_ERROR_SERVING_NODE_FEATURE_UNSUPPORTED"},
};

const char *cx_command_name(uint32_t command, bool is_request)
{
    static const char *const names[][2] = {
        {"UAA", "UAR"}, {"SAA", "SAR"}, {"LIA", "LIR"},
        {"MAA", "MAR"}, {"RTA", "RTR"}, {"PPA", "PPR"},
    };
    return command >= CX_UAR && command <= CX_PPR ? names[command - CX_UAR][is_request] : NULL;
}

const char *cx_result_name(uint32_t code, bool is_experimental)
{
    const Result *results = is_experimental ? experimental_results : base_results;
    size_t count = is_experimental ? COUNT_OF(experimental_results) : COUNT_OF(base_results);
    for (size_t i = 0; i < count; i++)
        if (results[i].code == code)
            return results[i].name;
    return NULL;
}

const char *cx_authorization_type_name(uint32_t type)
{
    static const char *const names[] = {
        "REGISTRATION",
        "DE_REGISTRATION",
        "REGISTRATION_AND_CAPABILITIES",
    };
    return type < COUNT_OF(names) ? names[type] : NULL;
}

const char *cx_assignment_type_name(uint32_t type)
{
    static const char *const names[] = {
        "NO_ASSIGNMENT",
        "REGISTRATION",
        "RE_REGISTRATION",
        "UNREGISTERED_USER",
        "TIMEOUT_DEREGISTRATION",
        "USER_DEREGISTRATION",
        "TIMEOUT_DEREGISTRATION_STORE_SERVER_NAME",
        "USER_DEREGISTRATION_STORE_SERVER_NAME",
        "ADMINISTRATIVE_DEREGISTRATION",
        "AUTHENTICATION_FAILURE",
        "AUTHENTICATION_TIMEOUT",
        "DEREGISTRATION_TOO_MUCH_DATA",
        "AAA_USER_DATA_REQUEST",
        "PGW_UPDATE",
        "RESTORATION",
    };
    return type < COUNT_OF(names) ? names[type] : NULL;
}

const char *cx_deregistration_reason_name(uint32_t reason)
{
    static const char *const names[] = {
        "PERMANENT_TERMINATION",
        "NEW_SERVER_ASSIGNED",
        "SERVER_CHANGE",
        "REMOVE_S-CSCF",
    };
    return reason < COUNT_OF(names) ? names[reason] : NULL;
}
