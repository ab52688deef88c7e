"""The files of `coldbridge variants --out`."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ..support.files import safe_names, write_csv
from ..support.workers import in_workers
from ..variants.corner import CornerResult
from .canvas import save
from .corner_figures import (
    CornerView,
    comparison_figure,
    corner_field_figure,
    corner_surface_figure,
    view_of,
)
from .mesh_files import write_vtu

CORNERS_PER_WORKER = 4  # with fewer, starting a process costs more than it saves

_COLUMNS = (
    *("variant", "leg", "nodes", "t_min", "t_min_error", "dew_point", "passes", "f_rsi"),
    *("r_plain", "heat_flow", "l2d", "psi_internal", "psi_external", "max_humidity", "balance"),
)


def write_corners(corners: Sequence[CornerResult], folder: Path, jobs: int) -> Iterator[str]:
    """Yields each variant's name once its files are written."""
    write_csv(
        folder / "summary.csv",
        (*_COLUMNS, "heat_flow_low", "heat_flow_high", "t_min_x", "t_min_y"),
        (
            (*(getattr(one, key) for key in _COLUMNS), *one.heat_flow_bounds, *one.t_min_at)
            for one in corners
        ),
    )

    def tasks() -> Iterator[tuple[CornerView, Path, str]]:
        for corner, stem in zip(corners, safe_names(one.variant for one in corners), strict=True):
            write_vtu(corner.result._field, folder / f"variant-{stem}.vtu")
            yield view_of(corner), folder, stem
        save(comparison_figure(corners), folder / "comparison.png")

    if corners:
        yield from in_workers(_draw, tasks(), min(jobs, len(corners) // CORNERS_PER_WORKER))


def _draw(task: tuple[CornerView, Path, str]) -> str:
    view, folder, stem = task
    save(corner_field_figure(view), folder / f"variant-{stem}-field.png")
    save(corner_surface_figure(view), folder / f"variant-{stem}-surface.png")
    return view.wall.variant
