"""The discrete heat balance, assembled per edge straight into sparse form."""

from dataclasses import dataclass

import numpy as np

from ..support.errors import SolveError
from ..support.messages import Message
from .arrays import Floats, Indices
from .jit import kernel
from .media import tensors
from .mesh import Mesh
from .problem import STEFAN_BOLTZMANN, ZERO_CELSIUS, Condition, Problem, Table
from .sparse import Matrix

# Two Gauss points integrate every linear surface term exactly, with the radius as a weight too.
_GAUSS = 0.5 + np.array([[1.0, -1.0], [-1.0, 1.0]]) * 0.5 / np.sqrt(3)


@dataclass(frozen=True, eq=False)
class System:
    """matrix · T = load, linearised about a temperature field."""

    matrix: Matrix
    load: Floats
    surface_flows: Floats  # (segments, 3): the flow in is [0] - [1]·T(start) - [2]·T(end)
    source_load: float  # the power of all sources is source_load - source_slope · T
    source_slope: Floats | None


def assemble(problem: Problem, mesh: Mesh, t: Floats) -> System:
    coupling = np.zeros(len(mesh.edges.lower))
    row_sum = np.zeros(mesh.nodes)
    load = np.zeros(mesh.nodes)
    _add_conduction(problem, mesh, t, coupling)
    slope = _add_sources(problem, mesh, t, load)
    if slope is not None:
        row_sum += slope
    source_load = float(load.sum())
    flows = _add_surfaces(problem, mesh, t, coupling, row_sum, load)
    matrix = Matrix(mesh.edges.start, mesh.edges.lower, coupling, row_sum)
    return System(matrix, load, flows, source_load, slope)


def _add_conduction(problem: Problem, mesh: Mesh, t: Floats, coupling: Floats) -> None:
    if any(medium.pole is not None for medium in problem.media):
        rows = np.arange(len(mesh.triangles), dtype=np.int32)
        tensor = tensors(problem, mesh.regions, mesh.points[mesh.triangles].mean(axis=1))
    else:
        rows = mesh.regions
        tensor = tensors(problem, np.arange(len(problem.media), dtype=np.int32), mesh.points)
    factors = np.ones((0, 3))
    for region, medium in enumerate(problem.media):
        if isinstance(medium.conductivity, Table):
            if not len(factors):
                factors = np.ones(mesh.triangles.shape)
            # The mean over each side's temperatures makes this Kirchhoff's transformation.
            here = mesh.regions == region
            corners = t[mesh.triangles[here]]
            factors[here] = medium.conductivity.mean(corners, np.roll(corners, -1, axis=1))
    geometry = (mesh.points, mesh.triangles, mesh.edges.of_triangle)
    folded = _conduction(*geometry, rows, tensor, factors, problem.axisymmetric, coupling)
    if folded >= 0:
        x, y = mesh.points[mesh.triangles[folded, 0]]
        raise SolveError(
            Message(
                "The mesh folds over near ({x:.6g}, {y:.6g}) m, in a very thin curved gap. "
                "Widen or close the gap, or give a smaller step.",
                x=x,
                y=y,
            )
        )


def _add_sources(problem: Problem, mesh: Mesh, t: Floats, load: Floats) -> Floats | None:
    """Returns the stabilising part of a tabulated source's slope, W/K per node."""
    for node, point in zip(mesh.vertices, problem.points, strict=True):
        load[node] += point.source * girth(problem, mesh.points[node, :1])[0]
    if not any(medium.source for medium in problem.media):
        return None
    shares = volume_shares(problem, mesh)
    constant = np.array([0.0 if isinstance(m.source, Table) else m.source for m in problem.media])
    power = shares * constant[mesh.regions, None]
    slopes = np.zeros_like(power)
    for region, medium in enumerate(problem.media):
        if isinstance(medium.source, Table):
            here = mesh.regions == region
            corners = t[mesh.triangles[here]]
            power[here] = shares[here] * medium.source.at(corners)
            fall = (medium.source.at(corners - 1e-3) - medium.source.at(corners + 1e-3)) / 2e-3
            # A rising source stays on the right-hand side: it would make the matrix indefinite.
            slopes[here] = shares[here] * np.maximum(fall, 0)
    nodes = mesh.triangles.ravel()
    slope = np.bincount(nodes, slopes.ravel(), mesh.nodes).astype(float, copy=False)
    load += np.bincount(nodes, power.ravel(), mesh.nodes) + slope * t
    return slope


def girth(problem: Problem, x: Floats) -> Floats:
    """What turns a length into a surface: 2πr, or one metre of depth."""
    return 2 * np.pi * x if problem.axisymmetric else np.ones_like(x)


def volume_shares(problem: Problem, mesh: Mesh) -> Floats:
    """(triangles, 3): the integral of each corner's shape function over the triangle's volume."""
    x = mesh.points[mesh.triangles, 0]
    shares: Floats = girth(problem, (x + x.sum(axis=1, keepdims=True)) / 4)
    shares *= mesh.areas()[:, None] / 3
    return shares


