import { expect, it } from "vitest";
import { AMG, defineKernel, definePostprocessor, InputError, meshes, problem, SparseMatrix } from "../../src/index.js";
import { poisson } from "./support.js";

const base = poisson(2);
const solveWith = (create) => base.postprocessor(definePostprocessor({ name: "Own", create })).solve();
const shaped = (shape) => ({ k: { kind: "coefficient", description: "", shape } });

it.each([
  [() => base.kernel("Source", { value: 1 }, { block: 2 }), /all parameters in one object/],
  [() => base.bc("Dirichlet", { value: 1 }, { boundary: "left" }), /all parameters in one object/],
  [() => meshes.interval(4, 0, 2), /meshes.box/],
  [async () => (await base.solve()).field().l2Error(0, { block: 2 }), /L2Error postprocessor/],
  [async () => (await base.solve()).field().evaluate(meshes.square(2).locate([0, 0]), "im"), /Unknown part/],
  [() => base.newton({ tolerance: 1e8 }), /below 1/],
  [() => new AMG(SparseMatrix.identity(3), { singular: "no" }), /true or false/],
  [() => defineKernel({ name: "Own", spaces: ["h1"], form: "u*v" }), /Did you mean "H1"/],
  [() => defineKernel({ name: "Own", parameters: shaped("scaler"), form: "k*u*v" }), /Did you mean "scalar"/],
  [
    () => base.kernel(defineKernel({ name: "Own", form: { integrand: "u*v", innerFacet: "jump(u)*jump(v)" } })).solve(),
    /Did you mean "innerFacets"/,
  ],
  [() => definePostprocessor({ name: "Own", result: "tabel", create() {} }), /Did you mean "table"/],
  [() => solveWith(() => ({ execute: () => 1, finalise: () => 2 })), /Did you mean "finalize"/],
  [() => solveWith(({ integral }) => ({ execute: integral("u", { boundary: "left" }) })), /no option "boundary"/],
])("input %# that would have no effect is refused", async (request, message) => {
  const refusal = (async () => request())();
  await expect(refusal).rejects.toThrow(InputError);
  await expect(refusal).rejects.toThrow(message);
});

it("a flux on a boundary that is wholly fixed gets a note", async () => {
  const loaded = problem
    .mesh(meshes.square(2))
    .fespace("H1")
    .kernel("Diffusion")
    .bc("Neumann", { value: 5, boundary: ["left", "top"] });
  const hidden = await loaded.bc("Dirichlet").solve();
  expect(hidden.report.notes).toEqual([expect.stringMatching(/^Neumann .* no effect, since "u" is fixed/)]);
  const acting = await loaded.bc("Dirichlet", { boundary: "left" }).solve();
  expect(acting.report.notes).toEqual([]);
});

it("a material property that nothing names gets a note", async () => {
  const held = problem.mesh(meshes.square(2)).fespace("H1").kernel("Source", { value: 1 }).bc("Dirichlet");
  const notesOf = async (stated) => (await stated.solve()).report.notes;
  expect(await notesOf(held.material({ coefficient: 5 }).kernel("Diffusion"))).toEqual([
    expect.stringMatching(/^The material property "coefficient" has no effect/),
  ]);
  const chained = held.material({ κ: "2 * base", base: 1 }).function("forLater", "x");
  expect(await notesOf(chained.kernel("Diffusion", { coefficient: "κ" }))).toEqual([]);
  for (const coefficient of ["2k", "1e1k", "k²"]) {
    expect(await notesOf(held.material({ k: 5 }).kernel("Diffusion", { coefficient }))).toEqual([]);
  }
});

it("a Robin condition is pointed to its type", () => {
  expect(() => problem.bc("Robin")).toThrow('A Robin condition is .bc("ConvectiveHeatFlux")');
});
