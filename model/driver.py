"""Mesh, refine and solve, to a tolerance or at a fixed step."""

from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np

from ..fem.adaptive import Goals, Stop, adapt, shortfall
from ..fem.estimate import Estimate, estimate
from ..fem.mesh import Mesh
from ..fem.refine import refine, refined_nodes
from ..fem.solver import Level, solve_level
from ..physics.moisture import RULES
from ..support.messages import Message
from .accuracy import TOLERANCE, Accuracy
from .meshing import base_mesh
from .plan import Plan
from .soundness import Survey, probe_places, survey

FLOW_TOLERANCE = 5e-4  # of the throughput, at the default tolerance; it scales with the tolerance
FINEST_VERDICT = 1e-4  # K; a margin smaller than this is too close to tell
SPARE_NODES = 50_000  # meshes up to here may be solved just to judge a coarser one


@dataclass(frozen=True, eq=False)
class Solution:
    level: Level  # the mesh that the answer is on
    meshes: list[Mesh]  # it and those it was halved from, coarsest first
    estimate: Estimate
    survey: Survey
    converged: bool | None  # None at a fixed step
    seconds: dict[str, float]  # by stage
    warnings: list[str]


def find_solution(plan: Plan, accuracy: Accuracy) -> Solution:
    started = perf_counter()
    mesh, halvings = base_mesh(plan, accuracy)
    seconds = {"mesh": perf_counter() - started}
    found = survey(plan, mesh)
    if accuracy.steps or (plan.section.mesh and not plan.section.mesh.refine):
        solution = _at_fixed_mesh(plan, mesh, halvings, found, accuracy.max_nodes)
    else:
        solution = _to_tolerance(plan, mesh, halvings, found, accuracy)
    return _judge_fixed_points(plan, replace(solution, seconds=seconds | solution.seconds))


def _at_fixed_mesh(plan: Plan, mesh: Mesh, halvings: int, found: Survey, cap: int) -> Solution:
    """The plain linear-triangle answer on the mesh asked for; other levels only judge it."""
    started = perf_counter()
    meshes = [mesh]
    for _ in range(halvings):
        meshes.append(refine(meshes[-1]))
    _ = meshes[-1].edges
    refined = perf_counter()
    levels: list[Level] = []
    for one in meshes:
        levels.append(solve_level(plan.problem, one, levels[-1] if levels else None))
    solved, answer = perf_counter(), levels[-1]
    assembly = sum(level.assembly_seconds for level in levels)
    while len(levels) < 3:
        room = SPARE_NODES if len(levels) > 1 else max(SPARE_NODES, min(cap, 2_000_000))
        if refined_nodes(levels[-1].mesh, 1) > room:
            break
        levels.append(solve_level(plan.problem, refine(levels[-1].mesh), levels[-1]))
    judged = estimate(plan.problem, levels[-3:], plain=answer)
    seconds = {
        "refine": refined - started,
        "assemble": assembly,
        "solve": solved - refined - assembly,
        "estimate": perf_counter() - solved,
    }
    warnings: list[str] = []
    if len(levels) == 1:
        warnings.append(
            Message(
                "The error is unknown: the node limit leaves no room for a second mesh to "
                "compare with."
            )
        )
    return Solution(answer, meshes, judged, found, None, seconds, warnings)


def _goals(plan: Plan, found: Survey, tolerance: float) -> Goals:
    fixed = {b.name for b in plan.section.boundaries if b.condition.temperature is not None}
    return Goals(
        tolerance,
        surfaces=[
            (curves, sign)
            for name, curves in plan.curves.items()
            for sign in (1.0, -1.0)
            if name not in fixed and (name, sign) not in found.infinite_extremes
        ],
        probes=probe_places(plan)[
            [name not in found.infinite_probes for name in plan.section.probes]
        ],
        flows=[
            plan.members(c) for name, c in plan.curves.items() if name not in found.infinite_flows
        ],
        flow_tolerance=min(max(FLOW_TOLERANCE * tolerance / TOLERANCE, 1e-5), 0.005),
    )


