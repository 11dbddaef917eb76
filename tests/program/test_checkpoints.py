import json
import shutil
import signal
import subprocess
import time
import unittest

from meshes import Quadrilaterals
from support import ROOT, ProgramTest, command, example

L_SHAPE = [example("l_shape"), "Output/Checkpoint=true", "Refinement/Tolerance=0.03"]


class Checkpoints(ProgramTest):
    def unbroken(self, *arguments):
        self.midside(*arguments)
        table = self.table()
        shutil.rmtree(self.output)
        return table

    def start(self, *arguments):
        process = subprocess.Popen(command(*arguments), cwd=self.directory, stdout=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def wait_for(self, path, process):
        while not path.exists():
            self.assertIsNone(process.poll())
            time.sleep(0.002)

    def test_resuming_on_other_ranks_equals_an_unbroken_run(self):
        for element in ["rotated_q1", "crouzeix_raviart"]:
            arguments = [*L_SHAPE, f"Discretization/Element={element}", "Refinement/Tolerance=0.05"]
            expected = self.unbroken(*arguments)
            self.midside(*arguments, "Refinement/Maximum cycles=3", ranks=2, status=3)
            self.midside(*arguments, "--resume", "Refinement/Tolerance=0.07", ranks=3)
            self.midside(*arguments, "--resume")
            self.assert_same_table(self.table(), expected)
            self.midside(*arguments, "--resume")
            self.assert_same_table(self.table(), expected)
            shutil.rmtree(self.output)

    def test_a_loose_solve_resumes_from_the_same_guess(self):
        arguments = [*L_SHAPE, "Solver/Tolerance=1e-2", "Refinement/Tolerance=0.06"]
        expected = self.unbroken(*arguments)
        self.midside(*arguments, "Refinement/Maximum cycles=4", status=3)
        self.midside(*arguments, "--resume")
        self.assertEqual(self.table(), expected)

    def test_moved_meshes_and_extrapolation_resume_too(self):
        arguments = [example("papers/mao_chen_shi_uniform"), "Output/Checkpoint=true", "Mesh/Distortion=0.1"]
        expected = self.unbroken(*arguments, "Refinement/Maximum cycles=3")
        self.midside(*arguments, "Refinement/Maximum cycles=2")
        self.midside(*arguments, "Refinement/Maximum cycles=3", "--resume", ranks=3)
        self.assert_same_table(self.table(), expected)

    def test_an_estimate_is_confirmed_across_a_break(self):
        for strategy in ["bulk", "uniform"]:
            arguments = [example("sensor"), "Output/Checkpoint=true", "Refinement/Tolerance=2e-3",
                         f"Refinement/Strategy={strategy}"]
            expected = self.unbroken(*arguments)
            self.midside(*arguments, f"Refinement/Maximum cycles={len(expected) - 1}", status=3)
            for ranks in [3, 1]:  # before the confirming cycle, and after it
                self.midside(*arguments, "--resume", ranks=ranks)
                self.assert_same_table(self.table(), expected)
            shutil.rmtree(self.output)

    def test_a_run_that_is_killed_while_it_writes_loses_nothing(self):
        expected = self.unbroken(*L_SHAPE)
        for ranks in [1, 3]:
            # The run stops dead when it opens this pipe, with its fifth checkpoint's files still to come.
            self.output.mkdir()
            subprocess.run(["mkfifo", self.output / "solution-0004.0.vtu.part"], check=True)
            process = self.start(*L_SHAPE, "Output/Fields=all")
            self.wait_for(self.output / "checkpoint/cycle-000003", process)
            while len(self.table()) < 5:
                time.sleep(0.002)
            process.kill()
            process.wait()
            self.assertEqual(self.summary()["status"], "running")
            self.assert_same_table(self.table(), expected[:5])

            draft = self.output / "checkpoint/cycle-000004.part"
            draft.mkdir()
            (draft / "refined-0.txt").write_text("0 1\n1")
            self.midside(*L_SHAPE, "--resume", ranks=ranks)
            self.assert_same_table(self.table(), expected)
            shutil.rmtree(self.output)

    def test_a_damaged_checkpoint_falls_back_to_the_one_before(self):
        expected = self.unbroken(*L_SHAPE)
        for name, ranks in [("state.json", 1), ("refined-0.txt", 3), ("guess-0.bin", 1)]:
            self.midside(*L_SHAPE, "Refinement/Maximum cycles=5", status=3)
            file = self.output / "checkpoint/cycle-000004" / name
            file.write_bytes(file.read_bytes()[:-9])
            self.assertIn("damaged", self.midside(*L_SHAPE, "--resume", ranks=ranks).stderr)
            self.assert_same_table(self.table(), expected)

    def test_a_changed_problem_or_a_missing_checkpoint_is_refused(self):
        self.assertIn("no checkpoint", self.midside(*L_SHAPE, "--resume", status=2).stderr)
        shutil.copy(ROOT / "parameter_files/darcy.csv", self.directory)
        darcy = [example("darcy"), "Output/Checkpoint=true", "Problem/Diffusion file=darcy.csv",
                 "Refinement/Relative tolerance=0.1"]
        self.midside(*darcy)
        before = self.files()
        self.assertIn("Problem/Source", self.midside(*darcy, "--resume", "Problem/Source=1", status=2).stderr)
        (self.directory / "darcy.csv").write_text("1,2,3\n")
        self.assertIn("Problem/Diffusion file", self.midside(*darcy, "--resume", status=2).stderr)
        self.assertEqual(self.files(), before)

    def test_a_checkpoint_of_format_1_still_opens(self):
        expected = self.unbroken(*L_SHAPE)
        shutil.copytree(ROOT / "tests/checkpoints/format_1", self.output / "checkpoint")
        self.assertEqual(self.midside(*L_SHAPE, "--resume").stderr, "")
        state = json.loads((ROOT / "tests/checkpoints/format_1/cycle-000002/state.json").read_text())["state"]
        # Its rows stay as they were stored, although today's descent takes other steps.
        for row, stored in zip(expected, state["table"]):
            row.update({name: str(value) for name, value in stored.items()})
        self.assert_same_table(self.table(), expected)

    def test_a_checkpoint_without_curves_resumes_on_its_polygon(self):
        parabola = [example("l_shape"), f"Mesh/File={ROOT}/tests/meshes/second_order.msh", "Refinement/Tolerance=0"]
        for name, problem in [("circles", [example("papers/grajewski_cylinder_flux")]), ("second_order", parabola)]:
            arguments = [*problem, "Output/Checkpoint=true"]
            expected = self.unbroken(*arguments, "Mesh/Curves=polygon", "Refinement/Maximum cycles=5")
            shutil.copytree(ROOT / f"tests/checkpoints/format_1_{name}", self.output / "checkpoint")
            for n_cycles in [4, 5]:
                errors = self.midside(*arguments, "--resume", f"Refinement/Maximum cycles={n_cycles}").stderr
                self.assertIn("written for the mesh's polygon", errors)
            self.assert_same_table(self.table(), expected)
            shutil.rmtree(self.output)

    def test_the_cells_of_each_format_keep_the_numbers_that_stored_checkpoints_use(self):
        stored = json.loads((ROOT / "tests/checkpoints/refined_by_format.json").read_text())
        for form, refined in stored.items():
            mesh = Quadrilaterals(4, seed=1).write(self.directory / "mesh", form)
            self.midside(ROOT / "tests/checkpoints/refined_by_format.prm", f"Mesh/File={mesh}")
            self.assertEqual((self.output / "checkpoint/cycle-000003/refined-0.txt").read_text(), refined, form)

    def test_curved_cells_resume_too(self):
        # With a strong Robin term the meshes would depend on the ranks.
        arguments = [example("round_pipe"), "Output/Checkpoint=true", "Discretization/Element=rotated_q1",
                     "Problem/Transfer=", "Problem/Dirichlet=pipe: 360; outside: 290",
                     "Refinement/Relative tolerance=1e-8"]
        expected = self.unbroken(*arguments)
        self.midside(*arguments, "Refinement/Maximum cycles=2", ranks=2, status=3)
        self.assertIn("Mesh/Curves", self.midside(*arguments, "--resume", "Mesh/Curves=polygon", status=2).stderr)
        self.midside(*arguments, "--resume", ranks=3)
        self.assert_same_table(self.table(), expected)

    def test_sigterm_ends_the_run_in_order(self):
        process = self.start(*L_SHAPE, "Refinement/Tolerance=1e-9")
        self.wait_for(self.output / "checkpoint", process)
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.wait(timeout=600), 3)
        self.assertIn("signal", self.summary()["stop"])
        self.assertTrue((self.output / "report.html").exists())
        self.assertTrue((self.output / f"checkpoint/cycle-{len(self.table()) - 1:06}").exists())

    def test_a_full_disk_keeps_what_is_written(self):
        self.midside(*L_SHAPE, "Refinement/Maximum cycles=3", status=3)
        for name, ranks in [("convergence.csv", 1), ("solution-0008.1.vtu", 2)]:
            before = self.table()
            (self.output / f"{name}.part").symlink_to("/dev/full")
            errors = self.midside(*L_SHAPE, "--resume", ranks=ranks, status=1).stderr
            self.assertRegex(errors, f"cannot write .*{name}.*No space left")
            self.assertEqual(self.table()[:len(before)], before)
        self.midside(*L_SHAPE, "--resume")

    def test_an_unwritable_directory_is_reported_before_the_first_solve(self):
        (self.directory / "file").write_text("kept")
        result = self.midside(*L_SHAPE, "Output/Directory=file/results", status=1)
        self.assertRegex(result.stderr, "cannot write .*not a directory")
        self.assertEqual(result.stdout, "")


if __name__ == "__main__":
    unittest.main()
