"""The report on any model."""

from collections.abc import Mapping, Sequence

from ..model.result import Result
from ..model.section import VOID, Section
from ..support.messages import Message, figure
from .closing_parts import TWO_SOLVES, conclusion, mesh_and_error
from .document import Document, Heading, Paragraph, Part, Picture, Table
from .envelope_parts import heat_loss, sp50
from .model_figures import contour_subjects, given_section, surface_subjects
from .surface_parts import results_table, surface_formulas
from .wording import conditions, material_name, point_condition, properties


def in_report(subject: str) -> bool:
    """Whether the report shows this one of `result_figures`."""
    return subject not in ("gradient", "flux", "vectors", "flow-lines")


def model_report(result: Result, pictures: Mapping[str, bytes]) -> Document:
    section = result._plan.section
    errors: dict[str, float | None] = {
        Message("Estimated error of the lowest temperature of '{name}', K", name=name): (
            one.condensation or one
        ).t_min_error
        for name, one in result.boundaries.items()
    }
    parts = [
        Heading(Message("Inputs")),
        Picture(Message("Materials and boundaries"), pictures["layout"]),
        *_inputs(result),
        Heading(Message("Results")),
        Picture(Message("Temperature field, with isotherms"), pictures["temperature"]),
        *_results(result),
        *(
            Picture(Message("Along contour '{name}'", name=name), pictures[subject])
            for name, subject in contour_subjects(result).items()
        ),
        *heat_loss(result),
        *_surfaces(result, pictures),
        *sp50(result),
        *mesh_and_error(result, pictures["mesh"], errors),
        *conclusion(result, result.remedy, result.warnings),
    ]
    kind = Message("Steady heat conduction in a plane section")
    if section.axisymmetric:
        kind = Message("Steady heat conduction in an axisymmetric body")
    return Document(section.title or kind, parts, kind if section.title else "")


def _table(
    caption: str, header: Sequence[str], rows: Sequence[Sequence[str]], left: Sequence[int] = (0,)
) -> list[Part]:
    return [Table(caption, header, rows, left)] if rows else []


def _inputs(result: Result) -> list[Part]:
    section = result._plan.section
    blocks = [one for one in section.blocks if one.material != VOID and one.name in result.blocks]
    materials = {material_name(one.material): properties(one) for one in blocks}
    cavities = [(one.name, result.blocks[one.name]) for one in blocks if one.cavity]
    return [
        *_table(
            Message("Parameters"),
            [Message("Parameter"), Message("Value")],
            [[name, figure(value, "g")] for name, value in section.parameters.items()],
        ),
        *_table(
            Message("Materials"),
            [Message("Material"), Message("Properties")],
            list(materials.items()),
            left=(0, 1),
        ),
        *_table(
            Message("Air cavities, with their equivalent conductivity by ISO 10077-2"),
            [Message("Block"), Message("Area, mm²"), Message("Conductivity λ, W/(m·K)")],
            [
                [name, figure(1e6 * one.area, ".6g"), figure(one.conductivity, ".4g")]
                for name, one in cavities
            ],
        ),
        *_table(
            Message("Boundary conditions; the rest of the outline is adiabatic"),
            [Message("Boundary"), Message("Condition")],
            _conditions(given_section(result)),
            left=(0, 1),
        ),
    ]


def _conditions(section: Section) -> list[tuple[str, str]]:
    return [
        *((one.name, conditions(one, section)) for one in section.boundaries),
        *((one.name, point_condition(one)) for one in section.points),
    ]


def _results(result: Result) -> list[Part]:
    section = result._plan.section
    flow = Message(
        "Heat flow, {unit}", unit=Message("W") if section.axisymmetric else Message("W/m")
    )
    t = Message("Temperature, °C")
    along = [
        *(flow, Message("Lowest, °C"), Message("Highest, °C"), Message("Mean, °C")),
        Message("Length, m"),
    ]
    boundaries, contours = (
        [
            [
                *(name, figure(one.heat_flow, ".5g")),
                *(figure(value, "z.2f") for value in (one.t_min, one.t_max, one.t_mean)),
                figure(one.length, ".4g"),
            ]
            for name, one in lines.items()
        ]
        for lines in (result.boundaries, result.contours)
    )
    return [
        *_table(
            Message("Boundaries; heat flow is positive into the body"),
            [Message("Boundary"), *along],
            boundaries,
        ),
        *_table(
            Message("Film coefficients from correlations"),
            [Message("Boundary"), Message("Correlation"), Message("h, W/(m²·K)")],
            [
                [name, one.correlation, figure(one.h, ".4g")]
                for name, one in result.boundaries.items()
                if one.correlation
            ],
        ),
        *_table(
            Message("Probes"),
            [Message("Probe"), Message("Place"), t, Message("Error, K")],
            [
                [
                    *(name, section.place(section.probes[name]), figure(value, "z.3f")),
                    figure(result.probe_errors[name], ".2g"),
                ]
                for name, value in result.probes.items()
            ],
        ),
        *_table(
            Message("Points"),
            [Message("Point"), t, flow],
            [
                [name, figure(one.temperature, "z.2f"), figure(one.heat_flow, ".5g")]
                for name, one in result.points.items()
            ],
        ),
        *_table(Message("Contours"), [Message("Contour"), *along], contours),
    ]


def _surfaces(result: Result, pictures: Mapping[str, bytes]) -> list[Part]:
    parts: list[Part] = []
    if result._second:
        parts += [
            *(Heading(Message("Surface temperatures")), Paragraph(TWO_SOLVES)),
            Picture(Message("Temperature field of the second solve"), pictures["second-solve"]),
        ]
    for name, subject in surface_subjects(result).items():
        parts += [
            Heading(Message("Surface '{name}'", name=name)),
            results_table(result, name, Message("Check of surface '{name}'", name=name)),
            *surface_formulas(result, name),
            Picture(Message("Temperature along surface '{name}'", name=name), pictures[subject]),
        ]
    return parts
