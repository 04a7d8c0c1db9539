// A description on its mesh: checked, with every name resolved and every term an integrand. Nothing is assembled yet.
import { InputError, within } from "../../base/errors.js";
import { counted } from "../../base/words.js";
import { dependsOn, tensor } from "../../expr/index.js";
import { checkHighestOrder } from "../../fem/element.js";
import { functionSpace } from "../../fem/space.js";
import type { Mesh } from "../../mesh/index.js";
import { checkMeshSize } from "../../mesh/limits.js";
import { blameChild } from "../coupling/family.js";
import { meshNamed, meshOfUnknowns, submeshOfUnknowns, unknownSubmesh } from "../coupling/submeshes.js";
import { inCanonicalOrder, labelOf, typeOf, type Description, type ObjectDeclaration } from "../description.js";
import { checkProblemSize } from "../linear/index.js";
import { files, manufacturing } from "../ports.js";
import { kindOf, variableOf, variablesOf, type DeclaredVariable } from "../variables.js";
import { constraintsOf, type Constraint } from "./constraints.js";
import { Names } from "./names.js";
import { namesRead, variableOfLeaf, type Variable } from "./symbols.js";
import { termsOf, type Term } from "./terms.js";
import { weakConditions } from "./weak-conditions.js";

/** What a run solves. To add derived sources or conditions, make a copy with other `terms` and `constraints`. */
export interface Model {
  readonly description: Description;
  /** The mesh of the unknowns, which is the main one unless `names.submesh` names another. */
  readonly mesh: Mesh;
  /** By name, so that no result depends on the order of their declaration. */
  readonly variables: readonly Variable[];
  readonly names: Names;
  /** The names on each of the problem's meshes: on the main one under `undefined`. */
  readonly namesByMesh: ReadonlyMap<string | undefined, Names>;
  readonly terms: readonly Term[];
  /** Where two fix the same dof, the later holds. */
  readonly constraints: readonly Constraint[];
  /** The initial conditions, aux kernels, postprocessors, transfers and outputs. */
  readonly objects: readonly ObjectDeclaration[];
}

/** The variables that have equations. */
export function unknownsOf({ variables }: Model): Variable[] {
  return variables.filter(({ auxiliary }) => !auxiliary);
}

/** The model as seen from one of its meshes. Only that of the unknowns has equations. */
export function modelOn(model: Model, submesh: string | undefined): Model {
  if (submesh === model.names.submesh) return model;
  const names = model.namesByMesh.get(submesh);
  if (!names) throw unknownSubmesh(submesh!, model.description.submeshes);
  return { ...model, mesh: names.mesh, names, terms: [], constraints: [] };
}

/** The variable of an object, which must have a space that the object's type fits. */
export function fittingVariable<V extends DeclaredVariable>(object: ObjectDeclaration, variables: readonly V[]): V {
  const variable = variableOf(object, variables);
  const { spaces } = typeOf(object);
  const kind = kindOf(variable.space);
  if (!spaces || spaces.includes(kind)) return variable;
  const advice = spaces.includes(`vector ${kind}` as never)
    ? ` Write .fespace("${kind}", { components: 2 or 3 }).`
    : "";
  throw new InputError(`It needs a variable in ${spaces.join(" or ")}, but "${variable.name}" is in ${kind}.${advice}`);
}

/** The mesh of the unknowns, to judge its size. A predicate may select nothing yet: then the main mesh stands in. */
function coarseMeshOfUnknowns(description: Description, coarse: Mesh): Mesh {
  try {
    return meshOfUnknowns(description, coarse);
  } catch (error) {
    if (error instanceof InputError) return coarse;
    throw error;
  }
}

/** Refuses, before any refinement or numbering, a problem that cannot fit. Returns the least bytes that it takes. */
export function checkSize(description: Description, coarse: Mesh): number {
  const variables = variablesOf(description);
  const spaces = variables.flatMap(({ space, complex, auxiliary }) =>
    auxiliary ? [] : complex ? [space, space] : [space],
  );
  if (spaces.length === 0) return 0;
  const { groups, dim, cellCount: coarseCount } = coarseMeshOfUnknowns(description, coarse);
  const { shape } = groups.reduce((most, group) => (group.count > most.count ? group : most));
  const { refine } = description.mesh!;
  // No engine lifts these two limits, so they come before that of memory, whose message suggests another engine.
  for (const { order } of spaces) checkHighestOrder(order, dim);
  const cellCount = coarseCount * 2 ** (dim * refine);
  checkMeshSize(`Refining ${counted(coarseCount, "cell")} ${counted(refine, "time")}`, cellCount);
  return checkProblemSize({ shape, cellCount: cellCount / (description.ranks ?? 1), spaces }, description.solver);
}

/** The description's mesh as it was given or read, before its refinement. */
export async function loadMesh({ mesh }: Description): Promise<Mesh> {
  if (!mesh) throw new InputError("The problem has no mesh. Add one, as in .mesh(meshes.square(8)).");
  return typeof mesh.source === "string" ? files.readMesh(mesh.source) : mesh.source;
}

