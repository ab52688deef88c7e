"""All the variants in one table: summary.csv for programs, and the answer key for a teacher."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from ..model.result import Result
from ..physics.moisture import RULES
from ..support.files import write_csv
from ..support.messages import Message
from ..support.workbooks import Sheet, write_xlsx
from ..variants.corner import CornerResult
from .wording import SECOND_SOLVE, by_iso, layer_name, problem_name, yes_or_no

_COLUMNS = (
    *("variant", "leg", "nodes", "t_min", "t_min_error", "dew_point", "passes", "f_rsi"),
    *("r_plain", "heat_flow", "l2d", "psi_internal", "psi_external", "max_humidity", "balance"),
)

Cell = tuple[str, object, str | None]  # a column's title, a value and its number format


def write_summary(corners: Sequence[CornerResult], path: Path) -> None:
    rows = [
        {
            **{key: getattr(one, key) for key in _COLUMNS},
            **dict(zip(("heat_flow_low", "heat_flow_high"), one.heat_flow_bounds, strict=True)),
            **dict(zip(("t_min_x", "t_min_y"), one.t_min_at, strict=True)),
            **{k: getattr(one, k) for k in ("rules", "mould_limit", "min_outdoor", "wet_length")},
            "surface_passes": one._check.passes,
            **asked_cells(one.result),
        }
        for one in corners
    ]
    write_csv(path, list(rows[0]), (list(row.values()) for row in rows))


def asked_cells(result: Result) -> dict[str, object]:
    """The columns that a table has only if SP 50 or the remedy was asked for."""
    wall = asdict(result.sp50) if result.sp50 else {}
    cells = {f"sp50_{key}": value for key, value in wall.items()}
    return cells | ({"remedy_thickness": result.remedy.thickness} if result.remedy else {})


def write_answer_key(corners: Sequence[CornerResult], path: Path, warnings: Sequence[str]) -> None:
    """`warnings` are about the table of walls."""
    answers = [_manual_cells(one) + _further_cells(one) for one in corners]
    titles, _, formats = zip(*answers[0], strict=True)
    layers = [
        (one.variant, n, layer_name(layer), layer.thickness, layer.conductivity)
        for one in corners
        for n, layer in enumerate(one._wall.layers, 1)
    ]
    layer_titles = [
        *(Message("Variant"), Message("Layer"), Message("Material"), Message("Thickness δ, m")),
        Message("Conductivity λ, W/(m·K)"),
    ]
    notes = [
        problem_name(corners[0]),
        *([SECOND_SOLVE] if by_iso(corners[0].result) else []),
        *warnings,
        *(warning for one in corners for warning in one.warnings),
    ]
    rows = [[value for _, value, _ in cells] for cells in answers]
    sheets = [
        Sheet(Message("Answers"), titles, rows, formats),
        Sheet(Message("Layers"), layer_titles, layers),
        Sheet(Message("Notes"), [Message("Notes")], [[note] for note in notes]),
    ]
    write_xlsx(path, sheets)


def _manual_cells(corner: CornerResult) -> list[Cell]:
    """The manual's table of results, in its order."""
    wall, check, rules = corner._wall, corner._check, RULES[corner.rules]
    inner, outer = (one.condition.h for one in corner.result._judged._plan.section.boundaries)
    vapour = rules.vapour_pressure(wall.t_in, check.humidity)
    return [
        (Message("Variant"), corner.variant, None),
        (Message("Indoor air, °C"), wall.t_in, None),
        (Message("Inner film, W/(m²·K)"), inner, "0.0"),
        (Message("Outdoor air, °C"), wall.t_out, None),
        (Message("Outer film, W/(m²·K)"), outer, "0.0"),
        (Message("Lowest surface temperature, °C"), check.t_min, "0.00"),
        (Message("Relative humidity, %"), check.humidity, None),
        (Message("Saturation pressure, Pa"), rules.saturation_pressure(wall.t_in), "0.0"),
        (Message("Vapour pressure, Pa"), vapour, "0.0"),
        (Message("Dew point, °C"), check.dew_point if check.humidity else None, "0.00"),
        (Message("Sanitary requirement met"), yes_or_no(check.passes), None),
    ]


def _further_cells(corner: CornerResult) -> list[Cell]:
    check = corner._check
    cells: list[Cell] = [
        (Message("Error, K"), corner.t_min_error, "0.0000"),
        (Message("Mould limit, °C"), corner.mould_limit if check.humidity else None, "0.00"),
        ("f_Rsi", corner.f_rsi, "0.000"),
        (Message("Highest safe humidity, %"), corner.max_humidity, "0.0"),
        (Message("Lowest safe outdoor air, °C"), corner.min_outdoor, "0.0"),
        (Message("Wet length, m"), corner.wet_length, "0.000"),
        (Message("Leg, m"), corner.leg, None),
        (Message("Plain wall's resistance, m²·K/W"), corner.r_plain, "0.000"),
        (Message("Heat flow, {unit}", unit=Message("W/m")), corner.heat_flow, "0.00"),
        (Message("ψ internal, W/(m·K)"), corner.psi_internal, "0.0000"),
        (Message("ψ external, W/(m·K)"), corner.psi_external, "0.0000"),
    ]
    if wall := corner.sp50:
        cells += [
            (Message("Required resistance, m²·K/W"), wall.r_required, "0.000"),
            (Message("Reduced resistance, m²·K/W"), wall.r_reduced, "0.000"),
            (Message("Temperature drop, K"), wall.surface_drop, "0.00"),
            (Message("SP 50.13330 met"), yes_or_no(wall.passes), None),
        ]
    if remedy := corner.result.remedy:
        found = Message("none passes") if remedy.thickness is None else remedy.thickness
        cells.append((Message("Thinnest insulation, m"), found, "0.0000"))
    return cells
