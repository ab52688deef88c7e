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

RESTART_NODES = 3000  # up to here, one factorisation beats multigrid through many thin levels
SINGULAR_WEIGHT = 12.0  # extrapolation removes most of the error everywhere but at corners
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
    best, idle = math.inf, 0
    while True:
        middle = solve_level(problem, refine(coarse.mesh), coarse)
        levels = [coarse, middle, solve_level(problem, refine(middle.mesh), middle)]
        answer = estimate(problem, levels)
        short = shortfall(answer, goals, levels[-1].flows.throughput)
        worst = max(short.temperature, short.flow)
        if worst <= 1:
            return Outcome(levels, answer, Stop.REACHED)
        best, idle = (worst, 0) if worst < 0.8 * best else (best, idle + 1)
        if idle == PATIENCE:
            return Outcome(levels, answer, Stop.STALLED)
        indicator = _indicator(problem, coarse, middle, short)
        meshes, stop = _improve(problem, coarse.mesh, indicator, worst, max_nodes)
        if not meshes:
            return Outcome(levels, answer, stop)
        if meshes[-1].nodes <= RESTART_NODES:
            coarse = solve_level(problem, meshes[-1])
        else:
            for finer in meshes:
                coarse = solve_level(problem, finer, coarse)


def _improve(
    problem: Problem, mesh: Mesh, indicator: Floats, excess: float, max_nodes: int
) -> tuple[list[Mesh], Stop]:
    """Successive refinements that should cut the error by `excess`, and why there are no more.

    Solving costs far more than refining, so the indicator is carried along by prediction.
    """
    singular = mesh.corners()[mesh.triangles].any(axis=1)
    indicator = indicator * np.where(singular, SINGULAR_WEIGHT, 1.0)
    target = indicator.sum() / min(2.2 * excess, 30.0)
    smallest = (1e-10 * float(np.abs(mesh.points).max())) ** 2  # rounding takes over below this
    meshes: list[Mesh] = []
    while indicator.sum() > target and mesh.nodes < 6 * (meshes or [mesh])[0].nodes:
        chosen = (indicator >= indicator.max() / 5) & (mesh.areas() > smallest)
        if not chosen.any():
            break
        finer = refine_locally(mesh, chosen, problem.twins)
        if refined_nodes(finer, 2) > max_nodes:
            return meshes, Stop.NODE_CAP
        assert finer.ancestry is not None
        children = 1 + (finer.ancestry.midpoint[mesh.edges.of_triangle] >= 0).sum(axis=1)
        singular = finer.corners()[finer.triangles].any(axis=1)
        was_singular = np.repeat(
            np.add.reduceat(singular, np.cumsum(children) - children) > 0, children
        )
        parts = np.repeat(children, children).astype(float)
        smooth = parts**-2.5 / np.where(was_singular, SINGULAR_WEIGHT / 2, 1.0)
        indicator = np.repeat(indicator, children) * np.where(singular, parts**-0.66, smooth)
        meshes.append(mesh := finer)
    return meshes, Stop.STALLED


def shortfall(answer: Estimate, goals: Goals, throughput: float) -> Shortfall:
    mesh, t = answer.field.mesh, answer.field.temperature
    places = [goals.probes]
    errors: list[Floats | list[float]] = [
        answer.probe(goals.probes)[1] if len(goals.probes) else []
    ]
    for curves, sign in goals.surfaces:
        extreme = answer.extreme(curves, sign)
        places.append(mesh.points[[extreme.doubtful]])
        errors.append([extreme.error])
        if extreme.error > goals.tolerance:
            # Along an evenly cold surface, any node of the coarse mesh may hide the minimum.
            rivals = mesh.segments[curves[mesh.curves], 0][::4]
            places.append(mesh.points[rivals])
            errors.append(answer.errors[rivals] - sign * (t[rivals] - extreme.temperature))
    ratios = np.concatenate(errors) / goals.tolerance
    failing = ratios > (0.7 if (ratios > 1).any() else 1)
    flows = [
        answer.flow(members)[1] / (goals.flow_tolerance * throughput) for members in goals.flows
    ]
    flow = max(flows, default=0.0)
    members = goals.flows[flows.index(flow)] if flow > 1 else None
    return Shortfall(
        float(ratios.max(initial=0)),
        np.concatenate(places)[failing],
        ratios[failing],
        flow,
        members,
    )


def _indicator(problem: Problem, coarse: Level, middle: Level, short: Shortfall) -> Floats:
    """Each coarse triangle's part in the errors that are too large.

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
        nearness *= (short.weights / nearness.sum(axis=1))[:, None]
        load = np.zeros(mesh.nodes)
        np.add.at(load, corners, nearness)
        nodal[0] = weighted * surplus(middle.operator.solve(load, 0.0, 1e-4)[0])
        np.add.at(nodal[0], corners, own[corners] * nearness)  # interpolating to the place
    if short.members is not None:
        chosen = short.members[mesh.curves]
        lift, load = np.zeros((2, mesh.nodes))
        lift[mesh.segments[chosen & problem.curve_data.held[mesh.curves]]] = -1
        middle.system.matrix.multiply(lift, load)
        np.add.at(load, mesh.segments[chosen], middle.system.surface_flows[chosen, 1:])
        nodal[1] = weighted * surplus(middle.operator.solve(load, 0.0, 1e-6)[0] - lift)
    shares = np.array([short.temperature, short.flow]) / (nodal.sum(axis=1) + 1e-300)
    combined = (nodal * shares[:, None]).sum(axis=0) + 1e-100
    indicator: Floats = combined[ancestry.midpoint[coarse.mesh.edges.of_triangle]].sum(axis=1)
    return indicator
