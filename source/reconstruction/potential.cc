#include "reconstruction/potential.h"

#include "base/collective.h"
#include "discretization/boundary_data.h"
#include "quadrature/rule_rounding.h"

namespace midside
{
  namespace
  {
    /** By how much each hanging value misses the combination of its masters' values; else 0. */
    Vector
    hanging_misfits(const Space &space, const Vector &nodal)
    {
      // The weights add up to 1, and the differences are free of the rounding that is looked for.
      Vector misfits = space.zero_vector();
      for (const auto &[hanging, master, weight] : space.dependences())
        misfits[hanging] += weight * (nodal[master] - nodal[hanging]);
      return misfits;
    }

    /** How far rounding has left the nodal values from the data on the edge. */
    double
    misfit_to_data(const Potential &potential, const BoundaryEdge &edge)
    {
      const Space &space = potential.space;
      const Cell &cell = space.mesh.cells[edge.cell];
      const Formula &formula = boundary_data(potential.data, cell, edge.edge).value;
      const Subcell side(cell.geometry, edge.edge);
      const std::optional<Values> constant = constant_values(formula, side, Constancy::exact);
      double largest = 0;
      for (const unsigned int i : space.element.on_edge(edge.edge))
      {
        const double value = potential.nodal[space.indices(edge.cell)[i]];
        // Data that vary have a Lift, which charges what they differ by at the edge's ends.
        largest = std::max(largest,
                           constant ? std::abs(value - (*constant)[0]) : epsilon * std::abs(value));
      }
      if (potential.jumps_at_vertex) // more is that jump, and no rounding
        largest = std::min(largest, potential.allowed_jump);
      if (formula.is_constant())
        return largest;

      // The formula is rounded at the nodes too, and so is the place of the middle one.
      const EvaluationPoint typical = side.evaluation_point(typical_place);
      largest += EdgeRounding(formula, cell.geometry, edge.edge).at(typical.x, typical_place[0])[0];
      if (!constant) // the Lift charges the formula's rounding
        return largest;
      const double of_formula = formula.rounding(typical)[0];
      return largest +
             (std::isfinite(of_formula) ? of_formula : epsilon * std::abs((*constant)[0]));
    }
  } // namespace

  Potential::Potential(const Space &conforming,
                       const Solution &solution,
                       const NodeWeights &weights,
                       const Stiffness &stiffness,
                       const Sites &sites)
    : space(conforming)
    , data(*solution.data)
    , nodal(averaged(conforming, solution, weights))
  {
    const Problem &problem = sites.problem;
    const double jump = impose_dirichlet(space, problem, data, nodal);
    Interval range = Interval::empty();
    for (const double value : nodal)
      range.include(value);
    range = hull_over_ranks(range, space.mesh.communicator);
    constexpr double rounding_of_values = 100 * epsilon; // for a solution with a large offset
    allowed_jump = harmless_jump * range.width() + rounding_of_values * range.magnitude();
    jumps_at_vertex = jump > allowed_jump;
    if (jumps_at_vertex)
      problem.adaptive_quadrature.record({Caveat::Kind::dirichlet_jump, data.name});
    measure_rounding(stiffness, sites);
  }

  void
  Potential::add(const Vector &correction, const Stiffness &stiffness, const Sites &sites)
  {
    AssertDimension(correction.size(), nodal.size());
    std::transform(nodal.begin(), nodal.end(), correction.begin(), nodal.begin(), std::plus<>());
    measure_rounding(stiffness, sites);
  }

  void
  Potential::measure_rounding(const Stiffness &stiffness, const Sites &sites)
  {
    const Mesh &mesh = space.mesh;
    // Each node's misfit counts in all cells that share it.
    Vector misfits = space.zero_vector();
    for (const BoundaryEdge &edge : mesh.boundary_edges)
      if (sites.problem.op.conditions[edge.boundary] == Condition::dirichlet)
      {
        const double misfit = misfit_to_data(*this, edge);
        for (const unsigned int i : space.element.on_edge(edge.edge))
          misfits[space.indices(edge.cell)[i]] += misfit;
      }
    space.sum_over_ranks(misfits);
    space.distribute(misfits);
    const Vector of_hanging = hanging_misfits(space, nodal);

    rounding.assign(mesh.n_owned, 0);
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
    {
      double largest = 0;
      for (unsigned int i = 0; i < space.n_per_cell; ++i)
      {
        const unsigned int node = space.indices(c)[i];
        largest = std::max(largest, std::abs(misfits[node]) + std::abs(of_hanging[node]));
      }
      if (largest > 0)
        rounding[c] = largest * (stiffness.largest_energy_norm(c) + sites.largest_norm(c));
    }
    total_rounding = root_sum_of_squares(rounding, mesh.communicator);
  }
} // namespace midside
