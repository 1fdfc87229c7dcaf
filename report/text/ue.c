/* A UE's identity, outcome and diagnosis. */
#include "report/text/sections.h"

enum { ADDRESSES_LISTED = 3, LONGEST_USER_AGENT = 200, DIAGNOSIS_LABEL_WIDTH = 12 };

static void print_identity(Printer *printer, const UeResult *ue)
{
    print(printer, BOLD, "%s ", ue->id);
    for (uint32_t i = 0; i < ue->address_count && i < ADDRESSES_LISTED; i++)
        print(printer, PLAIN, "%s %s", i ? "," : "", address_text(&ue->addresses[i]).text);
    if (ue->address_count > ADDRESSES_LISTED)
        print(printer, PLAIN, " and %u more", ue->address_count - ADDRESSES_LISTED);
    print(printer, PLAIN, "%s%s", ue->address_count ? "  " : " ", words_mechanism(ue->mechanism));
    if (ue->integrity || ue->cipher)
        print(printer, PLAIN, ", %s/%s", ue->integrity ? ue->integrity : "?",
              ue->cipher ? ue->cipher : "?");
    print_end(printer);
}

static void print_times(Printer *printer, const char *what, uint32_t count)
{
    if (count == 1 || count == 2)
        print(printer, PLAIN, ", %s %s", what, count == 1 ? "once" : "twice");
    else if (count)
        print(printer, PLAIN, ", %s %u times", what, count);
}

static void print_ending(Printer *printer, const UeResult *ue)
{
    if (ue->outcome == OUTCOME_FAILED) {
        print(printer, RED, ue->registered.frame ? "then failed" : "did not register");
    } else if (ue->outcome == OUTCOME_UNKNOWN) {
        print(printer, YELLOW, "outcome unknown");
        print(printer, PLAIN,
              ue->blind ? ": its protected traffic stayed closed"
                        : ": the capture does not show how it ended");
    } else {
        print(printer, ue->diagnosis || ue->outcome == OUTCOME_EXPIRED ? RED : PLAIN, "%s",
              outcome_names[ue->outcome]);
        if (ue->outcome == OUTCOME_DEREGISTERED && ue->ended.frame)
            print(printer, PLAIN, " in %s", place_text(printer, ue->ended));
    }
}

static void print_outcome(Printer *printer, const UeResult *ue)
{
    print_tab(printer, SECTION_INDENT);
    print_wrap_to(printer, SECTION_INDENT);
    if (ue->registered.frame) {
        print(printer, report_ue_registered(ue) ? GREEN : PLAIN, "registered");
        print(printer, PLAIN, " in %s", place_text(printer, ue->registered));
        if (ue->granted >= 0)
            print(printer, PLAIN, " for %s", words_duration(ue->granted, &printer->arena));
        print_times(printer, "refreshed", ue->refreshes);
        print_times(printer, "re-authenticated", ue->reauthentications);
    }
    if (!ue->registered.frame || ue->outcome != OUTCOME_REGISTERED) {
        print(printer, PLAIN, "%s", ue->registered.frame ? ", " : "");
        print_ending(printer, ue);
    }
    if (ue->blind && ue->outcome != OUTCOME_UNKNOWN)
        print(printer, YELLOW, "; some of its protected traffic stayed closed");
    print_end(printer);
}

void print_diagnosis(Printer *printer, const Diagnosis *diagnosis, size_t indent)
{
    print_field(printer, indent, "", 0, diagnosis->summary);
    print_field(printer, indent, "last good", DIAGNOSIS_LABEL_WIDTH, diagnosis->last_success);
    print_field(printer, indent, "stopped at", DIAGNOSIS_LABEL_WIDTH, diagnosis->side);
    for (uint32_t i = 0; i < diagnosis->hint_count; i++)
        print_field(printer, indent, "hint", DIAGNOSIS_LABEL_WIDTH, diagnosis->hints[i]);
}

void print_ue_heading(Printer *printer, const UeResult *ue)
{
    print_gap(printer);
    print_identity(printer, ue);
    print_outcome(printer, ue);
    if (ue->user_agent) {
        print_tab(printer, SECTION_INDENT);
        print_wrap_to(printer, SECTION_INDENT);
        print(printer, DIM, "User-Agent: %.*s%s", LONGEST_USER_AGENT, ue->user_agent,
              strlen(ue->user_agent) > LONGEST_USER_AGENT ? "..." : "");
        print_end(printer);
    }
    if (!ue->diagnosis)
        return;
    print_gap(printer);
    print_tab(printer, SECTION_INDENT);
    print(printer, RED, "diagnosis");
    print(printer, PLAIN, "  %s  ", place_text(printer, ue->diagnosis->place));
    print(printer, BOLD, "%s", ue->diagnosis->code);
    print_end(printer);
    print_diagnosis(printer, ue->diagnosis, FINDING_INDENT);
}
