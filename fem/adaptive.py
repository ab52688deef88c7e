"""Refining where it matters, until the quantities asked for are within a tolerance.

Only the coarse mesh adapts. The answer comes from halving it twice and extrapolating.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from .arrays import Floats, Mask
from .estimate import Estimate, estimate
from .field import locate
from .mesh import Mesh
from .multigrid import interpolate
from .problem import Problem
from .refine import refine, refine_locally, refined_nodes
from .solver import Level, solve_level

MAX_REFINEMENTS = 40  # by then the finest edges near a singular point approach rounding
PATIENCE = 4  # rounds in which the error may fail to fall


@dataclass(frozen=True, eq=False)
class Goals:
    tolerance: float  # K
    surfaces: Sequence[tuple[Mask, float]]  # curves, and +1 for their minimum or -1 for the maximum
    probes: Floats  # (places, 2)
    flows: Sequence[Mask]  # curves and points whose flows are reported together
    flow_tolerance: float  # as a share of the heat throughput


class Stop(Enum):
    REACHED = auto()
    NODE_CAP = auto()
    STALLED = auto()


@dataclass(frozen=True, eq=False)
class Outcome:
    levels: list[Level]  # the adapted mesh and its two halvings
    estimate: Estimate
    stop: Stop


@dataclass(frozen=True, eq=False)
class Shortfall:
    temperature: float  # the worst error over its tolerance
    places: Floats  # where temperatures are not good enough
    weights: Floats
    flow: float
    members: Mask | None  # of the worst flow, if it is not good enough


def adapt(problem: Problem, mesh: Mesh, goals: Goals, max_nodes: int) -> Outcome:
    """`mesh`, halved twice, must fit within `max_nodes`."""
    coarse = solve_level(problem, mesh)
    middle = solve_level(problem, refine(mesh), coarse)
    best, idle, refinements = math.inf, 0, 0
    while True:
        levels = [coarse, middle, solve_level(problem, refine(middle.mesh), middle)]
        answer = estimate(problem, levels)
        short = shortfall(answer, goals, levels[-1].flows.throughput)
        worst = max(short.temperature, short.flow)
        if worst <= 1:
            return Outcome(levels, answer, Stop.REACHED)
        best, idle = (worst, 0) if worst < 0.8 * best else (best, idle + 1)
        if idle == PATIENCE or refinements >= MAX_REFINEMENTS:
            return Outcome(levels, answer, Stop.STALLED)

        # The indicator is cheap, so follow it for several refinements before paying for the
        # finest level again.
        indicator = _indicator(problem, coarse, middle, short)
        target = indicator.sum(axis=1) / np.clip([short.temperature, short.flow], 1, 8) ** 0.7
        for _ in range(4):
            finer = refine_locally(coarse.mesh, _mark(indicator), problem.twins)
            if refined_nodes(finer, 2) > max_nodes:
                break
            refinements += 1
            coarse = solve_level(problem, finer, coarse)
            middle = solve_level(problem, refine(finer), coarse)
            if worst < 3:
                break
            indicator = _indicator(problem, coarse, middle, short)
            if (indicator.sum(axis=1) <= target).all():
                break
        if coarse is levels[0]:
            return Outcome(levels, answer, Stop.NODE_CAP)


def shortfall(answer: Estimate, goals: Goals, throughput: float) -> Shortfall:
    extremes = [answer.extreme(curves, sign) for curves, sign in goals.surfaces]
    places = answer.field.mesh.points[[extreme.doubtful for extreme in extremes]]
    errors = np.array([extreme.error for extreme in extremes])
    if len(goals.probes):
        places = np.concatenate([places, goals.probes])
        errors = np.concatenate([errors, answer.probe(goals.probes)[1]])
    ratios = errors / goals.tolerance
    failing = ratios > (0.7 if (ratios > 1).any() else 1)
    flows = [
        answer.flow(members)[1] / (goals.flow_tolerance * throughput) for members in goals.flows
    ]
    flow = max(flows, default=0.0)
    members = goals.flows[flows.index(flow)] if flow > 1 else None
    return Shortfall(float(ratios.max(initial=0)), places[failing], ratios[failing], flow, members)


def _indicator(problem: Problem, coarse: Level, middle: Level, short: Shortfall) -> Floats:
    """Each coarse triangle's part in the temperature errors (row 0) and the flow error (row 1).

    It is the field's local error times that of an influence field, which says how much heat
    released at each place would change the quantity.
    """
    mesh, ancestry = middle.mesh, middle.mesh.ancestry
    assert ancestry is not None

    def surplus(values: Floats) -> Floats:
        return np.abs(values - interpolate(ancestry, values[ancestry.kept]))

    own = surplus(middle.temperature)
    weighted = middle.system.matrix.diagonal() * own
    nodal = np.zeros((2, mesh.nodes))
    if len(short.places):
        corners = mesh.triangles[locate(mesh, short.places)]
        nearness = 1 / (((mesh.points[corners] - short.places[:, None]) ** 2).sum(axis=2) + 1e-30)
        load = np.zeros(mesh.nodes)
        np.add.at(load, corners, nearness * (short.weights / nearness.sum(axis=1))[:, None])
        nodal[0] = weighted * surplus(middle.operator.solve(load, 0.0, 1e-4)[0])
        nodal[0, corners] += own[corners] * short.weights[:, None] / 3  # interpolation to the place
    if short.members is not None:
        chosen = short.members[mesh.curves]
        lift, load = np.zeros((2, mesh.nodes))
        lift[mesh.segments[chosen & problem.curve_data.held[mesh.curves]]] = -1
        middle.system.matrix.multiply(lift, load)
        np.add.at(load, mesh.segments[chosen], middle.system.surface_flows[chosen, 1:])
        nodal[1] = weighted * surplus(middle.operator.solve(load, 0.0, 1e-6)[0] - lift)
    indicator: Floats = nodal[:, ancestry.midpoint[coarse.mesh.edges.of_triangle]].sum(axis=2)
    return indicator


def _mark(indicator: Floats, share: float = 0.7) -> Mask:
    """The fewest triangles that carry `share` of each error."""
    marked = np.zeros(indicator.shape[1], np.bool_)
    for row in indicator:
        if row.any():
            ranked = np.sort(row)[::-1]
            sums = np.cumsum(ranked)
            marked |= row >= ranked[np.searchsorted(sums, share * sums[-1])] * (1 - 1e-6)
    return marked if marked.any() else ~marked
