"""model → plan → solution → result."""

import math
from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter

import numpy as np

from ..fem.stream import Stream, stream_function, two_temperatures
from ..fem.threads import using_threads
from ..support.cores import available_cores
from ..support.errors import InputError, SolveError, errors_at
from ..support.messages import Message
from ..support.records import known
from .accuracy import Accuracy, accuracy, count
from .contours import trace_contours
from .driver import Solution, find_solution
from .envelope import asked_flanks, with_envelope
from .model import Model
from .plan import Plan, make_plan
from .remedy import for_search, with_remedy
from .result import MeshCriteria, PointResult, Result
from .section import UNITS, Section
from .soundness import probe_places
from .summary import summarise_blocks, summarise_boundaries
from .surfaces import for_surface_temperatures


def solve(
    model: Model,
    *,
    tolerance: float | None = None,
    step: float | Sequence[float] | None = None,
    max_nodes: int | None = None,
    jobs: int | None = None,
    remedy: bool = False,
) -> Result:
    """Solve a model.

    `tolerance` (K, 0.01 by default) refines the mesh until the reported temperatures are that
    close. `step` (m; one value, or one per block) fixes the mesh instead. `max_nodes` caps the
    mesh, and `jobs` the cores used. `remedy` also finds the thinnest insulation that passes.
    """
    wanted = accuracy(tolerance, step, max_nodes)
    with using_threads(job_count(jobs)):
        return solve_model(model, wanted, remedy)


def solve_model(model: Model, wanted: Accuracy, remedy: bool = False) -> Result:
    section = model._section
    name, scale = section.checks.remedy or "", UNITS[section.units]

    def solved(thickness: float) -> Result:
        changed = model.with_parameters(**{name: thickness / scale})
        return solve_section(changed._section, for_search(wanted))

    with errors_at(model._place):
        if remedy and not name:
            raise InputError(
                Message(
                    "remedy: say which parameter is the insulation's thickness. Under [checks], "
                    'add remedy = "its name".'
                )
            )
        result = solve_section(section, wanted)
        if remedy:
            result = with_remedy(result, name, section.parameters[name] * scale, solved)
        return result


def job_count(jobs: int | None) -> int:
    return available_cores() if jobs is None else min(count("jobs", jobs), available_cores())


def solve_section(section: Section, wanted: Accuracy) -> Result:
    if section.checks.rules != "iso" or all(b.humidity is None for b in section.boundaries):
        return _solve_once(section, wanted)
    unchecked = [replace(boundary, humidity=None) for boundary in section.boundaries]
    first = _solve_once(replace(section, boundaries=unchecked), wanted)
    warnings = list(first.warnings)
    sheltered = for_surface_temperatures(section, warnings)
    surfaces_only = replace(section.checks, psi=False, sp50=None)
    second = _solve_once(replace(sheltered, checks=surfaces_only), wanted)
    return replace(
        first,
        converged=first.converged and second.converged,
        boundaries={
            name: replace(boundary, condensation=second.boundaries[name].condensation)
            for name, boundary in first.boundaries.items()
        },
        warnings=list(dict.fromkeys([*warnings, *second.warnings])),
        _second=second,
    )


def _solve_once(section: Section, wanted: Accuracy) -> Result:
    try:
        started = perf_counter()
        plan = make_plan(section)
        flanks = asked_flanks(plan)
        seconds = perf_counter() - started
        solution = find_solution(plan, wanted)
        solution.seconds["mesh"] += seconds
        return with_envelope(_result(plan, solution), flanks)
    except MemoryError as error:
        raise SolveError(
            Message(
                "The computer ran out of memory. Give a larger step or tolerance, or lower "
                "--max-nodes."
            )
        ) from error


