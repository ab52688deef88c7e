"""`coldbridge variants`: the corner exercise."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import typer

from ..support.files import prepare_folder
from ..support.messages import Message
from . import options as flags
from .terminal import computing, figure, note, print_json, print_table, say, tracked, verdict, warn

if TYPE_CHECKING:
    from ..variants.corner import CornerResult


def variants(
    ids: flags.Ids = None,
    table: flags.Table = None,
    leg: flags.Leg = "0.6",
    corner: flags.Corner = "convex",
    humidity: flags.Humidity = "55",
    tolerance: flags.Tolerance = None,
    step: flags.Step = None,
    max_nodes: flags.MaxNodes = None,
    jobs: flags.Jobs = None,
    json: flags.Json = False,
    out: flags.Out = None,
    strict: flags.Strict = False,
) -> None:
    """Check wall corners against the dew point: all 20 of the course, if none is named."""
    from ..variants.course import solve_corners
    from ..variants.walls import read_walls

    exercise = flags.read_exercise(leg, corner, humidity)
    wanted, cores = flags.read_accuracy(tolerance, step, max_nodes), flags.read_jobs(jobs)
    warnings: list[str] = []
    walls = read_walls(table, ids or [], warnings)
    if out:
        prepare_folder(out)
    with computing():
        solved = solve_corners(walls, exercise, wanted, cores)
        corners = list(tracked(solved, len(walls), Message("Solving")))
        warnings += [warning for one in corners for warning in one.warnings]
        warn(warnings)
        if not json:
            _print_corners(corners)
        if out:
            from ..report.corner_files import write_corners

            list(tracked(write_corners(corners, out, cores), len(corners), Message("Drawing")))
            note(Message("Results are in {folder}", folder=str(out)))
    if json:
        print_json({"variants": corners}, warnings)
    if strict and not all(one.passes for one in corners):
        raise typer.Exit(3)


def _print_corners(corners: Sequence["CornerResult"]) -> None:
    header = [
        Message("Variant"),
        Message("t min\n°C"),
        Message("error\nK"),
        Message("Dew point\n°C"),
        Message("Check"),
        Message("f_Rsi"),
        Message("ψ int\nW/(m·K)"),
        Message("Max RH\n%"),
        Message("Nodes"),
    ]
    rows = [
        [
            one.variant,
            figure(one.t_min, ".3f"),
            figure(one.t_min_error, ".2g"),
            figure(one.dew_point, ".2f"),
            verdict(one.passes),
            figure(one.f_rsi, ".3f"),
            figure(one.psi_internal, ".4f"),
            figure(one.max_humidity, ".1f"),
            str(one.nodes),
        ]
        for one in corners
    ]
    print_table(header, rows)
    say()
    say(
        Message(
            "{passing} of {total} pass at {humidity:g} % humidity. Heat balance: {balance:.0e} "
            "or better.",
            passing=sum(bool(one.passes) for one in corners),
            total=len(corners),
            humidity=corners[0]._exercise.humidity,
            balance=max(one.balance for one in corners),
        )
    )
