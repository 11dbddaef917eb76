#include "discretization/discrete_problem.h"

#include "base/collective.h"
#include "discretization/averaging.h"
#include "discretization/boundary_values.h"
#include "discretization/loads.h"
#include "discretization/operator_matrices.h"

namespace midside
{
  DiscreteProblem::DiscreteProblem(const Space &space,
                                   const Problem &problem,
                                   const CellDiffusion &diffusion,
                                   const SolverSettings &settings,
                                   const bool adjoint)
    : space(space)
    , problem(problem)
    , settings(settings)
    , stiffness(space, diffusion, false)
    , matrices(operator_matrices(stiffness, problem, adjoint))
    , fixed(on_dirichlet_boundary(space, problem.op))
  {
    if (problem.op.is_floating())
      pin_one_unknown();
  }

  void
  DiscreteProblem::pin_one_unknown()
  {
    const Vector candidates = space.not_hanging();
    const unsigned int first =
      std::find(candidates.begin(), candidates.end(), 1.) - candidates.begin();
    const unsigned int rank = mpi::this_mpi_process(space.mesh.communicator);
    if (mpi::min(first < space.n_owned() ? rank : no_index, space.mesh.communicator) == rank)
      fixed[first] = 1;
    space.sum_over_ranks(fixed);
  }

  bool
  DiscreteProblem::keeps_edge_fluxes() const
  {
    return space.element.has_edge_unknowns() && !problem.op.has_convection;
  }

  double
  DiscreteProblem::offset_of(const Vector &function) const
  {
    // Diffusion ignores a constant. Solving without it keeps 300 K from swamping a change of 1 mK.
    return problem.op.is_pure_diffusion() ? space.dot(function, fixed) / space.dot(fixed, fixed)
                                          : 0;
  }

  Vector
  DiscreteProblem::residual_of(Solution &start, const Vector &extra_load) const
  {
    const Mesh &mesh = space.mesh;
    Vector residual = extra_load.empty() ? space.zero_vector() : extra_load;
    AssertDimension(residual.size(), start.unknowns.size());
    double shift = balancing_shift(mesh, problem.op, *start.data, problem.load_quadrature);
    if (problem.op.is_floating())
      shift -= mpi::sum(std::accumulate(residual.begin(), residual.end(), 0.), mesh.communicator) /
               volume_of(mesh, problem.op);
    start.edge_fluxes.resize(keeps_edge_fluxes() ? mesh.n_owned : 0);
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        LocalVector load =
          cell_load(space, problem.op, *start.data, problem.load_quadrature, c, shift);
        if (keeps_edge_fluxes())
          std::transform(load.begin(), load.begin() + 4, start.edge_fluxes[c].begin(),
                         std::negate<>());
        if (const LocalVector given = space.gather(c, start.unknowns); given != LocalVector{})
          add(load, -1, matrices.times(c, given));
        space.scatter(c, load, residual);
      }
    });
    return residual;
  }

  void
  DiscreteProblem::measure(Solution &solution) const
  {
    double energy = 0;
    double rounding = 0;
    for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
    {
      const LocalVector unknowns = space.gather(c, solution.unknowns);
      energy += stiffness.energy(Form::gradient, c, unknowns);
      rounding += square(stiffness.diffusion.rounding(c)) *
                  stiffness.energy_bound(Form::gradient, c, unknowns);
    }
    solution.energy_norm = std::sqrt(std::max(mpi::sum(energy, space.mesh.communicator), 0.));
    solution.rounding = std::sqrt(mpi::sum(rounding, space.mesh.communicator));
  }

  void
  DiscreteProblem::complete_edge_fluxes(Solution &solution) const
  {
    for (unsigned int c = 0; c < solution.edge_fluxes.size(); ++c)
    {
      const LocalVector product = matrices.times(c, space.gather(c, solution.unknowns));
      for (unsigned int e = 0; e < space.mesh.n_corners; ++e)
        solution.edge_fluxes[c][e] += product[e];
    }
  }

  Solution
  DiscreteProblem::solve(const RightHandSides &data,
                         const Vector &extra_load,
                         std::optional<Vector> guess)
  {
    Solution solution{&space, &data, dirichlet_values(space, problem, data).values, 0, 0, {}};
    Vector &unknowns = solution.unknowns;
    const double offset = offset_of(unknowns);
    for (std::size_t i = 0; i < unknowns.size(); ++i)
      unknowns[i] -= offset * fixed[i];
    space.distribute(unknowns);

    Vector correction = residual_of(solution, extra_load);
    if (guess)
    {
      // A floating solution is zero where it is pinned.
      const double level = problem.op.is_floating() ? space.dot(*guess, fixed) : offset;
      for (double &entry : *guess)
        entry -= level;
    }
    solution.n_iterations =
      made_once(solver, space, matrices, fixed, !problem.op.has_convection, settings)
        .solve(correction, guess);
    std::transform(unknowns.begin(), unknowns.end(), correction.begin(), unknowns.begin(),
                   std::plus<>());
    measure(solution);
    complete_edge_fluxes(solution);

    for (double &unknown : unknowns)
      unknown += offset;
    if (problem.op.is_floating())
      subtract_mean(space, problem.op, unknowns);
    return solution;
  }

  Solution
  DiscreteProblem::adopt(const RightHandSides &data, Vector unknowns) const
  {
    double size = 0; // of the energy norm, if the function varies as much as it is large
    for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
      for (const double unknown : space.gather(c, unknowns))
        size =
          std::max(size, std::abs(unknown) * std::sqrt(stiffness.diffusion.lowest_eigenvalue(c)));
    size = mpi::max(size, space.communicator);
    if (size > 0 && size < least_energy_norm)
      problem.adaptive_quadrature.record({Caveat::Kind::underflow});

    Solution solution{&space, &data, unknowns, 0, 0, {}};
    const double offset = offset_of(unknowns);
    for (double &unknown : solution.unknowns)
      unknown -= offset;
    if (keeps_edge_fluxes())
      residual_of(solution, {});
    measure(solution);
    complete_edge_fluxes(solution);
    solution.unknowns = std::move(unknowns);
    return solution;
  }
} // namespace midside
