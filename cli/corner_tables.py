"""The corners' results as terminal tables."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.remedy import advice
from ..model.result import Remedy
from ..support.language import current_language
from ..support.messages import Message, located
from ..variants.corner import CornerResult
from .check_tables import ISO_NOTE, Rows, sp50_table, surface_table
from .terminal import figure, print_table, say


def print_corners(corners: Sequence[CornerResult]) -> None:
    exercise, subject = corners[0]._exercise, Message("Variant")
    header, rows = surface_table(subject, {one.variant: one._check for one in corners})
    rows = [[*row, str(one.nodes)] for row, one in zip(rows, corners, strict=True)]
    tables = [([*header, Message("Nodes")], rows)]
    if exercise.psi:
        tables.append(_psi_table(corners))
    if exercise.sp50:
        tables.append(sp50_table(subject, {one.variant: one.sp50 for one in corners if one.sp50}))
    for table in tables:
        print_table(*table)
        say()
    say(
        Message(
            "{passing} of {total} pass at {humidity:g} % humidity. Heat balance: {balance:.0e} "
            "or better.",
            passing=sum(bool(one.passes) for one in corners),
            total=len(corners),
            humidity=exercise.humidity,
            balance=max(one.balance for one in corners),
        )
    )
    if exercise.rules == "iso":
        say(ISO_NOTE)
    for one in corners:
        if one.result.remedy:
            say(
                located(
                    Message("Variant {name}", name=one.variant), _advice(one, one.result.remedy)
                )
            )


def _advice(corner: CornerResult, remedy: Remedy) -> Message:
    russian = {layer.material: layer.material_ru for layer in corner._wall.layers}
    if current_language() == "ru" and russian.get(remedy.name):
        remedy = replace(remedy, name=russian[remedy.name])
    return advice(remedy)


def _psi_table(corners: Sequence[CornerResult]) -> Rows:
    header: list[str] = [
        *(Message("Variant"), Message("Leg\nm"), Message("R plain\nm²·K/W")),
        *(Message("L2D\nW/(m·K)"), Message("ψ int\nW/(m·K)"), Message("ψ ext\nW/(m·K)")),
        Message("sure to\nW/(m·K)"),
    ]
    return header, [
        [
            *(one.variant, figure(one.leg, ".3g"), figure(one.r_plain, ".3f")),
            *(figure(value, ".4f") for value in (one.l2d, one.psi_internal, one.psi_external)),
            figure(max(abs(bound - one.l2d) for bound in one.l2d_bounds), ".2g"),
        ]
        for one in corners
    ]