def surface_shares(problem: Problem, mesh: Mesh) -> Floats:
    """(segments, 2): the integral of each end's shape function over the segment's surface."""
    shares: Floats = _gauss_weights(problem, mesh) @ _GAUSS
    return shares


def _gauss_weights(problem: Problem, mesh: Mesh) -> Floats:
    x = mesh.points[mesh.segments, 0] @ _GAUSS
    weights: Floats = girth(problem, x) * (mesh.segment_lengths / 2)[:, None]
    return weights


def _add_surfaces(
    problem: Problem, mesh: Mesh, t: Floats, coupling: Floats, row_sum: Floats, load: Floats
) -> Floats:
    """At each Gauss point the flux in is `gain - film · T`."""
    data, curves = problem.curve_data, mesh.curves
    film = np.repeat(data.h[curves, None], 2, axis=1)
    gain = np.repeat((data.h * data.air + data.flux)[curves, None], 2, axis=1)
    if problem.nonlinear:
        surface = t[mesh.segments] @ _GAUSS
        flux, slope = _nonlinear_flux(problem, mesh, surface)
        film += slope
        gain += flux + slope * surface
    weights = _gauss_weights(problem, mesh)
    film *= weights
    ends, loads = film @ _GAUSS, (gain * weights) @ _GAUSS
    along = film.sum(axis=1) / 6 - data.skin[curves] / mesh.segment_lengths
    coupling[mesh.edges.of_segment] += along
    np.add.at(row_sum, mesh.segments.ravel(), ends.ravel())
    np.add.at(load, mesh.segments.ravel(), loads.ravel())
    return np.column_stack([loads.sum(axis=1), ends])


def _nonlinear_flux(problem: Problem, mesh: Mesh, surface: Floats) -> tuple[Floats, Floats]:
    """Flux in by radiation and by films that vary, and Newton's slope of its fall."""
    data = problem.curve_data
    strength = STEFAN_BOLTZMANN * data.emissivity[mesh.curves, None]
    kelvin = surface + ZERO_CELSIUS
    far = data.surroundings[mesh.curves, None] + ZERO_CELSIUS
    flux = strength * (far**4 - kelvin * np.abs(kelvin) ** 3)
    slope = 4 * strength * np.maximum(np.abs(kelvin), 3.0) ** 3
    for condition in dict.fromkeys(c for c in problem.conditions if callable(c.h)):
        here = np.array([c == condition for c in problem.conditions])[mesh.curves]
        # A segment on the axis has no surface.
        weights = _gauss_weights(problem, mesh)[here] + 1e-12 * mesh.segment_lengths[here, None]
        h, rise = _mean_film(condition, float(np.average(surface[here], weights=weights)))
        flux[here] += h * (condition.air - surface[here])
        slope[here] += rise
    return flux, slope


def _mean_film(condition: Condition, mean: float) -> tuple[float, float]:
    """h at a mean surface temperature, and how fast the flux out rises with that temperature.

    Curves with equal conditions share one h, which is a function of rows of (surface, air).
    """
    assert callable(condition.h)
    step = 1e-6 + 1e-4 * abs(mean - condition.air)
    t = np.array([mean - step, mean, mean + step])
    h = condition.h(np.column_stack([t, np.full(3, condition.air)]))
    low, _, high = h * (t - condition.air)
    return float(h[1]), float(max((high - low) / (2 * step), h[1]))


@kernel
def _conduction(
    points: Floats,
    triangles: Indices,
    of_triangle: Indices,
    rows: Indices,
    tensor: Floats,
    factors: Floats,
    axisymmetric: bool,
    coupling: Floats,
) -> int:
    """Add ∫ ∇φi·λ∇φj to each edge. Returns a triangle without area, or -1."""
    for t in range(len(triangles)):
        a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
        # Each shape function's gradient, times twice the area.
        ax, ay = points[b, 1] - points[c, 1], points[c, 0] - points[b, 0]
        bx, by = points[c, 1] - points[a, 1], points[a, 0] - points[c, 0]
        cx, cy = -ax - bx, -ay - by
        twice_area = ax * by - ay * bx
        if not twice_area > 0:
            return t
        weight = 0.5 / twice_area
        if axisymmetric:
            weight *= 2 * np.pi * (points[a, 0] + points[b, 0] + points[c, 0]) / 3
        xx, xy, yy = tensor[rows[t], 0], tensor[rows[t], 1], tensor[rows[t], 2]
        ab = weight * (ax * (xx * bx + xy * by) + ay * (xy * bx + yy * by))
        bc = weight * (bx * (xx * cx + xy * cy) + by * (xy * cx + yy * cy))
        ca = weight * (cx * (xx * ax + xy * ay) + cy * (xy * ax + yy * ay))
        if len(factors):
            ab, bc, ca = ab * factors[t, 0], bc * factors[t, 1], ca * factors[t, 2]
        coupling[of_triangle[t, 0]] += ab
        coupling[of_triangle[t, 1]] += bc
        coupling[of_triangle[t, 2]] += ca
    return -1
