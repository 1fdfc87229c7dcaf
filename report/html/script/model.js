// The page's data, and the look-ups in it.

/** @param {string} id */
function parseElement(id) {
  const element = document.getElementById(id);
  return element && JSON.parse(element.textContent || "");
}

/**
 * @template T, K
 * @param {T[]} items
 * @param {(item: T) => K} keyOf
 */
export function groupBy(items, keyOf) {
  /** @type {Map<K, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

/** @type {ReportData} */
export const report = parseElement("data");

/** @type {Kind[]} The gravest first. */
export const KINDS = ["error", "warning", "inconclusive", "note", "known", "waived"];

/** Those that rules judge, in the order of a ladder's lanes. */
export const ACTORS = ["ue", "p-cscf", "i-cscf", "s-cscf"];

const uesByNumber = new Map(report.ues.map((ue) => [ue.number, ue]));
const findingsByUe = groupBy(report.findings, (finding) => finding.ue);
/** @type {Map<Ue, Timeline>} */
const parsedTimelines = new Map();

/** @param {number} number */
export function findUe(number) {
  return uesByNumber.get(number);
}

/** @param {Finding} finding */
export function ueOf(finding) {
  return /** @type {Ue} */ (findUe(finding.ue));
}

/** @param {Ue} ue */
export function findingsOf(ue) {
  return findingsByUe.get(ue.number) || [];
}

/**
 * @param {Ue} ue
 * @returns {Timeline} empty if the page had no room for it
 */
export function timelineOf(ue) {
  const timeline = parsedTimelines.get(ue) || parseElement(`steps-${ue.number}`) ||
    { stepCount: 0, steps: [], deadlines: [] };
  parsedTimelines.set(ue, timeline);
  return timeline;
}

/**
 * @param {Place} a
 * @param {Place} b
 */
export function sameFrame(a, b) {
  return a.frame === b.frame && a.capture === b.capture;
}

/**
 * The step that a place points to. A frame can hold several: the best is a message, and among
 * messages one that has the header.
 * @param {Ue} ue
 * @param {Place & {header?: string | null}} place
 * @returns {number} its index, or -1
 */
export function stepIndexAt(ue, place) {
  const header = place.header ? `\n${place.header.toLowerCase()}` : null;
  let best = -1;
  let bestScore = 0;
  timelineOf(ue).steps.forEach((step, index) => {
    if (!sameFrame(step, place)) return;
    const hasHeader = header && step.text && step.text.toLowerCase().includes(header);
    const score = 1 + (step.label ? 1 : 0) + (hasHeader ? 1 : 0);
    if (score > bestScore) [best, bestScore] = [index, score];
  });
  return best;
}

/**
 * @param {Tally[]} tallies
 * @returns {[Kind, number][]} the kinds that occur, the gravest first
 */
export function countKinds(tallies) {
  /** @type {Map<Kind, number>} */
  const counts = new Map(KINDS.map((kind) => [kind, 0]));
  for (const [, kind, count] of tallies) counts.set(kind, (counts.get(kind) || 0) + count);
  return [...counts].filter(([, count]) => count > 0);
}
