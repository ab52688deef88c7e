"""scikit-fem assembly, then conjugate gradients with PyAMG's multigrid."""

from typing import Any

import numpy as np
import pyamg
from numpy.typing import NDArray

from .problem import MeshProblem
from .skfem_linear import assemble_and_solve

RESIDUAL = 1e-8  # relative to the load


def solve_mesh(problem: MeshProblem) -> tuple[float, float]:
    """Return the seconds for assembly and solve, and the lowest inside temperature in °C."""
    return assemble_and_solve(problem, _multigrid)


def _multigrid(matrix: Any, load: NDArray[np.float64]) -> NDArray[np.float64]:
    # Classical coarsening with single sweeps beat smoothed aggregation and the default smoother.
    levels = pyamg.ruge_stuben_solver(
        matrix,
        presmoother=("gauss_seidel", {"sweep": "forward"}),
        postsmoother=("gauss_seidel", {"sweep": "backward"}),
        max_coarse=500,
        coarse_solver="splu",
    )
    temperature, failure = levels.solve(
        load, tol=RESIDUAL, maxiter=500, accel="cg", return_info=True
    )
    if failure:
        raise RuntimeError("PyAMG did not converge")
    return np.asarray(temperature)
