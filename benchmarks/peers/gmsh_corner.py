"""The corner meshed by gmsh at the full step."""

from itertools import pairwise

import gmsh
import numpy as np
from numpy.typing import NDArray

from .course import FILM_IN, FILM_OUT, LEG, Wall
from .problem import MeshProblem


def mesh_corner(wall: Wall, step: float, leg: float = LEG) -> MeshProblem:
    """Mesh a convex corner with triangles of side `step`, in m."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("Mesh.MeshSizeMax", step)
        surfaces, inside, outside = _draw(wall, step, leg)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        number = np.zeros(int(tags.max()) + 1, dtype=np.int32)
        number[tags] = np.arange(len(tags))

        def elements(dimension: int, entity: int) -> NDArray[np.int32]:
            nodes = gmsh.model.mesh.getElements(dimension, entity)[2][0]
            return np.asarray(number[nodes]).reshape(-1, dimension + 1)

        by_layer = [elements(2, surface) for surface in surfaces]
        return MeshProblem(
            np.ascontiguousarray(coordinates.reshape(-1, 3)[:, :2]),
            np.vstack(by_layer),
            np.repeat([value for _, value in wall.layers], [len(part) for part in by_layer]),
            np.vstack([elements(1, line) for line in inside]),
            np.vstack([elements(1, line) for line in outside]),
            FILM_IN,
            FILM_OUT,
            wall.t_in,
            wall.t_out,
        )
    finally:
        gmsh.finalize()


def _draw(wall: Wall, step: float, leg: float) -> tuple[list[int], list[int], list[int]]:
    """Return the tags of the layers, of the room-side lines and of the outdoor lines."""
    geo = gmsh.model.geo
    points = [
        [geo.addPoint(x, y, 0, step) for x, y in ((depth, -leg), (depth, depth), (-leg, depth))]
        for depth in wall.depths()
    ]
    faces = [[geo.addLine(*ends) for ends in pairwise(face)] for face in points]
    surfaces = []
    for inner, outer in pairwise(range(len(points))):
        loop = [
            geo.addLine(points[inner][0], points[outer][0]),
            *faces[outer],
            geo.addLine(points[outer][2], points[inner][2]),
            *(-line for line in reversed(faces[inner])),
        ]
        surfaces.append(geo.addPlaneSurface([geo.addCurveLoop(loop)]))
    geo.synchronize()
    return surfaces, faces[0], faces[-1]
