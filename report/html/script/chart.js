// A UE's time chart: grants with their deadlines and refreshes, SA lifetimes, and gaps.
import { h, svg } from "./dom.js";
import { formatSeconds } from "./format.js";
import { stepTitle } from "./ladder.js";
import { gapSpansOf, grantsOf, saSpansOf } from "./lifetimes.js";
import { findingsOf, report, timelineOf } from "./model.js";
import { signOf, stepHref, toneOf } from "./widgets.js";

const CHART = { width: 1240, left: 96, right: 24, top: 26, bar: 14 };
/** With more of a kind than this, they share rows and only those with a finding get words. */
const OWN_ROWS = 8;

/** @typedef {(time: number) => number} Scale */
/** @typedef {{name: string, height: number, marks: Child}} ChartRow */

/** @param {string} text */
function widthOf(text) {
  return text.length * 7;
}

/**
 * A bar on the row's centre line.
 * @param {Scale} x
 * @param {number} start
 * @param {number} end
 * @param {string} look
 * @param {string} title
 */
function chartBar(x, start, end, look, title) {
  const width = Math.max(x(end) - x(start), 3);
  const box = { x: x(start), y: -CHART.bar / 2, width, height: CHART.bar, rx: 2 };
  return svg("rect", { class: look, ...box }, svg("title", {}, title));
}

/**
 * @param {number} at
 * @param {number} y
 * @param {string} text
 * @param {string} [look]
 * @param {boolean} [before] whether it would rather end at `at` than start there
 */
function chartText(at, y, text, look = "", before = false) {
  const room = widthOf(text);
  const ends = before ? at - room > CHART.left : at + room > CHART.width;
  const anchor = { x: at + (ends ? -5 : 5), y, "text-anchor": ends && "end" };
  return svg("text", { class: look, ...anchor }, text);
}

/**
 * @param {Grant} grant
 * @param {Step} refresh
 */
function refreshWords({ step, deadline, finding }, refresh) {
  const late = deadline && finding && refresh.time > deadline.due &&
    `${signOf(finding.kind)} ${formatSeconds(refresh.time - deadline.due)} late: `;
  return `${late || ""}refresh after ${formatSeconds(refresh.time - step.time)}`;
}

/**
 * @param {Ue} ue
 * @param {Grant} grant
 * @param {Scale} x
 * @param {boolean} worded
 */
function deadlineMarks(ue, grant, x, worded) {
  const { step, deadline, refresh, finding, end } = grant;
  const tone = finding ? toneOf(finding.kind) : "";
  const missedUntil = refresh ? refresh.time : Math.min(end, report.end);
  return [
    deadline && finding && missedUntil > deadline.due &&
      chartBar(x, deadline.due, missedUntil, `overdue ${tone}`, finding.message),
    deadline && svg("path", { class: "deadline", d: `M${x(deadline.due)} -22V7` }),
    deadline && worded && chartText(x(deadline.due), -12,
      `refresh due after ${formatSeconds(deadline.due - step.time)}`, "", true),
    refresh && svg("a", { href: stepHref(ue, refresh), "aria-label": refreshWords(grant, refresh) },
      svg("path", { class: `refresh ${tone}`, d: `M${x(refresh.time)} 7l6 11h-12z` }),
      worded && chartText(x(refresh.time) - 10, 31, refreshWords(grant, refresh), tone)),
    !refresh && deadline && finding &&
      chartText(x(deadline.due), 31, `${signOf(finding.kind)} no refresh seen`, tone)];
}

/**
 * @param {Ue} ue
 * @param {Grant} grant
 * @param {Scale} x
 * @param {boolean} worded
 */
function grantMarks(ue, grant, x, worded) {
  const { step, end, expiry } = grant;
  const words = `${formatSeconds(expiry - step.time)} granted in frame ${step.frame}`;
  const fits = x(expiry) - x(step.time) > widthOf(words);
  return [
    expiry > end && chartBar(x, end, expiry, "unused", "Granted, but ended or replaced before"),
    chartBar(x, step.time, end, "grant", words),
    (fits || worded) && chartText(fits ? x(step.time) : x(expiry), 4, words),
    deadlineMarks(ue, grant, x, worded || Boolean(grant.finding))];
}

/**
 * @param {SaSpan} sa
 * @param {Scale} x
 * @param {boolean} worded
 */
function saMarks({ start, end, expiry, label }, x, worded) {
  const words = `lifetime ${formatSeconds(expiry - start)}`;
  const fits = x(expiry) - x(start) > widthOf(words);
  return [
    expiry > end && chartBar(x, end, expiry, "unused sa", "After the deregistration"),
    chartBar(x, start, end, "sa", `${label}: ${words}`),
    worded && chartText(fits ? x(start) : x(expiry), 4, words)];
}

