"""Water vapour in room air, by the course manual or by ISO 13788. °C, Pa and per cent."""

import math
from collections.abc import Callable
from dataclasses import dataclass

FORMULA_RANGE = (-40.0, 45.0)  # °C
MOULD_HUMIDITY = 80.0  # % at the surface
ISO_SURFACE_RESISTANCE = 0.25  # m²·K/W, for judging surface temperatures

MANUAL_SCALE = 1.84e11  # Pa
MANUAL_SLOPE = 5330.0  # K
MANUAL_KELVIN = 273.0  # the manual's constant, not 273.15

ISO_SCALE = 610.5  # Pa at 0 °C
ISO_WATER = (17.269, 237.3)
ISO_ICE = (21.875, 265.5)


@dataclass(frozen=True)
class Rules:
    saturation_pressure: Callable[[float], float]
    saturation_temperature: Callable[[float], float]
    critical: float  # the surface humidity at which the check fails

    def vapour_pressure(self, air: float, humidity: float) -> float:
        return humidity / 100 * self.saturation_pressure(air)

    def surface_at(self, air: float, humidity: float, surface_humidity: float) -> float:
        """The temperature of a surface at which the room's air is this humid."""
        vapour = self.vapour_pressure(air, humidity)
        return self.saturation_temperature(vapour * 100 / surface_humidity)

    def dew_point(self, air: float, humidity: float) -> float:
        return self.surface_at(air, humidity, 100)

    def mould_limit(self, air: float, humidity: float) -> float:
        return self.surface_at(air, humidity, MOULD_HUMIDITY)

    def limit(self, air: float, humidity: float) -> float:
        """The lowest surface temperature that passes."""
        return self.surface_at(air, humidity, self.critical)

    def highest_humidity(self, air: float, surface: float) -> float:
        """The room humidity at which this surface begins to fail."""
        allowed, saturated = map(self.saturation_pressure, (surface, air))
        return min(self.critical * allowed / saturated, 100.0) if saturated else 100.0


def _manual_pressure(t: float) -> float:
    kelvin = MANUAL_KELVIN + t
    return MANUAL_SCALE * math.exp(-MANUAL_SLOPE / kelvin) if kelvin > 0 else 0.0


def _manual_temperature(vapour: float) -> float:
    if not 0 < vapour < MANUAL_SCALE:
        return math.inf if vapour else -MANUAL_KELVIN
    return -MANUAL_SLOPE / math.log(vapour / MANUAL_SCALE) - MANUAL_KELVIN


def _iso_pressure(t: float) -> float:
    a, b = ISO_WATER if t >= 0 else ISO_ICE
    return ISO_SCALE * math.exp(a * t / (b + t)) if t > -b else 0.0


def _iso_temperature(vapour: float) -> float:
    a, b = ISO_WATER if vapour >= ISO_SCALE else ISO_ICE
    if vapour <= 0:
        return -b
    excess = math.log(vapour / ISO_SCALE)
    return b * excess / (a - excess) if excess < a else math.inf


RULES = {
    "manual": Rules(_manual_pressure, _manual_temperature, 100.0),
    "iso": Rules(_iso_pressure, _iso_temperature, MOULD_HUMIDITY),
}
