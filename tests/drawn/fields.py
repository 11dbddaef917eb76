"""Functions on a rectangle, with their moments in x and in y. A rectangle is a pair of axes."""

from dataclasses import dataclass, replace
from math import comb, factorial, perm
from typing import Callable

from mpmath import mp, mpf

import primitives
import profiles
from formula import between, decades, minus, number, rounded, signed
from profiles import Axis
from shapes import Grade


@dataclass
class Field:
    text: str
    moment: Callable  # (d, k): the integral against the k-th power of coordinate d, for k up to 2
    grade: Grade


def product(x, y, text=None):
    """Of a profile on each axis."""
    text = text or "*".join(factor.text for factor in (x, y) if factor.text != "1") or "1"
    return Field(text, lambda d, k: x.moment(0 if d else k) * y.moment(k if d else 0), max(x.grade, y.grade))


def shifted(centre, k, central_moment):
    return sum(comb(k, j) * mpf(centre) ** (k - j) * central_moment(j) for j in range(k + 1))


def stripes(random, axes, wish):
    factors = [profiles.constant(axis) for axis in axes]
    d = random.randrange(2)
    factors[d] = profiles.feature(random, axes[d], wish)
    return product(*factors)


def separable(random, axes, wish):
    wish = replace(wish, periods=wish.periods ** 0.5)
    return product(*(profiles.feature(random, axis, wish) for axis in axes))


def heater(random, axes, wish):
    x, y = (profiles.brief_feature(random, axis, wish) for axis in axes)
    return product(x, y, f"{x.text[:-1]}&&{y.text[1:]}")


def spot(random, axes, wish):
    """A Gaussian, written as one exponential."""
    width = rounded(min(axis.length for axis in axes) * wish.share(random))
    centres = [axis.point(random, width) for axis in axes]
    square = "+".join(f"{minus(axis.name, centre)}^2" for axis, centre in zip(axes, centres))
    factors = [profiles.Profile("", primitives.affine(primitives.gaussian, centre, width), Grade.CONTINUOUS, axis)
               for axis, centre in zip(axes, centres)]
    return product(*factors, f"exp(-({square})/{number(width)}^2)")


def slanted(random, axes, wish):
    """A shape across a line of any slope, integrated by parts down to the corners."""
    shape = wish.shape(random)
    slope = signed(random, rounded(random.choice([1, decades(random, 0.2, 5), decades(random, 1e-3, 5)])
                                   * axes[0].length / axes[1].length))
    width = wish.width(random, shape, axes[0].length + abs(slope) * axes[1].length)
    centres = [axis.point(random, min(width, axis.length)) for axis in axes]
    rates = [1 / mpf(width), mpf(slope) / width]
    primitive = shape.primitive

    def iterated(n, t):
        return sum(comb(n - 1, j) * t ** (n - 1 - j) * (-1) ** j * primitive(j, t) for j in range(n)) / factorial(n - 1)

    def moment(d, k):
        total = 0
        for (x, x_sign) in ((axes[0].low, -1), (axes[0].high, 1)):
            for (y, y_sign) in ((axes[1].low, -1), (axes[1].high, 1)):
                corner = mpf(x), mpf(y)
                t = sum(rate * (at - centre) for rate, at, centre in zip(rates, corner, centres))
                total += x_sign * y_sign * sum(perm(k, j) * corner[d] ** (k - j) * iterated(j + 2, t) / (-rates[d]) ** j
                                               for j in range(k + 1))
        return total / (rates[0] * rates[1])

    across = f"(({minus('x', centres[0])}+{number(slope)}*{minus('y', centres[1])})/{number(width)})"
    return Field(shape.text.replace("@", across), moment, shape.grade)


def holds_origin(axes):
    return all(axis.low <= 0 <= axis.high for axis in axes)


def radial(random, axes, wish):
    """A disc, a ring or any shape of the distance, within a circle that only its diameters' sides may cut."""
    size = float(min(axis.length for axis in axes))
    centres = [0, 0] if holds_origin(axes) and random.random() < 0.7 else [
        random.choice([axis.low, axis.high, *6 * [axis.point(random, size, 0.2 * size)]]) for axis in axes]
    room = min(gap for axis, centre in zip(axes, centres) for gap in (centre - axis.low, axis.high - centre) if gap)
    radius = rounded(room * random.choice([0.99, 0.7, wish.share(random)]))
    square = "+".join(f"{minus(axis.name, centre)}^2" for axis, centre in zip(axes, centres))
    distance = Axis(f"sqrt({square})" if any(centres) else "r", 0, radius, (0,))
    choice = random.random()
    if choice < 0.3:
        ring = profiles.constant(distance)
    elif choice < 0.7 and wish.grade == Grade.UNBOUNDED:
        exponent = -between(random, 0.1, 1.9)
        ring = profiles.Profile(f"{distance.name}^{number(exponent)}", primitives.power(exponent), wish.grade, distance)
    else:
        ring = profiles.feature(random, distance, replace(wish, thinnest=min(0.3, wish.thinnest * size / radius)))
    # For each axis, the directions in which the circle lies inside the rectangle.
    sides = [[side for side, end in ((-1, axis.low), (1, axis.high)) if centre != end]
             for axis, centre in zip(axes, centres)]

    def moment(d, k):
        of_quadrant = [mp.pi / 2, 1, mp.pi / 4]
        return shifted(centres[d], k, lambda j: of_quadrant[j] * sum(side ** j for side in sides[d])
                       * len(sides[1 - d]) * ring.moment(j + 1))

    inside = random.choice([f"{distance.name}<{number(radius)}", f"{square}<={number(radius)}^2"])
    return Field(f"({inside})" if ring.text == "1" else f"if({inside},{ring.text},0)", moment,
                 max(ring.grade, Grade.BOUNDED))


