// The search box and the filters, which apply to the UEs and the findings alike.
import { byId, fill, h } from "./dom.js";
import { ACTORS, KINDS, findingsOf, report, ueOf } from "./model.js";

const NO_AGENT = "(none)";

/** @type {Map<Ue | Rule | Finding, string>} */
const searchTexts = new Map();

/** @param {string} name */
function control(name) {
  return /** @type {HTMLInputElement} */ (byId(`filter-${name}`));
}

/**
 * @param {string} name
 * @param {string[]} values
 * @param {(value: string) => string} [label]
 */
function offer(name, values, label = (value) => value) {
  fill(control(name), h("option", { value: "" }, "all"),
    [...new Set(values)].map((value) => h("option", { value }, label(value).slice(0, 80))));
}

/** @param {() => void} onChange */
export function setUpFilters(onChange) {
  offer("kind", KINDS.filter((kind, index) => index < 4 || report.summary.kinds[kind]));
  offer("actor", ACTORS, (actor) => actor.toUpperCase());
  offer("outcome", ["registered", "deregistered", "expired", "failed", "unknown"]);
  offer("agent", report.ues.map((ue) => ue.user_agent || NO_AGENT).sort());
  const form = byId("filters");
  form.addEventListener("input", onChange);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("reset", (event) => {
    event.preventDefault();
    for (const name of ["text", "kind", "actor", "outcome", "agent"]) control(name).value = "";
    onChange();
  });
}

export function clearFilters() {
  /** @type {HTMLFormElement} */ (byId("filters")).reset();
}

/** @returns {Filter} */
export function currentFilter() {
  return {
    words: control("text").value.toLowerCase().split(/\s+/).filter(Boolean),
    kind: control("kind").value,
    actor: control("actor").value,
    outcome: control("outcome").value,
    agent: control("agent").value,
  };
}

/** @param {Ue | Rule | Finding} item */
function searchableParts(item) {
  if ("impus" in item) {
    return [item.id, item.impi, item.impus, item.addresses, item.user_agent, item.instance,
      item.mechanism, item.outcome, item.diagnosis && item.diagnosis.code];
  }
  if ("title" in item) return [item.id, item.title, item.spec, item.clause];
  return [item.message, item.expected, item.actual, item.header, `frame ${item.frame}`];
}

/** @param {Ue | Rule | Finding} item */
function searchText(item) {
  const text = searchTexts.get(item) || searchableParts(item).join("\n").toLowerCase();
  searchTexts.set(item, text);
  return text;
}

/**
 * @param {Filter} filter
 * @param {(Ue | Rule | Finding)[]} items
 */
function holdWords(filter, ...items) {
  return filter.words.every((word) => items.some((item) => searchText(item).includes(word)));
}

/**
 * @param {Filter} filter
 * @param {Ue} ue
 */
function fitsUe(filter, ue) {
  return (!filter.outcome || ue.outcome === filter.outcome) &&
    (!filter.agent || (ue.user_agent || NO_AGENT) === filter.agent);
}

/**
 * @param {Filter} filter
 * @param {Rule} rule
 * @param {Kind} kind
 */
function fitsRule(filter, rule, kind) {
  return (!filter.kind || kind === filter.kind) && (!filter.actor || rule.actor === filter.actor);
}

/**
 * @param {Filter} filter
 * @param {Finding} finding
 */
export function findingPasses(filter, finding) {
  const [ue, rule] = [ueOf(finding), report.rules[finding.rule]];
  return fitsUe(filter, ue) && fitsRule(filter, rule, finding.kind) &&
    holdWords(filter, ue, rule, finding);
}

/**
 * Counts a UE's findings that pass, those that the page does not list among them.
 * @param {Filter} filter
 * @param {Ue} ue
 * @returns {Tally[]}
 */
export function passingTallies(filter, ue) {
  if (!fitsUe(filter, ue)) return [];
  return ue.tallies.flatMap((tally) => {
    const [index, kind] = tally;
    const rule = report.rules[index];
    if (!fitsRule(filter, rule, kind)) return [];
    if (holdWords(filter, ue, rule)) return [tally];
    const count = findingsOf(ue).filter((finding) => finding.rule === index &&
      finding.kind === kind && holdWords(filter, ue, rule, finding)).length;
    return count ? [/** @type {Tally} */ ([index, kind, count])] : [];
  });
}

/**
 * @param {Filter} filter
 * @param {Ue} ue
 */
export function uePasses(filter, ue) {
  if (!filter.kind && !filter.actor && fitsUe(filter, ue) && holdWords(filter, ue)) return true;
  return passingTallies(filter, ue).length > 0;
}
