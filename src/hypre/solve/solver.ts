// The linear solver of the hypre engine.
import { activeWorkspace, collectGarbage, runIn } from "../../compute/index.js";
import { findNullSpaces, undeterminedOf } from "../../problem/linear/freedoms.js";
import type { NullSpace } from "../../problem/linear/null-space.js";
import { toleranceFor } from "../../problem/linear/plan.js";
import { prepareLinearSolver, roundOffNotes } from "../../problem/linear/solver.js";
import { rolesOf, type Role } from "../../problem/linear/structure.js";
import { surveySystem, type Survey } from "../../problem/linear/survey.js";
import type { LinearProblem, RunSolver, SolverChoice, SolverReport } from "../../problem/linear/types.js";
import { ConvergenceError, SolverError } from "../../solvers/errors.js";
import { Iteration, type IterationReport } from "../../solvers/krylov/iteration.js";
import type { Hypre } from "../native/hypre.js";
import { lackOf } from "./choice.js";
import { Krylov, type KrylovName } from "./krylov.js";
import type { Inverse, MethodName } from "./methods.js";
import { Store } from "./objects.js";
import { fittingMethod, preconditionerFor } from "./preconditioner.js";
import { ParallelSystem } from "./system.js";

/** One way to solve a system. */
interface Attempt {
  readonly solver: KrylovName;
  readonly method?: MethodName;
  readonly usesRelatives?: boolean;
  readonly reason: string;
}

/** The iterations after which an attempt gives way to the next, and after which the last one fails. */
const patience = { withFallback: 300, last: 5000 };

/** The memory that the vectors of GMRES may take on a rank by default. */
const basisBytes = 2 ** 28;

/** From this many dofs on, a collection of garbage takes no time beside a set-up. */
const largeSize = 100_000;

/** The attempts in order: each is made only if those before it fail. What the user named is in all of them. */
function planAttempts({ isSymmetric, looksDefinite }: Survey, roles: readonly Role[], choice: SolverChoice): Attempt[] {
  const { type = "Auto", preconditioner = "Auto" } = choice;
  const method =
    preconditioner === "Auto" || preconditioner === "BlockDiagonal" ? undefined : (preconditioner as MethodName);
  const isComplex = roles.some(({ complex }) => complex);
  if (type !== "Auto") return [{ solver: type as KrylovName, method, reason: "as asked" }];
  const general = (kind: string): Attempt => ({ solver: "FGMRES", method, reason: `because the system is ${kind}` });
  if (isComplex) return [general("complex")];
  if (!isSymmetric) {
    const first = general("not symmetric");
    return preconditioner === "Auto" ? [first, { ...first, method: "ILU" }] : [first];
  }
  const indefinite = { ...general("symmetric and not positive definite"), usesRelatives: true };
  if (!looksDefinite || roles[0].sign < 0) return [indefinite];
  const reason = "because the system is symmetric and looks definite";
  return [{ solver: method === "ILU" ? "FGMRES" : "CG", method, reason }, indefinite];
}

class ParallelSolver implements RunSolver {
  private readonly workspace = activeWorkspace();
  private readonly nullSpaces: NullSpace[];
  /** The attempt in use, then those that are left. */
  private readonly attempts: Attempt[];
  private readonly notes: string[] = [];
  private ready?: { readonly inverse: Inverse; readonly krylov: Krylov };

  /** `seconds` holds the time that the assembly and the survey took. */
  constructor(
    private readonly store: Store,
    private readonly system: ParallelSystem,
    private readonly survey: Survey,
    private readonly roles: readonly Role[],
    private readonly choice: SolverChoice,
    private seconds: Record<keyof SolverReport["seconds"], number>,
  ) {
    const start = performance.now();
    this.nullSpaces = findNullSpaces(system, survey);
    this.attempts = planAttempts(survey, roles, choice);
    seconds.setup += (performance.now() - start) / 1000;
    if (choice.assembly && choice.assembly !== "full") {
      this.notes.push(
        `hypre needs the entries of the matrix, so the assembly was "full" and not "${choice.assembly}".`,
      );
    }
  }

  get isSingular(): boolean {
    return this.nullSpaces.length > 0;
  }

  removeImbalance(residual: Float64Array): void {
    for (const nullSpace of this.nullSpaces) nullSpace.removeImbalance(residual);
  }

  checkBalance(load: Float64Array): string[] {
    return this.balance(load.slice());
  }

  solve(b: Float64Array, x: Float64Array): SolverReport {
    const { system, nullSpaces, roles, choice } = this;
    const load = this.isSingular ? b.slice() : b;
    const notes = nullSpaces.map(({ vectors }) => vectors.note);
    if (system.problem.isCorrection) this.removeImbalance(load);
    else notes.push(...this.balance(load));
    const { stoppedBy, ...history } = this.iterate(load, x);
    for (const nullSpace of nullSpaces) nullSpace.normalise(x);
    system.unknowns.forEach(({ fixed }, k) => fixed.forEach((dof) => (x[system.offsets[k] + dof] = 0)));
    if (stoppedBy === "round-off") notes.push(...roundOffNotes(history.relativeResidual, choice));
    const [{ solver, method, reason }] = this.attempts;
    const { seconds } = this;
    this.seconds = { assembly: 0, setup: 0, solve: 0 };
    return {
      ...history,
      solver,
      preconditioner: method ?? (roles.length > 1 ? "BlockDiagonal" : fittingMethod(system.unknowns[0], roles[0])),
      assembly: "full",
      dofs: system.size,
      description: `hypre's ${solver} with ${this.ready!.inverse.text}, ${reason}.`,
      notes: [...notes, ...this.notes],
      undetermined: undeterminedOf(nullSpaces, system.unknowns),
      seconds,
    };
  }

