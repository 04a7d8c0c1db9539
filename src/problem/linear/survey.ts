import { doubles, release } from "../../compute/index.js";
import type { Csr } from "../../linalg/csr.js";
import type { Operator } from "../../linalg/operator.js";
import { dot, largestEntry, norm, smallestEntry, sumOfEntries } from "../../linalg/vector.js";
import { NotFiniteError, SingularError } from "../../solvers/errors.js";
import { randomVector, weightedNorm } from "../../solvers/krylov/vectors.js";
import type { SystemAction } from "./system.js";

/** What two products and the diagonal tell about a system. */
export interface Survey {
  readonly isSymmetric: boolean;
  /** Symmetric with a diagonal of one sign. Such a system may still be indefinite, which CG then finds. */
  readonly looksDefinite: boolean;
  /** For each unknown, the sign of the sum of its diagonal entries. */
  readonly diagonalSigns: readonly number[];
  /** Brings the rows to one scale, if theirs differ so much that some would hide the others' residual. */
  readonly rowWeights?: Float64Array;
}

const widestHarmlessRange = 1e4;

function checkRows(system: SystemAction, image: Float64Array, diagonal: Float64Array, hasZeros: boolean): void {
  const isFinite = Number.isFinite(norm(image));
  if (isFinite && !hasZeros) return;
  system.unknowns.forEach(({ name, fixed }, k) => {
    const [rows, entries] = [system.part(image, k), system.part(diagonal, k)];
    if (!Number.isFinite(norm(rows))) {
      throw new NotFiniteError(
        `The matrix holds NaN or infinity in the equation of "${name}". The likely cause is a coefficient that is ` +
          "not finite somewhere, such as 1/x at x = 0 or the square root of a negative number.",
      );
    }
    const isFixed = new Set(fixed);
    const empty = rows.reduce((count, row, i) => count + Number(row === 0 && entries[i] === 0 && !isFixed.has(i)), 0);
    if (empty === 0) return;
    throw new SingularError(
      `The system is singular: ${empty} of the ${rows.length} dofs of "${name}" have an empty equation. The likely ` +
        "cause is a coefficient that is zero, kernels that cover only some blocks, or a mesh too coarse for the spaces.",
    );
  });
}

/** Where a row has no diagonal entry, as a constraint's has not, the size of its entry in the Schur complement. */
function fillWithSchurDiagonal({ rowStart, columnIndex, values }: Csr, sizes: Float64Array): void {
  const own = sizes.slice();
  for (let i = 0; i < sizes.length; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const other = own[columnIndex[k]];
      if (own[i] === 0 && other > 0) sizes[i] += values[k] ** 2 / other;
    }
  }
}

/** The size of each row: that of its diagonal entry, or of the Schur complement's where it has none. */
function rowSizes(system: SystemAction): Float64Array {
  const sizes = system.operator.diagonal!();
  for (let i = 0; i < sizes.length; i++) sizes[i] = Math.abs(sizes[i]);
  if (sizes.includes(0) && system.matrix) fillWithSchurDiagonal(system.matrix, sizes);
  return sizes;
}

/** The norm of a residual, with its rows brought to one scale. */
export function weightedSize({ rowWeights }: Survey, residual: Float64Array): number {
  return rowWeights ? weightedNorm(rowWeights, residual) : norm(residual);
}

/** Whether y · A x = x · A y for two random vectors. `inspect` is shown A x. */
export function isSymmetricOperator(A: Operator, inspect?: (image: Float64Array) => void): boolean {
  const [x, y, image] = [randomVector(A.rows, 1), randomVector(A.rows, 2), doubles(A.rows)];
  A.apply(x, image);
  inspect?.(image);
  const [forward, scale] = [dot(y, image), norm(image)];
  A.apply(y, image);
  const isSymmetric = Math.abs(forward - dot(x, image)) <= 1e-11 * scale;
  release(x, y, image);
  return isSymmetric;
}

/** Looks at a system, and refuses one that holds NaN or an empty row. */
export function surveySystem(system: SystemAction): Survey {
  const { operator, size, unknowns } = system;
  const diagonal = operator.diagonal!();
  const [lowest, highest] = [smallestEntry(diagonal), largestEntry(diagonal)];
  const diagonalSigns = unknowns.map((_, k) => Math.sign(sumOfEntries(system.part(diagonal, k))));
  const hasOneSign = lowest > 0 || highest < 0;
  const hasZeros = !hasOneSign && diagonal.includes(0);
  const isSymmetric = isSymmetricOperator(operator, (image) => checkRows(system, image, diagonal, hasZeros));
  release(diagonal);

  const looksDefinite = isSymmetric && hasOneSign;
  // Without diffusion the diagonal says nothing about the size of a row.
  const isEven = hasOneSign
    ? Math.max(highest / lowest, lowest / highest) < widestHarmlessRange
    : unknowns.length === 1;
  if (isEven) return { isSymmetric, looksDefinite, diagonalSigns };
  // Dividing by the diagonal tames penalty rows; dividing by its root makes several unknowns free of their units.
  const power = unknowns.length === 1 ? -1 : -0.5;
  const rowWeights = rowSizes(system);
  for (let i = 0; i < size; i++) rowWeights[i] = rowWeights[i] > 0 ? rowWeights[i] ** power : 0;
  return { isSymmetric, looksDefinite, diagonalSigns, rowWeights };
}
