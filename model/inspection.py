"""What can be said of a model without solving it."""

from dataclasses import dataclass

import numpy as np

from ..fem.field import Field
from ..fem.integrals import region_integrals
from ..geometry.draft import EMPTY
from .accuracy import accuracy
from .contours import trace_contours
from .envelope import asked_flanks
from .flanks import near_cuts
from .meshing import base_mesh
from .plan import make_plan
from .section import Section
from .soundness import survey


@dataclass(frozen=True)
class BlockOutline:
    material: str
    area: float  # m²


@dataclass(frozen=True)
class BoundaryOutline:
    length: float  # m


@dataclass(frozen=True)
class Inspection:
    title: str
    symmetry: str
    extent: tuple[float, float, float, float]  # x0, y0, x1, y1 in metres
    bodies: int
    parameters: dict[str, float]
    blocks: dict[str, BlockOutline]
    boundaries: dict[str, BoundaryOutline]
    unlabelled_length: float  # m of outline that is adiabatic by default
    warnings: list[str]


def inspect_section(section: Section) -> Inspection:
    """Raises what `solve` would raise for a fault in the model."""
    plan = make_plan(section)
    flanks = asked_flanks(plan)
    mesh = base_mesh(plan, accuracy())[0]
    found = survey(plan, mesh)
    field = Field(plan.problem, mesh, np.zeros(mesh.nodes))
    trace_contours(plan, field, np.zeros(len(mesh.segments)))  # refuses one that misses the body
    areas, lengths = region_integrals(field)[:, 0].tolist(), mesh.curve_lengths()
    return Inspection(
        title=section.title,
        symmetry="axisymmetric" if section.axisymmetric else "plane",
        extent=(*mesh.points.min(axis=0).tolist(), *mesh.points.max(axis=0).tolist()),
        bodies=found.bodies,
        parameters=section.parameters,
        blocks={
            block.name: BlockOutline(block.material, area)
            for block, area in zip(section.blocks, areas, strict=True)
            if area
        },
        boundaries={
            name: BoundaryOutline(float(lengths[own].sum())) for name, own in plan.curves.items()
        },
        unlabelled_length=float(lengths[plan.outline & (plan.labels == EMPTY)].sum()),
        warnings=[
            *plan.warnings,
            *found.warnings,
            *(near_cuts(plan, flanks) if section.checks.psi else ()),
        ],
    )
