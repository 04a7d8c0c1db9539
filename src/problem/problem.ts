import { InputError } from "../base/errors.js";
import { checkArgumentCount, unknownName } from "../base/suggest.js";
import { reservedNames } from "../expr/index.js";
import type { Coefficient } from "../fem/coefficient.js";
import { families, lowestOrder, type Family } from "../fem/element.js";
import { Field } from "../fem/field.js";
import { checkSpaceOptions } from "../fem/space.js";
import { Mesh } from "../mesh/index.js";
import type { catalogue } from "../physics/catalogue.js";
import type { Category, ObjectType, sharedParameters } from "../physics/object-types.js";
import { checkParameters, checkValue, showValue, type Given, type Outside } from "../physics/parameters.js";
import { checkStoppingRule } from "../solvers/krylov/iterative-solver.js";
import { assembleProblem, type AssembledProblem } from "./assemble.js";
import { checkCanBeChild, mapFamily } from "./coupling/family.js";
import { transferredPairs } from "./coupling/paths.js";
import { declareObject, emptyDescription, replacesObject, samePlace, withItem } from "./description.js";
import type { Definition, Description, Options } from "./description.js";
import { findEngine } from "./engines.js";
import { checkSolverChoice, type SolverName } from "./linear/index.js";
import { settings } from "./settings.js";
import type { Solution } from "./solution.js";
import { problemToLatex, problemToText } from "./typeset.js";

type BuiltIn<C extends Category> = (typeof catalogue)[C];

/** The name of a built-in type of a category, or a type that the user defined. */
export type TypeOf<C extends Category> = keyof BuiltIn<C> | ObjectType<C>;

type Named<C extends Category, T> = T extends keyof BuiltIn<C> ? BuiltIn<C>[T] : T;

/** The parameters of a type, with those that its category shares. */
export type ParametersOf<C extends Category, T> =
  Named<C, T> extends ObjectType<C, infer S> ? Given<S> & Given<(typeof sharedParameters)[C]> : never;

const oneObject = (call: string): string => `.${call}(type, { … }) with all parameters in one object`;

function checkName(call: string, name: unknown): void {
  checkValue(call, "name", { kind: "name", description: "" }, name);
  if (reservedNames.includes(name as string)) {
    throw new InputError(
      `${call} cannot define "${name}", which has a fixed meaning in expressions. Choose another name.`,
    );
  }
}

function checkOutside(call: string, outside: Outside | undefined, values: readonly unknown[]): void {
  if (outside === "keep")
    throw new InputError(`A coefficient has no value to keep. Give ${call} "nearest" or a number.`);
  if (outside === undefined || values.flat(2).some((value) => value instanceof Field)) return;
  throw new InputError(`"outside" of ${call} is for a Field, and there is none among its values.`);
}

/** A finite element problem. It never changes: each call returns a new problem. */
export class Problem {
  /** @internal All that the problem states, as plain data. */
  readonly description: Description;

  /** @internal */
  constructor(description: Description = emptyDescription) {
    this.description = Object.freeze(description);
  }

  /** The mesh, or the path of a mesh file. */
  mesh(mesh: Mesh | string, options?: Options<"mesh">): Problem {
    if (!(mesh instanceof Mesh) && (typeof mesh !== "string" || mesh === "")) {
      throw new InputError(`.mesh() takes a mesh, such as meshes.square(8), or a path. It got ${showValue(mesh)}.`);
    }
    const checked = checkParameters(".mesh()", settings.mesh, options);
    if (checked.accumulate && !checked.displacement)
      throw new InputError('"accumulate" of .mesh() needs "displacement".');
    return this.with({ mesh: { source: mesh, ...checked } });
  }

  /** Names the mesh of some cells, `{ block }`, or of some facets, `{ boundary }`, for spaces to live on. */
  submesh(name: string, options: Options<"submesh">): Problem {
    checkValue(".submesh()", "name", { kind: "text", description: "" }, name);
    const place = checkParameters(".submesh()", settings.submesh, options);
    if ((place.block === undefined) === (place.boundary === undefined)) {
      throw new InputError(`.submesh() takes either "block" or "boundary", as in .submesh("${name}", { block: 1 }).`);
    }
    const submeshes = withItem(this.description.submeshes, { name, ...place }, (other) => other.name === name);
    return this.with({ submeshes });
  }

