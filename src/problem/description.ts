// What a problem states, as plain data. Only a Mesh, a Field or a function that the user gave is anything else.
import type { Coefficient } from "../fem/coefficient.js";
import type { NodeSet } from "../fem/element.js";
import { Field } from "../fem/field.js";
import type { Mesh, Selector } from "../mesh/index.js";
import { categoryNames, findType } from "../physics/catalogue.js";
import { schemaOf, type Category, type ObjectType, type SpaceTraits } from "../physics/object-types.js";
import { checkParameters, type Filled, type Given, type Outside, type Values } from "../physics/parameters.js";
import type { SolverChoice } from "./linear/types.js";
import { settings } from "./settings.js";

/** The options of a builder call as a user writes them, such as those of `"solve"` or `"transient"`. */
export type Options<Call extends keyof typeof settings> = Given<(typeof settings)[Call]>;

/** The options of a builder call with their defaults. */
export type Settings<Call extends keyof typeof settings> = Filled<(typeof settings)[Call]>;

/** Where an object acts. */
export interface Place {
  readonly block?: Selector;
  readonly boundary?: Selector;
}

/** A named part of the mesh. */
export interface SubmeshDeclaration extends Place {
  readonly name: string;
}

/** A problem that runs inside another. */
export interface ChildDeclaration extends Settings<"multiApp"> {
  readonly name: string;
  readonly description: Description;
}

/** A finite element space. */
export interface SpaceDeclaration extends SpaceTraits {
  readonly name: string;
  readonly basis?: NodeSet;
  readonly submesh?: string;
}

/** An unknown, or with `auxiliary` a field that aux kernels set. */
export interface VariableDeclaration extends Settings<"variable"> {
  readonly name: string;
  readonly auxiliary: boolean;
}

/** A named coefficient, or one piece of a material property. */
export interface Definition extends Place {
  readonly name: string;
  readonly value: Coefficient;
  readonly outside?: Outside;
  /** Whether it comes from `.material()`, and so is meant for the problem and not just for its results. */
  readonly isMaterial?: boolean;
}

/** A kernel, condition, aux kernel, postprocessor, transfer or output, with checked parameters. */
export interface ObjectDeclaration {
  readonly category: Category;
  /** The name of a built-in type, or a user's definition. */
  readonly type: string | ObjectType;
  readonly parameters: Values & Place & { readonly name?: string; readonly variable?: string };
}

/** How time is treated. */
export type Executioner =
  ({ readonly kind: "steady" } & Settings<"steady">) | ({ readonly kind: "transient" } & Settings<"transient">);

/** A solution that the problem's data are derived from. A value that is no record belongs to the only unknown. */
export interface Manufactured {
  readonly exact: Coefficient | Readonly<Record<string, Coefficient>>;
  readonly pde?: Coefficient | Readonly<Record<string, Coefficient>>;
}

/** All that a problem states. The order within its lists has no meaning. */
export interface Description {
  readonly mesh?: { readonly source: Mesh | string } & Settings<"mesh">;
  readonly submeshes: readonly SubmeshDeclaration[];
  readonly spaces: readonly SpaceDeclaration[];
  readonly variables: readonly VariableDeclaration[];
  readonly definitions: readonly Definition[];
  readonly objects: readonly ObjectDeclaration[];
  readonly children: readonly ChildDeclaration[];
  readonly solver: SolverChoice;
  readonly newton: Settings<"newton">;
  /** Without one the problem is steady, and must have no time derivative. */
  readonly executioner?: Executioner;
  readonly manufactured?: Manufactured;
  /** The processes that share its cells, where an engine has several. */
  readonly ranks?: number;
}

/** The description of the empty problem. */
export const emptyDescription: Description = {
  submeshes: [],
  spaces: [],
  variables: [],
  definitions: [],
  objects: [],
  children: [],
  solver: {},
  newton: checkParameters(".newton()", settings.newton),
};

/** The type of a declared object. */
export function typeOf({ category, type }: ObjectDeclaration): ObjectType {
  return findType(category, type);
}

/** An object in words, such as `Diffusion kernel "soil"`. */
export function labelOf(object: ObjectDeclaration): string {
  const { category, parameters } = object;
  const kind = category === "ic" ? "Initial condition" : `${typeOf(object).name} ${categoryNames[category]}`;
  if (category === "transfer") {
    const [from, to] = [parameters.from, parameters.to].map((paths) => [paths].flat().join(", "));
    return `${kind}${parameters.name === undefined ? "" : ` "${parameters.name}"`} from ${from} to ${to}`;
  }
  if (parameters.name !== undefined) return `${kind} "${parameters.name}"`;
  return parameters.variable === undefined ? kind : `${kind} for ${parameters.variable}`;
}

/** Checks an object's type and parameters. */
export function declareObject(category: Category, type: string | ObjectType, given?: unknown): ObjectDeclaration {
  const found = findType(category, type);
  const parameters = checkParameters(category === "ic" ? ".ic()" : found.name, schemaOf(found), given);
  return Object.freeze({ category, type, parameters });
}

/** The name under which a postprocessor's result is found. */
export function resultName(object: ObjectDeclaration): string {
  return object.parameters.name ?? typeOf(object).name;
}

/** Whether two selectors are written the same. */
function sameSelector(a: Selector | undefined, b: Selector | undefined): boolean {
  const [first, second] = [new Set([a].flat()), new Set([b].flat())];
  return first.size === second.size && [...first].every((item) => second.has(item));
}

/** Whether two places are written the same. */
export function samePlace(a: Place, b: Place): boolean {
  return sameSelector(a.block, b.block) && sameSelector(a.boundary, b.boundary);
}

/** The list with `item` in place of the entry that it replaces, or else at the end. */
export function withItem<T>(list: readonly T[], item: T, replaces: (other: T) => boolean): readonly T[] {
  const index = list.findIndex(replaces);
  return Object.freeze(index < 0 ? [...list, item] : list.map((other, i) => (i === index ? item : other)));
}

/** Whether an object takes another's place: by name, or as a new value for the very same dofs. */
export function replacesObject(object: ObjectDeclaration, other: ObjectDeclaration): boolean {
  if (object.category !== other.category) return false;
  const [a, b] = [object.parameters, other.parameters];
  if (a.name !== undefined || b.name !== undefined) return a.name === b.name;
  if (object.category === "transfer") return `${a.from}` === `${b.from}` && `${a.to}` === `${b.to}`;
  if (object.category === "output") return object.type === other.type && a.file === b.file;
  const setsValues = object.category === "ic" || (object.type === "Dirichlet" && other.type === "Dirichlet");
  return setsValues && samePlace(a, b) && ["variable", "component", "priority"].every((key) => a[key] === b[key]);
}

/** The objects in an order that depends only on what they say, so that not even round-off depends on the user's. */
export function inCanonicalOrder(objects: readonly ObjectDeclaration[]): ObjectDeclaration[] {
  const plain = (_: string, value: unknown): unknown =>
    value instanceof Field ? value.name : typeof value === "function" ? String(value) : value;
  return objects
    .map((object) => ({
      object,
      key: JSON.stringify([object.category, typeOf(object).name, object.parameters], plain),
    }))
    .sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    .map(({ object }) => object);
}
