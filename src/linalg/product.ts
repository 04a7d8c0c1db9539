import { InputError } from "../base/errors.js";
import { doubles, ints, parallel, release, resident, threadCount, Workspace } from "../compute/index.js";
import { checkNumber, sizeText } from "./checks.js";
import { allocateRows, arraysOf, type Csr, releaseCsr, rowsOf, transposeCsr } from "./csr.js";
import * as loops from "./product.generated.js";
import * as triple from "./triple-product.generated.js";

function checkFactors(A: Csr, B: Csr): void {
  if (A.columns === B.rows) return;
  throw new InputError(`Cannot multiply a ${sizeText(A)} matrix by a ${sizeText(B)} one: the inner sizes differ.`);
}

/** A B */
export function multiplyCsr(A: Csr, B: Csr): Csr {
  checkFactors(A, B);
  const range = rowsOf(A, 30_000 / (1 + B.values.length / (B.rows + 1)));
  const stride = B.columns + 16;
  const [marks, rowStart] = [ints(threadCount() * stride), ints(A.rows + 1)];
  parallel(loops.countProduct, range, A.rowStart, A.columnIndex, B.rowStart, B.columnIndex, stride, marks, rowStart);
  const C = allocateRows(A.rows, B.columns, rowStart);
  const [lists, sums] = [ints(marks.length), doubles(marks.length)];
  parallel(loops.fillProduct, range, ...arraysOf(A), ...arraysOf(B), stride, marks, lists, sums, ...arraysOf(C));
  release(marks, lists, sums);
  return C;
}

/** One row in this many is computed ahead, to size the store of the triple product. */
const sampleSpacing = 64;

/** R A P, where R is Pᵀ unless it is given. Neither R A nor A P is stored, and nearly every row is computed once. */
export function tripleProduct(A: Csr, P: Csr, R?: Csr): Csr {
  checkFactors(A, P);
  const left = R ?? transposeCsr(P);
  checkFactors(left, A);
  const { rows } = left;
  const range = rowsOf(left, 15_000 / (1 + A.values.length / (A.rows + 1)));
  const scratch = new Workspace();
  try {
    const fine = A.columns + 16;
    const stride = fine + P.columns + 16;
    const [job, places, used] = scratch.run(() => {
      const size = threadCount() * stride;
      const marks = ints(threadCount() * (stride - fine));
      const arrays = [...[left, A, P].flatMap(arraysOf).map(resident), marks, ints(size), doubles(size)];
      return [resident(Int32Array.of(...arrays.map((array) => array.byteOffset), fine, stride)), ints(rows), ints(1)];
    });
    const samples = Math.floor(rows / sampleSpacing);
    const sampled = parallel(triple.sampleRows, { ...range, count: samples }, job, sampleSpacing);
    const capacity = Math.ceil(Math.min(2 ** 28, 1.3 * sampled * sampleSpacing + 5000));
    const store = scratch.run(() => [ints(capacity), doubles(capacity)] as const);
    const rowStart = ints(rows + 1);
    parallel(triple.draftRows, range, job, capacity, used, ...store, places, rowStart);
    const result = allocateRows(rows, P.columns, rowStart);
    parallel(triple.finishRows, range, job, ...store, places, ...arraysOf(result));
    return result;
  } finally {
    scratch.dispose();
    if (!R) releaseCsr(left);
  }
}

/** a A + b B, on the union of their patterns. */
export function addCsr(a: number, A: Csr, b: number, B: Csr): Csr {
  if (A.rows !== B.rows || A.columns !== B.columns) {
    throw new InputError(`Cannot add a ${sizeText(A)} matrix and a ${sizeText(B)} one: their sizes differ.`);
  }
  checkNumber("The factor a", a);
  checkNumber("The factor b", b);
  const range = rowsOf(A.values.length > B.values.length ? A : B);
  const rowStart = ints(A.rows + 1);
  parallel(loops.countSum, range, A.rowStart, A.columnIndex, B.rowStart, B.columnIndex, rowStart);
  const C = allocateRows(A.rows, A.columns, rowStart);
  parallel(loops.fillSum, range, a, ...arraysOf(A), b, ...arraysOf(B), ...arraysOf(C));
  return C;
}
