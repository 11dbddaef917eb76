"""Random meshes, as Gmsh and meshio write them in each format, give the --check of the original."""

import math
import random
import re
import shutil
import sys
import unittest
from concurrent.futures import ThreadPoolExecutor

from meshes import Quadrilaterals
from support import ROOT, ProgramTest

NAMES, NUMBERS, BOTH, NOTHING = {"name"}, {"number"}, {"name", "number"}, set()
PHYSICAL = ["-setnumber", "Mesh.SaveElementTagType", "2"]
# The file, the writer's options, what it keeps of the groups, and the accuracy of its coordinates.
BY_GMSH = [
    ("1.msh", ["-format", "msh1"], NUMBERS, 1e-9),
    ("22.msh", ["-format", "msh22"], BOTH, 1e-9),
    ("22b.msh", ["-format", "msh22", "-bin"], BOTH, 1e-9),
    ("41b.msh", ["-bin"], BOTH, 1e-9),
    ("22p.msh", ["-format", "msh22", "-part", "3"], BOTH, 1e-9),
    ("41p.msh", ["-part", "3"], BOTH, 1e-9),
    ("41g.msh", ["-part", "3", "-part_ghosts", "-bin"], BOTH, 1e-9),
    ("a.inp", [], NAMES, 1e-9),
    ("n.inp", ["-setnumber", "Mesh.SaveGroupsOfNodes", "1"], NAMES, 1e-9),
    ("a.unv", ["-setnumber", "Mesh.SaveGroupsOfNodes", "1"], BOTH, 1e-9),
    ("a.vtk", [], NUMBERS, 1e-9),
    ("b.vtk", ["-bin"], NUMBERS, 1e-9),
    ("a.mesh", PHYSICAL, NUMBERS, 1e-9),
    *((f"{n}.bdf", [*PHYSICAL, "-setnumber", "Mesh.BdfFieldFormat", str(n)], NUMBERS, 1e-4) for n in range(3))]
BY_MESHIO = [
    ("m.msh", ["-o", "gmsh22"], BOTH, 1e-9),
    ("m.vtu", [], NUMBERS, 1e-9),
    ("ma.vtu", ["--ascii"], NUMBERS, 1e-9),
    ("m42.vtk", ["-o", "vtk42"], NUMBERS, 1e-9),
    ("m51.vtk", ["-o", "vtk51"], NUMBERS, 1e-9),
    ("ma.vtk", ["--ascii"], NUMBERS, 1e-9),
    ("m.inp", [], NOTHING, 1e-9)]
OF_FIRST_ORDER = [("m.mesh", [], NUMBERS, 1e-9), ("m.avs", [], NUMBERS, 1e-9)]


def random_script(seed, order):
    """Sectors about a point, of triangles or quadrilaterals, with a region and a named rim each."""
    draw = random.Random(seed)
    n = draw.randint(4, 6)
    lines = [f"Point(99) = {{0, 0, 0}}; Mesh.MeshSizeMax = 0.7; Mesh.ElementOrder = {order};",
             f"Mesh.SecondOrderIncomplete = {seed % 2};",
             'If (Exists(with_point)) Physical Point("centre", 95) = {99}; EndIf']  # which meshio cannot write
    for k in range(1, n + 1):
        angle = 2 * math.pi * (k + draw.uniform(-0.2, 0.2)) / n
        radius = 2 if order == 2 else draw.uniform(1.5, 2.5)
        lines.append(f"Point({k}) = {{{radius * math.cos(angle)}, {radius * math.sin(angle)}, 0}};"
                     f"Line({k + 10}) = {{99, {k}}};")
    numbers = draw.sample(range(1, 90), 2 * n)
    for k in range(1, n + 1):
        after = k % n + 1
        lines.append(f"Circle({k}) = {{{k}, 99, {after}}};" if order == 2 else f"Line({k}) = {{{k}, {after}}};")
        lines.append(f"Curve Loop({k}) = {{{k + 10}, {k}, -{after + 10}}}; Plane Surface({k}) = {{{k}}};")
        lines.append(f"Recombine Surface{{{k}}};" if k == 1 or draw.random() < 0.4 else "")
    for k in range(2, n + 1):  # the first region has two surfaces, and the first rim no name
        lines.append(f'Physical Surface("part_{"abcdefg"[k]}", {numbers.pop()}) = {{{"1, 2" if k == 2 else k}}};')
        lines.append(f'Physical Curve("rim_{"abcdefg"[k]}", {numbers.pop()}) = {{{k}}};')
    return "\n".join(lines) + "\n"