  /** A finite element space: continuous (H1), discontinuous (L2), Nédélec (ND) or Raviart-Thomas (RT). */
  fespace(family: Family, options?: Options<"fespace">): Problem {
    if (!families.includes(family)) throw unknownName("element family", String(family), families);
    const {
      name = family,
      order = lowestOrder[family],
      ...rest
    } = checkParameters(".fespace()", settings.fespace, options);
    checkSpaceOptions(family, { order, components: rest.components, basis: rest.basis });
    const space = { name, family, order, ...rest };
    return this.with({ spaces: withItem(this.description.spaces, space, (other) => other.name === name) });
  }

  /** An unknown. With one space and none declared, the unknown is `u`. */
  variable(name: string, options?: Options<"variable">): Problem {
    return this.withVariable("variable", name, options);
  }

  /** A field that has no equation: aux kernels, initial conditions or transfers set it. */
  auxVariable(name: string, options?: Options<"auxVariable">): Problem {
    return this.withVariable("auxVariable", name, options);
  }

  /** Names a coefficient, for use in any expression of the problem. */
  function(name: string, coefficient: Coefficient, options?: Options<"function">): Problem {
    const checked = checkParameters(".function()", settings.function, options);
    checkOutside(".function()", checked.outside, [coefficient]);
    return this.withDefinition(".function()", { name, value: coefficient, ...checked });
  }

  /** Names coefficients on some blocks or boundaries, as in `.material({ mu: 50 }, { block: "steel" })`. */
  material(properties: Readonly<Record<string, Coefficient>>, options?: Options<"material">): Problem {
    checkValue(".material()", "properties", { kind: "options", description: "" }, properties);
    const place = checkParameters(".material()", settings.material, options);
    if (place.block !== undefined && place.boundary !== undefined) {
      throw new InputError('.material() takes "block" or "boundary", not both. Call it once for each.');
    }
    checkOutside(".material()", place.outside, Object.values(properties));
    return Object.entries(properties).reduce<Problem>(
      (problem, [name, value]) => problem.withDefinition(".material()", { name, value, ...place, isMaterial: true }),
      this,
    );
  }

  /** Adds a term over cells to a variable's equation. */
  kernel<T extends TypeOf<"kernel">>(type: T, parameters?: ParametersOf<"kernel", T>): Problem {
    checkArgumentCount(oneObject("kernel"), arguments.length, 2);
    return this.withObject("kernel", type, parameters);
  }

  /** Adds a boundary condition. Where there is none, the flux is zero. */
  bc<T extends TypeOf<"bc">>(type: T, parameters?: ParametersOf<"bc", T>): Problem {
    checkArgumentCount(oneObject("bc"), arguments.length, 2);
    return this.withObject("bc", type, parameters);
  }

  /** Sets a variable's first value: the start of a transient run, or Newton's first guess. The default is zero. */
  ic(parameters: ParametersOf<"ic", "InitialCondition">): Problem {
    checkArgumentCount(".ic({ … }) with all parameters in one object", arguments.length, 1);
    return this.withObject("ic", "InitialCondition", parameters);
  }

  /** Computes an aux variable from other fields. */
  aux<T extends TypeOf<"aux">>(type: T, parameters?: ParametersOf<"aux", T>): Problem {
    checkArgumentCount(oneObject("aux"), arguments.length, 2);
    return this.withObject("aux", type, parameters);
  }

  /** Computes a number, found in `solution.values`, or a table, found in `solution.tables`. */
  postprocessor<T extends TypeOf<"postprocessor">>(type: T, parameters?: ParametersOf<"postprocessor", T>): Problem {
    checkArgumentCount(oneObject("postprocessor"), arguments.length, 2);
    const { name } = (parameters ?? {}) as { name?: string };
    if (name !== undefined && reservedNames.includes(name)) checkName(".postprocessor()", name);
    return this.withObject("postprocessor", type, parameters);
  }

  /** Runs another problem inside this one. Transfers name its variables as `"name.u"`. */
  multiApp(name: string, child: Problem, options?: Options<"multiApp">): Problem {
    checkValue(".multiApp()", "name", { kind: "name", description: "" }, name);
    if (!(child instanceof Problem)) {
      throw new InputError(`.multiApp() takes a name and then a problem, not yet solved. It got ${showValue(child)}.`);
    }
    checkCanBeChild(child.description);
    const declared = {
      name,
      description: child.description,
      ...checkParameters(".multiApp()", settings.multiApp, options),
    };
    return this.with({ children: withItem(this.description.children, declared, (other) => other.name === name) });
  }

