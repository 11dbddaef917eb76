#include "estimators/dwr_published.h"

#include "base/collective.h"
#include "discretization/averaging.h"
#include "discretization/boundary_values.h"
#include "estimators/partition_of_unity.h"
#include "mesh/patches.h"

#include <midside/fe/elements.h>

namespace midside
{
  namespace
  {
    /** The paper's dual has zero boundary values, also for a flux, which it takes as a load. */
    Vector
    published_dual(const SolvedMesh &solved,
                   const ConformingSpaces &spaces,
                   const GoalFunctional &goal,
                   DiscreteProblem &discrete)
    {
      RightHandSides data = goal.dual_data;
      for (std::vector<BoundaryData> &by_region : data.boundary)
        by_region.assign(by_region.size(), {});
      if (goal.goal.kind == Goal::Kind::flux)
        return discrete.solve(data, goal.direct_flux_load(discrete.space)).unknowns;
      const bool is_broken = &discrete.space == &solved.space;
      return discrete
        .solve(data, is_broken ? goal.averaged_point_load(solved.space, spaces.linear())
                               : goal.point_load(discrete.space))
        .unknowns;
    }

    /**
     * z^C: the angle-weighted vertex average (27) of the Park-Sheen dual, zero on Dirichlet edges.
     */
    Vector
    conforming_dual(const SolvedMesh &solved,
                    const ConformingSpaces &spaces,
                    DualProblem &dual_problem)
    {
      const Solution dual{&solved.space,
                          nullptr,
                          published_dual(solved, spaces, dual_problem.functional,
                                         dual_problem.solvers.on_primal_space()),
                          0,
                          0,
                          {}};
      Vector average = averaged(spaces.linear(), dual, angle_weights(solved.mesh));
      const Vector on_dirichlet = on_dirichlet_boundary(spaces.linear(), solved.problem.op);
      for (std::size_t i = 0; i < average.size(); ++i)
        average[i] *= 1 - on_dirichlet[i];
      spaces.linear().distribute(average);
      return average;
    }

    /** z^I: on each 2 x 2 patch, the biquadratic function through the nine vertex values. */
    Vector
    patchwise_biquadratic(const ConformingSpaces &spaces, const Vector &at_vertices)
    {
      const Space &linear = spaces.linear();
      const Space &quadratic = spaces.quadratic();
      const auto record = [&](const unsigned int cell) {
        const LocalVector values = linear.gather(cell, at_vertices);
        return std::vector<double>(values.begin(), values.begin() + 4);
      };
      const CellGeometry unit_patch = CellGeometry::unit_cell(4);
      const OwnCellBasis basis(quadratic.element, unit_patch);
      Vector result = quadratic.zero_vector();
      for (const Patch &patch : gather_patches(linear.mesh, 2, record, "Estimation/Estimators"))
      {
        const auto &v = patch.records;
        const CellFunction function{
          {quadratic.element, unit_patch},
          basis.view().to_modes(
            {{v[0][0], v[1][1], v[2][2], v[3][3], v[0][2], v[1][3], v[0][1], v[2][3], v[0][3]}})};
        for (unsigned int place = 0; place < 4; ++place)
          for (unsigned int i = 0; i < quadratic.n_per_cell && patch.owned[place] != no_index; ++i)
            result[quadratic.indices(patch.owned[place])[i]] = function.value(
              between(CellGeometry::unit_corner(place), quadratic.element.node(i), 0.5));
      }
      return result;
    }

    /** Tests the residual with @p higher - @p lower, and with z^C for the consistency error. */
    Estimate
    published_estimate(const SolvedMesh &solved,
                       const ConformingSpaces &spaces,
                       const PublishedGoalError::Dual dual,
                       const double goal_value,
                       const Vector &higher,
                       const Vector &lower,
                       const Vector &conforming)
    {
      const Space &linear = spaces.linear();
      const Space &quadratic = spaces.quadratic();
      PartitionOfUnity partition(linear);
      double sum = 0;
      double consistency = 0;
      collectively(solved.mesh.communicator, [&] {
        for (unsigned int c = 0; c < solved.mesh.n_owned; ++c)
        {
          const WeakResidual residual(solved.problem, solved.mesh.cells[c], 4);
          const CellFunction u = solved.solution.on(c);
          sum += partition.add_residual(
            c, residual, u, difference(quadratic.function(c, higher), linear.function(c, lower)));
          consistency += residual(u, linear.function(c, conforming));
        }
      });
      sum = mpi::sum(sum, solved.mesh.communicator);
      consistency = mpi::sum(consistency, solved.mesh.communicator);
      std::vector<double> indicators = partition.indicators();
      const double absolute = absolute_estimate(sum, indicators, solved.mesh.communicator);
      return {PublishedGoalError{dual, goal_value, sum, consistency, absolute},
              std::move(indicators)};
    }
  } // namespace

  Estimate
  estimate_by_patchwise_dual(const SolvedMesh &solved,
                             const ConformingSpaces &spaces,
                             DualProblem &dual_problem)
  {
    const Vector conforming = conforming_dual(solved, spaces, dual_problem);
    const Vector higher = patchwise_biquadratic(spaces, conforming);
    return published_estimate(solved, spaces, PublishedGoalError::Dual::patchwise,
                              dual_problem.goal_value(), higher, conforming, conforming);
  }

  Estimate
  estimate_by_quadratic_dual(const SolvedMesh &solved,
                             const ConformingSpaces &spaces,
                             DualProblem &dual_problem)
  {
    const Vector higher = published_dual(solved, spaces, dual_problem.functional,
                                         dual_problem.solvers.on_quadratic_space());
    const Vector lower = vertex_interpolant(spaces.linear(), spaces.quadratic(), higher);
    const Vector conforming = conforming_dual(solved, spaces, dual_problem);
    return published_estimate(solved, spaces, PublishedGoalError::Dual::quadratic,
                              dual_problem.goal_value(), higher, lower, conforming);
  }

  std::string
  why_not_quadratic_dual(const RunDescription &run)
  {
    if (!run.element.is_one_of<FE_ParkSheen>())
      return "it is published for the element park_sheen. dwr serves every element.";
    if (std::any_of(run.goals.begin(), run.goals.end(),
                    [](const Goal &goal) { return goal.direction.has_value(); }))
      return "it is not published for a derivative. Take dwr.";
    return run.goals.empty() ? why_no_goal(run) : why_not_plane_diffusion(run);
  }

  std::string
  why_not_patchwise_dual(const RunDescription &run)
  {
    std::string obstacle = why_not_quadratic_dual(run);
    if (obstacle.empty() && !run.stays_uniform)
      return "it needs whole 2 x 2 patches, so Refinement/Strategy = uniform. dwr_q2 and dwr need "
             "none.";
    return obstacle;
  }
} // namespace midside
