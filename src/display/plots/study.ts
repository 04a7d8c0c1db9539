// Convergence plots, the meshes of an adaptive study, and eigenmodes.
import { counted } from "../../base/words.js";
import { InputError } from "../../base/errors.js";
import { groupBy } from "../../base/memoize.js";
import type { Eigenmodes } from "../../study/eigenmodes.js";
import type { Abscissa } from "../../study/series.js";
import type { Study, StudyCurve } from "../../study/study.js";
import { neutral, seriesColor } from "../colors.js";
import { Figure } from "../figure.js";
import { anything, checkOptions, type FigureOptions, figureRules, flag } from "../options.js";
import { type CurveLayer, type LabelLayer, type Panel, withCommonAxes } from "../scene.js";
import { numberText } from "../text.js";
import { fieldRules, type FieldPlotOptions } from "./field-options.js";
import { fieldPanels, plotSequence, spread } from "./field.js";
import { galleryOf } from "./gallery.js";
import { graphPanel } from "./graph.js";
import { meshPanels, type MeshPlotOptions } from "./mesh.js";
import { quantityOfField } from "./quantity.js";
import { quantityOf } from "./solution.js";

/** How a study's errors are drawn. */
export interface StudyPlotOptions extends FigureOptions {
  /** What runs along the horizontal axis. By default, what the study varies. */
  readonly against?: Abscissa;
  /** Whether to draw triangles with the slopes that theory expects. The default is true. */
  readonly slopes?: boolean;
}

const axisLabels: Record<Abscissa, string> = {
  h: "cell size h",
  dofs: "dofs",
  order: "order",
  dt: "time step",
  seconds: "seconds",
};

const signed = (text: string): string => text.replace("-", "−");

/** A triangle with the expected slope, just under the fine end of a curve. `gap` is the factor between them. */
function slopeTriangle({ x, y, expectedSlope }: StudyCurve, gap: number): (CurveLayer | LabelLayer)[] {
  const last = y.findLastIndex((value) => value > 0);
  if (!expectedSlope || last < 1) return [];
  const [fine, coarse] = [0.04, 0.24].map((share) => x[last] * (x[0] / x[last]) ** share);
  const [low, high] = [fine, coarse].map((at) => (y[last] * (at / x[last]) ** expectedSlope) / gap);
  const corners = { x: Float64Array.of(fine, coarse, coarse, fine), y: Float64Array.of(low, high, low, low) };
  const text = `\u00a0${signed(numberText(expectedSlope, 3))}\u00a0`;
  return [
    { kind: "curve", ...corners, line: "solid", markers: false, color: neutral, width: 1.2 },
    { kind: "label", x: coarse, y: Math.sqrt(low * high), text, anchor: coarse > fine ? "start" : "end" },
  ];
}

/** A panel for each norm and variable with a curve for each order, or one panel if there is one order. */
export function plotStudy(study: Study, options: StudyPlotOptions = {}): Figure {
  checkOptions("study.plot", options, { ...figureRules, against: anything, slopes: flag });
  const { against, yLabel, curves } = study.curves(options.against);
  if (curves.length === 0)
    throw new InputError("The study has no errors and no postprocessors, so there is nothing to draw.");
  const orderOf = ({ label }: StudyCurve): string => /, (order \d+)$/.exec(label)?.[1] ?? "";
  const measureOf = ({ label }: StudyCurve): string => label.replace(/, order \d+$/, "");
  const hasOrders = new Set(curves.map(orderOf)).size > 1;
  const panels = [...groupBy(curves, hasOrders ? measureOf : orderOf)].map(([shared, own]): Panel => {
    const logs = own.flatMap(({ y }) => y.filter((value) => value > 0).map(Math.log));
    const gap = Math.exp(0.04 * (Math.max(...logs) - Math.min(...logs)));
    const lines = own.map((curve, k): CurveLayer => {
      const slope = Number.isFinite(curve.slope) ? `: slope ${signed(curve.slope!.toFixed(2))}` : "";
      const name = (hasOrders ? orderOf : measureOf)(curve) + slope;
      return {
        kind: "curve",
        x: Float64Array.from(curve.x),
        y: Float64Array.from(curve.y),
        line: "solid",
        markers: true,
        color: seriesColor(k),
        name,
      };
    });
    const triangles = options.slopes === false ? [] : own.flatMap((curve) => slopeTriangle(curve, gap));
    const axes = [
      { label: axisLabels[against], isLog: against !== "order", isWhole: against === "order" },
      { label: hasOrders ? `${shared} ${yLabel}` : yLabel, isLog: true },
    ];
    const title = [options.title, !hasOrders && shared].filter(Boolean).join(", ") || undefined;
    const summary = `${axes[1].label} against ${axes[0].label}: ${lines.map(({ name }) => name).join("; ")}`;
    const legendCorner = against === "h" || against === "dt" ? "lower right" : "upper right";
    return { ...graphPanel([...lines, ...triangles], axes, { title, summary }), legendCorner };
  });
  const { width = panels.length > 1 ? 800 : 560, height = 380 } = options;
  return new Figure({ panels, width, height });
}

