"""Second order for each kind of condition, against a chosen field.

Every segment and triangle gets its own condition and source, so that they can vary in space.
"""

from dataclasses import replace

import numpy as np
import pytest
from meshes import square

from coldbridge.fem.problem import STEFAN_BOLTZMANN, Condition, Medium, Problem, Table, Twins
from coldbridge.fem.refine import refine
from coldbridge.fem.solver import solve_level

ISOTROPIC = Medium((2.0, 2.0))
RISING = Table((-100.0, 300.0), (1.0, 9.0))
SINK = Table((-100.0, 300.0), (500.0, -1500.0))
STEP = 1e-4


def wavy(x, y):
    return 60 + 30 * np.sin(2 * x + 1) * np.exp(y)


def flux(medium, exact, x, y):
    gx = (exact(x + STEP, y) - exact(x - STEP, y)) / (2 * STEP)
    gy = (exact(x, y + STEP) - exact(x, y - STEP)) / (2 * STEP)
    gradient = gx + 1j * gy
    if isinstance(medium.conductivity, Table):
        return -medium.conductivity.at(exact(x, y)) * gradient
    angle = np.arctan2(y - medium.pole[1], x - medium.pole[0]) if medium.pole else medium.angle
    along = gradient * np.exp(-1j * angle)
    first, second = medium.conductivity
    return -(first * along.real + 1j * second * along.imag) * np.exp(1j * angle)


def source(medium, exact, x, y, axisymmetric):
    across = flux(medium, exact, x + STEP, y).real - flux(medium, exact, x - STEP, y).real
    up = flux(medium, exact, x, y + STEP).imag - flux(medium, exact, x, y - STEP).imag
    return (across + up) / (2 * STEP) + axisymmetric * flux(medium, exact, x, y).real / x


def radiation(t):
    return 0.9 * STEFAN_BOLTZMANN * (283.15**4 - (t + 273.15) ** 4)


KINDS = {
    "temperature": lambda t, q: Condition(temperature=t),
    "flux": lambda t, q: Condition(flux=q),
    "convection": lambda t, q: Condition(h=8.0, air=t + q / 8),
    "radiation": lambda t, q: Condition(emissivity=0.9, surroundings=10.0, flux=q - radiation(t)),
    "sum": lambda t, q: Condition(
        h=3.0, air=5.0, emissivity=0.9, surroundings=10.0, flux=q - radiation(t) - 3 * (5 - t)
    ),
    "floating": lambda t, q: Condition(floating=1, flux=q),
    "periodic": lambda t, q: Condition(),
}


def order(sides, medium=ISOTROPIC, exact=wavy, axisymmetric=False, sign=0):
    errors, plain = [], refine(square(origin=(0.5, 0.0)))
    for _ in range(3):
        start, end = plain.points[plain.segments].view(complex)[..., 0].T
        middle, inward = (start + end) / 2, 1j * (end - start) / np.abs(end - start)
        inflow = (flux(medium, exact, middle.real, middle.imag) / inward).real
        values = zip(plain.curves, exact(middle.real, middle.imag), inflow, strict=True)
        x, y = plain.points[plain.triangles].mean(axis=1).T
        media = []
        for power, t in zip(source(medium, exact, x, y, axisymmetric), exact(x, y), strict=True):
            if isinstance(table := medium.source, Table):
                power = replace(table, values=tuple(v + power - table.at(t) for v in table.values))
            media.append(replace(medium, source=power))
        n = len(middle) // 4
        twins = [Twins(n + i, 4 * n - 1 - i, sign) for i in range(n) if sign]
        conditions = [KINDS[sides[curve]](t, q) for curve, t, q in values]
        mesh = replace(
            plain,
            regions=np.arange(len(x), dtype=np.int32),
            curves=np.arange(4 * n, dtype=np.int32),
        )
        level = solve_level(Problem(media, conditions, (), twins, axisymmetric), mesh)
        errors.append(np.sqrt(np.mean((level.temperature - exact(*mesh.points.T)) ** 2)))
        plain = refine(plain)
    return np.log2(errors[1] / errors[2])


@pytest.mark.parametrize("axisymmetric", [False, True])
@pytest.mark.parametrize("kind", ["flux", "convection", "radiation", "sum"])
def test_natural_conditions(kind, axisymmetric):
    assert order(["convection", kind, kind, kind], axisymmetric=axisymmetric) > 1.85


@pytest.mark.parametrize("axisymmetric", [False, True])
def test_fixed_temperature(axisymmetric):
    def level_at_the_corners(x, y):
        return 20 * np.cos(np.pi * (x - 0.5)) * np.exp(y)

    sides = ["temperature", "flux", "temperature", "flux"]
    assert order(sides, exact=level_at_the_corners, axisymmetric=axisymmetric) > 1.85


def test_equal_unknown_temperature():
    def flat_on_top(x, y):
        return 40 + (1 - y) * wavy(x, y)

    assert order(["convection", "flux", "floating", "flux"], exact=flat_on_top) > 1.85


@pytest.mark.parametrize(("sign", "waves"), [(1, 2), (-1, 1)])
def test_periodicity(sign, waves):
    def repeating(x, y):
        return 20 * np.sin(waves * np.pi * x + 0.7) * np.exp(y)

    sides = ["convection", "periodic", "convection", "periodic"]
    assert order(sides, exact=repeating, sign=sign) > 1.85


@pytest.mark.parametrize(
    "medium",
    [
        Medium((5.0, 0.5)),
        Medium((5.0, 0.5), angle=0.6),
        Medium((5.0, 0.5), pole=(0.0, -0.5)),
        Medium(RISING),
        Medium((2.0, 2.0), source=SINK),
    ],
    ids=["cartesian", "turned", "polar", "conductivity table", "source table"],
)
def test_media(medium):
    assert order(["convection"] * 4, medium) > 1.85
