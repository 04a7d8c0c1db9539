import { checkOptionNames } from "../../base/suggest.js";
import { activeWorkspace, clone, detach, doubles, release, resident, withWorkspace } from "../../compute/index.js";
import { Workspace } from "../../compute/index.js";
import { checkApply, checkFlag, checkSquare, checkVector, sizeText, toVector } from "../../linalg/checks.js";
import type { Operator } from "../../linalg/operator.js";
import { fillRandom } from "../../linalg/random.js";
import { checkSparse, type SparseMatrix } from "../../linalg/sparse-matrix.js";
import { combine, norm } from "../../linalg/vector.js";
import { NotFiniteError, SingularError } from "../errors.js";
import { type Factors, substitute } from "./factors.js";
import { factorise } from "./multifrontal.js";
import { equilibrate, type ScaledMatrix } from "./scaling.js";

/** The options of the direct solver. */
export interface DirectOptions {
  /** Whether the matrix may be singular. The unknowns that it leaves open are then set to 0. The default is false. */
  readonly singular?: boolean;
  /** Whether each solution is checked, and improved until its residual is at round-off. The default is true. */
  readonly refine?: boolean;
}

interface Factored extends ScaledMatrix {
  readonly factors: Factors;
}

/** A copy with each array passed through `move`. */
function moved(state: Factored, move: typeof detach, matrix: SparseMatrix): Factored {
  const segments = state.factors.segments.map((segment) => ({
    ...segment,
    fronts: move(segment.fronts),
    indices: move(segment.indices),
    values: move(segment.values),
  }));
  return { ...state, matrix, factors: { ...state.factors, segments } };
}

function singularError(unknown: number): SingularError {
  return new SingularError(
    `The matrix is singular to working precision: it does not determine unknown ${unknown}. Likely causes are a ` +
      `missing Dirichlet condition, a pressure that is fixed only up to a constant, a coefficient that is zero, ` +
      `advection with neither diffusion nor stabilisation, or a pair of spaces that is not stable.`,
  );
}

function largestAt(x: Float64Array): number {
  let at = 0;
  for (let i = 1; i < x.length; i++) if (Math.abs(x[i]) > Math.abs(x[at])) at = i;
  return at;
}

/**
 * Round-off can leave a pivot of fair size where there should be none. So inverse iteration looks for the
 * direction that the matrix shrinks most, which the factors must then be able to recover.
 */
function checkRegular({ matrix, factors }: Factored, matrixNorm: number): void {
  if (factors.undetermined.length > 0) throw singularError(factors.undetermined[0]);
  const [b, x, recovered] = [doubles(matrix.rows), doubles(matrix.rows), doubles(matrix.rows)];
  substitute(factors, fillRandom(b, 1), x, true);
  combine(1 / norm(x), x, 0, x, b);
  substitute(factors, b, x, false);
  const gain = norm(x);
  if (gain < 1e10) return;
  matrix.apply(x, b);
  substitute(factors, b, recovered, false);
  combine(1, x, -1, recovered, recovered);
  if (!(gain * matrixNorm * Number.EPSILON < 0.5 && norm(recovered) < 0.05 * gain)) throw singularError(largestAt(x));
}

/**
 * A⁻¹ by sparse factorisation, for any square matrix: definite, saddle-point or unsymmetric. It factorises once, in
 * nested dissection order with threshold pivoting, and each solve after that is cheap.
 */
export class DirectSolver implements Operator {
  readonly rows: number;
  readonly columns: number;
  /** "LDLT" for a symmetric matrix, and "LU" for any other. */
  readonly method: "LDLT" | "LU";
  /** How many numbers the factors hold. */
  readonly factorEntries: number;
  /** The number of unknowns that were left open, with `singular: true`. Round-off can hide a few of many. */
  readonly nullity: number;
  private readonly state: Factored;
  private readonly matrixNorm: number;
  private readonly refines: boolean;

