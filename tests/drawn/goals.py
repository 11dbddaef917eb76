"""Problems whose goal is known: from the exact solution, or by Green's formula from the exact dual solution."""

from mpmath import mpf

import laminates
import profiles
from fields import field, shifted
from formula import between, decades, function_of, minus, number, rounded, signed
from shapes import Grade


def against(coefficients, axis, moment):
    """The integral against a polynomial in the distance from the axis' low end."""
    return sum(c * shifted(-axis.low, k, moment) for k, c in enumerate(coefficients) if c)


def integral_or_mean(s, integral):
    quantity = s.random.choice(["integral", "mean"])
    s.set("Goal", quantity=quantity)
    return integral / s.area if quantity == "mean" else integral


def ask_for_load(s, fix_far):
    """Sets a goal that equals the loads' integral against a polynomial, for zero Dirichlet data, and returns that."""
    a, length = s.constant_diffusion(), s.along.length
    s.set("Problem", dirichlet=f"{s.near}, {s.far}: 0" if fix_far else f"{s.near}: 0")
    if s.random.random() < 0.65:
        s.set("Goal", quantity="flux", boundary=s.near)
        return "flux", [-1, 1 / length] if fix_far else [-1]
    scale = integral_or_mean(s, 1 / a)
    return "integral", [0, scale * (length / 2 if fix_far else length), -scale / 2]


def source(s):
    f = field(s.random, s.axes, s.wish())
    s.set("Problem", source=f.text)
    if s.random.random() < 0.15:
        s.set("Goal", quantity="flux", boundary="all")
        return s.case("source/flux", [f], -f.moment(0, 0))
    goal, dual = ask_for_load(s, s.random.random() < 0.25)
    s.set("Problem", neumann="rest: 0")
    return s.case(f"source/{goal}", [f], against(dual, s.along, lambda k: f.moment(s.d, k)))


def neumann(s):
    on_far = s.random.random() < 0.4
    goal, dual = ask_for_load(s, not on_far and s.random.random() < 0.25)
    side = s.far if on_far else s.random.choice(s.flanks)
    g = profiles.profile(s.random, s.across if on_far else s.along, s.wish())
    if on_far:
        truth = g.moment(0) * sum(c * s.along.length ** k for k, c in enumerate(dual))
    else:
        truth = against(dual, s.along, g.moment)
    factor, sign = s.random.choice([("", 1), ("*(nx+ny)", -1 if side in ("left", "bottom") else 1)])
    s.set("Problem", neumann=f"{side}: {g.text}{factor}; rest: 0")
    return s.case(f"neumann/{goal}", [g], sign * truth)


def polynomial_solution(s):
    """Sets data whose solution is linear or quadratic along the axis; returns A and the solution's coefficients."""
    a, size = s.constant_diffusion(), s.magnitude()
    u = [s.random.choice([0, size, rounded(size * decades(s.random, 1, 1e5))]),
         signed(s.random, rounded(size / s.along.length)),
         s.random.choice([0, signed(s.random, rounded(size * between(s.random, 0.1, 0.4) / s.along.length ** 2))])]
    t = minus(s.along.name, s.along.low)
    s.set("Problem", source=f"-2*k*{number(u[2])}", neumann="rest: 0",
          dirichlet=f"{s.near}, {s.far}: {number(u[0])}+{number(u[1])}*{t}+{number(u[2])}*{t}^2")
    return a, u


def weight(s):
    _, u = polynomial_solution(s)
    quantity = s.random.choice(["integral", "mean"])
    w = field(s.random, s.axes, s.wish(positive=quantity == "mean"))
    if w.moment(0, 0) < 1e-30 * s.area and quantity == "mean":
        quantity = "integral"
    s.set("Goal", quantity=quantity, weight=w.text)
    truth = against(u, s.along, lambda k: w.moment(s.d, k))
    return s.case(f"weight/{quantity}", [w], truth / w.moment(0, 0) if quantity == "mean" else truth)


def dirichlet_weight(s):
    a, u = polynomial_solution(s)
    w = profiles.profile(s.random, s.across, s.wish(grade=Grade.CONTINUOUS))
    s.set("Goal", quantity="flux", boundary=s.near, weight=w.text)
    return s.case("weight/dirichlet flux", [w], -a * u[1] * w.moment(0))


