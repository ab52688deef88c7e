"""Linear triangles in NGSolve, on a given mesh."""

from time import perf_counter
from typing import Any, Literal

import ngsolve as ng
import numpy as np
from netgen import meshing

from .ngsolve_forms import using_threads, weak_form
from .problem import MeshProblem

RESIDUAL = 1e-8  # relative, for h1amg
Solver = Literal["sparsecholesky", "h1amg", "pardiso"]


def solve_mesh(
    problem: MeshProblem, solver: Solver = "pardiso", threads: int = 2
) -> tuple[float, float]:
    """Return the seconds for assembly and solve, and the lowest inside temperature in °C.

    The defaults were the fastest on 250,000 nodes. "pardiso" needs the mkl package.
    """
    mesh, conductivities = _convert(problem)
    with using_threads(threads):
        start = perf_counter()
        space = ng.H1(mesh, order=1)
        matrix, load = weak_form(
            space,
            conductivities,
            (problem.film_in, problem.t_in),
            (problem.film_out, problem.t_out),
        )
        load.Assemble()
        field = ng.GridFunction(space)
        if solver == "h1amg":
            multigrid = ng.Preconditioner(matrix, "h1amg")
            matrix.Assemble()
            limit = 1000
            inverse = ng.CGSolver(matrix.mat, multigrid.mat, tol=RESIDUAL, maxiter=limit)
            field.vec.data = inverse * load.vec
            if inverse.iterations >= limit:
                raise RuntimeError("h1amg did not converge")
        else:
            matrix.Assemble()
            inverse = matrix.mat.Inverse(inverse=solver)
            field.vec.data = inverse * load.vec
        seconds = perf_counter() - start
    return seconds, float(field.vec.FV().NumPy()[problem.inside_edges].min())


def _convert(problem: MeshProblem) -> tuple[Any, list[float]]:
    """An NGSolve mesh with one domain per conductivity, and those conductivities."""
    mesh = meshing.Mesh(dim=2)
    mesh.AddPoints(np.column_stack([problem.points, np.zeros(len(problem.points))]))

    def add(name: str, dimension: int, elements: Any) -> None:
        nodes = np.ascontiguousarray(elements, dtype=np.int32)
        mesh.AddElements(dimension, mesh.AddRegion(name, dimension), nodes, base=0)

    conductivities: list[float] = np.unique(problem.conductivity).tolist()
    for conductivity in conductivities:
        add("solid", 2, problem.triangles[problem.conductivity == conductivity])
    add("inside", 1, problem.inside_edges)
    add("outside", 1, problem.outside_edges)
    return ng.Mesh(mesh), conductivities
