"""Runs Midside and its peers in turns, and prints medians and ratios. Only a "process" includes start-up."""

import argparse
import csv
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "program"))
from meshes import Quadrilaterals  # noqa: E402

os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1", OMP_NUM_THREADS="1",
                  OMPI_MCA_rmaps_base_oversubscribe="1", PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe")

ONE_SOLVE = ["Mesh/Exclude=", "Mesh/X coordinates=0, 1", "Mesh/Y coordinates=0, 1", "Problem/Exact solution=",
             "Problem/Dirichlet=0", "Problem/Source=1", "Refinement/Tolerance=0", "Refinement/Maximum cycles=1"]
MILLION = [*ONE_SOLVE, "Mesh/Subdivisions=11, 11", "Mesh/Initial refinement=6"]
TEN_MILLION = [*MILLION, "Mesh/Subdivisions=35, 35"]
# As a user would state it, without the exact solution.
L_SHAPE = ["Problem/Exact solution=", "Problem/Dirichlet=r^(2/3) * sin(2*phi/3)", "Refinement/Tolerance=1e-3"]
ENHANCED = [*L_SHAPE, "Estimation/Estimators=enhanced", "Refinement/Tolerance=3e-5"]
FASTEST = ["Refinement/Strategy=automatic", "Solver/Tolerance=discretization"]
# Midside asks for huge pages itself, so the peers get them too.
WITH_HUGE_PAGES = ["env", "GLIBC_TUNABLES=glibc.malloc.hugetlb=1"]


def output_of(words):
    result = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    if result.returncode not in (0, 3):
        raise RuntimeError(result.stdout + result.stderr)
    return result.stdout


def warm(contestant):
    """A second run, since a virtual machine is slow to give out memory that the run before did not use."""
    contestant()
    start = time.perf_counter()
    return {**contestant(), "process": time.perf_counter() - start}


def certificate_share(run):
    return run["estimate"] / (run["setup"] + run["assemble"] + run["solve"])


