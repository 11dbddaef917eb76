import base64
import re
import struct
import unittest
import zlib
from xml.etree import ElementTree

from support import PROGRAM, ROOT, ProgramTest, example

SHORT = "Refinement/Tolerance=0.05"


def array_of(piece, name):
    """An array of doubles in a VTU file, compressed in one block."""
    text = piece.find(f".//DataArray[@Name='{name}']").text.strip()
    data = zlib.decompress(base64.b64decode(text[24:]))
    return struct.unpack(f"{len(data) // 8}d", data)


class CommandLine(ProgramTest):
    def test_the_run_ends_with_the_guarantee_and_leaves_its_files(self):
        result = self.midside(example("l_shape"), SHORT)
        self.assertRegex(result.stdout.splitlines()[-1], r"energy error is guaranteed to lie between 4\.5\d+e-02 and")
        self.assertEqual(result.stderr, "")
        summary, table = self.summary(), self.table()
        self.assertEqual((summary["format"], summary["status"], summary["guaranteed"]), (1, "tolerance_met", True))
        self.assertEqual(summary["last"], {name: float(value) for name, value in table[-1].items()})
        self.assertAlmostEqual(summary["area"], 3)
        self.assertEqual(set(summary["seconds"]),
                         {"total", "mesh", "setup", "assemble", "solve", "estimate", "postprocess", "output"})
        self.assertGreaterEqual(len(table[0]["upper_bound"]), 14)

        self.midside(self.output / "parameters.prm")
        self.assertEqual(self.table(), table)

    def test_the_fields_hold_the_solution_and_its_errors(self):
        for element, corners in [("rotated_q1", 4), ("crouzeix_raviart", 3)]:
            self.midside(example("l_shape"), "Refinement/Tolerance=0", "Output/Fields=all",
                         f"Discretization/Element={element}", ranks=2)
            series = ElementTree.parse(self.output / "solution.pvd").findall(".//DataSet")
            self.assertEqual(len(series), len(self.table()))
            pieces = [ElementTree.parse(self.output / piece.get("Source")) for piece in
                      ElementTree.parse(self.output / series[-1].get("file")).findall(".//Piece")]
            for field, column in [("indicator", "upper_bound"), ("true_error", "error_energy")]:
                squares = sum(value**2 for piece in pieces for value in array_of(piece, field)) / corners
                self.assertAlmostEqual(squares**0.5, self.summary()["last"][column], delta=1e-6)
            self.assertAlmostEqual(max(max(array_of(piece, "solution")) for piece in pieces), 2**(1 / 3), delta=0.02)
            self.assertEqual(len(array_of(pieces[0], "equilibrated_flux")), 3 * len(array_of(pieces[0], "diffusion")))

    def test_the_fields_keep_small_cells_far_from_the_origin(self):
        self.midside(ROOT / "tests/files/vtu_utm.prm")
        points = array_of(ElementTree.parse(self.output / "solution-0000.0.vtu"), "Points")
        cells = [points[k:k + 12] for k in range(0, len(points), 12)]
        self.assertEqual(len(set(cells)), 4096)
        for x0, y0, _, x1, y1, _, x2, y2, _, x3, y3, _ in cells:
            self.assertEqual((x2 - x0) * (y3 - y1) - (x3 - x1) * (y2 - y0), 2 * (20 / 64)**2)

    def test_the_fields_have_the_files_regions_and_replace_those_of_an_earlier_run(self):
        self.midside(example("l_shape"), SHORT, "Output/Fields=all", ranks=2)
        (self.output / "solution-mine.vtu").touch()
        self.midside(example("l_shape"), f"Mesh/File={ROOT}/tests/files/partitioned_2_2.msh", "Mesh/Regions=rim: x > 1",
                     "Refinement/Tolerance=0", "Refinement/Maximum cycles=1")
        self.assertEqual({path.name for path in self.output.glob("solution*")},
                         {"solution-0000.0.vtu", "solution-0000.pvtu", "solution.pvd", "solution-mine.vtu"})
        self.assertEqual(set(array_of(ElementTree.parse(self.output / "solution-0000.0.vtu"), "region")), {7, 8})

    def test_recovered_fields_are_written_without_an_exact_solution(self):
        self.midside(example("papers/mao_chen_shi_uniform"), "Problem/Exact solution=", "Problem/Source=1",
                     "Estimation/Recovery=quadratic_patch,extrapolation", "Refinement/Maximum cycles=2",
                     "Mesh/Subdivisions=24, 24")
        piece = ElementTree.parse(self.output / "solution-0001.0.vtu")
        for name in ["quadratic_patch", "extrapolation"]:
            self.assertAlmostEqual(max(array_of(piece, name)), 0.0737, delta=1e-3)
            self.assertAlmostEqual(max(array_of(piece, name + "_gradient")), 0.3377, delta=0.02)

    def test_any_number_of_ranks_gives_the_same_table(self):
        # Three cells: at first, the fourth rank owns none.
        settings = [SHORT, "Mesh/Initial refinement=0"]
        self.midside(example("l_shape"), *settings)
        expected = self.table()
        for ranks in [2, 3, 4]:
            self.midside(example("l_shape"), *settings, ranks=ranks)
            self.assertEqual(self.summary()["ranks"], ranks)
            self.assert_same_table(self.table(), expected)

    def test_a_limit_gives_status_3_and_results(self):
        self.midside(example("l_shape"), "Refinement/Maximum cycles=2", status=3)
        self.assertEqual((self.summary()["status"], len(self.table())), ("limit_reached", 2))

    def test_bad_input_gets_one_message_and_spoils_nothing(self):
        self.midside(example("l_shape"), SHORT)
        before = self.files()
        for setting, message in [
            ("Problem/Sorce=1", "Did you mean 'Source'"),
            ("Problem/Source=sin(x", "Problem/Source.*position 6"),
            ("Problem/Diffusion=1, 2, 1", "Problem/Diffusion.*not positive definite"),
            ("Problem/Diffusion=0.9 - x", "Problem/Diffusion.*not positive definite"),
            ("Problem/Source=sqrt(0.99 - x)", "Problem/Source.*NaN"),
            ("Problem/Dirichlet=log(0.5 - x)", "Problem/Dirichlet.*NaN"),
            ("Problem/Dirichlet=left: 0", "Problem/Dirichlet.*no condition.*right.*inner"),
            ("Mesh/Transformation=x + 0.45*(abs(r - 0.7) < 0.1), y + 0.45*(abs(r - 0.7) < 0.1)",
             "Mesh/Transformation.*not convex"),
        ]:
            for ranks, flags in [(1, []), (1, ["--check"]), (3, [])]:
                with self.subTest(setting, ranks=ranks, flags=flags):
                    errors = self.midside(example("l_shape"), setting, *flags, ranks=ranks, status=2).stderr
                    self.assertRegex(errors, message)
                    self.assertEqual(errors.count("Error:"), 1)
                    self.assertTrue(ranks > 1 or errors.count("\n") == 1, errors)
        self.assertEqual(self.files(), before)

    def test_a_matrix_that_rounding_makes_singular_gets_one_message(self):
        file = self.directory / "layers.prm"
        file.write_text("subsection Problem\nset Diffusion = 1, 0, 1e20\nset Source = 1\n"
                        "set Dirichlet = left: 0; right: 1\nset Neumann = rest: 0\nend\n")
        errors = self.midside(file, "Discretization/Element=q1", "Mesh/Subdivisions=2, 2",
                              "Refinement/Strategy=uniform", "Refinement/Maximum cycles=4", status=1).stderr
        self.assertRegex(errors, r"\AError: .*the matrix is singular.*\n\Z")

    def test_flags(self):
        self.assertIn("--resume", self.execute([PROGRAM, "--help"]).stdout)
        self.assertRegex(self.execute([PROGRAM, "--version"]).stdout, r"^midside \d+\.\d+\.\d+$")
        self.assertIn("no parameter file", self.execute([PROGRAM], status=2).stderr)
        self.assertIn("--chek", self.midside(example("l_shape"), "--chek", status=2).stderr)
        self.assertIn("12 cells", self.midside(example("l_shape"), "--check").stdout)
        self.assertFalse(self.output.exists())

    def test_every_shipped_file_is_valid(self):
        for file in sorted((ROOT / "parameter_files").rglob("*.prm")):
            with self.subTest(file.name):
                self.assertTrue(file.read_text().startswith("# "))
                self.midside(file, "--check")

    def test_a_comparison_joins_its_runs(self):
        result = self.midside(example("l_shape"), SHORT, "--compare=Discretization/Element=rotated_q1,han")
        self.assertEqual([line.split()[0] for line in result.stdout.splitlines()[-2:]], ["rotated_q1", "han"])
        rows = [row for row in self.table("comparison.csv") if row.pop("Discretization/Element") == "han"]
        self.assertEqual(rows, self.table("2-han/convergence.csv"))
        self.assertEqual((self.output / "comparison.html").read_text().count("<figure"), 1)

        before = self.files()
        self.midside(example("l_shape"), "--compare=Discretization/Element=q1,hann", status=2)
        self.assertEqual(self.files(), before)

    def test_values_of_a_comparison_stay_text(self):
        self.midside(example("l_shape"), "Refinement/Tolerance=1", "--compare=Problem/Source=-x*(x<y)|min(x,y)/2")
        self.assertEqual([row["Problem/Source"] for row in self.table("comparison.csv")], ["'-x*(x<y)", "min(x,y)/2"])
        self.assertIn("(x&lt;y)", (self.output / "comparison.html").read_text())

    def test_a_long_cycle_shows_its_stages_as_plain_lines(self):
        log = self.midside(example("l_shape_integral"), "Mesh/Initial refinement=7", "Goal/Quantity=none",
                           "Estimation/Estimators=none", "Refinement/Tolerance=0", "Refinement/Maximum cycles=1",
                           "Output/Fields=none", "Output/Report=false").stdout
        self.assertEqual(re.findall(r"cycle 0, 49152 cells: (\w+)", log)[:2], ["assemble", "solve"])
        self.assertNotIn("\033", log)


if __name__ == "__main__":
    unittest.main()
