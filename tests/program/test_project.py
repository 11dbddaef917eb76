"""The project's own rules."""

import json
import re
import unittest

from support import PROGRAM, ROOT, ProgramTest

ROOMS = ["base", "formula geometry maps", "quadrature parameters", "fe mesh problem", "spaces import", "solvers",
         "discretization", "reconstruction postprocess", "estimators output", "driver"]
FLOORS = {folder: floor for floor, folders in enumerate(ROOMS) for folder in folders.split()}


class Project(ProgramTest):
    def test_a_folder_includes_only_folders_on_lower_floors(self):
        """The public structs of parameters keep their paths, and include nothing, so any folder may use them."""
        for file in [*ROOT.glob("source/*/*"), *ROOT.glob("include/midside/*/*")]:
            own = file.parent.name
            for folder in re.findall(r'#include (?:"|<midside/)(\w+)/(?!\w+_parameters\.h)', file.read_text()):
                self.assertTrue(folder == own or FLOORS[folder] < FLOORS[own], f"{file} includes {folder}")

    def test_no_two_headers_define_a_type_of_the_same_name(self):
        """The linker would take the members of one for those of the other."""
        names = [name for file in [*ROOT.glob("source/*/*.h"), *ROOT.glob("include/midside/*/*")]
                 for name in re.findall(r"^  (?:struct|class) (\w+)(?: :|$)", file.read_text(), re.M)]
        self.assertEqual({name for name in names if names.count(name) > 1}, set())

    def test_public_headers_include_no_private_ones(self):
        for file in ROOT.glob("include/midside/*/*"):
            self.assertNotIn('#include "', file.read_text(), file)

    def test_every_key_that_the_source_spells_exists(self):
        """An error finds its line in the user's file by this spelling."""
        sections = json.loads(self.execute([PROGRAM, "--print-parameters", "json"]).stdout)
        spelled = {match for file in ROOT.glob("source/*/*")
                   for match in re.findall(rf'"({"|".join(sections)})/(\w+(?: \w+)?)"', file.read_text())}
        self.assertIn(("Goal", "Weight"), spelled)
        self.assertEqual({(section, key) for section, key in spelled if key not in sections[section]}, set())

    def test_one_header_holds_all_differences_between_versions_of_deal_ii(self):
        """No other file asks for the version, or uses a name that some version lacks."""
        specific = re.compile(r"DEAL_II_(PACKAGE_)?VERSION|\bget_communicator\b|\bbest_speed\b|\bReferenceCell\b"
                              r"|get_gauss_type_quadrature|(triangulation\.|forest->)get_mpi_communicator")
        files = [file for folder in ["source", "include", "tests", "doc", "cmake"]
                 for file in (ROOT / folder).rglob("*") if file.name.endswith((".h", ".cc", ".h.in"))]
        self.assertEqual([file for file in files if specific.search(file.read_text())],
                         [ROOT / "source/base/deal_ii_versions.h"])

    def test_the_parameter_reference_is_the_programs(self):
        printed = self.execute([PROGRAM, "--print-parameters", "markdown"]).stdout
        self.assertEqual((ROOT / "doc/parameters.md").read_text(), printed)

    def test_the_manual_names_only_files_that_exist(self):
        for page in [ROOT / "README.md", *ROOT.glob("doc/*.md")]:
            text = page.read_text()
            for link in re.findall(r"\]\(([^)#:]+)[)#]", text):
                self.assertTrue((page.parent / link).exists(), f"{page}: {link}")
            for path in re.findall(r"\b(?:parameter_files|scripts|tests)/[\w/-]+(?:\.\w+)?", text):
                self.assertTrue((ROOT / path).exists(), f"{page}: {path}")


if __name__ == "__main__":
    unittest.main()
