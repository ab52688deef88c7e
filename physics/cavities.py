"""An air cavity as a solid, by the simplified method of ISO 10077-2."""

import math

_NARROW = 0.005  # m: no convection starts in a cavity narrower than this


def cavity_conductivity(area: float, along: float, across: float, ventilated: bool) -> float:
    """W/(m·K), for `area` (m²) within a box that measures `along` and `across` the heat flow (m).

    `ventilated` is the standard's "slightly ventilated".
    """
    d, b = math.sqrt(area * along / across), math.sqrt(area * across / along)
    convection = 0.025 / d if b < _NARROW * (1 - 1e-6) else max(0.025 / d, 1.57)
    radiation = 2.11 * (1 + math.hypot(1, d / b) - d / b)
    return d * (convection + radiation) * (2 if ventilated else 1)