def _to_tolerance(
    plan: Plan, mesh: Mesh, halvings: int, found: Survey, accuracy: Accuracy
) -> Solution:
    goals, cap = _goals(plan, found, accuracy.tolerance), accuracy.max_nodes
    started = perf_counter()
    if halvings < 2 or _leaking_points(plan, mesh):
        solution, stop = _at_fixed_mesh(plan, mesh, halvings, found, cap), Stop.NODE_CAP
    else:
        outcome = adapt(plan.problem, mesh, goals, cap)
        stop, strict = outcome.stop, goals
        while (
            accuracy.decisive and outcome.stop is Stop.REACHED and strict.tolerance > FINEST_VERDICT
        ):
            margin = _undecided_margin(plan, outcome.estimate)
            if margin is None:
                break
            strict = replace(
                goals, tolerance=max(min(margin, strict.tolerance) / 3, FINEST_VERDICT)
            )
            outcome = adapt(plan.problem, outcome.levels[0].mesh, strict, cap)
        meshes = [level.mesh for level in outcome.levels]
        seconds = {"solve": perf_counter() - started}
        solution = Solution(outcome.levels[-1], meshes, outcome.estimate, found, True, seconds, [])
    reached = stop is Stop.REACHED
    if not reached and not solution.warnings and not _leaks(solution.level):
        short = shortfall(solution.estimate, goals, solution.level.flows.throughput)
        reached = max(short.temperature, short.flow) <= 1
        if not reached:
            solution.warnings.append(_unreached(goals, short.temperature, short.flow, stop, cap))
    infinite = found.infinite_flows or found.infinite_extremes or found.infinite_probes
    return replace(solution, converged=reached and not infinite)


def _unreached(goals: Goals, temperature: float, flow: float, stop: Stop, cap: int) -> Message:
    cause = Message("Refining further does not help; look for a singular point in the model.")
    if stop is Stop.NODE_CAP:
        cause = Message("It needs more than {cap} nodes; raise --max-nodes to go on.", cap=cap)
    return Message(
        "The tolerance of {tolerance:g} K was not reached: temperatures are good to about "
        "{error:.2g} K, and heat flows to {flow:.2g} %. {cause}",
        tolerance=goals.tolerance,
        error=temperature * goals.tolerance,
        flow=100 * flow * goals.flow_tolerance,
        cause=cause,
    )


def _undecided_margin(plan: Plan, answer: Estimate) -> float | None:
    """The smallest margin over a surface's limit that its own error still hides."""
    margins = []
    for boundary in plan.section.boundaries:
        if boundary.humidity is not None and boundary.name in plan.curves:
            coldest = answer.extreme(plan.curves[boundary.name], 1.0)
            limit = RULES[plan.section.checks.rules].limit(
                boundary.condition.air, boundary.humidity
            )
            margin = abs(coldest.temperature - limit)
            if margin < coldest.error:
                margins.append(margin)
    return min(margins, default=None)


def _leaks(level: Level) -> list[int]:
    """The fixed points that pass heat. One that only sets the level of temperature does not."""
    leaks: list[int] = np.flatnonzero(
        np.abs(level.flows.points) > 1e-5 * level.flows.throughput
    ).tolist()
    return leaks


def _leaking_points(plan: Plan, mesh: Mesh) -> bool:
    pinned = any(point.temperature is not None for point in plan.problem.points)
    return pinned and bool(_leaks(solve_level(plan.problem, mesh)))


def _judge_fixed_points(plan: Plan, solution: Solution) -> Solution:
    """A point passes less heat with every refinement, without limit, so no error can be stated."""
    leaks = _leaks(solution.level)
    if not leaks:
        return solution
    warnings = [
        Message(
            "Heat flows through the fixed point '{name}', {place}. A point has no size, so every "
            "result depends on the mesh and has no stated error. Draw the pipe or wire as a small "
            "circle with that temperature.",
            name=plan.section.points[index].name,
            place=plan.section.place(plan.section.points[index].place),
        )
        for index in leaks
    ]
    answer = solution.estimate
    answer = replace(
        answer, errors=answer.errors * np.nan, finer=None, flow_history=answer.flow_history[-1:]
    )
    return replace(solution, estimate=answer, warnings=[*solution.warnings, *warnings])
