// A shared machine changes its speed from minute to minute, so programs take turns and are compared round by round.

/** No new round starts after this long. */
const enoughSeconds = 120;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs each of the programs once a round. One that is undefined is left out, and one that fails is not run again. */
export function inRounds(mostRounds, programs) {
  const runs = {};
  const deadline = performance.now() + 1000 * enoughSeconds;
  for (let round = 0; round < mostRounds && performance.now() < deadline; round++) {
    for (const [name, program] of Object.entries(programs)) {
      if (program && !runs[name]?.at(-1).failure) (runs[name] ??= []).push(program());
    }
  }
  return runs;
}

/** A failed run if there is one, and otherwise the run of median time. */
export function typicalRun(runs, key = "seconds") {
  return runs.find((run) => run.failure) ?? runs.toSorted((a, b) => a[key] - b[key])[runs.length >> 1];
}

/** The median of `measure` over the rounds of two programs, and it in words with its range. Undefined if one failed. */
export function compare(runs, others, measure, digits = 2) {
  if (!others || [...runs, ...others].some((run) => run.failure)) return undefined;
  const values = runs.map((run, round) => measure(run, others[round]));
  const [value, least, most] = [median(values), Math.min(...values), Math.max(...values)];
  const range = values.length > 1 ? ` [${least.toFixed(digits)}, ${most.toFixed(digits)}]` : "";
  return { value, text: `${value.toFixed(digits)}${range}` };
}
