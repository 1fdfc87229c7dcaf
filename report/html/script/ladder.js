// A UE's steps as arrows between the nodes.
import { h } from "./dom.js";
import { formatOffset, formatSeconds, joinPresent } from "./format.js";
import { ACTORS, report } from "./model.js";
import { badge } from "./widgets.js";

/** Seconds between two steps that get a row of their own. */
const LONG_PAUSE = 10;

/** @type {Record<string, string>} Events whose name adds something to the message's own. */
const EVENT_REMARKS = {
  "register": "initial", "challenge": "challenge", "answer": "answer", "refresh": "refresh",
  "deregister": "deregistration", "deregistered": "deregistered", "rejected": "rejected",
  "shortened": "shortened", "network-deregistered": "deregistered by the network",
  "third-party-register": "third party",
};

/** @type {Record<string, string>} Steps that are no message. */
const EVENT_NAMES = {
  "syn": "TCP SYN", "reset": "TCP reset", "icmp-error": "ICMP error", "bad-icv": "bad ICV",
};

/** @typedef {Map<string, {x: number, seen: boolean}>} Lanes */

/**
 * Nodes that the capture does not show get less room.
 * @param {Ue} ue
 * @param {Step[]} steps
 * @returns {Lanes} with x in percent
 */
function layOutLanes(ue, steps) {
  const seen = new Set(["ue", "p-cscf", ...steps.flatMap((step) => [step.from, step.to])]);
  const names = [...ACTORS, "hss", "as"]
    .filter((name) => seen.has(name) || (ue.ims && name !== "as"));
  let x = 0;
  const offsets = names.map((name, index) => {
    if (index) x += seen.has(name) && seen.has(names[index - 1]) ? (index === 1 ? 1.5 : 1) : 0.32;
    return x;
  });
  return new Map(names.map((name, index) =>
    [name, { x: 4 + 90 * offsets[index] / x, seen: seen.has(name) }]));
}

/** @param {Step} step */
export function protectionLabel({ carriage, saSet, from, to }) {
  const protection = carriage ? carriage.protection : "unknown";
  if (protection === "esp") return saSet ? `ESP set ${saSet}` : "ESP";
  if (protection === "tls") return "TLS";
  return protection === "clear" && (from === "ue" || to === "ue") ? "unprotected" : "";
}

/** @param {Step} step */
export function stepTitle(step) {
  const event = EVENT_NAMES[step.event] || step.event.replace(/-/g, " ");
  return step.label || joinPresent([event, step.detail], ": ");
}

/** @param {Step} step */
function remarkOn(step) {
  if (step.retransmission) return "retransmission";
  if (!step.label) return "";
  if (step.granted) return `${formatSeconds(step.granted)} granted`;
  const isResponse = /^\d/.test(step.label);
  return EVENT_REMARKS[step.event] ||
    (isResponse && step.method !== "REGISTER" && `to ${step.method}`);
}

/**
 * The style of words that belong to an arrow. They may be longer than it, so they run towards the
 * side that has room.
 * @param {number} left
 * @param {number} right
 */
function alongside(left, right) {
  return left < 50 ? `margin-left: ${left}%` : `margin-right: ${100 - right}%; text-align: right`;
}

/**
 * @param {Step} step
 * @param {Lanes} lanes
 */
function arrow(step, lanes) {
  const [from, to] = [lanes.get(step.from || ""), lanes.get(step.to || "")];
  if (!from || !to || from === to) return h("span.event", {}, stepTitle(step));
  const protection = protectionLabel(step);
  const classes = joinPresent([
    "span.arrow", from.x < to.x ? "right" : "left", /^(ESP|TLS)/.test(protection) && "protected",
    (step.retransmission || !step.label) && "faint"], ".");
  const [left, right] = [Math.min(from.x, to.x), Math.max(from.x, to.x)];
  const [name, ...rest] = stepTitle(step).split(" ");
  const result = rest.join(" ").replace(/^(DIAMETER_)?[A-Z]+(_[A-Z]+)+$/, (code) =>
    code.replace("DIAMETER_", "").replace(/_/g, " ").toLowerCase());
  const remark = joinPresent([remarkOn(step), protection]);
  return [
    h("span.caption", { style: alongside(left, right) },
      h("span.unseen", {}, `${step.from} to ${step.to}: `), h("b", {}, name), ` ${result} `,
      remark && h("span.remark", {}, `· ${remark}`)),
    h(classes, { style: `margin-left: ${left}%; width: ${right - left}%` })];
}

/**
 * @param {Step} step
 * @param {Lanes} lanes
 * @param {Finding[]} findings
 * @param {Child} diagnosis
 */
function stepCells(step, lanes, findings, diagnosis) {
  const ends = [step.from, step.to].map((name) => (lanes.get(name || "") || { x: 4 }).x);
  const style = alongside(Math.min(...ends), Math.max(...ends));
  const marks = findings.map((finding) => badge(finding.kind, report.rules[finding.rule].id));
  return [
    h("span.frame", {}, step.frame ? String(step.frame) : ""),
    h("span.time", {}, formatOffset(step.time)),
    h("span.track", {}, arrow(step, lanes), (marks.length > 0 || diagnosis) &&
      h("span.marks", { style }, diagnosis, marks))];
}

/**
 * @param {Ue} ue
 * @param {Lanes} lanes
 */
function laneHeads(ue, lanes) {
  return h("div.row.heads", {}, h("span.frame", {}, "Frame"), h("span.time", {}, "Seconds"),
    h("span.track", {}, [...lanes].map(([name, { x, seen }]) =>
      h(seen ? "b" : "span.idle", { style: `left: ${x}%`, title: !seen && "Not in the capture" },
        !ue.ims && name === "p-cscf" ? "Server" : name.toUpperCase()))));
}

/**
 * @param {Ue} ue
 * @param {Step[]} steps
 * @param {Map<number, Finding[]>} findings by the index of their step
 * @param {number} diagnosed the index of the step that the diagnosis points to, or -1
 * @returns {{element: HTMLElement, rows: HTMLElement[]}} with a row for each step
 */
export function buildLadder(ue, steps, findings, diagnosed) {
  const lanes = layOutLanes(ue, steps);
  const rows = steps.map((step, index) => h("button.row.step", { type: "button", tabindex: -1 },
    stepCells(step, lanes, findings.get(index) || [],
      index === diagnosed && ue.diagnosis && badge("failed", ue.diagnosis.code))));
  const lifelines = h("div.row.lifelines", { "aria-hidden": true }, h("span"), h("span"),
    h("span.track", {}, [...lanes.values()].map(({ x, seen }) =>
      h(seen ? "span" : "span.idle", { style: `left: ${x}%` }))));
  const body = rows.map((row, index) => {
    const pause = index ? steps[index].time - steps[index - 1].time : 0;
    return [pause >= LONG_PAUSE && h("div.pause", {}, `${formatSeconds(pause)} later`), row];
  });
  const element = h("div.card.ladder",
    { role: "group", "aria-label": "Messages; use the arrow keys" },
    laneHeads(ue, lanes), h("div.steps", {}, lifelines, body));
  return { element, rows };
}
