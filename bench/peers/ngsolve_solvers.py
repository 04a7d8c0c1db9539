"""NGSolve's preconditioners. Each takes a space and its integrand, and returns the assembled form and the preconditioner."""
from functools import partial

import ngsolve as ngs


def built_in(method, space, integrand, **options):
    form = ngs.BilinearForm(integrand(*space.TnT()), symmetric=True, nonsym_storage=True)
    preconditioner = ngs.Preconditioner(form, method, inverse="sparsecholesky", **options)
    form.Assemble()
    return form, preconditioner


class TwoLevel(ngs.BaseMatrix):
    """Gauss-Seidel sweeps around a correction in the lowest-order space."""

    def __init__(self, matrix, space, embedding, coarse_form, coarse_solver):
        super().__init__()
        self.coarse = coarse_form, coarse_solver  # NGSolve's products do not keep them alive
        self.matrix, self.correction = matrix, embedding @ coarse_solver @ embedding.T
        self.smoother = matrix.CreateSmoother(space.FreeDofs())
        self.residual = matrix.CreateColVector()

    def Shape(self):
        return self.matrix.shape

    def CreateVector(self, _):
        return self.matrix.CreateColVector()

    def Mult(self, b, x):
        x[:] = 0
        self.smoother.Smooth(x, b)
        self.residual.data = b - self.matrix * x
        x.data += self.correction * self.residual
        self.smoother.SmoothBack(x, b)


def two_level(method, space, integrand):
    low, embedding = space.lospace, space.loembedding
    if low is None:  # a vector space
        low = ngs.VectorH1(space.mesh, order=1, dirichlet="x0")
        embedding = ngs.ConvertOperator(low, space, geom_free=True)
    form = ngs.BilinearForm(integrand(*space.TnT()), symmetric=True, nonsym_storage=True).Assemble()
    return form, TwoLevel(form.mat, space, embedding, *built_in(method, low, integrand))


def geometric(space, integrand, refinements, **options):
    """Multigrid on the meshes that `refinements` uniform refinements of the space's mesh leave."""
    form = ngs.BilinearForm(integrand(*space.TnT()), symmetric=True, nonsym_storage=True)
    preconditioner = ngs.Preconditioner(form, "multigrid", inverse="sparsecholesky", **options)
    form.Assemble()
    for _ in range(refinements):
        space.mesh.RefineUniform()
        space.Update()
        form.Assemble()
    return form, preconditioner


on_one_mesh = {
    "direct": partial(built_in, "direct"),
    "jacobi": partial(built_in, "local"),
    "h1amg": partial(built_in, "h1amg"),
    "hcurlamg": partial(built_in, "hcurlamg", smoothingsteps=1),
    "bddc": partial(built_in, "bddc"),
    "bddc-h1amg": partial(built_in, "bddc", coarsetype="h1amg"),
    "two-level-direct": partial(two_level, "direct"),
    "two-level-h1amg": partial(two_level, "h1amg"),
}
on_refined_meshes = {"multigrid": geometric, "multigrid-block": partial(geometric, smoother="block")}
