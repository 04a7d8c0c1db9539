import { bytes, ints, kept, parallel, release, run } from "../../compute/index.js";
import { allocateRows } from "../../linalg/csr.js";
import { SparseMatrix } from "../../linalg/sparse-matrix.js";
import type { ReferenceElement } from "../element.js";
import { type FunctionSpace } from "../space.js";
import * as loops from "./rows.generated.js";

/** A linear map between two spaces that acts on each cell by one of a few reference matrices. */
export interface CellwiseMap {
  /** For each cell of the target, the cell of the source that it reads. By default, the same cell. */
  readonly sourceCells?: Int32Array;
  /** A small whole number for each cell of the target. Cells with the same number and elements share a matrix. */
  readonly variants?: { readonly ofCells: Int32Array | Uint16Array; readonly count: number };
  /** The target's dofs of the source's basis functions, at `[targetDof * source.dofCount + sourceDof]`. */
  matrix(source: ReferenceElement, target: ReferenceElement, variant: number): Float64Array;
}

/** Entries of a reference matrix that are this close to a whole number differ from it by round-off only. */
const roundOff = 1e-12;

/** The rows of reference matrices, without their zeros. */
class Patterns {
  readonly start = [0];
  readonly dofs: number[] = [];
  readonly weights: number[] = [];

  /** Adds a matrix, and returns the number of its first row, counted from 1. */
  add(matrix: Float64Array, width: number): number {
    const first = this.start.length;
    for (let row = 0; row < matrix.length; row += width) {
      for (let dof = 0; dof < width; dof++) {
        const whole = Math.round(matrix[row + dof]);
        const weight = Math.abs(matrix[row + dof] - whole) < roundOff ? whole : matrix[row + dof];
        if (weight === 0) continue;
        this.dofs.push(dof);
        this.weights.push(weight);
      }
      this.start.push(this.dofs.length);
    }
    return first;
  }
}

type Target = Pick<FunctionSpace, "mesh" | "groups" | "nodeCount" | "components" | "dofCount">;

/** The nodes and signs of all groups, one group after another. `isCopy` says that they are the caller's to release. */
function joinGroups({ groups }: FunctionSpace): { nodes: Int32Array; signs: Int8Array; isCopy: boolean } {
  if (groups.length === 1) {
    const [{ nodes, signs }] = groups;
    return { nodes: kept(nodes), signs: signs ? kept(signs) : new Int8Array(0), isCopy: false };
  }
  const nodes = ints(groups.reduce((sum, group) => sum + group.nodes.length, 0));
  const signs = bytes(groups.some((group) => group.signs) ? nodes.length : 0).fill(1);
  let offset = 0;
  for (const group of groups) {
    nodes.set(group.nodes, offset);
    if (group.signs) signs.set(group.signs, offset);
    offset += group.nodes.length;
  }
  return { nodes, signs, isCopy: true };
}

/** Each group's first cell, its nodes for a cell, and where they start among the joined ones. */
function groupTable({ mesh, groups }: FunctionSpace): Int32Array {
  const table = new Int32Array(3 * groups.length);
  let offset = 0;
  groups.forEach(({ element, nodes }, g) => {
    table.set([mesh.groups[g].first, element.dofCount, offset], 3 * g);
    offset += nodes.length;
  });
  return table;
}

/** For each node of the target, the signed pattern of its row, and where the nodes of its source cell start. */
function planRows(source: FunctionSpace, target: Target, map: CellwiseMap, table: Patterns): [Int32Array, Int32Array] {
  const { sourceCells, variants } = map;
  const groupCount = source.groups.length;
  const [patterns, bases] = [ints(target.nodeCount), ints(target.nodeCount)];
  for (let g = target.groups.length - 1; g >= 0; g--) {
    const { first, count } = target.mesh.groups[g];
    const { element, nodes, signs } = target.groups[g];
    const [kinds, sources] = [ints(count), ints(count)];
    if (variants) kinds.set(variants.ofCells.subarray(first, first + count));
    if (sourceCells) sources.set(sourceCells.subarray(first, first + count));
    else run(loops.countFrom, first, count, sources);
    const isUsed = new Int32Array((variants?.count ?? 1) * groupCount);
    run(loops.classifyCells, count, groupCount, groupTable(source), kinds, sources, isUsed);

    const firstPatterns = isUsed.map((used, kind) => {
      const from = source.groups[kind % groupCount].element;
      return used && table.add(map.matrix(from, element, Math.floor(kind / groupCount)), from.dofCount);
    });
    const numbering = [element.dofCount, kept(nodes), !!signs, signs ? kept(signs) : new Int8Array(0)] as const;
    run(loops.planNodes, count, ...numbering, kinds, sources, firstPatterns, patterns, bases);
    release(kinds, sources);
  }
  return [patterns, bases];
}

/**
 * The matrix of a map, which acts on each of the target's components alike. Each row comes from one cell, so all
 * cells that share a dof must agree on it. It is allocated in the active workspace.
 */
export function cellwiseMatrix(source: FunctionSpace, target: Target, map: CellwiseMap): SparseMatrix {
  const { nodeCount, components } = target;
  const joined = joinGroups(source);
  const table = new Patterns();
  const [patterns, bases] = planRows(source, target, map, table);

  const range = { count: nodeCount, grain: 5000 };
  const start = Int32Array.from(table.start);
  const rowStart = ints(target.dofCount + 1);
  parallel(loops.countRows, range, components, patterns, start, rowStart);
  const { rows, columns, columnIndex, values } = allocateRows(target.dofCount, source.dofCount, rowStart);
  const rowPatterns = [patterns, bases, start, Int32Array.from(table.dofs), Float64Array.from(table.weights)] as const;
  const sourceCells = [joined.nodes, joined.signs.length > 0, joined.signs] as const;
  parallel(loops.fillRows, range, components, ...rowPatterns, ...sourceCells, rowStart, columnIndex, values);
  release(patterns, bases);
  if (joined.isCopy) release(joined.nodes, joined.signs);
  return new SparseMatrix(rows, columns, rowStart, columnIndex, values);
}
