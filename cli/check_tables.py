"""The building checks as terminal tables: a header and rows each."""

from collections.abc import Mapping

from ..model.result import Condensation, Psi
from ..model.section import Section
from ..physics.sp50 import Sp50Check
from ..support.messages import Message, figure
from .terminal import verdict

Rows = tuple[list[str], list[list[str]]]
ISO_NOTE = Message(
    "ISO 13788: surfaces are held to the mould limit, in a second solve with an inner resistance "
    "of 0.25 m²·K/W."
)


def surface_table(subject: str, checks: Mapping[str, Condensation]) -> Rows:
    header = [
        *(subject, Message("t min\n°C"), Message("error\nK"), Message("Dew point\n°C")),
        *(Message("Mould\n°C"), Message("Check"), Message("f_Rsi"), Message("Max RH\n%")),
        Message("Min out\n°C"),
    ]
    rows = [
        [
            *(name, figure(one.t_min, ".3f"), figure(one.t_min_error, ".2g")),
            *(figure(one.dew_point, ".2f"), figure(one.mould_limit, ".2f"), verdict(one.passes)),
            *(figure(one.f_rsi, ".3f"), figure(one.max_humidity, ".1f")),
            figure(one.min_outdoor, ".1f"),
        ]
        for name, one in checks.items()
    ]
    if any(one.wet_length for one in checks.values()):
        header.append(Message("Wet\nm"))
        for row, one in zip(rows, checks.values(), strict=True):
            row.append(figure(one.wet_length, ".3f"))
    return header, rows


def flank_table(section: Section, psi: Psi) -> Rows:
    header: list[str] = [
        *(Message("Wall at the cut"), Message("U\nW/(m²·K)")),
        *(Message("Internal length\nm"), Message("External length\nm")),
    ]
    return header, [
        [
            *(section.place(complex(*one.cut[0])), figure(1 / one.resistance, ".4f")),
            *(figure(one.internal, ".4g"), figure(one.external, ".4g")),
        ]
        for one in psi.flanks
    ]


def sp50_table(subject: str, checks: Mapping[str, Sp50Check]) -> Rows:
    header = [
        *(subject, Message("Degree-\ndays"), Message("R plain\nm²·K/W")),
        *(Message("R reduced\nm²·K/W"), Message("R required\nm²·K/W"), Message("Check")),
        *(Message("Drop\nK"), Message("Limit\nK"), Message("Check")),
    ]
    return header, [
        [
            *(name, figure(one.degree_days, ".0f")),
            *(figure(r, ".3f") for r in (one.r_plain, one.r_reduced, one.r_required)),
            *(verdict(one.resistance_passes), figure(one.surface_drop, ".2f")),
            figure(one.surface_drop_limit, ".1f"),
            "–" if one.surface_drop_passes is None else verdict(one.surface_drop_passes),
        ]
        for name, one in checks.items()
    ]
