#include "postprocess/point_extraction.h"

#include "base/collective.h"
#include "geometry/hull.h"
#include "mesh/interfaces.h"
#include "postprocess/integral_error.h"
#include "quadrature/ranges.h"

namespace midside
{
  namespace
  {
    /** In place of a key, in what is said of these formulas. */
    const char *const greens_function = "The Green's function of the point";

    /** The logarithm is bounded, and the data's own singularities show in the primal problem. */
    Formula
    with_logarithm(const std::vector<Expression> &components)
    {
      return Formula(greens_function, components).with_trusted_ranges();
    }

    Expression
    times(const Expression &a, const Expression &b)
    {
      return a.is(0) || b.is(0) ? 0 : a * b;
    }
  } // namespace

  PointExtraction::PointExtraction(const PointLocation &location,
                                   const std::optional<Vector2> &direction,
                                   const CoarseMesh &mesh,
                                   const Problem &problem)
  {
    const unsigned int n_regions = mesh.regions.size();
    RightHandSides &dual = without_edges.dual_data;
    dual.source.resize(n_regions);
    dual.boundary.assign(mesh.boundaries.size(),
                         std::vector(n_regions, BoundaryData(greens_function, 0)));
    dual.name = greens_function;
    if (!location.is_one_fan)
      obstacle = PointObstacle::several_fans;
    else if (problem.op.is_floating())
      obstacle = PointObstacle::floating;
    else if (direction && (problem.op.is_axisymmetric || !location.boundary_edges.empty()))
      obstacle = PointObstacle::derivative_not_inside;
    if (obstacle != PointObstacle::none || take_given_value(location, mesh, problem))
      return;

    const SingularPart &g = singular_part.emplace(location, mesh, problem.op, direction);
    obstacle = g.support.obstacle;
    if (obstacle == PointObstacle::none && direction && g.support.materials.size() > 1)
      obstacle = PointObstacle::derivative_not_inside;
    if (obstacle != PointObstacle::none)
      return;
    const double floor = direction ? floor_for_derivative(location, *direction, mesh, problem) : 0;
    without_edges.expected_load = direction ? 0 : 1;
    without_edges.scale = direction ? direction->norm() / g.support.radius : 1;
    dual.source_box = g.box();
    weighted_sources.resize(n_regions);
    on_borders.resize(n_regions);
    for (unsigned int region = 0; region < n_regions; ++region)
      if (const unsigned int m = g.support.material_of[region]; m != no_index)
      {
        const Formula &f = problem.data.source[region];
        dual.source[region] = with_logarithm({g.cut_off(m, g.source(m))});
        if (f.is_constant() && !problem.op.is_axisymmetric) // which spares a rule for each cell
          on_borders[region] = with_logarithm({times(f.components()[0], g.border_density(m))});
        else
          weighted_sources[region] =
            with_logarithm({g.cut_off(m, times(f.components()[0], g.value(m, floor)))});
      }
  }

  bool
  PointExtraction::take_given_value(const PointLocation &location,
                                    const CoarseMesh &mesh,
                                    const Problem &problem)
  {
    const auto found =
      std::find_if(location.boundary_edges.begin(), location.boundary_edges.end(),
                   [&](const PointLocation::OnBoundary &edge) {
                     return problem.op.conditions[mesh.cells[edge.cell].boundaries[edge.corner]] ==
                            Condition::dirichlet;
                   });
    if (found == location.boundary_edges.end())
      return false;
    const auto &[c, corner, along] = *found;
    const CoarseCell &cell = mesh.cells[c];
    const Formula &given = problem.data.boundary[cell.boundaries[corner]][cell.region].value;
    const CellGeometry geometry = mesh.geometry(cell);
    const Subcell edge(geometry, cell.edge_number(corner));
    without_edges.known = edge.limit(given, {along, 0})[0];
    without_edges.known_error = few_roundings * std::abs(without_edges.known) +
                                (given.is_constant() ? 0 : edge.rounding(given, {along, 0}));
    return true;
  }

