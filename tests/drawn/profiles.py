"""Functions of one coordinate: shapes that are placed on an axis, and sums of them."""

import math
from dataclasses import dataclass, field, replace
from typing import Callable

from mpmath import mpf

import primitives
import shapes
from formula import decades, minus, number, rounded, signed
from shapes import Grade

# Leaves room below the program's 10000 characters for what a problem puts around a sum.
LONGEST = 9800


@dataclass(frozen=True)
class Axis:
    name: str
    low: float
    high: float
    lines: tuple = ()  # of the mesh, and the origin: places that features like

    @property
    def length(self):
        return mpf(self.high) - self.low

    def moment(self, k):
        return (mpf(self.high) ** (k + 1) - mpf(self.low) ** (k + 1)) / (k + 1)

    def point(self, random, scale, margin=0):
        """With the few digits that a person would write for something of the size `scale`."""
        lines = [line for line in self.lines if self.low + margin <= line <= self.high - margin]
        if lines and random.random() < 0.2:
            return random.choice(lines)
        point = round(random.uniform(self.low + margin, self.high - margin), 2 - math.floor(math.log10(scale)))
        return min(max(point, self.low + margin), self.high - margin)


@dataclass(frozen=True)
class Wish:
    """What a problem asks of its data."""
    thinnest: float  # as a share of the domain
    grade: Grade = Grade.BOUNDED  # the worst
    positive: bool = False
    crowded: bool = False  # with 200 features, or as many as fit
    periods: float = 10
    longest: int = LONGEST
    makers: dict = field(default_factory=lambda: shapes.MAKERS)

    def shape(self, random, compact=False):
        while True:
            maker, = random.choices(list(self.makers), list(self.makers.values()))
            if self.grade == Grade.UNBOUNDED and random.random() < 0.6:
                maker = shapes.singular
            shape = maker(random, self)
            if shape.grade <= self.grade and shape.positive >= self.positive and shape.compact >= compact:
                return shape

    def share(self, random):
        """Of the domain that a feature covers."""
        return decades(random, max(self.thinnest, random.choice([0.05, 1e-3, 1e-3, 0])), 0.45)

    def width(self, random, shape, length):
        return rounded(length / shape.count if shape.count else length * self.share(random))


@dataclass
class Profile:
    text: str
    primitive: Callable
    grade: Grade
    axis: Axis

    def moment(self, k, start=None, end=None):
        """The integral against the coordinate's k-th power, by default over the whole axis."""
        start, end = (self.axis.low, self.axis.high) if start is None else (start, end)
        return self.primitive(k, mpf(end)) - self.primitive(k, mpf(start))


def placed(shape, axis, centre, width):
    text = shape.text.replace("@", f"({minus(axis.name, centre)}/{number(width)})")
    return Profile(text, primitives.affine(shape.primitive, centre, width), shape.grade, axis)


def constant(axis):
    return Profile("1", shapes.ONE, Grade.CONTINUOUS, axis)


def feature(random, axis, wish):
    shape = wish.shape(random)
    width = wish.width(random, shape, axis.length)
    centre = axis.point(random, width)
    # A one-sided shape at the end of the axis must point inwards, or nothing would be left of it.
    inwards = {axis.low: width, axis.high: -width}
    return placed(shape, axis, centre, inwards.get(centre, signed(random, width)))


def brief_feature(random, axis, wish):
    """Short enough for 200 to fit into a formula."""
    width = rounded(axis.length * min(wish.share(random), max(wish.thinnest, 0.01)), 2)
    centre = axis.point(random, 10 * width)
    offset, w = minus(axis.name, centre), number(width)
    if wish.grade == Grade.CONTINUOUS:
        text, primitive = f"exp(-({offset}/{w})^2)", primitives.gaussian
    else:
        text, primitive = f"(abs({offset.strip('()')})<{w})", primitives.piecewise([(-1, 1, shapes.ONE)])
    return Profile(text, primitives.affine(primitive, centre, width), min(wish.grade, Grade.BOUNDED), axis)


def terms_of_sum(random, wish, draw, draw_brief, mean_of, background):
    """Pairs of an amplitude and a feature, and the text of their sum."""
    counts = [1, 2, random.randint(3, 6), random.randint(7, 30), random.randint(31, 200)]
    count = 200 if wish.crowded else random.choices(counts, [62, 20, 13, 4, 1])[0]
    if count == 1 and random.random() < 0.15:
        wish = replace(wish, periods=min(200, max(1, 0.1 / wish.thinnest)))
    scale = random.choice([1, decades(random, 1e-9, 1e9)])
    terms, texts = [], []

    def add(amplitude, term):
        amplitude = rounded(scale * (amplitude if wish.positive else signed(random, amplitude)), 2)
        text = f"{number(amplitude)}*{term.text}"
        if sum(map(len, texts)) + len(texts) + len(text) <= wish.longest:
            terms.append((amplitude, term))
            texts.append(text)

    if background:
        add(1, background)
    for index in range(count):
        term = (draw if index < 6 and count <= 30 else draw_brief)(wish)
        # A thin feature is often strong, so that missing it shows beside the wide ones.
        strength = 1 / min(1, max(abs(mean_of(term)), 1e-6)) if random.random() < 0.6 else 1
        add(strength * decades(random, 0.1, 10), term)
    if len(terms) == bool(background):
        add(1, draw_brief(wish))
    return terms, f"({'+'.join(texts)})"


def profile(random, axis, wish, background=False):
    """A sum of features; with a background, one of positive features keeps clear of 0."""
    terms, text = terms_of_sum(random, wish, lambda wish: feature(random, axis, wish),
                               lambda wish: brief_feature(random, axis, wish),
                               lambda term: term.moment(0) / axis.length,
                               constant(axis) if background or random.random() < 0.3 else None)
    return Profile(text, primitives.combination(*((amplitude, term.primitive) for amplitude, term in terms)),
                   max(term.grade for _, term in terms), axis)


def steps(random, axis, wish):
    """A positive, piecewise constant function as nested conditions: its text, and triples (start, end, value)."""
    jumps = set()
    for _ in range(random.choices([1, random.randint(2, 5), random.randint(6, 50)], [6, 3, 1])[0]):
        width = float(axis.length) * wish.share(random)
        start = axis.point(random, width)
        jumps |= {start, start + width}
    ends = [axis.low, *sorted(jump for jump in jumps if axis.low < jump < axis.high), axis.high]
    if len(ends) == 2:
        return steps(random, axis, wish)
    scale, contrast = random.choice([1, decades(random, 1e-9, 1e9)]), decades(random, 2, 1e6)
    pieces = [(start, end, rounded(scale * contrast ** signed(random, random.uniform(0.3, 1) * (index % 2))))
              for index, (start, end) in enumerate(zip(ends, ends[1:]))]

    def nested(part):
        if len(part) == 1:
            return number(part[0][2])
        cut = random.randrange(1, len(part))
        form = random.choice(["if({0}<{1},{2},{3})", "({0}>={1}?{3}:{2})"])
        return form.format(axis.name, number(part[cut][0]), nested(part[:cut]), nested(part[cut:]))

    return nested(pieces), pieces
