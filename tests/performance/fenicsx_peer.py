"""FEniCSx on -Laplace u = 1: Crouzeix-Raviart, CG and BoomerAMG with Midside's settings, no estimator.

    python3 fenicsx_peer.py N     # N x N squares; prints the seconds after start-up, and the unknowns
"""

import sys
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI
from petsc4py import PETSc

start = time.perf_counter()
n = int(sys.argv[1])
square = mesh.create_unit_square(MPI.COMM_WORLD, n, n)
space = fem.FunctionSpace(square, ("CR", 1))
square.topology.create_connectivity(1, 2)
boundary = fem.locate_dofs_topological(space, 1, mesh.exterior_facet_indices(square.topology))
u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
options = {"ksp_type": "cg", "ksp_rtol": 1e-10, "ksp_norm_type": "unpreconditioned", "pc_type": "hypre",
           "pc_hypre_boomeramg_coarsen_type": "HMIS", "pc_hypre_boomeramg_interp_type": "ext+i",
           "pc_hypre_boomeramg_P_max": 4, "pc_hypre_boomeramg_no_CF": True}
solution = LinearProblem(ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx, v * ufl.dx,
                         [fem.dirichletbc(PETSc.ScalarType(0), boundary, space)], petsc_options=options).solve()
seconds = time.perf_counter() - start
assert abs(np.max(solution.x.array) - 0.07367) < 1e-3
print(seconds, space.dofmap.index_map.size_global)
