"""A model's results as terminal tables."""

from collections.abc import Sequence

from ..model.inspection import Inspection
from ..model.remedy import advice
from ..model.result import Result
from ..model.section import Section
from ..support.messages import Message, figure
from .check_tables import ISO_NOTE, flank_table, sp50_table, surface_table
from .terminal import print_table, say, verdict


def _table(header: Sequence[str], rows: Sequence[Sequence[str]], left: int = 1) -> None:
    if rows:
        print_table(header, rows, left)
        say()


def print_result(result: Result) -> None:
    section = result._plan.section
    unit = Message("W") if section.axisymmetric else Message("W/m")
    flow = Message("Heat flow\n{unit}", unit=unit)
    error, mean, length = Message("error\nK"), Message("t mean\n°C"), Message("Length\nm")
    low, high, t = Message("t min\n°C"), Message("t max\n°C"), Message("t\n°C")
    if section.title:
        say(section.title + "\n")
    _table(
        [Message("Boundary"), flow, low, error, Message("Coldest at"), high, mean, length],
        [
            [
                *(name, figure(one.heat_flow, ".5g"), figure(one.t_min, "z.3f")),
                *(figure(one.t_min_error, ".2g"), section.place(complex(*one.t_min_at))),
                *(figure(one.t_max, "z.3f"), figure(one.t_mean, "z.3f"), figure(one.length, ".4g")),
            ]
            for name, one in result.boundaries.items()
        ],
    )
    _table(
        [Message("Boundary"), Message("Correlation"), Message("h\nW/(m²·K)")],
        [
            [name, one.correlation, figure(one.h, ".4g")]
            for name, one in result.boundaries.items()
            if one.correlation
        ],
        left=2,
    )
    _table(
        [Message("Block"), Message("Material"), Message("λ\nW/(m·K)"), mean, Message("Area\nm²")],
        [
            [
                name,
                one.material,
                figure(one.conductivity, ".4g"),
                figure(one.t_mean, "z.3f"),
                figure(one.area, ".4g"),
            ]
            for name, one in result.blocks.items()
        ],
        left=2,
    )
    probes, layout = [], result._plan.layout
    for name, value in result.probes.items():
        place = section.probes[name]
        flux = [figure(part, "z.4g") for part in result.at(place.real, place.imag).flux]
        if any(abs(vertex - place) <= layout.tolerance for vertex in layout.vertices):
            flux = ["–", "–"]  # where edges meet, the flux jumps or is infinite
        probes.append(
            [name, figure(value, "z.3f"), figure(result.probe_errors[name], ".2g"), *flux]
        )
    _table([Message("Probe"), t, error, Message("Flux x\nW/m²"), Message("Flux y\nW/m²")], probes)
    _table(
        [Message("Point"), t, flow],
        [
            [name, figure(one.temperature, "z.3f"), figure(one.heat_flow, ".5g")]
            for name, one in result.points.items()
        ],
    )
    _table(
        [Message("Contour"), flow, low, high, mean, length],
        [
            [
                *(name, figure(one.heat_flow, ".4g")),
                *(figure(value, "z.3f") for value in (one.t_min, one.t_max, one.t_mean)),
                figure(one.length, ".4g"),
            ]
            for name, one in result.contours.items()
        ],
    )
    _table(*surface_table(Message("Surface"), result._checks))
    if result.psi:
        _table(*flank_table(section, result.psi))
    if result.sp50:
        _table(*sp50_table("", {Message("SP 50"): result.sp50}))
    _print_totals(result, unit)
    if result._second:
        say(ISO_NOTE)
    if result.remedy:
        say(advice(result.remedy))


def _print_totals(result: Result, unit: str) -> None:
    totals = [(Message("Heat flow"), result.heat_flow, result.heat_flow_bounds, unit)]
    if result.l2d is not None and not result._plan.section.axisymmetric:
        totals.append((Message("L2D"), result.l2d, result.l2d_bounds, Message("W/(m·K)")))
    if psi := result.psi:
        per_kelvin = Message("W/(m·K)")
        totals.append((Message("ψ internal"), psi.internal, psi.internal_bounds, per_kelvin))
        totals.append((Message("ψ external"), psi.external, psi.external_bounds, per_kelvin))
    kind = Message("guaranteed") if result.bounds_guaranteed else Message("estimated")
    for name, value, bounds, own_unit in totals:
        within = Message("no error can be stated")
        if bounds:
            within = Message(
                "{kind} {low:.6g} to {high:.6g}", kind=kind, low=bounds[0], high=bounds[1]
            )
        say(
            Message(
                "{name}: {value:.6g} {unit} ({within})",
                name=name,
                value=value,
                unit=own_unit,
                within=within,
            )
        )
    criteria = result.iso10211
    if criteria.flow_change is not None:
        say(
            Message(
                "ISO 10211: halving the mesh changes the flow by {change:.2g} % ({verdict}).",
                change=100 * criteria.flow_change,
                verdict=verdict(criteria.flow_change_passes),
            )
        )
    say(
        Message(
            "ISO 10211: the heat balance is {balance:.0e} ({verdict}). Nodes: {nodes}.",
            balance=result.balance,
            verdict=verdict(criteria.balance_passes),
            nodes=result.nodes,
        )
    )


def print_inspection(section: Section, inspection: Inspection) -> None:
    x0, y0, x1, y1 = inspection.extent
    if section.title:
        say(section.title + "\n")
    _table(
        [Message("Parameter"), Message("Value")],
        [[name, figure(value, "g")] for name, value in inspection.parameters.items()],
    )
    _table(
        [Message("Block"), Message("Material"), Message("Area\nm²")],
        [[name, one.material, figure(one.area, ".4g")] for name, one in inspection.blocks.items()],
        left=2,
    )
    lengths = {name: one.length for name, one in inspection.boundaries.items()}
    _table(
        [Message("Boundary"), Message("Length\nm")],
        [[name, figure(length, ".4g")] for name, length in lengths.items()]
        + [[Message("(unlabelled: adiabatic)"), figure(inspection.unlabelled_length, ".4g")]],
    )
    say(
        Message(
            "The model measures {width:.4g} × {height:.4g} m, and is ready to solve.",
            width=x1 - x0,
            height=y1 - y0,
        )
    )
