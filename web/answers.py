"""A result as the page shows it: the figures, and the field to draw."""

import base64
from typing import Any

import numpy as np

from ..model.result import Result
from ..model.section import UNITS
from ..support.records import to_json


def figures_of(result: Result) -> dict[str, Any]:
    """`coldbridge solve --json`, less the warnings, which the page wants in its own language."""
    return {key: value for key, value in result.to_dict().items() if key != "warnings"}


def field_of(result: Result) -> dict[str, Any]:
    """The solve that the verdict is about. Coordinates are in the model's units."""
    shown, scale = result._judged, UNITS[result._plan.section.units]
    field = shown._field
    mesh = field.mesh
    origin = mesh.points.min(axis=0)  # single precision would blur a drawing far from zero
    checks = result._checks.values()
    return {
        "origin": (origin / scale).tolist(),
        "points": _packed((mesh.points - origin) / scale, "<f4"),
        "triangles": _packed(mesh.triangles, "<u4"),
        "temperature": _packed(field.temperature, "<f4"),
        "flux": _packed(field.triangle_fluxes(), "<f4"),
        "stream": None if shown._stream is None else _packed(shown._stream, "<f4"),
        "coldest": to_json(
            [{"at": [part / scale for part in one.t_min_at], "t": one.t_min} for one in checks]
        ),
        "wet": [(wet._points / scale).tolist() for one in checks for wet in one.wet_stretches],
    }


def _packed(array: np.ndarray, kind: str) -> str:
    return base64.b64encode(array.astype(kind).tobytes()).decode("ascii")
