"""The figures of the corner exercise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from ..support.messages import Message
from ..variants.corner import CornerResult, thickness
from ..variants.walls import Wall
from .canvas import AMBER, BLUE, GREY, INK, RED, Key, chart, finish, titled, words
from .maps import add_isotherms, body_axes, paint_temperature
from .profiles import Surface, surface_figure, surface_of, verdict
from .raster import Raster, Scalars

_MOST_NAMED = 80  # rows of the comparison; beyond this, only some are named


@dataclass(frozen=True, eq=False)
class CornerView:
    """All that one corner's pictures need: a few megabytes, whatever its mesh."""

    wall: Wall
    convex: bool
    t_min_at: tuple[float, float]
    temperature: Scalars
    surface: Surface


def view_of(corner: CornerResult) -> CornerView:
    return CornerView(
        corner._wall,
        corner._exercise.corner == "convex",
        corner.t_min_at,
        Raster(corner.result).temperature(),
        surface_of(corner.result, "inside"),
    )


def variant_name(variant: str) -> Message:
    return Message("Variant {name}", name=variant)


def corner_field_figure(view: CornerView) -> Figure:
    wall, frame, check = view.wall, view.temperature.frame, view.surface.check
    outcome = verdict(check.passes)
    title = titled(variant_name(wall.variant), Message("Temperature in the wall corner"))
    axes = body_axes(frame, title)
    keys = paint_temperature(axes, view.temperature) + add_isotherms(axes, view.temperature)
    (spot,) = axes.plot(*view.t_min_at, "o", color=BLUE, markeredgecolor="white", ms=8, zorder=5)
    keys += [
        (spot, Message("Coldest point of the inner surface, {t:.2f} °C", t=view.surface.t_min)),
        (None, Message("Room {inside:g} °C, outside {out:g} °C", inside=wall.t_in, out=wall.t_out)),
        (None, Message("Dew point {t:.2f} °C: {verdict}", t=check.dew_point, verdict=outcome)),
    ]
    keys += [(None, "")] * (len(wall.layers) + 1 - len(keys))
    layers: list[Key] = [(None, Message("Layers from the room; λ in W/(m·K)"))]
    for number, layer in enumerate(wall.layers, 1):
        text = Message(
            "{number}. {material}, {thickness:g} mm, λ = {conductivity:g}",
            number=number,
            material=layer.material,
            thickness=1000 * layer.thickness,
            conductivity=layer.conductivity,
        )
        layers.append((None, text))
    layers += [(None, "")] * (len(keys) - len(layers))
    if thickness(wall) < 0.8 * frame.high.real:
        middle = (thickness(wall) + frame.high.real) / 2
        side = Message("Room") if view.convex else Message("Outside")
        axes.text(middle, middle, words(side), ha="center", va="center", color=GREY, fontsize=13)
    return finish(axes, keys + layers)


def corner_surface_figure(view: CornerView) -> Figure:
    title = titled(variant_name(view.wall.variant), Message("Inner surface"))
    return surface_figure(view.surface, title)


def comparison_figure(corners: Sequence[CornerResult]) -> Figure:
    """A row for each wall, so that long names stay readable."""
    count = len(corners)
    axes = chart(
        Message(
            "Coldest point of the inner surface, and the dew point at {humidity:g} % humidity",
            humidity=corners[0]._exercise.humidity,
        ),
        Message("Temperature, °C"),
        Message("Variant"),
        height=1.7 + 0.22 * min(count, _MOST_NAMED),
    )
    rows = range(count)
    dew = [one.dew_point for one in corners]
    axes.hlines(rows, dew, [one.t_min for one in corners], color="#bbbbbb", linewidth=1.5)
    (ticks,) = axes.plot(dew, rows, "|", color=INK, markersize=10, markeredgewidth=2)
    keys: list[Key] = [(ticks, Message("Dew point"))]
    for passes, colour, marker in ((True, BLUE, "o"), (None, AMBER, "D"), (False, RED, "X")):
        own = [row for row in rows if corners[row].passes == passes]
        if own:
            t = [corners[row].t_min for row in own]
            (dots,) = axes.plot(t, own, marker, color=colour, markersize=7)
            keys.append((dots, Message("Coldest point: {verdict}", verdict=verdict(passes))))
    named = rows[:: math.ceil(count / _MOST_NAMED)]
    axes.set_yticks(named, [words(corners[row].variant, 28, 1) for row in named])
    axes.set_ylim(count - 0.4, -0.6)
    values = axes.secondary_yaxis("right")
    minima = [words(Message("{t:.2f} °C", t=corners[row].t_min)) for row in named]
    values.set_yticks(named, minima, fontsize=9)
    values.tick_params(length=0)
    values.spines["right"].set_visible(False)
    return finish(axes, keys)
