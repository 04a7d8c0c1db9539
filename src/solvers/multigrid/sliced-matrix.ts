import { doubles, ints, parallel, type Range, release, run } from "../../compute/index.js";
import { checkApply } from "../../linalg/checks.js";
import { accumulate } from "../../linalg/csr.generated.js";
import { type Csr, rowsOf } from "../../linalg/csr.js";
import type { Operator } from "../../linalg/operator.js";
import { combine } from "../../linalg/vector.js";
import { rangeOf } from "../krylov/vectors.js";
import * as loops from "./sliced.generated.js";

/** How the entries of a preconditioner's matrices are stored. Vectors and sums are always double. */
export type Precision = "single" | "double";

/** The weights of one step of a polynomial smoother: y = keep x − recall y + weight D⁻¹ (b − A x). */
export interface RelaxationStep {
  readonly keep: number;
  readonly recall: number;
  readonly weight: number;
}

/** A copy of a matrix for fast products only: four rows side by side for SIMD, and no stored zeros. */
export class SlicedMatrix implements Operator {
  readonly rows: number;
  readonly columns: number;
  private readonly range: Range;
  private readonly layout: [rows: number, isSingle: boolean, sliceStart: Int32Array, steps: Int32Array];
  /** The power of two that was taken out of the entries, to keep them in the range of single precision. */
  private readonly scale: number;

  constructor(A: Csr, precision: Precision) {
    const { rows, rowStart, columnIndex, values } = A;
    this.rows = rows;
    this.columns = A.columns;
    const count = Math.ceil(rows / 4);
    this.range = { count, grain: Math.ceil(rowsOf(A, 60_000).grain / 4) };

    const [sliceStart, cutoffs] = [ints(count + 1), doubles(rows)];
    const size = parallel(loops.measureSlices, this.range, rows, rowStart, values, cutoffs, sliceStart) / rows;
    this.scale = size > 0 ? 2 ** Math.round(Math.log2(size)) : 1;
    const isSingle = precision === "single";
    const steps = ints(run(accumulate, count, sliceStart) * (isSingle ? 8 : 12));
    const source = [rows, rowStart, columnIndex, values, cutoffs] as const;
    parallel(loops.fillSlices, this.range, ...source, 1 / this.scale, isSingle, sliceStart, steps);
    release(cutoffs);
    this.layout = [rows, isSingle, sliceStart, steps];
  }

  apply(x: Float64Array, y: Float64Array): void {
    checkApply(this, x, y);
    parallel(loops.multiply, this.range, ...this.layout, this.scale, x, false, y, y);
  }

  /** y = w + a A x, where y may be w. */
  addProduct(w: Float64Array, a: number, x: Float64Array, y: Float64Array): void {
    parallel(loops.multiply, this.range, ...this.layout, a * this.scale, x, true, w, y);
  }

  /** One smoothing step in a single pass, where d is the inverse diagonal. */
  relax(
    { keep, recall, weight }: RelaxationStep,
    d: Float64Array,
    b: Float64Array,
    x: Float64Array,
    y: Float64Array,
  ): void {
    parallel(loops.relax, this.range, ...this.layout, this.scale, keep, recall, weight, d, b, x, y);
  }

  release(): void {
    release(this.layout[2], this.layout[3]);
  }
}

/** r = b − A x, where r is neither b nor x. */
export function subtractProduct(A: Operator, b: Float64Array, x: Float64Array, r: Float64Array): void {
  if (A instanceof SlicedMatrix) return A.addProduct(b, -1, x, r);
  A.apply(x, r);
  combine(1, b, -1, r, r);
}

/** One smoothing step from a residual r that is already known. With keep = 0, x is not read. */
export function relaxWith(
  step: RelaxationStep,
  d: Float64Array,
  r: Float64Array,
  x: Float64Array,
  y: Float64Array,
): void {
  parallel(loops.relaxWith, rangeOf(y), step.keep, step.recall, step.weight, d, r, x, y);
}