/**
 * One row for each item, or, when they are many, two rows that they take in turn.
 * @template T
 * @param {T[]} items
 * @param {string} name
 * @param {number} height
 * @param {(item: T, worded: boolean) => Child} draw
 * @returns {ChartRow[]}
 */
function rowsFor(items, name, height, draw) {
  if (items.length <= OWN_ROWS) {
    return items.map((item, index) =>
      ({ name: `${name} ${index + 1}`, height, marks: draw(item, true) }));
  }
  return [0, 1].map((turn) => ({
    name: turn ? "" : `${name}s`,
    height,
    marks: items.map((item, index) => index % 2 === turn && draw(item, false)),
  }));
}

/**
 * @param {Step[]} steps
 * @param {Scale} x
 * @returns {ChartRow[]}
 */
function messageRows(steps, x) {
  /** @param {Step} step */
  const tick = (step) => svg("rect",
    { class: "tick", x: x(step.time) - 1, y: -6, width: 2, height: 12 },
    svg("title", {}, `Frame ${step.frame}: ${stepTitle(step)}`));
  const messages = steps.filter((step) => step.label);
  return [
    { name: "UE sends", height: 20, marks: messages.filter((s) => s.from === "ue").map(tick) },
    { name: "UE receives", height: 20, marks: messages.filter((s) => s.to === "ue").map(tick) }];
}

/**
 * @param {number} start
 * @param {number} end
 * @param {Scale} x
 * @param {number} height
 */
function timeAxis(start, end, x, height) {
  const rough = (end - start) / 10;
  const power = 10 ** Math.floor(Math.log10(rough));
  const pitch = power * ([1, 2, 5].find((factor) => factor * power >= rough) || 10);
  const ticks = [];
  for (let i = Math.ceil((start - report.start) / pitch); i * pitch <= end - report.start; i++) {
    const at = x(report.start + i * pitch);
    ticks.push(svg("path", { class: "grid", d: `M${at} ${CHART.top - 6}V${height - 20}` }),
      svg("text", { class: "axis", x: at, y: height - 5, "text-anchor": "middle" },
        `${Number((i * pitch).toFixed(3))} s`));
  }
  return ticks;
}

/**
 * @param {Scale} x
 * @param {number} height
 */
function captureEnd(x, height) {
  const at = x(report.end);
  const width = CHART.width - CHART.right - at;
  const y = CHART.top - 6;
  return width > 1 && [
    svg("rect", { class: "beyond", x: at, y, width, height: height - 20 - y }),
    svg("path", { class: "end", d: `M${at} 4V${height - 20}` }),
    chartText(at, 14, "capture ends", "axis")];
}

/** @param {Ue} ue */
export function timeChart(ue) {
  const timeline = timelineOf(ue);
  const steps = timeline.steps.slice(0, report.limits.steps);
  const grants = grantsOf(steps, timeline.deadlines, findingsOf(ue));
  const [sas, gaps] = [saSpansOf(steps), gapSpansOf(steps)];
  const times = [...steps.map((step) => step.time), ...gaps.map((gap) => gap.end)];
  const start = Math.min(...times);
  const expiries = (grants.length ? [...grants, ...sas] : []).map(({ expiry }) => expiry);
  const end = start + 1.02 * Math.max(0.01, Math.max(...times, ...expiries) - start);
  /** @type {Scale} */
  const x = (time) => CHART.left +
    (CHART.width - CHART.left - CHART.right) * (Math.max(start, Math.min(time, end)) - start) /
    (end - start);
  const rows = [
    ...messageRows(steps, x),
    ...rowsFor(grants, "Grant", 64, (grant, worded) => grantMarks(ue, grant, x, worded)),
    ...rowsFor(sas, "SA set", 22, (sa, worded) => saMarks(sa, x, worded))];
  if (gaps.length) {
    const marks = gaps.map((gap) => [chartBar(x, gap.start, gap.end, "gap", gap.label),
      x(gap.end) - x(gap.start) > widthOf(gap.label) && chartText(x(gap.start), 4, gap.label)]);
    rows.push({ name: "Not seen", height: 22, marks });
  }
  let y = CHART.top;
  const drawn = rows.map(({ name, height, marks }) => {
    y += height;
    return svg("g", { transform: `translate(0 ${y - height / 2})` },
      svg("text", { class: "axis", x: 0, y: 4 }, name), marks);
  });
  const height = y + 26;
  const viewBox = `0 0 ${CHART.width} ${height}`;
  return h("div.card.chart.scrolls", {},
    svg("svg", { viewBox, role: "group", "aria-label": "Time chart" },
      captureEnd(x, height), timeAxis(start, end, x, height), drawn));
}
