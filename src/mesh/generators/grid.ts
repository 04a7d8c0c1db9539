import { union } from "../../base/index-lists.js";
import { Mesh, type MeshParent } from "../mesh.js";
import { referenceCell, type Shape } from "../shapes.js";
import { isReflected } from "../symmetry.js";

/** The cells that fill a box, by the box's corners in lattice order. Simplices lie around the diagonal. */
export const boxSplits = {
  segment: ["01"],
  tri: ["013", "023"],
  quad: ["0123"],
  tet: ["0137", "0157", "0237", "0267", "0457", "0467"],
  hex: ["01234567"],
  wedge: ["013457", "023467"],
} satisfies Partial<Record<Shape, string[]>>;

/** A box that is divided evenly into smaller ones, each of which is split in the same way. */
export interface Grid {
  readonly shape: keyof typeof boxSplits;
  /** The number of boxes along each axis. */
  readonly counts: readonly number[];
  readonly origin: readonly number[];
  readonly size: readonly number[];
}

/** The names of the low and the high side along each axis. */
export function sideNames(dim: number): string[][] {
  return [["left", "right"], ...(dim === 3 ? [["front", "back"]] : []), ["bottom", "top"]].slice(0, dim);
}

/** The sides in the order of their ids, from 1, as MFEM numbers them. */
const sidesById = ["", "left right", "bottom right top left", "bottom front right back left top"];

/** The corners of each cell of the unit box. */
function unitCells({ shape, counts }: Grid): number[][][] {
  return boxSplits[shape].map((word) => [...word].map((corner) => counts.map((_, axis) => (+corner >> axis) & 1)));
}

// Grids are written by these two small loops, because a process compiles them far sooner than it would nested ones.

/** Follows the `length` entries from `start` with copies, each `step` higher than the last, until there are `times`. */
function repeat(array: Int32Array, start: number, length: number, times: number, step: number): void {
  for (let at = start + length, end = start + times * length; at < end; at++) array[at] = array[at - length] + step;
}

function fillEvery(array: Float64Array, stride: number, start: number, end: number, value: number): void {
  for (let at = start; at < end; at += stride) array[at] = value;
}

function gridCoordinates({ counts, origin, size }: Grid): Float64Array {
  const dim = counts.length;
  const coordinates = new Float64Array(counts.reduce((product, n) => product * (n + 1), dim));
  let length = dim;
  counts.forEach((n, axis) => {
    for (let i = 0; i <= n; i++) {
      const x = origin[axis] + (i === n ? size[axis] : (size[axis] * i) / n);
      coordinates.copyWithin(i * length, 0, length);
      fillEvery(coordinates, dim, i * length + axis, (i + 1) * length, x);
    }
    length *= n + 1;
  });
  return coordinates;
}

function gridVertices(grid: Grid): Int32Array {
  const [nx, ny = 1, nz = 1] = grid.counts;
  const firstBox = Int32Array.from(unitCells(grid).flat(), ([i, j = 0, k = 0]) => i + (nx + 1) * (j + (ny + 1) * k));
  const vertices = new Int32Array(nx * ny * nz * firstBox.length);
  vertices.set(firstBox);
  repeat(vertices, 0, firstBox.length, nx, 1);
  repeat(vertices, 0, nx * firstBox.length, ny, nx + 1);
  repeat(vertices, 0, nx * ny * firstBox.length, nz, (nx + 1) * (ny + 1));
  return vertices;
}

/**
 * A number for each cell of a grid with even counts. `firstBlock` has those of the first 2 × 2 × 2 boxes, and they are
 * `step` higher from each such block to the next.
 */
function tileBlocks(counts: readonly number[], firstBlock: readonly number[], step: number): Int32Array {
  const perBox = firstBlock.length >> counts.length;
  const lengths = counts.reduce((sizes, n, axis) => [...sizes, sizes[axis] * n], [perBox]);
  const numbers = new Int32Array(lengths[counts.length]);
  const fill = (axes: number, start: number, octant: number): void => {
    if (axes === 0) return numbers.set(firstBlock.slice(octant * perBox, (octant + 1) * perBox), start);
    const axis = axes - 1;
    const length = lengths[axis];
    fill(axis, start, octant);
    fill(axis, start + length, octant + 2 ** axis);
    repeat(numbers, start, 2 * length, counts[axis] / 2, (step * length) / perBox / 2 ** axis);
  };
  fill(counts.length, 0, 0);
  return numbers;
}

