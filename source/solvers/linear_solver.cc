#include "solvers/linear_solver.h"

#include "base/collective.h"

#include <midside/base/errors.h>

#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>

namespace midside
{
  namespace
  {
    constexpr double usual_tolerance = 1e-10;

    /** The system's matrix or its preconditioner, as deal.II's solvers take them. */
    struct Operator
    {
      const LinearSystem &system;
      void (LinearSystem::*apply)(LinearSystem::Vector &, const LinearSystem::Vector &) const;
      bool is_for_cg;

      void
      vmult(LinearSystem::Vector &result, const LinearSystem::Vector &source) const
      {
        (system.*apply)(result, source);
#ifdef DEBUG
        // Algebraic multigrid may blow up under strong convection, so that squares overflow. And CG
        // divides by a product that rounding can make zero. An optimised deal.II then reports no
        // convergence, but a checking one would abort.
        const auto overflows = [&](const double entry) {
          return !std::isfinite(square(entry) * static_cast<double>(result.size()));
        };
        if (on_any_rank(std::any_of(result.begin(), result.end(), overflows),
                        result.get_mpi_communicator()) ||
            (is_for_cg && result * source == 0))
          throw dealii::SolverControl::NoConvergence(0, source.l2_norm());
#endif
      }
    };

    /** Also fails as soon as the rate so far shows that the steps will not suffice. */
    class ImpatientControl : public dealii::SolverControl
    {
    public:
      using dealii::SolverControl::SolverControl;

      State
      check(const unsigned int step, const double residual) override
      {
        const unsigned int first_judged = max_steps() / 5; // the residual of CG may rise at first
        const State state = dealii::SolverControl::check(step, residual);
        const double share = static_cast<double>(step) / max_steps();
        const bool is_late =
          step >= first_judged &&
          residual > initial_value() * std::pow(tolerance() / initial_value(), share);
        return state == iterate && is_late ? failure : state;
      }
    };

    double
    residual_norm(const LinearSystem &system,
                  const LinearSystem::Vector &x,
                  const LinearSystem::Vector &b)
    {
      LinearSystem::Vector residual(b);
      system.vmult(residual, x);
      residual -= b;
      return residual.l2_norm();
    }

    SolverMethod
    algebraic_multigrid()
    {
      return has_boomeramg() ? SolverMethod::boomeramg : SolverMethod::ml;
    }
  } // namespace

  LinearSolver::LinearSolver(const Space &space,
                             const CellMatrices &matrices,
                             Vector fixed,
                             const bool symmetric,
                             const SolverSettings &settings)
    : space(space)
    , matrices(matrices)
    , fixed(std::move(fixed))
    , symmetric(symmetric)
    , settings(settings)
    , method(settings.method)
  {
    // Q1 is no help with coefficients that nearly alternate, which have little energy.
    const bool suits_multigrid =
      symmetric && space.element.unknowns != Unknowns::vertex_coefficients;
    if (method == SolverMethod::automatic)
      method = suits_multigrid ? SolverMethod::multigrid : algebraic_multigrid();
    Assert(symmetric || method != SolverMethod::multigrid, dealii::ExcInternalError());

    Interval sizes = Interval::empty();
    for (unsigned int c = 0; c < space.n_cells(); ++c)
      for (unsigned int i = 0; i < space.n_per_cell; ++i)
        sizes.include(std::abs(matrices.diagonal(c, i)));
    sizes = hull_over_ranks(sizes, space.communicator);
    contrast = sizes.high / sizes.low;
  }

  void
  LinearSolver::prepare()
  {
    if (method == SolverMethod::multigrid)
      system = make_multigrid_system(space, matrices, fixed);
    else
    {
      const SparseRows rows = assemble_rows(
        space, [&](const unsigned int cell) { return matrices.matrix(cell); }, fixed);
      if (method == SolverMethod::direct)
        system = make_direct_system(rows);
      else
        system = method == SolverMethod::ml ? make_ml_system(rows, symmetric)
                                            : make_boomeramg_system(rows);
    }
    system->prepare();
  }

