"""A meshed problem as plain arrays: what every linear-triangle peer takes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class MeshProblem(NamedTuple):
    """Edges are pairs of node numbers; boundary edges in neither list are adiabatic."""

    points: NDArray[np.float64]  # (nodes, 2), m
    triangles: NDArray[np.integer[Any]]  # (triangles, 3), numbered from 0
    conductivity: NDArray[np.float64]  # per triangle, W/(m·K)
    inside_edges: NDArray[np.integer[Any]]  # (edges, 2)
    outside_edges: NDArray[np.integer[Any]]  # (edges, 2)
    film_in: float  # W/(m²·K)
    film_out: float  # W/(m²·K)
    t_in: float  # °C
    t_out: float  # °C
