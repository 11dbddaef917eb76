#include "discretization/loads.h"

#include "base/collective.h"
#include "base/text.h"
#include "discretization/boundary_data.h"
#include "geometry/gauss.h"
#include "geometry/hull.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    struct Balance
    {
      double source = 0;
      double inflow = 0;
      double size = 0;
      double error = 0;
    };

    Balance
    integrate_data(const Mesh &mesh, const RightHandSides &data, const Integrator &integrator)
    {
      Balance balance;
      const auto add_to = [&](double &sum, const QuadratureRule &rule) {
        balance.error += rule.error.of_components[0];
        for (const QuadraturePoint &point : rule)
          sum += point.weight * point.value();
        balance.size += rule.absolute_integral();
      };
      collectively(mesh.communicator, [&] {
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
          add_to(balance.source,
                 integrator.for_moments(mesh.geometry(c), data.source[mesh.cells[c].region], 2));
        for (const BoundaryEdge &edge : mesh.boundary_edges)
          add_to(balance.inflow, integrator.on_edge(
                                   mesh.geometry(edge.cell), edge.edge,
                                   boundary_data(data, mesh.cells[edge.cell], edge.edge).value, 2));
      });
      return {
        mpi::sum(balance.source, mesh.communicator), mpi::sum(balance.inflow, mesh.communicator),
        mpi::sum(balance.size, mesh.communicator), mpi::sum(balance.error, mesh.communicator)};
    }
  } // namespace

  LocalVector
  moments(const CellModes &modes, const QuadratureRule &rule)
  {
    LocalVector result{};
    for (const QuadraturePoint &point : rule)
      add(result, point.weight * point.value(), modes.values(point.unit));
    return result;
  }

  bool
  has_source(const RightHandSides &data, const Cell &cell)
  {
    return !data.source[cell.region].is_zero() && meets(data.source_box, cell.geometry);
  }

  QuadratureRule
  source_rule(const RightHandSides &data,
              const Cell &cell,
              const Integrator &integrator,
              const unsigned int degree)
  {
    if (data.plain_source_rule)
      if (std::optional<QuadratureRule> rule = data.plain_source_rule(cell.geometry, cell.region))
        return *std::move(rule);
    return integrator.for_moments(cell.geometry, data.source[cell.region], degree);
  }

  void
  add_shift(QuadratureRule &rule, const Operator &op, const double shift)
  {
    for (std::size_t q = 0; q < rule.points.size() && shift != 0; ++q)
      rule.points[q].values[0] += shift * op.weight(rule.points[q].x);
  }

  double
  volume_of(const Mesh &mesh, const Operator &op)
  {
    if (!op.is_axisymmetric)
      return mesh.area;
    long double own = 0;
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
      own += op.volume(mesh.geometry(c));
    return mpi::sum(static_cast<double>(own), mesh.communicator);
  }

  LocalVector
  trace_correction(const Space &space, const unsigned int cell, const unsigned int edge)
  {
    if (space.element.unknowns != Unknowns::edge_midpoints)
      return {};
    const CellGeometry &geometry = space.mesh.geometry(cell);
    const CellModes modes = space.modes(cell);
    LocalVector correction = modes.values(geometry.unit_on_edge(edge, 0.5));
    for (const GaussPoint &q : gauss(space.element.degree() / 2 + 1))
      add(correction, -q.weight, modes.values(geometry.unit_on_edge(edge, q.t)));
    return correction;
  }

  LocalVector
  cell_load(const Space &space,
            const Operator &op,
            const RightHandSides &data,
            const Integrator &integrator,
            const unsigned int cell,
            const double shift)
  {
    const Cell &own = space.mesh.cells[cell];
    const auto is_inner = [](const unsigned int boundary) { return boundary == no_index; };
    const bool has_load = shift != 0 || has_source(data, own);
    if (!has_load && data.on_edges.empty() &&
        std::all_of(own.boundaries.begin(), own.boundaries.end(), is_inner))
      return {};
    const CellModes modes = space.modes(cell);
    const unsigned int degree = space.element.degree();
    LocalVector load{};
    if (const Formula &source = data.source[own.region]; has_load)
    {
      QuadratureRule rule =
        source_rule(data, own, integrator, degree + (op.is_axisymmetric ? 1 : 0));
      add_shift(rule, op, shift);
      load = moments(modes, integrable(rule, source));
    }
    for (unsigned int e = 0; e < own.geometry.n_corners; ++e)
    {
      const unsigned int boundary = own.boundaries[e];
      const Formula *given = inner_load(data, own, e);
      if (boundary != no_index && op.conditions[boundary] != Condition::dirichlet)
        given = &boundary_data(data, own, e).value;
      if (given == nullptr || given->is_zero())
        continue;
      const LocalVector on_edge =
        moments(modes, integrable(integrator.on_edge(own.geometry, e, *given, degree), *given));
      add(load, 1, on_edge);
      add(load, on_edge[0], trace_correction(space, cell, e));
    }
    return space.basis(cell).to_shapes(load);
  }

  double
  balancing_shift(const Mesh &mesh,
                  const Operator &op,
                  const RightHandSides &data,
                  const Integrator &integrator)
  {
    if (!op.is_floating())
      return 0;
    const Balance balance = integrate_data(mesh, data, integrator);
    return -(balance.source + balance.inflow) / volume_of(mesh, op);
  }

  void
  check_compatibility(const Mesh &mesh, const Problem &problem, const RightHandSides &data)
  {
    if (!problem.op.is_floating())
      return;
    const auto [source, inflow, size, error] =
      integrate_data(mesh, data, problem.adaptive_quadrature);
    constexpr double typed_digits = 1e-8;
    // Data that balance on a curved domain do so on its polygon only roughly.
    constexpr double error_of_polygon = 0.1;
    const double allowed = mesh.coarse.circles.empty() ? typed_digits : error_of_polygon;
    if (std::abs(source + inflow) > allowed * size + error)
      throw InputError(
        "Problem/Neumann",
        "without a Dirichlet boundary the data must be compatible: the integrals of the source (" +
          short_text(source) + ") and of the Neumann data (" + short_text(inflow) +
          ") must add up to 0. The mismatch is " + short_text(source + inflow) + ".");
  }
} // namespace midside