class RoundTrips(ProgramTest):
    def parts(self, name):
        """The count and the size of the mesh, and of each region and boundary by its label."""
        result = self.midside(ROOT / "tests/files/slab.prm", f"Mesh/File={name}", "Problem/Diffusion=1",
                              "Problem/Dirichlet=0", "Problem/Neumann=", "Goal/Quantity=none",
                              "Discretization/Element=crouzeix_raviart", "--check")
        self.assertEqual(result.stderr, "")
        found = re.findall(r"^ *(.+): (\d+) (cells|edges).*?, (?:area|length) ([\d.]+)", result.stdout, re.M)
        return {(kind, label): (int(count), float(size)) for label, count, kind, size in found}

    def assert_same(self, name, original, kept, accuracy):
        def as_kept(label):
            match = re.fullmatch(r"(\w+_\w) \((\d+)\)", label)
            return label if not match or kept == BOTH else match[1 if kept == NAMES else 2]

        parts = self.parts(name)
        expected = {(kind, as_kept(label)): value for (kind, label), value in original.items()
                    if kept or label == "Mesh"}
        if kept:
            self.assertEqual(parts.keys(), expected.keys(), name)
        for key, (count, size) in expected.items():
            self.assertEqual(parts[key][0], count, (name, key))
            self.assertAlmostEqual(parts[key][1] / size, 1, delta=accuracy, msg=(name, key))

    def original(self, seed, order):
        (self.directory / "a.geo").write_text(random_script(seed, order))
        self.execute(["gmsh", "-2", "a.geo", "-o", "original.msh"])
        self.execute(["gmsh", "-2", "a.geo", "-format", "msh22", "-o", "source.msh"])
        parts = self.parts("original.msh")
        self.assertGreater(len(parts), 7)
        return parts

    def test_each_format_of_gmsh_and_meshio(self):
        for seed, order in [(1, 1), (2, 1), (3, 2), (4, 2)]:
            original = self.original(seed, order)
            trips = [(["gmsh", "-2", "a.geo", "-setnumber", "with_point", "1", *options, "-o", name], name, *rest)
                     for name, options, *rest in BY_GMSH]
            trips += [(["meshio", "convert", "-i", "gmsh", *options, "source.msh", name], name, *rest)
                      for name, options, *rest in BY_MESHIO + (OF_FIRST_ORDER if order == 1 else [])]
            trips.append((["meshio", "convert", "-i", "gmsh", "original.msh", "sets.inp"], "sets.inp", NAMES, 1e-9))

            def travel(words, name, kept, accuracy):
                self.execute(words)
                self.assert_same(name, original, kept, accuracy)

            with ThreadPoolExecutor(2) as pool:
                for trip, future in [(trip, pool.submit(travel, *trip)) for trip in trips]:
                    with self.subTest(trip[1], seed=seed):
                        future.result()

    def test_the_conversion_that_a_refusal_names(self):
        original = self.original(4, 1)
        for form, name, result, kept in [("xdmf", "a b.data", ".vtu", NUMBERS), ("exodus", "it's.g", ".inp", NOTHING)]:
            with self.subTest(form):
                self.execute(["meshio", "convert", "-i", "gmsh", "-o", form, "source.msh", name])
                refusal = self.midside(ROOT / "tests/files/slab.prm", f"Mesh/File={name}", status=2).stderr
                self.assertIn(form, refusal.lower().split("meshio convert")[0])
                self.execute(["sh", "-c", refusal[refusal.index("meshio convert"):]])
                self.assert_same(name + result, original, kept, 1e-6)

    def test_nastran_by_meshio(self):
        """Its writer fails on numbers of twelve digits, so this mesh has short ones."""
        Quadrilaterals(4, seed=1).write(self.directory / "a.vtk", "vtk")
        self.execute(["meshio", "convert", "a.vtk", "a.bdf"])
        self.assert_same("a.bdf", self.parts("a.vtk"), NOTHING, 1e-9)

    def test_one_partition_alone_is_refused(self):
        self.original(1, 1)
        self.execute(["gmsh", "-2", "a.geo", "-part", "3", "-part_split", "-o", "p.msh"])
        refusal = self.midside(ROOT / "tests/files/slab.prm", "Mesh/File=p_2.msh", status=2).stderr
        self.assertIn("only 1 of its 3 partitions", refusal)


if __name__ == "__main__":
    if not (shutil.which("gmsh") and shutil.which("meshio")):
        print("Skipped: it needs the programs gmsh and meshio")
        sys.exit(77)
    unittest.main()
