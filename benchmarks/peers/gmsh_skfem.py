"""The 20 variants by gmsh, scikit-fem and PyAMG. Prints the minima as JSON.

Run from the project's folder: python -m benchmarks.peers.gmsh_skfem --step 0.005
"""

import argparse
import json

from .course import LEG, Wall, read_walls
from .gmsh_corner import mesh_corner
from .skfem_pyamg import solve_mesh


def solve_corner(wall: Wall, step: float, leg: float = LEG) -> float:
    """The lowest room-side temperature, in °C, on a mesh of `step` m."""
    return solve_mesh(mesh_corner(wall, step, leg))[1]


def solve_variants(step: float) -> dict[str, float]:
    """The lowest room-side temperature, in °C, by variant."""
    return {variant: solve_corner(wall, step) for variant, wall in read_walls().items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--step", type=float, default=0.005, help="mesh step, m")
    print(json.dumps(solve_variants(parser.parse_args().step)))
