import { describe, expect, it } from "vitest";
import { setThreadCount, withWorkspace } from "../../src/compute/index.js";
import { SparseMatrix } from "../../src/linalg/sparse-matrix.js";
import {
  expectClose,
  mapEntries,
  product,
  randomDense,
  randomVector,
  sum,
  table,
  timesVector,
  transposed,
} from "../support/dense-algebra.js";
import { gridGradient, gridLaplacian } from "../support/grid-matrices.js";

const { fromDense } = SparseMatrix;

describe.each([
  [1, 1, 1],
  [7, 12, 0.15],
  [30, 9, 0.6],
  [6, 400, 0.5],
])("a %i × %i matrix against dense algebra", (m, n, density) => {
  const a = randomDense(m, n, density, m);
  const A = fromDense(a);
  const [x, z] = [randomVector(n, 1), randomVector(m, 2)];
  const absolute = mapEntries(a, Math.abs);

  it("applies itself, its transpose and its absolute value", () => {
    const [y, w] = [new Float64Array(m).fill(NaN), new Float64Array(n).fill(NaN)];
    A.applyAdd(x, y, 2, 0);
    A.applyAdd(x, y, 3, -0.5);
    expectClose(
      y,
      timesVector(a, x).map((value) => 2 * value),
    );
    A.applyTranspose(z, w);
    A.applyTransposeAdd(z, w, 3, -2);
    expectClose(w, timesVector(transposed(a), z));
    A.residual(z, x, y);
    expectClose(
      y,
      timesVector(a, x).map((value, i) => z[i] - value),
    );
    A.applyAbsolute(x, y);
    expectClose(y, timesVector(absolute, x));
    A.applyAbsoluteTranspose(z, w);
    expectClose(w, timesVector(transposed(absolute), z));
    expectClose(A.times([...x]), timesVector(a, x));
  });

  it("forms Boolean products", () => {
    const [columns, rows] = [x, z].map((list) => [...list].map((value) => Number(value > 0.6)));
    expect([...A.booleanTimes(columns)]).toEqual(timesVector(absolute, columns).map(Math.sign));
    expect([...A.booleanTransposeTimes(rows)]).toEqual(timesVector(transposed(absolute), rows).map(Math.sign));
  });

  it("transposes, adds, scales and multiplies", () => {
    const [b, p, r] = [randomDense(m, n, 0.3, 3), randomDense(n, 5, 0.4, 4), randomDense(4, m, 0.5, 5)];
    expect(A.transpose().toDense()).toEqual(transposed(a));
    expectClose(A.plus(fromDense(b), 2, -3).toDense(), sum(a, b, 2, -3));
    expectClose(A.times(-2).toDense(), sum(a, a, -2, 0));
    expectClose(
      A.scaleRows(z).scaleColumns(x).toDense(),
      mapEntries(a, (value, i, j) => z[i] * value * x[j]),
    );
    expectClose(fromDense(r).times(A).toDense(), product(r, a));
    expectClose(A.rap(fromDense(p), fromDense(r)).toDense(), product(r, a, p));
    expectClose(
      fromDense(product(b, transposed(a)))
        .rap(A)
        .toDense(),
      product(transposed(a), product(b, transposed(a)), a),
    );
  });

  it("has the norms, entries and diagonal of the dense matrix", () => {
    const largestSum = (rows) => Math.max(...rows.map((row) => row.reduce((s, value) => s + value)));
    expectClose(
      [A.norm(), A.norm("max"), A.norm("one"), A.norm("infinity"), A.times(1e200).norm() / 1e200],
      [
        Math.hypot(...a.flat()),
        Math.max(...absolute.flat()),
        largestSum(transposed(absolute)),
        largestSum(absolute),
        Math.hypot(...a.flat()),
      ],
    );
    expectClose(A.rowSums(), timesVector(a, new Array(n).fill(1)));
    expect(table(m, n, (i, j) => A.get(i, j))).toEqual(a);
    expect([...A.diagonal()]).toEqual(a.slice(0, n).map((row, i) => row[i]));
    expect([...A.row(0).values]).toEqual(a[0].filter((value) => value !== 0));
  });

  it("drops small entries", () => {
    expect(A.threshold(0.5).toDense()).toEqual(mapEntries(a, (value) => (Math.abs(value) > 0.5 ? value : 0)));
    const kept = mapEntries(a, (value, i) => (Math.abs(value) >= 0.1 * Math.hypot(...a[i]) ? value : 0));
    expect(A.dropSmallEntries(0.1).toDense()).toEqual(kept);
  });
});

