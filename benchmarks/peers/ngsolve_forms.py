"""The conduction problem in NGSolve, on a mesh with boundaries named inside and outside."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import ngsolve as ng

Face = tuple[float, float]  # film coefficient in W/(m²·K), air temperature in °C


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Run NGSolve on `count` threads. One thread needs no task manager."""
    ng.SetNumThreads(count)
    if count == 1:
        yield
    else:
        with ng.TaskManager():
            yield


def weak_form(
    space: Any, conductivities: Sequence[float], inside: Face, outside: Face, condense: bool = False
) -> tuple[Any, Any]:
    """The bilinear and linear forms, unassembled. `conductivities` has one value per domain."""
    matrix = ng.BilinearForm(space, symmetric=True, condense=condense)
    load = ng.LinearForm(space)
    u, v = space.TnT()
    matrix += ng.CoefficientFunction(list(conductivities)) * ng.grad(u) * ng.grad(v) * ng.dx
    for name, (film, air) in (("inside", inside), ("outside", outside)):
        matrix += film * u * v * ng.ds(name)
        load += film * air * v * ng.ds(name)
    return matrix, load


def solve_direct(
    mesh: Any,
    order: int,
    conductivities: Sequence[float],
    inside: Face,
    outside: Face,
    condense: bool = False,
) -> Any:
    """The temperature field, by sparse Cholesky factorisation."""
    space = ng.H1(mesh, order=order)
    matrix, load = weak_form(space, conductivities, inside, outside, condense)
    matrix.Assemble()
    load.Assemble()
    field = ng.GridFunction(space)
    inverse = matrix.mat.Inverse(space.FreeDofs(condense), inverse="sparsecholesky")
    field.vec.data = inverse * load.vec
    if condense:
        # With no heat source, values inside a cell follow from those on its edges.
        field.vec.data += matrix.harmonic_extension * field.vec
    return field
