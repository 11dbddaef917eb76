"""Functions of one variable t at unit scale, each as a text and as a primitive. Together they use every function."""

from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from mpmath import inf, mp, mpf

import primitives as p
from formula import between, decades, function_of, minus, number, signed


class Grade(IntEnum):
    CONTINUOUS = 0  # and with a square integrable derivative, as Dirichlet data need
    BOUNDED = 1
    UNBOUNDED = 2


@dataclass
class Shape:
    text: str  # with @ for t, and fit to stand as a factor
    pieces: list  # (start, end, primitive)
    grade: Grade
    positive: bool = True  # or zero
    count: float = 0  # how many units of t should span the domain; 0 if the shape may be as thin as it likes
    kinks: tuple = (0,)  # besides the ends of the pieces

    @property
    def primitive(self):
        return p.piecewise(self.pieces)

    @property
    def compact(self):
        return all(-1 <= start and end <= 1 for start, end, _ in self.pieces)


ONE = p.polynomial(1)
# Rising functions that cannot overflow on any argument, with their inverses.
RISING = [("atan(@)", mp.tan), ("tanh(@)", mp.atanh), ("erf(@)", mp.erfinv),
          ("(@/(1+abs(@)))", lambda v: v / (1 - abs(v))), ("sinh(atan(@))", lambda v: mp.tan(mp.asinh(v)))]
# Analytic on all reals, and of moderate size for a moderate argument.
OUTER = ["sin(2*@)", "cos(3*@)", "tanh(@)", "atan(@)", "sech(@)", "erf(@)", "erfc(@)", "exp(sin(@))", "sqrt(1+@^2)",
         "ln(2+cos(@))", "log2(1+@**2)", "log10(3+atan(@))", "tan(sin(@))", "asin(tanh(@)/2)", "acos(cos(@)/2)",
         "sinh(cos(@))", "cosh(sin(@))", "atan2(@,2)", "pow(2,sin(@))", "(2+sin(@))^cos(@)", "(1/(2+@^2))"]


def everywhere(primitive):
    return [(-inf, inf, primitive)]


def window(random, text, outside="0"):
    return random.choice([f"if(abs(@)<1,{text},{outside})", f"(@>=-1&&@<=1?{text}:{outside})",
                          f"if(@<-1||@>1,{outside},{text})", f"(!(@^2<1)?{outside}:{text})"])


def box(random, wish):
    text, start = random.choice([("(abs(@)<1)", -1), ("(@>0&&@<1)", 0), ("(@*@<=1)", -1), ("(!(@<0||@>=1))", 0),
                                 ("(floor(@)==0)", 0), ("(1-(ceil(@)!=1))", 0), ("((sign(@+1)-sign(@-1))/2)", -1),
                                 ("if(@>0,if(@<1,1,0),0)", 0), ("((@>-1)!=(@>1))", -1), ("(max(@,-@)<1)", -1)])
    return Shape(text, [(start, 1, ONE)], Grade.BOUNDED)


def step(random, wish):
    text = random.choice(["(@>0)", "(@>=0?1:0)", "(sign(@)==1)", "min(1,max(0,ceil(@)))"])
    return Shape(text, [(0, inf, ONE)], Grade.BOUNDED)


def level_set(random, wish):
    """A box whose ends are levels of nested functions."""
    chain = random.choices(RISING, k=random.randint(1, 3))
    levels = [between(random, -0.24, -0.05), between(random, 0.05, 0.24)]
    text, ends = "@", [mpf(level) for level in levels]
    for outer, _ in chain:
        text = outer.replace("@", text)
    for _, inverse in reversed(chain):
        ends = [inverse(end) for end in ends]
    return Shape(f"({text}>{number(levels[0])}&&{text}<{number(levels[1])})", [(*ends, ONE)], Grade.BOUNDED)


def bump(random, wish):
    text, pieces = random.choice([
        ("max(0,1-abs(@))", [(-1, 0, p.polynomial(1, 1)), (0, 1, p.polynomial(1, -1))]),
        ("max(1-@^2,0)", [(-1, 1, p.polynomial(1, 0, -1))]),
        ("((1-min(1,@**2))^2)", [(-1, 1, p.polynomial(1, 0, -2, 0, 1))]),
        ("min(max(@,0),1)", [(0, 1, p.polynomial(0, 1)), (1, inf, ONE)]),
        ("exp(-abs(@))", [(-inf, 0, p.exponential(1)), (0, inf, p.exponential(-1))]),
        (window(random, "sin(pi*@)^2"), [(-1, 1, p.sine_power(2, mp.pi))])])
    return Shape(text, pieces, Grade.CONTINUOUS)


