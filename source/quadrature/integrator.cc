// The way to a rule, from the cheapest to the dearest:
// 1. A formula that is constant on the cell, such as a piecewise one away from its jumps, gets a
//    plain Gauss rule. That is exact, except on a distorted cell.
// 2. A rule that took much work earlier comes from the cache.
// 3. Else an Adaptation divides the cell, and joins the rules and the errors of its panels.

#include "quadrature/integrator.h"

#include "base/text.h"
#include "formula/specialisation.h"
#include "formula/step_rounding.h"
#include "geometry/gauss.h"
#include "quadrature/adaptation.h"
#include "quadrature/gauss_order.h"
#include "quadrature/rounding.h"
#include "quadrature/rule_cache.h"
#include "quadrature/rule_rounding.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    /** Of the components, if their @p ranges show that each has but one. */
    std::optional<Values>
    single_values(const Program &program, const Ranges &ranges, const Constancy constancy)
    {
      Values values{};
      for (unsigned int c = 0; c < max_components; ++c)
      {
        const Range &range = ranges[program.results[c]];
        const bool is_single =
          constancy == Constancy::exact ? range.width() == 0 : is_nearly_constant(range);
        if (!is_single && range.magnitude() > as_good_as_zero)
          return std::nullopt;
        values[c] = range.middle();
      }
      // A value that comes from a cancellation is uncertain, and needs a rule that charges that.
      StepRounding rounding(program, ranges);
      for (unsigned int c = 0; c < max_components && constancy == Constancy::to_rounding; ++c)
        if (rounding.of(program.results[c]) > few_roundings * std::abs(values[c]) + as_good_as_zero)
          return std::nullopt;
      return values;
    }

    /** @p values gives the data at a point. */
    template <typename Callable>
    QuadratureRule
    gauss_rule(const Subcell &subcell, const unsigned int n, const Callable &values)
    {
      QuadratureRule rule;
      rule.points.reserve(subcell.is_edge() ? n : n * n);
      if (subcell.is_edge())
        for (const GaussPoint &q : gauss(n))
          rule.points.emplace_back(subcell.quadrature_point({q.t, 0}, q.weight)).values =
            values(subcell.evaluation_point({q.t, 0}));
      else
        for_gauss_points(*subcell.cell, n, [&](const Point &unit, const double weight) {
          const Point x = subcell.cell->map(unit);
          rule.points.push_back({unit, x, 0, weight, values(EvaluationPoint{x, {}})});
        });
      return rule;
    }

    /**
     * For a formula with constant @p values. Nothing if a Gauss rule would take too many points.
     */
    std::optional<QuadratureRule>
    constant_rule(const Subcell &subcell,
                  const Formula &formula,
                  const Values &values,
                  const unsigned int degree,
                  const Integrand integrand)
    {
      if (integrand == Integrand::trace) // even a constant may jump at the ends of its edge
        return std::nullopt;
      if (subcell.is_curved() && integrand == Integrand::values) // its callers' P are no squares
        return std::nullopt;
      const std::optional<GaussOrder> order = subcell.is_edge()
                                                ? GaussOrder::for_polynomials(degree)
                                                : GaussOrder::for_gradients(*subcell.cell, degree);
      if (!order)
        return std::nullopt;
      QuadratureRule rule = gauss_rule(subcell, order->n_points,
                                       [&](const EvaluationPoint & /*site*/) { return values; });
      rule.constant = true;
      rule.error.relative = order->relative_error;
      if (integrand == Integrand::tensor)
      {
        rule.eigenvalues = checked_eigenvalues(formula, values, subcell.cell->centre());
        rule.error.relative += rounding_of_products(values);
        rule.error.rounding = CellRounding(*subcell.cell).of_fields(values);
      }
      return rule;
    }

    Interval
    eigenvalues_at_points(const QuadratureRule &rule, const Formula &tensor)
    {
      Interval seen{infinity, 0};
      for (const QuadraturePoint &point : rule)
        seen = hull(seen, checked_eigenvalues(tensor, point.values, point.x));
      return seen;
    }

    /** Without any error, since none can be known. */
    QuadratureRule
    sampled_rule(const Subcell &subcell,
                 const Formula &formula,
                 const unsigned int degree,
                 const Integrand integrand)
    {
      constexpr unsigned int degree_of_data = 4;
      QuadratureRule rule =
        gauss_rule(subcell, GaussOrder::for_polynomials(degree + degree_of_data).n_points, formula);
      if (integrand == Integrand::tensor)
        rule.eigenvalues = eigenvalues_at_points(rule, formula);
      return rule;
    }

    /**
     * The whole subcell as one panel. A jump within rounding of its rim is taken to lie on the rim,
     * but only for A and for traces: there the sliver would spoil the eigenvalues or the
     * continuity, while in a plain integral it is simply charged.
     */
    EnclosedPanel
    enclosed(const Subcell &subcell,
             std::shared_ptr<const Program> program,
             const Integrand integrand)
    {
      if (integrand != Integrand::values && program->has_switches())
        specialise(program, subcell.core());
      return EnclosedPanel({subcell, std::move(program)});
    }

    /** Of the component that varies most against its size: from 0 to 1. */
    double
    variation_of(const EnclosedPanel &panel)
    {
      double largest = 0;
      for (unsigned int c = 0; c < max_components; ++c)
        if (const Range &range = panel.ranges[panel.program->results[c]]; range.width() > 0)
          largest = std::max(
            largest, range.width() < range.magnitude() ? range.width() / range.magnitude() : 1);
      return largest;
    }

    RuleRequest
    request_for(const EnclosedPanel &whole,
                const Formula &formula,
                const unsigned int degree,
                const Integrand integrand,
                const Accuracy &accuracy)
    {
      // On a curved cell even a constant has an oscillation, which the root of this error would
      // dwarf.
      const double where_smooth =
        whole.subcell.is_curved() ? Accuracy::for_goals().where_smooth : accuracy.where_smooth;
      const double aim =
        std::max(where_smooth, accuracy.where_varying * square(variation_of(whole)));
      // The least degrees are those that the estimators need, so they reuse the assembly's rules.
      if (integrand == Integrand::tensor)
      {
        // A's error is multiplied with the energy of the solution, not with that of its error.
        constexpr double stricter = 1000;
        constexpr double near_rounding = 1e-14;
        return {formula, integrand, std::max(degree, 4U), std::max(aim / stricter, near_rounding),
                accuracy.discount};
      }
      // On a distorted cell, P is written as (P det J^2) / det J^2, which raises its degree by two.
      return {formula, integrand, std::max(degree, 2U) + (whole.subcell.is_distorted() ? 2 : 0),
              aim, accuracy.discount};
    }

    Caveat
    why_unbounded(const Formula &formula, const Integrand integrand)
    {
      if (integrand == Integrand::tensor)
        return {Caveat::Kind::diffusion_unproven};
      return {integrand == Integrand::trace ? Caveat::Kind::slope_not_square_integrable
                                            : Caveat::Kind::not_square_integrable,
              formula.key()};
    }
  } // namespace

  std::optional<Values>
  constant_values(const Formula &formula, const Subcell &subcell, const Constancy constancy)
  {
    if (formula.is_constant())
      return formula.unchecked({});
    std::shared_ptr<const Program> program = formula.program();
    const ConvexSet set = constancy == Constancy::exact ? subcell.closure() : subcell.core();
    // An edge may lie on the branch cut of an angle, and must then take the cell's side of it.
    const Ranges ranges = subcell.is_edge() ? specialise(program, set) : enclose(*program, set);
    return single_values(*program, ranges, constancy);
  }

  const QuadratureRule &
  integrable(const QuadratureRule &rule, const Formula &formula)
  {
    if (rule.outcome != Outcome::divergent)
      return rule;
    const auto largest = std::max_element(rule.begin(), rule.end(),
                                          [](const QuadraturePoint &a, const QuadraturePoint &b) {
                                            return std::abs(a.value()) < std::abs(b.value());
                                          });
    throw InputError(formula.key(),
                     "it is not integrable: its integral grows without end towards " +
                       short_text(largest->x) +
                       ", so a result would be meaningless. Bound it there, as max(x, 1e-6)^(-2) "
                       "does for x^(-2).");
  }

  Integrator::Integrator(const Accuracy &accuracy)
    : accuracy(accuracy)
    , recorded(std::make_shared<Caveats>())
    , cache(std::make_shared<RuleCache>())
  {}

  Integrator
  Integrator::unrecorded(const std::optional<unsigned int> n_points,
                         const std::optional<Accuracy> &other) const
  {
    Integrator integrator(other.value_or(accuracy));
    integrator.n_points = n_points;
    if (!other) // a rule that is kept must not depend on who asked first
      integrator.cache = cache;
    return integrator;
  }

  Integrator
  Integrator::with_accuracy(const Accuracy &other) const
  {
    Integrator integrator(other);
    integrator.recorded = recorded;
    return integrator;
  }

  void
  Integrator::begin_mesh() const
  {
    recorded->clear();
    cache->forget_unused();
  }

  QuadratureRule
  Integrator::on_cell(const CellGeometry &cell,
                      const Formula &formula,
                      const unsigned int degree,
                      const Integrand integrand) const
  {
    Assert(integrand != Integrand::trace, dealii::ExcMessage("A trace lives on an edge."));
    return on_subcell(Subcell(cell), formula, degree, integrand);
  }

  QuadratureRule
  Integrator::for_moments(const CellGeometry &cell,
                          const Formula &formula,
                          const unsigned int degree) const
  {
    if (n_points || !formula.is_constant() || cell.is_curved())
      return on_cell(cell, formula, degree);
    const Values values = formula.unchecked({});
    QuadratureRule rule = gauss_rule(Subcell(cell), GaussOrder::for_polynomials(degree).n_points,
                                     [&](const EvaluationPoint & /*site*/) { return values; });
    rule.constant = true;
    return rule;
  }

  QuadratureRule
  Integrator::on_edge(const CellGeometry &cell,
                      const unsigned int edge,
                      const Formula &formula,
                      const unsigned int degree,
                      const Integrand integrand) const
  {
    AssertIndexRange(edge, cell.n_corners);
    QuadratureRule rule = on_subcell(Subcell(cell, edge), formula, degree, integrand);
    if (integrand == Integrand::values && !n_points) // for a trace, the nodal values are charged
      EdgeRounding(formula, cell, edge).add_to(rule);
    return rule;
  }

  void
  Integrator::take_note(QuadratureRule &rule,
                        const Formula &formula,
                        const Integrand integrand) const
  {
    if (rule.outcome == Outcome::observed)
      record({Caveat::Kind::observed_decay, formula.key()});
    else if (!rule.has_error_bound())
      record(why_unbounded(formula, integrand));
    if (integrand == Integrand::tensor && rule.outcome != Outcome::proven)
    {
      // Without a proven lower bound, the run goes on with the least eigenvalue at the points.
      const Interval seen = eigenvalues_at_points(rule, formula);
      rule.eigenvalues.low = rule.eigenvalues.low > 0 ? rule.eigenvalues.low : seen.low;
    }
  }

  QuadratureRule
  Integrator::on_subcell(const Subcell &subcell,
                         const Formula &formula,
                         const unsigned int degree,
                         const Integrand integrand) const
  {
    if (n_points)
      return gauss_rule(subcell, *n_points, formula);
    if (formula.is_sampled())
      return sampled_rule(subcell, formula, degree, integrand);

    if (formula.is_constant())
      if (std::optional<QuadratureRule> rule =
            constant_rule(subcell, formula, formula.unchecked({}), degree, integrand))
        return *std::move(rule);
    // Here and below, a function that names its rule returns no other, so that it is not moved.
    return [&] {
      QuadratureRule rule = adapted(subcell, formula, degree, integrand);
      take_note(rule, formula, integrand);
      if (integrand == Integrand::tensor)
        add_rounding_of_tensor(rule, *subcell.cell);
      return rule;
    }();
  }

  QuadratureRule
  Integrator::adapted(const Subcell &subcell,
                      const Formula &formula,
                      const unsigned int degree,
                      const Integrand integrand) const
  {
    const bool is_tensor = integrand == Integrand::tensor;
    const std::shared_ptr<const Program> &program =
      is_tensor ? formula.with_inverse() : formula.with_squares();
    const EnclosedPanel whole = enclosed(subcell, program, integrand);
    const std::optional<Values> constant =
      single_values(*whole.program, whole.ranges, Constancy::to_rounding);
    if (constant)
      if (std::optional<QuadratureRule> rule =
            constant_rule(subcell, formula, *constant, degree, integrand))
        return *std::move(rule);

    const RuleRequest request = request_for(whole, formula, degree, integrand, accuracy);
    const RuleCache::Key key = RuleCache::key(subcell, program, request.degree);
    if (const QuadratureRule *known = cache->find(key))
      return *known;
    return [&] {
      Adaptation adaptation(request, whole);
      const bool is_simple = adaptation.is_simple();
      QuadratureRule rule = adaptation.run();
      Assert(rule.error.of_one >= 0 || !rule.has_error_bound(), dealii::ExcInternalError());
      rule.constant = constant.has_value();
      // A trace is the data less the current solution, so its rule is never asked for again.
      constexpr std::size_t many_points = 64;
      if ((!is_simple || rule.points.size() >= many_points) && integrand != Integrand::trace)
        cache->keep(key, rule);
      return rule;
    }();
  }
} // namespace midside
