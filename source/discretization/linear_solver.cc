#include "discretization/linear_solver.h"

#include "base/collective.h"
#include "base/formula.h"
#include "base/text.h"

#include <midside/base/errors.h>

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/sparsity_tools.h>

namespace midside
{
  namespace
  {
    struct Preconditioner
    {
      const LinearSystem &system;

      void
      vmult(LinearSystem::Vector &result, const LinearSystem::Vector &source) const
      {
        system.precondition(result, source);
      }
    };
  } // namespace

  SolverSettings::SolverSettings(const SolverParameters &parameters)
    : method(parameters.method)
    , follows_discretization(canonical(parameters.tolerance) == "discretization")
  {
    if (method == "boomeramg" && !has_boomeramg())
      throw InputError(
        "Solver/Method",
        "boomeramg needs a deal.II with PETSc and hypre, and this build has none. Take ml.");
    if (follows_discretization || canonical(parameters.tolerance) == "automatic")
      return;
    tolerance = to_number(parameters.tolerance);
    if (!tolerance || *tolerance <= 0 || *tolerance >= 1)
      throw InputError(
        "Solver/Tolerance",
        in_quotes(parameters.tolerance) +
          " is not allowed. It takes automatic, discretization or a number between 0 and 1.");
  }

  LinearSolver::LinearSolver(const Space &space,
                             CellMatrices cell_matrices,
                             Vector fixed,
                             const bool symmetric,
                             SolverSettings settings)
    : space(space)
    , cell_matrices(std::move(cell_matrices))
    , fixed(std::move(fixed))
    , symmetric(symmetric)
    , settings(std::move(settings))
    , method(this->settings.method)
  {
    if (method == "automatic")
      method = has_boomeramg() ? "boomeramg" : "ml";
    assemble();
  }

  void
  LinearSolver::assemble()
  {
    const auto &layout = space.layout();
    const Mesh &mesh = space.mesh;
    dealii::IndexSet relevant = layout.locally_owned_range();
    relevant.add_indices(layout.ghost_indices());
    dealii::AffineConstraints<double> constraints(relevant);
    space.add_hanging_constraints(constraints);
    for (unsigned int i = 0; i < fixed.size(); ++i)
      if (fixed[i] != 0)
        constraints.add_line(layout.local_to_global(i));
    constraints.close();

    LinearSystem::Indices indices(space.n_per_cell);
    const auto indices_of = [&](const unsigned int cell) -> const LinearSystem::Indices & {
      for (unsigned int i = 0; i < space.n_per_cell; ++i)
        indices[i] = layout.local_to_global(space.indices(cell)[i]);
      return indices;
    };
    {
      dealii::DynamicSparsityPattern pattern(relevant);
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        constraints.add_entries_local_to_global(indices_of(c), pattern, false);
      dealii::SparsityTools::distribute_sparsity_pattern(pattern, layout.locally_owned_range(),
                                                         mesh.communicator, relevant);
      const LinearSystem::Layout shape{layout.locally_owned_range(), pattern, mesh.communicator,
                                       symmetric};
      if (method == "direct")
        system = make_direct_system(shape);
      else
        system = method == "ml" ? make_ml_system(shape) : make_boomeramg_system(shape);
    }

    Interval sizes{infinity, 0};
    collectively(mesh.communicator, [&] {
      dealii::FullMatrix<double> matrix(space.n_per_cell);
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const LocalMatrix local = cell_matrices(c);
        for (unsigned int i = 0; i < space.n_per_cell; ++i)
        {
          std::copy_n(local[i].begin(), space.n_per_cell, &matrix(i, 0));
          sizes = {std::min(sizes.low, std::abs(local[i][i])),
                   std::max(sizes.high, std::abs(local[i][i]))};
        }
        system->add(constraints, matrix, indices_of(c));
      }
    });
    contrast = mpi::max(sizes.high, mesh.communicator) / mpi::min(sizes.low, mesh.communicator);
    is_prepared = false;
  }

  double
  LinearSolver::relative_tolerance() const
  {
    // A residual says little about the error where the matrix is small against its largest part.
    const double allowance = std::max(std::min(1., 3 / std::sqrt(contrast)), 1e-3);
    if (settings
          .follows_discretization) // the energy error is at best of the order of the mesh size
      return 1e-2 * allowance / static_cast<double>(space.n_global());
    return settings.tolerance.value_or(1e-10 * allowance);
  }

  std::optional<unsigned int>
  LinearSolver::iterate(LinearSystem::Vector &x, const LinearSystem::Vector &b) const
  {
    if (method == "direct")
    {
      system->precondition(x, b);
      return std::isfinite(x.l1_norm()) ? std::optional(0U) : std::nullopt;
    }
    dealii::SolverControl control(settings.method == "automatic" ? 400 : 10000,
                                  relative_tolerance() * b.l2_norm(), false, false);
    x = 0;
    try
    {
      if (symmetric)
        dealii::SolverCG<LinearSystem::Vector>(control).solve(*system, x, b,
                                                              Preconditioner{*system});
      else
        dealii::SolverGMRES<LinearSystem::Vector>(
          control, dealii::SolverGMRES<LinearSystem::Vector>::AdditionalData(50, true))
          .solve(*system, x, b, Preconditioner{*system});
    }
    catch (const dealii::SolverControl::NoConvergence &)
    {
      return std::nullopt;
    }
    return control.last_step();
  }

  unsigned int
  LinearSolver::solve(Vector &vector)
  {
    space.condense(vector);
    LinearSystem::Vector b(space.layout().locally_owned_range(), space.mesh.communicator);
    for (unsigned int i = 0; i < space.n_owned(); ++i)
      b.local_element(i) = fixed[i] != 0 ? 0 : vector[i];
    LinearSystem::Vector x(b);

    std::optional<unsigned int> n_iterations;
    if (b.linfty_norm() == 0)
      n_iterations = 0;
    while (!n_iterations)
    {
      if (!std::exchange(is_prepared, true))
        system->prepare();
      n_iterations = iterate(x, b);
      if (n_iterations)
        break;
      if (settings.method != "automatic" || method == "direct")
        throw RunError(
          "the linear solver (" + method + ") did not converge." +
          (method == "direct" ? " Is the problem well posed?" : " Try Solver/Method = direct."));
      method = "direct";
      assemble();
    }

    for (unsigned int i = 0; i < space.n_owned(); ++i)
      vector[i] = fixed[i] != 0 ? 0 : x.local_element(i);
    space.distribute(vector);
    return *n_iterations;
  }
} // namespace midside
