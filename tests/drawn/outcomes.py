"""Compares the program's answers with the truth, and sums them up."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from mpmath import mp

from shapes import Grade

LOWER = ["goal_lower", "lower_bound"]
UPPER = ["goal_upper", "upper_bound", "ainsworth"]
FALSE, ERROR, REFUSED, WITHHELD, GUARANTEED = "FALSE BOUND", "ERROR", "refused", "not guaranteed", "guaranteed"
# Upper ends of the classes of relative widths. The last class holds the cases whose truth cancels to 0.
WIDTHS = [1e-12, 1e-9, 1e-6, 1e-3, 1e-1, 1e1, 1e3, 1e6, 1e16, math.inf]


@dataclass
class Outcome:
    seed: int
    kind: str
    bounded: bool
    seconds: float
    verdict: str
    remark: str = ""
    width: float = math.nan

    @property
    def is_failure(self):
        return self.verdict in (FALSE, ERROR) or (self.bounded and self.verdict != GUARANTEED)

    def __str__(self):
        data = "" if self.bounded else ", unbounded"
        return f"seed {self.seed} ({self.kind}{data}): {self.verdict}: {self.remark}"


def violations(case, row):
    """mpmath compares a double with its own numbers exactly. NaN fails both tests."""
    for name, value in row.items():
        truth = case.most if name in LOWER else case.least
        if (name in LOWER and not value <= truth) or (name in UPPER and not value >= truth):
            miss = mp.nstr(abs(value - truth) / abs(truth), 2) if truth else "all"
            yield f"cycle {row['cycle']:g} has {name} = {value!r}, but the truth is {mp.nstr(truth, 20)} ({miss} off)"


def judge(seed, case, answer):
    def outcome(*verdict):
        return Outcome(seed, case.kind, case.grade != Grade.UNBOUNDED, answer["seconds"], *verdict)

    if "rows" not in answer:
        text = answer.get("error") or answer["refusal"]
        return outcome(ERROR if "error" in answer else REFUSED, text if len(text) < 300 else "... " + text[-300:])
    rows = [{name: float(text) for name, text in row.items()} for row in answer["rows"]]
    guaranteed = [row for row in rows if row.get("guaranteed") == 1]
    if false := [text for row in guaranteed for text in violations(case, row)]:
        return outcome(FALSE, false[0])
    if not rows or len(guaranteed) < len(rows):
        return outcome(WITHHELD, " ".join(answer["assumptions"]))
    lower, upper = (next(rows[-1][name] for name in names if name in rows[-1]) for names in (LOWER, UPPER))
    if not math.isfinite(upper - lower):
        return outcome(WITHHELD, "a bound is infinite")
    return outcome(GUARANTEED, "", float((upper - lower) / abs(case.least)) if case.least else math.inf)


def print_widths(outcomes):
    classes = defaultdict(Counter)
    for outcome in outcomes:
        for kind in (outcome.kind, "total"):
            classes[kind][next(limit for limit in WIDTHS if outcome.width <= limit)] += 1
    print(f"\n{'Width / |truth|, up to':24}" + "".join(f"{limit:7.0e}" for limit in WIDTHS))
    for kind in sorted(classes, key=lambda kind: (kind == "total", kind)):
        print(f"{kind:24}" + "".join(f"{classes[kind][limit] or '.':>7}" for limit in WIDTHS))


def summarise(outcomes):
    """Returns whether the test is passed."""
    guaranteed = [outcome for outcome in outcomes if outcome.verdict == GUARANTEED]
    print_widths(guaranteed)
    widest = sorted((o for o in guaranteed if o.width <= WIDTHS[-2]), key=lambda o: -o.width)[:5]
    print("\nWidest seeds:", ", ".join(f"{o.seed} ({o.width:.0e})" for o in widest))
    slowest = sorted(outcomes, key=lambda o: -o.seconds)[:5]
    print("Slowest seeds:", ", ".join(f"{o.seed} ({o.seconds:.2f} s)" for o in slowest),
          f"of {sum(o.seconds for o in outcomes):.0f} s in all")
    verdicts = Counter(outcome.verdict for outcome in outcomes)
    bounded, proven = (sum(outcome.bounded for outcome in group) for group in (outcomes, guaranteed))
    print(f"{len(outcomes)} cases: {verdicts[FALSE]} with a false bound, {verdicts[ERROR]} crashed or hung.")
    print(f"{bounded} have bounded data, and {proven} of these are guaranteed ({proven / max(1, bounded):.2%}).")
    print(f"{len(outcomes) - bounded} have unbounded data, and {len(guaranteed) - proven} of these are guaranteed.")
    return verdicts[FALSE] + verdicts[ERROR] == 0 and 100 * proven >= 99 * bounded
