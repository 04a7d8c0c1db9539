import { InputError, LimitError } from "../base/errors.js";
import { union } from "../base/index-lists.js";
import { checkOptionNames, unknownName } from "../base/suggest.js";
import { counted } from "../base/words.js";
import { groupIndexOf } from "../mesh/entities.js";
import type { CellGroup, Mesh } from "../mesh/mesh.js";
import {
  checkElement,
  type Family,
  isVectorFamily,
  lowestOrder,
  type NodeSet,
  nodeSets,
  type ReferenceElement,
  referenceElement,
} from "./element.js";
import { type Numbering, numberNodes, type SpaceGroup } from "./numbering.js";
import { matchSurfaceFluxes } from "./surface-fluxes.js";

export type { SpaceGroup };

/** What selects a space within a family. */
export interface SpaceOptions {
  /** By default the lowest: 1 for H1 and ND, 0 for L2 and RT. */
  readonly order?: number;
  /** The number of copies of H1 or L2. The default is 1. */
  readonly components?: number;
  /** The nodes of L2. The default is "GaussLegendre". */
  readonly basis?: NodeSet;
}

/** A finite element space on a mesh, as `functionSpace` makes it. The dof of component `c` at a node is `node * components + c`. */
export class FunctionSpace {
  /** The family of its elements. */
  readonly family: Family;
  /** The order of its elements. The lowest is 1 for H1 and ND, and 0 for L2 and RT. */
  readonly order: number;
  /** The number of dofs of one component. */
  readonly nodeCount: number;
  /** The number of dofs of all components. */
  readonly dofCount: number;
  /** @internal One for each of the mesh's groups. */
  readonly groups: readonly SpaceGroup[];

  /** @internal */
  constructor(
    /** The mesh that the space lives on. */
    readonly mesh: Mesh,
    { nodeCount, groups }: Numbering,
    /** The number of dofs at a node: 1 for ND and RT. */
    readonly components: number,
    /** The nodes of an L2 space. */
    readonly basis: NodeSet | undefined,
  ) {
    this.family = groups[0].element.family;
    this.order = groups[0].element.order;
    this.nodeCount = nodeCount;
    this.dofCount = nodeCount * components;
    this.groups = groups;
  }

  /** How many numbers a function of this space has at a point. */
  get valueSize(): number {
    return isVectorFamily(this.family) ? this.mesh.spaceDim : this.components;
  }

  /** The shape of a value: `[]` for a scalar, and `[valueSize]` for a vector. */
  get valueShape(): number[] {
    return isVectorFamily(this.family) || this.components > 1 ? [this.valueSize] : [];
  }

  /** The dofs, ascending, that determine the trace on some facets (`cell * 8 + localFacet`). L2 has none. */
  facetDofs(facets: Int32Array, component?: number): Int32Array {
    const { components, mesh } = this;
    if (component !== undefined && !(Number.isInteger(component) && component >= 0 && component < components)) {
      throw new InputError(
        components === 1
          ? `There is no component ${component}: the dofs of ${this.family} here are not split by component.`
          : `There is no component ${component}: the components are numbered from 0 to ${components - 1}.`,
      );
    }
    const marked: number[] = [];
    for (const facet of facets) {
      const g = groupIndexOf(mesh.groups, facet >> 3);
      const { element, nodes } = this.groups[g];
      const row = ((facet >> 3) - mesh.groups[g].first) * element.dofCount;
      for (const dof of element.facetDofs[facet & 7]) {
        const node = nodes[row + dof];
        if (component !== undefined) marked.push(node * components + component);
        else for (let c = 0; c < components; c++) marked.push(node * components + c);
      }
    }
    return union([marked]);
  }

  /** The same kind of space with some things changed, such as the mesh or the order. */
  with({ mesh = this.mesh, ...options }: SpaceOptions & { readonly mesh?: Mesh }): FunctionSpace {
    const { order = this.order, components = this.components, basis = this.basis } = options;
    return functionSpace(mesh, this.family, { ...options, order, components, basis });
  }

