#include "flow/script/procedures.h"

// clang-format off
#define ALWAYS(line, name) {line, name, WHEN_ALWAYS}
#define OK {"200", "ok", WHEN_PREVIOUS}
#define THIRD_PARTY {"third-party", "third-party", WHEN_SERVER_LISTENS}
#define CHALLENGE {"401", "401", WHEN_CHALLENGING}, {"REGISTER", "answer", WHEN_PREVIOUS}
#define REGISTRATION \
    ALWAYS("REGISTER initial", "REGISTER"), CHALLENGE, ALWAYS("200", "200"), THIRD_PARTY, \
    {"NOTIFY deactivated", "NOTIFY", WHEN_CONTACT_REPLACED}, OK
#define SUBSCRIPTION(request, response) \
    ALWAYS(request, "SUBSCRIBE"), ALWAYS("200", response), ALWAYS("NOTIFY", "NOTIFY"), OK

static const struct {
    const char *word;
    ProcedureStep steps[12];
} procedures[] = {
    {"register", {REGISTRATION}},
    {"subscribe", {SUBSCRIPTION("SUBSCRIBE", "200")}},
    {"attach", {REGISTRATION, SUBSCRIPTION("SUBSCRIBE", "subscribed")}},
    {"unsubscribe", {SUBSCRIPTION("SUBSCRIBE expires=0", "200")}},
    {"refresh", {ALWAYS("REGISTER refresh", "REGISTER"), ALWAYS("200", "200"), THIRD_PARTY}},
    {"reauthenticate",
     {ALWAYS("REGISTER refresh", "REGISTER"), CHALLENGE, ALWAYS("200", "200"), THIRD_PARTY}},
    {"deregister",
     {{"BYE", "BYE", WHEN_CALL_IS_UP}, OK,
      ALWAYS("REGISTER deregister", "REGISTER"), ALWAYS("200", "200"), THIRD_PARTY}},
    {"notify",
     {{"BYE network", "BYE", WHEN_CALL_LOSES_CONTACT}, OK,
      ALWAYS("NOTIFY", "NOTIFY"), OK, THIRD_PARTY}},
    {"call", {ALWAYS("INVITE", "INVITE"), ALWAYS("200", "200"), ALWAYS("ACK", "ACK")}},
    {"hangup", {ALWAYS("BYE", "BYE"), ALWAYS("200", "200")}},
};
// clang-format on

const ProcedureStep *procedure_find(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(procedures); i++)
        if (strcmp(procedures[i].word, word) == 0)
            return procedures[i].steps;
    return NULL;
}
