import { LimitError } from "../../base/errors.js";
import { activeWorkspace, doubles, runIn } from "../../compute/index.js";
import type { Operator } from "../../linalg/operator.js";
import { norm } from "../../linalg/vector.js";
import { ConvergenceError, IndefiniteError, NotFiniteError, SolverError } from "../../solvers/errors.js";
import { BiCGStab, CG, FGMRES, GMRES, type IterationReport, MINRES } from "../../solvers/krylov/index.js";
import type { Findings } from "./block-preconditioner.js";
import { checkSolverChoice } from "./choice.js";
import type { Described } from "./field-preconditioner.js";
import { findNullSpaces, undeterminedOf } from "./freedoms.js";
import type { NullSpace } from "./null-space.js";
import { impatientMonitor } from "./patience.js";
import { assemblyLevelFor, type Attempt, planAttempts, toleranceFor } from "./plan.js";
import { preconditionerFor } from "./preconditioner.js";
import { checkProblemSize, sizeOf } from "./size.js";
import { rolesOf } from "./structure.js";
import { surveySystem } from "./survey.js";
import { LinearSystem } from "./system.js";
import type { LinearProblem, LinearSolver, SolverChoice, SolverReport } from "./types.js";

const methods = { CG, MINRES, GMRES, FGMRES, BiCGStab };

/** The default limits on iterations, where the usual one would take too long to fail. */
const mostIterations = { multilevel: 2000, refinement: 20 };

const multilevelNames = ["Multigrid", "AMG", "AMS", "ADS", "BlockDiagonal", "BlockTriangular", "Direct"];

/** The memory that the vectors of GMRES may take by default. */
const basisBytes = 2 ** 29;

function failureNote({ solver, preconditioner }: Attempt, error: SolverError): string {
  const outcome =
    error instanceof IndefiniteError
      ? "the system is indefinite"
      : error instanceof ConvergenceError
        ? "it converged too slowly"
        : "it broke down";
  return `${solver} with the preconditioner "${preconditioner}" was tried first, but ${outcome}.`;
}

/** Whether an attempt may succeed after a kind of failure. Only indefiniteness calls for a positive preconditioner. */
function canMend({ solver, isPositive }: Attempt, failure: unknown): boolean {
  return failure === IndefiniteError ? solver !== "CG" : !isPositive;
}

/** What the user should know of a solve that round-off has ended. */
export function roundOffNotes(relativeResidual: number, { tolerance }: SolverChoice): string[] {
  const reached = relativeResidual.toExponential(0);
  if (relativeResidual > 1e-8) {
    return [
      `The system is ill-conditioned: round-off keeps the residual at ${reached}, and may limit the solution as much.`,
    ];
  }
  return tolerance === undefined ? [] : [`The residual reached round-off, ${reached}, before the tolerance.`];
}

class PreparedSolver implements LinearSolver {
  private readonly workspace = activeWorkspace();
  private readonly findings: Findings;
  private readonly nullSpaces: NullSpace[];
  /** The attempt in use, then those that are left. */
  private readonly attempts: Attempt[];
  private readonly failures: { attempt: Attempt; error: SolverError }[] = [];
  private readonly load: Float64Array;
  private readonly solution: Float64Array;
  private inverse?: Described;
  private seconds = { assembly: 0, setup: 0, solve: 0 };

  constructor(
    problem: LinearProblem,
    private readonly choice: SolverChoice,
  ) {
    const assembly = assemblyLevelFor(problem, choice);
    checkProblemSize(sizeOf(problem.unknowns), { assembly });
    const system = this.timed("assembly", () => new LinearSystem(problem, assembly));
    const start = performance.now();
    const survey = surveySystem(system);
    this.nullSpaces = findNullSpaces(system, survey);
    const singular = new Set(this.nullSpaces.flatMap(({ vectors }) => vectors.unknowns));
    this.findings = { system, survey, roles: rolesOf(system, survey), singular };
    this.attempts = planAttempts(this.findings, choice);
    [this.load, this.solution] = [doubles(system.size), doubles(system.size)];
    this.seconds.setup += (performance.now() - start) / 1000;
    this.withFallbacks(() => undefined);
  }

  get operator(): Operator {
    return this.findings.system.operator;
  }

  get isSingular(): boolean {
    return this.nullSpaces.length > 0;
  }

  get preconditioner(): Operator {
    return this.withFallbacks((inverse) => inverse);
  }

  removeImbalance(residual: Float64Array): void {
    for (const nullSpace of this.nullSpaces) nullSpace.removeImbalance(residual);
  }

  checkBalance(load: Float64Array): string[] {
    this.load.set(load);
    return this.balanceLoad();
  }

