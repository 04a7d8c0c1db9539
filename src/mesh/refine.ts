import { accumulate } from "../base/index-lists.js";
import { formatCount } from "../base/words.js";
import { subdividedMesh } from "./inherit.js";
import { latticeCorners, latticeCount } from "./lattice.js";
import { checkMeshSize } from "./limits.js";
import type { Mesh } from "./mesh.js";
import { raiseCells, type Brood, type Piece } from "./offspring.js";
import { referenceCell, type Shape } from "./shapes.js";
import type { CellGroup } from "./types.js";

/** A child's corners, in halves of the parent's reference coordinates. */
type Child = readonly string[];

const childrenOf = (text: string): Child[] => text.split(", ").map((child) => child.split(" "));
const extrude = (children: Child[]): Child[] =>
  [0, 1].flatMap((layer) => children.map((child) => [0, 1].flatMap((end) => child.map((x) => x + (layer + end)))));

const halves = childrenOf("0 1, 1 2");
const triangles = childrenOf("00 10 01, 10 20 11, 10 01 11, 01 11 02");
const cornerTets = childrenOf("000 100 010 001, 100 200 110 101, 010 110 020 011, 001 101 011 002");

/** The inner octahedron's diagonals join the middles of the edges 02 and 13, 03 and 12, 01 and 23. */
const diagonals = childrenOf("010 101, 001 110, 100 011");
const tetSplits = diagonals.map((diagonal, d) => {
  const [first, second] = diagonals.filter((_, other) => other !== d);
  return [...cornerTets, ...first.flatMap((a) => second.map((b) => [...diagonal, a, b]))];
});

/** For each shape, the shapes of its children and, for each, the ways to cut them. */
const splits: Partial<Record<Shape, Partial<Record<Shape, Child[][]>>>> = {
  segment: { segment: [halves] },
  tri: { tri: [triangles] },
  quad: { quad: [extrude(halves)] },
  tet: { tet: tetSplits },
  hex: { hex: [extrude(extrude(halves))] },
  wedge: { wedge: [extrude(triangles)] },
  pyramid: {
    tet: [childrenOf("100 110 001 101, 010 110 001 011, 210 110 101 111, 120 110 011 111")],
    pyramid: [
      childrenOf(
        "000 100 010 110 001, 100 200 110 210 101, 010 110 020 120 011, 110 210 120 220 111, " +
          "001 101 011 111 002, 001 101 011 111 110",
      ),
    ],
  },
};

const splitsOf = (shape: Shape): [Shape, Child[][]][] => Object.entries(splits[shape] ?? {}) as [Shape, Child[][]][];

/** A part of a cell whose centre is a vertex of the children. */
interface Site {
  readonly d: number;
  readonly k: number;
  readonly vertices: readonly number[];
  readonly name: string;
}

/** The sites, in the order of their new numbers if the cell's vertices ascend. */
function sitesOf(shape: Shape): Site[] {
  const { entities, vertices: points, centre } = referenceCell(shape);
  const nameOf = (vertices: number[]): string =>
    centre.map((_, axis) => (2 * vertices.reduce((sum, v) => sum + points[v][axis], 0)) / vertices.length).join("");
  return entities
    .flatMap((parts, d) =>
      parts.flatMap(({ shape: part, vertices }, k) =>
        ["point", "segment", "quad", "hex"].includes(part) ? [{ d, k, vertices, name: nameOf(vertices) }] : [],
      ),
    )
    .sort((a, b) => a.vertices[0] - b.vertices[0] || a.d - b.d || a.vertices[1] - b.vertices[1]);
}

/** The lowest vertex of each part of dimension `d` that is a site, and -1 for the rest. */
function siteOwners(mesh: Mesh, d: number): Int32Array {
  const sites = mesh.groups.map(({ shape }) => sitesOf(shape).filter((site) => site.d === d));
  if (sites.flat().length === 0) return new Int32Array(0);
  const { count, ofCells } = mesh.entities(d);
  const owners = new Int32Array(count).fill(-1);
  mesh.groups.forEach((group, g) => {
    const { vertexCount, entities } = referenceCell(group.shape);
    for (const { k, vertices } of sites[g]) {
      for (let cell = 0; cell < group.count; cell++) {
        let lowest = mesh.vertexCount;
        for (let j = 0; j < vertices.length; j++)
          lowest = Math.min(lowest, group.vertices[cell * vertexCount + vertices[j]]);
        owners[ofCells[g][cell * entities[d].length + k]] = lowest;
      }
    }
  });
  return owners;
}

/** Numbers the sites of each dimension. Each follows its lowest old vertex, which keeps neighbours near in memory. */
function numberSites(mesh: Mesh): { numbers: Int32Array[]; vertexCount: number } {
  const numbers = Array.from({ length: mesh.dim + 1 }, (_, d) => siteOwners(mesh, d));
  const next = new Int32Array(mesh.vertexCount + 1);
  for (const owners of numbers) for (let i = 0; i < owners.length; i++) if (owners[i] >= 0) next[owners[i] + 1]++;
  accumulate(next);
  for (const owners of numbers)
    for (let i = 0; i < owners.length; i++) if (owners[i] >= 0) owners[i] = next[owners[i]]++;
  return { numbers, vertexCount: next[mesh.vertexCount] };
}

