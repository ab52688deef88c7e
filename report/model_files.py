"""The files of `coldbridge solve --out` and `coldbridge check --out`.

Tables are in SI units and °C, under the names that the JSON uses.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from ..geometry.layout import Layout
from ..model.result import Result
from ..model.section import Section
from ..support.files import safe_names, write_csv
from ..support.messages import Message
from .canvas import save, titled
from .layout_figure import layout_figure
from .maps import field_figure, mesh_figure
from .mesh_files import write_msh, write_vtu
from .profiles import contour_figure, surface_figure, surface_of
from .raster import Raster

_BOUNDARY = (
    *("heat_flow", "heat_flow_error", "t_min", "t_min_error", "t_max", "t_max_error"),
    *("t_mean", "length"),
)
_CHECK = ("humidity", "dew_point", "passes", "f_rsi", "max_humidity")


def write_result(result: Result, folder: Path, name: str, formats: Sequence[str]) -> None:
    """Pictures, contour tables and mesh files have names that start with `name`."""
    (stem,) = safe_names([name])
    _write_tables(result, folder)
    for own, contour in zip(safe_names(result.contours), result.contours.values(), strict=True):
        table = contour.table
        rows = zip(*(column.tolist() for column in table.values()), strict=True)
        write_csv(folder / f"{stem}-contour-{own}.csv", list(table), rows)
    write_vtu(result._field, folder / f"{stem}-result.vtu")
    write_msh(result, folder / f"{stem}-result.msh")
    for subject, figure in result_figures(result) if formats else ():
        for kind in formats:
            save(figure, folder / f"{stem}-{subject}.{kind}")


def write_layout(
    section: Section, layout: Layout, folder: Path, name: str, formats: Sequence[str]
) -> None:
    (stem,), figure = safe_names([name]), layout_figure(section, layout)
    for kind in formats:
        save(figure, folder / f"{stem}-layout.{kind}")


def result_figures(result: Result) -> Iterator[tuple[str, Figure]]:
    """Every picture of a result, each with a word for its file name."""
    raster, section = Raster(result), result._plan.section
    yield "temperature", field_figure(raster, "temperature", isotherms=True)
    yield "gradient", field_figure(raster, "gradient")
    yield "flux", field_figure(raster, "flux")
    yield "vectors", field_figure(raster, "flux", vectors=True)
    yield "mesh", mesh_figure(raster)
    if result._stream is not None:
        yield "flow-lines", field_figure(raster, "temperature", flow_lines=True)
    for own, (name, contour) in zip(
        safe_names(result.contours), result.contours.items(), strict=True
    ):
        yield f"contour-{own}", contour_figure(contour, name, section)
    checked = [name for name, boundary in result.boundaries.items() if boundary.condensation]
    for own, name in zip(safe_names(checked), checked, strict=True):
        title = titled(section.title, Message("Surface '{name}'", name=name))
        yield f"surface-{own}", surface_figure(surface_of(result, name), title)


def _write_tables(result: Result, folder: Path) -> None:
    write_csv(
        folder / "boundaries.csv",
        ("boundary", *_BOUNDARY, "t_min_x", "t_min_y", "t_max_x", "t_max_y", *_CHECK),
        (
            (
                name,
                *(getattr(one, key) for key in _BOUNDARY),
                *(*one.t_min_at, *one.t_max_at),
                *(getattr(one.condensation, key) if one.condensation else None for key in _CHECK),
            )
            for name, one in result.boundaries.items()
        ),
    )
    write_csv(
        folder / "blocks.csv",
        ("block", "material", "t_mean", "area"),
        ((name, one.material, one.t_mean, one.area) for name, one in result.blocks.items()),
    )
    write_csv(
        folder / "probes.csv",
        ("probe", "x", "y", "temperature", "error"),
        (
            (name, place.real, place.imag, result.probes[name], result.probe_errors[name])
            for name, place in result._plan.section.probes.items()
        ),
    )
