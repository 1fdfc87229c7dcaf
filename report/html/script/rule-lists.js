// Every rule, by how it fared.
import { byId, fill, h } from "./dom.js";
import { formatNumber, joinPresent, plural } from "./format.js";
import { groupBy, report } from "./model.js";
import { badge, fold, table, tableRow } from "./widgets.js";

/**
 * @param {Rule} rule
 * @returns {string}
 */
function fateOf(rule) {
  if (rule.failed) return "failed";
  if (rule.inconclusive) return "inconclusive";
  return rule.passed ? "passed" : "not-exercised";
}

/** @param {Rule} rule */
function ruleRow(rule) {
  return tableRow(
    [rule.title, h("div.muted", {}, h("code", {}, rule.id))],
    rule.actor.toUpperCase(),
    joinPresent([rule.spec, rule.clause], " "),
    ...[rule.passed, rule.failed, rule.inconclusive].map(formatNumber));
}

export function renderRuleLists() {
  const byFate = groupBy(report.rules, fateOf);
  const headings = ["Rule", "Actor", "Clause", "Passed", "Failed", "Inconclusive"];
  const lists = ["failed", "inconclusive", "passed", "not-exercised"].map((fate) => {
    const rules = byFate.get(fate);
    return rules && fold(`group.${fate}`,
      [h("span.counts", {}, badge(fate)), h("span.about", {}, plural(rules.length, "rule"))],
      () => table(headings, h("tbody", {}, rules.map(ruleRow))));
  });
  fill(byId("rule-lists"), report.rules.length
    ? h("div.card", {}, lists)
    : h("p.muted", {}, "No rule was loaded."));
}
