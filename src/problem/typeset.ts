// A problem as its weak form, in LaTeX or in text. It needs no mesh, and shows what it can of an unfinished problem.
import { InputError } from "../base/errors.js";
import { formatCount } from "../base/words.js";
import { nameToLatex, textToLatex, toLatex, toText, type Printable, type PrintOptions } from "../expr/index.js";
import type { Coefficient } from "../fem/coefficient.js";
import { Field } from "../fem/field.js";
import type { Selector } from "../mesh/index.js";
import { valueKinds } from "../physics/parameters.js";
import { meshLabel } from "./coupling/submeshes.js";
import { labelOf, typeOf } from "./description.js";
import type { ChildDeclaration, Description, ObjectDeclaration, Place } from "./description.js";
import { formOf, isOnInnerFacets } from "./model/terms.js";
import { manufacturing } from "./ports.js";
import { variableOf, variablesOf, type DeclaredVariable } from "./variables.js";

/** How the pieces of a statement are written. */
interface Notation {
  readonly formula: (text: Printable, options?: PrintOptions) => string;
  readonly name: (name: string) => string;
  readonly words: (text: string) => string;
  readonly domain: (isBoundary: boolean, part?: string) => string;
  readonly innerFacets: string;
  readonly indent: string;
  readonly integral: (domain: string, integrand: string, isBoundary: boolean) => string;
}

const latex: Notation = {
  formula: toLatex,
  name: nameToLatex,
  words: textToLatex,
  domain: (isBoundary, part) =>
    part ? `${isBoundary ? "\\Gamma" : "\\Omega"}_{${textToLatex(part)}}` : isBoundary ? "\\partial\\Omega" : "\\Omega",
  indent: "\\qquad ",
  innerFacets: "\\mathcal{F}_\\text{inner}",
  integral: (domain, integrand, isBoundary) => `\\int_{${domain}} ${integrand} \\,\\mathrm{d}${isBoundary ? "s" : "x"}`,
};

const text: Notation = {
  formula: toText,
  name: (name) => name,
  words: (words) => words,
  domain: (isBoundary, part) => (part ? `${isBoundary ? "Γ" : "Ω"}(${part})` : isBoundary ? "∂Ω" : "Ω"),
  indent: "  ",
  innerFacets: "(inner facets)",
  integral: (domain, integrand) => `∫_${domain} ${integrand}`,
};

const termsPerLine = 3;

/** A coefficient as an expression, with a name for whatever is not one. */
function written(value: Coefficient, name: string): string {
  if (Array.isArray(value)) return `[${value.map((item) => written(item, name)).join(", ")}]`;
  return typeof value === "string" || typeof value === "number"
    ? String(value)
    : value instanceof Field
      ? `${name}_h`
      : name;
}

/** A built-in term, which is written for any shape, as one would write it for a scalar. */
function forScalars(term: string): string {
  return term.replace(/^inner\((.*), v\)$/, "$1 * v").replace(/^inner\((.*), grad\(v\)\)$/, "dot($1, grad(v))");
}

function selectorText(selector?: Selector): string | undefined {
  const items = selector === undefined ? undefined : [selector].flat();
  return items?.map((item) => (typeof item === "function" ? "selected" : String(item))).join(", ");
}

class Statement {
  private readonly unknowns: DeclaredVariable[];
  private readonly vectors: string[];
  /** The meaning of the names that the kernels bring along. */
  private readonly abbreviations = new Set<string>();

  constructor(
    private readonly description: Description,
    private readonly variables: readonly DeclaredVariable[],
    private readonly notation: Notation,
  ) {
    this.unknowns = variables.filter(({ auxiliary }) => !auxiliary);
    this.vectors = variables
      .filter(({ space }) => (space.components ?? 1) > 1 || space.family === "ND" || space.family === "RT")
      .flatMap((variable) => [variable.name, this.testName(variable)]);
  }

