"""Reading the conditions on boundaries and at points."""

import math

from ..fem.problem import Condition, PointCondition
from ..physics.quantities import METRES, QUANTITIES
from ..physics.registry import CORRELATIONS, Film
from ..support.errors import errors_at
from ..support.messages import Message
from .entry import Entry
from .section import Boundary, Point
from .sources import SELECTION_KEYS, Sources

_EXCHANGE = ("air", "h", "resistance", "flux", "emissivity", "surroundings", "humidity")


def read_boundaries(table: Entry, sources: Sources) -> list[Boundary]:
    boundaries = [
        _read_boundary(table, name, index, sources) for index, (name, _) in enumerate(table.items())
    ]
    paired: set[str] = set()
    for one in boundaries:
        if one.partner is None:
            continue
        other = next(b for b in boundaries if b.name == one.partner)
        if other is one or paired & {one.name, other.name} or other.condition != Condition():
            table[one.name]["partner"].fail(
                Message(
                    "'{name}' cannot be the partner. Name another boundary that has no condition "
                    "of its own, and write each pair on one side only.",
                    name=other.name,
                )
            )
        paired |= {one.name, other.name}
    return boundaries


def _read_boundary(table: Entry, name: str, index: int, sources: Sources) -> Boundary:
    entry = table[name]
    entry.allow(
        *SELECTION_KEYS, *_EXCHANGE, "temperature", "equal_temperature", "periodic", "partner"
    )
    selection = sources.selection(entry)
    for key in ("temperature", "periodic"):
        others = {*_EXCHANGE, "temperature", "equal_temperature", "periodic"} - {key}
        if key in entry and (clash := sorted(other for other in others if other in entry)):
            entry.fail(
                Message(
                    "'{key}' and '{other}' cannot act together. Keep one.", key=key, other=clash[0]
                )
            )
    h: float | Film = 0.0
    air = emissivity = surroundings = 0.0
    if any(key in entry for key in ("air", "h", "resistance", "humidity")):
        air = entry["air"].temperature()
        if entry.one_of("h", "resistance") == "resistance":
            h = 1 / entry["resistance"].positive()
        elif isinstance(entry["h"].value, dict):
            h = _read_film(entry["h"], name, entry["air"])
        else:
            h = entry["h"].positive()
    if "emissivity" in entry or "surroundings" in entry:
        emissivity = entry["emissivity"].number(0, 1)
        surroundings = entry["surroundings"].temperature()
    condition = Condition(
        temperature=entry["temperature"].temperature() if "temperature" in entry else None,
        h=h,
        air=air,
        flux=entry.get("flux", 0).number(),
        emissivity=emissivity,
        surroundings=surroundings,
        floating=index if entry.get("equal_temperature", False).flag() else None,
    )
    partner, sign = None, 1
    if "periodic" in entry or "partner" in entry:
        sign = 1 if entry["periodic"].choice(("even", "odd")) == "even" else -1
        partner = entry["partner"].choice([other for other, _ in table.items()])
    humidity = entry["humidity"].number(0, 100) if "humidity" in entry else None
    return Boundary(name, selection, condition, humidity, humidity is not None, partner, sign)


def _read_film(entry: Entry, boundary: str, air: Entry) -> Film:
    """h = { correlation = NAME, ... }. Lengths are in the model's units, and the rest is SI."""
    forms = {name: one.film for name, one in CORRELATIONS.items() if one.film}
    name = entry["correlation"].choice(forms)
    keys = [key for key in forms[name].keys if key not in ("t_surface", "t_air")]
    entry.allow("correlation", *keys)
    inputs = []
    for key in keys:
        if key in forms[name].required or key in entry:
            quantity, value = QUANTITIES[key], entry[key].number()
            with errors_at(entry[key].key):
                quantity.check(value)
            inputs.append((key, value * entry.scale if quantity.unit == METRES else value))
    t_air = air.number(QUANTITIES["t_air"].least, QUANTITIES["t_air"].most)
    film = Film(name, tuple(inputs), boundary)
    if math.isnan(film.h(t_air, t_air)):
        cause = film.warnings(t_air, t_air)[-1]
        entry.fail(Message("{cause} Give h as a number.", cause=cause))
    return film


def read_point(name: str, entry: Entry) -> Point:
    entry.allow("at", "temperature", "source")
    if entry.one_of("temperature", "source") == "temperature":
        condition = PointCondition(temperature=entry["temperature"].temperature())
    else:
        condition = PointCondition(source=entry["source"].number())
    return Point(name, entry["at"].point(), condition)
