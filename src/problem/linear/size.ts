// Estimates of memory and work, made before the work is done.
import { formatCount } from "../../base/words.js";
import { heapLimitBytes, outOfMemory } from "../../compute/index.js";
import type { Family } from "../../fem/element.js";
import type { Shape } from "../../mesh/shapes.js";
import type { AssemblyLevel, SolverChoice, Unknown } from "./types.js";

/** What decides the size of a problem. None of it needs the mesh to be refined or its dofs numbered. */
export interface ProblemSize {
  /** The most common shape of cell. */
  readonly shape: Shape;
  readonly cellCount: number;
  /** One for each real unknown. */
  readonly spaces: readonly { readonly family: Family; readonly order: number; readonly components?: number }[];
}

/** The size of a problem's linear system. */
export interface SizeEstimate {
  readonly dofs: number;
  /** The entries of its sparse matrix. */
  readonly entries: number;
  /** The least memory that an iterative solve takes in the heap. */
  readonly bytes: number;
}

/** For vertices, edges, faces and interiors: how many a cell has, and how many a large mesh has for each cell. */
const entityCounts = {
  segment: { own: [2, 1], shared: [1, 1] },
  tri: { own: [3, 3, 1], shared: [0.5, 1.5, 1] },
  quad: { own: [4, 4, 1], shared: [1, 2, 1] },
  tet: { own: [4, 6, 4, 1], shared: [1 / 6, 7 / 6, 2, 1] },
  hex: { own: [8, 12, 6, 1], shared: [1, 3, 3, 1] },
};

type ModelShape = keyof typeof entityCounts;

function binomial(n: number, k: number): number {
  return k < 0 || n < k ? 0 : k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k;
}

/** The dofs inside one entity of dimension d. Every family is a space of k-forms of some degree p. */
function interiorDofs(
  shape: ModelShape,
  { family, order, components = 1 }: ProblemSize["spaces"][number],
  d: number,
): number {
  const dim = entityCounts[shape].own.length - 1;
  const k = { H1: 0, ND: 1, RT: dim - 1, L2: dim }[family];
  const p = family === "RT" || family === "L2" ? order + 1 : order;
  if (d < k) return 0;
  const isSimplex = shape === "tri" || shape === "tet";
  return components * binomial(d, k) * (isSimplex ? binomial(p + k - 1, d) : p ** k * (p - 1) ** (d - k));
}

/** High orders on quadrilaterals and hexahedra are quicker and far smaller without a matrix. */
export function suitsMatrixFree(shapes: readonly Shape[], spaces: ProblemSize["spaces"]): boolean {
  const lowestOrder = (shape: Shape): number => (shape === "hex" ? 3 : shape === "quad" ? 4 : Infinity);
  return (
    spaces.length === 1 && spaces[0].family === "H1" && shapes.every((shape) => spaces[0].order >= lowestOrder(shape))
  );
}

/** The dofs, matrix entries and memory of a problem, from below. */
export function estimateProblemSize(
  { shape, cellCount, spaces }: ProblemSize,
  choice: SolverChoice = {},
): SizeEstimate {
  const model: ModelShape = shape === "point" ? "segment" : shape === "wedge" || shape === "pyramid" ? "tet" : shape;
  const { own, shared } = entityCounts[model];
  const inside = own.map((_, d) => spaces.reduce((sum, space) => sum + interiorDofs(model, space, d), 0));
  const dofs = cellCount * inside.reduce((sum, count, d) => sum + count * shared[d], 0);

  // A pair of dofs is counted at the smallest entity that holds both.
  const isSimplex = model === "tri" || model === "tet";
  const parts = (d: number, e: number): number => (isSimplex ? binomial(d + 1, e + 1) : 2 ** (d - e) * binomial(d, e));
  const pairs: number[] = [];
  let cellDofs = 0;
  for (let d = 0; d < own.length; d++) {
    cellDofs = inside.reduce((sum, count, e) => sum + (e <= d ? parts(d, e) * count : 0), 0);
    pairs.push(cellDofs ** 2 - pairs.reduce((sum, count, e) => sum + parts(d, e) * count, 0));
  }
  const entries = cellCount * pairs.reduce((sum, count, d) => sum + count * shared[d], 0);

  const level: AssemblyLevel = choice.assembly ?? (suitsMatrixFree([shape], spaces) ? "partial" : "full");
  // Several unknowns need not all be coupled, so only their diagonal blocks are certain.
  const matrixBytes = (16 * entries) / spaces.length;
  const stored = { full: matrixBytes, element: (8 * cellCount * cellDofs ** 2) / spaces.length, partial: 0, none: 0 };
  const bytes = stored[level] + 160 * dofs + 4 * cellCount * own[0];
  return { dofs: Math.round(dofs), entries: Math.round(entries), bytes };
}

/** The least bytes that a problem takes. Throws `LimitError`, with the estimate, if they cannot fit in the heap. */
export function checkProblemSize(size: ProblemSize, choice: SolverChoice = {}): number {
  const { bytes, dofs } = estimateProblemSize(size, choice);
  if (bytes <= heapLimitBytes) return bytes;
  throw outOfMemory(
    bytes,
    `With some ${formatCount(dofs)} dofs on ${formatCount(Math.round(size.cellCount))} cells, this problem`,
  );
}

/** The size of a problem that is numbered already. */
export function sizeOf(unknowns: readonly Unknown[]): ProblemSize {
  const { groups, cellCount } = unknowns[0].space.mesh;
  const { shape } = groups.reduce((most, group) => (group.count > most.count ? group : most));
  return { shape, cellCount, spaces: unknowns.map(({ space }) => space) };
}

/** Roughly the operations of a sparse factorisation by nested dissection, on a compact domain. */
export function factorisationWork(unknowns: readonly Unknown[]): number {
  const { dim } = unknowns[0].space.mesh;
  const dofs = unknowns.reduce((sum, { space }) => sum + space.dofCount, 0);
  const fields = unknowns.reduce((sum, { space }) => sum + (space.family === "L2" ? 1.5 : 1) * space.components, 0);
  const separator = fields * (dofs / fields) ** (1 - 1 / dim);
  return 20 * separator ** 3 + 20_000 * dofs;
}