class Benchmarks:
    def __init__(self, build, repeats, scratch):
        self.build, self.repeats, self.scratch = build, repeats, scratch

    def midside(self, settings, launcher=(), file="parameter_files/l_shape.prm"):
        settings = [*settings, f"Output/Directory={self.scratch}", "Output/Fields=none", "Output/Report=false"]
        output_of([*launcher, self.build / "midside", HERE.parents[1] / file,
                   *[word for setting in settings for word in ["--set", setting]]])
        summary = json.loads((self.scratch / "summary.json").read_text())
        with open(self.scratch / "convergence.csv", newline="") as table:
            rows = list(csv.DictReader(table))
        return {**summary["last"], **summary["seconds"], "memory": summary["peak_memory_mb"],
                "all cells": sum(int(row["cells"]) for row in rows),
                "most iterations": max(int(row["iterations"]) for row in rows),
                "fewest iterations": min(int(row["iterations"]) for row in rows)}

    def in_turns(self, *contestants):
        """Each contestant's figures, as medians."""
        rounds = [[warm(contestant) for contestant in contestants] for _ in range(self.repeats)]
        return [{name: statistics.median(run[name] for run in runs) for name in runs[0]} for runs in zip(*rounds)]

    def million(self):
        def fenicsx():
            figures = output_of([*WITH_HUGE_PAGES, "/usr/bin/python3", HERE / "fenicsx_peer.py", 575]).split()
            return {"total": float(figures[0])}

        ours, on_two, peer = self.in_turns(lambda: self.midside(MILLION),
                                           lambda: self.midside(MILLION, ["mpirun", "-n", 2]), fenicsx)
        stages = ["mesh", "setup", "assemble", "solve", "estimate", "total"]
        print(f"{ours['unknowns']:.0f} unknowns:", ", ".join(f"{stage} {ours[stage]:.2f} s" for stage in stages))
        print(f"  certificate / (setup + assemble + solve): {certificate_share(ours):.2f}")
        print(f"  certified run / FEniCSx ({peer['total']:.2f} s): {ours['total'] / peer['total']:.2f}")
        print(f"  whole process ({ours['process']:.2f} s) / FEniCSx's ({peer['process']:.2f} s): "
              f"{ours['process'] / peer['process']:.2f}")
        print(f"  peak memory: {ours['memory']:.0f} MB")
        print(f"  speed-up on 2 ranks: {ours['total'] / on_two['total']:.2f}")

    def against_plain(self, settings, tolerance, degree, fractions):
        def plain(fraction):
            program = self.build / "tests/performance/plain_deal_ii"
            figures = output_of([*WITH_HUGE_PAGES, program, tolerance, fraction, degree]).split()
            return dict(zip(["total", "cells", "error"], map(float, figures)))

        # On the whole run, since a fraction whose last step overshoots would flatter us.
        fraction = min(fractions, key=lambda fraction: plain(fraction)["total"])
        default, fastest, peer = self.in_turns(lambda: self.midside(settings), lambda: self.midside(settings + FASTEST),
                                               lambda: plain(fraction))
        print(f"L-shape to {tolerance:g}: plain deal.II with Q{degree}, at its best fraction {fraction}, "
              f"takes {peer['total']:.2f} s and {peer['cells']:.0f} cells")
        for name, ours in [("defaults", default), (", ".join(FASTEST), fastest)]:
            print(f"  {name}: {ours['total']:.2f} s, {ours['cells']:.0f} cells, {ours['cycle'] + 1:.0f} cycles; "
                  f"ratio {ours['total'] / peer['total']:.2f}")

    def l_shape(self):
        self.against_plain(L_SHAPE, 1e-3, 1, [0.6, 0.7, 0.8, 0.9, 0.95])

    def enhanced(self):
        # With smaller fractions, the peer reaches deal.II's limit on the depth of a forest.
        self.against_plain(ENHANCED, 3e-5, 2, [0.8, 0.85, 0.9, 0.95, 0.98])

    def real_meshes(self):
        squares = [*MILLION, "Mesh/Initial refinement=5"]
        cases = {"squares": squares,
                 "distortion 0.2": [*squares, "Mesh/Distortion=0.2"],
                 "A = 2 + sin(5 x y)": [*squares, "Problem/Diffusion=2 + sin(5*x*y)"]}
        contestants = [lambda settings=settings: self.midside(settings) for settings in cases.values()]
        runs = self.in_turns(*contestants, lambda: self.midside([], file="tests/performance/unstructured.prm"))
        for name, run in zip([*cases, "unstructured, refined twice"], runs):
            per_cell = run["total"] / run["cells"] / (runs[0]["total"] / runs[0]["cells"])
            print(f"{name}, {run['cells']:.0f} cells: {run['total']:.2f} s, for each cell {per_cell:.2f} of squares'; "
                  f"certificate / (setup + assemble + solve): {certificate_share(run):.2f}")

    def lower_order(self):
        """Each against pure diffusion with the same mesh, source and estimator. Noise only adds time, and these ratios
        are near 1, so the fastest runs are compared."""
        squares = [*MILLION, "Mesh/Initial refinement=5"]
        terms = {"alpha = 10": ["Problem/Dirichlet=", "Problem/Transfer=10, 0"], "c = 10": ["Problem/Reaction=10"],
                 "alpha = 1e4": ["Problem/Dirichlet=", "Problem/Transfer=1e4, 0"], "c = 1e7": ["Problem/Reaction=1e7"],
                 "c = 10 + x": ["Problem/Reaction=10 + x"], "A = 10 + x": ["Problem/Diffusion=10 + x"],
                 "axisymmetric": ["Problem/Geometry=axisymmetric"], "b = (1, 0.5)": ["Problem/Convection=1, 0.5"]}
        wave = "Problem/Source=sin(3*x + y)"
        kinds = {"automatic": [], "automatic, f = sin(3 x + y)": [wave],
                 "certificate, f = sin(3 x + y)": [wave, "Estimation/Estimators=certificate"],
                 "enhanced": ["Estimation/Estimators=enhanced"],
                 "a mean with a weight": ["Goal/Quantity=mean", "Goal/Weight=1 + x"]}
        for kind, settings in kinds.items():
            rounds = [[warm(lambda: self.midside(squares + settings + more))["total"] for more in [[], *terms.values()]]
                      for _ in range(self.repeats)]
            plain, *fastest = map(min, zip(*rounds))
            print(f"{kind}, {plain:.2f} s:",
                  ", ".join(f"{name} {seconds / plain:.2f}" for name, seconds in zip(terms, fastest)))

    def curves(self):
        """The round pipe against its polygon, on uniform meshes of equally many cells."""
        file = "parameter_files/round_pipe.prm"
        for element, levels in [("crouzeix_raviart", [2, 5]), ("rotated_q1", [1, 4])]:
            for level in levels:
                once = [f"Discretization/Element={element}", f"Mesh/Initial refinement={level}",
                        "Refinement/Maximum cycles=1"]
                exact, polygon = self.in_turns(lambda: self.midside(once, file=file),
                                               lambda: self.midside([*once, "Mesh/Curves=polygon"], file=file))
                print(f"Round pipe, {element}, {exact['cells']:.0f} cells: {exact['total']:.2f} s, "
                      f"{exact['total'] / polygon['total']:.2f} times the polygon's")

    def stretched(self):
        """ISO 10211's second case, and the same materials, conditions and goal on squares."""
        file = "tests/inputs/iso10211_case2.prm"
        limit = ["Refinement/Tolerance=1e-9", "Refinement/Maximum unknowns=55000"]
        squares = ["Mesh/X coordinates=0, 0.0075, 0.015, 0.0225", "Mesh/Y coordinates=0, 0.0375",
                   "Mesh/Subdivisions=1, 5",
                   "Mesh/Regions=concrete: y > 0.03; wood: y > 0.0225; aluminium: x < 0.0075; insulation: 1"]
        runs = self.in_turns(lambda: self.midside(limit, file=file), lambda: self.midside(limit + squares, file=file))
        per_cell = [run["total"] / run["all cells"] for run in runs]
        for name, run, seconds in zip(["ISO 10211, case 2", "on squares"], runs, per_cell):
            print(f"{name}: {run['total']:.2f} s to {run['cells']:.0f} cells, {1e6 * seconds:.0f} us for each cell of "
                  f"each cycle; {run['fewest iterations']:.0f} to {run['most iterations']:.0f} iterations")
        print(f"  ratio for each cell: {per_cell[0] / per_cell[1]:.2f}")

    def goals(self):
        """ISO 10211's second case against the L-shape; and ten goals against the first of them, on one mesh."""
        roof = "parameter_files/standards/iso10211_case2.prm"
        ours, l_shape = self.in_turns(lambda: self.midside([], file=roof), lambda: self.midside([]))
        print(f"ISO 10211, case 2: {ours['total']:.2f} s, {ours['total'] / l_shape['total']:.2f} times l_shape.prm")
        points = [f"p{i}: point({0.05 + 0.1 * i}, {0.32 + 0.04 * i})" for i in [3, 0, 1, 2, 4, 5, 6, 7, 8, 9]]
        squares = [*ONE_SOLVE, "Mesh/Subdivisions=2", "Mesh/Initial refinement=7", "Goal/List=" + ";".join(points)]
        halves = ["Mesh/Regions=other: x > 0.5", "Problem/Diffusion=other: 10; rest: 1"]
        wave = ["Problem/Source=exp(x) * sin(x + 3*y)"]
        moments = [f"m{i}: integral(all; x * cos({i + 1} * y))" for i in range(10)]
        cases = {"that case": (roof, ["Mesh/Initial refinement=4"], "heat_flow: flux(inside)"),
                 "points in one material": ("parameter_files/l_shape.prm", squares, points[0]),
                 "points in two materials": ("parameter_files/l_shape.prm", squares + halves, points[0]),
                 "points with a source that varies": ("parameter_files/l_shape.prm", squares + wave, points[0]),
                 "weights that vary": ("parameter_files/l_shape.prm", squares + ["Goal/List=" + ";".join(moments)],
                                       moments[0])}
        for name, (file, settings, first) in cases.items():
            once = [*settings, "Refinement/Maximum cycles=1"]
            ten, one = self.in_turns(lambda: self.midside(once, file=file),
                                     lambda: self.midside([*once, f"Goal/List={first}"], file=file))
            print(f"  {name}, {ten['cells']:.0f} cells: ten goals take {ten['total']:.2f} s, "
                  f"{ten['total'] / one['total']:.2f} times one; as a process {ten['process'] / one['process']:.2f}")

    def front(self):
        def wave(steepness):
            """NIST's circular wave front, to about 3000 cells."""
            return self.midside([*ONE_SOLVE, "Problem/Dirichlet=exact", "Problem/Source=exact", "Mesh/Subdivisions=1",
                                 f"Problem/Exact solution=atan({steepness} * (sqrt((x+0.05)^2 + (y+0.05)^2) - 0.7))",
                                 "Refinement/Maximum cycles=100", "Refinement/Maximum unknowns=10000"])

        mild, steep = self.in_turns(lambda: wave(20), lambda: wave(1000))
        print(f"Wave front: mild {mild['total']:.2f} s for {mild['cells']:.0f} cells, "
              f"steep {steep['total']:.2f} s for {steep['cells']:.0f}; ratio {steep['total'] / mild['total']:.2f}")

    def reading(self):
        """The run is refused as soon as the mesh is read, for want of a boundary."""
        def read(path):
            result = subprocess.run([self.build / "midside", HERE.parents[1] / "parameter_files/l_shape.prm", "--set",
                                     f"Mesh/File={path}", "--set", "Mesh/Circles=missing: 0, 0"], capture_output=True)
            if b"no boundary 'missing'" not in result.stderr:
                raise RuntimeError(result.stderr)
            return {}

        meshes = [Quadrilaterals(500), Quadrilaterals(1000)]
        print("Reading a million cells, and the time per cell against a quarter of them:")
        for form in ["abaqus", "unv", "vtk", "ucd", "nastran", "medit"]:
            paths = [mesh.write(self.scratch / f"{n}.{form}", form) for n, mesh in enumerate(meshes)]
            small, large = self.in_turns(lambda: read(paths[0]), lambda: read(paths[1]))
            print(f"  {form}: {large['process']:.1f} s, ratio {large['process'] / small['process'] / 4:.2f}")

    def size(self):
        small, large = self.in_turns(lambda: self.midside(MILLION), lambda: self.midside(TEN_MILLION))
        print(f"{large['unknowns']:.0f} unknowns: {large['total']:.1f} s, {large['memory']:.0f} MB")
        for name in ["total", "memory"]:
            ratio = large[name] / large["unknowns"] / (small[name] / small["unknowns"])
            print(f"  {name} per unknown, against 1M: {ratio:.2f}")

    def iterations(self):
        quick = ["Estimation/Estimators=none"]
        cases = {"uniform": MILLION + quick,
                 "graded": [*L_SHAPE, "Refinement/Strategy=automatic", "Refinement/Tolerance=7e-4"],
                 "contrast 1e6": [*MILLION, *quick, "Problem/Diffusion=if(sin(11*pi*x) * sin(11*pi*y) > 0, 1e6, 1)"],
                 "aspect ratio 100": [*MILLION, *quick, "Mesh/Y coordinates=0, 0.01"]}
        print("CG iterations to 1e-10 (multigrid, boomeramg, ml):")
        for name, settings in cases.items():
            runs = [self.midside([*settings, f"Solver/Method={method}", "Solver/Tolerance=1e-10"])
                    for method in ["multigrid", "boomeramg", "ml"]]
            print(f"  {name}, {runs[0]['unknowns']:.0f} unknowns:",
                  ", ".join(f"{run['iterations']} in {run['solve']:.1f} s" for run in runs))

    def traffic(self, settings, n_ranks):
        """The run's figures, with the most bytes that a rank sends and gets, as Open MPI counts them."""
        figures = self.midside(settings, [
            "mpirun", "-n", n_ranks, "--bind-to", "none", "--mca", "mpi_yield_when_idle", 1,
            "--mca", "pml_monitoring_enable", 1, "--mca", "pml_monitoring_enable_output", 3,
            "--mca", "pml_monitoring_filename", self.scratch / "bytes"])
        sent, received = [0] * n_ranks, [0] * n_ranks
        for rank in range(n_ranks):
            log = (self.scratch / f"bytes.{rank}.prof").read_text()
            for target, size in re.findall(r"^[EI]\t\d+\t(\d+)\t(\d+) bytes", log, re.M):
                sent[rank] += int(size)
                received[int(target)] += int(size)
        return {**figures, "sent": max(sent), "mean": sum(sent) / n_ranks, "received": max(received)}

    def ranks(self):
        print("Per rank at 1M unknowns. Memory is beyond that of a one-cell run; growth is against 1/4 of the cells.")
        for n in [2, 4, 8, 16]:
            idle, quarter, full = (self.traffic([*MILLION, *changes], n) for changes in [
                ["Mesh/Subdivisions=1", "Mesh/Initial refinement=0"], ["Mesh/Initial refinement=5"], []])
            print(f"  {n} ranks: {(full['memory'] - idle['memory']) / n:.0f} MB of memory; "
                  f"sends {full['mean'] / 1e6:.1f} MB on average, {full['sent'] / 1e6:.1f} at most; "
                  f"gets {full['received'] / 1e6:.1f} MB at most, growth {full['received'] / quarter['received']:.1f}")


def main():
    names = ["million", "enhanced", "l_shape", "real_meshes", "lower_order", "curves", "stretched",
             "goals", "front", "reading", "size", "iterations", "ranks"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only:
            getattr(Benchmarks(arguments.build.resolve(), arguments.repeats, Path(scratch)), name)()


if __name__ == "__main__":
    main()
