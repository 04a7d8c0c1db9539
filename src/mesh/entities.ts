import { sequence } from "../base/index-lists.js";
import { clone, detach, ints, parallel, run, withWorkspace } from "../compute/index.js";
import * as loops from "./entities.generated.js";
import { referenceCell } from "./shapes.js";
import type { Entities, GroupTopology } from "./types.js";

type GroupArguments = [cells: number, width: number, vertices: Int32Array, perCell: number, corners: Int32Array];

/** A group and its entities of dimension `d`, as the loops take them. */
function argumentsOf({ shape, count, vertices }: GroupTopology, d: number): GroupArguments {
  const { vertexCount, entities } = referenceCell(shape);
  const corners = entities[d].flatMap((entity) => [...entity.vertices, -1, -1].slice(0, 4));
  return [count, vertexCount, clone(vertices), entities[d].length, clone(Int32Array.from(corners))];
}

/** Numbers the parts of dimension `d`, so that cells which share one agree on its number. */
export function numberEntities(groups: readonly GroupTopology[], vertexCount: number, d: number): Entities {
  if (d === 0) return { count: vertexCount, ofCells: groups.map(({ vertices }) => vertices) };
  if (d === referenceCell(groups[0].shape).dim) {
    const cells = sequence(groups.reduce((sum, { count }) => sum + count, 0));
    return { count: cells.length, ofCells: groups.map(({ first, count }) => cells.subarray(first, first + count)) };
  }
  return matchEntities(groups, vertexCount, d);
}

/** Numbers edges (1) or faces (2) by their vertices, even where they are the cells themselves. */
export function matchEntities(groups: readonly GroupTopology[], vertexCount: number, d: number): Entities {
  return withWorkspace(() => {
    const inputs = groups.map((group) => argumentsOf(group, d));
    const starts = ints(vertexCount + 2);
    for (const input of inputs) run(loops.countByLowest, ...input, starts);
    const keys = ints(run(loops.startBuckets, vertexCount, starts));
    const thirds = ints(d === 2 ? keys.length : 0);
    const ofCells = inputs.map((input) => {
      const [cells, , , perCell] = input;
      const places = ints(cells * perCell);
      if (d === 1) run(loops.fileEdges, ...input, starts, keys, places);
      else run(loops.fileFaces, ...input, starts, keys, thirds, places);
      return places;
    });
    const longest = run(loops.longestBucket, vertexCount, starts);
    const count =
      d === 1
        ? run(loops.numberEdges, vertexCount, starts, keys, ints(vertexCount), ints(longest), ints(longest))
        : run(loops.numberFaces, vertexCount, starts, keys, thirds, ints(vertexCount), ints(longest));
    for (const places of ofCells) parallel(loops.lookUp, { count: places.length, grain: 100_000 }, places, keys);
    return { count, ofCells: ofCells.map(detach) };
  });
}

/** The index of the group that holds a cell. */
export function groupIndexOf(groups: readonly GroupTopology[], cell: number): number {
  let g = 0;
  while (cell >= groups[g].first + groups[g].count) g++;
  return g;
}
