// Numbers and users' names as text.
import type { Range } from "./geometry/simplices.js";

/** Text for HTML and SVG. Characters that XML cannot hold become U+FFFD. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"]/g, (character) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[character]!);
}

/** Text for the body of an HTML output. Front ends look there for maths, but never across elements. */
export function htmlText(text: string): string {
  return escapeMarkup(text).replace(/[$\\]/g, "<span>$&</span>");
}

/** Text for Plotly, which reads tags, `$maths$` and `%{templates}` in its labels. */
export function plotlyText(text: string): string {
  return text.replace(/[&<>$%\\]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Text cut to a number of characters. */
export function shortened(text: string, length: number): string {
  const characters = [...text.replace(/\s/g, " ")];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : characters.join("");
}

/** A number to some significant digits, without trailing zeros. */
export function numberText(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 10 ** Math.max(digits, 6)) ? rounded.toExponential() : String(rounded);
}

/** A range in words. An end that is only round-off beside the other is 0. */
export function rangeText([least, most]: Range): string {
  if (!(least <= most)) return "no finite values";
  const size = Math.max(Math.abs(least), Math.abs(most));
  const [from, to] = [least, most].map((end) => numberText(Math.abs(end) < 1e-10 * size ? 0 : end));
  return from === to ? `${from} throughout` : `from ${from} to ${to}`;
}