def neumann_weight(s):
    """The product of two formulas, of which one is piecewise constant."""
    smooth = profiles.profile(s.random, s.across, s.wish())
    text, pieces = s.random.choice([profiles.steps(s.random, s.across, s.wish()),
                                    ("1", [(s.across.low, s.across.high, 1)])])
    g, w = s.random.sample([text, smooth.text], 2)
    s.set("Problem", dirichlet=f"{s.near}: 0", neumann=f"{s.far}: {g}; rest: 0")
    s.set("Goal", quantity="flux", boundary=s.far, weight=w)
    return s.case("weight/neumann flux", [smooth], sum(value * smooth.moment(0, a, b) for a, b, value in pieces))


def dirichlet(s):
    a = s.constant_diffusion()
    g = profiles.profile(s.random, s.across, s.wish(grade=Grade.CONTINUOUS))
    s.set("Problem", dirichlet=f"{s.near}: {g.text}; {s.far}: 0", neumann="rest: 0")
    if s.random.random() < 0.5:
        s.set("Goal", quantity="flux", boundary=s.far)
        return s.case("dirichlet/flux", [g], -a * g.moment(0) / s.along.length)
    return s.case("dirichlet/integral", [g], integral_or_mean(s, g.moment(0) * s.along.length / 2))


def dirichlet_all_round(s):
    """The weight (x - x0) (y - y0) is harmonic, so it is the dual solution."""
    factors = [profiles.profile(s.random, axis, s.wish(grade=Grade.CONTINUOUS, longest=4900), background=True)
               for axis in s.axes]
    s.set("Problem", dirichlet="*".join(factor.text for factor in factors))
    s.set("Goal", quantity="flux", boundary="all", weight="*".join(minus(axis.name, axis.low) for axis in s.axes))
    truth = 0
    for p, q in (factors, factors[::-1]):
        value = function_of(p.text, p.axis.name)
        truth += (value(mpf(p.axis.high)) - value(mpf(p.axis.low))) * against([0, 1], q.axis, q.moment)
    return s.case("dirichlet/weighted flux", factors, truth)


def series(s):
    text, inverse = laminates.resistance(s.random, s.along, s.wish(longest=3200))
    drive, choice = signed(s.random, s.magnitude()), s.random.random()
    s.set("Problem", diffusion=text)
    if choice < 0.65:
        if choice < 0.2:
            s.tensor(text, 0, number(rounded(s.along.length / inverse.moment(0) * decades(s.random, 0.1, 10))))
        s.set("Problem", dirichlet=f"{s.near}: 0; {s.far}: {number(drive)}", neumann="rest: 0")
        s.set("Goal", quantity="flux", boundary=s.far)
        return s.case("series/flux", [inverse], drive * s.across.length / inverse.moment(0))
    # With the flux given, A may be a multiple of any constant tensor.
    skew = s.random.choice([0, between(s.random, -0.9, 0.9)])
    if skew:
        s.tensor(text, f"{number(skew)}*{text}", text)
    s.set("Problem", dirichlet=f"{s.near}: 0",
          neumann=f"rest: {number(drive)}*(n{s.along.name}+{number(skew)}*n{s.across.name})")
    integral = drive * s.across.length * against([s.along.length, -1], s.along, inverse.moment)
    return s.case("series/integral", [inverse], integral_or_mean(s, integral))


def parallel(s):
    a = laminates.conductance(s.random, s.across, s.wish(longest=4800))
    slope, mean = signed(s.random, s.magnitude()), rounded(a.moment(0) / s.across.length)
    s.set("Problem", diffusion=a.text, neumann="rest: 0",
          dirichlet=f"{s.near}, {s.far}: {number(slope)}*{minus(s.along.name, s.along.low)}")
    s.set("Goal", quantity="flux", boundary=s.far)
    conductance = a.moment(0)
    if s.random.random() < 0.3:
        # A constant added to all entries keeps the tensor definite, and the flux free of divergence.
        s.tensor(f"{number(mean)}+{a.text}", number(mean), f"{number(mean)}+{a.text}")
        s.set("Problem", neumann=f"rest: {number(mean)}*{number(slope)}*n{s.across.name}")
        conductance += mean * s.across.length
    return s.case("parallel/flux", [a], slope * conductance)


PROBLEMS = {source: 30, neumann: 12, weight: 12, dirichlet_weight: 3, neumann_weight: 4, dirichlet: 5,
            dirichlet_all_round: 2, series: 12, parallel: 7}
