import { InputError } from "../../base/errors.js";
import { releaseCsr } from "../../linalg/csr.js";
import type { SparseMatrix } from "../../linalg/sparse-matrix.js";
import { referenceCell } from "../../mesh/shapes.js";
import type { Nesting } from "../../mesh/types.js";
import type { FunctionSpace } from "../space.js";
import { cellwiseMatrix } from "./cellwise-matrix.js";
import { embeddedMatrix } from "./embedding.js";

function onSameMesh(coarse: FunctionSpace, fine: FunctionSpace): SparseMatrix {
  return cellwiseMatrix(coarse, fine, {
    matrix: (source, target) => embeddedMatrix(source, target, referenceCell(target.shape).vertices),
  });
}

/** The matrix that interpolates into a space whose cells lie in those of the source. */
export function nestedInterpolation(source: FunctionSpace, target: FunctionSpace, nesting: Nesting): SparseMatrix {
  const { cellOf, embeddingOf, embeddings } = nesting;
  const count = embeddings.length;
  // The fluxes of RT change their sign where exactly one of the two cells is flipped.
  const withSigns = (): Int32Array =>
    cellOf.map((holder, cell) => embeddingOf[cell] + count * (target.mesh.flipped[cell] ^ source.mesh.flipped[holder]));
  return cellwiseMatrix(source, target, {
    sourceCells: cellOf,
    variants: { ofCells: target.family === "RT" ? withSigns() : embeddingOf, count: 2 * count },
    matrix: (from, to, variant) => embeddedMatrix(from, to, embeddings[variant % count], variant >= count),
  });
}

function fromParent(coarse: FunctionSpace, fine: FunctionSpace): SparseMatrix {
  return nestedInterpolation(coarse, fine, fine.mesh.parent!);
}

/**
 * The matrix that interpolates a function into a space of another order, on the same mesh or on one refined from it.
 * Where the spaces are nested, it keeps the function.
 */
export function prolongation(coarse: FunctionSpace, fine: FunctionSpace): SparseMatrix {
  if (coarse.family !== fine.family && !(coarse.family === "H1" && fine.family === "L2")) {
    throw new InputError(`A prolongation stays in one family or leads from H1 to L2, not from ${coarse} to ${fine}.`);
  }
  if (coarse.components !== fine.components) {
    throw new InputError(`A prolongation keeps the number of components, so none leads from ${coarse} to ${fine}.`);
  }
  if (coarse.mesh === fine.mesh) return onSameMesh(coarse, fine);
  const parent = fine.mesh.parent?.mesh;
  if (!parent) throw new InputError("A prolongation needs the same mesh, or one that was refined from the coarse one.");
  if (parent === coarse.mesh) return fromParent(coarse, fine);

  const middle = coarse.with({ mesh: parent });
  const steps = [prolongation(coarse, middle), fromParent(middle, fine)];
  const product = steps[1].times(steps[0]);
  steps.forEach(releaseCsr);
  return product;
}
