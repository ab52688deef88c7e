"""A section laid out and checked, with the problem that the solver is to be given."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..fem.arrays import Indices, Mask
from ..fem.problem import Condition, Medium, Problem, Twins
from ..geometry.curves import extent
from ..geometry.draft import EMPTY
from ..geometry.faces import rings
from ..geometry.layout import Layout, lay_out
from ..physics.cavities import cavity_conductivity
from ..support.errors import InputError
from ..support.messages import Message
from .section import UNITS, Section

MOST_LISTED = 10  # warnings of one kind
LARGEST_BLOCK = 10_000.0  # m


@dataclass(frozen=True, eq=False)
class Plan:
    section: Section
    layout: Layout
    problem: Problem
    labels: Indices  # the boundary of each curve, or EMPTY
    outline: Mask  # of curves
    warnings: list[str]

    @cached_property
    def curves(self) -> dict[str, Mask]:
        """Of each boundary that has any."""
        masks = {b.name: self.labels == i for i, b in enumerate(self.section.boundaries)}
        return {name: mask for name, mask in masks.items() if mask.any()}

    def members(self, curves: Mask) -> Mask:
        """A mask of curves, lengthened to cover the points as well."""
        return np.append(curves, np.zeros(len(self.section.points), np.bool_))


def lay_out_section(section: Section) -> Layout:
    """The layout as it is, whatever is wrong with the boundaries."""
    names = [boundary.name for boundary in section.boundaries]
    pairs = [(i, names.index(b.partner)) for i, b in enumerate(section.boundaries) if b.partner]
    return lay_out(
        [block.shape for block in section.blocks],
        [boundary.selection for boundary in section.boundaries],
        [point.place for point in section.points],
        pairs,
    )


def make_plan(section: Section) -> Plan:
    refuse_huge(section)
    layout = lay_out_section(section)
    _refuse_faults(section, layout)
    section = _with_cavities(section, layout)
    adiabatic = Condition()
    problem = Problem(
        [block.medium for block in section.blocks],
        [adiabatic if i == EMPTY else section.boundaries[i].condition for i in layout.labels],
        [point.condition for point in section.points],
        [Twins(a, b, section.boundaries[layout.labels[a]].sign) for a, b in layout.twins],
        section.axisymmetric,
    )
    outline = np.array([right == EMPTY for _, right in layout.blocks])
    warnings = [*section.warnings, *_notices(section, layout)]
    return Plan(section, layout, problem, np.array(layout.labels, np.int32), outline, warnings)


def refuse_huge(section: Section) -> None:
    """A slip of many digits would keep the mesher busy for hours."""
    for block in section.blocks:
        low, high = extent(block.shape.curves)
        if abs(high - low) > LARGEST_BLOCK and not block.shape.void:
            raise InputError(
                Message(
                    "block '{name}' reaches from {low} to {high}, which is more than {limit:g} km. "
                    "Check its coordinates and the units.",
                    name=block.name,
                    low=section.place(low),
                    high=section.place(high),
                    limit=LARGEST_BLOCK / 1000,
                )
            )


def _with_cavities(section: Section, layout: Layout) -> Section:
    """Each cavity conducts as the shape that later blocks have left of it."""
    blocks = list(section.blocks)
    for index, face in layout.faces:
        block = section.blocks[index]
        if block.cavity is None:
            continue
        low, high = extent(rings(layout.edges, face)[0])
        if blocks[index] is not block:
            raise InputError(
                Message(
                    "block '{name}' is several separate cavities, one of them near {place}. Give "
                    "each a block of its own.",
                    name=block.name,
                    place=section.place((low + high) / 2),
                )
            )
        box = (high - low).real, (high - low).imag
        along, across = box if block.cavity.axis == "x" else box[::-1]
        value = cavity_conductivity(face.area, along, across, block.cavity.ventilated)
        blocks[index] = replace(block, medium=Medium((value, value)))
    return replace(section, blocks=blocks)


def _refuse_faults(section: Section, layout: Layout) -> None:
    if not layout.faces:
        raise InputError(Message("blocks: no material is left. Add a block that no void covers."))
    low, high = extent([edge.curve for edge in layout.edges])
    if section.axisymmetric and low.real < -layout.tolerance:
        block = next(
            b for b in section.blocks if not b.shape.void and extent(b.shape.curves)[0].real < 0
        )
        raise InputError(
            Message(
                "block '{name}' reaches a negative radius at {place}. In an axisymmetric model x "
                "is the radius: keep every block at x ≥ 0.",
                name=block.name,
                place=section.place(extent(block.shape.curves)[0]),
            )
        )
    for index in layout.missed:
        selection = section.boundaries[index].selection
        raise InputError(
            Message(
                "boundaries.{name}: starting at {place}, it touches no outline. The body lies "
                "between {low} and {high}. Put its path on the outline, or its box around it.",
                name=section.boundaries[index].name,
                place=section.place([*selection.paths, *selection.boxes][0][0]),
                low=section.place(low),
                high=section.place(high),
            )
        )
    for index in layout.mismatched:
        boundary = [b for b in section.boundaries if b.partner][index]
        raise InputError(
            Message(
                "boundaries.{name}: it cannot be shifted or turned onto '{partner}'. Periodic "
                "sides must have the same shape and length.",
                name=boundary.name,
                partner=boundary.partner,
            )
        )
    for point, vertex in zip(section.points, layout.points, strict=True):
        if vertex == EMPTY:
            raise outside(section, f"points.{point.name}", point.place)
        if section.axisymmetric and point.condition.source and point.place.real <= layout.tolerance:
            raise InputError(
                Message(
                    "points.{name}: a ring source on the axis has no length. Move it off the "
                    "axis, or use a small block with a source.",
                    name=point.name,
                )
            )


def outside(section: Section, key: str, place: complex) -> InputError:
    return InputError(
        Message(
            "{key}: {place} is outside the body. Move it inside, or onto the outline.",
            key=key,
            place=section.place(place),
        )
    )


def _notices(section: Section, layout: Layout) -> list[str]:
    scale, units = UNITS[section.units], section.units
    snaps: list[str] = [
        Message(
            "Coordinates near {place} differ by {distance:.2g} {units} and were snapped together.",
            place=section.place(snap.place),
            distance=snap.distance / scale,
            units=units,
        )
        for snap in layout.snaps
    ]
    gaps: list[str] = [
        Message(
            "No block covers the enclosed gap at {place}, of {area:.3g} {units}². It is treated "
            'as a hole. If that is meant, declare it with material = "void".',
            place=section.place(place),
            area=area / scale**2,
            units=units,
        )
        for place, area in layout.gaps
        if not section.mesh  # a hole in a mesh is meant
    ]
    visible = {block for block, _ in layout.faces}
    hidden: list[str] = [
        Message(
            "Block '{name}' has no effect: later blocks cover it, or it is too thin to mesh.",
            name=block.name,
        )
        for index, block in enumerate(section.blocks)
        if index not in visible and not block.shape.void
    ]
    covered = [
        Message("Boundary '{name}' has no effect: later boundaries cover it.", name=boundary.name)
        for index, boundary in enumerate(section.boundaries)
        if index not in layout.labels
    ]
    return [*abridged(snaps), *abridged(gaps), *abridged(hidden), *covered]


def abridged(warnings: list[str]) -> list[str]:
    if len(warnings) <= MOST_LISTED + 1:
        return warnings
    more = Message("There are {count} more like this.", count=len(warnings) - MOST_LISTED)
    return [*warnings[:MOST_LISTED], more]
