"""A field as a VTU file, for ParaView."""

from pathlib import Path

import numpy as np

from ..fem.field import Field
from ..support.files import atomic_path


def write_vtu(field: Field, path: Path) -> None:
    """Metres, °C and W/m². Blocks are numbered from 1, in the model's order."""
    import meshio

    mesh = field.mesh
    centres = sum(mesh.points[corner] for corner in mesh.triangles.T) / 3
    flux = field.sample(np.arange(len(mesh.triangles), dtype=np.int32), np.asarray(centres)).flux
    third_axis = ((0, 0), (0, 1))
    grid = meshio.Mesh(
        np.pad(mesh.points, third_axis),
        [("triangle", mesh.triangles)],
        point_data={"temperature": field.temperature},
        cell_data={"heat_flux": [np.pad(flux, third_axis)], "block": [mesh.regions + 1]},
    )
    with atomic_path(path) as temporary:
        # Compressing a large mesh takes several times as long as solving it.
        meshio.vtu.write(temporary, grid, compression="zlib" if mesh.nodes < 200_000 else None)