  lines(): string[] {
    const { words, name } = this.notation;
    const equations = this.unknowns.flatMap((variable) => {
      const { family, order, components = 1, submesh } = variable.space;
      const space = `${variable.complex ? "complex " : ""}${family} of order ${order}${components > 1 ? `, ${components} components` : ""}`;
      const home = submesh === undefined ? "" : ` on ${meshLabel(submesh)}`;
      const test = name(this.testName(variable));
      const heading = `${words("Find ")}${name(variable.name)}${words(` in ${space}${home}, such that for all `)}${test}`;
      return [heading, ...this.equation(variable), ...this.prescribedValues(variable)];
    });
    const definitions = this.description.definitions.map(({ name: key, value, ...place }) => {
      const where = place.block === undefined && place.boundary === undefined ? "" : this.where(place, false);
      return `${name(key)} = ${this.formula(written(value, "f"))}${where}`;
    });
    return [...equations, ...this.abbreviations, ...definitions];
  }

  private testName({ name }: DeclaredVariable): string {
    const isTaken = [...this.variables, ...this.description.definitions].some((other) => other.name === "v");
    return this.unknowns.length === 1 && !isTaken ? "v" : `v_${name}`;
  }

  formula(expression: Printable, options?: PrintOptions): string {
    return this.notation.formula(expression, { vectors: this.vectors, ...options });
  }

  private domain({ block, boundary }: Place, isCondition: boolean): string {
    return this.notation.domain(isCondition || boundary !== undefined, selectorText(block ?? boundary));
  }

  private where(place: Place, isCondition: boolean): string {
    return (
      this.notation.words(isCondition || place.boundary !== undefined ? " on " : " in ") +
      this.domain(place, isCondition)
    );
  }

  private objectsOf(variable: DeclaredVariable): ObjectDeclaration[] {
    return this.description.objects.filter(
      (object) => ["kernel", "bc", "ic"].includes(object.category) && variableOf(object, this.variables) === variable,
    );
  }

  private equation(variable: DeclaredVariable): string[] {
    const terms = this.objectsOf(variable).flatMap((object) =>
      typeOf(object).form ? this.terms(object, variable) : [],
    );
    const [left, right] = [false, true].map((side) => terms.filter(({ isLoad }) => isLoad === side));
    const pieces = [left, right].flatMap((side, k) =>
      (side.length > 0 ? side : [{ integral: "0", sign: "" }]).map(({ integral, sign }, i) =>
        i > 0 ? `${sign || "+"} ${integral}` : `${k > 0 ? "= " : ""}${sign}${integral}`,
      ),
    );
    const width = terms.length <= termsPerLine ? pieces.length : termsPerLine - 1;
    return Array.from({ length: Math.ceil(pieces.length / width) }, (_, k) =>
      pieces.slice(k * width, (k + 1) * width).join(" "),
    );
  }

  private terms(
    object: ObjectDeclaration,
    variable: DeclaredVariable,
  ): { integral: string; sign: string; isLoad: boolean }[] {
    const { parameters, category } = object;
    const form = formOf(object, variable.space);
    const test = this.testName(variable);
    const schema = typeOf(object).parameters;
    const replace = (name: string): string | undefined => {
      if (name === "u" || name === "v") return name === "u" ? variable.name : test;
      if (parameters[name] === undefined || !valueKinds.includes(schema[name]?.kind)) return undefined;
      const value = written(parameters[name] as Coefficient, name);
      return toText(value, { replace: (inner) => (form.offers?.[inner] === "v" ? test : undefined) });
    };
    for (const [name, value] of Object.entries({ ...form.offers, ...form.where })) {
      const isUsed = [form.integrand, form.innerFacets ?? "", ...Object.values(form.where ?? {})].some((one) =>
        one.split(/\W+/).includes(name),
      );
      if (value === "v" || !(isUsed || form.offers?.[name])) continue;
      this.abbreviations.add(`${this.notation.name(name)} = ${this.formula(value, { replace })}`);
    }
    // The built-in loads are single products with a minus sign, and belong on the right.
    const isLoad = typeof object.type === "string" && form.integrand.startsWith("-");
    const unsigned = form.integrand.slice(isLoad ? 1 : 0);
    const isScalar = typeof object.type === "string" && !this.vectors.includes(variable.name);
    const whole = toText(isScalar ? forScalars(unsigned) : unsigned, { replace });
    const sign = toText(whole, { factor: true }).startsWith("-") ? "-" : "";
    const integrand = this.formula(sign ? whole.replace(/^-(1\*)?/, "") : whole, { factor: true });
    const isCondition = category === "bc";
    const { integral, innerFacets } = this.notation;
    if (isOnInnerFacets(object, form)) return [{ isLoad, sign, integral: integral(innerFacets, integrand, true) }];
    const own = { isLoad, sign, integral: integral(this.domain(parameters, isCondition), integrand, isCondition) };
    if (!form.innerFacets) return [own];
    const between = this.formula(form.innerFacets, { replace, factor: true });
    return [own, { isLoad: false, sign: "", integral: integral(innerFacets, between, true) }];
  }

