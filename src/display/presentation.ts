// What a notebook shows for each kind of value.
import { counted } from "../base/words.js";
import { Field } from "../fem/field.js";
import { BlockMatrix } from "../linalg/block-matrix.js";
import { SparseMatrix } from "../linalg/sparse-matrix.js";
import { Mesh } from "../mesh/index.js";
import { type AssembledProblem, Problem, Snapshot, Solution } from "../problem/index.js";
import { Eigenmodes, Study } from "../study/index.js";
import { Figure } from "./figure.js";
import { isRecord } from "./options.js";
import { plotMatrix } from "./plots/matrix.js";
import { plotMesh } from "./plots/mesh.js";
import { describeReport, isReport, plotResiduals } from "./plots/residuals.js";
import { mainFields, plotFields } from "./plots/solution.js";
import { plotModes, plotStudy, plotStudyMeshes } from "./plots/study.js";
import { paragraphsHtml, tableHtml } from "./render/html.js";
import { numberText } from "./text.js";

/** A value in words, and in whatever richer forms it has. */
export interface Presentation {
  readonly text: string;
  readonly latex?: string;
  /** The words as HTML, to stand above the figures. */
  readonly html?: string;
  /** The first is also the still image and the Plotly JSON. */
  readonly figures?: readonly Figure[];
}

const mostFieldsShown = 4;

function ofSnapshot(snapshot: Snapshot): Presentation {
  const { step, time, values, tables, hasFields } = snapshot;
  const solution = snapshot instanceof Solution ? snapshot : undefined;
  const when = `at t = ${numberText(time, 10)}, after ${counted(step, "step")}`;
  const title = !solution ? `Snapshot ${when}` : solution.history.length > 1 ? `Solution ${when}` : "Solution";
  const rows = [
    ...(hasFields ? snapshot.fields : []).map(({ name, imag, space }) => [name, `${imag ? "complex, " : ""}${space}`]),
    ...Object.entries(values).map(([name, value]) => [name, numberText(value, 10)]),
    ...Object.entries(tables).map(([name, table]) => {
      const [first = []] = Object.values(table);
      return [name, `table of ${counted(first.length, "row")}: ${Object.keys(table).join(", ")}`];
    }),
  ];
  const report = solution ? describeReport(solution.report, false) : [];
  const fields = hasFields ? mainFields(snapshot).slice(0, mostFieldsShown) : [];
  return {
    text: [title, ...rows.map((row) => row.join(": ")), ...report].join("\n  "),
    html: `<p><b>${title}</b></p>${tableHtml(rows, undefined, "left")}${paragraphsHtml(report)}`,
    figures: fields.length > 0 ? [plotFields(fields, {})] : [],
  };
}

function ofStudy(study: Study, isTransient: boolean): Presentation {
  const { header, rows } = study.table();
  const figures = study.curves().curves.length > 0 ? [plotStudy(study)] : [];
  if (study.kind === "adaptive" && !isTransient) figures.push(plotStudyMeshes(study));
  return { text: String(study), html: tableHtml(rows, header) + paragraphsHtml(study.notes), figures };
}

const isAssembled = (value: unknown): value is AssembledProblem =>
  isRecord(value) &&
  value.matrix instanceof SparseMatrix &&
  ["names", "offsets", "fixed"].every((name) => name in value);

function ofAssembled({ matrix, names, offsets, fixed }: AssembledProblem): Presentation {
  const unknowns = names.map((name, k) => `${name} in rows ${offsets[k]} to ${offsets[k + 1] - 1}`);
  const lines = [
    `Linear system for ${unknowns.join(", ")}, with ${counted(fixed.length, "fixed dof")}`,
    String(matrix),
  ];
  return { text: lines.join("\n"), html: paragraphsHtml(lines.slice(0, 1)), figures: [plotMatrix(matrix)] };
}

/** Whether a value is of a class that has a `toString` of its own. */
function describesItself(value: unknown): boolean {
  return (
    typeof value === "object" &&
    value !== null &&
    Object.getPrototypeOf(value) !== null &&
    /^class\b/.test(String(value.constructor)) &&
    !(value instanceof Error) &&
    !/\[native code\]/.test(String(value.toString))
  );
}

const ofFigure = (figure: Figure): Presentation => ({ text: String(figure), figures: [figure] });

/** Undefined for a value that has no display. */
export function presentationOf(value: unknown, isTransient: boolean): Presentation | undefined {
  if (value instanceof Figure) return ofFigure(value);
  if (value instanceof Field) return ofFigure(plotFields([value], {}));
  if (value instanceof Mesh) return ofFigure(plotMesh(value));
  if (value instanceof SparseMatrix) return ofFigure(plotMatrix(value));
  if (value instanceof BlockMatrix) return { text: String(value), figures: [plotMatrix(value.toSparse())] };
  if (isAssembled(value)) return ofAssembled(value);
  if (value instanceof Problem) return { text: String(value), latex: value.toLatex() };
  if (value instanceof Snapshot) return ofSnapshot(value);
  if (value instanceof Study) return ofStudy(value, isTransient);
  if (value instanceof Eigenmodes) return ofFigure(plotModes(value));
  if (isReport(value)) {
    const lines = describeReport(value, true);
    const newton = value.newton?.at(-1);
    const options = newton && { xLabel: "Newton step" };
    const history = newton ?? value;
    const figures = history.residuals.length > 1 ? [plotResiduals(history, { height: 300, ...options })] : [];
    return { text: lines.join("\n"), html: paragraphsHtml(lines), figures };
  }
  return describesItself(value) ? { text: String(value) } : undefined;
}
