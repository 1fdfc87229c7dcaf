// The first screen: the verdict, what could not be seen, and why registrations failed.
import { byId, fill, h } from "./dom.js";
import { baseName, capitalize, formatDate, formatFrame, formatNumber } from "./format.js";
import { formatSeconds, joinPresent, plural } from "./format.js";
import { ACTORS, KINDS, countKinds, groupBy, report } from "./model.js";
import { badge, countBadges, facts, frameLink, showSome, signOf, toneOf } from "./widgets.js";
import { ueLink } from "./widgets.js";

function headline() {
  const { verdict, kinds, failing, unmet } = report.summary;
  if (verdict === "inconclusive") return "Inconclusive: too little could be seen";
  if (verdict === "fail") {
    if (!failing && unmet) return `Fail: ${unmet}`;
    // With --fail-on never no finding fails the run, but an error still fails the verdict.
    const count = failing || kinds.error;
    return `Fail: ${plural(count, count === kinds.error ? "error" : "finding")}`;
  }
  const lost = report.ues.filter((ue) => ue.diagnosis).length;
  if (lost) return `Pass on the rules, but ${plural(lost, "UE")} did not get or stay registered`;
  return report.summary.findingCount ? "Pass: no finding fails the check" : "Pass: no rule broken";
}

/** @param {Capture} capture */
function captureLine(capture) {
  const esp = plural(capture.esp_packets, "ESP packet");
  return h("p", {}, h("b", { title: capture.path }, baseName(capture.path)), " ",
    h("span.muted", {}, joinPresent([
      plural(capture.frames, "frame"), plural(capture.sip_messages, "SIP message"),
      capture.esp_packets && `${formatNumber(capture.esp_opened)} of ${esp} opened`])));
}

/** @returns {[string, Child][]} */
function totalsByActor() {
  const tallies = report.ues.flatMap((ue) => ue.tallies);
  const byActor = groupBy(tallies, ([rule]) => report.rules[rule].actor);
  return ACTORS.map((actor) => {
    const own = byActor.get(actor);
    return [`By the ${actor.toUpperCase()}`, own && countBadges(countKinds(own))];
  });
}

function verdictCard() {
  const { verdict, kinds, passed, failing, unmet } = report.summary;
  /** @type {[Kind, number][]} */
  const counts = KINDS.map((kind) => [kind, kinds[kind]]);
  const outcomes = [...groupBy(report.ues, (ue) => ue.outcome)];
  const look = verdict === "pass" && report.ues.some((ue) => ue.diagnosis) ? "warning" : verdict;
  return h(`div.card.verdict.${toneOf(look)}`, {},
    h("span.sign", { "aria-hidden": true }, signOf(look)),
    h("div.lead", {},
      h("h1", {}, headline()),
      failing > 0 && unmet && h("p", {}, capitalize(unmet)),
      report.captures.map(captureLine),
      report.end > 0 && h("p.muted", {},
        `${formatDate(report.start)}, for ${formatSeconds(report.end - report.start)}`),
      h("p.badges", {}, countBadges(counts.filter(([, count]) => count)),
        badge(passed ? "passed" : "none", `${plural(passed, "check")} passed`))),
    facts([
      [plural(report.summary.ueCount, "UE"), outcomes.length > 0 && outcomes.map(([outcome, ues]) =>
        badge(outcome, `${formatNumber(ues.length)} ${outcome}`))],
      ...totalsByActor()]));
}

/** @param {Notice} notice */
function noticeItem(notice) {
  const where = joinPresent([
    notice.frame && formatFrame(notice), notice.count > 1 && plural(notice.count, "time"),
    notice.more && `${formatNumber(notice.more)} more of this kind`], ", ");
  return h("li", {}, capitalize(notice.message), where && h("span.muted", {}, ` (${where})`));
}

function omissions() {
  const { ueCount, findingCount } = report.summary;
  const { timelines, cleanTimelines, timelineBytes } = report.limits;
  const detailed = report.ues.filter((ue) => ue.hasTimeline).length;
  return [
    detailed < ueCount &&
      `This page has the timelines of ${formatNumber(detailed)} of ${plural(ueCount, "UE")}: it ` +
      `keeps at most ${timelines} or ${timelineBytes >> 20} MB, those with findings first, and ` +
      `at most ${cleanTimelines} with none. Run imscheck with --ue for any other.`,
    report.ues.length < ueCount &&
      `It lists ${plural(report.ues.length, "UE")}, those with findings first; the counts by ` +
      "rule, actor and outcome cover only these.",
    report.findings.length < findingCount &&
      `It spells out ${formatNumber(report.findings.length)} of ` +
      `${plural(findingCount, "finding")}, some of each rule. The JSON report has them all.`];
}

function unseenCard() {
  const { blind } = report.summary;
  const items = [
    ...blind.map((reason) => h("li", {}, h("b", {}, capitalize(reason)))),
    ...omissions().filter(Boolean).map((text) => h("li.omission", {}, text)),
    ...report.notices.map(noticeItem)];
  if (!items.length) return h("p.muted", {}, "Nothing was skipped, and nothing stayed closed.");
  const list = h("ul");
  return h(`div.card.callout.${blind.length ? "doubt" : "quiet"}`, { id: "unseen" },
    h("h2", {}, "What could not be seen, and other notices"),
    list, showSome(list, items, (item) => item, 5));
}

/**
 * @param {Ue} ue
 * @param {Diagnosis} diagnosis
 */
export function diagnosisCard(ue, diagnosis) {
  return h("div.card.callout.bad.diagnosis", {},
    h("p", {}, badge("failed", diagnosis.code), " ", ueLink(ue), " ",
      h("span.muted", {}, ue.user_agent)),
    h("h2", {}, capitalize(diagnosis.summary)),
    facts([
      ["Last step that worked", diagnosis.lastSuccess],
      ["Side", diagnosis.side],
      ["Evidence", diagnosis.frame > 0 && frameLink(ue, diagnosis)],
      ["What to check", diagnosis.hints.length > 0 &&
        h("ol", {}, diagnosis.hints.map((hint) => h("li", {}, hint)))]]));
}

/** One card for each diagnosis, and the other UEs that have it on request. */
function diagnosisCards() {
  const failed = report.ues.filter((ue) => ue.diagnosis);
  /** @param {Ue} ue */
  const diagnosisOf = (ue) => /** @type {Diagnosis} */ (ue.diagnosis);
  const groups = [...groupBy(failed, (ue) => diagnosisOf(ue).code)];
  return groups.sort(([, a], [, b]) => b.length - a.length).map(([code, ues]) => {
    const cards = h("div");
    const more = showSome(cards, ues, (ue) => diagnosisCard(ue, diagnosisOf(ue)),
      failed.length <= 5 ? 5 : 1);
    more.append(` with ${code}`);
    return [cards, more];
  });
}

export function renderOverview() {
  const cards = [unseenCard(), diagnosisCards()];
  // A single diagnosis leads, since the notices still fit on the first screen behind it.
  const leads = !report.summary.blind.length && report.ues.filter((ue) => ue.diagnosis).length < 2;
  fill(byId("overview"), verdictCard(), leads ? cards.reverse() : cards);
  fill(byId("footer"), joinPresent([
    `imscheck ${report.version}`,
    report.release && `Judged by release ${report.release}`,
    report.baseline && `Baseline: ${baseName(report.baseline)}`,
    report.redacted && "Identities, UE addresses, nonces and digests are stand-ins",
    "Keys are masked"]));
}
