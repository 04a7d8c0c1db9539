// Basis functions: all of an element's, or one of a space's.
import { counted } from "../../base/words.js";
import { InputError } from "../../base/errors.js";
import { unknownName } from "../../base/suggest.js";
import type { Family } from "../../fem/element.js";
import { Field } from "../../fem/field.js";
import { type FunctionSpace, functionSpace } from "../../fem/space.js";
import { buildMesh, referenceCell, type Shape } from "../../mesh/index.js";
import { shapes } from "../../mesh/shapes.js";
import { seriesColor } from "../colors.js";
import { Figure } from "../figure.js";
import { anything, checkOptions, whole } from "../options.js";
import { type CurveLayer, type Panel, unionOf, withCommonAxes } from "../scene.js";
import { outlineLayers } from "./edges.js";
import { fieldRules, type FieldPlotOptions } from "./field-options.js";
import { fieldPanels } from "./field.js";
import { galleryOf } from "./gallery.js";
import { graphPanel } from "./graph.js";
import { quantityOfField } from "./quantity.js";

/** Which element's functions to draw, and how. */
export interface BasisPlotOptions extends FieldPlotOptions {
  /** By default the family's lowest. */
  readonly order?: number;
}

const mostFunctions = 64;

function basisPanel(space: FunctionSpace, dof: number, options: FieldPlotOptions, detail: number): Panel {
  const dofs = new Float64Array(space.dofCount);
  dofs[dof] = 1;
  const { mesh, valueShape } = space;
  const isRelief = mesh.spaceDim === 2 && mesh.dim === 2 && valueShape.length === 0 && !options.line && !options.zoom;
  const settled = { warp: isRelief, mesh: mesh.dim < 3 && !options.line, ...options };
  const [panel] = fieldPanels(quantityOfField(new Field(`φ${dof}`, space, dofs)), settled, { detail });
  if (!settled.warp) return panel;
  // The outline at height 0 shows where the function vanishes.
  const axes = panel.axes.with(2, { ...panel.axes[2], range: unionOf([panel.axes[2].range, [0, 0]]) });
  return { ...panel, axes, layers: [...panel.layers, ...outlineLayers(mesh)] };
}

export function plotBasisFunction(space: FunctionSpace, dof: number, options: FieldPlotOptions = {}): Figure {
  const [isDof, expected] = whole(0, space.dofCount - 1);
  if (!isDof(dof)) throw new InputError(`The number of a basis function of this space is ${expected}, not ${dof}.`);
  return new Figure({ panels: [basisPanel(space, dof, options, 1)], width: options.width, height: options.height });
}

/** The basis functions of an element on its reference cell, as in `plot.basis("H1", "tri", { order: 2 })`. */
export function plotBasis(family: Family, shape: Exclude<Shape, "point">, given: BasisPlotOptions = {}): Figure {
  checkOptions("plot.basis", given, { ...fieldRules, order: anything });
  if (!shapes.includes(shape, 1)) throw unknownName("cell shape", String(shape), shapes.slice(1));
  const { order, ...options } = given;
  const { dim, vertices } = referenceCell(shape);
  const cells = [{ shape, nodes: Int32Array.from(vertices.keys()) }];
  const space = functionSpace(
    buildMesh({ spaceDim: dim, coordinates: Float64Array.from(vertices.flat()), cells }),
    family,
    { order },
  );
  const count = space.dofCount;
  const summary = `${counted(count, "basis function")} of ${family} of order ${space.order} on the reference ${shape}`;
  if (count > mostFunctions) {
    throw new InputError(
      `The ${summary} are too many for one figure, which holds ${mostFunctions}. Draw one with space.plot(dof).`,
    );
  }
  const panels = Array.from({ length: count }, (_, dof) =>
    basisPanel(space, dof, { ...(dim === 1 && { mesh: false }), ...options }, Math.min(0.1, 1 / count)),
  );
  const { title, width, height } = options;
  // From behind its right angle, a triangle hides least of a function.
  const view = options.view ?? (shape === "tri" ? { azimuth: -112, elevation: 32 } : undefined);
  if (dim > 1)
    return galleryOf(
      withCommonAxes(panels).map((panel) => ({ ...panel, view })),
      (dof) => `φ${dof}`,
      summary,
      options,
    );
  const curves = panels.flatMap(({ layers }, dof) =>
    (layers as CurveLayer[]).map((curve, k) => ({
      ...curve,
      color: seriesColor(dof),
      name: k === 0 ? `φ${dof}` : undefined,
    })),
  );
  return new Figure({
    panels: [graphPanel(curves, [{ label: "x" }, { label: "", range: options.range }], { title, summary })],
    width,
    height,
  });
}
