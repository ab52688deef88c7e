"""A drawing as it was understood: its regions and outline pieces by number, and its open gaps."""

import math
from collections.abc import Iterable

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path

from ..fem.arrays import Floats
from ..geometry.curves import Curve, polyline
from ..model.regions import Overview, Piece, Route
from ..model.section import UNITS
from ..support.messages import Message
from .canvas import AMBER, BLUE, GREY, HALO, INK, RED, Key, finish, section_axes, titled, words

_MOST_LABELS = 150  # of one kind; more could not be read
_PIECE_COLOURS = (BLUE, "#1b8a3c", "#8e44ad")


def drawing_figure(overview: Overview, title: str) -> Figure:
    drawing, scale = overview.drawing, UNITS[overview.units]
    margin = complex(1, 1) * 0.04 * abs(drawing.high - drawing.low)  # room for the labels
    low, high = (drawing.low - margin) / scale, (drawing.high + margin) / scale
    axes = section_axes(
        titled(title, Message("Regions and outline")), low, high, overview.units, False
    )
    lines = [_points([edge.curve]) / scale for edge in drawing.edges]
    axes.add_collection(LineCollection(lines, colors="#444444", linewidths=0.5, zorder=2))
    keys = _regions(axes, overview) + _pieces(axes, overview.pieces, abs(high - low))
    if places := [repair.place / scale for repair in drawing.repairs]:
        (dots,) = axes.plot(np.real(places), np.imag(places), "+", color=AMBER, ms=7, zorder=4)
        keys.append((dots, Message("Repaired, or left out")))
    if places := [(gap.start + gap.end) / 2 / scale for gap in drawing.open_gaps]:
        (dots,) = axes.plot(
            np.real(places), np.imag(places), "o", mec=RED, mfc="none", mew=1.5, ms=13, zorder=7
        )
        keys.append((dots, Message("Gap too wide to close")))
        for gap, place in zip(drawing.open_gaps[:20], places, strict=False):
            text = Message("{width:.3g} {units}", width=gap.width / scale, units=overview.units)
            _label(axes, text, place, 16j, RED, HALO)
    return finish(axes, keys)


def _regions(axes: Axes, overview: Overview) -> list[Key]:
    regions = overview.regions
    shapes = [
        Path.make_compound_path(*(Path(_points(_curves(ring)), closed=True) for ring in one.rings))
        for one in regions
    ]
    colours = ["#f4f4f4" if r.island else colormaps["Set3"]((r.number - 1) % 12) for r in regions]
    axes.add_collection(PathCollection(shapes, facecolors=colours, edgecolors="none"))
    disc = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": GREY, "lw": 0.5}
    for region in sorted(regions, key=lambda region: -region.area)[:_MOST_LABELS]:
        _label(axes, str(region.number), complex(*region.at), 0j, INK, disc)
    marker = Line2D([], [], marker="o", linestyle="none", mfc="white", mec=GREY, ms=10)
    return [(marker, Message("Region"))] if regions else []


def _pieces(axes: Axes, pieces: list[Piece], size: float) -> list[Key]:
    routes = [_curves(piece.path) for piece in pieces]
    colours = [_PIECE_COLOURS[index % 3] for index in range(len(pieces))]
    widths = [1.0 if piece.island else 2.0 for piece in pieces]
    lines = [_points(route) for route in routes]
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=widths, zorder=3))
    taken: list[complex] = []
    crowded = len(pieces) > _MOST_LABELS
    for index in sorted(range(len(pieces)), key=lambda i: -pieces[i].length)[:_MOST_LABELS]:
        curve = max(routes[index], key=lambda curve: curve.length)
        way = (curve.end - curve.start) / abs(curve.end - curve.start)
        outwards = way * (1j if pieces[index].island else -1j)
        for place in (curve.at(fraction) for fraction in (0.5, 0.25, 0.75)):
            spot = place + outwards * size / 60
            if all(abs(spot - other) > size / 55 for other in taken):
                taken.append(spot)
                _label(axes, str(pieces[index].number), place, 9 * outwards, colours[index], HALO)
                break
        else:
            crowded = True
    keys: list[Key] = [(Line2D([], [], color=BLUE, lw=2), Message("Piece of the outline"))]
    if crowded:
        keys.append((None, Message("Some numbers have no room. The model lists them all.")))
    return keys if pieces else []


def _label(
    axes: Axes, text: str, place: complex, offset: complex, colour: str, box: object
) -> None:
    axes.annotate(
        words(text),
        (place.real, place.imag),
        (offset.real, offset.imag),
        textcoords="offset points",
        ha="center",
        va="center",
        color=colour,
        fontsize=8,
        bbox=box,
        zorder=6,
    ).set_in_layout(False)


def _curves(route: Route) -> list[Curve]:
    return polyline([(complex(x, y), math.radians(sum(arc))) for x, y, *arc in route], False)


def _points(curves: Iterable[Curve]) -> Floats:
    points = [point for curve in curves for point in (*curve.flattened(), curve.end)]
    return np.array(points, complex).view(float).reshape(-1, 2)