  double
  PointExtraction::floor_for_derivative(const PointLocation &location,
                                        const Vector2 &direction,
                                        const CoarseMesh &mesh,
                                        const Problem &problem)
  {
    // The derivative of G is not square integrable, so the Integrator needs a floor delta^2. In the
    // metric of t, that changes (f, G) by at most pi/2 delta R |e| max |f| / (det A)^(1/2) on a
    // disc around x0. Beyond one of the radius R / 1000, it changes G by a share of 1e6 delta^2.
    constexpr double delta = 1e-11;
    constexpr double disc = 1e-3;
    const PointSupport &support = singular_part->support;
    const Matrix2 form = support.materials[0].form();
    const double half_width = disc * support.radius * std::sqrt(trace(invert(form)));
    const CellGeometry box = square_around(location.point, half_width);
    double largest = 0;
    for (unsigned int region = 0; region < mesh.regions.size(); ++region)
      if (support.material_of[region] != no_index && mesh.regions.is_used(region) &&
          !problem.data.source[region].is_constant())
        largest =
          std::max(largest, range_on(problem.data.source[region], Subcell(box)).magnitude());
    if (!std::isfinite(largest))
      obstacle = PointObstacle::unbounded_source;
    without_edges.known_error = pi / 2 * delta * support.radius * largest *
                                std::sqrt(direction * form * direction) /
                                support.materials[0].factor;
    return square(delta);
  }

  PointExtraction::EdgeFormulas
  PointExtraction::formulas_for(const Problem &problem,
                                const unsigned int boundary,
                                const unsigned int region,
                                const Expression &flux) const
  {
    const SingularPart &g = *singular_part;
    const unsigned int m = g.support.material_of[region];
    const auto dual = [&](const Expression &negative) {
      BoundaryData data(greens_function, g.cut_off(m, times(-1, negative)));
      data.value = data.value.with_trusted_ranges();
      return data;
    };
    if (boundary == no_index)
      return {dual(flux), Formula()};
    const Formula &given = problem.data.boundary[boundary][region].value;
    const auto known = [&](const Expression &factor, const Expression &data_of_one) {
      return with_logarithm({g.cut_off(m, times(factor, given.components()[0])),
                             g.cut_off(m, times(factor, data_of_one))});
    };
    if (problem.op.conditions[boundary] == Condition::dirichlet)
      return {dual(g.value(m)), known(times(-1, flux), 1)};
    const Expression &alpha = problem.op.robin_coefficient[boundary].components()[0];
    return {dual(flux + times(alpha, g.value(m))), known(g.value(m), alpha)};
  }

  void
  PointExtraction::add_edge(const Mesh &mesh,
                            const Problem &problem,
                            const CellEdge &side,
                            OnMesh &result) const
  {
    const Cell &cell = mesh.cells[side.cell];
    const unsigned int edge = side.edge;
    const SingularPart &g = *singular_part;
    const unsigned int m = g.support.material_of[cell.region];
    const unsigned int boundary = cell.boundaries[edge];
    if (m == no_index || mesh.coarse.axis.count(boundary) > 0 || !g.reaches(m, cell.geometry, edge))
      return;
    const std::optional<Expression> own_flux = g.normal_flux_through_point(m, cell.geometry, edge);
    const auto make = [&] {
      return formulas_for(problem, boundary, cell.region, own_flux ? *own_flux : g.normal_flux(m));
    };
    const auto shared = [&]() -> const EdgeFormulas & {
      const std::tuple key(boundary, cell.region, own_flux.has_value());
      const auto found = of_edges.find(key);
      return (found != of_edges.end() ? found : of_edges.emplace(key, make()).first)->second;
    };
    const EdgeFormulas formulas = own_flux && cell.geometry.is_curved(edge) ? make() : shared();
    if (!formulas.dual.value.is_zero())
      result.dual_data.on_edges.emplace(EdgeAddress{cell.level, cell.index, edge}, formulas.dual);
    if (formulas.known.is_zero())
      return;
    const QuadratureRule rule =
      problem.adaptive_quadrature.on_edge(cell.geometry, edge, formulas.known, 0);
    result.known += rule.integral(0);
    result.known_errors[side.cell] += error_on_edge(rule, cell.geometry, edge, 0);
    result.expected_load += rule.integral(1);
    result.expected_load_error += error_on_edge(rule, cell.geometry, edge, 1);
  }

