// A SIP message's text, with the offending headers marked.
import { h } from "./dom.js";

/** @type {Record<string, string>} */
const COMPACT_NAMES = {
  a: "accept-contact", b: "referred-by", c: "content-type", d: "request-disposition",
  e: "content-encoding", f: "from", i: "call-id", j: "reject-contact", k: "supported",
  l: "content-length", m: "contact", o: "event", r: "refer-to", s: "subject", t: "to",
  u: "allow-events", v: "via", x: "session-expires", y: "identity",
};

/** @param {string} name */
function canonicalName(name) {
  const lower = name.trim().toLowerCase();
  return lower.length === 1 ? COMPACT_NAMES[lower] || lower : lower;
}

/**
 * The start line, each header with its folded lines, and the body, under the names that rules use.
 * @param {string} text
 */
function messageParts(text) {
  const blank = /\r?\n\r?\n/.exec(text);
  const head = blank ? text.slice(0, blank.index) : text;
  const body = blank ? text.slice(blank.index + blank[0].length) : "";
  const parts = head.split(/\r?\n(?![ \t])/).map((line, index) =>
    ({ name: index ? canonicalName(line.split(":", 1)[0]) : "request-uri", line }));
  return body ? [...parts, { name: "body", line: `\n${body}` }] : parts;
}

/**
 * @param {{name: string, line: string}} part
 * @param {boolean} marked
 */
function partLine({ name, line }, marked) {
  const tag = marked ? "mark" : "span";
  if (name === "body") return h(`${tag}.line.body`, {}, line);
  const colon = line.indexOf(":") + 1;
  return h(`${tag}.line`, {}, h("b", {}, line.slice(0, colon)), line.slice(colon));
}

/** @param {string} header */
function absentLine(header) {
  return h("mark.line.absent", {}, `(no ${header} in this message)`);
}

/**
 * @param {string} text
 * @param {string[]} headers those to mark
 */
export function messageText(text, headers) {
  const marked = new Set(headers.map(canonicalName));
  const parts = messageParts(text);
  const absent = [...new Set(headers)].filter((header) =>
    !parts.some(({ name }) => name === canonicalName(header)));
  return h("pre.sip", {},
    parts.map((part) => partLine(part, marked.has(part.name))),
    absent.map(absentLine));
}

/**
 * The start line and one header alone.
 * @param {string} text
 * @param {string} header
 */
export function headerExcerpt(text, header) {
  const parts = messageParts(text);
  const lines = parts.filter(({ name }) => name === canonicalName(header));
  return h("pre.sip", {},
    lines[0] !== parts[0] && partLine(parts[0], false),
    lines.map((part) => partLine(part, true)),
    !lines.length && absentLine(header));
}
