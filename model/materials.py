"""Reading materials, and the course's own by name."""

import math
from itertools import pairwise

from ..fem.problem import Medium, Table
from ..support.errors import suggestion
from ..support.messages import Message
from .entry import Entry
from .section import VOID, Cavity

# English name, Russian name, and each conductivity that the course gives it, W/(m·K).
COURSE_MATERIALS = (
    ("aerated concrete", "Газобетон", (0.14, 0.15, 0.22, 0.26)),
    ("cement mortar", "Раствор цементный", (0.76, 0.93)),
    ("cement-lime mortar", "Раствор сложный", (0.7, 0.87)),
    ("clay brickwork", "Кладка из глиняного кирпича", (0.58, 0.64, 0.7, 0.76, 0.81)),
    ("expanded polystyrene", "Пенополистирол", (0.038, 0.044)),
    ("expanded-clay concrete", "Керамзитобетон", (0.33, 0.41, 0.44, 0.52)),
    ("hollow brickwork", "Кладка из пустотного кирпича", (0.52, 0.58)),
    ("lime-sand mortar", "Раствор известково-песчаный", (0.7, 0.81)),
    ("mineral wool board", "Плиты минераловатные", (0.041, 0.042, 0.044, 0.045)),
    ("polystyrene concrete", "Полистиролбетон", (0.175, 0.2)),
    ("polyurethane foam", "Пенополиуретан", (0.042, 0.05)),
    ("silicate brickwork", "Кладка из силикатного кирпича", (0.76, 0.87)),
    ("staple glass fibre board", "Плиты из штапельного волокна", (0.04, 0.042, 0.045, 0.047)),
)


def read_material(entry: Entry) -> Medium | Cavity:
    entry.allow("conductivity", "source", "angle", "polar", "cavity", "ventilated")
    if "cavity" in entry or "ventilated" in entry:
        entry.allow("cavity", "ventilated")
        return Cavity(entry["cavity"].choice(("x", "y")), entry.get("ventilated", False).flag())
    given = entry["conductivity"]
    conductivity: tuple[float, float] | Table
    if isinstance(given.value, dict):
        conductivity = _read_table(given, positive=True)
    elif isinstance(given.value, list | tuple):
        first, second = given.rows("[kx, ky]", 2, 2)
        conductivity = first.positive(), second.positive()
    else:
        conductivity = given.positive(), given.positive()
    if "angle" in entry or "polar" in entry:
        axes = entry[entry.one_of("angle", "polar")]
        if given.depth != 1:
            axes.fail(Message("axes need two conductivities. Write conductivity = [k1, k2]."))
    source = entry.get("source", 0)
    pole = entry["polar"].point() if "polar" in entry else None
    return Medium(
        conductivity,
        _read_table(source, positive=False) if isinstance(source.value, dict) else source.number(),
        math.radians(entry.get("angle", 0).number()),
        None if pole is None else (pole.real, pole.imag),
    )


def _read_table(entry: Entry, positive: bool) -> Table:
    table = entry.allow("table")["table"]
    rows = [row.rows("[t, value]", 2, 2) for row in table.rows("[[t1, value1], [t2, value2]]", 2)]
    temperatures = tuple(t.temperature() for t, _ in rows)
    if any(a >= b for a, b in pairwise(temperatures)):
        table.fail(Message("the temperatures must rise from row to row. Sort the rows."))
    return Table(temperatures, tuple(v.positive() if positive else v.number() for _, v in rows))


def find_material(entry: Entry, own: dict[str, Medium | Cavity]) -> Medium | Cavity:
    """The file's own material of this name, or the course's: 'clay brickwork 0.7'."""
    name = entry.text()
    if name in own:
        return own[name]
    if name == VOID:
        return Medium((1.0, 1.0))
    wanted = " ".join(name.casefold().replace("ё", "е").replace(",", ".").split())
    for *names, values in COURSE_MATERIALS:
        for known in names:
            for value in values:
                if wanted == f"{known.casefold()} {value:g}":
                    return Medium((value, value))
            if wanted.rstrip(" .0123456789") == known.casefold():
                entry.fail(
                    Message(
                        "the course gives '{name}' these conductivities: {values}. Pick one, as "
                        'in material = "{example}", or define it under [materials].',
                        name=known,
                        values="; ".join(f"{value:g}" for value in values),
                        example=f"{known} {values[0]:g}",
                    )
                )
    course = [known for *names, _ in COURSE_MATERIALS for known in names]
    remedy = suggestion(name, [*own, VOID, *course])
    entry.fail(
        Message(
            "unknown material '{name}'. Define it under [materials]. {remedy}",
            name=name,
            remedy=remedy,
        )
    )
