#include "discretization/boundary_values.h"

#include "base/collective.h"
#include "discretization/boundary_data.h"

namespace midside
{
  double
  functional_of(const Formula &formula,
                const Functional functional,
                const Problem &problem,
                const CellGeometry &cell,
                const unsigned int edge,
                const double t)
  {
    if (functional == Functional::cell_mean)
      return problem.load_quadrature.on_cell(cell, formula, 0).integral() / cell.area();
    const Subcell side(cell, edge);
    if (functional == Functional::point_value)
      return side.limit(formula, {t, 0})[0];
    const QuadratureRule rule = problem.load_quadrature.on_edge(cell, edge, formula, 0);
    if (!side.is_curved())
      return rule.integral() / side.measure();
    // The elements' means are by the edge's parameter, not by its length.
    return rule.integrate(
      [&](const QuadraturePoint &point) { return point.value() / cell.speed(edge, point.along); });
  }

  Vector
  on_dirichlet_boundary(const Space &space, const Operator &op)
  {
    Vector mask = space.zero_vector();
    for (const BoundaryEdge &edge : space.mesh.boundary_edges)
      if (op.conditions[edge.boundary] == Condition::dirichlet)
        for (const unsigned int i : space.element.on_edge(edge.edge))
          mask[space.indices(edge.cell)[i]] = 1;
    space.sum_over_ranks(mask);
    for (double &entry : mask)
      entry = std::min(entry, 1.);
    return mask;
  }

  DirichletValues
  dirichlet_values(const Space &space, const Problem &problem, const RightHandSides &data)
  {
    const Mesh &mesh = space.mesh;

    struct OneSidedValue
    {
      unsigned int index;
      double value;
      double rounding;
    };

    std::vector<OneSidedValue> one_sided;
    collectively(mesh.communicator, [&] {
      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        if (problem.op.conditions[edge.boundary] != Condition::dirichlet)
          continue;
        const Cell &cell = mesh.cells[edge.cell];
        const Formula &formula = boundary_data(data, cell, edge.edge).value;
        const Subcell subcell(cell.geometry, edge.edge);
        const std::vector<unsigned int> unknowns = space.element.on_edge(edge.edge);
        for (std::size_t k = 0; k < unknowns.size(); ++k)
        {
          // The two ends of the edge come first, if they have unknowns, and then its middle.
          const double t =
            space.element.has_edge_unknowns() || k == 2 ? 0.5 : static_cast<double>(k);
          const double value = functional_of(formula, space.element.boundary_functional(), problem,
                                             cell.geometry, edge.edge, t);
          one_sided.push_back({space.indices(edge.cell)[unknowns[k]], value,
                               t == 0.5 ? 0 : subcell.rounding_at_end(formula, t)});
        }
      }
    });

    DirichletValues result{space.zero_vector()};
    Vector counts = space.zero_vector();
    Vector roundings = space.zero_vector();
    for (const auto &[index, value, rounding] : one_sided)
    {
      roundings[index] += rounding;
      result.values[index] += value;
      counts[index] += 1;
    }
    space.sum_over_ranks(result.values);
    space.sum_over_ranks(counts);
    space.sum_over_ranks(roundings);
    for (std::size_t i = 0; i < counts.size(); ++i)
      result.values[i] /= std::max(counts[i], 1.);
    for (const auto &[index, value, rounding] : one_sided)
      result.largest_jump = std::max(result.largest_jump,
                                     2 * std::abs(value - result.values[index]) - roundings[index]);
    result.largest_jump = mpi::max(result.largest_jump, mesh.communicator);
    return result;
  }
} // namespace midside
