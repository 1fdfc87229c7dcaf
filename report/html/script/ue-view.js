// One UE in full: who it is, its chart, and its ladder with the message pane.
import { timeChart } from "./chart.js";
import { byId, fill, h, reveal } from "./dom.js";
import { formatNumber, formatSeconds, formatSecurity, joinPresent, plural } from "./format.js";
import { buildLadder } from "./ladder.js";
import { messagePane } from "./message-pane.js";
import { KINDS, findingsOf, groupBy, report, stepIndexAt, timelineOf } from "./model.js";
import { diagnosisCard } from "./overview.js";
import { renderTestCases } from "./test-cases.js";
import { badge, facts, frameLink } from "./widgets.js";

const PRINTED_UES = 10;

/** @typedef {{ue: Ue, element: HTMLElement, goToStep: (index: number) => void}} UeView */

/** @type {UeView | undefined} */
let shownView;

/** @param {Ue} ue */
function identityCard(ue) {
  const history = joinPresent([
    ue.timeToRegister !== null && `took ${formatSeconds(ue.timeToRegister)}`,
    ue.granted !== null && `${formatSeconds(ue.granted)} granted`,
    ue.refreshes && plural(ue.refreshes, "refresh", "refreshes"),
    ue.reauthentications && plural(ue.reauthentications, "re-authentication")], ", ");
  return h("div.card.who", {},
    h("h3", {}, h("span.identity", {}, ue.id), " ", badge(ue.outcome),
      ue.blind && badge("unknown", "protected traffic stayed closed")),
    facts([
      ["User-Agent", ue.user_agent],
      ["Security", formatSecurity(ue)],
      ["Address", ue.addresses.join(", ")],
      ["Registration", history],
      ["Private identity", ue.impi !== ue.id && ue.impi],
      ["Public identities", ue.impus.join(", ")],
      ["Instance", ue.instance]]));
}

/**
 * The findings that have no arrow to stand on.
 * @param {Ue} ue
 * @param {Finding[]} findings
 */
function looseFindings(ue, findings) {
  return findings.length > 0 && h("ul.loose", {}, findings.map((finding) => h("li", {},
    badge(finding.kind), " ", h("a", { href: `#finding-${finding.number}` }, finding.message),
    " (", frameLink(ue, finding), ")")));
}

/**
 * The ladder is one stop for the Tab key; the arrow keys move within it.
 * @param {HTMLElement[]} rows
 * @param {(index: number) => void} select
 */
function listenToRows(rows, select) {
  rows.forEach((row, index) => {
    /** @type {Record<string, number>} */
    const moves = { ArrowUp: index - 1, ArrowDown: index + 1, Home: 0, End: rows.length - 1 };
    row.addEventListener("click", () => select(index));
    row.addEventListener("keydown", (event) => {
      const next = rows[moves[event.key]];
      if (!next) return;
      event.preventDefault();
      next.click();
      next.focus();
    });
  });
}

/**
 * @param {Ue} ue
 * @param {Map<number, Finding[]>} findings by the index of their step, the gravest first
 */
function exchange(ue, findings) {
  const { steps } = timelineOf(ue);
  const diagnosed = ue.diagnosis ? stepIndexAt(ue, ue.diagnosis) : -1;
  const { element, rows } = buildLadder(ue, steps, findings, diagnosed);
  const pane = h("aside.card.pane", { tabindex: 0, "aria-label": "The selected message" });
  let selected = 0;
  /** @param {number} index */
  const select = (index) => {
    rows[selected].removeAttribute("aria-current");
    rows[selected].tabIndex = -1;
    selected = index;
    rows[index].setAttribute("aria-current", "true");
    rows[index].tabIndex = 0;
    fill(pane, messagePane(steps[index], findings.get(index) || [],
      index === diagnosed ? ue.diagnosis : undefined));
    const mark = pane.querySelector("mark.line");
    pane.scrollTop = mark instanceof HTMLElement
      ? mark.offsetTop + mark.offsetHeight + 8 - pane.clientHeight : 0;
  };
  listenToRows(rows, select);
  const [gravest] = findings.values();
  select(Math.max(0, diagnosed >= 0 || !gravest ? diagnosed : stepIndexAt(ue, gravest[0])));
  /** @param {number} index */
  const goToStep = (index) => {
    if (!rows[index]) return;
    select(index);
    reveal(rows[index], "center");
  };
  return { element: h("div.exchange", {}, element, pane), goToStep };
}

/**
 * @param {Ue} ue
 * @returns {UeView}
 */
function buildUeView(ue) {
  const { steps, stepCount } = timelineOf(ue);
  const gravestFirst = [...findingsOf(ue)].sort((a, b) =>
    KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  const findings = groupBy(gravestFirst, (finding) => stepIndexAt(ue, finding));
  const ladder = steps.length > 0 && exchange(ue, findings);
  const element = h("div.ue", {},
    identityCard(ue),
    ue.diagnosis && report.ues.length > 1 && diagnosisCard(ue, ue.diagnosis),
    !ue.hasTimeline && h("p.omission", {}, "The page had no room for this UE's timeline. For it, ",
      "run imscheck again with ", h("code", {}, "--ue"), " and its identity or address."),
    steps.length < stepCount && h("p.omission", {},
      `Of ${plural(stepCount, "step")}, these are the first ${formatNumber(report.limits.steps)} ` +
      "and those that a finding points to."),
    looseFindings(ue, findings.get(-1) || []),
    ladder && [timeChart(ue), ladder.element]);
  return { ue, element, goToStep: ladder ? ladder.goToStep : () => reveal(element) };
}

/** @param {Ue} ue */
export function showUe(ue) {
  if (shownView && shownView.ue === ue) return shownView;
  shownView = buildUeView(ue);
  fill(byId("ue-view"), shownView.element);
  renderTestCases(ue);
  return shownView;
}

/** On paper nobody can click, so the other UEs that matter most follow the one that is shown. */
export function renderPrintedUes() {
  const others = report.ues.filter((ue) => ue.hasTimeline && !(shownView && shownView.ue === ue));
  fill(byId("printed-ues"), others.slice(0, PRINTED_UES - 1).map((ue) => buildUeView(ue).element),
    others.length >= PRINTED_UES && h("p.omission", {},
      `Not printed: ${plural(others.length - PRINTED_UES + 1, "more timeline")}.`));
}
