// The TS 34.229-1 verdicts of the UE that is shown, and of all UEs together.
import { byId, fill, h } from "./dom.js";
import { formatNumber } from "./format.js";
import { groupBy, report } from "./model.js";
import { badge, fold, ueLink } from "./widgets.js";

/** @returns {Map<string, Map<string, number>>} the number of UEs, by test case and verdict */
function countVerdicts() {
  const uesBySet = groupBy(report.ues, (ue) => ue.caseSet);
  const counts = new Map();
  for (const { number, cases } of report.caseSets) {
    for (const { id, verdict } of cases) {
      const own = counts.get(id) || new Map();
      own.set(verdict, (own.get(verdict) || 0) + (uesBySet.get(number) || []).length);
      counts.set(id, own);
    }
  }
  return counts;
}

/**
 * @param {TestCase} testCase
 * @param {Map<string, number> | undefined} everyUe
 */
function caseFold(testCase, everyUe) {
  return fold("group", [
    h("span.counts", {}, badge(testCase.verdict)),
    h("span.actor", {}, testCase.id),
    h("span.about", {}, testCase.title),
    everyUe && h("span.clause", {}, "All UEs: ", [...everyUe].map(([verdict, count]) =>
      badge(verdict, `${formatNumber(count)} ${verdict.replace("-", " ")}`))),
  ], () => h("ul.body.purposes", {}, testCase.purposes.map((purpose) =>
    h("li", {}, h("span", {}, badge(purpose.unobservable ? "not-observable" : purpose.verdict)),
      h("span", {}, `(${purpose.id}) ${purpose.title}`,
        purpose.unobservable && h("div.muted", {}, purpose.unobservable))))));
}

/**
 * Those that no UE exercised share one fold.
 * @param {TestCase[]} cases
 */
function caseList(cases) {
  const counts = countVerdicts();
  const idle = cases.filter(({ id }) =>
    [...counts.get(id) || []].every(([verdict]) => verdict.startsWith("not")));
  /** @param {TestCase} testCase */
  const render = (testCase) =>
    caseFold(testCase, report.ues.length > 1 ? counts.get(testCase.id) : undefined);
  return h("div.card", {},
    cases.filter((testCase) => !idle.includes(testCase)).map(render),
    idle.length > 0 && fold("group", [
      h("span.counts", {}, badge("not-exercised")),
      h("span.about", {}, idle.map(({ id }) => id).join(", ")),
    ], () => h("div.card", {}, idle.map(render))));
}

/** @param {Ue} ue */
export function renderTestCases(ue) {
  const set = report.caseSets.find(({ number }) => number === ue.caseSet);
  fill(byId("case-table"), set && set.cases.length
    ? [h("p.muted", {}, "For ", ueLink(ue)), caseList(set.cases)]
    : h("p.muted", {}, "No test case applies to ", ueLink(ue), "."));
}