const mostLevelsShown = 16;

function levelsOf(study: Study): { level: number; solution: Study["solution"]; title: string }[] {
  if (study.kind !== "adaptive") {
    throw new InputError("Only an adaptive study keeps all its levels. Draw the last with study.solution.plot().");
  }
  const levels = study.solutions.map((solution, k) => {
    const { level, cells, dofs } = study.rows[k];
    return { level, solution, title: `level ${level}: ${counted(cells, "cell")}, ${counted(dofs, "dof")}` };
  });
  return spread(levels, mostLevelsShown);
}

export function plotStudyMeshes(study: Study, options: MeshPlotOptions = {}): Figure {
  const levels = levelsOf(study);
  const panels = levels.map(({ solution, title }) => {
    const [panel] = meshPanels(solution.mesh, { color: "blocks", ...options });
    return { ...panel, title: options.title ? `${options.title}, ${title}` : title };
  });
  const slider = { labels: levels.map(({ level }) => String(level)), start: levels.length - 1 };
  return new Figure({ panels: withCommonAxes(panels), slider, width: options.width, height: options.height });
}

export function animateStudy(study: Study, what: string | undefined, options: FieldPlotOptions): Figure {
  const steps = levelsOf(study).map(({ level, solution, title }) => ({
    quantity: quantityOf(solution, what, options),
    label: String(level),
    title,
  }));
  return plotSequence(steps, { mesh: !options.line && !options.isosurfaces, ...options });
}

/** Which modes are drawn, and how. */
export interface ModePlotOptions extends FieldPlotOptions {
  /** The numbers of the modes, from 0. By default the first 12. */
  readonly modes?: readonly number[];
}

export function plotModes(eigenmodes: Eigenmodes, given: ModePlotOptions = {}): Figure {
  const isModes = (value: unknown): boolean => Array.isArray(value) && value.length > 0 && value.length <= 64;
  checkOptions("eigenmodes.plot", given, { ...fieldRules, modes: [isModes, "a list of 1 to 64 mode numbers"] });
  const { values } = eigenmodes;
  const { modes = [...values.keys()].slice(0, 12), ...options } = given;
  const { space, mesh } = eigenmodes.field(0);
  const isDisplacement = space.family === "H1" && space.components === mesh.spaceDim && mesh.spaceDim > 1;
  const isSolidScalar = mesh.dim === 3 && space.valueSize === 1 && options.slice === undefined;
  const usual = options.line || options.warp ? {} : { deform: isDisplacement, isosurfaces: isSolidScalar && 2 };
  const setting = { detail: Math.min(0.3, 1 / modes.length), isSigned: true, isMode: true };
  const panels = modes.map(
    (k) => fieldPanels(quantityOfField(eigenmodes.field(k)), { ...usual, ...options }, setting)[0],
  );
  const largest = Math.max(...values.map(Math.abs));
  const titleOf = (k: number): string =>
    `λ${modes[k]} = ${numberText(Math.abs(values[modes[k]]) < 1e-9 * largest ? 0 : values[modes[k]], 6)}`;
  return galleryOf(panels, titleOf, String(eigenmodes), options);
}
