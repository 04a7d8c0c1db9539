// Gives the dofs of a group's cells their nodes. numbering.ts writes the plans.
import { Bytes, Ints } from "../compute/arrays.as";

/** As in orientation.ts. */
const orientationCount = 8;

/** 2 × (the corner at the origin) + (1 if the first axis is the quadrilateral's own y). */
function quadOrientation(v0: i32, v1: i32, v2: i32, v3: i32): i32 {
  const lowest = min(min(v0, v1), min(v2, v3));
  if (v0 === lowest) return v1 < v2 ? 0 : 1;
  if (v1 === lowest) return v0 < v3 ? 2 : 3;
  if (v2 === lowest) return v3 < v0 ? 4 : 5;
  return v2 < v1 ? 6 : 7;
}

/** How to number the dofs on the entities of one dimension. */
@unmanaged
class EntityPlan {
  entityCount: i32;
  width: i32;
  /** For each cell, its entities. */
  ofCells: Ints;
  /** For each entity of the mesh, 1 + its first node, or 0 until it is met. */
  starts: Ints;
  /** For each entity of the cell, its number of dofs. */
  counts: Ints;
  /** For each entity of the cell, how many vertices decide its orientation: 2, 4, or 0 if it is the same in all cells. */
  cornerCounts: Ints;
  /** Those vertices, at `4 * entity`. */
  corners: Ints;
  /** The element's dofs in shared order, from `(entity * orientationCount + orientation) * width`. */
  dofs: Ints;
  signs: Bytes;

  @inline
  orientation(entity: i32, vertices: Ints): i32 {
    if (this.cornerCounts[entity] === 0) return 0;
    const corners = this.corners.from(4 * entity);
    const v0 = vertices[corners[0]];
    const v1 = vertices[corners[1]];
    if (this.cornerCounts[entity] === 2) return v0 < v1 ? 0 : 1;
    return quadOrientation(v0, v1, vertices[corners[2]], vertices[corners[3]]);
  }
}

/** Numbers cells in runs of `run`, each dimension by dimension, from node `next` on. Returns the next free node. */
export function numberCells(
  cellCount: i32,
  run: i32,
  vertexCount: i32,
  vertices: Ints,
  planCount: i32,
  plans: Ints,
  innerCount: i32,
  innerDofs: Ints,
  dofCount: i32,
  nodes: Ints,
  hasSigns: bool,
  signs: Bytes,
  next: i32,
): i32 {
  if (hasSigns) memory.fill(signs.at(0), 1, cellCount * dofCount);
  for (let begin = 0; begin < cellCount; begin += run) {
    const end = min(begin + run, cellCount);
    for (let p = 0; p < planCount; p++) {
      const plan = changetype<EntityPlan>(plans[p]);
      const entityCount = plan.entityCount;
      const starts = plan.starts;
      for (let cell = begin; cell < end; cell++) {
        const entities = plan.ofCells.from(cell * entityCount);
        const row = cell * dofCount;
        for (let k = 0; k < entityCount; k++) {
          const count = plan.counts[k];
          const known = starts[entities[k]];
          const start = select(next, known - 1, known === 0);
          next += select(count, 0, known === 0);
          starts[entities[k]] = start + 1;
          const layout = (k * orientationCount + plan.orientation(k, vertices.from(cell * vertexCount))) * plan.width;
          const dofs = plan.dofs.from(layout);
          for (let j = 0; j < count; j++) nodes[row + dofs[j]] = start + j;
          if (hasSigns) for (let j = 0; j < count; j++) signs[row + dofs[j]] = plan.signs[layout + j];
        }
      }
    }
    for (let cell = begin; cell < end; cell++) {
      for (let j = 0; j < innerCount; j++) nodes[cell * dofCount + innerDofs[j]] = next++;
    }
  }
  return next;
}
