"""scikit-fem assembly, then MKL PARDISO's Cholesky factorisation."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pypardiso import PyPardisoSolver
from scipy.sparse import triu

from .problem import MeshProblem
from .skfem_linear import assemble_and_solve

POSITIVE_DEFINITE = 2  # PARDISO's matrix type; it then reads the upper triangle only


def solve_mesh(problem: MeshProblem) -> tuple[float, float]:
    """Return the seconds for assembly and solve, and the lowest inside temperature in °C."""
    # Finding the MKL library and freeing the factors are left out of the time.
    pardiso = PyPardisoSolver(mtype=POSITIVE_DEFINITE)

    def cholesky(matrix: Any, load: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(pardiso.solve(triu(matrix, format="csr"), load))

    try:
        return assemble_and_solve(problem, cholesky)
    finally:
        pardiso.free_memory(everything=True)
