// One finding, with its evidence.
import { comparison } from "./comparison.js";
import { h } from "./dom.js";
import { joinPresent } from "./format.js";
import { report, stepIndexAt, timelineOf, ueOf } from "./model.js";
import { headerExcerpt } from "./sip-text.js";
import { badge, copyable, facts, frameLink, ueLink } from "./widgets.js";

/** @param {Finding} finding */
function displayFilter(finding) {
  const frames = [finding, ...finding.related]
    .filter((place) => place.frame && place.capture === finding.capture)
    .map((place) => place.frame);
  return [...new Set(frames)].sort((a, b) => a - b)
    .map((frame) => `frame.number == ${frame}`).join(" || ");
}

/** @param {Finding} finding */
function citation(finding) {
  return joinPresent([report.rules[finding.rule].spec, finding.clause], " ");
}

/** @param {Finding} finding */
function excerptOf(finding) {
  const ue = ueOf(finding);
  const step = timelineOf(ue).steps[stepIndexAt(ue, finding)];
  return finding.header && step && step.text && headerExcerpt(step.text, finding.header);
}

/**
 * As it stands under its rule.
 * @param {Finding} finding
 */
export function findingCard(finding) {
  const ue = ueOf(finding);
  const id = `finding-${finding.number}`;
  const filter = displayFilter(finding);
  return h("article.finding", { id },
    h("p.headline", {}, badge(finding.kind), h("b", {}, finding.message),
      h("a.anchor", { href: `#${id}`, title: "Link to this finding" }, `#${finding.number}`)),
    comparison(finding),
    excerptOf(finding),
    facts([
      ["Where", [frameLink(ue, finding), finding.related.map((place, index) =>
        [index ? ", " : "; see also ", frameLink(ue, place)])]],
      ["UE", ueLink(ue)],
      ["Clause", citation(finding)],
      ["Display filter", filter && copyable(filter)]]));
}

/**
 * As it stands above its message.
 * @param {Finding} finding
 */
export function findingNote(finding) {
  const rule = report.rules[finding.rule];
  return h("article.finding", {},
    h("p.headline", {}, badge(finding.kind), h("b", {}, finding.message)),
    h("p.muted", {}, h("a", { href: `#finding-${finding.number}` }, rule.id),
      ` · ${joinPresent([rule.actor.toUpperCase(), citation(finding)])}`),
    comparison(finding));
}
