// Which dofs the spaces on a mesh and on its submeshes have in common.
import { InputError } from "../../base/errors.js";
import { withWorkspace } from "../../compute/index.js";
import type { Mesh } from "../../mesh/mesh.js";
import type { FunctionSpace } from "../space.js";
import { nestedInterpolation } from "./prolongation.js";

/** For each dof of one space, the same dof in another, or -1, and the sign that turns one into the other. */
export interface DofMap {
  readonly dofs: Int32Array;
  readonly signs: Int8Array;
}

/** The mesh that two meshes are, or are submeshes of. */
export function commonHost(a: Mesh, b: Mesh): Mesh | undefined {
  return [a, a.host?.mesh].find((mesh) => mesh && (mesh === b || mesh === b.host?.mesh));
}

/** The dofs in the same kind of space on `host`, which is the space's own mesh or the host of that. */
function dofsInHost(space: FunctionSpace, host: FunctionSpace): DofMap {
  const { mesh, family, dofCount } = space;
  if (mesh === host.mesh) {
    return { dofs: new Int32Array(dofCount).map((_, dof) => dof), signs: new Int8Array(dofCount).fill(1) };
  }
  if (mesh.dim < host.mesh.dim && (family === "L2" || family === "RT")) {
    throw new InputError(
      `${family} on a boundary submesh has no dof in common with ${family} in the cells. Use "ShapeEvaluation".`,
    );
  }
  return withWorkspace(() => {
    const { columnIndex, values } = nestedInterpolation(host, space, mesh.host!);
    if (values.length !== dofCount || values.some((value) => Math.abs(value) !== 1)) {
      throw new InputError(`The dofs of ${space} are not among those of its mesh. Use "ShapeEvaluation".`);
    }
    return { dofs: Int32Array.from(columnIndex), signs: Int8Array.from(values) };
  });
}

/** Where the target's dofs lie in the source. The spaces are of one kind, and their meshes have a `commonHost`. */
export function sharedDofs(source: FunctionSpace, target: FunctionSpace): DofMap {
  const host = source.with({ mesh: commonHost(source.mesh, target.mesh) });
  const [from, to] = [dofsInHost(source, host), dofsInHost(target, host)];
  const sourceDofOf = new Int32Array(host.dofCount).fill(-1);
  from.dofs.forEach((hostDof, dof) => (sourceDofOf[hostDof] = dof));
  const dofs = to.dofs.map((hostDof) => sourceDofOf[hostDof]);
  return { dofs, signs: to.signs.map((sign, dof) => (dofs[dof] < 0 ? 0 : sign * from.signs[dofs[dof]])) };
}
