"""Coefficients that depend on one coordinate, as a pair of profiles: A and 1 / A."""

from dataclasses import replace

from mpmath import inf, mp, mpf

import primitives as p
import profiles
from formula import between, decades, number, rounded, signed
from profiles import Profile
from shapes import Grade, Shape, everywhere, repeated


def valley(random, wish):
    floor = decades(random, random.choice([1e-4, 1e-12]), 0.1)
    exponent = random.choice([0.7, 1.1, 1.5, between(random, 0.3, 2.9)])
    text = f"({number(floor)}+abs(@)^{number(exponent)})"
    return (Shape(text, everywhere(p.combination((floor, p.polynomial(1)), (1, p.power(exponent)))), Grade.BOUNDED,
                  count=1),
            Shape(f"(1/{text})", everywhere(p.inverse_power(floor, exponent)), Grade.BOUNDED, count=1))


def flat_valley(random, wish):
    floor, exponent = decades(random, 1e-10, 0.1), random.choice([1.5, 2.5, between(random, 1.1, 1.9)])
    edge = mpf(floor) ** (1 / mpf(exponent))
    text = f"max({number(floor)},abs(@)^{number(exponent)})"
    return tuple(Shape(form, [(-inf, -edge, p.power(sign * exponent)), (edge, inf, p.power(sign * exponent)),
                              (-edge, edge, p.polynomial(mpf(floor) ** sign))], Grade.BOUNDED, count=1)
                 for form, sign in ((text, 1), (f"(1/{text})", -1)))


def graded(random, wish):
    rate = signed(random, between(random, 1, 15))
    text = f"exp({number(rate)}*@)"
    return tuple(Shape(form, everywhere(p.exponential(sign * rate)), Grade.BOUNDED, count=1)
                 for form, sign in ((text, 1), (f"(1/{text})", -1)))


def barriers(random, wish):
    count = decades(random, 2, min(random.choice([10, 10, 200]), max(2, 0.1 / wish.thinnest)))
    duty, value = decades(random, min(0.3, max(1e-4, count * wish.thinnest)), 0.5), decades(random, 1e-6, 1e4)
    text = f"if(@-floor(@)<{number(duty)},{number(value)},1)"
    return tuple(repeated(form, [(0, duty, p.polynomial(mpf(value) ** sign)), (duty, 1, p.polynomial(1))],
                          Grade.BOUNDED, True, count)
                 for form, sign in ((text, 1), (f"(1/{text})", -1)))


PAIRS = [valley, flat_valley, graded, barriers]


def invertible(random, axis, wish):
    """Both profiles are known."""
    if random.random() < 0.35:
        text, pieces = profiles.steps(random, axis, wish)
        return tuple(Profile(form, p.piecewise([(a, b, p.polynomial(mpf(value) ** sign)) for a, b, value in pieces]),
                             Grade.BOUNDED, axis)
                     for form, sign in ((text, 1), (f"(1/{text})", -1)))
    pair = random.choice(PAIRS)(random, wish)
    width = rounded(axis.length / pair[0].count)
    centre, scale = axis.point(random, width), random.choice([1, decades(random, 1e-12, 1e6)])
    a, inverse = (profiles.placed(shape, axis, centre, width) for shape in pair)
    return (replace(a, text=f"({number(scale)}*{a.text})", primitive=p.combination((scale, a.primitive))),
            replace(inverse, text=f"({inverse.text}/{number(scale)})",
                    primitive=p.combination((1 / mp.mpf(scale), inverse.primitive))))


def conductance(random, axis, wish):
    """A as a profile."""
    if random.random() < 0.3:
        return invertible(random, axis, wish)[0]
    return profiles.profile(random, axis, replace(wish, positive=True), background=True)


def resistance(random, axis, wish):
    """The text of A, and 1 / A as a profile. Where a feature of 1 / A is strong and thin, A is small."""
    if random.random() < 0.5:
        a, inverse = invertible(random, axis, wish)
        return a.text, inverse
    inverse = profiles.profile(random, axis, replace(wish, positive=True), background=True)
    return f"(1/{inverse.text})", inverse
