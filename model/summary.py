"""The figures of each boundary and block."""

from ..fem.assembly import surface_shares
from ..fem.field import Field
from ..fem.integrals import region_integrals
from ..fem.problem import Table
from ..physics.registry import Film
from ..support.messages import Message, located
from ..support.records import known
from .driver import Solution
from .plan import Plan
from .result import BlockResult, BoundaryResult
from .section import Boundary
from .surfaces import check_surface


def summarise_boundaries(
    plan: Plan, solution: Solution, warnings: list[str]
) -> dict[str, BoundaryResult]:
    answer, found = solution.estimate, solution.survey
    mesh, t = answer.field.mesh, answer.field.temperature
    shares = surface_shares(plan.problem, mesh) + 1e-12 * mesh.segment_lengths[:, None]
    lengths = mesh.curve_lengths()
    results = {}
    for boundary in plan.section.boundaries:
        name, fixed = boundary.name, boundary.condition.temperature
        if name not in plan.curves:
            continue
        curves = plan.curves[name]
        own = curves[mesh.curves]
        extremes = []
        coldest = answer.extreme(curves, 1.0)
        for sign in (1.0, -1.0):
            extreme = coldest if sign > 0 else answer.extreme(curves, sign)
            x, y = mesh.points[extreme.node].tolist()
            error = None if (name, sign) in found.infinite_extremes else known(extreme.error)
            extremes.append(
                (extreme.temperature, (x, y), error) if fixed is None else (fixed, (x, y), 0.0)
            )
        flow, flow_error = answer.flow(plan.members(curves))
        mean = float((t[mesh.segments[own]] * shares[own]).sum() / shares[own].sum())
        h, correlation = _film(boundary, mean, warnings)
        results[name] = BoundaryResult(
            flow,
            None if name in found.infinite_flows else known(flow_error),
            *extremes[0],
            *extremes[1],
            t_mean=mean if fixed is None else fixed,
            length=float(lengths[curves].sum()),
            condensation=check_surface(plan, solution, boundary, coldest, extremes[0][2], warnings),
            h=h,
            correlation=correlation,
        )
    return results


def _film(boundary: Boundary, t: float, warnings: list[str]) -> tuple[float | None, str | None]:
    """The film coefficient at the mean temperature that the solver ended with, and its origin."""
    film, air = boundary.condition.h, boundary.condition.air
    if not isinstance(film, Film):
        assert not callable(film)
        return film or None, None
    place = f"boundaries.{boundary.name}.h"
    warnings += [located(place, text) for text in film.warnings(t, air)]
    return film.h(t, air), film.correlation


def summarise_blocks(plan: Plan, field: Field, warnings: list[str]) -> dict[str, BlockResult]:
    results = {}
    for block, row in zip(plan.section.blocks, region_integrals(field).tolist(), strict=True):
        area, volume, heat, low, high = row
        if not area:
            continue
        k = block.medium.conductivity
        single = k[0] if isinstance(k, tuple) and k[0] == k[1] else None
        results[block.name] = BlockResult(block.material, single, heat / volume, area)
        for table in (block.medium.conductivity, block.medium.source):
            if isinstance(table, Table):
                first, last = table.temperatures[0], table.temperatures[-1]
                if max(first - low, high - last) > 1e-3 * (last - first):
                    warnings.append(
                        Message(
                            "Block '{name}' spans {low:.4g} to {high:.4g} °C, but a table of "
                            "'{material}' covers {first:g} to {last:g} °C. Its end values were "
                            "used beyond that.",
                            name=block.name,
                            low=low,
                            high=high,
                            material=block.material,
                            first=first,
                            last=last,
                        )
                    )
    if field.temperature.min() < -273.15:
        warnings.append(
            Message(
                "The field falls below absolute zero. Check the signs and sizes of fluxes and "
                "sources."
            )
        )
    return results
