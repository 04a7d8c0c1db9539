import { LimitError } from "../base/errors.js";
import { bytes, clone, detach, ints, run, withWorkspace } from "../compute/index.js";
import type { CellGroup, Mesh } from "../mesh/mesh.js";
import { referenceCell } from "../mesh/shapes.js";
import { isVectorFamily, type ReferenceElement } from "./element.js";
import { numberCells } from "./numbering.generated.js";
import { orientationCount, orientedCorners, sharedOrder } from "./orientation.js";

/** The dofs of the cells of one group of the mesh. */
export interface SpaceGroup {
  readonly element: ReferenceElement;
  /** For each cell, the node of each of the element's dofs. */
  readonly nodes: Int32Array;
  /** Beside `nodes`: the cell's coefficient is `sign * dofs[node]`. Left out where all signs are 1. */
  readonly signs?: Int8Array;
}

/** The nodes of all cells. */
export interface Numbering {
  readonly nodeCount: number;
  readonly groups: readonly SpaceGroup[];
}

/** The `EntityPlan` of numbering.as.ts, in the active workspace. */
interface EntityPlan {
  readonly address: number;
  readonly hasSigns: boolean;
}

function planEntities(
  group: CellGroup,
  element: ReferenceElement,
  dim: number,
  ofCells: Int32Array,
  starts: Int32Array,
): EntityPlan {
  const entities = referenceCell(group.shape).entities[dim];
  const counts = Int32Array.from(element.entityDofs[dim], (dofs) => dofs.length);
  const width = Math.max(...counts);
  const cornerCounts = new Int32Array(entities.length);
  const corners = new Int32Array(4 * entities.length);
  const dofs = new Int32Array(entities.length * orientationCount * width);
  const signs = new Int8Array(dofs.length);
  const isAscending = group.shape === "tri" || group.shape === "tet";
  entities.forEach(({ shape, vertices }, k) => {
    const matters = counts[k] > (isVectorFamily(element.family) ? 0 : 1);
    const varies = matters && !isAscending && (shape === "segment" || shape === "quad");
    if (varies) {
      cornerCounts[k] = vertices.length;
      corners.set(vertices, 4 * k);
    }
    // The mesh groups cells so that a triangle's vertices are in the same order in all of them.
    const inFirstCell = [...vertices].sort((a, b) => group.vertices[a] - group.vertices[b]);
    const frames = varies ? orientedCorners(vertices) : [shape === "quad" ? vertices.slice(0, 3) : inFirstCell];
    frames.forEach((frame, orientation) => {
      sharedOrder(element, element.entityDofs[dim][k], frame).forEach(({ dof, sign }, j) => {
        dofs[(k * orientationCount + orientation) * width + j] = dof;
        signs[(k * orientationCount + orientation) * width + j] = sign;
      });
    });
  });
  const arrays = [ofCells, starts, ...[counts, cornerCounts, corners, dofs, signs].map(clone)];
  const record = clone(Int32Array.of(entities.length, width, ...arrays.map((array) => array.byteOffset)));
  return { address: record.byteOffset, hasSigns: signs.includes(-1) };
}

const mostEntries = 2 ** 30;

/** Entities are numbered dimension by dimension within runs of cells that have about this many dofs. */
const dofsPerRun = 256;

/** Numbers nodes as the cells meet them, so that neighbouring cells have nearby nodes. One element per group. */
export function numberNodes(mesh: Mesh, elements: readonly ReferenceElement[]): Numbering {
  if (elements.every(({ family, order }) => family === "H1" && order === 1)) {
    const groups = elements.map((element, g) => ({ element, nodes: mesh.groups[g].vertices }));
    return { nodeCount: mesh.vertexCount, groups };
  }
  const entries = elements.reduce((sum, element, g) => sum + element.dofCount * mesh.groups[g].count, 0);
  if (entries > mostEntries) {
    throw new LimitError(
      `${elements[0].family} of order ${elements[0].order} on ${mesh.cellCount} cells has ${entries.toExponential(1)} ` +
        `dofs, counted cell by cell, and the limit is ${mostEntries.toExponential(1)}. Lower the order or coarsen the mesh.`,
    );
  }

  const dims = [0, 1, 2]
    .slice(0, mesh.dim)
    .filter((dim) => elements.some(({ entityDofs }) => entityDofs[dim].some((dofs) => dofs.length > 0)));
  const entities = dims.map((dim) => mesh.entities(dim));
  return withWorkspace(() => {
    const starts = entities.map(({ count }) => ints(count));
    let next = 0;
    const groups = mesh.groups.map((group, g): SpaceGroup =>
      withWorkspace(() => {
        const element = elements[g];
        const { dofCount, entityDofs } = element;
        const vertices = clone(group.vertices);
        const plans = dims.flatMap((dim, k) => {
          if (entityDofs[dim].every((dofs) => dofs.length === 0)) return [];
          return planEntities(group, element, dim, dim === 0 ? vertices : clone(entities[k].ofCells[g]), starts[k]);
        });
        const hasSigns = plans.some((plan) => plan.hasSigns);
        const nodes = ints(group.count * dofCount);
        const signs = bytes(hasSigns ? nodes.length : 0);
        const cells = [group.count, Math.ceil(dofsPerRun / dofCount), referenceCell(group.shape).vertexCount] as const;
        const shared = [plans.length, Int32Array.from(plans, (plan) => plan.address)] as const;
        const inner = [entityDofs[mesh.dim][0].length, Int32Array.from(entityDofs[mesh.dim][0])] as const;
        next = run(numberCells, ...cells, vertices, ...shared, ...inner, dofCount, nodes, hasSigns, signs, next);
        return { element, nodes: detach(nodes), signs: hasSigns ? detach(signs) : undefined };
      }),
    );
    return { nodeCount: next, groups };
  });
}
