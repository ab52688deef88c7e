"""Every picture of a solved model."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cache, partial

from matplotlib.figure import Figure

from ..model.result import Result
from ..model.section import Section
from ..support.files import safe_names
from ..support.messages import Message
from .canvas import titled
from .layout_figure import layout_figure
from .maps import field_figure, mesh_figure
from .profiles import contour_figure, surface_figure, surface_of
from .raster import Raster


def result_figures(result: Result) -> dict[str, Callable[[], Figure]]:
    """How to make each picture, by a word for its file name."""
    raster, section = cache(lambda: Raster(result)), result._plan.section

    def marked(own: Raster) -> Figure:
        return field_figure(own, "temperature", isotherms=True, checks=True)

    def surface(name: str) -> Figure:
        title = titled(section.title, Message("Surface '{name}'", name=name))
        return surface_figure(surface_of(result, name), title)

    figures: dict[str, Callable[[], Figure]] = {
        "layout": lambda: layout_figure(given_section(result), result._plan.layout),
        "temperature": lambda: marked(raster()),
        "gradient": lambda: field_figure(raster(), "gradient"),
        "flux": lambda: field_figure(raster(), "flux"),
        "vectors": lambda: field_figure(raster(), "flux", vectors=True),
        "mesh": lambda: mesh_figure(raster()),
    }
    if result._stream is not None:
        figures["flow-lines"] = lambda: field_figure(raster(), "temperature", flow_lines=True)
    if result._second:
        figures["second-solve"] = lambda: marked(Raster(result._judged))
    for name, subject in contour_subjects(result).items():
        figures[subject] = partial(contour_figure, result.contours[name], name, section)
    for name, subject in surface_subjects(result).items():
        figures[subject] = partial(surface, name)
    return figures


def given_section(result: Result) -> Section:
    """With its humidities, which the first of ISO's two solves goes without."""
    section, judged = result._plan.section, result._judged._plan.section
    pairs = zip(section.boundaries, judged.boundaries, strict=True)
    return replace(section, boundaries=[replace(a, humidity=b.humidity) for a, b in pairs])


def contour_subjects(result: Result) -> dict[str, str]:
    return _subjects("contour", result.contours)


def surface_subjects(result: Result) -> dict[str, str]:
    return _subjects("surface", result._checks)


def _subjects(kind: str, names: Collection[str]) -> dict[str, str]:
    return {name: f"{kind}-{stem}" for name, stem in zip(names, safe_names(names), strict=True)}
