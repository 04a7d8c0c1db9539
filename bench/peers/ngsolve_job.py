"""One job with NGSolve on two threads: ngsolve_job.py CASE N [FILE]. NGSOLVE_SOLVER tries another preconditioner."""
import itertools
import json
import os
import sys

import netgen.meshing as netgen
import ngsolve as ngs
import numpy as np
from ngsolve.krylovspace import CGSolver
from ngsolve.meshes import MakeStructured3DMesh

from common import Phases, jitter, peak_bytes, read_ball
from ngsolve_solvers import on_one_mesh, on_refined_meshes

fastest = {
    "tri-p2": "two-level-direct",
    "tet-p1": "jacobi",
    "tet-p2": "jacobi",
    "tet-p2-varying": "two-level-h1amg",
    "hex-q4": "bddc",
    "beam-p2": "two-level-direct",
    "maxwell": "multigrid-block",
    "graddiv": "jacobi",
    "unstructured": "jacobi",
}
case, n = sys.argv[1], int(sys.argv[2])
method = os.environ.get("NGSOLVE_SOLVER") or fastest[case]
refinements = 0
while method in on_refined_meshes and n % 2 == 0 and n > 4:
    n, refinements = n // 2, refinements + 1


def simplices(corners, steps):
    """Cuts the boxes at `corners` into one simplex for each path along their edges."""
    paths = [np.cumsum((0, *path)) for path in itertools.permutations(steps)]
    return (corners.reshape(-1, 1, 1) + np.array(paths)).reshape(-1, len(steps) + 1)


def box_arrays(counts):
    """The points and cells of a box, and its sides by name."""
    numbers = np.arange(np.prod([count + 1 for count in counts])).reshape([count + 1 for count in counts])
    steps = [stride // numbers.itemsize for stride in numbers.strides]
    points = np.indices(numbers.shape).reshape(len(counts), -1).T / n
    sides = {}
    for axis, end in itertools.product(range(len(counts)), (0, -1)):
        face = numbers.take(end, axis)[(slice(-1),) * (len(counts) - 1)]
        sides[f"{'xyz'[axis]}{-end}"] = simplices(face, steps[:axis] + steps[axis + 1 :])
    return points, simplices(numbers[(slice(-1),) * len(counts)], steps), sides


def make_mesh():
    if case == "hex-q4":
        return MakeStructured3DMesh(hexes=True, nx=n)
    if case == "unstructured":
        points, cells, facets = read_ball(sys.argv[3])
        sides = {"sphere": facets}
    else:
        points, cells, sides = box_arrays({"tri-p2": [n, n], "beam-p2": [8 * n, n, n]}.get(case, [n, n, n]))
    if case == "tet-p2-varying":
        jitter(points, n)
    dim = points.shape[1]
    mesh = netgen.Mesh(dim=dim)
    mesh.AddPoints(np.ascontiguousarray(points))
    for name, elements in {"body": cells, **sides}.items():
        own = elements.shape[1] - 1
        mesh.AddElements(dim=own, index=mesh.AddRegion(name, dim=own), data=elements.astype(np.int32), base=0)
    return ngs.Mesh(mesh)


def elastic_energy(u, v):
    strains = ngs.InnerProduct(ngs.Sym(ngs.Grad(u)), ngs.Sym(ngs.Grad(v)))
    return ngs.IfPos(4 - ngs.x, 50, 1) * (ngs.div(u) * ngs.div(v) + 2 * strains) * ngs.dx


def state(mesh):
    """The space, and the bilinear and the linear integrand as functions of the trial and test functions."""
    if case == "beam-p2":
        return ngs.VectorH1(mesh, order=2, dirichlet="x0"), elastic_energy, lambda v: -0.01 * v[2] * ngs.ds("x1")
    if case in ("maxwell", "graddiv"):
        family, d = (ngs.HCurl, ngs.curl) if case == "maxwell" else (ngs.HDiv, ngs.div)
        space = family(mesh, order=0, dirichlet=".*")
        return space, lambda u, v: (d(u) * d(v) + u * v) * ngs.dx, lambda v: ngs.CF((1, 1, 1)) * v * ngs.dx
    space = ngs.H1(mesh, order={"tet-p1": 1, "unstructured": 1, "hex-q4": 4}.get(case, 2), dirichlet=".*")
    coefficient, degree = (1 + ngs.x * ngs.x + ngs.y * ngs.z, 2) if case == "tet-p2-varying" else (1, 0)
    measure = ngs.dx(bonus_intorder=degree)
    return space, lambda u, v: coefficient * ngs.grad(u) * ngs.grad(v) * measure, lambda v: v * ngs.dx


ngs.ngsglobals.msg_level = 0
ngs.SetNumThreads(2)
with ngs.TaskManager():
    phases = Phases()
    mesh = make_mesh()
    phases.end("mesh")
    space, bilinear, linear = state(mesh)
    phases.end("dofs")
    if method in on_refined_meshes:
        form, preconditioner = on_refined_meshes[method](space, bilinear, refinements)
    else:
        form, preconditioner = on_one_mesh[method](space, bilinear)
    phases.end("assembly")  # NGSolve sets up its preconditioner while it assembles
    load = ngs.LinearForm(linear(space.TestFunction())).Assemble()
    phases.end("load")
    solver = CGSolver(form.mat, preconditioner, tol=1e-8, maxiter=5000)
    solution = ngs.GridFunction(space)
    solution.vec.data = solver * load.vec
    phases.end("solve")
    energy = ngs.InnerProduct(load.vec, solution.vec)
    phases.end("energy")

figures = {"dofs": space.ndof, "iterations": solver.iterations, "energy": energy, "phases": phases}
print(json.dumps({**figures, "seconds": phases.total(case), "bytes": peak_bytes(), "solver": method}))
