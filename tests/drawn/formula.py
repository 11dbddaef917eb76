"""The text of formulas: drawing the numbers in it, and reading it with a parser of our own.

A text denotes exact arithmetic on the doubles nearest to its numbers; `pi` is the real one.
"""

import math
import re

from mpmath import mp

# Moments are taken about the origin, which at map coordinates cancels up to 30 digits.
mp.dps = 70

FUNCTIONS = ("sin cos tan asin acos atan atan2 sinh cosh tanh sech exp log ln log2 log10 sqrt pow erf erfc abs sign "
             "floor ceil min max if").split()
GRAMMAR = {*FUNCTIONS, *"x y r phi nx ny pi + - * / ^ ** < <= > >= == != && || ! ? :".split()}
TOKEN = re.compile(r"[\d.]+(?:e[-+]?\d+)?|\w+|\*\*|[<>=!]=|&&|\|\||\S")
PRECEDENCE = [["||"], ["&&"], ["<", "<=", ">", ">=", "==", "!="], ["+", "-"], ["*", "/"]]


def number(value):
    """The shortest text of a double, fit to stand as a factor."""
    text = repr(float(value)).removesuffix(".0")
    return f"({text})" if value < 0 else text


def minus(name, value):
    return name if value == 0 else f"({name}{'-' if value > 0 else '+'}{number(abs(value))})"


def rounded(value, digits=3):
    return float(f"{float(value):.{digits}g}")


def between(random, low, high):
    return rounded(random.uniform(low, high))


def decades(random, low, high):
    """Each decade is as likely as any other."""
    return rounded(low * (high / low) ** random.random())


def signed(random, value):
    return random.choice([value, -value])


class Translation:
    """Into a Python expression, by recursive descent."""

    def __init__(self, text):
        self.tokens = ["", *reversed(TOKEN.findall(text))]
        self.numbers = []
        self.source = self.conditional()
        self.expect("")

    def accept(self, *wanted):
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def expect(self, wanted):
        if self.accept(wanted) is None:
            raise SyntaxError(f"'{wanted}' is expected, not '{self.tokens[-1]}'")

    def conditional(self):
        condition = self.binary(0)
        if not self.accept("?"):
            return condition
        if_true = self.conditional()
        self.expect(":")
        return f"({if_true} if {condition} else {self.conditional()})"

    def binary(self, level):
        if level == len(PRECEDENCE):
            return self.factor()
        source = self.binary(level + 1)
        while operator := self.accept(*PRECEDENCE[level]):
            source += {"||": " or ", "&&": " and "}.get(operator, operator) + self.binary(level + 1)
            if level < PRECEDENCE.index(["+", "-"]):
                source = f"int(bool({source}))"
        return source

    def factor(self):
        if sign := self.accept("-", "!"):
            return f"(-{self.factor()})" if sign == "-" else f"int(not {self.factor()})"
        base = self.atom()
        return f"({base}**{self.factor()})" if self.accept("^", "**") else base

    def atom(self):
        token = self.tokens.pop()
        if token[0].isdigit():
            self.numbers.append(float(token))
            return f"numbers[{len(self.numbers) - 1}]"
        if token == "(":
            source = self.conditional()
        elif self.accept("("):
            arguments = [self.conditional()]
            while self.accept(","):
                arguments.append(self.conditional())
            source = "{1} if {0} else {2}".format(*arguments) if token == "if" else f"{token}({','.join(arguments)})"
        else:
            return token
        self.expect(")")
        return f"({source})"


def function_of(text, variables, library=mp):
    """The formula as a Python function; `library` is mpmath's context or, for speed, the module math."""
    translation = Translation(text)
    names = {name: getattr(library, name) for name in [*FUNCTIONS, "pi"] if hasattr(library, name)}
    names.update(ln=library.log, log2=lambda t: library.log(t, 2), sech=lambda t: 1 / library.cosh(t),
                 sign=lambda t: (t > 0) - (t < 0),
                 numbers=[value if library is math else mp.mpf(value) for value in translation.numbers])
    return eval(f"lambda {variables}: {translation.source}", names)
