"""ISO 10211 case 2, the roof with an aluminium profile, by NGSolve. Prints the answer as JSON.

Run from the project's folder: python -m benchmarks.peers.ngsolve_roof [--converged]
"""

import argparse
import json
from itertools import pairwise
from typing import Any, NamedTuple

import ngsolve as ng
from netgen.geom2d import SplineGeometry

from .ngsolve_forms import solve_direct, using_threads

MM = 1e-3
INSIDE = (1 / 0.11, 20.0)  # W/(m²·K), °C
OUTSIDE = (1 / 0.06, 0.0)
AIR, CONCRETE, WOOD, INSULATION, ALUMINIUM = range(5)
CONDUCTIVITIES = (1.15, 0.12, 0.029, 230.0)  # W/(m·K), concrete to aluminium

# In mm. Capitals are the standard's probes; the rest are the profile's other vertices.
VERTICES = {
    "A": (0, 47.5),
    "B": (500, 47.5),
    "C": (0, 41.5),
    "D": (15, 41.5),
    "E": (500, 41.5),
    "F": (0, 36.5),
    "G": (15, 36.5),
    "H": (0, 0),
    "I": (500, 0),
    "j": (500, 1.5),
    "k": (1.5, 1.5),
    "l": (1.5, 35),
    "m": (15, 35),
}
GRADED = "DGklm"  # where materials meet at an angle
# Vertices in order, the domain on their left, that on their right, and the boundary's name.
PATHS = (
    ("HI", ALUMINIUM, AIR, "inside"),
    ("BA", CONCRETE, AIR, "outside"),
    ("Ij", ALUMINIUM, AIR, "cut"),
    ("jE", INSULATION, AIR, "cut"),
    ("EB", CONCRETE, AIR, "cut"),
    ("AC", CONCRETE, AIR, "cut"),
    ("CF", WOOD, AIR, "cut"),
    ("FH", ALUMINIUM, AIR, "cut"),
    ("CD", CONCRETE, WOOD, "joint"),
    ("DE", CONCRETE, INSULATION, "joint"),
    ("GD", WOOD, INSULATION, "joint"),
    ("FG", WOOD, ALUMINIUM, "joint"),
    ("jklmG", ALUMINIUM, INSULATION, "joint"),
)


class Setting(NamedTuple):
    """The defaults were the fastest found that have all nine probes within 0.01 K."""

    order: int = 4
    levels: int = 0  # of geometric refinement towards the graded vertices
    ratio: float = 0.2  # of one level's size to the last
    step: float = 1.0  # m, the largest element
    growth: float = 0.6  # Netgen's grading: how fast elements may grow away from short edges
    smoothing: int = 0  # Netgen's optimisation passes
    condense: bool = True


FASTEST = Setting()
CONVERGED = Setting(order=7, levels=7, step=0.005, growth=0.3, smoothing=3)


def solve_roof(setting: Setting = FASTEST, threads: int = 1) -> tuple[dict[str, float], float]:
    """Return the temperatures at A to I, in °C, and the heat flow, in W/m."""
    with using_threads(threads):
        mesh = _mesh(setting)
        field = solve_direct(mesh, setting.order, CONDUCTIVITIES, INSIDE, OUTSIDE, setting.condense)
        film, air = INSIDE
        flow = ng.Integrate(
            film * (air - field), mesh, definedon=mesh.Boundaries("inside"), order=setting.order
        )
        probes = {
            name: float(field(mesh(x * MM, y * MM)))
            for name, (x, y) in VERTICES.items()
            if name.isupper()
        }
    return probes, float(flow)


def _mesh(setting: Setting) -> Any:
    geometry = SplineGeometry()
    points = {
        name: geometry.AppendPoint(x * MM, y * MM, hpref=int(name in GRADED))
        for name, (x, y) in VERTICES.items()
    }
    for path, left, right, name in PATHS:
        for start, end in pairwise(path):
            line = ["line", points[start], points[end]]
            geometry.Append(line, leftdomain=left, rightdomain=right, bc=name)
    mesh = ng.Mesh(
        geometry.GenerateMesh(
            maxh=setting.step, grading=setting.growth, optsteps2d=setting.smoothing
        )
    )
    if setting.levels:
        mesh.RefineHP(setting.levels, setting.ratio)
    return mesh


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--converged", action="store_true", help="the reference setting")
    temperatures, heat_flow = solve_roof(CONVERGED if parser.parse_args().converged else FASTEST)
    print(json.dumps({"probes": temperatures, "heat_flow": heat_flow}))
