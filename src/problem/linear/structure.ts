// The roles that the unknowns of a system play.
import { doubles, release } from "../../compute/index.js";
import { combine, dot, norm } from "../../linalg/vector.js";
import { scramble } from "../../solvers/krylov/vectors.js";
import { BlockForm } from "./block-form.js";
import type { Survey } from "./survey.js";
import type { SystemAction } from "./system.js";

/** How one unknown is preconditioned. */
export interface Role {
  /** Its own block of the Jacobian. */
  readonly form: BlockForm;
  /** The sign of that block's diagonal, or 0 if it is empty. */
  readonly sign: number;
  /** The other part of a complex unknown, and the sign of this equation relative to the real part's. */
  readonly complex?: { readonly partner: number; readonly sign: number };
  /** Whether it is the multiplier of a saddle point, such as a pressure. */
  readonly isMultiplier: boolean;
}

/** ±1 if two neighbouring unknowns have the blocks [A −B; ±B ±A] of a complex operator with B ≠ 0, and else 0. */
function complexSign(system: SystemAction, first: number): number {
  const [re, im] = system.unknowns.slice(first, first + 2);
  if (re.space !== im?.space || BlockForm.of(system.problem, re.name, im.name).isEmpty) return 0;
  const images = [first, first + 1].map((unknown) => {
    const [vector, image] = [doubles(system.size), doubles(system.size)];
    const part = system.part(vector, unknown).fill(1);
    for (const dof of re.fixed) part[dof] = 0;
    scramble(part, part);
    system.operator.apply(vector, image);
    release(vector);
    return image;
  });
  const [[a, c], [b, d]] = images.map((image) => [system.part(image, first), system.part(image, first + 1)]);
  const sign = Math.sign(dot(a, d) - dot(b, c));
  const size = norm(a) + norm(b);
  combine(1, a, -sign, d, a);
  combine(1, b, sign, c, b);
  const isComplex = norm(a) + norm(b) <= 1e-11 * size;
  release(...images);
  return isComplex ? sign : 0;
}

/** The role of each unknown. */
export function rolesOf(system: SystemAction, { diagonalSigns }: Survey): Role[] {
  const { unknowns, problem } = system;
  const forms = unknowns.map(({ name }) => BlockForm.of(problem, name));
  const complex: Role["complex"][] = [];
  for (let k = 0; k + 1 < unknowns.length; k++) {
    const sign = complex[k] ? 0 : complexSign(system, k);
    if (sign === 0) continue;
    complex[k] = { partner: k + 1, sign: 1 };
    complex[k + 1] = { partner: k, sign };
  }
  const signs = forms.map((form, k) => (form.isEmpty ? 0 : diagonalSigns[k]));

  const isCoupled = (i: number, j: number): boolean =>
    !BlockForm.of(problem, unknowns[i].name, unknowns[j].name).isEmpty;
  // A scalar that acts on a flux or a velocity and back is a pressure, even with storage or stabilisation.
  const isPressure = (k: number): boolean =>
    unknowns[k].space.valueSize === 1 &&
    unknowns.some(({ space }, j) => {
      const isFlow = space.family === "RT" || space.valueSize > 1;
      return j !== k && isFlow && signs[j] !== 0 && isCoupled(j, k) && isCoupled(k, j);
    });
  return forms.map((form, k) => ({
    form,
    sign: signs[k],
    complex: complex[k],
    isMultiplier: unknowns.length > 1 && !complex[k] && (signs[k] === 0 || isPressure(k)),
  }));
}
