// A plain adaptive deal.II program, in which Midside's certificate takes the place of Kelly's
// indicator. It solves Laplace's equation on the L-shape with FE_Q, of the degree that its argument
// gives, on any number of ranks. The exact solution is known, so each line can show the true error
// between the bounds.

#include <midside/driver/certify.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/vector_tools.h>

#include <iostream>

using namespace dealii;
using MpiVector = TrilinosWrappers::MPI::Vector;

/** r^(2/3) sin(2 phi / 3), with the angle from 0 to 3 pi / 2. */
class CornerSolution : public Function<2>
{
public:
  double
  value(const Point<2> &p, unsigned int /*component*/) const override
  {
    return std::pow(p.norm(), 2. / 3) * std::sin(2 * angle(p) / 3);
  }

  Tensor<1, 2>
  gradient(const Point<2> &p, unsigned int /*component*/) const override
  {
    return 2 / (3 * std::cbrt(p.norm())) *
           Point<2>(-std::sin(angle(p) / 3), std::cos(angle(p) / 3));
  }

private:
  static double
  angle(const Point<2> &p)
  {
    return std::atan2(p[1], p[0]) + (p[1] < 0 ? 2 * numbers::PI : 0);
  }
};

/** With the entries of the ghost cells. */
MpiVector
solve(const DoFHandler<2> &dofs)
{
  const IndexSet &owned = dofs.locally_owned_dofs();
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dofs);
  AffineConstraints<double> constraints;
  DoFTools::make_hanging_node_constraints(dofs, constraints);
  VectorTools::interpolate_boundary_values(dofs, 0, CornerSolution(), constraints);
  constraints.close();

  TrilinosWrappers::SparsityPattern pattern(owned, owned, relevant, MPI_COMM_WORLD);
  DoFTools::make_sparsity_pattern(dofs, pattern, constraints, false);
  pattern.compress();
  TrilinosWrappers::SparseMatrix matrix(pattern);
  MpiVector load(owned, MPI_COMM_WORLD);

  FEValues<2> values(dofs.get_fe(), QGauss<2>(3), update_gradients | update_JxW_values);
  std::vector<types::global_dof_index> indices(values.dofs_per_cell);
  for (const auto &cell : dofs.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      values.reinit(cell);
      FullMatrix<double> cell_matrix(indices.size());
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
            cell_matrix(i, j) += values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(cell_matrix, Vector<double>(indices.size()), indices,
                                             matrix, load);
    }
  matrix.compress(VectorOperation::add);
  load.compress(VectorOperation::add);

  TrilinosWrappers::PreconditionAMG multigrid;
  multigrid.initialize(matrix);
  SolverControl control(1000, 1e-12 * load.l2_norm());
  MpiVector solution(owned, MPI_COMM_WORLD);
  SolverCG<MpiVector>(control).solve(matrix, solution, load, multigrid);
  constraints.distribute(solution);
  MpiVector ghosted(owned, relevant, MPI_COMM_WORLD);
  ghosted = solution;
  return ghosted;
}

double
true_error(const DoFHandler<2> &dofs, const MpiVector &solution)
{
  Vector<double> errors(dofs.get_triangulation().n_active_cells());
  // Many points, for the sake of the cells at the corner.
  VectorTools::integrate_difference(dofs, solution, CornerSolution(), errors, QGauss<2>(16),
                                    VectorTools::H1_seminorm);
  return VectorTools::compute_global_error(dofs.get_triangulation(), errors,
                                           VectorTools::H1_seminorm);
}

int
main(int argc, char **argv) // NOLINT(bugprone-exception-escape): the exceptions explain themselves
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_L(mesh, {4, 4}, {-1, -1}, {1, 1}, {-2, 2});
  DoFHandler<2> dofs(mesh);
  const FE_Q<2> fe(argc > 1 ? std::stoi(argv[1]) : 1);

  midside::CertifyParameters parameters;
  parameters.problem.dirichlet = "0: r^(2/3) * sin(2 * phi / 3)"; // on the boundary with the id 0

  for (unsigned int cycle = 0; cycle < 12; ++cycle)
  {
    dofs.distribute_dofs(fe);
    const MpiVector solution = solve(dofs);
    const midside::Certification found = midside::certify(dofs, solution, parameters);

    const double error = true_error(dofs, solution);
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << dofs.n_dofs() << " unknowns: " << found.lower << " <= " << error
                << " <= " << found.upper << (found.guaranteed ? " guaranteed\n" : " estimated\n");

    parallel::distributed::GridRefinement::refine_and_coarsen_fixed_fraction(mesh, found.indicators,
                                                                             0.5, 0);
    mesh.execute_coarsening_and_refinement();
  }
}
