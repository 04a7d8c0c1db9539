// A run: the initial tasks, then steps with their tasks and outputs, then the final ones.
import { GalerkinError } from "../../base/errors.js";
import { reportProgress } from "../../base/progress.js";
import { withWorkspace } from "../../compute/index.js";
import { tensor } from "../../expr/index.js";
import type { Frame } from "../../physics/outputs.js";
import type { Flag } from "../../physics/parameters.js";
import { embeddedBackend, type Backend } from "../backend.js";
import type { Parent } from "../coupling/child.js";
import { Coupling } from "../coupling/coupling.js";
import { notesOnHiddenConditions } from "../model/hidden-conditions.js";
import { notesOnUnusedMaterials } from "../model/unused-materials.js";
import { checkEquations, unknownsOf, type Model } from "../model/model.js";
import { stressFunctions } from "../model/stress.js";
import { namesRead, timeNumbers, type Variable } from "../model/symbols.js";
import { Snapshot, Solution, type Moment } from "../solution.js";
import { findVariable } from "../variables.js";
import { countSteps, timeTolerance, type Timeline } from "./clock.js";
import { displacerOf } from "./displacement.js";
import { Outputs } from "./outputs.js";
import { makeSchedule, type Dependent, type Schedule } from "./schedule.js";
import { TimeStepper } from "./schemes.js";
import { State } from "./state.js";
import { System } from "./system.js";
import { SystemSolver } from "./system-solver.js";
import { taskOf, type Results } from "./tasks.js";

/** What a run can be given beside its model. */
export interface RunOptions {
  readonly backend?: Backend;
  /** For the run of a child. */
  readonly parent?: Parent;
}

const historyBytes = 128 * 2 ** 20;

function equationsOf(model: Model): Dependent {
  const values = [...model.terms.map(({ integrand }) => integrand), ...model.constraints.map(({ value }) => value)];
  const writes = unknownsOf(model).map(({ name }) => name);
  const reads = namesRead(values.flatMap(tensor.partsOf), model.variables);
  return { label: `the solve for ${writes.join(", ")}`, reads, writes };
}

/** Call `complete()`; or `start()`, `step()` until `isDone`, `finish()`, and in any case `dispose()`. */
export class Run {
  readonly state: State;
  readonly clock: { step: number; time: number; dt: number; start: number };
  readonly system: System;
  readonly coupling: Coupling;
  private readonly backend: Backend;
  private readonly transient?: Timeline;
  /** Its own time steps, or those of the parent that a steady problem steps with. */
  private readonly timeline?: Timeline;
  private readonly showsProgress: boolean;
  private readonly stepCount: number;
  private readonly keepEvery: number;
  private readonly solver: SystemSolver;
  private readonly stepper?: TimeStepper;
  private readonly displace: () => void;
  private readonly schedule: Schedule;
  private readonly outputs: Outputs;
  private readonly results: Results = { values: new Map(), tables: new Map() };
  private readonly history: Snapshot[] = [];
  /** The last moment at which all results belonged together. */
  private latest?: Moment;

  /** Checks all that can be checked, and computes nothing. */
  constructor(
    readonly model: Model,
    { backend = embeddedBackend, parent }: RunOptions = {},
  ) {
    checkEquations(model);
    const { executioner } = model.description;
    const transient = (this.transient = executioner?.kind === "transient" ? executioner : undefined);
    const timeline = (this.timeline = transient ?? parent?.timeline);
    const start = timeline?.start ?? (executioner?.kind === "steady" ? executioner.time : 0);
    const state = (this.state = new State(model, start));
    this.clock = { step: 0, time: start, dt: transient?.dt ?? 0, start };
    state.setNumber(timeNumbers.step, this.clock.dt);
    this.backend = backend;
    this.showsProgress = transient !== undefined && !parent;
    this.stepCount = timeline ? countSteps(timeline) : 1;
    // A kept step holds its values, and those from which their time derivative follows.
    const stepBytes = model.variables.reduce((sum, one) => sum + 24 * one.parts.length * one.functionSpace.dofCount, 1);
    this.keepEvery = timeline?.keepEvery ?? Math.ceil((this.stepCount * stepBytes) / historyBytes);
    this.system = new System(model, backend, transient?.scheme === "CrankNicolson");
    this.solver = new SystemSolver(this.system, backend);
    this.stepper = transient && new TimeStepper(transient.scheme, this.solver, state);
    this.displace = displacerOf(state);
    const surroundings = { state, backend, clock: this.clock, functions: stressFunctions(model.terms, model.names) };
    const own = model.objects
      .filter(({ category }) => category !== "output" && category !== "transfer")
      .map((object) => taskOf(object, surroundings, this.results));
    const [equations, inputs] = [equationsOf(model), parent?.inputs ?? []];
    this.coupling = new Coupling(this, { timeline, inputs }, (child, parent) => new Run(child, { backend, parent }));
    const all = [...own, ...this.coupling.tasks(own, equations, transient !== undefined)];
    this.schedule = makeSchedule(all, equations, transient !== undefined);
    const set = [...inputs, ...[equations, ...all].flatMap(({ writes }) => writes)];
    const unset = equations.reads.filter((name) => !set.includes(name));
    this.solver.tally.note(
      unset.map(
        (name) => `The equations use "${name}", which starts at zero and has no aux kernel or initial condition.`,
      ),
    );
    this.solver.tally.note(notesOnHiddenConditions(model));
    // A parent's transfers may name a child's properties.
    if (!parent) this.solver.tally.note(notesOnUnusedMaterials(model.description));
    this.outputs = new Outputs(model, backend.files, timeline !== undefined);
  }

