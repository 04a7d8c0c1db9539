import { referenceCell } from "../mesh/shapes.js";
import { pointDof, type ReferenceElement } from "./element.js";
import { difference, dot, entityFrame, orientedNormal, vectorInFrame } from "./elements/frame.js";

// All cells around an edge or face agree on one frame for it, because they choose it by vertex numbers alone: the
// origin is the lowest vertex, and the first axis leads to the lower of its neighbours. Dofs are numbered by their
// place in that frame.

/** The most orientations that an entity has: those of a quadrilateral. */
export const orientationCount = 8;

/** For each orientation that numbering.as.ts gives an edge or quadrilateral, its origin and the ends of its axes. */
export function orientedCorners(vertices: readonly number[]): number[][] {
  if (vertices.length === 2) return [[...vertices], [...vertices].reverse()];
  return vertices.flatMap((origin, corner) => [
    [origin, vertices[corner ^ 1], vertices[corner ^ 2]],
    [origin, vertices[corner ^ 2], vertices[corner ^ 1]],
  ]);
}

/** A dof of an element, and the sign that turns it into the shared dof. */
export interface SignedDof {
  readonly dof: number;
  readonly sign: number;
}

function compareKeys(a: readonly number[], b: readonly number[]): number {
  return difference(a, b).find((gap) => Math.abs(gap) > 1e-9) ?? 0;
}

/** The dofs of a vertex, edge or face in their shared order, when `corners` give the shared frame. */
export function sharedOrder(
  element: ReferenceElement,
  dofs: readonly number[],
  corners: readonly number[],
): SignedDof[] {
  const frame = entityFrame(referenceCell(element.shape), corners.length - 1, corners);
  const keyed = dofs.map((dof) => {
    const { point, direction } = pointDof(element, dof);
    const key = vectorInFrame(frame, difference(point, frame.origin)).reverse();
    if (!direction) return { dof, sign: 1, key };
    const parts =
      element.family === "RT" ? [dot(direction, orientedNormal(frame.axes))] : vectorInFrame(frame, direction);
    const axis = parts.findIndex((part) => Math.abs(part) > 0.5);
    return { dof, sign: Math.sign(parts[axis]), key: [...key, axis] };
  });
  return keyed.sort((a, b) => compareKeys(a.key, b.key));
}
