#include "reconstruction/sites.h"

#include "base/collective.h"
#include "fe/cell_polynomial.h"
#include "geometry/cell_constants.h"
#include "geometry/gauss.h"
#include "quadrature/ranges.h"
#include "quadrature/rounding.h"

namespace midside
{
  Sites::Sites(const Space &quadratic,
               const Problem &problem,
               const CellDiffusion &diffusion,
               const unsigned int degree)
    : space(quadratic)
    , mesh(quadratic.mesh)
    , problem(problem)
    , diffusion(diffusion)
  {
    const Operator &op = problem.op;
    if (op.is_pure_diffusion())
      return;
    const unsigned int for_squares = 2 * std::max(degree, 2U);
    all.reserve(mesh.boundary_edges.size() +
                (op.has_reaction || op.has_convection ? mesh.n_owned : 0));
    starts.reserve(mesh.n_owned + 1);
    starts.push_back(0);
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const Cell &cell = mesh.cells[c];
        const bool convects = op.has_convection && !op.split.skew[cell.region].is_zero();
        if (op.has_reaction || convects)
          add(c, no_index, op.split.reaction[cell.region], convects, for_squares);
        for (unsigned int e = 0; e < mesh.n_corners; ++e)
          if (const unsigned int boundary = cell.boundaries[e];
              boundary != no_index && op.conditions[boundary] != Condition::dirichlet &&
              mesh.coarse.axis.count(boundary) == 0)
            add(c, e, op.split.transfer[boundary][cell.region], convects, for_squares);
        starts.push_back(all.size());
      }
    });
  }

  void
  Sites::add(const unsigned int cell,
             const unsigned int edge,
             const Formula &coefficient,
             const bool has_skew_term,
             const unsigned int degree)
  {
    const CellGeometry &geometry = mesh.geometry(cell);
    const bool is_edge = edge != no_index;
    const Subcell subcell = is_edge ? Subcell(geometry, edge) : Subcell(geometry);
    std::optional<Values> constant = constant_values(coefficient, subcell);
    if (constant && (*constant)[0] == 0 && !has_skew_term)
      return;
    // The norm counts a negative value within rounding as 0, but the residual must keep it.
    if (constant && (*constant)[0] < 0)
      constant.reset();

    Site &site =
      all.emplace_back(Site{cell, edge, &OrthonormalBasis::of(is_edge ? 2 : mesh.n_corners)});
    site.measure = is_edge ? geometry.length(edge) : geometry.area();
    site.density = is_edge ? geometry.speeds(edge) : geometry.determinants();
    site.constant =
      is_edge || problem.op.touches_axis(geometry)
        ? constant_of(cell, edge)
        : poincare_constant_by_map(geometry) / std::sqrt(diffusion.lowest_eigenvalue(cell));
    const CellRounding rounding(geometry);
    site.rounding =
      rounding_of_sums + (is_edge ? rounding.of_length(geometry.edge(edge)) : rounding.of_area());
    // The squares of a grid are twisted by the rounding of their corners.
    constexpr double twist_of_grids = 1e-11;
    site.is_affine =
      !subcell.is_curved() && site.density.width() <= twist_of_grids * site.density.low;
    site.rounding += site.is_affine ? site.density.width() / site.density.low : 0;
    Interval range =
      constant ? Interval{(*constant)[0], (*constant)[0]} : range_on(coefficient, subcell);
    if (!constant || subcell.is_curved())
      // The square of a term has the density twice, and the rule's weights have it once.
      site.rule = std::make_unique<SiteRule>(
        rule_from(site, rule_for(site, problem.strict_quadrature, coefficient,
                                 degree + (site.is_affine ? 0 : 1))));
    if (!std::isfinite(range.high))
    {
      problem.adaptive_quadrature.record({Caveat::Kind::coefficient_unbounded, coefficient.key()});
      range = {0, 0};
      for (const double value : site.rule->values)
        range.high = std::max(range.high, value);
    }
    // The sign was proven on the start mesh, by finer enclosures than this one.
    site.coefficient = {std::max(range.low, 0.), std::max(range.high, 0.)};

    // Dividing by a weaker term would magnify the rounding of a flux's balance.
    constexpr double least_strength = 1e-8;
    const bool is_on_axis = problem.op.is_axisymmetric && bounding_box(subcell.corners)[0].low <= 0;
    if (!is_on_axis && site.strength() > least_strength)
      site.kind = site.strength() < 1 ? Site::Kind::weak : Site::Kind::strong;
  }

  const Site *
  Sites::find(const unsigned int cell, const unsigned int edge) const
  {
    for (const Site &site : of_cell(cell))
      if (site.edge == edge)
        return &site;
    return nullptr;
  }

  bool
  Sites::is_outlet(const BoundaryEdge &edge) const
  {
    return problem.op.conditions[edge.boundary] == Condition::dirichlet ||
           kind_of(edge.cell, edge.edge) == Site::Kind::strong;
  }

  double
  Sites::constant_of(const unsigned int cell, const unsigned int edge) const
  {
    const CellGeometry &geometry = mesh.geometry(cell);
    const bool is_at_axis = problem.op.touches_axis(geometry);
    const double root = std::sqrt(diffusion.lowest_eigenvalue(cell));
    if (edge == no_index)
      return (is_at_axis ? poincare_constant_at_axis(geometry) : poincare_constant(geometry)) /
             root;
    return (is_at_axis ? trace_constant_at_axis(geometry, edge) : trace_constant(geometry, edge)) /
           root;
  }

  std::pair<double, double>
  Sites::convection_on(const unsigned int cell) const
  {
    if (!problem.op.has_convection)
      return {0, 0};
    const Cell &own = mesh.cells[cell];
    const auto size = [&](const std::vector<Formula> &by_region, const unsigned int component) {
      const double largest =
        range_on(by_region[own.region], Subcell(own.geometry), component).magnitude();
      if (std::isfinite(largest))
        return largest;
      problem.adaptive_quadrature.record(
        {Caveat::Kind::coefficient_unbounded, by_region[own.region].key()});
      return 0.;
    };
    const SplitTerms &split = problem.op.split;
    return {std::hypot(size(split.velocity, 0), size(split.velocity, 1)) *
              problem.op.largest_weight(own.geometry),
            size(split.skew, 2)};
  }

  double
  Sites::largest_norm(const unsigned int cell) const
  {
    double sum = 0;
    for (const Site &site : of_cell(cell))
      sum += std::sqrt(site.coefficient.high * site.measure);
    const auto [speed, spreading] = convection_on(cell);
    return speed == 0 ? sum
                      : sum + std::sqrt(mesh.geometry(cell).area()) *
                                (speed / std::sqrt(diffusion.lowest_eigenvalue(cell)) +
                                 spreading * constant_of(cell));
  }

  CellValues
  Sites::values(const Space &of, const unsigned int cell, const Vector &function) const
  {
    CellValues result;
    if (&of.element == &space.element)
      result.quadratic = space.coefficients(cell, function);
    else if (of.element.degree() <= 2)
      result.quadratic = CellPolynomial(of.function(cell, function)).on_unit_cell();
    else
    {
      // The value at the centre stands apart, so that it can cancel in a difference.
      CellFunction &higher = result.higher.emplace(of.function(cell, function));
      const CellGeometry &geometry = mesh.geometry(cell);
      result.quadratic[0] = higher.value(geometry.unit_centre());
      higher.coefficients[0] -= result.quadratic[0];
      result.degree = of.element.degree();
      result.size_of_higher = higher.gradient_bound() * geometry.diameter();
    }
    result.size_of_terms = result.largest();
    return result;
  }

  QuadratureRule
  Sites::rule_for(const Site &site,
                  const Integrator &integrator,
                  const Formula &formula,
                  const unsigned int degree) const
  {
    const CellGeometry &cell = mesh.geometry(site.cell);
    return site.is_edge() ? integrator.on_edge(cell, site.edge, formula, degree)
                          : integrator.for_moments(cell, formula, degree);
  }

  const SiteRule &
  Sites::rule_for_constant(const Site &site, const double value, const unsigned int degree) const
  {
    SiteRule &rule = for_constants[{site.edge, degree}];
    if (!rule.places)
    {
      const CellGeometry cell = CellGeometry::unit_cell(mesh.n_corners);
      std::vector<SitePlace> made;
      if (site.is_edge())
        for (const GaussPoint &q : gauss(degree + 1))
          made.push_back(
            {cell.unit_on_edge(site.edge, q.t), q.weight, site.basis->modes({q.t, 0})});
      else
        for_gauss_points(cell, degree + 2, [&](const Point &unit, const double weight) {
          made.push_back({unit, weight, site.basis->modes(unit)});
        });
      rule.places = std::make_shared<const std::vector<SitePlace>>(std::move(made));
    }
    rule.values.assign(rule.places->size(), value);
    return rule;
  }

  SiteRule
  Sites::rule_from(const Site &site, const QuadratureRule &rule, const unsigned int component) const
  {
    const auto weight_of = [&](const QuadraturePoint &point) {
      return point.weight / density_at(site, point.unit);
    };
    const auto is_at = [&](const QuadraturePoint &point, const SitePlace &place) {
      return point.unit == place.unit &&
             std::abs(weight_of(point) - place.weight) <= few_roundings * place.weight;
    };
    std::shared_ptr<const std::vector<SitePlace>> &known = places[{site.edge, rule.points.size()}];
    if (!known || !std::equal(rule.begin(), rule.end(), known->begin(), is_at))
    {
      std::vector<SitePlace> made;
      made.reserve(rule.points.size());
      for (const QuadraturePoint &point : rule)
        made.push_back({point.unit, weight_of(point),
                        site.basis->modes(site.is_edge() ? Point(point.along, 0) : point.unit)});
      known = std::make_shared<const std::vector<SitePlace>>(std::move(made));
    }
    SiteRule result{known, std::vector<double>(rule.points.size()),
                    rule.error.of_components[component], rule.error.of_derived[component],
                    rule.error.of_one};
    for (std::size_t q = 0; q < rule.points.size(); ++q)
      result.values[q] = rule.points[q].values[component];
    return result;
  }
} // namespace midside
