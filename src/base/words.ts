// Counts and texts as messages and summaries show them.

/** A count with its thousands marked, or from 10¹² on with two digits and an exponent. */
export function formatCount(count: number): string {
  if (!Number.isFinite(count)) return "over 1e+308";
  // The first call of toLocaleString loads locale data, which takes longer than a small solve.
  return count < 1e12 ? String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",") : count.toPrecision(2);
}

/** A count with its noun, such as "1,024 cells". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

/** Text cut after a number of characters. */
export function shortened(text: string, mostCharacters: number): string {
  return text.length > mostCharacters ? `${text.slice(0, mostCharacters)}…` : text;
}