  void
  LinearSolver::fall_back()
  {
    if (settings.method != SolverMethod::automatic || method == SolverMethod::direct)
      throw RunError("the linear solver (" + name_of(method) + ") did not converge." +
                     (method == SolverMethod::direct ? " Is the problem well posed?"
                                                     : " Try Solver/Method = direct."));
    method = method == SolverMethod::multigrid ? algebraic_multigrid() : SolverMethod::direct;
    system.reset();
  }

  double
  LinearSolver::relative_tolerance() const
  {
    // A residual says little about the error where the matrix is small against its largest part.
    constexpr double strictest = 1e-3; // beyond it, rounding keeps the residual from falling
    const double allowance = std::max(std::min(1., 3 / std::sqrt(contrast)), strictest);
    // The energy error is at best of the order of h, and the number of unknowns is about 1 / h^2.
    constexpr double share_of_error = 1e-2;
    if (settings.follows_discretization)
      return share_of_error * allowance / static_cast<double>(space.n_global());
    return settings.tolerance.value_or(usual_tolerance * allowance);
  }

  double
  LinearSolver::tolerance_for(const LinearSystem::Vector &start,
                              const LinearSystem::Vector &b) const
  {
    const double relative = relative_tolerance();
    const double size = b.l2_norm();
    if (relative <= usual_tolerance || start.linfty_norm() == 0)
      return relative * size;
    // A guess may meet a loose tolerance as it is, and refining the mesh would then gain nothing.
    constexpr double enough_of_guess = 0.01;
    return std::clamp(std::max(relative, enough_of_guess) * residual_norm(*system, start, b),
                      usual_tolerance * size, relative * size);
  }

  std::optional<unsigned int>
  LinearSolver::iterate(LinearSystem::Vector &x, const LinearSystem::Vector &b) const
  {
    if (method == SolverMethod::direct)
    {
      system->precondition(x, b);
      return std::isfinite(x.l1_norm()) ? std::optional(0U) : std::nullopt;
    }
    // With another method to fall back on, giving up early is the faster way.
    const bool is_automatic = settings.method == SolverMethod::automatic;
    const double tolerance = tolerance_for(x, b);
    dealii::SolverControl patient(is_automatic ? 400 : 10000, tolerance, false, false);
    // 80 steps cost about as much as algebraic multigrid. But that does badly where hanging nodes
    // join stretched cells, or materials of high contrast.
    const bool has_no_rival =
      system->has_lines() && on_any_rank(!space.dependences().empty(), space.communicator);
    ImpatientControl impatient(has_no_rival ? 200 : 80, tolerance, false, false);
    dealii::SolverControl &control =
      is_automatic && method == SolverMethod::multigrid ? impatient : patient;
    const Operator matrix{*system, &LinearSystem::vmult, symmetric};
    const Operator preconditioner{*system, &LinearSystem::precondition, symmetric};
    try
    {
      if (symmetric)
        dealii::SolverCG<LinearSystem::Vector>(control).solve(matrix, x, b, preconditioner);
      else
        dealii::SolverGMRES<LinearSystem::Vector>(
          control, dealii::SolverGMRES<LinearSystem::Vector>::AdditionalData(50, true))
          .solve(matrix, x, b, preconditioner);
    }
    catch (const dealii::SolverControl::NoConvergence &)
    {
      return std::nullopt;
    }
    // GMRES judges by a recurrence, which misses the true residual if the preconditioner blows up.
    constexpr double beyond_rounding = 1e-4;
    if (!symmetric &&
        !(residual_norm(*system, x, b) <= std::max(10 * tolerance, beyond_rounding * b.l2_norm())))
      return std::nullopt;
    return control.last_step();
  }

  unsigned int
  LinearSolver::solve(Vector &vector, const std::optional<Vector> &guess)
  {
    AssertDimension(vector.size(), fixed.size());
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
      if (!system)
        prepare();
      x = 0;
      if (guess)
      {
        const Vector is_free = space.not_hanging();
        for (unsigned int i = 0; i < space.n_owned(); ++i)
          x.local_element(i) = fixed[i] != 0 ? 0 : is_free[i] * (*guess)[i];
      }
      n_iterations = iterate(x, b);
      if (!n_iterations)
        fall_back();
    }

    for (unsigned int i = 0; i < space.n_owned(); ++i)
      vector[i] = fixed[i] != 0 ? 0 : x.local_element(i);
    space.distribute(vector);
    return *n_iterations;
  }
} // namespace midside