  void
  PointExtraction::add_sources(const Mesh &mesh,
                               const Problem &problem,
                               const std::vector<Facet> &between_regions,
                               OnMesh &result) const
  {
    const Integrator &integrator = problem.adaptive_quadrature;
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
      if (const Cell &cell = mesh.cells[c]; !weighted_sources[cell.region].is_zero() &&
                                            meets(result.dual_data.source_box, cell.geometry))
      {
        const QuadratureRule rule =
          integrator.on_cell(cell.geometry, weighted_sources[cell.region], 0);
        result.known += rule.integral();
        result.known_errors[c] += integral_error(rule, CellRounding(cell.geometry).of_area(), 0);
      }

    const auto add_border = [&](const CellEdge &side, const unsigned int half) {
      const Cell &cell = mesh.cells[side.cell];
      // A hanging edge comes with each of its halves.
      if (mesh.is_owned(side.cell) && half != 1 && !on_borders[cell.region].is_zero() &&
          !singular_part->has_no_border_density(cell.geometry, side.edge))
      {
        const QuadratureRule rule =
          integrator.on_edge(cell.geometry, side.edge, on_borders[cell.region], 0);
        result.known += rule.integral();
        result.known_errors[side.cell] += error_on_edge(rule, cell.geometry, side.edge);
      }
    };
    for (const BoundaryEdge &edge : mesh.boundary_edges)
      add_border(edge, no_index);
    for (const Facet &facet : between_regions)
    {
      add_border(facet.sides[0], no_index);
      add_border(facet.sides[1], facet.half);
    }
  }

  PointExtraction::OnMesh
  PointExtraction::on(const Mesh &mesh, const Problem &problem) const
  {
    Assert(obstacle == PointObstacle::none, dealii::ExcInternalError());
    OnMesh result = without_edges;
    result.known_errors.resize(mesh.n_owned);
    if (!singular_part)
      return result;
    result.expected_load = 0; // until the ranks have summed their parts
    result.dual_data.plain_source_rule = [g = *singular_part](const CellGeometry &cell,
                                                              const unsigned int region) {
      return g.source_rule(g.support.material_of[region], cell);
    };
    const std::vector<Facet> between_regions = interfaces(mesh, std::not_equal_to<>());
    // G ends before it meets a material that does not touch x0.
    const std::vector<Facet> between_materials = interfaces(
      mesh, [&of = singular_part->support.material_of](const unsigned int a, const unsigned int b) {
        return of[a] != of[b] && of[a] != no_index && of[b] != no_index;
      });
    collectively(mesh.communicator, [&] {
      add_sources(mesh, problem, between_regions, result);
      for (const BoundaryEdge &edge : mesh.boundary_edges)
        add_edge(mesh, problem, edge, result);
      for (const Facet &facet : between_materials)
        for (const CellEdge &side : facet.sides)
          if (mesh.is_owned(side.cell))
            add_edge(mesh, problem, side, result);
    });
    result.known_error =
      std::accumulate(result.known_errors.begin(), result.known_errors.end(), 0.);
    for (double *sum :
         {&result.known, &result.known_error, &result.expected_load, &result.expected_load_error})
      *sum = mpi::sum(*sum, mesh.communicator);
    result.known_error += without_edges.known_error;
    result.expected_load = without_edges.expected_load - result.expected_load;
    return result;
  }
} // namespace midside
