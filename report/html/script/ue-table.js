// The table of UEs.
import { byId, fill, h } from "./dom.js";
import { uePasses } from "./filter.js";
import { formatNumber, formatSecurity } from "./format.js";
import { countKinds, report } from "./model.js";
import { badge, countBadges, showSome, table, tableRow, ueLink } from "./widgets.js";

/** @param {Ue} ue */
function ueRow(ue) {
  return tableRow(
    [ueLink(ue), h("div.muted", {}, ue.addresses.join(", "))],
    ue.user_agent,
    formatSecurity(ue),
    [badge(ue.outcome), ue.diagnosis && h("div.muted", {}, ue.diagnosis.code),
      ue.blind && h("div.muted", {}, "traffic stayed closed")],
    ue.tallies.length ? countBadges(countKinds(ue.tallies)) : h("span.muted", {}, "none"));
}

/** @param {Filter} filter */
export function renderUeTable(filter) {
  const ues = report.ues.filter((ue) => uePasses(filter, ue));
  const body = h("tbody");
  const more = showSome(body, ues, ueRow, 10);
  fill(byId("ue-count"), `${formatNumber(ues.length)} of ${formatNumber(report.summary.ueCount)}`);
  fill(byId("ue-table"), ues.length
    ? [table(["UE", "User-Agent", "Security", "Outcome", "Findings"], body), more]
    : h("p.muted", {}, report.ues.length ? "No UE matches." : "The capture shows no UE."));
}
