"""Closed forms. The primitive of g is a function P(k, t) whose derivative in t is t^k g(t), for k up to 3."""

from functools import lru_cache
from math import comb, perm

from mpmath import mp, mpf
from mpmath.calculus.quadrature import GaussLegendre

DEGREES = range(4)


def combination(*terms):
    """Of pairs (factor, primitive). Complex terms must add up to something real, or stand for their real part."""
    return lambda k, t: mp.re(sum(factor * primitive(k, t) for factor, primitive in terms))


def affine(primitive, centre, width):
    """Of g((t - centre) / width)."""
    centre, width = mpf(centre), mpf(width)

    def moved(k, t):
        inner = (t - centre) / width
        return sum(comb(k, j) * centre ** (k - j) * width ** (j + 1) * primitive(j, inner)
                   for j in range(0 if centre else k, k + 1))
    return moved


def piecewise(pieces):
    """Of triples (start, end, primitive), and 0 elsewhere."""
    def whole(k, t):
        total = mpf(0)
        for start, end, primitive in pieces:
            origin, reached = (mpf(min(max(point, start), end)) for point in (0, t))
            if origin != reached:
                total += primitive(k, reached) - primitive(k, origin)
        return total
    return whole


def periodic(primitive):
    """Of g(t - floor(t)). Bernoulli's polynomials sum the whole periods."""
    @lru_cache(None)
    def within(j, t):
        return primitive(j, mpf(t)) - primitive(j, mpf(0))

    def whole(k, t):
        n = mp.floor(t)
        return sum(comb(k, p) * (within(k - p, 1) * mp.bernpoly(p + 1, n) / (p + 1) + n ** p * within(k - p, t - n))
                   for p in range(k + 1))
    return whole


def polynomial(*coefficients):
    return lambda k, t: sum(c * t ** (k + j + 1) / (k + j + 1) for j, c in enumerate(coefficients) if c)


def power(p):
    """Of |t|^p."""
    return lambda k, t: t ** (k + 1) * abs(t) ** mpf(p) / (k + 1 + mpf(p)) if t else t


def exponential(rate):
    rate = mp.mpmathify(rate)
    if rate == 0:
        return polynomial(1)
    return lambda k, t: mp.exp(rate * t) * sum((-1) ** j * perm(k, j) * t ** (k - j) / rate ** (j + 1)
                                               for j in range(k + 1))


def sine_power(n, frequency):
    """Of sin(frequency t)^n."""
    return combination(*((comb(n, m) * (-1) ** m / (2 * mp.j) ** n, exponential((n - 2 * m) * mp.j * frequency))
                         for m in range(n + 1)))


def gaussian(k, t):
    """Of exp(-t^2)."""
    if k == 0:
        return mp.sqrt(mp.pi) / 2 * mp.erf(t)
    return (-t ** (k - 1) * mp.exp(-t * t) + ((k - 1) * gaussian(k - 2, t) if k > 1 else 0)) / 2


def lorentzian(k, t):
    """Of 1 / (1 + t^2)."""
    if k < 2:
        return mp.log(1 + t * t) / 2 if k else mp.atan(t)
    return t ** (k - 1) / (k - 1) - lorentzian(k - 2, t)


def arcsine_slope(k, t):
    """Of 1 / sqrt(1 - t^2)."""
    if k == 0:
        return mp.asin(t)
    return (-t ** (k - 1) * mp.sqrt(1 - t * t) + ((k - 1) * arcsine_slope(k - 2, t) if k > 1 else 0)) / k


def semicircle(k, t):
    """Of sqrt(1 - t^2)."""
    return arcsine_slope(k, t) - arcsine_slope(k + 2, t)


def logarithm(k, t):
    """Of log |t|."""
    return t ** (k + 1) * (mp.log(abs(t)) - mpf(1) / (k + 1)) / (k + 1) if t else t


def inverse_power(floor, p):
    """Of 1 / (floor + |t|^p)."""
    def primitive(k, t):
        b = (k + 1) / mpf(p)
        return t ** (k + 1) / (k + 1) / floor * mp.hyp2f1(1, b, b + 1, -abs(t) ** mpf(p) / floor)
    return primitive


def by_parts(g, primitive_of_slope):
    return lambda k, t: (t ** (k + 1) * g(t) - primitive_of_slope(k + 1, t)) / (k + 1)


arctangent = by_parts(mp.atan, lorentzian)
arcsine = by_parts(mp.asin, arcsine_slope)
error_function = by_parts(mp.erf, combination((2 / mp.sqrt(mp.pi), gaussian)))


@lru_cache(None)
def gauss_rule(level):
    return GaussLegendre(mp).calc_nodes(level, mp.prec)


def by_quadrature(g, knots):
    """For an analytic g of a size near 1 that has no closed form. It counts as 0 beyond the knots."""
    def by_rule(level, a, b):
        half = (b - a) / 2
        points = [a + half * (1 + node) for node, _ in gauss_rule(level)]
        terms = [half * weight * g(point) for point, (_, weight) in zip(points, gauss_rule(level))]
        sums = []
        for _ in DEGREES:
            sums.append(mp.fsum(terms))
            terms = [term * point for term, point in zip(terms, points)]
        return sums

    @lru_cache(1000)
    def moments(a, b):
        # Where 12 points give 17 digits, 24 points give about twice as many.
        fine = by_rule(4, a, b)
        if all(abs(p - q) < 1e-17 for p, q in zip(fine, by_rule(3, a, b))):
            return fine
        return [p + q for p, q in zip(moments(a, (a + b) / 2), moments((a + b) / 2, b))]

    def panel(start):
        return lambda k, t: moments(mpf(start), t)[k] if t != start else 0

    return piecewise([(a, b, panel(a)) for a, b in zip(knots, knots[1:])])
