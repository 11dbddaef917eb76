"""Problems whose energy error is known, because the mesh leaves u_h no choice or a best one is known."""

from mpmath import inf, mp, mpf

import laminates
import profiles
from fields import field
from formula import decades, minus, number, signed
from goals import against


def sine(axis, n):
    """Vanishes at both ends."""
    return f"sin({n}*pi*{minus(axis.name, axis.low)}/({number(axis.high)}-{number(axis.low)}))"


def one_cell(s, elements):
    """With zero Dirichlet data all round, u_h is 0 and the error is the solution itself."""
    element = s.random.choice(elements)
    s.mesh(element, [1, 1])
    s.set("Estimation", estimators="certificate" if element == "q1" else "certificate, ainsworth")
    a = s.magnitude()
    s.set("Problem", diffusion=number(a))
    return element, mpf(a)


def one_row(s):
    """Of bilinear cells that reach from the near side to the far one, so that Dirichlet data there fix u_h."""
    s.mesh("q1", s.oriented(1, s.random.randint(1, 4)))


def modes(s):
    element, a = one_cell(s, ["q1", "rotated_q1", "crouzeix_raviart", "crouzeix_raviart"])
    highest, scale = s.random.choice([2, 5, 20]), s.magnitude()
    amplitudes = {}
    for _ in range(s.random.randint(1, 4)):
        m, n = s.random.randint(1, highest), s.random.randint(1, highest)
        # Two triangles have an unknown on the diagonal. A source that is odd about the centre leaves it 0.
        n += element == "crouzeix_raviart" and (m + n) % 2 == 0
        amplitudes[m, n] = signed(s.random, scale * decades(s.random, 0.1, 10))
    x, y = s.axes
    s.set("Problem", source="+".join(f"{number(c)}*{sine(x, m)}*{sine(y, n)}" for (m, n), c in amplitudes.items()))
    square = sum(mpf(c) ** 2 / ((m / x.length) ** 2 + (n / y.length) ** 2) for (m, n), c in amplitudes.items())
    return s.case("energy/modes", [], mp.sqrt(square * s.area / (4 * a)) / mp.pi)


def strips(s):
    """For the source g(along) sin(k across), the solution is w sin(k across), where -w'' + k^2 w = g / A."""
    _, a = one_cell(s, ["q1", "rotated_q1"])
    text, pieces = profiles.steps(s.random, s.along, s.wish())
    n = s.random.randint(1, 3)
    s.set("Problem", source=f"{text}*{sine(s.across, n)}")
    k, length = n * mp.pi / s.across.length, s.along.length
    # Twice the integral of g(p) g(q) sinh(k p) sinh(k (length - q)) over p < q, which is Green's function unscaled.
    # The terms grow like exp(k length), and cancel.
    with mp.extradps(int(k * length)):
        total = before = 0
        for start, end, value in pieces:
            p, q = k * (mpf(start) - s.along.low), k * (mpf(end) - s.along.low)
            whole = k * length
            falling = mp.cosh(whole - p) - mp.cosh(whole - q)
            own = ((q - p) * mp.sinh(whole) / 2 + (mp.cosh(whole - 2 * p) - mp.cosh(whole - 2 * q)) / 4
                   - mp.cosh(p) * falling)
            total += 2 * value * (before * falling + value * own)
            before += value * (mp.cosh(q) - mp.cosh(p))
        square = total / (k ** 3 * mp.sinh(whole)) * s.across.length / (2 * a)
    return s.case("energy/strips", [], mp.sqrt(square))


def boundary_wave(s):
    """The data vanish at the vertices, and so do their means over the edges."""
    _, a = one_cell(s, ["q1", "rotated_q1"])
    n, height = 2 * s.random.randint(1, 10), s.magnitude()
    s.set("Problem", dirichlet=f"{s.far}: {number(height)}*{sine(s.across, n)}; rest: 0")
    square = a * n * mp.pi / 2 * mp.coth(n * mp.pi * s.along.length / s.across.length)
    return s.case("energy/boundary wave", [], height * mp.sqrt(square))


def any_source(s):
    """Only the upper bound is tested: the error is at least (f, v) / |||v||| for a parabola v."""
    one_row(s)
    a, length = s.constant_diffusion(), s.along.length
    f = field(s.random, s.axes, s.wish())
    s.set("Problem", source=f.text, dirichlet=f"{s.near}, {s.far}: 0", neumann="rest: 0")
    load = against([0, length, -1], s.along, lambda k: f.moment(s.d, k))
    return s.case("energy/source", [f], abs(load) / mp.sqrt(a * s.area * length ** 2 / 3), inf)


def laminate(s):
    one_row(s)
    a, inverse = laminates.invertible(s.random, s.along, s.wish())
    drive, length = s.magnitude(), s.along.length
    s.set("Problem", diffusion=a.text)
    if s.random.random() < 0.6:
        s.set("Problem", dirichlet=f"{s.near}: 0; {s.far}: {number(drive)}", neumann="rest: 0")
        square = a.moment(0) / length ** 2 - 1 / inverse.moment(0)
        return s.case("energy/laminate", [a], drive * mp.sqrt(max(0, square) * s.across.length))
    # Here u_h depends on the program's integral of A. It is no better than the Galerkin solution.
    s.set("Problem", dirichlet=f"{s.near}: 0", neumann=f"{s.far}: {number(drive)}; rest: 0")
    square = inverse.moment(0) - length ** 2 / a.moment(0)
    return s.case("energy/driven laminate", [a], drive * mp.sqrt(max(0, square) * s.across.length), inf)


PROBLEMS = {modes: 2, strips: 2.5, boundary_wave: 0.5, any_source: 3, laminate: 5}
