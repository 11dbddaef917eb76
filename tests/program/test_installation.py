import math
import os
import re
import shutil
import unittest

from support import PROGRAM, ROOT, ProgramTest

FLAVOUR, OTHER_FLAVOUR = ("Debug", "Release") if (PROGRAM.parent / "libmidside.g.so").exists() else ("Release", "Debug")

# As deal.II's tutorials have it.
TUTORIAL = """cmake_minimum_required(VERSION 3.3.0)
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
deal_ii_initialize_cached_variables()
project(mine)
add_executable(mine mine.cc)
deal_ii_setup_target(mine)
%s
target_link_libraries(mine midside::midside)
"""

# It does not start MPI, which only run() minds.
# The error of the zero function is the root of the torsion problem's energy.
SERIAL_PROGRAM = """#include <midside/driver/certify.h>
#include <midside/driver/run.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
#include <iostream>
int main()
{
  try { midside::run({}); } catch (const midside::RunError &error) { std::cerr << error.what(); }
  dealii::Triangulation<2> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, 8);
  dealii::DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(dealii::FE_Q<2>(1));
  midside::CertifyParameters parameters;
  parameters.problem.source = "1";
  const auto found = midside::certify(dofs, dealii::Vector<double>(dofs.n_dofs()), parameters);
  std::cout << found.lower << ' ' << found.upper << '\\n';
}
"""
TORSION = 0.03514425  # by its Fourier series


def numbers_by_line(text):
    return [[float(word) for word in re.findall(r"\d[\d.]*(?:e[-+]\d+)?", line)] for line in text.splitlines()]


class Installation(ProgramTest):
    def install(self):
        prefix = self.directory / "prefix"
        self.execute(["cmake", "--install", PROGRAM.parent, "--prefix", prefix])
        return prefix

    def configure(self, lines, *options, status=0):
        """Returns CMake's errors, without its line breaks."""
        (self.directory / "CMakeLists.txt").write_text(TUTORIAL % lines)
        (self.directory / "mine.cc").write_text(SERIAL_PROGRAM)
        return " ".join(self.execute(["cmake", "-S", ".", "-B", "mine", "-G", "Unix Makefiles", *options],
                                     status).stderr.split())

    def build_and_run_serial_program(self):
        self.execute(["cmake", "--build", "mine", "--target", "mine", "--parallel", "2"])
        result = self.execute(["mine/mine"])
        self.assertIn("MPI_InitFinalize", result.stderr)
        lower, upper = map(float, result.stdout.split())
        self.assertTrue(lower <= math.sqrt(TORSION) <= upper < lower * 1.1)

    def test_the_installed_program_and_the_examples_work_outside_the_checkout(self):
        prefix = self.install()
        program = prefix / "bin/midside"
        self.assertNotIn(str(ROOT), self.execute(["ldd", program]).stdout)
        self.midside(prefix / "share/midside/parameter_files/darcy.prm", program=program)
        self.assertTrue(self.summary()["guaranteed"])

        self.execute(["cmake", "-S", prefix / "share/doc/midside/doc/examples", "-B", "examples",
                      f"-DCMAKE_PREFIX_PATH={prefix}"])
        self.execute(["cmake", "--build", "examples"])
        self.assertIn("Largest error", self.execute(["examples/plain_deal_ii"]).stdout)
        lower, upper = map(float, self.execute(["examples/certified_solve"]).stdout.split()[-2:])
        self.assertTrue(lower <= TORSION <= upper < lower * 1.0003)
        self.check_adaptive_poisson([])
        self.check_adaptive_poisson([os.environ["MPIEXEC"], "-n", "3"])
        self.check_stokes()

    def check_adaptive_poisson(self, launcher):
        for degree in "12":
            text = self.execute([*launcher, "examples/adaptive_poisson", degree]).stdout
            rows = numbers_by_line(text)
            self.assertEqual(text.count("guaranteed"), len(rows))
            for unknowns, lower, error, upper in rows:
                self.assertTrue(lower <= error <= upper <= 1.7 * error, text)
                if degree == "1" and unknowns > 1000:
                    self.assertLessEqual(upper, 1.1 * lower, text)
            self.assertLess(rows[-1][2], 0.005)

    def check_stokes(self):
        text = self.execute(["examples/stokes"]).stdout
        rows = numbers_by_line(text)
        self.assertEqual(text.count("with hanging nodes"), len(rows) - 1)
        self.assertLess(max(row[3] for row in rows), 1e-10)
        for error in (1, 2):
            order = -2 * math.log(rows[-1][error] / rows[-5][error]) / math.log(rows[-1][0] / rows[-5][0])
            self.assertAlmostEqual(order, 1, delta=0.05)

    def test_a_tutorials_project_links_one_deal_ii_or_is_told_how_to(self):
        prefix = f"-DCMAKE_PREFIX_PATH={self.install()}"
        found = "find_package(midside REQUIRED)"
        self.assertIn(f"-DCMAKE_BUILD_TYPE={FLAVOUR}",
                      self.configure(found, prefix, f"-DCMAKE_BUILD_TYPE={OTHER_FLAVOUR}", status=1))
        self.configure(found, f"-DCMAKE_BUILD_TYPE={FLAVOUR}")
        self.build_and_run_serial_program()

    def test_another_deal_ii_is_refused(self):
        prefix = self.install()
        package = next(prefix.rglob("midside-config.cmake"))
        package.write_text(re.sub("[0-9a-f]{64}", "0" * 64, package.read_text()))  # its fingerprint of deal.II
        self.assertIn("needs the deal.II that it was built with",
                      self.configure("find_package(midside REQUIRED)", f"-DCMAKE_PREFIX_PATH={prefix}", status=1))

    @unittest.skipUnless(shutil.which("git"), "git is missing")
    def test_a_project_can_fetch_the_sources(self):
        repository = self.new_directory()
        shutil.copy(ROOT / "CMakeLists.txt", repository)
        for folder in ["cmake", "include", "source"]:
            shutil.copytree(ROOT / folder, repository / folder)
        for words in [["init", "--initial-branch=main"], ["add", "."], ["commit", "--message=Sources"]]:
            self.execute(["git", "-C", repository, "-c", "user.name=Test", "-c", "user.email=test@invalid", *words])
        self.configure(f"include(FetchContent)\nFetchContent_Declare(midside GIT_REPOSITORY {repository.as_uri()} "
                       "GIT_TAG main)\nFetchContent_MakeAvailable(midside)")
        self.assertIn("CMAKE_BUILD_TYPE:STRING=Debug", (self.directory / "mine/CMakeCache.txt").read_text())
        self.execute(["make", "-C", "mine", "mine.cc.o"])
        if "MIDSIDE_BUILD_FETCHED" in os.environ:  # which takes minutes
            self.build_and_run_serial_program()


if __name__ == "__main__":
    unittest.main()