def _result(plan: Plan, solution: Solution) -> Result:
    section, answer = plan.section, solution.estimate
    field = answer.field
    warnings = [*plan.warnings, *solution.survey.warnings, *solution.warnings]
    probes, errors = answer.probe(probe_places(plan)) if section.probes else (np.empty(0),) * 2
    errors[[name in solution.survey.infinite_probes for name in section.probes]] = np.nan
    stream = None
    if not solution.survey.infinite_flows:
        stream = stream_function(plan.problem, solution.meshes, solution.level, plan.outline)
    flow, bounds, guaranteed = _total_flow(plan, solution, stream)
    temperatures = two_temperatures(plan.problem)
    difference = temperatures[1] - temperatures[0] if temperatures else None
    return Result(
        nodes=field.mesh.nodes,
        balance=solution.level.flows.balance,
        converged=solution.converged,
        probes=dict(zip(section.probes, probes.tolist(), strict=True)),
        probe_errors=dict(zip(section.probes, map(known, errors), strict=True)),
        boundaries=summarise_boundaries(plan, solution, warnings),
        blocks=summarise_blocks(plan, field, warnings),
        points=_points(plan, solution),
        contours=trace_contours(plan, field, solution.level.flows.segments),
        heat_flow=flow,
        heat_flow_bounds=bounds,
        bounds_guaranteed=guaranteed,
        l2d=flow / difference if difference else None,
        l2d_bounds=(bounds[0] / difference, bounds[1] / difference)
        if bounds and difference
        else None,
        iso10211=_criteria(solution),
        warnings=warnings,
        _plan=plan,
        _field=field,
        _stream=stream.function if stream else None,
        _seconds=solution.seconds,
    )


def _total_flow(
    plan: Plan, solution: Solution, stream: Stream | None
) -> tuple[float, tuple[float, float] | None, bool]:
    """The heat that enters the body, its bounds, and whether they are guaranteed."""
    answer = solution.estimate
    entering = answer.flows > 0
    entering[
        [
            curve
            for pair in plan.problem.twins
            if pair.sign > 0
            for curve in (pair.curve, pair.partner)
        ]
    ] = False
    for boundary in plan.section.boundaries:
        if (curves := plan.curves.get(boundary.name)) is not None:
            members = plan.members(curves)  # a boundary counts by its net flow
            entering[members] = entering[members].any() and answer.flows[members].sum() > 0
    flow, error = answer.flow(entering)
    if solution.level.flows.sources > 0:  # it all leaves through the other boundaries
        flow, error = answer.flow(~entering)
        flow = -flow
    temperatures = two_temperatures(plan.problem)
    if stream and temperatures and not answer.field.mesh.circles.any():
        low, high = (
            bound * (temperatures[1] - temperatures[0]) for bound in stream.conductance_bounds
        )
        return min(max(flow, low), high), (low, high), True
    if solution.survey.infinite_flows or math.isnan(error):
        return flow, None, False
    return flow, (flow - error, flow + error), False


def _points(plan: Plan, solution: Solution) -> dict[str, PointResult]:
    field, flows = solution.estimate.field, solution.estimate.flows[len(plan.labels) :]
    results = {}
    for point, node, flow in zip(
        plan.section.points, field.mesh.vertices, flows.tolist(), strict=True
    ):
        ring = 2 * math.pi * point.place.real if plan.section.axisymmetric else 1.0
        results[point.name] = PointResult(
            float(field.temperature[node]), flow + point.condition.source * ring
        )
    return results


def _criteria(solution: Solution) -> MeshCriteria:
    history, flows = solution.estimate.flow_history, solution.level.flows
    change = None
    if len(history) > 1:
        # The pair that ends with the answer's mesh, or else the pair that starts with it.
        last = max(min(len(solution.meshes), len(history)), 2)
        coarse, fine = np.abs(history[last - 2 : last]).sum(axis=1).tolist()
        change = abs(fine - coarse) / max(fine, flows.noise)
    return MeshCriteria(change, None if change is None else change < 0.01, flows.balance < 1e-4)