  constructor(A: SparseMatrix, options: DirectOptions = {}) {
    checkSquare("DirectSolver", checkSparse("DirectSolver", A));
    checkOptionNames("DirectSolver", options, ["singular", "refine"]);
    const { singular = false, refine = true } = options;
    checkFlag("singular", singular);
    checkFlag("refine", refine);
    this.rows = this.columns = A.rows;
    this.refines = refine;

    const outer = activeWorkspace();
    const home = outer ?? new Workspace();
    try {
      const scaled = home.run(() => equilibrate(A));
      const { matrix, isSymmetric, rowScale, columnScale } = scaled;
      // The pivot that stands for a null vector gathers round-off from every row that the vector touches.
      const negligible = Number.EPSILON * (singular ? 5000 + 20 * A.rows : 4);
      const state = { ...scaled, factors: withWorkspace(() => factorise(matrix, isSymmetric, negligible, home)) };
      this.matrixNorm = withWorkspace(() => matrix.norm("infinity"));
      if (!singular) withWorkspace(() => checkRegular(state, this.matrixNorm));
      this.state = outer
        ? state
        : { ...moved(state, detach, matrix.detach()), rowScale: detach(rowScale), columnScale: detach(columnScale) };
    } finally {
      if (!outer) home.dispose();
    }
    const { isSymmetric, segments, undetermined } = this.state.factors;
    this.method = isSymmetric ? "LDLT" : "LU";
    this.factorEntries = segments.reduce((sum, segment) => sum + segment.valueCount, 0);
    this.nullity = undetermined.length;
  }

  /** x = A⁻¹ b */
  apply(b: Float64Array, x: Float64Array): void {
    checkApply(this, b, x);
    withWorkspace(() => this.solveInto(b, x, false));
  }

  /** x = A⁻ᵀ b */
  applyTranspose(b: Float64Array, x: Float64Array): void {
    checkApply(this, b, x, true);
    withWorkspace(() => this.solveInto(b, x, true));
  }

  /** A⁻¹ b, as a new array. */
  solve(b: ArrayLike<number>): Float64Array;
  /** Overwrites x with A⁻¹ b. */
  solve(b: ArrayLike<number>, x: Float64Array): void;
  solve(b: ArrayLike<number>, x = doubles(this.rows)): Float64Array {
    const load = toVector("The right-hand side", b);
    checkVector("The right-hand side", load, this.rows);
    this.apply(load, x);
    return x;
  }

  /** @internal Frees the factors before their workspace ends. Outside a workspace it does nothing. */
  release(): void {
    const { matrix, rowScale, columnScale, factors } = this.state;
    matrix.release();
    release(
      rowScale,
      columnScale,
      ...factors.segments.flatMap(({ fronts, indices, values }) => [fronts, indices, values]),
    );
  }

  /** Its kind and size, in words. */
  toString(): string {
    return `DirectSolver for a ${sizeText(this)} system: ${this.method}, ${this.factorEntries} entries in the factors`;
  }

  private solveInto(b: Float64Array, x: Float64Array, transposed: boolean): void {
    const state = moved(this.state, resident, this.refines ? this.state.matrix.resident() : this.state.matrix);
    const [before, after] = transposed ? [state.columnScale, state.rowScale] : [state.rowScale, state.columnScale];
    const [load, solution] = [doubles(this.rows), doubles(this.rows)];
    let largest = 0;
    for (let i = 0; i < load.length; i++) largest = Math.max(largest, Math.abs((load[i] = before[i] * b[i])));
    if (!Number.isFinite(largest)) throw new NotFiniteError("The right-hand side holds NaN or infinity.");
    if (largest > 0) {
      // At size 1, no norm overflows or underflows.
      largest = 2 ** Math.floor(Math.log2(largest));
      for (let i = 0; i < load.length; i++) load[i] /= largest;
      if (this.refines) this.solveAndRefine(state, load, solution, transposed);
      else substitute(state.factors, load, solution, transposed);
    }
    for (let i = 0; i < x.length; i++) x[i] = after[i] * solution[i] * largest;
  }

  private solveAndRefine({ matrix, factors }: Factored, b: Float64Array, x: Float64Array, transposed: boolean): void {
    const [residual, correction] = [clone(b), doubles(b.length)];
    const residuals = [norm(b)];
    for (let step = 1; ; step++) {
      substitute(factors, residual, correction, transposed);
      combine(1, x, 1, correction, x);
      residual.set(b);
      matrix[transposed ? "applyTransposeAdd" : "applyAdd"](x, residual, -1, 1);
      residuals.push(norm(residual));
      const backwardError = residuals[step] / (this.matrixNorm * norm(x) + residuals[0]);
      if (backwardError <= Number.EPSILON) return;
      if (step < 8 && residuals[step] < 0.5 * residuals[step - 1]) continue;
      if (backwardError < 1e-10) return;
      throw new SingularError(
        "The system has no solution: the matrix is singular, and the right-hand side is not in its range. " +
          "With flux conditions alone, the sources and the fluxes must balance.",
        residuals,
      );
    }
  }
}
