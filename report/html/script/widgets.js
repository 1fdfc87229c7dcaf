// Small parts that several sections use.
import { append, h } from "./dom.js";
import { formatFrame, formatNumber, plural } from "./format.js";
import { stepIndexAt } from "./model.js";

/** @type {Record<string, string>} The tone of each word; a tone has a colour and a sign. */
const TONES = {
  error: "bad", fail: "bad", failed: "bad", expired: "bad",
  warning: "warn",
  inconclusive: "doubt", unknown: "doubt",
  pass: "good", passed: "good", registered: "good", deregistered: "good", fixed: "good",
  note: "info",
};

/** @type {Record<string, string>} */
const SIGNS = { bad: "✕", warn: "!", doubt: "?", good: "✓", info: "i", quiet: "–" };

/** @param {string} word */
export function toneOf(word) {
  return TONES[word] || "quiet";
}

/** @param {string} word */
export function signOf(word) {
  return SIGNS[toneOf(word)];
}

/**
 * @param {string} word a kind, verdict or outcome
 * @param {string} [label]
 */
export function badge(word, label = word.replace("-", " ")) {
  return h(`span.badge.${toneOf(word)}`, {},
    h("span.sign", { "aria-hidden": true }, signOf(word)), label);
}

/** @param {[Kind, number][]} counts */
export function countBadges(counts) {
  return counts.map(([kind, count]) => badge(kind, ["error", "warning", "note"].includes(kind)
    ? plural(count, kind) : `${formatNumber(count)} ${kind}`));
}

/** @param {Ue} ue */
export function ueLink(ue) {
  return h("a.identity", { href: `#ue-${ue.number}` }, ue.id);
}

/**
 * @param {Ue} ue
 * @param {Place} place
 */
export function stepHref(ue, place) {
  const index = stepIndexAt(ue, place);
  return index < 0 ? undefined : `#ue-${ue.number}-step-${index + 1}`;
}

/**
 * The frame's number, as a link to the ladder where that has it.
 * @param {Ue} ue
 * @param {Place} place
 */
export function frameLink(ue, place) {
  const href = stepHref(ue, place);
  return h(href ? "a" : "span", { href }, formatFrame(place));
}

/** @param {[string, Child][]} rows those with no value are left out */
export function facts(rows) {
  return h("dl.facts", {}, rows.map(([name, value]) =>
    value && [h("dt", {}, name), h("dd", {}, value)]));
}

/**
 * @param {string[]} headings
 * @param {HTMLElement} body
 */
export function table(headings, body) {
  const head = h("thead", {}, h("tr", {}, headings.map((text) => h("th", { scope: "col" }, text))));
  return h("div.card.scrolls", {}, h("table", {}, head, body));
}

/** @param {Child[]} cells */
export function tableRow(...cells) {
  return h("tr", {}, cells.map((cell) => h("td", {}, cell)));
}

/**
 * Adds the first items to `parent`, and returns a button that adds more.
 * @template T
 * @param {HTMLElement} parent
 * @param {T[]} items
 * @param {(item: T) => Child} render
 * @param {number} first
 */
export function showSome(parent, items, render, first) {
  const button = h("button.more", { type: "button" });
  let shown = 0;
  /** @param {number} count */
  const add = (count) => {
    append(parent, items.slice(shown, shown + count).map(render));
    shown += count;
    button.textContent = `${formatNumber(items.length - shown)} more`;
    button.hidden = shown >= items.length;
  };
  button.addEventListener("click", () => add(Math.max(shown, 20)));
  add(first);
  return button;
}

/**
 * A fold whose content is built when it is first opened.
 * @param {string} selector
 * @param {Child} summary
 * @param {() => Child} content
 */
export function fold(selector, summary, content) {
  const details = h(`details.${selector}`, {}, h("summary", {}, summary));
  details.addEventListener("toggle", () => append(details, content()), { once: true });
  return details;
}

/**
 * Opens a fold and builds its content now, not when the browser gets round to it.
 * @param {Element} details
 */
export function unfold(details) {
  details.setAttribute("open", "");
  details.dispatchEvent(new Event("toggle"));
}

/**
 * A text with a button that copies it. Where the clipboard is closed, the text is selected.
 * @param {string} text
 */
export function copyable(text) {
  const code = h("code", {}, text);
  const button = h("button.copy", { type: "button", "aria-live": "polite" }, "Copy");
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = "Copied";
    } catch (error) {
      /** @type {Selection} */ (getSelection()).selectAllChildren(code);
      button.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
    }
  });
  return [code, " ", button];
}
