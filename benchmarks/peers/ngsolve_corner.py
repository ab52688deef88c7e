"""The 20 variants by NGSolve on graded high-order meshes. Prints the minima as JSON.

Run from the project's folder: python -m benchmarks.peers.ngsolve_corner
"""

import argparse
import json
from itertools import pairwise
from typing import Any, NamedTuple

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry

from .course import FILM_IN, FILM_OUT, LEG, Wall, read_walls
from .ngsolve_forms import solve_direct, using_threads


class Setting(NamedTuple):
    """The defaults were the fastest found that have all 20 minima within 0.001 K."""

    order: int = 4
    step: float = 0.2  # m, the largest element
    growth: float = 0.9  # Netgen's grading: how fast elements may grow away from short edges
    levels: int = 2  # of geometric refinement towards the graded vertices
    ratio: float = 0.15  # of one level's size to the last
    graded_lines: int = 3  # layer lines, counted from the room, whose corner is graded
    smoothing: int = 0  # Netgen's optimisation passes
    condense: bool = True
    quads: bool = False


FASTEST = Setting()


def solve_corner(wall: Wall, setting: Setting = FASTEST, leg: float = LEG) -> float:
    """The lowest room-side temperature of a convex corner, in °C."""
    mesh = _mesh(wall, setting, leg)
    field = solve_direct(
        mesh,
        setting.order,
        [conductivity for _, conductivity in wall.layers],
        (FILM_IN, wall.t_in),
        (FILM_OUT, wall.t_out),
        setting.condense,
    )
    along_edge = ng.IntegrationRule([(i / 8,) for i in range(9)], [0.0] * 9)
    return float(np.min(field(mesh.MapToAllElements(along_edge, mesh.Boundaries("inside")))))


def solve_variants(setting: Setting = FASTEST, threads: int = 1) -> dict[str, float]:
    """The lowest room-side temperature, in °C, by variant."""
    with using_threads(threads):
        return {variant: solve_corner(wall, setting) for variant, wall in read_walls().items()}


def _mesh(wall: Wall, setting: Setting, leg: float) -> Any:
    geometry = SplineGeometry()
    faces = [
        [
            geometry.AppendPoint(depth, -leg),
            geometry.AppendPoint(depth, depth, hpref=int(line < setting.graded_lines)),
            geometry.AppendPoint(-leg, depth),
        ]
        for line, depth in enumerate(wall.depths())
    ]
    last = len(wall.layers)
    for line, face in enumerate(faces):
        name = {0: "inside", last: "outside"}.get(line, "joint")
        beyond = line + 1 if line < last else 0
        for ends in pairwise(face):
            geometry.Append(["line", *ends], leftdomain=line, rightdomain=beyond, bc=name)
    for layer, (inner, outer) in enumerate(pairwise(faces), start=1):
        for ends in ((inner[0], outer[0]), (outer[2], inner[2])):
            geometry.Append(["line", *ends], leftdomain=layer, rightdomain=0, bc="cut")
    mesh = ng.Mesh(
        geometry.GenerateMesh(
            maxh=setting.step,
            grading=setting.growth,
            optsteps2d=setting.smoothing,
            quad_dominated=setting.quads,
        )
    )
    if setting.levels:
        mesh.RefineHP(setting.levels, setting.ratio)
    return mesh


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=1)
    print(json.dumps(solve_variants(threads=parser.parse_args().threads)))