/** The description with meshes in place of paths, in its descendants too. Those that name one path share its mesh. */
export async function withMeshesRead(description: Description, known = new Map<unknown, Mesh>()): Promise<Description> {
  const source = known.get(description.mesh?.source) ?? (await loadMesh(description));
  known.set(description.mesh!.source, source);
  const children = [];
  for (const child of description.children) {
    const read = await withMeshesRead(child.description, known).catch((error) => blameChild(child.name, error));
    children.push({ ...child, description: read });
  }
  return { ...description, mesh: { ...description.mesh!, source }, children };
}

/** Reads and refines the mesh, and builds the model on it. */
export async function loadModel(description: Description, announce?: (bytes: number) => void): Promise<Model> {
  return refinedModel(await withMeshesRead(description), announce);
}

/** The model of a description that comes from `withMeshesRead`. `announce` hears first what a solve will take. */
export function refinedModel(description: Description, announce?: (bytes: number) => void): Model {
  const coarse = description.mesh!.source;
  if (typeof coarse === "string") throw new TypeError(`The mesh ${coarse} has not been read.`);
  const bytes = checkSize(description, coarse);
  announce?.(bytes);
  const { refine } = description.mesh!;
  return buildModel(description, refine > 0 ? coarse.refine(refine) : coarse);
}

function onMesh(
  variable: DeclaredVariable,
  meshes: ReadonlyMap<string | undefined, Mesh>,
  description: Description,
): Variable {
  const { name, complex, space } = variable;
  const { family, order, components, basis, submesh } = space;
  return within(`The space "${space.name}"`, () => {
    const mesh = meshes.get(submesh);
    if (!mesh) throw unknownSubmesh(submesh!, description.submeshes);
    const parts = complex ? [`${name}.re`, `${name}.im`] : [name];
    return { ...variable, parts, functionSpace: functionSpace(mesh, family, { order, components, basis }) };
  });
}

/** The model of a description on a mesh that takes the place of its own. */
export function buildModel(description: Description, main: Mesh): Model {
  const meshNames = [undefined, ...description.submeshes.map(({ name }) => name)];
  const meshes = new Map(meshNames.map((submesh) => [submesh, meshNamed(description, main, submesh)]));
  const variables = variablesOf(description)
    .map((variable) => onMesh(variable, meshes, description))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const namesByMesh = new Map(
    [...meshes].map(([submesh, mesh]) => [submesh, new Names(description, mesh, variables, submesh)]),
  );
  const names = namesByMesh.get(submeshOfUnknowns(variables))!;
  const objects = inCanonicalOrder(description.objects);
  const isEquation = ({ category }: ObjectDeclaration): boolean => category === "kernel" || category === "bc";
  const stated = objects
    .filter(isEquation)
    .map((object) => ({ object, variable: within(labelOf(object), () => fittingVariable(object, variables)) }));
  const terms = stated
    .filter(({ object }) => typeOf(object).form)
    .flatMap(({ object, variable }) => within(labelOf(object), () => termsOf(object, variable, names)));
  const constraints = constraintsOf(
    stated.filter(({ object }) => !typeOf(object).form),
    names,
  );
  const isWeak = ({ variable }: Constraint): boolean => variable.space.family === "L2";
  const model = {
    description,
    mesh: names.mesh,
    variables,
    names,
    namesByMesh,
    terms: [...terms, ...weakConditions(constraints.filter(isWeak), terms, names)],
    constraints: constraints.filter((constraint) => !isWeak(constraint)),
    objects: objects.filter((one) => !isEquation(one)),
  };
  return description.manufactured ? manufacturing.get().apply(model) : model;
}

/** Refuses equations that cannot determine the unknowns. */
export function checkEquations(model: Model): void {
  const { terms, variables, description } = model;
  const read = namesRead(
    terms.flatMap(({ integrand }) => tensor.partsOf(integrand)),
    variables,
  );
  for (const { name } of unknownsOf(model)) {
    if (!terms.some(({ variable, region }) => variable.name === name && region.kind !== "boundary")) {
      throw new InputError(
        `The variable "${name}" has no equation. Add a kernel, as in .kernel("Diffusion", { variable: "${name}" }), ` +
          "or declare it with .auxVariable().",
      );
    }
    if (!read.includes(name)) {
      throw new InputError(
        `No term depends on "${name}", so nothing determines it. Add a kernel such as "Diffusion" or "Mass", ` +
          "with a coefficient that is not zero.",
      );
    }
  }
  if (description.executioner) return;
  const timed = terms.find(({ integrand }) =>
    dependsOn(
      tensor.partsOf(integrand),
      (leaf) => leaf.kind === "field" && leaf.rate > 0 && !!variableOfLeaf(leaf, variables),
    ),
  );
  if (!timed) return;
  throw new InputError(
    `${timed.label}: It has a time derivative. Add .transient({ dt, end }), or .steady() for the steady state.`,
  );
}