  /** Its kind and size, in words. */
  toString(): string {
    const components = this.components > 1 ? ` with ${this.components} components` : "";
    const size = `${counted(this.dofCount, "dof")} on ${counted(this.mesh.cellCount, "cell")}`;
    return `${this.family} of order ${this.order}${components}, ${size}`;
  }
}

/** The code of a form grows with the square of this. */
const mostComponents = 64;

/** Refuses options that make no space. It needs no mesh, so it leaves the limits of each shape unchecked. */
export function checkSpaceOptions(family: Family, options: SpaceOptions): void {
  checkOptionNames("A space", options, ["order", "components", "basis"]);
  const { order = lowestOrder[family], components = 1, basis } = options;
  checkElement(family, undefined, order);
  if (!Number.isInteger(components) || components < 1) {
    throw new InputError(`The number of components must be a whole number, 1 or more, not ${components}.`);
  }
  if (components > mostComponents) {
    throw new LimitError(`A space has at most ${mostComponents} components, not ${components}.`);
  }
  if (components > 1 && isVectorFamily(family)) {
    throw new InputError(`${family} is a space of vectors already. Leave out "components", which is for H1 and L2.`);
  }
  if (basis !== undefined && !nodeSets.includes(basis)) throw unknownName("basis", String(basis), nodeSets);
  if (basis !== undefined && family !== "L2" && !(family === "H1" && basis === "GaussLobatto")) {
    throw new InputError(`Only L2 has a choice of nodes. Leave out "basis" for ${family}.`);
  }
}

function elementOf({ shape, vertices }: CellGroup, family: Family, order: number, nodeSet?: NodeSet): ReferenceElement {
  const topFrame = shape === "wedge" ? [0, 1, 2].sort((a, b) => vertices[3 + a] - vertices[3 + b]) : undefined;
  return referenceElement(family, shape, order, { nodeSet, topFrame });
}

/** For each mesh and kind of element, the spaces by their number of components. They share one numbering. */
const spaces = new WeakMap<Mesh, Map<string, Map<number, FunctionSpace>>>();

/** The space of a family on a mesh. Equal requests give the same object. */
export function functionSpace(mesh: Mesh, family: Family, options: SpaceOptions = {}): FunctionSpace {
  return spaceNumberedBy(mesh, family, options, (elements) => {
    const numbering = numberNodes(mesh, elements);
    return family === "RT" && mesh.dim < mesh.spaceDim ? matchSurfaceFluxes(mesh, numbering) : numbering;
  });
}

/** As `functionSpace`, where the numbering is at hand already, as it is from another process. */
export function spaceNumberedBy(
  mesh: Mesh,
  family: Family,
  options: SpaceOptions,
  number: (elements: readonly ReferenceElement[]) => Numbering,
): FunctionSpace {
  checkSpaceOptions(family, options);
  const { order = lowestOrder[family], components = 1 } = options;
  const basis = family === "L2" ? (options.basis ?? "GaussLegendre") : undefined;
  const ofMesh = spaces.get(mesh) ?? new Map<string, Map<number, FunctionSpace>>();
  const key = `${family} ${order} ${basis}`;
  const alike = ofMesh.get(key) ?? new Map<number, FunctionSpace>();
  let space = alike.get(components);
  if (space) return space;

  let [numbering]: Iterable<Numbering | undefined> = alike.values();
  numbering ??= number(mesh.groups.map((group) => elementOf(group, family, order, basis)));
  space = new FunctionSpace(mesh, numbering, components, basis);
  if (space.dofCount >= 2 ** 31) throw new LimitError(`The space is too large to number: ${space}. The limit is 2³¹.`);
  spaces.set(mesh, ofMesh.set(key, alike.set(components, space)));
  return space;
}
