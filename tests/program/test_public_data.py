"""Meshes and a permeability field from other projects, which are not part of this one.

They are read from MIDSIDE_DATA, or from shared/data beside the checkout. Without them the test is skipped.
"""

import os
import sys
import unittest
from pathlib import Path

from support import ROOT, ProgramTest, example

DATA = Path(os.environ.get("MIDSIDE_DATA", ROOT.parent / "shared/data"))
AREAS = {"dealii_step49_example.msh": 42.80116298, "dealii_grid_in_gmsh_02.msh": 8, "dealii_nsbench2.inp": 102,
         "dealii_2d_test_abaqus.inp": 3, "dealii_salome_square.unv": 1, "mfem_compass.msh": 2.828427125,
         "mfem_star.vtk": 4.755279811, "skfem_internal.msh": 1, "skfem_tagged_gmsh4.msh": 0.55,
         "skfem_quadratic_tri.msh": 0.7853890707, "petsc_square_bin_physnames.msh": 1}


class PublicData(ProgramTest):
    def test_every_mesh_has_its_area_and_gives_a_certified_run(self):
        for name, area in AREAS.items():
            for element in ["rotated_q1", "crouzeix_raviart"]:
                with self.subTest(name, element=element):
                    self.midside(example("narrow_source"), f"Mesh/File={DATA / 'meshes' / name}", "Problem/Source=1",
                                 f"Discretization/Element={element}", "Refinement/Relative tolerance=0",
                                 "Refinement/Maximum cycles=2", ranks=2 if "step49" in name else 1)
                    summary = self.summary()
                    self.assertAlmostEqual(summary["area"] / area, 1, delta=1e-8)
                    self.assertTrue(summary["guaranteed"])
                    self.assertLess(summary["last"]["upper_bound"], 1.5 * summary["last"]["lower_bound"])

    def test_spe10_model_1(self):
        self.midside(example("darcy"), f"Problem/Diffusion file={DATA / 'PERM_SPE10MODEL1.INC'}",
                     "Problem/Diffusion shape=100, 20", "Mesh/X coordinates=0, 2500", "Mesh/Subdivisions=100, 20",
                     "Goal/Weight=2500 / 50", "Refinement/Relative tolerance=0.01")
        last = self.summary()["last"]
        self.assertTrue(self.summary()["guaranteed"])
        self.assertTrue(last["goal_lower"] <= 129.53 and last["goal_upper"] >= 129.17, last)
        self.assertLessEqual(last["goal_upper"] - last["goal_lower"], 0.01 * (last["goal_upper"] + last["goal_lower"]))


if __name__ == "__main__":
    if not DATA.is_dir():
        print(f"Skipped: there is no {DATA}")
        sys.exit(77)
    unittest.main()
