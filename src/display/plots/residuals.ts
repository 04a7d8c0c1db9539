// How solvers converged.
import { counted } from "../../base/words.js";
import { InputError } from "../../base/errors.js";
import { showValue } from "../../physics/parameters.js";
import type { SolveReport } from "../../problem/index.js";
import type { Figure } from "../figure.js";
import { isRecord } from "../options.js";
import { type LinePlotOptions, plotSeries } from "./lines.js";

/** A solver's report, one run of Newton's method, or the error of a solve that failed. */
export interface ResidualHistory {
  /** The norm of the first residual, then one for each iteration. */
  readonly residuals: readonly number[];
}

const hasResiduals = (value: unknown): value is ResidualHistory =>
  Array.isArray((value as ResidualHistory | undefined)?.residuals);

/** The report of a solve or of an iterative solver. */
type Report = Partial<SolveReport> & Pick<SolveReport, "iterations" | "relativeResidual" | "residuals">;

/** Reports are plain data, and so are known by their entries. */
export function isReport(value: unknown): value is Report {
  return (
    isRecord(value) &&
    typeof value.iterations === "number" &&
    typeof value.relativeResidual === "number" &&
    hasResiduals(value)
  );
}

/** A report in a few lines of text. */
export function describeReport(report: Report, withResidual: boolean): string[] {
  const { description, dofs, iterations, linearSolves = 1, relativeResidual, newton = [], notes = [] } = report;
  const newtonSteps = newton.reduce((sum, { residuals }) => sum + residuals.length - 1, 0);
  const counts = [
    dofs !== undefined && counted(dofs, "dof"),
    report.engine === "hypre" && counted(report.ranks!, "rank"),
    newton.length > 0 && counted(newtonSteps, "Newton step"),
    linearSolves > 1 && counted(linearSolves, "linear solve"),
    linearSolves > 0 && counted(iterations, "iteration"),
    withResidual && linearSolves > 0 && `relative residual ${relativeResidual.toExponential(1)}`,
  ];
  return [description ?? [], counts.filter(Boolean).join(", "), notes].flat();
}

/** The residual history of a report, or of several by name, as in `plot.residuals({ CG: a.report, GMRES: b.report })`. */
export function plotResiduals(
  histories: ResidualHistory | Readonly<Record<string, ResidualHistory>>,
  options: LinePlotOptions = {},
): Figure {
  const named: [string | undefined, unknown][] = hasResiduals(histories)
    ? [[undefined, histories]]
    : Object.entries(histories ?? {});
  if (named.length === 0 || !named.every(([, history]) => hasResiduals(history))) {
    throw new InputError(
      `plot.residuals takes a report, such as solution.report, or several by name, as in { CG: a.report, GMRES: b.report }. It got ${showValue(histories)}.`,
    );
  }
  const series = named.map(([label, history]) => {
    const { residuals } = history as ResidualHistory;
    return { label, y: residuals.map((residual) => residual / residuals[0]) };
  });
  return plotSeries(series, { xLabel: "iteration", yLabel: "residual over the first", log: "y", ...options });
}
