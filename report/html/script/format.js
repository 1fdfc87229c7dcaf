// Numbers, times and names as people read them.
import { report } from "./model.js";

/** @param {number} value */
export function formatNumber(value) {
  return String(value).replace(/\B(?=(\d{3})+$)/g, ",");
}

/**
 * @param {number} count
 * @param {string} noun
 * @param {string} [nouns]
 */
export function plural(count, noun, nouns = `${noun}s`) {
  return `${formatNumber(count)} ${count === 1 ? noun : nouns}`;
}

/** @param {number} seconds */
export function formatSeconds(seconds) {
  return `${Number(seconds.toFixed(Math.abs(seconds) < 10 ? 3 : 1))} s`;
}

/** @param {number} time */
export function formatOffset(time) {
  return (time - report.start).toFixed(3);
}

/** @param {number} time */
export function formatDate(time) {
  return `${new Date(time * 1000).toISOString().replace("T", " ").slice(0, -1)} UTC`;
}

/** @param {string} path */
export function baseName(path) {
  return path === "-" ? "standard input" : path.slice(path.lastIndexOf("/") + 1);
}

/** @param {Place} place */
export function formatFrame(place) {
  const file = report.captures.length > 1 && baseName(report.captures[place.capture].path);
  return `frame ${place.frame}${file ? ` of ${file}` : ""}`;
}

/** @param {string} text which stays as it is if it starts with an identity or the like */
export function capitalize(text) {
  return text.replace(/^[a-z](?=[a-z]*( |$))/, (letter) => letter.toUpperCase());
}

/**
 * @param {(string | false | null | undefined | 0)[]} parts
 * @param {string} [separator]
 */
export function joinPresent(parts, separator = " · ") {
  return parts.filter(Boolean).join(separator);
}

/** @param {Ue} ue */
export function formatSecurity(ue) {
  const algorithms = joinPresent([ue.integrity, ue.cipher], "/");
  return joinPresent([ue.mechanismWords, algorithms], ", ");
}