  dispose(): void {
    this.store.dispose();
  }

  private balance(load: Float64Array): string[] {
    return this.nullSpaces.flatMap((nullSpace) => nullSpace.balance(load));
  }

  private setUp(): NonNullable<ParallelSolver["ready"]> {
    const { store, system, choice, isSingular } = this;
    const [{ solver, method, usesRelatives = false }] = this.attempts;
    // Memory peaks in hypre's set-up, which V8 does not feel as pressure.
    if (system.size > largeSize) collectGarbage();
    const options = choice.preconditionerOptions ?? {};
    const inverse = preconditionerFor(store, system, this.roles, { method, options, usesRelatives, isSingular });
    const fitting = Math.floor((basisBytes * store.hypre.world.ranks) / (16 * system.size));
    const restart = choice.restart ?? Math.max(30, Math.min(150, fitting));
    return { inverse, krylov: new Krylov(store, system, solver, inverse, restart) };
  }

  private iterate(load: Float64Array, x: Float64Array): IterationReport {
    const { attempts, choice, system, survey } = this;
    for (;;) {
      const [{ solver }] = attempts;
      const start = performance.now();
      const { krylov, inverse } = (this.ready ??= runIn(this.workspace, () => this.setUp()));
      const prepared = performance.now();
      const hasFallback = attempts.length > 1 && choice.maxIterations === undefined;
      const iteration = new Iteration(solver, system.operator, {
        tolerance: toleranceFor({ system }, choice),
        absoluteTolerance: choice.absoluteTolerance,
        maxIterations: choice.maxIterations ?? (hasFallback ? patience.withFallback : patience.last),
        rowWeights: survey.rowWeights,
      });
      try {
        return iteration.solve(load, x.fill(0), (_, r, correction) => krylov.cycle(iteration, r, correction));
      } catch (error) {
        if (!(error instanceof SolverError)) throw error;
        if (!hasFallback) throw this.explained(error);
        this.notes.push(`${solver} with ${inverse.text} was tried first, but did not converge.`);
        attempts.shift();
        this.ready = undefined;
      } finally {
        this.seconds.setup += (prepared - start) / 1000;
        this.seconds.solve += (performance.now() - prepared) / 1000;
      }
    }
  }

  private explained(error: SolverError): SolverError {
    const { isSymmetric, looksDefinite } = this.survey;
    const isPositive = isSymmetric && looksDefinite && this.roles[0].sign > 0;
    if (this.attempts[0].solver !== "CG" || isPositive) return error;
    const summary =
      'CG did not converge. It needs a symmetric positive definite matrix, and this is none. Use "GMRES".';
    return new ConvergenceError(summary, error.residuals, { cause: error });
  }
}

/** The embedded solver, which gives the same on every rank, with a note that says why it is used. */
function onEveryRank(problem: LinearProblem, choice: SolverChoice, reason: string): RunSolver {
  const solver = prepareLinearSolver(problem, choice);
  const solve = solver.solve.bind(solver);
  const note = `${reason}, so every rank assembled and solved the whole system with the embedded solver.`;
  solver.solve = (b, x) => {
    const report = solve(b, x);
    return { ...report, notes: [...report.notes, note] };
  };
  return solver;
}

/** Assembles this rank's rows of a Jacobian, and sets up a solver for it. `entries` are those that hypre stores here. */
export function prepareParallelSolver(
  hypre: Hypre,
  problem: LinearProblem,
  choice: SolverChoice,
): { solver: RunSolver; entries: number } {
  const lack = lackOf(choice);
  if (lack) return { solver: onEveryRank(problem, choice, `hypre has no ${lack}`), entries: 0 };
  const store = new Store(hypre);
  let solver: RunSolver | undefined;
  try {
    const start = performance.now();
    const system = new ParallelSystem(problem, store);
    const assembled = performance.now();
    const survey = surveySystem(system);
    const roles = rolesOf(system, survey);
    const seconds = { assembly: (assembled - start) / 1000, setup: (performance.now() - assembled) / 1000, solve: 0 };
    if (roles.every(({ isMultiplier }) => !isMultiplier)) {
      solver = new ParallelSolver(store, system, survey, roles, choice, seconds);
      return { solver, entries: system.parallelMatrix.entries };
    }
  } finally {
    if (!solver) store.dispose();
  }
  return { solver: onEveryRank(problem, choice, "hypre has no preconditioner for a saddle point"), entries: 0 };
}
