#include "cli/option_table.h"

static const char usage[] =
    "Checks the IMS registrations in a packet capture against 3GPP TS 24.229.\n"
    "\n"
    "Usage\n"
    "  imscheck [check] [OPTION]... CAPTURE...   how each registration went, and who erred\n"
    "  imscheck timeline [OPTION]... CAPTURE...  a ladder for each UE\n"
    "  imscheck decrypt CAPTURE... -w FILE       write the capture with ESP and TLS opened\n"
    "  imscheck rules list                       the rules in force\n"
    "  imscheck rules show ID                    one rule, with its examples\n"
    "  imscheck rules test [PATH]...             run the rules' examples\n"
    "  imscheck rules play FILE                  turn a message flow into packets\n"
    "  imscheck rules coverage                   which requirements the rules cover\n"
    "  imscheck rules facts [WORD]               what rules can use, or what of it mentions WORD\n"
    "  imscheck rules catalogue                  all rules, in Markdown\n"
    "\n"
    "Several captures are merged by time; - is standard input.\n";

static const char closing[] =
    "\n"
    "Exit codes\n"
    "  0  checked, and no rule failed\n"
    "  1  a finding at or above --fail-on, or --expect was not met\n"
    "  2  wrong usage, a bad input file, or a report that could not be written\n"
    "  3  nothing failed, but the check was blind: no REGISTER, or traffic stayed closed\n"
    "\n"
    "Examples\n"
    "  Why does this phone not register?\n"
    "    imscheck attach.pcapng --keys sims.csv\n"
    "  Follow one phone through a busy P-CSCF:\n"
    "    imscheck timeline pcscf-*.pcap.gz --ue 001010000000001\n"
    "  Write a report that can leave the company:\n"
    "    imscheck attach.pcapng --redact --html report.html\n"
    "  Gate a build on the phone's own, new faults:\n"
    "    imscheck run.pcap --select 'ue.*' --expect registered --baseline known.json\n"
    "\n"
    "More: man imscheck, which also says where the manual is\n";

static void print_option(const OptionSpec *spec, FILE *out)
{
    char letter[8] = "";
    if (spec->letter)
        snprintf(letter, sizeof letter, "-%c, ", spec->letter);
    char form[48];
    snprintf(form, sizeof form, "%s--%s %s", letter, spec->name,
             spec->argument ? spec->argument : "");
    fprintf(out, "  %-20s %s\n", form, spec->help);
}

void help_print(FILE *out)
{
    fputs(usage, out);
    for (const OptionSpec *spec = option_table; spec->name; spec++) {
        if (spec->section)
            fprintf(out, "\n%s\n", spec->section);
        print_option(spec, out);
    }
    fputs(closing, out);
}
