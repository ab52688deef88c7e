"""The files of `coldbridge solve --out` and `coldbridge check --out`.

Tables are in SI units and °C, under the names that the JSON uses.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from ..geometry.layout import Layout
from ..model.result import Result
from ..model.section import Section
from ..support.files import safe_names
from ..support.formats import DOCUMENTS, PICTURES
from ..support.workbooks import Sheet, write_sheets
from ..support.workers import in_workers
from .canvas import Rendering
from .document_files import write_documents
from .layout_figure import layout_figure
from .mesh_files import MOST_NODES_SENT, write_meshes
from .model_figures import contour_subjects, result_figures
from .model_report import in_report, model_report
from .summaries import asked_cells

DRAWINGS_PER_WORKER = 8  # with fewer, starting a process costs more than it saves

_BOUNDARY = (
    *("heat_flow", "heat_flow_error", "t_min", "t_min_error", "t_max", "t_max_error"),
    *("t_mean", "length", "h", "correlation"),
)
_CHECK = (
    *("humidity", "dew_point", "passes", "f_rsi", "max_humidity", "mould_limit", "limit"),
    *("min_outdoor", "wet_length"),
)

Drawn = tuple[str, bytes]  # a subject, and its PNG if a report needs it
Tracker = Callable[[Iterable[Drawn], int], Iterable[Drawn]]


def write_result(
    result: Result,
    folder: Path,
    name: str,
    formats: Collection[str],
    jobs: int = 1,
    track: Tracker = lambda items, total: items,
) -> None:
    """Every file's name starts with `name`. `track` shows progress."""
    (stem,) = safe_names([name])
    _write_tables(result, folder, stem, formats)
    write_meshes(result, folder, f"{stem}-result", formats)
    kinds, reported = set(formats) & set(PICTURES), bool(set(formats) & set(DOCUMENTS))
    subjects = [one for one in result_figures(result) if kinds or (reported and in_report(one))]
    # PNG, JPG and the reports share one drawing; SVG and PDF take one each.
    drawings = len(subjects) * (len(kinds - {"png", "jpg"}) + 1)
    workers = min(jobs, drawings // DRAWINGS_PER_WORKER) if result.nodes <= MOST_NODES_SENT else 1
    draw = partial(_draw, result, folder, stem, formats)
    drawn = draw(subjects)
    if workers > 1:
        alone = in_workers(partial(_collected, draw), ([one] for one in subjects), workers)
        drawn = (one for (one,) in alone)
    pictures = dict(track(drawn, len(subjects)))
    if reported:
        write_documents(model_report(result, pictures), folder, f"{stem}-report", formats)


def write_layout(
    section: Section, layout: Layout, folder: Path, name: str, formats: Collection[str]
) -> None:
    (stem,) = safe_names([name])
    Rendering(layout_figure(section, layout)).save_as(folder, f"{stem}-layout", formats)


def _draw(
    result: Result, folder: Path, stem: str, formats: Collection[str], subjects: Sequence[str]
) -> Iterator[Drawn]:
    figures, reported = result_figures(result), set(formats) & set(DOCUMENTS)
    for subject in subjects:
        picture = Rendering(figures[subject]())
        picture.save_as(folder, f"{stem}-{subject}", formats)
        yield subject, picture.png if reported and in_report(subject) else b""


def _collected(draw: Callable[[list[str]], Iterator[Drawn]], subjects: list[str]) -> list[Drawn]:
    return list(draw(subjects))


def _write_tables(result: Result, folder: Path, stem: str, formats: Collection[str]) -> None:
    sheets = [_totals(result), _boundaries(result), *_blocks_and_probes(result)]
    for name, subject in contour_subjects(result).items():
        table = result.contours[name].table
        rows = list(zip(*(column.tolist() for column in table.values()), strict=True))
        sheets.append(Sheet(subject, list(table), rows))
    write_sheets(sheets, folder, stem, formats)


def _totals(result: Result) -> Sheet:
    low, high = result.heat_flow_bounds or (None, None)
    cells = {
        "rules": result._plan.section.checks.rules,
        **{key: getattr(result, key) for key in ("passes", "nodes", "balance", "heat_flow", "l2d")},
        "heat_flow_low": low,
        "heat_flow_high": high,
        "psi_internal": result.psi and result.psi.internal,
        "psi_external": result.psi and result.psi.external,
        **asked_cells(result),
    }
    return Sheet("totals", list(cells), [list(cells.values())])


def _boundaries(result: Result) -> Sheet:
    """Under ISO rules `checked_t_min` is from the second solve, like the rest of the check."""
    return Sheet(
        "boundaries",
        (
            *("boundary", *_BOUNDARY, "t_min_x", "t_min_y", "t_max_x", "t_max_y", *_CHECK),
            *("checked_t_min", "checked_t_min_error"),
        ),
        [
            (
                *(name, *(getattr(one, key) for key in _BOUNDARY), *one.t_min_at, *one.t_max_at),
                *(
                    getattr(one.condensation, key, None)
                    for key in (*_CHECK, "t_min", "t_min_error")
                ),
            )
            for name, one in result.boundaries.items()
        ],
    )


def _blocks_and_probes(result: Result) -> tuple[Sheet, Sheet]:
    blocks = [
        (name, one.material, one.t_mean, one.area, one.conductivity)
        for name, one in result.blocks.items()
    ]
    probes = [
        (name, place.real, place.imag, result.probes[name], result.probe_errors[name])
        for name, place in result._plan.section.probes.items()
    ]
    return (
        Sheet("blocks", ("block", "material", "t_mean", "area", "conductivity"), blocks),
        Sheet("probes", ("probe", "x", "y", "temperature", "error"), probes),
    )
