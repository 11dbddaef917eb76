"""A fault of the machine is reported as one, and never as a fault of the input."""

import os
import resource
import subprocess
import unittest

from support import ROOT, ProgramTest, command, example

SHORT = [example("l_shape"), "Refinement/Tolerance=0.1"]


def limited(kind, amount):
    return lambda: resource.setrlimit(kind, (amount, amount))


class MachineFaults(ProgramTest):
    def test_a_temporary_file_that_cannot_be_written_gives_status_1(self):
        for mesh in ["meshes/ascii_4_1.msh", "meshes/rectangle.geo"]:
            result = self.execute(command(*SHORT, f"Mesh/File={ROOT}/tests/{mesh}", "--check"), status=1,
                                  preexec_fn=limited(resource.RLIMIT_FSIZE, 100))
            self.assertRegex(result.stderr, f"cannot write '{self.tmpdir}.*File too large")

    def test_a_failed_write_to_standard_output_gives_status_1_and_the_files(self):
        reader, closed_pipe = os.pipe()
        os.close(reader)
        full_device = os.open("/dev/full", os.O_WRONLY)
        for out, cause in [(full_device, "No space left"), (closed_pipe, "Broken pipe")]:
            for flags in [["--check"], ["--print-parameters"], []]:
                result = subprocess.run(command(*SHORT, *flags), cwd=self.directory, stdout=out,
                                        stderr=subprocess.PIPE, text=True, timeout=600)
                self.assertEqual(result.returncode, 1)
                self.assertIn(f"cannot write to standard output: {cause}", result.stderr)
            os.close(out)
        self.assertEqual(self.summary()["status"], "tolerance_met")

    def test_an_unfinished_first_checkpoint_starts_the_run_afresh(self):
        (self.output / "checkpoint/cycle-000000.part").mkdir(parents=True)
        resumed = [*SHORT, "Output/Checkpoint=true", "--resume"]
        self.assertIn("starts afresh", self.midside(*resumed).stderr)
        self.assertEqual(self.midside(*resumed).stderr, "")

    def test_the_memory_check_heeds_ulimit(self):
        for kind in [resource.RLIMIT_AS, resource.RLIMIT_DATA]:
            result = self.execute(command(*SHORT, "Mesh/Initial refinement=10"), status=2,
                                  preexec_fn=limited(kind, 3 * 10**9))
            self.assertRegex(result.stderr, r"needs at least 3.77 GB .* there are [0-2]")


if __name__ == "__main__":
    unittest.main()
