// The findings, grouped by rule.
import { byId, fill, h, reveal } from "./dom.js";
import { clearFilters, findingPasses, passingTallies } from "./filter.js";
import { findingCard } from "./finding.js";
import { formatNumber, joinPresent, plural } from "./format.js";
import { ACTORS, KINDS, countKinds, groupBy, report } from "./model.js";
import { badge, countBadges, fold, showSome, table, tableRow, unfold } from "./widgets.js";

/** With no more rules than this, their findings stand open. */
const OPEN_GROUPS = 3;

/** @param {Tally[]} tallies */
function total(tallies) {
  return tallies.reduce((sum, [, , count]) => sum + count, 0);
}

/**
 * @param {Rule} rule
 * @param {Finding[]} findings
 * @param {number} count with those that the page does not list
 */
function groupBody(rule, findings, count) {
  const cards = h("div.cards");
  const adjusted = rule.waived ? "Waived: " : "Severity changed: ";
  /** @param {Finding} finding one that a link has brought here is there already */
  const card = (finding) =>
    !cards.querySelector(`#finding-${finding.number}`) && findingCard(finding);
  return h("div.body", {},
    rule.why && h("p.why", {}, h("b", {}, "Why it matters: "), rule.why),
    rule.adjustment && h("p.why", {}, h("b", {}, adjusted), rule.adjustment),
    cards,
    showSome(cards, findings, card, 5),
    count > findings.length && h("p.muted", {},
      `${formatNumber(count - findings.length)} more are only in the JSON report.`));
}

/**
 * @param {number} index the rule's
 * @param {Tally[]} tallies
 * @param {Finding[]} findings
 */
function ruleGroup(index, tallies, findings) {
  const rule = report.rules[index];
  const clauses = [...new Set(findings.map((finding) => finding.clause))].join(", ");
  const varies = findings.some(({ message }) => message !== findings[0].message);
  const example = findings.length ? findings[0].message : rule.title;
  const group = fold("group", [
    h("span.counts", {}, countBadges(countKinds(tallies))),
    h("span.actor", {}, rule.actor.toUpperCase()),
    h("span.about", {},
      h("span", {}, varies && h("span.muted", {}, "For example: "), h("b", {}, example)),
      h("span.muted", {}, h("code", {}, rule.id), rule.title && ` · ${rule.title}`)),
    h("span.clause", {}, joinPresent([rule.spec, clauses], " ")),
  ], () => groupBody(rule, findings, total(tallies)));
  group.id = `group-${index}`;
  return group;
}

/** @param {Filter} filter */
export function renderFindingGroups(filter) {
  const tallies = report.ues.flatMap((ue) => passingTallies(filter, ue));
  const listed = groupBy(report.findings.filter((finding) => findingPasses(filter, finding)),
    (finding) => finding.rule);
  const groups = [...groupBy(tallies, ([rule]) => rule)]
    .map(([rule, own]) => ({ rule, own, gravity: KINDS.indexOf(countKinds(own)[0][0]) }))
    .sort((a, b) => a.gravity - b.gravity ||
      actorRank(a.rule) - actorRank(b.rule) || a.rule - b.rule)
    .map(({ rule, own }) => ruleGroup(rule, own, listed.get(rule) || []));
  const { findingCount } = report.summary;
  fill(byId("finding-count"), `${formatNumber(total(tallies))} of ${formatNumber(findingCount)}`,
    groups.length > 0 && `, under ${plural(groups.length, "rule")}`);
  fill(byId("finding-groups"), groups.length
    ? h("div.card", {}, groups)
    : h("p.muted", {}, findingCount ? "No finding matches." : "No rule reported anything."));
  if (groups.length <= OPEN_GROUPS) groups.forEach(unfold);
}

/** @param {number} rule */
function actorRank(rule) {
  return ACTORS.indexOf(report.rules[rule].actor);
}

export function renderPastFindings() {
  if (!report.past.length) return;
  const body = h("tbody");
  const more = showSome(body, report.past, (past) => tableRow(
    badge(past.rechecked ? "fixed" : "not-checked"), h("code", {}, past.rule), past.ue), 15);
  fill(byId("past"),
    h("h3", {}, `In the baseline, but not in this capture: ${formatNumber(report.pastCount)}`),
    table(["Now", "Rule", "UE"], body), more);
}

/** @param {number} number */
export function goToFinding(number) {
  const finding = report.findings.find((candidate) => candidate.number === number);
  if (!finding) return;
  if (!document.getElementById(`finding-${number}`)) clearFilters();
  const group = byId(`group-${finding.rule}`);
  unfold(group);
  const card = document.getElementById(`finding-${number}`) || findingCard(finding);
  if (!card.isConnected) group.querySelectorAll(".cards").forEach((cards) => cards.prepend(card));
  reveal(card, "center");
}
