"""Runs drawn problems whose answers are known, and compares the guaranteed bounds with them, without any tolerance.

Passes if no bound is false, nothing crashes or hangs, and 99% of the cases with bounded data are guaranteed.
"""

import argparse
import multiprocessing
import os
import sys
from random import Random

from mpmath import mp

import energies
import goals
from formula import GRAMMAR, TOKEN
from outcomes import judge, summarise
from runner import Runner
from setting import Setting
from verify import check_closed_forms

PROBLEMS = {**goals.PROBLEMS, **energies.PROBLEMS}
runner = None  # each worker's own


def draw(seed):
    random = Random(seed)
    problem, = random.choices(list(PROBLEMS), list(PROBLEMS.values()))
    # Crowded cases are slow and so must be rare. Left to chance, a short run might have none.
    return problem(Setting(random, crowded=seed % 100 == 99))


def start_worker(path, timeout):
    global runner
    runner = Runner(path, timeout)


def attempt(seed):
    """The outcome, and which parts of the grammar were used."""
    case = draw(seed)
    tokens = {token for key, value in case.settings.items() if key.startswith(("Problem", "Goal"))
              for token in TOKEN.findall(str(value))}
    return judge(seed, case, runner.answer(case.settings)), tokens & GRAMMAR


def show(seed):
    case = draw(seed)
    truth = ("" if case.least == case.most else "at least ") + mp.nstr(case.least, 25)
    print(f"# Seed {seed}: {case.kind}, with {case.grade.name.lower()} data. The truth is {truth}.")
    print(case.as_prm(), end="")


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("--runner", help="the path of drawn_runner")
    task.add_argument("--show", type=int, metavar="SEED", help="print this case as a parameter file")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=os.environ.get("MIDSIDE_DRAWN_CASES", "300"),
                        help="by default MIDSIDE_DRAWN_CASES, or 300")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--timeout", type=float, default=600, help="seconds for one case")
    parser.add_argument("--verify", action="store_true",
                        help="also check the closed forms, and that the cases use the whole grammar")
    return parser.parse_args()


def main():
    arguments = parse_arguments()
    if arguments.show is not None:
        show(arguments.show)
        return 0
    if arguments.verify:
        check_closed_forms()
    outcomes, unused = [], set(GRAMMAR)
    with multiprocessing.Pool(arguments.jobs, start_worker, (arguments.runner, arguments.timeout)) as pool:
        for outcome, tokens in pool.imap_unordered(attempt, range(arguments.first, arguments.first + arguments.count)):
            outcomes.append(outcome)
            unused -= tokens
            if outcome.is_failure:
                print(outcome, flush=True)
    if any(outcome.is_failure for outcome in outcomes):
        print(f"\nFor a case's parameter file, run: {sys.executable} {sys.argv[0]} --show SEED")
    passed = summarise(outcomes)
    if arguments.verify and unused:
        print("No case uses:", *sorted(unused))
        return 1
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