it("adds repeated triplets, in any order", () => {
  const A = SparseMatrix.fromTriplets(3, 2, [2, 0, 2, 2], [1, 1, 0, 1], [1, 2, 3, 4]);
  expect(A.toDense().flat()).toEqual([0, 2, 0, 0, 3, 5]);
  expect(String(A)).toBe("SparseMatrix 3 × 2, 3 stored entries");
});

it("extracts submatrices in any order, and blocks", () => {
  const a = randomDense(9, 8, 0.6, 1);
  const [rows, columns] = [
    [8, 1, 1, 4],
    [7, 0, 3],
  ];
  expect(fromDense(a).submatrix(rows, columns).toDense()).toEqual(table(4, 3, (i, j) => a[rows[i]][columns[j]]));
  expect(fromDense(a).split([4, 5], [2, 0, 6])[1][2].toDense()).toEqual(table(5, 6, (i, j) => a[4 + i][2 + j]));
});

it("keeps a small diagonal when it drops entries, and repairs zero rows", () => {
  const A = fromDense([
    [1e-9, 1, 1e-9],
    [0, 0, 0],
    [1e-20, 0, 0],
  ]);
  expect(A.dropSmallEntries(1e-3).toDense()[0]).toEqual([1e-9, 1, 0]);
  expect(A.repairZeroRows().toDense().slice(1).flat()).toEqual([0, 1, 0, 1e-20, 0, 0]);
  expect(A.repairZeroRows(1e-15).toDense()[2]).toEqual([0, 0, 1]);
});

it("sees asymmetry in rows of any scale", () => {
  expect(gridLaplacian([5, 6]).isSymmetric()).toBe(true);
  expect(
    fromDense([
      [1, 0, 0],
      [0, 1e-20, 1e-20],
      [0, 0, 1e-20],
    ]).isSymmetric(),
  ).toBe(false);
});

it("gives the same bits on any number of threads, inside a workspace and outside", () => {
  const work = () => {
    const A = gridLaplacian([220, 220]).scaleRows(randomVector(220 * 220, 1));
    const C = A.rap(gridGradient([220, 220]).transpose());
    return Buffer.from(
      C.plus(C.transpose())
        .times(new Float64Array(C.rows).map((_, i) => Math.sin(i)))
        .slice().buffer,
    );
  };
  setThreadCount(1);
  const alone = work();
  setThreadCount(3);
  expect(withWorkspace(work).equals(alone)).toBe(true);
});

it("refuses what does not fit", () => {
  const A = fromDense(randomDense(2, 3, 1, 1));
  const x = new Float64Array(3);
  expect(() => A.apply(x, x)).toThrow("where A is 2 × 3, y must have 2 entries, but has 3");
  expect(() => A.apply(x, x.subarray(1))).toThrow("over its input");
  expect(() => A.apply([1, 2, 3] as never, x)).toThrow("must be a Float64Array");
  expect(() => A.times(A)).toThrow("inner sizes differ");
  expect(() => A.times([[1], [2], [3]] as never)).toThrow("list of numbers");
  expect(() => A.plus(A.transpose())).toThrow("sizes differ");
  expect(() => A.get(2, 0)).toThrow("There is no row 2");
  expect(() => A.norm("frobenious" as never)).toThrow('Did you mean "frobenius"');
  expect(() => A.split([1, 1])).toThrow("add up to 2 × 2");
  expect(() => A.submatrix([0], [1, 1])).toThrow("listed twice");
  expect(() => fromDense([[1, 2], [3]])).toThrow("rows of one length");
  expect(() => SparseMatrix.fromTriplets(2, 2, [0], [0.5], [1])).toThrow("no column 0.5");
  expect(() => new SparseMatrix(1, 3, Int32Array.of(0, 2), Int32Array.of(2, 1), x.subarray(1))).toThrow("must ascend");
  expect(() => SparseMatrix.identity(1e4).toDense()).toThrow("too large");
});

it("forms a triple product whose partial sums cancel again and again", () => {
  const [rows, columns] = [401, 30];
  const a = table(rows, columns, (_, j) => j + 1);
  const r = table(3, rows, (i, k) => (i + 1) * (-1) ** k);
  const p = randomDense(columns, 7, 0.5, 1);
  expectClose(fromDense(a).rap(fromDense(p), fromDense(r)).toDense(), product(r, a, p));
});
