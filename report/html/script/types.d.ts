// What data.c and timelines.c write. Times are seconds since 1970; numbers count from 1.

type Kind = "error" | "warning" | "note" | "inconclusive" | "known" | "waived";
type Child = Node | string | null | undefined | false | Child[];
type Attributes = Record<string, string | number | boolean | undefined>;

interface Place { capture: number; frame: number; time: number }

interface Rule {
  id: string; title: string; spec: string; clause: string; why: string; actor: string;
  waived: boolean; adjustment: string | null;
  passed: number; failed: number; inconclusive: number;
}

interface Finding extends Place {
  number: number;
  /** An index into the rules. */
  rule: number;
  /** The UE's number. */
  ue: number;
  kind: Kind; clause: string | null; related: Place[]; message: string;
  expected: string | null; actual: string | null; difference: string | null; header: string | null;
}

interface Diagnosis extends Place {
  code: string; summary: string; lastSuccess: string | null; side: string | null; hints: string[];
}

type Tally = [rule: number, kind: Kind, count: number];

interface Ue {
  number: number; id: string; impi: string | null; impus: string[]; addresses: string[];
  user_agent: string | null; instance: string | null;
  mechanism: string; mechanismWords: string; integrity: string | null; cipher: string | null;
  ims: boolean; blind: boolean; outcome: string; diagnosis?: Diagnosis;
  granted: number | null; timeToRegister: number | null;
  refreshes: number; reauthentications: number;
  hasTimeline: boolean; caseSet: number; tallies: Tally[];
}

interface Purpose { id: string; title: string; verdict: string; unobservable?: string | null }
interface TestCase extends Purpose { purposes: Purpose[] }
interface Notice extends Place { code: string; message: string; count: number; more: number }

interface Capture {
  path: string; frames: number; sip_messages: number; esp_packets: number; esp_opened: number;
}

interface ReportData {
  version: string; release: string | null; baseline: string | null; redacted: boolean;
  start: number; end: number;
  limits: {
    steps: number; timelines: number; cleanTimelines: number; timelineBytes: number;
  };
  summary: {
    verdict: string; kinds: Record<Kind, number>; passed: number; failing: number;
    unmet: string | null; blind: string[]; ueCount: number; findingCount: number;
  };
  captures: Capture[]; notices: Notice[]; rules: Rule[]; ues: Ue[]; findings: Finding[];
  past: { rule: string; ue: string; rechecked: boolean }[]; pastCount: number;
  caseSets: { number: number; cases: TestCase[] }[];
}

interface Carriage {
  source?: string; destination?: string; transport: string; protection: string;
  spi?: number; integrity?: string | null; cipher?: string | null;
}

interface Step extends Place {
  event: string; label: string; method: string; detail?: string; text?: string;
  from?: string; to?: string; retransmission?: boolean; carriage?: Carriage;
  registration?: number; granted?: number; since?: number;
  saSet?: number; newSaSet?: number; saLifetime?: number;
}

interface Deadline extends Place { rule: string; label: string; due: number }
interface Timeline { stepCount: number; steps: Step[]; deadlines: Deadline[] }

// What the script makes of them.

interface Filter { words: string[]; kind: string; actor: string; outcome: string; agent: string }

interface Span { start: number; end: number; label: string }

interface SaSpan extends Span { expiry: number }

interface Grant {
  step: Step;
  expiry: number;
  /** When another grant or a deregistration took its place; else its expiry. */
  end: number;
  deadline?: Deadline;
  refresh?: Step;
  /** What the rules made of the deadline, if it was not met. */
  finding?: Finding;
}