def clipped(polygon, level):
    """The part of a convex polygon where an affine function is positive."""
    kept = []
    for a, b in zip(polygon, polygon[1:] + polygon[:1]):
        if level(a) >= 0:
            kept.append(a)
        if level(a) * level(b) < 0:
            kept.append(a + (b - a) * level(a) / (level(a) - level(b)))
    return kept


def wedge(random, axes, wish):
    """Between two angles, seen from the origin or from a point inside. Points are complex numbers here."""
    x, y = axes
    target = mp.mpc(*(random.uniform(axis.low, axis.high) for axis in axes))
    if random.random() < 0.7:
        apex, angle, first, last = mp.mpc(0), "phi", 0, 2 * mp.pi
    else:
        apex = mp.mpc(*(axis.point(random, axis.length) for axis in axes))
        angle, first, last = f"atan2({minus('y', float(apex.imag))},{minus('x', float(apex.real))})", -mp.pi, mp.pi
    opening = wish.share(random) * min(6, 3 * min(x.length, y.length) / abs(target - apex))
    start = float(first + (mp.arg(target - apex) - first) % (2 * mp.pi))
    end = float(start + opening)
    text = f"({angle}>{number(start)}&&{angle}<{number(end)})"
    if angle == "phi" and y.low < 0 < y.high and x.high > 0 and random.random() < 0.5:
        start, end = 0, rounded(opening)
        text = f"(phi<{number(end)})"
    polygon = [mp.mpc(x.low, y.low), mp.mpc(x.high, y.low), mp.mpc(x.high, y.high), mp.mpc(x.low, y.high)]
    for direction in (mp.expj(start), -mp.expj(min(end, last))):
        polygon = clipped(polygon, lambda point: ((point - apex) / direction).imag)

    def moment(d, k):
        total = 0
        for a, b in zip(polygon, polygon[1:] + polygon[:1]):
            p, q = (a.imag, b.imag) if d else (a.real, b.real)
            total += (a.conjugate() * b).imag * sum(p ** j * q ** (k - j) for j in range(k + 1))
        return total / ((k + 1) * (k + 2))

    return Field(text, moment, Grade.BOUNDED)


def curved(random, axes, wish):
    """A strip along a wave or a parabola, or all that lies below it. The strip stays clear of two opposite sides."""
    up = random.randrange(2)
    along, across = axes[1 - up], axes[up]
    height = signed(random, rounded(across.length * decades(random, 0.01, 0.2)))
    level = across.point(random, abs(height), 0.4 * float(across.length))
    start = along.point(random, along.length)
    if random.random() < 0.6:
        period = rounded(along.length / decades(random, 1, wish.periods) / 6)
        curve, powers = "sin(@)", [primitives.sine_power(n, 1) for n in range(4)]
    else:
        period = rounded(along.length)
        curve, powers = "@^2", [primitives.power(2 * n) for n in range(4)]
    curve = curve.replace("@", f"({minus(along.name, start)}/{number(period)})")
    above = f"({minus(across.name, level)}-{number(height)}*{curve})"

    def of_curve(k, n):
        """The integral of along^k times the n-th power of the curve's ordinate."""
        return shifted(level, n, lambda j: mpf(height) ** j * profiles.Profile(
            "", primitives.affine(powers[j], start, period), Grade.CONTINUOUS, along).moment(k))

    if random.random() < 0.3:
        def below(d, k):
            k, n = (0, k + 1) if d == up else (k, 1)
            return (of_curve(k, n) - mpf(across.low) ** n * along.moment(k)) / n
        return Field(f"({above}<0)", below, Grade.BOUNDED)

    width = rounded(0.4 * across.length * wish.share(random))
    strip = profiles.placed(wish.shape(random, compact=True), Axis(above, -width, width), 0, width)

    def moment(d, k):
        if d != up:
            return along.moment(k) * strip.moment(0)
        return sum(comb(k, j) * of_curve(0, k - j) * strip.moment(j) for j in range(k + 1))

    return Field(strip.text, moment, strip.grade)


def split(random, axes, wish):
    """A condition that chooses between two features, which may be split again."""
    d = random.randrange(2)
    cut = axes[d].point(random, axes[d].length, 0.3 * float(axes[d].length))
    wish = replace(wish, thinnest=min(0.3, 3 * wish.thinnest))
    halves = [replace(axes[d], high=cut), replace(axes[d], low=cut)]
    a, b = (feature(random, (axes[0], half) if d else (half, axes[1]), wish) for half in halves)
    form = random.choice(["if({0}<{1},{2},{3})", "({0}>{1}?{3}:{2})"])
    return Field(form.format(axes[d].name, number(cut), a.text, b.text),
                 lambda d, k: a.moment(d, k) + b.moment(d, k), max(a.grade, b.grade, Grade.BOUNDED))


MAKERS = {stripes: 4, separable: 4, heater: 1, spot: 1.5, slanted: 4, radial: 4, wedge: 2, curved: 2, split: 1.5}


def feature(random, axes, wish):
    return random.choices(list(MAKERS), list(MAKERS.values()))[0](random, axes, wish)


def field(random, axes, wish, background=False):
    """A sum of features."""
    area = axes[0].length * axes[1].length
    terms, text = profiles.terms_of_sum(
        random, wish, lambda wish: feature(random, axes, wish), lambda wish: heater(random, axes, wish),
        lambda term: term.moment(0, 0) / area,
        product(*map(profiles.constant, axes)) if background or random.random() < 0.3 else None)
    return Field(text, lambda d, k: sum(amplitude * term.moment(d, k) for amplitude, term in terms),
                 max(term.grade for _, term in terms))
