"""Checks the closed forms against quadrature of the very texts that the program gets."""

import math
from random import Random

from mpmath import mp, mpf

import fields
import laminates
import shapes
from formula import TOKEN, function_of
from primitives import DEGREES
from profiles import Axis, Wish

WISH = Wish(thinnest=0.2, periods=2)


def check_shape(shape):
    g, primitive = function_of(shape.text.replace("@", "t"), "t"), shape.primitive
    values = {}

    def value(t):
        if t not in values:
            with mp.extradps(30):
                values[t] = g(t)
        return values[t]

    ends = {-2.25, 2.75, *shape.kinks, *(end for piece in shape.pieces for end in piece[:2])}
    knots = sorted(mpf(end) for end in ends if -2.25 <= end <= 2.75)
    # Quadrature cannot follow a strong singularity to its end.
    gap = 1e-6 if shape.grade == shapes.Grade.UNBOUNDED else 0
    for start, end in zip(knots, knots[1:]):
        start, end = start + gap, end - gap
        for k in DEGREES:
            closed = primitive(k, end) - primitive(k, start)
            with mp.workdps(20):
                numerical = mp.quad(lambda t: t ** k * value(t), [start, end], maxdegree=8)
            if abs(closed - numerical) > 1e-14 * (1 + abs(closed)):
                raise AssertionError(f"{shape.text}: moment {k} from {start} to {end} is {numerical}, not {closed}")
    if shape.positive and min(values.values()) < 0:
        raise AssertionError(f"{shape.text} is not positive")


def check_shapes(draws):
    """Once for each form of text."""
    seen = set()
    for seed in range(draws):
        random = Random(seed)
        makers = [maker for maker in [*shapes.MAKERS, shapes.singular]
                  if seed < 8 or maker not in (shapes.composition, shapes.level_set, shapes.wires)]
        drawn = [maker(random, WISH) for maker in makers]
        for shape in drawn + [shape for pair in laminates.PAIRS for shape in pair(random, WISH)]:
            form = tuple(token for token in TOKEN.findall(shape.text) if not token[0].isdigit())
            if form not in seen:
                seen.add(form)
                check_shape(shape)


def check_field(field, axes):
    """On a Fibonacci lattice, which copes with jumps but gives few digits: enough to show a wrong formula."""
    n, stride = 28657, 17711
    f = function_of(field.text, "x, y, r, phi", math)
    points = [[axis.low + (axis.high - axis.low) * ((i * step) % n + 0.5) / n for axis, step in zip(axes, (1, stride))]
              for i in range(n)]
    values = [f(x, y, math.hypot(x, y), math.atan2(y, x) % math.tau) for x, y in points]
    for d, axis in enumerate(axes):
        middle, half = (axis.low + axis.high) / 2, (axis.high - axis.low) / 2
        for k in range(3):
            numerical = sum(value * ((point[d] - middle) / half) ** k for value, point in zip(values, points))
            closed = fields.shifted(-middle, k, lambda j: field.moment(d, j)) / half ** k
            closed *= n / (axes[0].length * axes[1].length)
            if abs(closed - numerical) > 0.005 * sum(map(abs, values)) + 8 * max(map(abs, values)):
                raise AssertionError(f"{field.text} on {axes}: moment {k} in {axis.name} is {numerical}, not {closed}")


def check_fields(draws):
    wish = Wish(thinnest=0.2, periods=2, makers={shapes.bump: 1, shapes.layer: 1, shapes.cut_off: 1, shapes.wave: 1})
    rectangles = [((-1, 2), (-0.5, 1.5)), ((0, 2), (-1, 0)), ((3, 4), (-7, -5.5))]
    for seed in range(draws):
        axes = tuple(Axis(name, *ends) for name, ends in zip("xy", rectangles[seed % len(rectangles)]))
        for maker in fields.MAKERS:
            check_field(maker(Random(seed), axes, wish), axes)


def check_closed_forms():
    check_shapes(60)
    check_fields(6)
