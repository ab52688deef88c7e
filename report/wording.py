"""What pictures and documents both say about a model and its checks."""

from dataclasses import replace

from ..fem.problem import Table
from ..model.materials import COURSE_MATERIALS
from ..model.result import Remedy, Result
from ..model.section import Block, Boundary, Point, Section
from ..physics.registry import Film
from ..support.language import current_language
from ..support.messages import Message, listed
from ..variants.corner import CornerResult
from ..variants.walls import Layer

SECOND_SOLVE = Message("Second solve, by ISO 13788: inner surface resistance 0.25 m²·K/W")


def by_iso(result: Result) -> bool:
    return result._plan.section.checks.rules == "iso"


def verdict(passes: bool | None, iso: bool) -> Message:
    """Of one surface. ISO's limit is for mould, and the manual's for condensation."""
    if passes is None:
        return Message("too close to the limit to tell")
    if iso:
        return Message("no risk of mould") if passes else Message("risk of mould")
    return Message("no condensation") if passes else Message("condensation")


def yes_or_no(passes: bool | None) -> Message:
    if passes is None:
        return Message("too close to tell")
    return Message("yes") if passes else Message("no")


def problem_name(corner: CornerResult) -> Message:
    convex = corner._exercise.corner == "convex"
    return Message("External corner") if convex else Message("Internal corner")


def layer_name(layer: Layer) -> str:
    return (current_language() == "ru" and layer.material_ru) or layer.material


def named_remedy(corner: CornerResult) -> Remedy | None:
    """Under its layer's name in the current language."""
    if (remedy := corner.result.remedy) is None:
        return None
    layer = next(one for one in corner._wall.layers if one.material == remedy.name)
    return replace(remedy, name=layer_name(layer))


def material_name(name: str) -> str:
    """A course material, such as 'clay brickwork 0.7', has a Russian name too."""
    if current_language() == "ru":
        for english, russian, values in COURSE_MATERIALS:
            if name.casefold() in (f"{english} {value:g}" for value in values):
                return russian + name[len(english) :].replace(".", ",")
    return name


def properties(block: Block) -> Message:
    """Of its material: cavities of one material differ in conductivity."""
    medium = block.medium
    if block.cavity:
        if block.cavity.ventilated:
            return Message("slightly ventilated air cavity, λ from its shape")
        return Message("air cavity, λ from its shape")
    if isinstance(medium.conductivity, Table):
        parts = [Message("λ from a table")]
    elif (first := medium.conductivity[0]) == (second := medium.conductivity[1]):
        parts = [Message("λ = {value:g} W/(m·K)", value=first)]
    else:
        parts = [Message("λ = {first:g} and {second:g} W/(m·K)", first=first, second=second)]
    if isinstance(medium.source, Table):
        parts.append(Message("source from a table"))
    elif medium.source:
        parts.append(Message("source {value:g} W/m³", value=medium.source))
    return listed(parts)


def conditions(boundary: Boundary, section: Section) -> Message:
    condition, parts = boundary.condition, []
    if condition.temperature is not None:
        parts.append(Message("{t:g} °C", t=condition.temperature))
    if isinstance(condition.h, Film):
        name = condition.h.correlation
        parts.append(Message("air {t:g} °C, h by {name}", t=condition.air, name=name))
    elif condition.h:
        parts.append(Message("air {t:g} °C, h = {h:.4g} W/(m²·K)", t=condition.air, h=condition.h))
    if boundary.humidity is not None:
        parts.append(Message("humidity {value:g} %", value=boundary.humidity))
    if condition.flux:
        parts.append(Message("flux {value:g} W/m²", value=condition.flux))
    if condition.emissivity:
        e, t = condition.emissivity, condition.surroundings
        parts.append(Message("radiation to {t:g} °C, ε = {e:g}", t=t, e=e))
    if condition.floating is not None:
        parts.append(Message("equal temperature"))
    for one in section.boundaries:
        if one.partner and boundary.name in (one.name, one.partner):
            other = one.partner if one is boundary else one.name
            even = Message("even periodic with {name}", name=other)
            parts.append(even if one.sign > 0 else Message("odd periodic with {name}", name=other))
    return listed(parts or [Message("adiabatic")])


def point_condition(point: Point) -> Message:
    if point.condition.temperature is None:
        return Message("source {source:g} W/m", source=point.condition.source)
    return Message("{t:g} °C", t=point.condition.temperature)