  solve(b: Float64Array, x: Float64Array): SolverReport {
    const { load, solution, nullSpaces } = this;
    const { system } = this.findings;
    const notes = nullSpaces.map(({ vectors }) => vectors.note);
    load.set(b);
    if (!system.problem.isCorrection) notes.push(...this.balanceLoad());
    else if (Number.isFinite(norm(load))) this.removeImbalance(load);
    const { stoppedBy, ...history } = this.withFallbacks((inverse) => this.timed("solve", () => this.iterate(inverse)));
    for (const nullSpace of nullSpaces) nullSpace.normalise(solution);
    x.set(solution);
    for (const dof of system.fixed) x[dof] = 0;

    for (const { attempt, error } of this.failures) notes.push(failureNote(attempt, error));
    if (system.hasSpareMatrix)
      notes.push("The preconditioner needed the entries of the matrix, so they were assembled too.");
    if (stoppedBy === "round-off") notes.push(...roundOffNotes(history.relativeResidual, this.choice));
    const [{ solver, preconditioner, reason }] = this.attempts;
    const method = solver === "Direct" ? "A sparse direct solve" : `${solver} with ${this.inverse!.text}`;
    const { seconds } = this;
    this.seconds = { assembly: 0, setup: 0, solve: 0 };
    const description = `${method}, ${reason}.`;
    return {
      solver,
      preconditioner,
      assembly: system.level,
      dofs: system.size,
      ...history,
      description,
      notes,
      undetermined: undeterminedOf(nullSpaces, system.unknowns),
      seconds,
    };
  }

  /** A load that is not finite is left for the iteration to explain. */
  private balanceLoad(): string[] {
    const { load, nullSpaces } = this;
    return nullSpaces.flatMap((nullSpace) => (Number.isFinite(norm(load)) ? nullSpace.balance(load) : []));
  }

  private timed<T>(phase: keyof SolverReport["seconds"], work: () => T): T {
    const start = performance.now();
    try {
      return work();
    } finally {
      this.seconds[phase] += (performance.now() - start) / 1000;
    }
  }

  private setUp(): Described {
    const { findings, nullSpaces, attempts, choice } = this;
    const { operator, text } = preconditionerFor(findings, nullSpaces, attempts[0], choice.preconditionerOptions);
    return { operator: nullSpaces.reduce((inner, nullSpace) => nullSpace.around(inner), operator), text };
  }

  /** Does some work with the current attempt's preconditioner, and goes on to the next attempt if that fails. */
  private withFallbacks<T>(work: (inverse: Operator) => T): T {
    for (;;) {
      try {
        this.inverse ??= this.timed("setup", () => runIn(this.workspace, () => this.setUp()));
        return work(this.inverse.operator);
      } catch (error) {
        if (error instanceof LimitError && this.failures.length > 0) throw this.explained(this.failures.at(-1)!.error);
        if (!(error instanceof SolverError)) throw error;
        const isBadLoad = error instanceof NotFiniteError && !Number.isFinite(norm(this.load));
        const next = this.attempts.findIndex((attempt, k) => k > 0 && canMend(attempt, error.constructor));
        if (isBadLoad || next < 0) throw this.explained(error);
        this.failures.push({ attempt: this.attempts.splice(0, next)[0], error });
        this.inverse = undefined;
      }
    }
  }

  /** The error, with the cause that the survey of the system suggests. */
  private explained(error: SolverError): SolverError {
    if (error instanceof NotFiniteError) return error;
    const [{ solver }] = this.attempts;
    const unjudged = this.nullSpaces.find(({ vectors }) => !vectors.isTwoSided);
    if (this.findings.survey.isSymmetric) return error;
    if (solver !== "CG" && solver !== "MINRES") {
      const wasCutShort = this.choice.maxIterations !== undefined && error instanceof ConvergenceError;
      return unjudged && !wasCutShort ? unjudged.vectors.refusal(undefined, error.residuals) : error;
    }
    return new ConvergenceError(
      `${solver} did not converge. It needs a symmetric matrix, and this one is not, as with advection, a complex ` +
        'form, or a saddle point whose two couplings differ in sign. Use "GMRES" or "Direct".',
      error.residuals,
      { cause: error },
    );
  }

  private iterate(preconditioner: Operator): IterationReport {
    const { findings, choice, attempts, load, solution, operator } = this;
    const [{ solver, preconditioner: name, budget }, ...later] = attempts;
    const { absoluteTolerance, maxIterations, restart } = choice;
    const { rowWeights } = findings.survey;
    const options = {
      preconditioner,
      tolerance: toleranceFor(findings, choice),
      absoluteTolerance,
      rowWeights,
      singular: this.isSingular,
    };
    solution.fill(0);
    if (solver === "Direct") {
      // The factors are trusted no more than any preconditioner: the true residual decides.
      const limits = {
        tolerance: choice.tolerance ?? 1e-12,
        maxIterations: maxIterations ?? mostIterations.refinement,
      };
      const report = new FGMRES(operator, { ...options, ...limits }).solve(load, solution);
      const { residuals, iterations } = report;
      return iterations <= 1 ? report : { ...report, iterations: 1, residuals: [residuals[0], residuals[iterations]] };
    }
    const limit = multilevelNames.includes(name) ? mostIterations.multilevel : undefined;
    const mayGiveWay = budget && later.some((attempt) => canMend(attempt, ConvergenceError));
    const monitor = mayGiveWay ? impatientMonitor(solver, budget, options.tolerance) : undefined;
    const longest = Math.max(30, Math.min(150, Math.floor(basisBytes / (8 * load.length))));
    const own = solver === "GMRES" || solver === "FGMRES" ? { restart: restart ?? longest } : {};
    return new methods[solver](operator, { ...options, ...own, monitor, maxIterations: maxIterations ?? limit }).solve(
      load,
      solution,
    );
  }
}

/** Assembles a problem's Jacobian and sets up a solver for it, in the active workspace. */
export function prepareLinearSolver(problem: LinearProblem, choice: SolverChoice = {}): LinearSolver {
  checkSolverChoice(choice);
  return new PreparedSolver(problem, choice);
}