  private prescribedValues(variable: DeclaredVariable): string[] {
    const { name, space } = variable;
    return this.objectsOf(variable).flatMap(({ type, category, parameters }) => {
      if (category !== "ic" && type !== "Dirichlet") return [];
      const value = written(parameters.value as Coefficient, "g");
      if (category === "ic") {
        const where = (parameters.block ?? parameters.boundary) === undefined ? "" : this.where(parameters, false);
        return `${this.formula(name)} = ${this.formula(value)}${where}${this.notation.words(" at the start")}`;
      }
      const trace = { ND: "cross(n, a)", RT: "dot(a, n)", H1: "a", L2: "a" }[space.family];
      const own = parameters.component === undefined ? name : `${name}[${(parameters.component as number) + 1}]`;
      const left = this.formula(trace, { replace: (a) => (a === "a" ? own : undefined) });
      const right = this.formula(typeof parameters.value === "number" ? "a" : trace, {
        replace: (a) => (a === "a" ? value : undefined),
      });
      const weakly = space.family === "L2" ? this.notation.words(", weakly") : "";
      return `${left} = ${right}${this.where(parameters, true)}${weakly}`;
    });
  }
}

/** A child in one line, then its own statement, indented. */
function childLines({ name, description, on, mode }: ChildDeclaration, notation: Notation): string[] {
  const how = mode === undefined ? "" : mode === "whole" ? ", solved whole" : ", stepping along";
  const heading = `Child ${name}${how}${on === undefined ? "" : `, on ${[on].flat().join(" and ")}`}:`;
  return [notation.words(heading), ...linesOf(description, notation).map((line) => notation.indent + line)];
}

function surroundings({ mesh, submeshes, executioner, objects }: Description): string[] {
  const lines: string[] = [];
  if (mesh) {
    const source =
      typeof mesh.source === "string"
        ? mesh.source
        : `${formatCount(mesh.source.cellCount)} cells in ${mesh.source.spaceDim}D`;
    lines.push(`Mesh: ${source}${mesh.refine > 0 ? `, refined ${mesh.refine}×` : ""}`);
  }
  for (const { name, block, boundary } of submeshes) {
    lines.push(`Submesh ${name}: ${block === undefined ? "boundary" : "block"} ${selectorText(block ?? boundary)}`);
  }
  if (executioner?.kind === "transient") {
    const { scheme, dt, start, end, steps } = executioner;
    lines.push(
      `Time: ${scheme} with dt = ${dt}, from ${start} ${end === undefined ? `for ${steps} steps` : `to ${end}`}`,
    );
  }
  if (executioner?.kind === "steady") lines.push("Time: steady, so all time derivatives are 0");
  const others = objects.filter(({ category }) => !["kernel", "bc", "ic"].includes(category));
  return [...lines, ...others.map(labelOf)];
}

function linesOf(description: Description, notation: Notation): string[] {
  const rest = [
    ...surroundings(description).map((line) => notation.words(line)),
    ...description.children.flatMap((child) => childLines(child, notation)),
  ];
  try {
    const derivation = description.manufactured && manufacturing.get().explain(description);
    const statement = new Statement(derivation?.kept ?? description, variablesOf(description), notation);
    const derived = (derivation?.lines ?? []).map(
      ({ words, equation = [] }) =>
        notation.words(words) + equation.map((side) => statement.formula(side, { digits: 6 })).join(" = "),
    );
    const lines = [...statement.lines(), ...derived, ...rest];
    return lines.length > 0 ? lines : [notation.words("The empty problem")];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [notation.words(`Unfinished: ${error.message}`), ...rest];
  }
}

/** The weak form and its conditions, for LaTeX's display mode. */
export function problemToLatex(description: Description): string {
  const lines = linesOf(description, latex).map((line) => `& ${line}`);
  return `\\begin{aligned}\n${lines.join(" \\\\[2pt]\n")}\n\\end{aligned}`;
}

/** The weak form and its conditions as plain text. */
export function problemToText(description: Description): string {
  return linesOf(description, text).join("\n");
}