@lru_cache(None)
def decaying(text):
    """Below 1e-41 beyond the last knot."""
    knots = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96]
    return p.by_quadrature(function_of(text, "t"), [*(-knot for knot in reversed(knots)), 0, *knots])


def peak(random, wish):
    text, primitive = random.choice([
        ("exp(-@^2)", p.gaussian), ("exp(-@*@/2)", p.affine(p.gaussian, 0, mp.sqrt(2))),
        ("(1/(1+@^2))", p.lorentzian), ("pow(2,-@**2)", p.affine(p.gaussian, 0, 1 / mp.sqrt(mp.ln2))),
        ("sech(@)", decaying("sech(t)")), ("(1/cosh(@)^2)", decaying("sech(t)^2"))])
    return Shape(text, everywhere(primitive), Grade.CONTINUOUS)


def layer(random, wish):
    tail = decaying("1/(1+exp(abs(t)))")
    logistic = p.piecewise([(-inf, 0, tail), (0, inf, p.combination((1, ONE), (-1, tail)))])
    text, terms, positive = random.choice([
        ("tanh(@)", [(2, p.affine(logistic, 0, 0.5)), (-1, ONE)], False),
        ("(1+tanh(@))", [(2, p.affine(logistic, 0, 0.5))], True),
        ("(1/(1+exp(-@)))", [(1, logistic)], True),
        ("atan(@)", [(1, p.arctangent)], False),
        ("atan2(1,@)", [(mp.pi / 2, ONE), (-1, p.arctangent)], True),
        ("erf(@)", [(1, p.error_function)], False),
        ("erfc(@)", [(1, ONE), (-1, p.error_function)], True)])
    return Shape(text, everywhere(p.combination(*terms)), Grade.CONTINUOUS, positive)


def cut_off(random, wish):
    rate = signed(random, between(random, 0.5, 5))
    rising, falling = p.exponential(rate), p.exponential(-rate)
    text, terms, positive = random.choice([
        (f"exp({number(rate)}*@)", [(1, rising)], True),
        (f"sinh({number(rate)}*@)", [(0.5, rising), (-0.5, falling)], False),
        (f"cosh({number(rate)}*@)", [(0.5, rising), (0.5, falling)], True),
        ("asin(@)", [(1, p.arcsine)], False),
        ("acos(@)", [(mp.pi / 2, ONE), (-1, p.arcsine)], True),
        ("sqrt(1-@^2)", [(1, p.semicircle)], True)])
    return Shape(window(random, text), [(-1, 1, p.combination(*terms))], Grade.BOUNDED, positive)


def cusp(random, wish):
    exponent = random.choice([0.5, 1, 1.5, 2.5, between(random, 0.05, 3)])
    grade = Grade.CONTINUOUS if exponent > 0.6 else Grade.BOUNDED
    e, power = number(exponent), p.power(exponent)
    return random.choice([
        Shape(f"(abs(@)^{e})", everywhere(power), grade, count=1),
        Shape(random.choice([f"pow(max(0,@),{e})", f"if(@>0,@**{e},0)"]), [(0, inf, power)], grade, count=1),
        Shape(f"max(0,1-abs(@)^{e})", [(-1, 1, p.combination((1, ONE), (-1, power)))], grade),
        Shape("sqrt(abs(@))", everywhere(p.power(0.5)), Grade.BOUNDED, count=1),
        Shape("sqrt(max(0,1-@^2))", [(-1, 1, p.semicircle)], Grade.BOUNDED)])


def any_logarithm(random):
    name, base = random.choice([("log", mp.e), ("ln", mp.e), ("log2", 2), ("log10", 10)])
    return name, p.combination((1 / mp.log(base), p.logarithm))


def near_singular(random, wish):
    gap, exponent = decades(random, 1e-8, 0.1), -between(random, 0.1, 0.99)
    name, logarithm = any_logarithm(random)
    base = f"(abs(@)+{number(gap)})"
    text, primitive, positive = random.choice([(f"({base}^{number(exponent)})", p.power(exponent), True),
                                               (name + base, logarithm, False)])
    pieces = [(-inf, 0, p.affine(primitive, gap, 1)), (0, inf, p.affine(primitive, -gap, 1))]
    return Shape(text, pieces, Grade.BOUNDED, positive, count=1)


