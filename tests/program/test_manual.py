"""Runs the commands of the first steps and of the README, and compares what they print with what the page shows."""

import os
import re
import shlex
import unittest
from decimal import Decimal

from support import PROGRAM, ROOT, ProgramTest

VARYING_COLUMNS = {"iterations", "seconds"}
OMISSION = ["..."]


def code_blocks(page):
    """Pairs of language and text."""
    return re.findall(r"^```(\w*)\n(.*?)^```$", (ROOT / page).read_text(), re.M | re.S)


def shown_runs(page):
    """Each block of output, with the first command of the shell block before it."""
    blocks = code_blocks(page)
    return [(shlex.split(script.replace("\\\n", " ").splitlines()[0], comments=True), output)
            for (first, script), (second, output) in zip(blocks, blocks[1:]) if (first, second) == ("sh", "text")]


def lines_of_words(text):
    """With a star in place of each entry of a varying column."""
    lines = []
    heading = []
    for words in map(str.split, text.splitlines()):
        if "cycle" in words and "cells" in words:
            heading = words
        elif not words:
            heading = []
        elif len(words) == len(heading):
            words = ["*" if column in VARYING_COLUMNS else word for column, word in zip(heading, words)]
        lines.append(words)
    return lines


def is_same_word(shown, printed):
    """A decimal number may differ by one unit of its last digit."""
    numbers = [re.fullmatch(r"(-?\d+\.\d+(?:e[-+]\d+)?)[.,]?", word) for word in (shown, printed)]
    if not all(numbers):
        return shown == printed
    a, b = (Decimal(number[1]) for number in numbers)
    return abs(a - b) <= Decimal(1).scaleb(a.as_tuple().exponent)


def matches(shown, printed):
    """A line of three dots stands for any number of lines."""
    if not shown:
        return not printed
    if shown[0] == OMISSION:
        return any(matches(shown[1:], printed[start:]) for start in range(len(printed) + 1))
    return (bool(printed) and len(shown[0]) == len(printed[0]) and all(map(is_same_word, shown[0], printed[0]))
            and matches(shown[1:], printed[1:]))


class Manual(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.directory / "parameter_files").symlink_to(ROOT / "parameter_files")
        plate = next(text for _, text in code_blocks("doc/first-steps.md") if text.startswith("subsection"))
        (self.directory / "plate.prm").write_text(plate)

    def check(self, page, parallel=False):
        chosen = [(words, shown) for words, shown in shown_runs(page) if (words[0] == "mpirun") == parallel]
        self.assertTrue(chosen, f"{page} shows no output")
        programs = {"scripts/run": PROGRAM, "build/midside": PROGRAM, "mpirun": os.environ.get("MPIEXEC")}
        for words, shown in chosen:
            with self.subTest(shlex.join(words)):
                printed = self.execute([programs.get(word, word) for word in words]).stdout
                self.assertTrue(matches(lines_of_words(shown), lines_of_words(printed)),
                                f"\n{page} shows\n{shown}\nbut the program prints\n{printed}")

    def test_the_first_steps_show_what_the_program_prints(self):
        self.check("doc/first-steps.md")

    @unittest.skipUnless("MPIEXEC" in os.environ, "MPIEXEC is not set")
    def test_the_first_steps_show_what_a_parallel_run_prints(self):
        self.check("doc/first-steps.md", parallel=True)

    def test_the_thermal_bridge_shows_what_the_program_prints(self):
        self.check("doc/thermal-bridge.md")

    def test_the_readme_shows_what_the_program_prints(self):
        self.check("README.md")

    def test_the_comparison_notices_a_stale_page(self):
        shown = "cycle cells iterations upper_bound\n...\n1 5 7 2.940e+01\n"
        for row, expected in [("1 5 9 2.941e+01", True), ("1 5 7 2.942e+01", False), ("1 6 7 2.940e+01", False),
                              ("1 5 7 2.940e+01\nA new line.", False)]:
            printed = f"cycle cells iterations upper_bound\n0 2 4 5.038e+01\n{row}\n"
            self.assertEqual(matches(lines_of_words(shown), lines_of_words(printed)), expected, row)


if __name__ == "__main__":
    unittest.main()
