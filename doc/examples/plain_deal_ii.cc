// Midside's rotated Q1 element and its hanging constraints in a plain deal.II program. It solves
// Laplace's equation for u = 1 + 2x + 3y on a distorted mesh with hanging nodes, and must get u
// back.

#include <midside/fe/elements.h>
#include <midside/fe/tools.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>

#include <iostream>

using namespace dealii;

int
main() // NOLINT(bugprone-exception-escape): deal.II's exceptions explain themselves
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 4);
  GridTools::distort_random(0.2, mesh);
  mesh.begin_active()->set_refine_flag();
  mesh.execute_coarsening_and_refinement();

  const midside::FE_RotatedQ1 fe;
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(fe);

  // These two calls take the place of deal.II's own.
  const ScalarFunctionFromFunctionObject<2> u(
    [](const Point<2> &p) { return 1 + 2 * p[0] + 3 * p[1]; });
  AffineConstraints<double> constraints;
  midside::make_hanging_constraints(dofs, constraints);
  midside::interpolate_boundary_values(dofs, 0, u, constraints);
  constraints.close();

  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings, constraints);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  Vector<double> load(dofs.n_dofs());

  FEValues<2> values(fe, QGauss<2>(3), update_gradients | update_JxW_values);
  std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : dofs.active_cell_iterators())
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

  Vector<double> solution(dofs.n_dofs());
  SolverControl control(1000, 1e-13);
  SolverCG<>(control).solve(matrix, solution, load, PreconditionIdentity());
  constraints.distribute(solution);

  Vector<double> error(dofs.n_dofs());
  midside::interpolate(dofs, u, error);
  error -= solution;
  std::cout << "Largest error: " << error.linfty_norm() << '\n';
  return error.linfty_norm() < 1e-10 ? 0 : 1;
}