def singular(random, wish):
    """Integrable, but only about half of the powers have an integrable square."""
    exponent = -between(random, 0.05, 0.95)
    name, logarithm = any_logarithm(random)
    return random.choice([
        Shape(f"(abs(@)^{number(exponent)})", everywhere(p.power(exponent)), Grade.UNBOUNDED, count=1),
        Shape(f"if(@>0&&@<1,pow(@,{number(exponent)}),0)", [(0, 1, p.power(exponent))], Grade.UNBOUNDED),
        Shape(f"{name}(abs(@))", everywhere(logarithm), Grade.UNBOUNDED, False, count=1),
        Shape(window(random, "1/sqrt(1-@^2)"), [(-1, 1, p.arcsine_slope)], Grade.UNBOUNDED)])


def wave(random, wish):
    sine, half_sine = p.sine_power(1, 2 * mp.pi), p.sine_power(1, mp.pi)
    text, pieces, grade, positive = random.choice([
        ("sin(2*pi*@)", [(0, 1, sine)], Grade.CONTINUOUS, False),
        ("(1-cos(2*pi*@))", [(0, 1, p.combination((2, p.sine_power(2, mp.pi))))], Grade.CONTINUOUS, True),
        ("abs(sin(pi*@))", [(0, 1, half_sine)], Grade.CONTINUOUS, True),
        ("max(0,sin(2*pi*@))", [(0, 0.5, sine)], Grade.CONTINUOUS, True),
        ("sign(sin(2*pi*@))", [(0, 0.5, ONE), (0.5, 1, p.polynomial(-1))], Grade.BOUNDED, False),
        ("(ceil(@)-@)", [(0, 1, p.polynomial(1, -1))], Grade.BOUNDED, True),
        ("(floor(2*@)==2*floor(@))", [(0, 0.5, ONE)], Grade.BOUNDED, True)])
    return repeated(text, pieces, grade, positive, decades(random, 1, wish.periods))


def wires(random, wish):
    count = decades(random, 1, wish.periods)
    duty = decades(random, min(0.3, max(1e-4, count * wish.thinnest)), 0.4)
    if random.random() < 0.5:
        return repeated(f"(@-floor(@)<{number(duty)})", [(0, duty, ONE)], Grade.BOUNDED, True, count)
    while not (wire := random.choice([box, bump, cut_off])(random, wish)).compact:
        pass
    moved = p.affine(wire.primitive, 0.5, duty)
    pieces = [(0.5 + start * mpf(duty), 0.5 + end * mpf(duty), moved) for start, end, _ in wire.pieces]
    text = wire.text.replace("@", f"((@-floor(@)-0.5)/{number(duty)})")
    return repeated(text, pieces, wire.grade, wire.positive, count)


def repeated(text, pieces, grade, positive, count):
    kinks = [n + end for n in range(-3, 3) for piece in pieces for end in (0, *piece[:2])]
    return Shape(text, everywhere(p.periodic(p.piecewise(pieces))), grade, positive, count, kinks)


def composition(random, wish):
    def tree(depth):
        if depth == 0:
            return minus("@", between(random, -1, 1))
        inner = tree(depth - 1)
        if random.random() < 0.3:
            inner = f"({inner}{random.choice('+-*')}{tree(0)})"
        return f"({random.choice(OUTER).replace('@', inner)})"

    text = tree(random.randint(1, 3))
    primitive = p.by_quadrature(function_of(text.replace("@", "t"), "t"), [-1, 0, 1])
    return Shape(window(random, text), [(-1, 1, primitive)], Grade.BOUNDED, False)


def tangent(random, wish):
    """Up to a little before the poles."""
    reach = between(random, 1, 1.56)
    primitive = p.by_quadrature(lambda t: mp.tan(reach * t), [-1, 0, 1])
    return Shape(window(random, f"tan({number(reach)}*@)"), [(-1, 1, primitive)], Grade.BOUNDED, False)


# With their shares. Those that need quadrature are rare, as they are slow.
MAKERS = {box: 10, step: 3, level_set: 3, bump: 8, peak: 10, layer: 8, cut_off: 6, cusp: 8, near_singular: 4, wave: 6,
          wires: 7, composition: 3, tangent: 1}
