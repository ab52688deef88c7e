"""What the page is working on: a layered corner or any model, and the mesh to solve it on.

    {"corner": {"variant", "layers", "t_in", "t_out", "leg", "shape", "humidity", "rules"}}
    {"model": the data of a model file, perhaps with materials and conditions still to come}

Beside either, "mesh" is null for the default tolerance, "student", or a step in metres.
"""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from ..geometry.curves import extent
from ..model.accuracy import Accuracy, accuracy
from ..model.entry import Entry
from ..model.flanks import find_flanks
from ..model.folder import FILE_TABLES
from ..model.model import Model
from ..model.plan import make_plan
from ..model.reader import Parameters
from ..model.result import Result
from ..model.solve import solve_model
from ..support.errors import InputError
from ..support.messages import Message
from ..variants.corner import CornerResult, Exercise, corner_model, solve_corner
from ..variants.steps import STUDENT_NODES, student_mesh
from ..variants.walls import Layer, Wall
from .limits import MOST_NODES


@dataclass(frozen=True)
class Work:
    model: Model
    wall: Wall | None
    exercise: Exercise
    mesh: Any

    def solve(self, wanted: Accuracy | None = None) -> CornerResult | Result:
        wanted = wanted or self.accuracy(self.mesh)
        if self.wall:
            return solve_corner(self.wall, self.exercise, wanted)
        return solve_model(self.model, wanted)

    def accuracy(self, mesh: Any) -> Accuracy:
        if mesh != "student":
            return accuracy(step=mesh, max_nodes=MOST_NODES)
        if self.wall:
            return student_mesh(self.wall)
        low, high = extent([c for block in self.model._section.blocks for c in block.shape.curves])
        return Accuracy(math.inf, (abs(high - low) / 1000,), STUDENT_NODES, plain=True)


def result_of(solved: CornerResult | Result) -> Result:
    return solved.result if isinstance(solved, CornerResult) else solved


def read_work(work: dict[str, Any]) -> Work:
    if "corner" in work:
        wall, exercise = read_corner(work["corner"])
        return Work(
            corner_model(wall, replace(exercise, psi=True)), wall, exercise, work.get("mesh")
        )
    return Work(_with_psi(own_model(work["model"])), None, Exercise(), work.get("mesh"))


def _with_psi(model: Model) -> Model:
    """The page shows ψ wherever a model has one, unless the model says otherwise."""
    if "psi" in model.to_dict().get("checks", {}):
        return model
    try:
        find_flanks(make_plan(model._section))
    except InputError:
        return model
    return model._with_checks(psi=True)


def own_model(data: dict[str, Any]) -> Model:
    """Every model from the page passes through here, so none can name a file on this computer."""
    if any(table in data for table in FILE_TABLES):
        raise InputError(
            Message(
                "The workbench reads no file by itself. Open a model together with its DXF "
                "drawing; for a mesh, use 'coldbridge solve'."
            )
        )
    return Model(**data)


def read_corner(data: Any) -> tuple[Wall, Exercise]:
    corner = Entry(data, "", Parameters({}).evaluate)
    layers = []
    for number, row in enumerate(corner["layers"].rows("[[layers]]", 1, 50), 1):
        thickness = Message("Layer {number}, thickness in mm", number=number)
        conductivity = Message("Layer {number}, conductivity", number=number)
        layers.append(
            Layer(
                row["material"].text(),
                round(replace(row["mm"], key=thickness).number(0.05, 5000) / 1000, 12),
                replace(row["conductivity"], key=conductivity).number(1e-4, 1e4),
                row.get("material_ru", "").text(),
            )
        )
    t_in, t_out = corner["t_in"].temperature(), corner["t_out"].temperature()
    if t_in <= t_out:
        raise InputError(Message("The room must be warmer than the outside. Check the signs."))
    exercise = Exercise(
        "iso" if corner["leg"].value == "iso" else corner["leg"].number(),
        corner["shape"].text(),
        corner["humidity"].number(),
        corner["rules"].text(),
    )
    return Wall(corner["variant"].text(), tuple(layers), t_in, t_out), exercise


def corner_data(wall: Wall) -> dict[str, Any]:
    exercise = Exercise()
    layers = [asdict(layer) for layer in wall.layers]
    for layer in layers:
        layer["mm"] = round(1000 * layer.pop("thickness"), 9)
    return {
        **{"variant": wall.variant, "layers": layers, "t_in": wall.t_in, "t_out": wall.t_out},
        **{"leg": exercise.leg, "shape": exercise.corner, "humidity": exercise.humidity},
        "rules": exercise.rules,
    }