  /** Sets variables from others: on another mesh, in another space or in a child. */
  transfer<T extends keyof BuiltIn<"transfer">>(type: T, parameters: ParametersOf<"transfer", T>): Problem {
    checkArgumentCount(oneObject("transfer"), arguments.length, 2);
    transferredPairs(declareObject("transfer", type, parameters));
    return this.withObject("transfer", type, parameters);
  }

  /** Writes results to files as the run goes. */
  output<T extends TypeOf<"output">>(type: T, parameters: ParametersOf<"output", T>): Problem {
    checkArgumentCount(oneObject("output"), arguments.length, 2);
    return this.withObject("output", type, parameters);
  }

  /** Chooses the linear solver. The default, "Auto", picks one that fits and reports it. */
  solver(type: SolverName, options?: Options<"solver">): Problem {
    const solver = { type, ...checkParameters(".solver()", settings.solver, options) };
    checkSolverChoice(solver);
    return this.with({ solver });
  }

  /** Tunes Newton's method, which runs whenever the form is nonlinear. */
  newton(options: Options<"newton">): Problem {
    const newton = checkParameters(".newton()", settings.newton, options);
    checkStoppingRule(newton);
    return this.with({ newton });
  }

  /** Steps in time from the initial conditions. */
  transient(options: Options<"transient">): Problem {
    const checked = checkParameters(".transient()", settings.transient, options);
    const { start, end, steps } = checked;
    if (end === undefined && steps === undefined) throw new InputError('.transient() needs "end" or "steps".');
    if (end !== undefined && end < start)
      throw new InputError(`"end" (${end}) of .transient() lies before its start (${start}).`);
    return this.with({ executioner: { kind: "transient", ...checked } });
  }

  /** Solves for the steady state, in which every time derivative is zero. */
  steady(options?: Options<"steady">): Problem {
    return this.with({ executioner: { kind: "steady", ...checkParameters(".steady()", settings.steady, options) } });
  }

  /** Solves the problem. A solve that does not converge throws. */
  async solve(options?: Options<"solve">): Promise<Solution> {
    const { engine, ranks, ...overrides } = checkParameters(".solve()", settings.solve, options);
    const description = mapFamily(this.description, (one) => {
      const solver = { ...one.solver, ...overrides };
      checkSolverChoice(solver);
      return { ...one, solver, newton: { ...one.newton, tolerance: overrides.tolerance ?? one.newton.tolerance } };
    });
    return findEngine(engine)(description, { ranks });
  }

  /** The matrix, right-hand side and blocks: of Newton's first step, or of the first backward Euler step. */
  async assemble(): Promise<AssembledProblem> {
    checkArgumentCount(".assemble()", arguments.length, 0);
    return assembleProblem(this.description);
  }

  /** The weak form and its conditions as LaTeX, for display mode. */
  toLatex(): string {
    return problemToLatex(this.description);
  }

  /** The problem in a few lines of text. */
  toString(): string {
    return problemToText(this.description);
  }

  private with(changes: Partial<Description>): Problem {
    return new Problem({ ...this.description, ...changes });
  }

  private withVariable(call: "variable" | "auxVariable", name: string, options: unknown): Problem {
    checkName(`.${call}()`, name);
    const variable = {
      name,
      auxiliary: call === "auxVariable",
      ...checkParameters(`.${call}()`, settings[call], options),
    };
    return this.with({ variables: withItem(this.description.variables, variable, (other) => other.name === name) });
  }

  private withDefinition(call: string, given: Definition): Problem {
    checkName(call, given.name);
    const value = checkValue(call, given.name, { kind: "coefficient", description: "" }, given.value) as Coefficient;
    const replaces = (other: Definition): boolean => other.name === given.name && samePlace(other, given);
    return this.with({ definitions: withItem(this.description.definitions, { ...given, value }, replaces) });
  }

  private withObject(category: Category, type: string | ObjectType, parameters: unknown): Problem {
    const object = declareObject(category, type, parameters);
    return this.with({ objects: withItem(this.description.objects, object, (other) => replacesObject(object, other)) });
  }
}

/** The empty problem, from which every problem is built: `problem.mesh(...).fespace(...).kernel(...)`. */
export const problem: Problem = new Problem();
