"""Whether a room's surfaces stay dry."""

from dataclasses import replace

import numpy as np

from ..fem.arrays import Mask
from ..fem.estimate import Extreme
from ..fem.field import Field
from ..fem.problem import Problem
from ..fem.solver import solve_level
from ..fem.stream import two_temperatures
from ..physics.moisture import FORMULA_RANGE, ISO_SURFACE_RESISTANCE, RULES
from ..support.errors import SolveError
from ..support.messages import Message
from .contours import in_order
from .driver import Solution
from .plan import Plan
from .result import Condensation, Stretch
from .section import Boundary, Section

COLDEST_OUTDOORS = -100.0  # °C; a surface that stays safe down to here has no lowest temperature


def for_surface_temperatures(section: Section, warnings: list[str]) -> Section:
    """The section of ISO 13788's second solve: a sheltered film on every checked surface."""
    rooms = {b.condition.air for b in section.boundaries if b.humidity is not None}
    boundaries = []
    for one in section.boundaries:
        if one.humidity is not None:
            film = replace(one.condition, h=1 / ISO_SURFACE_RESISTANCE, emissivity=0.0)
            one = replace(one, condition=film)
        elif one.condition.h and one.condition.air in rooms:
            warnings.append(
                Message(
                    "Boundary '{name}' has the room's air but no humidity, so it is not checked "
                    "and keeps its own film in the second solve.",
                    name=one.name,
                )
            )
        boundaries.append(one)
    return replace(section, boundaries=boundaries)


def check_surface(
    plan: Plan,
    solution: Solution,
    boundary: Boundary,
    coldest: Extreme,
    error: float | None,
    warnings: list[str],
) -> Condensation | None:
    if boundary.humidity is None:
        return None
    rules, field = RULES[plan.section.checks.rules], solution.estimate.field
    air, humidity, t_min = boundary.condition.air, boundary.humidity, coldest.temperature
    dew, limit = rules.dew_point(air, humidity), rules.limit(air, humidity)
    if not FORMULA_RANGE[0] <= air <= FORMULA_RANGE[1]:
        warnings.append(
            Message(
                "The dew-point formula holds from {low:g} to {high:g} °C, and the air at "
                "'{name}' is at {air:g} °C.",
                low=FORMULA_RANGE[0],
                high=FORMULA_RANGE[1],
                name=boundary.name,
                air=air,
            )
        )
    passes: bool | None = t_min >= limit
    if error is not None and abs(t_min - limit) < error:
        passes = None
        warnings.append(
            Message(
                "Too close to tell at '{name}': the surface is within {margin:.2g} K of its "
                "limit, and its error is {error:.2g} K.",
                name=boundary.name,
                margin=abs(t_min - limit),
                error=error,
            )
        )
    curves, outdoors = plan.curves[boundary.name], plan.problem.imposed_temperatures[0]
    wet = _wet_stretches(field, curves, dew) if t_min < dew else []
    x, y = field.mesh.points[coldest.node].tolist()
    return Condensation(
        humidity=humidity,
        t_min=t_min,
        t_min_at=(x, y),
        t_min_error=error,
        dew_point=dew,
        mould_limit=rules.mould_limit(air, humidity),
        limit=limit,
        passes=passes,
        f_rsi=(t_min - outdoors) / (air - outdoors) if air > outdoors else None,
        max_humidity=rules.highest_humidity(air, t_min),
        min_outdoor=_lowest_outdoors(plan.problem, solution, curves, air, t_min, limit),
        wet_length=sum((stretch.length for stretch in wet), 0.0),
        wet_stretches=wet,
    )


def _wet_stretches(field: Field, curves: Mask, dew: float) -> list[Stretch]:
    mesh = field.mesh
    chains: list[list[complex]] = []
    last = -1  # the wet node that the latest chain ends at
    for a, b in mesh.segments[in_order(mesh, curves)].tolist():
        below = dew - field.temperature[[a, b]]
        if below.max() <= 0:
            continue
        start, end = complex(*mesh.points[a]), complex(*mesh.points[b])
        if below.min() < 0:
            edge = start + (end - start) * float(below[0] / (below[0] - below[1]))
            start, end = (start, edge) if below[0] > 0 else (edge, end)
        if a != last:
            chains.append([start])
        chains[-1].append(end)
        last = b if below[1] > 0 else -1
    # Round a closed room, the walk may have begun in the middle of a stretch.
    ending = {chain[-1]: chain for chain in chains}
    for chain in chains:
        if chain and (before := ending.get(chain[0])) and before is not chain:
            before += chain[1:]
            ending[before[-1]] = before
            chain.clear()
    return [
        Stretch(
            (chain[0].real, chain[0].imag),
            (chain[-1].real, chain[-1].imag),
            float(np.abs(np.diff(chain)).sum()),
            np.array(chain).view(float).reshape(-1, 2),
        )
        for chain in chains
        if chain
    ]


def _lowest_outdoors(
    problem: Problem, solution: Solution, curves: Mask, air: float, t_min: float, limit: float
) -> float | None:
    """The model's coldest temperature at which the surface would just pass."""
    outdoors = problem.imposed_temperatures[0]
    if outdoors >= air:
        return None
    if two_temperatures(problem) and not problem.nonlinear:
        if t_min >= air or limit > air:
            return None
        lowest = air - (air - outdoors) * (air - limit) / (air - t_min)
        return lowest if lowest >= COLDEST_OUTDOORS else None

    def coldest(t: float) -> float:
        moved, level = _with_outdoors(problem, outdoors, t), None
        for mesh in solution.meshes[:2]:
            level = solve_level(moved, mesh, level)
        assert level
        return float(level.temperature[level.mesh.segments[curves[level.mesh.curves]]].min())

    from scipy.optimize import brentq

    try:
        # A coarser mesh is enough to tell how the fine mesh's minimum would move.
        shift = t_min - coldest(outdoors) - limit
        return float(brentq(lambda t: coldest(t) + shift, COLDEST_OUTDOORS, air, xtol=0.01))
    except (ValueError, SolveError):  # it passes at every temperature, or at none
        return None


def _with_outdoors(problem: Problem, old: float, new: float) -> Problem:
    conditions = [
        replace(
            c,
            temperature=new if c.temperature == old else c.temperature,
            air=new if c.air == old else c.air,
            surroundings=new if c.surroundings == old else c.surroundings,
        )
        for c in problem.conditions
    ]
    points = [replace(p, temperature=new) if p.temperature == old else p for p in problem.points]
    return replace(problem, conditions=conditions, points=points)
