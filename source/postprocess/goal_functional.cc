#include "postprocess/goal_functional.h"

#include "base/collective.h"
#include "base/text.h"
#include "discretization/averaging.h"
#include "discretization/boundary_data.h"
#include "discretization/traces.h"
#include "postprocess/integral_error.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    double
    integral(const QuadratureRule &rule, const JetFunction &v)
    {
      return rule.integrate(
        [&](const QuadraturePoint &point) { return point.value() * v(point.unit).value; });
    }

    Expression
    product(const Formula &weight, const Expression &factor)
    {
      return weight.is_zero() ? 0 : weight.components()[0] * factor;
    }
  } // namespace

  GoalFunctional::GoalFunctional(const Goal &goal, const Mesh &mesh, const Problem &problem)
    : goal(goal)
    , mesh(mesh)
    , problem(problem)
  {
    if (goal.kind == Goal::Kind::point)
      locate_point();
    const Operator &op = problem.op;
    const bool is_mean = goal.kind == Goal::Kind::mean || goal.kind == Goal::Kind::boundary_mean;
    const Expression scale = op.weighted(is_mean ? 1 / integral_of_weight() : 1);
    for (const Formula &weight : goal.region_weights)
      dual_data.source.emplace_back(weight.key(), std::vector{product(weight, scale)});
    std::vector<Formula> known_weights; // by boundary, of its data
    for (unsigned int b = 0; b < goal.boundary_weights.size(); ++b)
    {
      const std::string key = goal.weight_key();
      const Formula &of_flux = goal.boundary_weights[b];
      const Expression of_trace = product(goal.trace_weights[b], scale);
      const Expression &alpha = op.robin_coefficient[b].components()[0];
      const bool is_dirichlet = op.conditions[b] == Condition::dirichlet;
      const Expression of_dual = is_dirichlet  ? product(of_flux, -1)
                                 : alpha.is(0) ? of_trace
                                               : of_trace + product(of_flux, -alpha);
      dual_data.boundary.emplace_back(goal.region_weights.size(), BoundaryData(key, of_dual));
      known_weights.push_back(is_dirichlet ? Formula(key, {of_trace}) : of_flux);
      mean_weights.emplace_back(key, std::vector{of_trace});
    }
    dual_data.name = goal.weight_key();
    integrate_known(known_weights);
  }

  void
  GoalFunctional::integrate_known(const std::vector<Formula> &weights)
  {
    collectively(mesh.communicator, [&] {
      for (const BoundaryEdge &edge : mesh.boundary_edges)
        if (const Formula &weight = weights[edge.boundary]; !weight.is_zero())
        {
          const Formula &given =
            boundary_data(problem.data, mesh.cells[edge.cell], edge.edge).value;
          const Formula weighted(weight.key(), {product(weight, given.components()[0])});
          const CellGeometry &cell = mesh.geometry(edge.cell);
          const QuadratureRule rule =
            problem.adaptive_quadrature.on_edge(cell, edge.edge, weighted, 0);
          known += integrable(rule, weighted).integral();
          known_error += error_on_edge(rule, cell, edge.edge);
        }
    });
    known = mpi::sum(known, mesh.communicator);
    known_error = mpi::sum(known_error, mesh.communicator);
  }

  void
  GoalFunctional::locate_point()
  {
    constexpr double on_edge = 1e-10; // so that all cells around a typed point hold it

    for (unsigned int c = 0; c < mesh.n_owned; ++c)
      if (const CellGeometry &cell = mesh.geometry(c);
          cell.signed_distance(goal.point) <=
          on_edge * cell.diameter() + 4 * epsilon * goal.point.norm() + goal.point_rounding)
        holders[c] = cell.unit_point(goal.point);
    n_holders = mpi::sum(static_cast<double>(holders.size()), mesh.communicator);
    if (n_holders == 0)
      throw goal.error("Goal/Point", short_text(goal.point) + " lies outside the mesh.");
  }

  double
  GoalFunctional::integral_of_weight()
  {
    const auto weighted = [&](std::vector<Formula> weights) {
      for (Formula &weight : weights)
        weight = Formula(weight.key(), {problem.op.weighted(weight.components()[0])});
      return weights;
    };
    const std::vector<Formula> by_region = weighted(goal.region_weights);
    const std::vector<Formula> by_boundary = weighted(goal.trace_weights);
    long double own = 0;
    double size = 0;
    const auto take = [&](const QuadratureRule &rule) {
      own += rule.integral();
      size += rule.absolute_integral();
    };
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned && goal.kind == Goal::Kind::mean; ++c)
        take(problem.adaptive_quadrature.on_cell(mesh.geometry(c), by_region[mesh.cells[c].region],
                                                 0));
      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        const CellGeometry &cell = mesh.geometry(edge.cell);
        const QuadratureRule rule =
          problem.adaptive_quadrature.on_edge(cell, edge.edge, by_boundary[edge.boundary], 0);
        take(rule);
        divisor_error += error_on_edge(rule, cell, edge.edge);
      }
    });
    const double sum = mpi::sum(static_cast<double>(own), mesh.communicator);
    divisor_error = mpi::sum(divisor_error, mesh.communicator) / std::abs(sum);
    constexpr double cancelled = 1e-8; // a mean would lose half of its digits
    size = mpi::sum(size, mesh.communicator);
    if (size == 0 && goal.kind == Goal::Kind::boundary_mean && problem.op.is_axisymmetric)
      throw goal.error(
        "Goal/Boundary",
        "the boundary has no weighted area, so it gives no mean. Take a boundary off the axis.");
    if (std::abs(sum) <= cancelled * size)
      throw goal.error("Goal/Weight",
                       std::string("the weight's integral is zero, so it gives no mean. ") +
                         (goal.kind == Goal::Kind::mean ? "Take the quantity 'integral'."
                                                        : "Take another weight."));
    return sum;
  }

  double
  GoalFunctional::on_cell(const unsigned int cell,
                          const JetFunction &v,
                          const unsigned int degree) const
  {
    if (goal.kind == Goal::Kind::point)
      return holders.count(cell) > 0 ? at_point(v(holders.at(cell))) / n_holders : 0;
    const Cell &own = mesh.cells[cell];
    double sum = 0;
    if (const Formula &j = dual_data.source[own.region]; !j.is_zero())
      sum += integral(problem.adaptive_quadrature.on_cell(own.geometry, j, degree), v);
    for (unsigned int e = 0; e < mesh.n_corners; ++e)
      if (const unsigned int boundary = own.boundaries[e];
          boundary != no_index && problem.op.conditions[boundary] != Condition::dirichlet)
        sum += integral(problem.adaptive_quadrature.on_edge(
                          own.geometry, e, boundary_data(dual_data, own, e).value, degree),
                        v);
    return sum;
  }

  double
  GoalFunctional::direct_flux(const BoundaryEdge &edge,
                              const JetFunction &v,
                              const std::function<double(const Point &)> &factor) const
  {
    const Formula &weight = goal.boundary_weights[edge.boundary];
    if (weight.is_zero() || problem.op.conditions[edge.boundary] != Condition::dirichlet)
      return 0;
    const Cell &cell = mesh.cells[edge.cell];
    double sum = 0;
    for (const QuadraturePoint &point :
         problem.adaptive_quadrature.on_edge(cell.geometry, edge.edge, weight, 10))
    {
      const Matrix2 a = as_tensor(
        from_inside(problem.op.diffusion[cell.region], cell.geometry, edge.edge, point.along));
      sum += point.weight * point.value() *
             (cell.geometry.normal(edge.edge, point.along) * a * v(point.unit).gradient) *
             (factor ? factor(point.unit) : 1);
    }
    return sum;
  }

  double
  GoalFunctional::value(const Solution &solution, const Space &linear) const
  {
    const bool is_point = goal.kind == Goal::Kind::point && !goal.direction;
    const Vector average = is_point ? averaged(linear, solution, angle_weights(mesh)) : Vector();
    double sum = 0;
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        sum += on_cell(c, is_point ? linear.function(c, average) : solution.on(c),
                       solution.space->element.degree());
      for (const BoundaryEdge &edge : mesh.boundary_edges)
        sum += direct_flux(edge, solution.on(edge.cell));
    });
    return known + mpi::sum(sum, mesh.communicator);
  }

  Vector
  GoalFunctional::point_load(const Space &conforming) const
  {
    Vector load = conforming.zero_vector();
    for (const auto &[cell, unit] : holders)
    {
      LocalVector share{};
      const CellModes modes = conforming.modes(cell);
      const auto jets = modes.at(unit);
      for (unsigned int m = 0; m < modes.size(); ++m)
        share[m] = at_point(jets[m]) / n_holders;
      conforming.scatter(cell, conforming.basis(cell).to_shapes(share), load);
    }
    return load;
  }

  Vector
  GoalFunctional::averaged_point_load(const Space &space, const Space &linear) const
  {
    // The transpose of averaged(), step by step.
    Vector on_vertices = point_load(linear);
    linear.condense(on_vertices);
    linear.sum_over_ranks(on_vertices);
    const NodeWeights angles = angle_weights(mesh);
    const Vector full_angles = summed_weights(linear, angles);
    Vector load = space.zero_vector();
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
      for (unsigned int v = 0; v < mesh.n_corners; ++v)
        if (const unsigned int i = linear.indices(c)[v]; on_vertices[i] != 0)
        {
          LocalVector share{};
          add(share, on_vertices[i] * angles(c, v) / full_angles[i],
              space.modes(c).values(CellGeometry::unit_corner(v)));
          space.scatter(c, space.basis(c).to_shapes(share), load);
        }
    return load;
  }

  Vector
  GoalFunctional::direct_flux_load(const Space &space) const
  {
    Vector load = space.zero_vector();
    collectively(mesh.communicator, [&] {
      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        const CellModes modes = space.modes(edge.cell);
        LocalVector on_modes{};
        for (unsigned int m = 1; m < modes.size(); ++m)
          on_modes[m] = direct_flux(edge, [&](const Point &unit) { return modes.at(unit)[m]; });
        space.scatter(edge.cell, space.basis(edge.cell).to_shapes(on_modes), load);
      }
    });
    return load;
  }
} // namespace midside
