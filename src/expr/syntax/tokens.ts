// Splits text, as people type it, into tokens that know their place.
import { LimitError } from "../../base/errors.js";
import { expressionLimits } from "../limits.js";
import { ExpressionError } from "./error.js";

export interface Token {
  readonly kind: "number" | "name" | "symbol";
  /** The standard spelling. */
  readonly text: string;
  readonly at: number;
}

const letter = String.raw`(?!π)[\p{Lu}\p{Ll}\p{Lo}_$]`;
const namePattern = String.raw`${letter}(?:${letter}|[\p{M}0-9₀-₉])*`;

/** A number takes its trailing dot, so `1.*x` is `1. * x`. */
const tokenPattern = new RegExp(
  [
    String.raw`(?<blank>[\s\p{Cf}]+|#.*)`,
    String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+−–]?\d+)?)`,
    `(?<name>${namePattern})`,
    "(?<superscript>[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)",
    String.raw`\*\*|\.[*/^]|[<>=!:]=|&&|\|\||[^]`,
  ].join("|"),
  "guy",
);

const wholeName = new RegExp(`^${namePattern}$`, "u");
const wordOperators = new Set(["and", "or", "xor", "not", "mod"]);
const symbols = new Set("+ - * × / ^ .* ./ .^ ( ) [ ] , ; ? : . ' = < <= > >= == != and or not mod".split(" "));
const symbolNames = new Map(Object.entries({ π: "pi", "√": "sqrt", "∇": "grad", "∞": "Infinity" }));

/** Each standard symbol with its other spellings. */
const spellings = {
  "-": "− – ‐ ‑",
  "*": "· ⋅ ∙ ∗",
  "/": "÷ ∕ ⁄",
  "^": "** ˆ",
  "<=": "≤",
  ">=": "≥",
  "!=": "≠",
  "=": ":=",
  "'": "ᵀ",
  and: "&&",
  or: "||",
  not: "!",
  mod: "%",
};
const standardSymbols = new Map(
  Object.entries(spellings).flatMap(([standard, others]) => others.split(" ").map((other) => [other, standard])),
);

const hints = new Map([
  ["&", 'Write "and".'],
  ["|", 'Write "or", or abs(…) for an absolute value.'],
  ["{", "Group with ( ), and write vectors with [ ]."],
  ['"', "Expressions hold no strings."],
  ["\\", "Write plain text, not LaTeX: sin(pi*x)."],
]);

/** Whether an expression can refer to something by this name. */
export function isValidName(name: string): boolean {
  return wholeName.test(name) && !wordOperators.has(name);
}

/** What an expression would read as names in any text, which need not be an expression. */
export function namesInText(text: string): string[] {
  return [...text.matchAll(tokenPattern)].flatMap(({ groups }) => groups?.name ?? []);
}

function superscriptTokens(superscript: string, at: number): Token[] {
  const digits = superscript.normalize("NFKC").replace(/\D/g, "");
  const opening = superscript.startsWith("⁻") ? ["^", "(", "-"] : ["^", "("];
  const symbol = (text: string): Token => ({ kind: "symbol", text, at });
  return [...opening.map(symbol), { kind: "number", text: digits, at }, symbol(")")];
}

function symbolToken(typed: string, at: number, text: string): Token {
  const name = symbolNames.get(typed);
  if (name) return { kind: "name", text: name, at };
  const standard = standardSymbols.get(typed) ?? typed;
  if (symbols.has(standard)) return { kind: "symbol", text: standard, at };
  const code = (typed.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  const shown = /\p{C}/u.test(typed) ? `U+${code}` : `"${typed}"`;
  throw new ExpressionError(`Unexpected character ${shown}. ${hints.get(typed) ?? ""}`.trimEnd(), text, at);
}

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: typed, index: at, groups = {} } of text.matchAll(tokenPattern)) {
    if (groups.blank) continue;
    if (groups.number) tokens.push({ kind: "number", text: typed.replace(/[−–]/, "-"), at });
    else if (groups.name) tokens.push({ kind: wordOperators.has(typed) ? "symbol" : "name", text: typed, at });
    else if (groups.superscript) tokens.push(...superscriptTokens(typed, at));
    else tokens.push(symbolToken(typed, at, text));
  }
  // Where no value comes before it, "mod" is the function.
  return tokens.map((token, k) =>
    text.startsWith("mod", token.at) && !endsValue(tokens[k - 1]) ? { ...token, kind: "name" } : token,
  );
}

/** Whether a value can end with this token. */
export function endsValue(token: Token | undefined): boolean {
  return token !== undefined && (token.kind !== "symbol" || ")]'".includes(token.text));
}

/** Checks that brackets match, and that the nesting stays within what a recursive parser can take. */
export function checkNesting(tokens: readonly Token[], text: string): void {
  // In each bracket, signs and powers nest until the next looser operator, and conditionals until the next comma.
  const open: { bracket: Token; outside: number; loose: number; tight: number }[] = [];
  let [outside, loose, tight] = [0, 0, 0];
  tokens.forEach((token, k) => {
    if (token.kind !== "symbol") return;
    if ("([".includes(token.text)) {
      open.push({ bracket: token, outside, loose, tight });
      [outside, loose, tight] = [outside + loose + tight + 1, 0, 0];
    } else if (")]".includes(token.text)) {
      const opened = open.pop();
      if (!opened || !["()", "[]"].includes(opened.bracket.text + token.text)) {
        throw new ExpressionError(`This "${token.text}" has no opening bracket to match.`, text, token.at);
      }
      ({ outside, loose, tight } = opened);
    } else if (token.text === "?") loose++;
    else if (",;".includes(token.text)) [loose, tight] = [0, 0];
    else if (["^", ".^"].includes(token.text) || !endsValue(tokens[k - 1])) tight++;
    else if (!["'", "."].includes(token.text)) tight = 0;
    if (outside + loose + tight > expressionLimits.nesting) throw tooDeep(token.at);
  });
  const unclosed = open.pop()?.bracket;
  if (unclosed) throw new ExpressionError(`This "${unclosed.text}" is never closed.`, text, unclosed.at);
}

/** The error for nesting past the limit at an offset. */
export function tooDeep(at: number): LimitError {
  return new LimitError(
    `At position ${at + 1}, the expression is nested more than ${expressionLimits.nesting} levels deep, which is ` +
      'the limit. Name its parts: "r = hypot(x, y); r^2".',
  );
}
