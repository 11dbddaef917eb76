// Stokes flow with rotated Q1 velocities and constant pressures (Rannacher and Turek), on an
// adaptive mesh with hanging nodes. The flow is that of a point force just outside the unit square.
// Each line shows the errors, which fall like one over the root of the number of cells, and that
// every cell conserves mass.

#include <midside/fe/elements.h>
#include <midside/fe/tools.h>

#include <deal.II/base/auto_derivative_function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>

#include <iostream>

using namespace dealii;

const FEValuesExtractors::Vector velocity(0);
const FEValuesExtractors::Scalar pressure(2);

/** The two velocities and the pressure of a Stokeslet. */
class Stokeslet : public AutoDerivativeFunction<2>
{
public:
  Stokeslet()
    : AutoDerivativeFunction<2>(1e-6, 3)
  {}

  double
  value(const Point<2> &p, const unsigned int component) const override
  {
    const Tensor<1, 2> r = p - Point<2>(-0.2, -0.1);
    const double decay = r[0] / r.norm_square();
    return Point<3>(r[0] * decay - std::log(r.norm()), r[1] * decay, 2 * decay)[component];
  }
};

Vector<double>
solve(const DoFHandler<2> &dofs)
{
  // These two calls take the place of deal.II's own.
  AffineConstraints<double> constraints;
  midside::make_hanging_constraints(dofs, constraints);
  midside::interpolate_boundary_values(dofs, 0, Stokeslet(), constraints,
                                       dofs.get_fe().component_mask(velocity));
  // The pressure is fixed only up to a constant.
  constraints.add_line(
    *DoFTools::extract_dofs(dofs, dofs.get_fe().component_mask(pressure)).begin());
  constraints.close();

  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  Vector<double> solution(dofs.n_dofs()); // the load, until the solve

  FEValues<2> values(dofs.get_fe(), QGauss<2>(2),
                     update_values | update_gradients | update_JxW_values);
  std::vector<types::global_dof_index> indices(values.dofs_per_cell);
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    const auto &u = values[velocity];
    const auto &p = values[pressure];
    FullMatrix<double> cell_matrix(indices.size());
    // The gradient, not its symmetric part: these elements have no Korn inequality.
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices())
        for (const unsigned int j : values.dof_indices())
          cell_matrix(i, j) +=
            (scalar_product(u.gradient(i, q), u.gradient(j, q)) -
             u.divergence(i, q) * p.value(j, q) - p.value(i, q) * u.divergence(j, q)) *
            values.JxW(q);
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(cell_matrix, Vector<double>(indices.size()), indices,
                                           matrix, solution);
  }
  SparseDirectUMFPACK().solve(matrix, solution);
  constraints.distribute(solution);
  return solution;
}

void
report(const DoFHandler<2> &dofs, const Vector<double> &solution)
{
  const Stokeslet exact;
  double of_velocity = 0;
  double of_pressure = 0;
  double shift_of_pressure = 0;
  double largest_divergence = 0;
  FEValues<2> values(dofs.get_fe(), QGauss<2>(4),
                     update_values | update_gradients | update_quadrature_points |
                       update_JxW_values);
  std::vector<Tensor<2, 2>> gradients(values.n_quadrature_points);
  std::vector<double> pressures(values.n_quadrature_points);
  for (const auto &cell : dofs.active_cell_iterators())
  {
    values.reinit(cell);
    values[velocity].get_function_gradients(solution, gradients);
    values[pressure].get_function_values(solution, pressures);
    double outflow = 0;
    for (const unsigned int q : values.quadrature_point_indices())
    {
      const Point<2> &x = values.quadrature_point(q);
      for (const unsigned int d : {0, 1})
        of_velocity += (gradients[q][d] - exact.gradient(x, d)).norm_square() * values.JxW(q);
      of_pressure += std::pow(pressures[q] - exact.value(x, 2), 2) * values.JxW(q);
      shift_of_pressure += (pressures[q] - exact.value(x, 2)) * values.JxW(q);
      outflow += trace(gradients[q]) * values.JxW(q);
    }
    largest_divergence = std::max(largest_divergence, std::abs(outflow) / cell->measure());
  }
  const Triangulation<2> &mesh = dofs.get_triangulation();
  std::cout << mesh.n_active_cells() << " cells: velocity " << std::sqrt(of_velocity)
            << " pressure " << std::sqrt(of_pressure - std::pow(shift_of_pressure, 2))
            << " divergence " << largest_divergence
            << (mesh.has_hanging_nodes() ? " with hanging nodes\n" : "\n");
}

int
main() // NOLINT(bugprone-exception-escape): deal.II's exceptions explain themselves
{
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube(mesh, 8);
  const FESystem<2> fe(midside::FE_RotatedQ1(), 2, FE_DGQ<2>(0), 1);
  DoFHandler<2> dofs(mesh);
  for (unsigned int cycle = 0; cycle < 9; ++cycle)
  {
    dofs.distribute_dofs(fe);
    const Vector<double> solution = solve(dofs);
    report(dofs, solution);

    // Midside's bounds are for scalar problems.
    Vector<float> indicators(mesh.n_active_cells());
    KellyErrorEstimator<2>::estimate(dofs, QGauss<1>(2), {}, solution, indicators,
                                     fe.component_mask(velocity));
    GridRefinement::refine_and_coarsen_fixed_number(mesh, indicators, 0.25, 0);
    mesh.execute_coarsening_and_refinement();
  }
}
