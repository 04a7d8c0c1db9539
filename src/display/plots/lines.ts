// Graphs of the user's own numbers.
import { counted } from "../../base/words.js";
import { InputError } from "../../base/errors.js";
import { unknownName } from "../../base/suggest.js";
import { showValue } from "../../physics/parameters.js";
import { seriesColor } from "../colors.js";
import { Figure } from "../figure.js";
import {
  anything,
  checkOptions,
  type FigureOptions,
  figureRules,
  flag,
  interval,
  isRecord,
  oneOf,
  type Rules,
  words,
} from "../options.js";
import type { CurveLayer, LineStyle } from "../scene.js";
import { rangeText } from "../text.js";
import { graphPanel, rangeOfValues } from "./graph.js";

/** One curve. */
export interface Series {
  /** By default 0, 1, 2 and so on. */
  readonly x?: ArrayLike<number>;
  /** The values, or a function of x. NaN leaves a gap. */
  readonly y: ArrayLike<number> | ((x: number) => number);
  /** Its name in the legend. */
  readonly label?: string;
  /** The default is "solid". */
  readonly line?: LineStyle;
  /** Whether each point has a dot. By default they have, up to 30 points. */
  readonly markers?: boolean;
  /** A colour written as "#rrggbb". */
  readonly color?: string;
}

/** The axes of a graph. */
export interface LinePlotOptions extends FigureOptions {
  /** The words under the horizontal axis. */
  readonly xLabel?: string;
  /** The words beside the vertical axis. */
  readonly yLabel?: string;
  /** The logarithmic axes. Points that are not positive there are left out. */
  readonly log?: "x" | "y" | "xy";
  /** The ends of the horizontal axis. */
  readonly xRange?: readonly number[];
  /** The ends of the vertical axis. */
  readonly yRange?: readonly number[];
}

/** The columns of a table to draw, and the axes. */
export interface TablePlotOptions extends LinePlotOptions {
  /** The column along the horizontal axis. By default, the first. */
  readonly x?: string;
  /** The columns to draw. By default, all others. */
  readonly y?: string | readonly string[];
}

export const lineRules: Rules<LinePlotOptions> = {
  ...figureRules,
  xLabel: words,
  yLabel: words,
  log: oneOf("x", "y", "xy"),
  xRange: interval,
  yRange: interval,
};

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

const isNumberList = (value: unknown): boolean =>
  isList(value) && Array.from(value).every((entry) => typeof entry === "number");

const seriesRules: Rules<Series> = {
  x: [isNumberList, "a list of numbers"],
  y: [(value) => typeof value === "function" || isNumberList(value), "a list of numbers or a function of x"],
  label: words,
  line: oneOf("solid", "dashed", "dotted", "none"),
  markers: flag,
  color: [(value) => /^#[0-9a-f]{6}$/i.test(String(value)), 'a colour such as "#2f7ed8"'],
};

function curveOf(series: Series, index: number): CurveLayer {
  checkOptions("a curve", series, seriesRules);
  const { y: given, label, line = "solid", color = seriesColor(index) } = series;
  if (given === undefined) throw new InputError('A curve needs "y".');
  if (typeof given === "function" && !series.x) throw new InputError('A curve whose "y" is a function needs "x".');
  const x = series.x ? Float64Array.from(series.x) : new Float64Array(given.length).map((_, k) => k);
  const y = typeof given === "function" ? x.map((value) => given(value)) : Float64Array.from(given);
  if (x.length !== y.length) {
    throw new InputError(
      `The curve${label ? ` "${label}"` : ""} has ${counted(x.length, "value")} of x, but ${y.length} of y.`,
    );
  }
  const markers = series.markers ?? (line === "none" || (x.length <= 30 && typeof given !== "function"));
  if (line === "none" && !markers) throw new InputError("A curve with no line and no markers would not show.");
  return { kind: "curve", x, y, line, markers, color, name: label };
}

export function plotSeries(series: readonly Series[], options: LinePlotOptions = {}): Figure {
  checkOptions("plot", options, lineRules);
  const { xLabel = "", yLabel = "", log = "", title, width, height } = options;
  const [isLogX, isLogY] = ["x", "y"].map((axis) => log.includes(axis));
  if (
    (isLogX && options.xRange?.[0] !== undefined && options.xRange[0] <= 0) ||
    (isLogY && (options.yRange?.[0] ?? 1) <= 0)
  ) {
    throw new InputError("The range of a logarithmic axis must be positive.");
  }
  const curves = series.map(curveOf);
  const lines = curves.map(({ x, y, name }) => {
    const hidden = x.filter((value, k) => (isLogX && value <= 0) || (isLogY && y[k] <= 0)).length;
    const note = hidden > 0 ? `; ${hidden} not positive, and so not drawn` : "";
    return `${name ?? (yLabel || "y")}: ${counted(x.length, "point")}, ${rangeText(rangeOfValues(y))}${note}`;
  });
  const summary = [title ?? `Graph${xLabel && ` against ${xLabel}`}`, ...lines].join("\n  ");
  const axes = [
    {
      label: xLabel,
      isLog: isLogX,
      range: options.xRange,
      isWhole: curves.every(({ x }) => x.every(Number.isInteger)) && curves.some(({ x }) => x.length > 2),
    },
    { label: yLabel, isLog: isLogY, range: options.yRange },
  ];
  return new Figure({ panels: [graphPanel(curves, axes, { title, summary })], width, height });
}

export function plotTable(table: Readonly<Record<string, ArrayLike<number>>>, options: TablePlotOptions = {}): Figure {
  checkOptions("plot", options, { ...lineRules, x: words, y: anything });
  const names = Object.keys(table ?? {});
  if (!isRecord(table) || names.length < 2 || !Object.values(table).every(isList)) {
    throw new InputError(
      `plot takes lists of numbers, a list of curves, or a table of two columns or more. It got ${showValue(table)}.`,
    );
  }
  const { x = names[0], y = names.filter((name) => name !== x), ...rest } = options;
  const shown = [y].flat();
  const stranger = [x, ...shown].find((name) => !names.includes(name));
  if (stranger !== undefined) throw unknownName("column", String(stranger), names);
  const series = shown.map((name) => ({ x: table[x], y: table[name], label: shown.length > 1 ? name : undefined }));
  return plotSeries(series, { xLabel: x, yLabel: shown.length > 1 ? "" : shown[0], ...rest });
}
