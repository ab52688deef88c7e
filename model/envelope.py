"""ψ and SP 50.13330: what the junction means for the wall as a whole."""

from dataclasses import replace

from ..geometry.curves import Curve
from ..physics.sp50 import check_wall
from ..support.errors import InputError
from ..support.messages import Message
from .flanks import cut_through, find_flanks, junction_psi, near_cuts, room_is_colder
from .plan import Plan
from .result import Flank, Result


def asked_flanks(plan: Plan) -> list[Flank]:
    """None unless the model's checks need them. A fault shows here, before any solving."""
    checks = plan.section.checks
    flanks = find_flanks(plan) if checks.psi or checks.sp50 else []
    if checks.sp50:
        if room_is_colder(plan):
            raise InputError(
                Message(
                    "checks.sp50: the room is colder than outdoors, and SP 50 judges a wall in "
                    "winter. Give the winter's temperatures."
                )
            )
        _wall(plan, flanks)
    return flanks


def with_envelope(result: Result, flanks: list[Flank]) -> Result:
    if not flanks or result.l2d is None:
        return result
    plan, demand = result._plan, result._plan.section.checks.sp50
    psi, sp50 = junction_psi(flanks, result.l2d, result.l2d_bounds), None
    warnings = list(result.warnings)
    if plan.section.checks.psi or (demand and demand.length):
        warnings += near_cuts(plan, flanks)
    if demand:
        wall, (cold, warm) = _wall(plan, flanks), plan.problem.imposed_temperatures
        sp50 = check_wall(demand, warm, cold, wall.resistance, wall.r_inside, psi.internal)
        if sp50 is None or demand.t_heating >= warm:
            raise InputError(
                Message(
                    "checks.sp50: the wall would gain heat. Check that t_heating is below the "
                    "room's temperature, and that lengths are per m² of wall."
                )
            )
        if not demand.length:
            warnings.append(
                Message(
                    "SP 50: the reduced resistance leaves this junction out, since its length "
                    "per m² of wall is not given."
                )
            )
    return replace(result, psi=psi, sp50=sp50, warnings=warnings)


def _wall(plan: Plan, flanks: list[Flank]) -> Flank:
    if (place := plan.section.checks.wall) is not None:
        lines = [Curve(complex(*one.cut[0]), complex(*one.cut[1])) for one in flanks]
        if (index := cut_through(lines, place)) is None:
            raise InputError(
                Message(
                    "checks.sp50.wall: {place} is on none of the cut ends that count for ψ. Give "
                    "a point on one of them, such as {example}.",
                    place=plan.section.place(place),
                    example=plan.section.place(lines[0].at(0.5)),
                )
            )
        return flanks[index]
    resistances = [flank.resistance for flank in flanks]
    if max(resistances) > 1.001 * min(resistances):
        raise InputError(
            Message(
                "checks.sp50: the cut ends differ. Say which is the wall, with a point on it: "
                "wall = [x, y]."
            )
        )
    return flanks[0]
