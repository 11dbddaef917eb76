import unittest

from support import PROGRAM, ROOT, ProgramTest


class Installation(ProgramTest):
    def test_the_installed_program_and_library_work_outside_the_checkout(self):
        prefix = self.directory / "prefix"
        self.execute(["cmake", "--install", PROGRAM.parent, "--prefix", prefix])
        program = prefix / "bin/midside"
        self.assertNotIn(str(ROOT), self.execute(["ldd", program]).stdout)
        self.midside(prefix / "share/midside/parameter_files/darcy.prm", program=program)
        self.assertTrue(self.summary()["guaranteed"])

        self.execute(["cmake", "-S", prefix / "share/doc/midside/doc/examples", "-B", "examples",
                      f"-DCMAKE_PREFIX_PATH={prefix}"])
        self.execute(["cmake", "--build", "examples"])
        self.assertIn("Largest error", self.execute(["examples/plain_deal_ii"]).stdout)
        lower, upper = map(float, self.execute(["examples/certified_solve"]).stdout.split()[-2:])
        self.assertTrue(lower <= 0.03514425 <= upper < lower * 1.0003)  # by its Fourier series


if __name__ == "__main__":
    unittest.main()
