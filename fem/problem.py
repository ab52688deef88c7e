"""What is to be solved on a mesh: a medium per region, a condition per curve and per vertex.

SI units and °C. Heat flow is positive into the body.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Floats, Mask

ZERO_CELSIUS = 273.15  # K
STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m²·K⁴)


@dataclass(frozen=True)
class Table:
    """A property against temperature: linear between rows, constant beyond them."""

    temperatures: tuple[float, ...]
    values: tuple[float, ...]

    def at(self, t: Floats) -> Floats:
        values: Floats = np.interp(t, self.temperatures, self.values)
        return values

    def mean(self, t1: Floats, t2: Floats) -> Floats:
        """The average over each interval. It stays smooth where the table has a sharp step."""
        rows, values = np.array(self.temperatures), np.array(self.values)
        sums = np.concatenate([[0], np.cumsum(np.diff(rows) * (values[1:] + values[:-1]) / 2)])

        def integral(t: Floats) -> Floats:
            inside = np.clip(t, rows[0], rows[-1])
            row = np.searchsorted(rows, inside, side="right") - 1
            value = self.at(t)
            within = (inside - rows[row]) * (values[row] + value) / 2
            total: Floats = sums[row] + within + (t - inside) * value
            return total

        mean = self.at((t1 + t2) / 2)
        kinked = np.searchsorted(rows, t1) != np.searchsorted(rows, t2)
        kinked &= np.abs(t2 - t1) > 1e-7
        t1, t2 = t1[kinked], t2[kinked]
        mean[kinked] = (integral(t2) - integral(t1)) / (t2 - t1)
        return mean


@dataclass(frozen=True)
class Medium:
    """Conductivity in W/(m·K) along two axes, or isotropic from a table; source in W/m³."""

    conductivity: tuple[float, float] | Table
    source: float | Table = 0.0
    angle: float = 0.0  # of the first axis from x, radians
    pole: tuple[float, float] | None = None  # makes the axes radial and tangential about it


@dataclass(frozen=True)
class Condition:
    """On a curve. Convection, flux and radiation add up; the default is adiabatic."""

    temperature: float | None = None
    h: float | Callable[[Floats], Floats] = 0.0  # W/(m²·K), or that from rows of (surface, air)
    air: float = 0.0
    flux: float = 0.0  # W/m²
    emissivity: float = 0.0
    surroundings: float = 0.0
    floating: int | None = None  # curves with the same number share one unknown temperature
    skin: float = 0.0  # conductance along the curve, W/K; the stream function needs it


@dataclass(frozen=True)
class Twins:
    """Periodic curves. They run in opposite directions, node for node."""

    curve: int
    partner: int
    sign: int  # +1: equal temperatures; -1: opposite ones


@dataclass(frozen=True)
class PointCondition:
    temperature: float | None = None
    source: float = 0.0  # W per metre of line


@dataclass(frozen=True, eq=False)
class CurveData:
    """The conditions as arrays over the curves."""

    temperature: Floats  # NaN where free
    h: Floats  # 0 where it is a function
    air: Floats
    flux: Floats
    emissivity: Floats
    surroundings: Floats
    skin: Floats
    held: Mask  # fixed, floating or periodic: its heat flow comes from the residual


@dataclass(frozen=True, eq=False)
class Problem:
    media: Sequence[Medium]
    conditions: Sequence[Condition]
    points: Sequence[PointCondition] = ()
    twins: Sequence[Twins] = ()
    axisymmetric: bool = False  # about x = 0; flows are then W instead of W/m

    @cached_property
    def nonlinear(self) -> bool:
        return any(
            isinstance(medium.conductivity, Table) or isinstance(medium.source, Table)
            for medium in self.media
        ) or any(condition.emissivity or callable(condition.h) for condition in self.conditions)

    @cached_property
    def curve_data(self) -> CurveData:
        rows = [
            (
                np.nan if c.temperature is None else c.temperature,
                0.0 if callable(c.h) else c.h,
                *(c.air, c.flux, c.emissivity, c.surroundings, c.skin),
            )
            for c in self.conditions
        ]
        held = np.array([(c.temperature, c.floating) != (None, None) for c in self.conditions])
        for pair in self.twins:
            held[[pair.curve, pair.partner]] = True
        temperature, h, air, flux, emissivity, surroundings, skin = np.array(rows, float).T
        return CurveData(temperature, h, air, flux, emissivity, surroundings, skin, held)

    @cached_property
    def imposed_temperatures(self) -> list[float]:
        """Every distinct temperature that acts on the body, ascending."""
        found = {point.temperature for point in self.points}
        for c in self.conditions:
            found |= {c.temperature, c.air if c.h else None}
            found.add(c.surroundings if c.emissivity else None)
        return sorted(t for t in found if t is not None)