/**
 * The diagonal of each tetrahedron whose worst child is best. Children have equal volumes, so the best has the least
 * sum of squared edges. For a diagonal between edges of squared lengths a ≥ b, the worst sum is a constant − (2a + 3b)/4.
 */
function bestDiagonals({ coordinates, spaceDim }: Mesh, { nodes, count, geometryOrder }: CellGroup): Uint8Array {
  const corners = latticeCorners("tet", geometryOrder);
  const size = latticeCount("tet", geometryOrder);
  const squared = (cell: number, i: number, j: number): number => {
    const a = nodes[cell * size + corners[i]] * spaceDim;
    const b = nodes[cell * size + corners[j]] * spaceDim;
    let sum = 0;
    for (let axis = 0; axis < 3; axis++) sum += (coordinates[a + axis] - coordinates[b + axis]) ** 2;
    return sum;
  };
  const merit = (a: number, b: number): number => 3 * (a + b) - Math.max(a, b);
  const choices = new Uint8Array(count);
  for (let cell = 0; cell < count; cell++) {
    // Round-off must not decide a tie.
    const first = merit(squared(cell, 0, 2), squared(cell, 1, 3)) * (1 + 2e-9);
    const second = merit(squared(cell, 0, 3), squared(cell, 1, 2)) * (1 + 1e-9);
    const third = merit(squared(cell, 0, 1), squared(cell, 2, 3));
    choices[cell] = first >= Math.max(second, third) ? 0 : second >= third ? 1 : 2;
  }
  return choices;
}

function breed(
  mesh: Mesh,
  source: number,
  [shape, ways]: [Shape, Child[][]],
  numbers: Int32Array[],
  pieces: Piece[],
): Brood {
  const group = mesh.groups[source];
  const { entities } = referenceCell(group.shape);
  const sites = sitesOf(group.shape);
  const children = ways.flat().map((child) => {
    const places = child.map((name) => sites.findIndex((site) => site.name === name));
    return referenceCell(shape).isSimplex ? places.sort((a, b) => a - b) : places;
  });
  const firstPiece = pieces.length;
  for (const places of children) pieces.push({ corners: places.map((s) => [...sites[s].name].map((x) => +x / 2)) });

  const wayOf = ways.length > 1 ? bestDiagonals(mesh, group) : new Uint8Array(group.count);
  const table = Int32Array.from(children.flat());
  const [childCount, perCell] = [ways[0].length, table.length / ways.length];
  const vertices = new Int32Array(group.count * perCell);
  const cellOf = new Int32Array(group.count * childCount);
  const pieceOf = new Int32Array(cellOf.length);
  const lookups = sites.map(({ d, k }) => ({
    k,
    stride: entities[d].length,
    parts: mesh.entities(d).ofCells[source],
    numbers: numbers[d],
  }));
  const local = new Int32Array(sites.length);
  for (let cell = 0; cell < group.count; cell++) {
    for (let s = 0; s < local.length; s++) {
      const lookup = lookups[s];
      local[s] = lookup.numbers[lookup.parts[cell * lookup.stride + lookup.k]];
    }
    const way = wayOf[cell];
    for (let i = 0; i < perCell; i++) vertices[cell * perCell + i] = local[table[way * perCell + i]];
    for (let child = 0; child < childCount; child++) {
      cellOf[cell * childCount + child] = group.first + cell;
      pieceOf[cell * childCount + child] = firstPiece + way * childCount + child;
    }
  }
  return { shape, source, vertices, cellOf, pieceOf };
}

/** Refuses refinements that would pass the limits, before the first is made. */
export function checkRefinement(mesh: Mesh, times: number): void {
  let [cells, nodes] = [0, 0];
  for (const { shape, count, geometryOrder, vertices, nodes: groupNodes } of mesh.groups) {
    // A pyramid becomes 6 pyramids and 4 tetrahedra.
    const children = count * (shape === "pyramid" ? 8 ** times * (2 - 0.75 ** times) : 2 ** (mesh.dim * times));
    cells += Math.round(children);
    if (groupNodes !== vertices) nodes += Math.round(children) * latticeCount(shape, geometryOrder);
  }
  checkMeshSize(`Refining ${formatCount(mesh.cellCount)} cells ${times} times`, cells, nodes);
}

/** Halves every edge. */
export function refineOnce(mesh: Mesh): Mesh {
  const { numbers, vertexCount } = numberSites(mesh);
  const pieces: Piece[] = [];
  const broods = mesh.groups.flatMap(({ shape }, g) =>
    splitsOf(shape).map((split) => breed(mesh, g, split, numbers, pieces)),
  );
  return subdividedMesh(mesh, raiseCells(mesh, broods, pieces, vertexCount), true);
}
