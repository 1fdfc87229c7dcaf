// Works out from a UE's steps what lasted how long. Whether something was late is the rules' call.
import { groupBy, report, sameFrame } from "./model.js";

const ENDS_A_GRANT = ["deregistered", "network-deregistered", "expired"];
const RENEWS = ["refresh", "register"];

/**
 * @param {Grant} grant
 * @param {Finding[]} findings
 */
function findingOnDeadline({ deadline, refresh }, findings) {
  return deadline && findings.find((finding) => report.rules[finding.rule].id === deadline.rule &&
    (finding.related.some((place) => sameFrame(place, deadline)) ||
      (sameFrame(finding, deadline) || (refresh && sameFrame(finding, refresh)))));
}

/**
 * @param {Step[]} steps
 * @param {Deadline[]} deadlines
 * @param {Finding[]} findings
 */
export function grantsOf(steps, deadlines, findings) {
  /** @type {Grant[]} */
  const grants = [];
  /** @type {Map<number | undefined, Grant>} By registration. */
  const current = new Map();
  for (const step of steps.filter(({ retransmission }) => !retransmission)) {
    const last = current.get(step.registration);
    if (last && !last.refresh && RENEWS.includes(step.event)) last.refresh = step;
    if (last && (step.granted !== undefined || ENDS_A_GRANT.includes(step.event))) {
      last.end = Math.min(last.end, step.time);
      if (step.event !== "expired") current.delete(step.registration);
    }
    if (!step.granted) continue;
    const expiry = step.time + step.granted;
    const deadline = deadlines.find((due) => /refresh/.test(due.label) &&
      !/subscri/i.test(due.label) && sameFrame(due, step));
    const grant = { step, expiry, end: expiry, deadline };
    current.set(step.registration, grant);
    grants.push(grant);
  }
  return grants.map((grant) => ({ ...grant, finding: findingOnDeadline(grant, findings) }));
}

/**
 * Each set of SAs, from its agreement to the end of the last lifetime that it was given.
 * @param {Step[]} steps
 * @returns {SaSpan[]}
 */
export function saSpansOf(steps) {
  const sets = groupBy(steps.filter((step) => step.newSaSet), (step) => step.newSaSet);
  const uses = groupBy(steps.filter((step) => step.label), (step) => step.saSet);
  return [...sets].map(([set, own]) => {
    const last = own[own.length - 1];
    const expiry = last.time + (last.saLifetime || 0);
    const [lastUse] = (uses.get(set) || []).slice(-1);
    const end = lastUse && lastUse.event === "deregistered" ? lastUse.time : expiry;
    return { start: own[0].time, end: Math.min(end, expiry), expiry, label: `SA set ${set}` };
  });
}

/**
 * The gaps that no later packet filled. A run of closed packets has one step, so its gap is taken
 * to last until the UE's next readable message.
 * @param {Step[]} steps
 * @returns {Span[]}
 */
export function gapSpansOf(steps) {
  const filled = new Set(steps.filter(({ event }) => event === "gap-filled").map((s) => s.since));
  return steps.flatMap((step, index) => {
    if (step.event !== "gap" || filled.has(step.since)) return [];
    const label = step.detail || "gap";
    const next = /closed/.test(label)
      ? steps.slice(index + 1).find((later) => later.label && [later.from, later.to].includes("ue"))
      : step;
    return [{ start: step.since || step.time, end: next ? next.time : report.end, label }];
  });
}
