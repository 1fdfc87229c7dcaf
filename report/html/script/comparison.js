// Expected and actual side by side, with what differs marked.
import { h } from "./dom.js";

/**
 * Splits behind each separator that stands outside quotes and angle brackets.
 * @param {string} text
 * @param {string} separator
 */
function splitOutside(text, separator) {
  const pieces = [""];
  for (const token of text.match(/"(?:[^"\\]|\\.)*"|<[^<>]*>|[^]/g) || []) {
    pieces[pieces.length - 1] += token;
    if (token === separator) pieces.push("");
  }
  return pieces;
}

/** @param {string} piece */
function essence(piece) {
  return piece.replace(/[\s;,]/g, "").toLowerCase();
}

/**
 * Lists of entries with parameters, such as Security-Verify. Entries are compared by position and
 * parameters as a set, since their order, case and spacing mean nothing.
 * @param {string} text
 * @param {string} other
 */
function markParameters(text, other) {
  const counterparts = splitOutside(other, ",");
  return splitOutside(text, ",").map((entry, index) => {
    const known = new Set(splitOutside(counterparts[index] || "", ";").map(essence));
    return h("div.entry", {}, splitOutside(entry.trim(), ";").map((parameter) =>
      h(known.has(essence(parameter)) ? "span" : "mark", {}, parameter)));
  });
}

/**
 * Marks the words between the start and the end that both texts share. Texts that share little
 * are descriptions rather than values, and stay as they are.
 * @param {string} text
 * @param {string} other
 */
function markMiddle(text, other) {
  const [own, theirs] = [text, other].map((value) => value.match(/\w+|[^]/g) || []);
  const shorter = Math.min(own.length, theirs.length);
  let head = 0;
  while (head < shorter && own[head] === theirs[head]) head++;
  let tail = 0;
  while (head + tail < shorter && own[own.length - 1 - tail] === theirs[theirs.length - 1 - tail]) {
    tail++;
  }
  const middle = own.slice(head, own.length - tail).join("");
  const areValues = !/\s/.test(text + other) || head + tail > shorter / 2;
  if (!middle || !areValues) return text;
  return [own.slice(0, head).join(""), h("mark", {}, middle),
    own.slice(own.length - tail).join("")];
}

/** @param {Finding} finding */
export function comparison({ expected, actual, difference }) {
  /** @param {string | null} text */
  const hasParameters = (text) => /\S;\s?[\w.+-]+=/.test(text || "");
  const mark = hasParameters(expected) && hasParameters(actual) ? markParameters : markMiddle;
  /** @type {(name: string, text: string | null, other: string | null) => Child} */
  const side = (name, text, other) => text !== null &&
    h(`div.${name.toLowerCase()}`, {}, h("b", {}, name),
      h("div.value", {}, other ? mark(text, other) : text || "(empty)"));
  return (expected !== null || actual !== null) && [
    h("div.comparison", {}, side("Expected", expected, actual), side("Actual", actual, expected)),
    difference && h("p.difference", {}, h("b", {}, "First difference: "), difference)];
}
