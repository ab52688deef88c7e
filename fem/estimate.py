"""Richardson extrapolation over meshes that each halve the one before, and its error.

Three levels give two extrapolations. Their difference, divided by how fast the levels are seen to
converge, estimates the error that is left. Two values can agree by chance at one node, so each
node takes the worst of its neighbourhood.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Indices, Mask
from .field import Field, locate
from .jit import kernel
from .mesh import Ancestry, Mesh
from .multigrid import interpolate
from .problem import Problem
from .solver import Level

SAFETY = 1.5
ROUNDING = 1e-7  # of the temperature span: what the linear solver may leave


@dataclass(frozen=True, eq=False)
class Extreme:
    temperature: float
    node: int
    error: float
    doubtful: int  # the node that could most exceed it


@dataclass(frozen=True, eq=False)
class Estimate:
    """A solution with its error. An error is NaN where there was no second mesh to judge by."""

    field: Field
    errors: Floats  # K, per node
    flows: Floats  # per curve, and then per point
    flow_history: Floats  # (levels, curves + points), coarsest first
    extrapolated: bool

    def extreme(self, curves: Mask, sign: float) -> Extreme:
        """The lowest (sign +1) or highest (sign -1) temperature along these curves."""
        mesh, t = self.field.mesh, self.field.temperature
        lines = (mesh.segments, mesh.curves, mesh.segment_lengths)
        node, doubtful, error = _lowest(*lines, curves, t, self.errors, sign)
        return Extreme(float(t[node]), node, error, doubtful)

    def probe(self, places: Floats) -> tuple[Floats, Floats]:
        """Temperatures and their errors at places inside the body."""
        triangles = locate(self.field.mesh, places)
        samples = self.field.sample(triangles, places)
        errors = self.errors[self.field.mesh.triangles[triangles]].max(axis=1)
        return samples.temperature, errors + np.abs(samples.bulge) / 2

    def flow(self, members: Mask) -> tuple[float, float]:
        """The flow through these curves and points together, and its error."""
        value = float(self.flows[members].sum())
        history = self.flow_history[:, members].sum(axis=1).tolist()
        if len(history) < 2:
            return value, np.nan
        last = history[-1] - history[-2]
        error = SAFETY * abs(last)
        if len(history) > 2:
            before = history[-2] - history[-3]
            ratio = abs(before / last) if last else 4.0
            error = SAFETY * abs(4 * last - before) / 3 * _slowness(ratio) + abs(last) / 100
        return value, error + abs(history[-1] + last / 3 - value)


def estimate(problem: Problem, levels: Sequence[Level], plain: Level | None = None) -> Estimate:
    """From up to three uniformly nested levels, coarsest first.

    The answer is the extrapolation on the last level, or else `plain`, one of them, as it is.
    """
    history = np.array([np.append(one.flows.curves, one.flows.points) for one in levels])
    last = levels[-1]
    if len(levels) == 1:
        field = Field(problem, last.mesh, last.temperature)
        return Estimate(field, np.full(last.mesh.nodes, np.nan), history[0], history, False)
    best, errors = _extrapolate(levels)
    if plain is None:
        flows = history[-1] + (history[-1] - history[-2]) / 3
        return Estimate(Field(problem, last.mesh, best), errors, flows, history, True)
    index = levels.index(plain)
    for level in reversed(levels[index + 1 :]):
        best, errors = best[_ancestry(level).kept], errors[_ancestry(level).kept]
    errors += np.abs(best - plain.temperature)
    field = Field(problem, plain.mesh, plain.temperature)
    return Estimate(field, errors, history[index], history, False)


def _ancestry(level: Level) -> Ancestry:
    assert level.mesh.ancestry is not None
    return level.mesh.ancestry


def _extrapolate(levels: Sequence[Level]) -> tuple[Floats, Floats]:
    middle, fine = levels[-2:]
    last = fine.temperature[_ancestry(fine).kept] - middle.temperature
    best = fine.temperature + interpolate(_ancestry(fine), last / 3)
    near_last = _worst_nearby(middle.mesh, last)
    if len(levels) == 2:
        errors = SAFETY * near_last
    else:
        before = middle.temperature[_ancestry(middle).kept] - levels[0].temperature
        before = interpolate(_ancestry(middle), before)
        ratio = _worst_nearby(middle.mesh, before) / (near_last + 1e-300)
        errors = SAFETY * _worst_nearby(middle.mesh, 4 * last - before) / 3 * _slowness(ratio)
    errors += ROUNDING * np.ptp(middle.temperature)
    return best, interpolate(_ancestry(fine), errors)


def _slowness(ratio: Floats | float) -> Floats:
    """If errors fall by `ratio` a level, what is left is this times the last change."""
    return np.asarray(1 / (np.minimum(np.maximum(ratio, 1.1), 2.0) - 1))


def _worst_nearby(mesh: Mesh, values: Floats) -> Floats:
    worst = np.zeros(mesh.nodes)
    _spread_worst(mesh.triangles, values, worst)
    return worst


@kernel
def _spread_worst(triangles: Indices, values: Floats, worst: Floats) -> None:
    for t in range(len(triangles)):
        a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
        here = max(abs(values[a]), abs(values[b]), abs(values[c]))
        worst[a], worst[b], worst[c] = max(worst[a], here), max(worst[b], here), max(worst[c], here)


@kernel
def _lowest(
    segments: Indices,
    curves: Indices,
    lengths: Floats,
    chosen: Mask,
    t: Floats,
    errors: Floats,
    sign: float,
) -> tuple[int, int, float]:
    """The true minimum may lie at any node within its error, or dip between two nodes."""
    node, doubtful, lowest, floor = -1, -1, np.inf, np.inf
    for s in range(len(segments)):
        if not chosen[curves[s]]:
            continue
        a, b = segments[s, 0], segments[s, 1]
        dip = 0.0
        if s + 1 < len(segments) and curves[s + 1] == curves[s] and segments[s + 1, 0] == b:
            left = sign * (t[b] - t[a]) / lengths[s]
            right = sign * (t[segments[s + 1, 1]] - t[b]) / lengths[s + 1]
            bend = (right - left) / (lengths[s] + lengths[s + 1])
            slope = left + bend * lengths[s]
            if bend > 0 and -2 * bend * lengths[s + 1] < slope < 2 * bend * lengths[s]:
                dip = slope * slope / (4 * bend)
        for i, below in ((a, 0.0), (b, dip)):
            if sign * t[i] < lowest:
                node, lowest = i, sign * t[i]
            if sign * t[i] - errors[i] - below < floor:
                doubtful, floor = i, sign * t[i] - errors[i] - below
    return node, doubtful, np.nan if doubtful < 0 else lowest - floor