  get isDone(): boolean {
    return this.clock.step >= this.stepCount;
  }

  /** Runs to the end, and frees all memory but that of the results. */
  complete(): Solution {
    try {
      this.start();
      while (!this.isDone) this.step();
      return this.finish();
    } finally {
      this.dispose();
    }
  }

  /** Sets the initial values. `amend` may change them before they are written or kept. */
  start(amend?: () => void): void {
    this.coupling.start();
    this.runTasks("initial");
    amend?.();
    this.coupling.endStart();
    this.write("initial");
    this.keepState();
  }

  /** Makes the present values the results of the present step. */
  keepState(): void {
    this.latest = this.moment();
  }

  /** Starts a steady problem that steps with its parent: its initial state is its solution at the start. */
  startSolved(amend?: () => void): void {
    this.start(() => {
      amend?.();
      this.state.beginStep();
      this.runTasks("stepBegin");
      this.solver.solve(this.state);
      this.displace();
      this.runTasks("stepEnd");
    });
  }

  /** Takes the next step, or one to the given time. A steady problem is solved again at each call. */
  step(time?: number): void {
    const { state, clock } = this;
    const previous = this.latest!;
    try {
      this.beginStep(time);
      if (this.stepper) this.stepper.step(clock.dt);
      else this.solver.solve(state);
      this.displace();
      this.reach("stepEnd");
    } catch (error) {
      if (error instanceof GalerkinError) this.explain(error);
      throw error;
    }
    const isKept = this.keepEvery > 0 && previous.step % this.keepEvery === 0;
    if (this.timeline) this.history.push(new Snapshot(isKept ? previous : { ...previous, state: undefined }));
    this.latest = this.moment();
    const detail = `step ${clock.step}, t = ${Number(clock.time.toPrecision(6))}`;
    if (this.showsProgress) reportProgress({ task: "Time steps", fraction: clock.step / this.stepCount, detail });
  }

  /** The first part of `step`: all that comes before its solve. */
  beginStep(time?: number): void {
    this.advanceClock(time);
    this.reach("stepBegin");
  }

  /** Runs the final tasks, and gives the results. */
  finish(): Solution {
    this.reach("final");
    this.coupling.finish();
    this.latest = this.moment();
    return this.solution();
  }

  /** The results so far. */
  solution(): Solution {
    const { solver, backend, history } = this;
    const children = this.coupling.solutions();
    for (const [name, { report }] of Object.entries(children)) {
      solver.tally.note(report.notes.map((note) => `The child "${name}": ${note}`));
    }
    return new Solution(this.latest!, history, solver.tally.report(solver.system.size, backend), children);
  }

  /** Frees the solver's memory and closes the outputs. */
  dispose(): void {
    this.solver.dispose();
    if (this.showsProgress) reportProgress({ task: "Time steps", done: true });
    this.coupling.dispose();
    this.outputs.close();
  }

  private advanceClock(time?: number): void {
    const { state, clock, transient } = this;
    state.beginStep(this.latest!.state);
    clock.step++;
    const next =
      time ?? (transient ? Math.min(clock.start + clock.step * transient.dt, transient.end ?? Infinity) : clock.time);
    if (transient) {
      // Steps that are equal but for round-off are made equal, so that they share a matrix.
      const slack = timeTolerance * clock.dt + 4 * Number.EPSILON * Math.abs(next);
      if (Math.abs(next - clock.time - clock.dt) > slack) clock.dt = next - clock.time;
      state.setNumber(timeNumbers.step, clock.dt);
      state.setNumber(timeNumbers.inverseStep, 1 / clock.dt);
    }
    const { end = NaN } = transient ?? {};
    state.time = clock.time = Math.abs(next - end) <= timeTolerance * clock.dt ? end : next;
  }

  private reach(flag: Flag): void {
    this.runTasks(flag);
    this.write(flag);
  }

  private runTasks(flag: Flag): void {
    for (const task of this.schedule[flag]) withWorkspace(task.run);
  }

  private write(flag: Flag): void {
    this.outputs.write(flag, this.clock.step, this.isDone, (variables) => this.frame(variables));
  }

  private moment(): Moment {
    const [values, tables] = [this.results.values, this.results.tables].map((results) =>
      Object.fromEntries<unknown>([...results].sort(([a], [b]) => (a < b ? -1 : 1))),
    );
    return { step: this.clock.step, time: this.clock.time, values, tables, state: this.state.copy() } as Moment;
  }

  private frame(byDefault: readonly Variable[]): Frame {
    const { variables } = this.model;
    const { state, ...results } = this.moment();
    const fields: Frame["fields"] = (names) =>
      (names?.map((name) => findVariable(variables, name)) ?? byDefault).map((variable) => state!.field(variable));
    return { ...results, fields };
  }

  private explain(error: GalerkinError): void {
    const { step, time } = this.clock;
    if (this.transient) {
      const kept = "The error's .solution holds the earlier steps.";
      error.message = `Time step ${step}, to t = ${Number(time.toPrecision(6))}, failed. ${kept}\n${error.message}`;
    } else {
      this.latest = this.moment();
    }
    Object.defineProperty(error, "solution", { value: this.solution(), configurable: true, writable: true });
  }
}
