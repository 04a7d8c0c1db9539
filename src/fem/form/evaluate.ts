// Expressions at points: for plots, and for the dofs of an interpolant.
import { InputError } from "../../base/errors.js";
import { memoize, remember } from "../../base/memoize.js";
import { type Expr, mul } from "../../expr/index.js";
import type { ReferenceElement } from "../element.js";
import type { FunctionSpace } from "../space.js";
import { type CellMap, dotProduct } from "./cell-map.js";
import { type Conversion, valuesAtPoints } from "./patch-compiler.js";
import { type Patch, patchesOf } from "./patches.js";
import { withStage } from "./stage.js";
import type { PointRule } from "./tabulation.js";
import type { Bindings, Region } from "./types.js";

/**
 * The values at the same reference points in cells of one group, as an ordinary array: `[cell][point][value]`.
 * `cells` are counted through the whole mesh; left out, they are all cells of the group.
 */
export function evaluateOnCells(
  values: readonly Expr[],
  bindings: Bindings,
  group: number,
  cells: Int32Array | undefined,
  referencePoints: Float64Array,
): Float64Array {
  const { first, count } = bindings.mesh.groups[group];
  if (cells?.some((cell) => cell < first || cell >= first + count)) {
    throw new RangeError(`The cells of group ${group} are those from ${first} to ${first + count - 1}.`);
  }
  const patch = { count: cells?.length ?? count, sides: [{ group, cells: cells?.map((cell) => cell - first) }] };
  const rules = [{ count: referencePoints.length / bindings.mesh.dim, points: referencePoints }];
  if (patch.count === 0 || rules[0].count === 0) return new Float64Array(0);
  return withStage((stage) => valuesAtPoints({ stage, bindings, patch, rules }, values));
}

/** Interpolation works through a patch in slices of about this many points, to bound its memory. */
const slicePoints = 2 ** 19;

function* slicesOf(patch: Patch, pointCount: number): Generator<Patch> {
  const [side] = patch.sides;
  const step = Math.ceil(slicePoints / pointCount);
  for (let first = 0; first < patch.count; first += step) {
    const count = Math.min(step, patch.count - first);
    const cells = side.cells?.slice(first, first + count) ?? new Int32Array(count).map((_, k) => first + k);
    yield { count, sides: [{ ...side, cells }] };
  }
}

/** The inverse of the family's map from the reference cell. */
function inReferenceCell({ family }: FunctionSpace, map: CellMap, value: Expr[]): Expr[] {
  if (family === "ND") return map.tangents.map((tangent) => dotProduct(tangent, value));
  if (family === "RT") return map.inverse.map((row) => mul(map.determinant, dotProduct(row, value)));
  return value;
}

const knownPoints = memoize<ReferenceElement, Map<string, PointRule>>(() => new Map());

/** Equal requests give the same rule, whose tables and plans are then known. */
function pointsOfDofs(element: ReferenceElement, dofs: readonly number[]): PointRule {
  const { dofPoints, dim } = element;
  return remember(knownPoints(element), dofs.join(), () => ({
    count: dofs.length,
    points: Float64Array.from(dofs.flatMap((dof) => [...dofPoints.subarray(dof * dim, (dof + 1) * dim)])),
  }));
}

/** Which dofs `interpolate` sets. */
export interface InterpolationOptions {
  /** Cells or boundary facets; by default all cells. */
  readonly region?: Region;
  /** The one component that the value is for. */
  readonly component?: number;
}

/** Sets the dofs in a region to those of a value. Where the cells around a dof disagree, it gets their mean. */
export function interpolate(
  value: readonly Expr[],
  bindings: Bindings,
  space: FunctionSpace,
  into: Float64Array,
  { region = { kind: "cells" }, component }: InterpolationOptions = {},
): void {
  const { dim, spaceDim } = bindings.mesh;
  const isPiola = space.family === "ND" || space.family === "RT";
  const expected = isPiola ? spaceDim : component === undefined ? space.components : 1;
  if (value.length !== expected)
    throw new InputError(`The value needs ${expected} components, and has ${value.length}.`);
  if (region.kind === "inner")
    throw new InputError("A value is interpolated on cells or on a boundary, not on inner facets.");
  const constants =
    value.every(({ op }) => op === "constant") && (!isPiola || value.every((entry) => entry.value === 0));
  // Any other value may read the very dofs that are being set, and may differ between the cells around one.
  const result = constants ? into : into.slice();
  const visits = constants ? undefined : new Int32Array(space.nodeCount);
  const width = isPiola ? dim : value.length;
  const conversion: Conversion = {
    name: space.family,
    size: width,
    apply: (values, { maps }) => inReferenceCell(space, maps[0], values),
  };

  withStage((stage) => {
    for (const whole of patchesOf(bindings.mesh, region)) {
      const [{ group, facet }] = whole.sides;
      const { element, nodes, signs } = space.groups[group];
      const dofs = facet ? element.facetDofs[facet.index] : Array.from({ length: element.dofCount }, (_, i) => i);
      if (dofs.length === 0) continue;
      const rules = [pointsOfDofs(element, dofs)];
      for (const patch of slicesOf(whole, dofs.length)) {
        const samples = constants
          ? Float64Array.from(value, (entry) => entry.value!)
          : valuesAtPoints({ stage, bindings, patch, rules }, value, conversion);
        const cells = patch.sides[0].cells!;
        for (let entry = 0, at = 0; entry < patch.count; entry++) {
          for (let k = 0; k < dofs.length; k++, at += constants ? 0 : width) {
            const place = cells[entry] * element.dofCount + dofs[k];
            const visit = visits ? ++visits[nodes[place]] : 1;
            const dof = nodes[place] * space.components + (component ?? 0);
            if (isPiola) {
              let along = 0;
              for (let axis = 0; axis < dim; axis++)
                along += samples[at + axis] * element.dofDirections![dofs[k] * dim + axis];
              addToMean(result, dof, along * (signs?.[place] ?? 1), visit);
            } else {
              for (let c = 0; c < width; c++) addToMean(result, dof + c, samples[at + c], visit);
            }
          }
        }
      }
    }
  });
  if (result !== into) into.set(result);
}

/** A running mean, which is exact where all samples agree. */
function addToMean(means: Float64Array, index: number, sample: number, count: number): void {
  if (count === 1) means[index] = sample;
  else if (sample !== means[index]) means[index] += (sample - means[index]) / count;
}
