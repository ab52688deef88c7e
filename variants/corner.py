"""The wall corner as an ordinary model, and the figures that the exercise asks for."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ..model.accuracy import Accuracy, positive
from ..model.entry import Entry
from ..model.model import Model
from ..model.result import MeshCriteria, Result
from ..model.solve import solve_section
from ..support.errors import InputError, errors_at
from ..support.messages import Message, located
from ..support.records import to_json
from .walls import Wall

H_INSIDE = 8.7  # W/(m²·K)
H_OUTSIDE = 23.0
LEG = 0.6  # m
HUMIDITY = 55.0  # %

Leg = float | Literal["iso"]


@dataclass(frozen=True)
class Exercise:
    """What is the same for every wall of a run."""

    leg: Leg = LEG
    corner: str = "convex"
    humidity: float = HUMIDITY

    def __post_init__(self) -> None:
        if self.leg != "iso" and not 1e-3 <= positive("leg", self.leg) <= 100:
            raise InputError(
                Message(
                    "leg: {leg:g} is not a wall's length in metres. Give 0.001 to 100, or iso.",
                    leg=self.leg,
                )
            )
        Entry(self.corner, "corner", float).choice(("convex", "concave"))
        Entry(self.humidity, "humidity", float).number(0, 100)

    def leg_of(self, wall: Wall) -> float:
        """The shorter face of each leg, m: the room side of a convex corner."""
        return max(1.0, round(3 * thickness(wall), 9)) if self.leg == "iso" else float(self.leg)


@dataclass(frozen=True, eq=False)
class CornerResult:
    """One wall's corner. SI units and °C; flows are per metre of height, through both legs."""

    variant: str
    leg: float
    nodes: int
    t_min: float
    t_min_at: tuple[float, float]
    t_min_error: float | None
    dew_point: float
    passes: bool | None  # None: too close to tell
    f_rsi: float
    r_plain: float
    heat_flow: float
    heat_flow_bounds: tuple[float, float]
    l2d: float
    l2d_bounds: tuple[float, float]
    psi_internal: float
    psi_internal_bounds: tuple[float, float]
    psi_external: float
    psi_external_bounds: tuple[float, float]
    max_humidity: float
    balance: float
    converged: bool | None
    iso10211: MeshCriteria
    warnings: list[str]
    _wall: Wall = field(repr=False)
    _exercise: Exercise = field(repr=False)
    _result: Result = field(repr=False)

    @property
    def model(self) -> Model:
        """The corner as a model, to save or change."""
        return corner_model(self._wall, self._exercise)

    @property
    def result(self) -> Result:
        """The whole field, as `solve` returns it."""
        return self._result

    def to_dict(self) -> dict[str, Any]:
        """This wall's entry in `coldbridge variants --json`."""
        data: dict[str, Any] = to_json(self)
        return data


def thickness(wall: Wall) -> float:
    return sum(layer.thickness for layer in wall.layers)


def plain_resistance(wall: Wall) -> float:
    """Of the flat wall with both films, m²·K/W."""
    layers = sum(layer.thickness / layer.conductivity for layer in wall.layers)
    return 1 / H_INSIDE + layers + 1 / H_OUTSIDE


def corner_model(wall: Wall, exercise: Exercise) -> Model:
    """The outer angle is at the origin, and the legs run along +x and +y.

    Layer n, counted from the room, has parameters dn and kn for its thickness and conductivity.
    """
    count, convex = len(wall.layers), exercise.corner == "convex"
    numbers = range(1, count + 1)
    parameters: dict[str, float | str] = {
        "t_in": wall.t_in,
        "t_out": wall.t_out,
        "h_in": H_INSIDE,
        "h_out": H_OUTSIDE,
        "humidity": exercise.humidity,
    }
    for n, layer in zip(numbers, wall.layers, strict=True):
        parameters |= {f"d{n}": layer.thickness, f"k{n}": layer.conductivity}
    # Face n is the back of layer n, and xn is its distance from the outer angle.
    parameters[f"x{count if convex else 0}"] = 0
    for n in reversed(numbers) if convex else numbers:
        parameters[f"x{n - 1 if convex else n}"] = f"x{n if convex else n - 1} + d{n}"
    total = f"x{0 if convex else count}"
    parameters["leg"] = f"max(1, 3 * {total})" if exercise.leg == "iso" else exercise.leg
    parameters["end"] = f"{total} + leg"

    def face(n: int) -> list[list[str]]:
        return [["end", f"x{n}"], [f"x{n}", f"x{n}"], [f"x{n}", "end"]]

    names = [f"{n}. {layer.material}" for n, layer in zip(numbers, wall.layers, strict=True)]
    return Model(
        title=wall.variant,
        parameters=parameters,
        materials={name: {"conductivity": f"k{n}"} for n, name in enumerate(names, 1)},
        blocks=[
            {"material": name, "polygon": face(n - 1) + face(n)[::-1]}
            for n, name in enumerate(names, 1)
        ],
        boundaries={
            "inside": {"air": "t_in", "h": "h_in", "humidity": "humidity", "path": face(0)},
            "outside": {"air": "t_out", "h": "h_out", "path": face(count)},
        },
    )


def solve_corner(wall: Wall, exercise: Exercise, accuracy: Accuracy) -> CornerResult:
    place = Message("variant {name}", name=wall.variant)
    with errors_at(place):
        result = solve_section(corner_model(wall, exercise)._section, accuracy)
    inside, outside = result.boundaries["inside"], result.boundaries["outside"]
    check, l2d, bounds = inside.condensation, result.l2d, result.l2d_bounds
    assert check and check.f_rsi is not None and l2d and bounds and result.heat_flow_bounds
    resistance = plain_resistance(wall)
    internal, external = inside.length / resistance, outside.length / resistance
    return CornerResult(
        variant=wall.variant,
        leg=exercise.leg_of(wall),
        nodes=result.nodes,
        t_min=inside.t_min,
        t_min_at=inside.t_min_at,
        t_min_error=inside.t_min_error,
        dew_point=check.dew_point,
        passes=check.passes,
        f_rsi=check.f_rsi,
        r_plain=resistance,
        heat_flow=result.heat_flow,
        heat_flow_bounds=result.heat_flow_bounds,
        l2d=l2d,
        l2d_bounds=bounds,
        psi_internal=l2d - internal,
        psi_internal_bounds=(bounds[0] - internal, bounds[1] - internal),
        psi_external=l2d - external,
        psi_external_bounds=(bounds[0] - external, bounds[1] - external),
        max_humidity=check.max_humidity,
        balance=result.balance,
        converged=result.converged,
        iso10211=result.iso10211,
        warnings=[located(place, warning) for warning in result.warnings],
        _wall=wall,
        _exercise=exercise,
        _result=result,
    )
