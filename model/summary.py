"""The figures of each boundary and block."""

from ..fem.assembly import surface_shares
from ..fem.field import Field
from ..fem.integrals import region_integrals
from ..fem.problem import Table
from ..physics.moisture import FORMULA_RANGE, dew_point, highest_humidity
from ..support.messages import Message
from ..support.records import known
from .driver import Solution
from .plan import Plan
from .result import BlockResult, BoundaryResult, Condensation
from .section import Boundary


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
        for sign in (1.0, -1.0):
            extreme = answer.extreme(curves, sign)
            x, y = mesh.points[extreme.node].tolist()
            error = None if (name, sign) in found.infinite_extremes else known(extreme.error)
            extremes.append(
                (extreme.temperature, (x, y), error) if fixed is None else (fixed, (x, y), 0.0)
            )
        flow, flow_error = answer.flow(plan.members(curves))
        mean = float((t[mesh.segments[own]] * shares[own]).sum() / shares[own].sum())
        results[name] = BoundaryResult(
            flow,
            None if name in found.infinite_flows else known(flow_error),
            *extremes[0],
            *extremes[1],
            t_mean=mean if fixed is None else fixed,
            length=float(lengths[curves].sum()),
            condensation=_condensation(plan, boundary, extremes[0][0], extremes[0][2], warnings),
        )
    return results


def _condensation(
    plan: Plan, boundary: Boundary, t_min: float, error: float | None, warnings: list[str]
) -> Condensation | None:
    if boundary.humidity is None:
        return None
    air, coldest = boundary.condition.air, plan.problem.imposed_temperatures[0]
    dew = dew_point(air, boundary.humidity)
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
    passes: bool | None = t_min >= dew
    if error is not None and abs(t_min - dew) < error:
        passes = None
        warnings.append(
            Message(
                "Too close to tell at '{name}': the surface is within {margin:.2g} K of the dew "
                "point, and its error is {error:.2g} K.",
                name=boundary.name,
                margin=abs(t_min - dew),
                error=error,
            )
        )
    f_rsi = (t_min - coldest) / (air - coldest) if air > coldest else None
    return Condensation(boundary.humidity, dew, passes, f_rsi, highest_humidity(air, t_min))


def summarise_blocks(plan: Plan, field: Field, warnings: list[str]) -> dict[str, BlockResult]:
    results = {}
    for block, row in zip(plan.section.blocks, region_integrals(field).tolist(), strict=True):
        area, volume, heat, low, high = row
        if not area:
            continue
        results[block.name] = BlockResult(block.material, heat / volume, area)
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
