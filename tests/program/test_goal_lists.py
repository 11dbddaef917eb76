"""Goal/List and Output/Line, as a script sees them."""

import math
import shutil
import unittest

from support import ProgramTest, command, example

ROOF = example("standards/iso10211_case2")


class GoalLists(ProgramTest):
    def test_the_files_have_each_goal_by_name(self):
        printed = self.midside(ROOF).stdout
        goals, last = self.summary()["goals"], self.table()[-1]
        self.assertEqual(list(goals), ["heat_flow", *"ABCDEFGHI"])
        for name, goal in goals.items():
            self.assertTrue(goal["guaranteed"])
            self.assertEqual([goal["lower"], goal["value"], goal["upper"]],
                             [float(last[f"goal_{column}_{name}"]) for column in ["lower", "corrected", "upper"]])
        self.assertRegex(printed, r"heat_flow +9\.49\d+ +± 0\.000\d+ +guaranteed")
        inside = self.summary()["boundaries"]["inside"]
        self.assertAlmostEqual(inside["flux"], goals["heat_flow"]["value"], delta=0.005)
        self.assertEqual((inside["lowest"]["x"], inside["lowest"]["y"], inside["guaranteed"]), (0, 0, False))

    def test_a_single_goal_keeps_its_columns_and_shows_its_centre(self):
        printed = self.midside(example("standards/nafems_t4"), "Goal/Exact value=18.253757").stdout
        self.assertLessEqual({"goal_value", "goal_corrected", "goal_estimate", "dwr_absolute", "goal_error",
                              "effectivity", "goal_lower", "goal_upper"}, self.table()[-1].keys())
        self.assertEqual(printed.split()[4:7], ["goal_centre", "goal_margin", "rate"])
        self.assertNotIn("goal_value", printed)
        self.assertEqual(self.summary()["goals"]["goal"]["value"], float(self.table()[-1]["goal_corrected"]))

    def test_check_lists_the_goals(self):
        printed = self.midside(ROOF, "--check").stdout
        self.assertIn("Goals:\n  heat_flow: flux(inside)\n  A: point(0, 0.0475)\n", printed)
        self.assertIn("Goals:\n  point(0.6, 0.2)\n", self.midside(example("standards/nafems_t4"), "--check").stdout)
        self.assertNotIn("Goals", self.midside(example("l_shape"), "--check").stdout)

    def test_names_stay_text(self):
        name = 'Süd, "oben" =1'
        self.midside(ROOF, f"Goal/List={name}: point(0, 0); b: flux(inside)")
        self.assertEqual(float(self.table()[-1][f"goal_lower_{name}"]), self.summary()["goals"][name]["lower"])

    def test_a_bad_list_gets_status_2_and_writes_nothing(self):
        for ranks in [1, 3]:
            for entries, cause in [("A: point(0, 0); A: flux(inside)", "the name 'A' is repeated"),
                                   ("A: point(0, 0); B: point(0, 47.5)", "in the goal 'B', (0, 47.5) lies outside")]:
                message = self.midside(ROOF, f"Goal/List={entries}", ranks=ranks, status=2).stderr
                self.assertEqual(message.count(f"Goal/List: {cause}"), 1, message)
                self.assertFalse(self.output.exists())

    def test_a_list_resumes_on_other_ranks(self):
        # The second list has an estimate to confirm, beside an interval.
        mixed = ["Goal/List=a: point(0.1, 0.1); b: derivative(0.6, 0.2)", "Refinement/Tolerance=8"]
        for arguments in [[ROOF], [example("standards/nafems_t4"), *mixed]]:
            self.midside(*arguments, "Output/Checkpoint=true")
            expected = self.table()
            shutil.rmtree(self.output)
            arguments.append("Output/Checkpoint=true")
            self.midside(*arguments, f"Refinement/Maximum cycles={len(expected) - 1}", ranks=2, status=3)
            for ranks in [3, 1]:
                self.midside(*arguments, "--resume", ranks=ranks)
                self.assert_same_table(self.table(), expected)
            self.assertIn("Goal/List", self.midside(*arguments, "Goal/List=c: mean()", "--resume", status=2).stderr)
            shutil.rmtree(self.output)

    def test_a_comparison_sets_the_goals_side_by_side(self):
        variation = "Discretization/Element=rotated_q1,crouzeix_raviart"
        printed = self.execute([*command(ROOF), "--compare", variation]).stdout
        self.assertRegex(printed, r"\nH +16\.76\d+ ± \S+ guaranteed +16\.76\d+ ± \S+ guaranteed\n")
        self.assertIn("goal_lower_H", self.table("comparison.csv")[-1])
        self.assertIn("heat_flow", (self.output / "comparison.html").read_text())

    def test_a_line_has_the_solution_and_no_values_outside(self):
        for ranks in [1, 3]:
            self.midside(example("l_shape_enhanced"), "Output/Line=0.5, -1, 0.5, 1, 9", "Refinement/Tolerance=2e-3",
                         ranks=ranks)
            rows = self.table("line.csv")
            self.assertEqual(list(rows[0]), ["distance", "x", "y", "solution"])
            self.assertEqual([float(row["distance"]) for row in rows], [k / 4 for k in range(9)])
            self.assertEqual([row["solution"] == "" for row in rows], [True] * 4 + [False] * 5)
            for row in rows[4:]:
                x, y = float(row["x"]), float(row["y"])
                exact = math.hypot(x, y) ** (2 / 3) * math.sin(2 * math.atan2(y, x) / 3)
                self.assertAlmostEqual(float(row["solution"]), exact, delta=2e-4)
        for line, cause in [("0, 0, 1, 1", "x1, y1, n"), ("0, 0, 1, 1, 1", "from 2"), ("0, 0, 0, 0, 5", "same")]:
            self.assertIn(cause, self.midside(ROOF, f"Output/Line={line}", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
