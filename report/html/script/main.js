// Starts the page, and follows its links.
import { byId, fill, reveal } from "./dom.js";
import { currentFilter, setUpFilters } from "./filter.js";
import { goToFinding, renderFindingGroups, renderPastFindings } from "./finding-groups.js";
import { findUe, report } from "./model.js";
import { renderOverview } from "./overview.js";
import { renderRuleLists } from "./rule-lists.js";
import { renderUeTable } from "./ue-table.js";
import { renderPrintedUes, showUe } from "./ue-view.js";
import { unfold } from "./widgets.js";

function applyFilters() {
  const filter = currentFilter();
  renderUeTable(filter);
  renderFindingGroups(filter);
}

/** @param {string} hash #finding-3, #ue-2, #ue-2-step-7, or a section's id */
function follow(hash) {
  const [, target, number, step] = /^#(finding|ue)-(\d+)(?:-step-(\d+))?$/.exec(hash) || [];
  const ue = target === "ue" && findUe(Number(number));
  const section = document.getElementById(hash.slice(1));
  if (target === "finding") goToFinding(Number(number));
  else if (ue && step) showUe(ue).goToStep(Number(step) - 1);
  else if (ue) reveal(showUe(ue).element);
  else if (section) reveal(section);
}

function followLinks() {
  addEventListener("hashchange", () => follow(location.hash));
  // A link to the present address changes no hash, but should still lead there.
  addEventListener("click", ({ target }) => {
    const link = target instanceof Element && target.closest("a");
    if (link && link.getAttribute("href") === location.hash) follow(location.hash);
  });
  follow(location.hash);
}

function switchTheme() {
  const root = document.documentElement;
  root.dataset.theme = getComputedStyle(root).colorScheme === "dark" ? "light" : "dark";
}

function unfoldForPrinting() {
  const folds = document.querySelectorAll("#findings details:not([open])");
  folds.forEach(unfold);
  renderPrintedUes();
  addEventListener("afterprint", () => {
    folds.forEach((details) => details.removeAttribute("open"));
    fill(byId("printed-ues"));
  }, { once: true });
}

renderOverview();
setUpFilters(applyFilters);
applyFilters();
renderPastFindings();
renderRuleLists();
if (report.ues.length) showUe(report.ues[0]);
for (const part of document.querySelectorAll(
  "#filters, #timeline, #test-cases, [href='#timeline'], [href='#test-cases']")) {
  part.toggleAttribute("hidden", !report.ues.length);
}
byId("static").remove();
byId("page").hidden = false;
byId("theme").addEventListener("click", switchTheme);
addEventListener("beforeprint", unfoldForPrinting);
followLinks();