function sideFacets(grid: Grid, axis: number, end: number): Int32Array {
  const { counts, shape } = grid;
  const cells = unitCells(grid);
  const inBox = cells.flatMap((corners, cell) =>
    referenceCell(shape).facets.flatMap(({ vertices }, k) =>
      vertices.every((v) => corners[v][axis] === end) ? [8 * cell + k] : [],
    ),
  );
  const product = (factors: readonly number[]): number => factors.reduce((a, b) => a * b, 1);
  const [run, runCount] = [product(counts.slice(0, axis)), product(counts.slice(axis + 1))];
  const codes = new Int32Array(run * runCount * inBox.length);
  for (let r = 0, at = 0; r < runCount; r++) {
    const start = (r * counts[axis] + end * (counts[axis] - 1)) * run;
    for (let box = start; box < start + run; box++)
      for (const code of inBox) codes[at++] = 8 * box * cells.length + code;
  }
  return codes;
}

/** The reference coordinates of a point of the unit box in one of its cells, whose edges all run along 0 or 1 steps. */
function referencePoint(shape: Shape, corners: number[][], point: number[]): number[] {
  if (shape === "quad" || shape === "hex") return point;
  // The simplex climbs from corner to corner, each time along one more axis.
  const steps = shape === "wedge" ? 2 : point.length;
  const climbed = corners
    .slice(1, steps + 1)
    .map((corner, k) => point[corner.findIndex((x, axis) => x > corners[k][axis])]);
  return [...climbed.map((x, k) => x - (climbed[k + 1] ?? 0)), ...point.slice(steps)];
}

/** The grid with half as many boxes each way, which this one refines. */
function coarserGrid(grid: Grid): MeshParent {
  const { shape, counts } = grid;
  const cells = unitCells(grid);
  const holders: number[] = [];
  const embeddings: number[][][] = [];
  const embeddingAt: number[] = [];
  for (let octant = 0; octant < 2 ** counts.length; octant++) {
    for (const corners of cells) {
      const points = corners.map((corner) => corner.map((x, axis) => (x + ((octant >> axis) & 1)) / 2));
      const candidates = cells.map((holder) => points.map((point) => referencePoint(shape, holder, point)));
      const holder = candidates.findIndex((inside) => inside.flat().every((x) => x >= 0));
      const known = embeddings.findIndex((old) => `${old}` === `${candidates[holder]}`);
      holders.push(holder);
      embeddingAt.push(known >= 0 ? known : embeddings.push(candidates[holder]) - 1);
    }
  }
  const cellOf = tileBlocks(counts, holders, cells.length);
  const embeddingOf = new Uint16Array(tileBlocks(counts, embeddingAt, 0));
  return { mesh: gridMesh({ ...grid, counts: counts.map((n) => n / 2) }), cellOf, embeddingOf, embeddings };
}

/** Writes a grid down directly, with its named sides. While its counts are even, it has a coarser grid as its parent. */
export function gridMesh(grid: Grid): Mesh {
  const { shape, counts } = grid;
  const spaceDim = counts.length;
  const coordinates = gridCoordinates(grid);
  const vertices = gridVertices(grid);
  const count = vertices.length / referenceCell(shape).vertexCount;
  const flipped = new Uint8Array(count);
  const cells = unitCells(grid);
  flipped.set(cells.map((corners) => Number(isReflected(shape, corners))));
  for (let filled = cells.length; filled < count; filled *= 2) flipped.copyWithin(filled, 0, filled);
  const group = { shape, first: 0, count, vertices, geometryOrder: 1, nodes: vertices, affine: true };

  const sides = sideNames(spaceDim).flatMap((names, axis) =>
    names.map((name, end) => ({
      name,
      id: sidesById[spaceDim].split(" ").indexOf(name) + 1,
      codes: sideFacets(grid, axis, end),
    })),
  );
  return new Mesh({
    geometry: { spaceDim, coordinates, groups: [group], flipped },
    vertexCount: coordinates.length / spaceDim,
    labels: {
      blocks: 1,
      extraBlocks: new Map(),
      boundaries: new Map(sides.map(({ id, codes }) => [id, codes])),
      blockNames: new Map(),
      boundaryNames: new Map(sides.map(({ name, id }) => [name, [id]])),
    },
    outerFacets: union(sides.map(({ codes }) => codes)),
    findParent: () => (counts.every((n) => n % 2 === 0) ? coarserGrid(grid) : undefined),
  });
}
