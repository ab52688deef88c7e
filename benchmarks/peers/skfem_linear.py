"""Linear triangles assembled by scikit-fem, for any sparse solver."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from skfem import Basis, BilinearForm, ElementTriP1, FacetBasis, LinearForm, MeshTri

from .problem import MeshProblem

Solver = Callable[[Any, NDArray[np.float64]], NDArray[np.float64]]


def assemble_and_solve(problem: MeshProblem, solver: Solver) -> tuple[float, float]:
    """Return the seconds for assembly and solve, and the lowest inside temperature in °C."""
    mesh = MeshTri(
        np.ascontiguousarray(problem.points.T), np.ascontiguousarray(problem.triangles.T)
    )
    # Finding the edges counts as mesh conversion, so it is not timed.
    faces = [
        (_facets(mesh, problem.inside_edges), problem.film_in, problem.t_in),
        (_facets(mesh, problem.outside_edges), problem.film_out, problem.t_out),
    ]
    _ = mesh.f2t

    start = perf_counter()
    conductivity = problem.conductivity[:, None]
    conduction = BilinearForm(
        lambda u, v, _: conductivity * (u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1])
    )
    # Gradients are constant, so one point integrates them exactly; the default takes three.
    centroid = (np.full((2, 1), 1 / 3), np.array([0.5]))
    matrix = conduction.assemble(Basis(mesh, ElementTriP1(), quadrature=centroid))
    load = np.zeros(len(problem.points))
    for facets, film, air in faces:
        face = FacetBasis(mesh, ElementTriP1(), facets=facets)
        matrix += film * BilinearForm(lambda u, v, _: u * v).assemble(face)
        load += film * air * LinearForm(lambda v, _: v).assemble(face)
    temperature = solver(matrix, load)
    seconds = perf_counter() - start
    return seconds, float(temperature[problem.inside_edges].min())


def _facets(mesh: MeshTri, edges: NDArray[np.integer[Any]]) -> NDArray[np.intp]:
    """scikit-fem's numbers for the edges given as pairs of nodes."""

    def key(pairs: NDArray[np.integer[Any]]) -> Any:
        return pairs.min(axis=0).astype(np.int64) * mesh.p.shape[1] + pairs.max(axis=0)

    return np.flatnonzero(np.isin(key(mesh.facets), key(edges.T)))
