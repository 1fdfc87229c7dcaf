// What a click on the ladder opens.
import { h } from "./dom.js";
import { findingNote } from "./finding.js";
import { capitalize, formatDate, formatFrame, joinPresent } from "./format.js";
import { protectionLabel, stepTitle } from "./ladder.js";
import { messageText } from "./sip-text.js";
import { badge } from "./widgets.js";

/** @param {Step} step */
function travel(step) {
  const { carriage } = step;
  if (!carriage) return null;
  const spi = carriage.spi !== undefined && `SPI 0x${carriage.spi.toString(16).padStart(8, "0")}`;
  const path = joinPresent([carriage.source && `${carriage.source} → ${carriage.destination}`,
    carriage.transport !== "unknown" && carriage.transport.toUpperCase()]);
  const algorithms = joinPresent([carriage.integrity, carriage.cipher], "/");
  return [path, joinPresent([protectionLabel(step), spi, algorithms])]
    .map((line) => h("p.muted", {}, line));
}

/**
 * @param {Step} step
 * @param {Finding[]} findings
 * @param {Diagnosis} [diagnosis] if it points to this step
 */
export function messagePane(step, findings, diagnosis) {
  const headers = findings.flatMap((finding) => finding.header ? [finding.header] : []);
  const route = step.from && `${step.from} → ${step.to}`.toUpperCase();
  return [
    h("header", {},
      h("h3", {}, capitalize(stepTitle(step)), " ", h("small", {}, route)),
      h("p.muted", {}, joinPresent([step.frame && capitalize(formatFrame(step)),
        formatDate(step.time)])),
      travel(step),
      step.label && step.detail && h("p", {}, step.detail)),
    diagnosis && h("article.finding", {},
      h("p", {}, badge("failed", diagnosis.code), h("b", {}, diagnosis.summary))),
    findings.map(findingNote),
    step.text ? messageText(step.text, headers) : step.method &&
      h("p.muted.left-out", {}, "The page had no room for this message's text.")];
}
