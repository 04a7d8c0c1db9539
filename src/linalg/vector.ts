import { parallel, type Range, run } from "../compute/index.js";
import * as loops from "./vector.generated.js";

function entriesOf(x: Float64Array): Range {
  return { count: x.length, grain: 32_768 };
}

/** The inner product of two vectors of one length. */
export function dot(x: Float64Array, y: Float64Array): number {
  return parallel(loops.dot, entriesOf(x), x, y);
}

/** The Euclidean norm. */
export function norm(x: Float64Array): number {
  return Math.sqrt(dot(x, x));
}

/** The sum of a vector's entries. */
export function sumOfEntries(x: Float64Array): number {
  return parallel(loops.sum, entriesOf(x), x);
}

/** The largest entry that is not NaN. */
export function largestEntry(x: Float64Array): number {
  return run(loops.largestMultiple, x.length, 1, x);
}

/** The smallest entry that is not NaN. */
export function smallestEntry(x: Float64Array): number {
  return -run(loops.largestMultiple, x.length, -1, x);
}

/** z = a x + b y, where z may be x or y. */
export function combine(a: number, x: Float64Array, b: number, y: Float64Array, z: Float64Array): void {
  parallel(loops.combine, entriesOf(x), a, x, b, y, z);
}
