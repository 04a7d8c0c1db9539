// The pattern of a sparse matrix.
import { counted, formatCount } from "../../base/words.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { seriesColor } from "../colors.js";
import { Figure } from "../figure.js";
import { separate } from "../geometry/simplices.js";
import { checkOptions, type FigureOptions, figureRules } from "../options.js";
import type { Axis, Layer } from "../scene.js";

/** A larger matrix has several rows and columns in each mark. */
const mostMarks = 300;

const kinds = [
  { name: "stored zero", color: "#b6bec8" },
  { name: "negative", color: seriesColor(0) },
  { name: "positive", color: seriesColor(3) },
  { name: "not finite", color: seriesColor(2) },
];

/** A mark for each entry, coloured by its sign. A mark for several entries takes that of the largest. */
export function plotMatrix(matrix: SparseMatrix, options: FigureOptions = {}): Figure {
  checkOptions("matrix.plot", options, figureRules);
  const { rows, columns, rowStart, columnIndex, values } = matrix;
  const isSquarish = Math.max(rows, columns) <= 8 * Math.min(rows, columns);
  const [rowStep, columnStep] = [rows, columns].map(
    (count) => Math.ceil((isSquarish ? Math.max(rows, columns) : count) / mostMarks) || 1,
  );
  const marksPerRow = Math.ceil(columns / columnStep);
  const largest = new Float64Array(Math.ceil(rows / rowStep) * marksPerRow).fill(NaN);
  for (let row = 0; row < rows; row++) {
    const first = Math.floor(row / rowStep) * marksPerRow;
    for (let at = rowStart[row]; at < rowStart[row + 1]; at++) {
      const mark = first + Math.floor(columnIndex[at] / columnStep);
      const value = Number.isNaN(values[at]) ? Infinity : values[at];
      if (!(Math.abs(value) <= Math.abs(largest[mark]))) largest[mark] = value;
    }
  }
  const gap = Math.max(rows, columns) <= 80 ? 0.07 : 0;
  const corners = kinds.map((): number[] => []);
  largest.forEach((value, mark) => {
    if (Number.isNaN(value)) return;
    const [left, top] = [(mark % marksPerRow) * columnStep - 0.5, Math.floor(mark / marksPerRow) * rowStep - 0.5];
    const [x, y] = [
      [left + gap, left + columnStep - gap],
      [top + gap, top + rowStep - gap],
    ];
    const kind = !Number.isFinite(value) ? 3 : value > 0 ? 2 : value < 0 ? 1 : 0;
    for (const k of [0, 1, 3, 0, 3, 2]) corners[kind].push(x[k & 1], y[k >> 1], 0);
  });
  const layers = kinds.flatMap((kind, k): Layer[] =>
    corners[k].length > 0 ? [{ kind: "surface", triangles: separate(corners[k], 3, 3), ...kind }] : [],
  );
  const axes: Axis[] = [
    { label: "column", range: [-0.5, Math.max(1, columns) - 0.5], isWhole: true },
    { label: "row", range: [Math.max(1, rows) - 0.5, -0.5], isWhole: true },
  ];
  const size = [rows, columns].map(formatCount).join(" × ");
  const { title = `${size}, ${counted(rowStart[rows], "entry", "entries")}`, width, height } = options;
  return new Figure({
    panels: [{ title, axes, equalAxes: isSquarish ? 2 : 0, layers, summary: String(matrix) }],
    width,
    height,
  });
}
