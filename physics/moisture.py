"""Water vapour in room air, by the course manual's formula. °C, Pa and per cent."""

import math

FORMULA_RANGE = (-40.0, 45.0)  # °C
_SCALE = 1.84e11  # Pa
_SLOPE = 5330.0  # K
_KELVIN = 273.0  # the manual's constant, not 273.15


def saturation_pressure(t: float) -> float:
    return _SCALE * math.exp(-_SLOPE / (_KELVIN + t)) if t > -_KELVIN else 0.0


def dew_point(air: float, humidity: float) -> float:
    vapour = humidity / 100 * saturation_pressure(air)
    return -_SLOPE / math.log(vapour / _SCALE) - _KELVIN if vapour > 0 else -_KELVIN


def highest_humidity(air: float, surface: float) -> float:
    """The room humidity at which this surface begins to get wet."""
    if surface >= air:
        return 100.0
    return 100 * saturation_pressure(surface) / saturation_pressure(air)
