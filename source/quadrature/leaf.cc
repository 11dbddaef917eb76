#include "quadrature/leaf.h"

#include "geometry/gauss.h"
#include "quadrature/eigenvalues.h"

#include <numeric>

namespace midside
{
  namespace
  {
    /** Sets the values of the points from the @p first on. */
    void
    evaluate_all(const Program &program,
                 const Vector2 &normal,
                 QuadraturePoints &points,
                 const std::size_t first)
    {
      // Kept from call to call, since most leaves are small.
      thread_local std::vector<Point> places;
      thread_local std::vector<double> of_steps;
      places.resize(points.size() - first);
      for (std::size_t q = 0; q < places.size(); ++q)
        places[q] = points[first + q].x;
      program.run_all(
        places, normal,
        *std::max_element(program.results.begin(), program.results.begin() + max_components) + 1,
        of_steps);
      const auto component = [&](const unsigned int c) {
        return of_steps.data() + program.results[c] * places.size();
      };
      const std::array<const double *, max_components> of = {
        {component(0), component(1), component(2)}};
      for (std::size_t q = 0; q < places.size(); ++q)
        points[first + q].values = {{of[0][q], of[1][q], of[2][q]}};
    }
  } // namespace

  Leaf::Leaf(const RuleRequest &request, const EnclosedPanel &enclosed, const PerIntegrand &enough)
    : panel(static_cast<const Panel &>(enclosed))
    , chart(enclosed.chart)
  {
    if (panel.level &&
        (chart ? chart->strips.empty() : enclosed.ranges[panel.program->pinned].width() == 0))
      return; // an empty slab
    has_switches = panel.program->has_switches();
    may_jump =
      has_switches ||
      std::any_of(panel.program->steps.begin(), panel.program->steps.end(), [&](const Step &step) {
        return step.operation == Operation::angle &&
               enclosed.ranges[step.arguments[0]].distance_to_zero() == 0 &&
               enclosed.ranges[step.arguments[1]].distance_to_zero() == 0;
      });
    const auto range = [&](const unsigned int i) {
      return enclosed.ranges[panel.program->results[i]];
    };
    measure_size(request);

    PerIntegrand aim = enough;
    for (unsigned int i = 0; i < n_integrands; ++i)
      aim[i] = std::max(aim[i], request.accuracy * size[i]);
    if (!panel.level)
      tiles.emplace_back(enclosed, nullptr, request, aim);
    else if (chart)
      for (const Chart::Strip &strip : chart->strips)
        tiles.emplace_back(enclosed, &strip, request, aim);
    else // it gets no points, and is charged in whole
      for (unsigned int i = 0; i < n_integrands; ++i)
        error[i] = panel.subcell.measure() * (i == index_of_one ? 1 : range(i).magnitude());
    for (const Tile &tile : tiles)
    {
      add(error, tile.least_error());
      add(rounding, tile.rounding);
    }
    if (request.integrand == Integrand::tensor)
      bound_eigenvalues(request, enclosed);
  }

  bool
  Leaf::is_minute() const
  {
    const Subcell &subcell = panel.subcell;
    // Generous, since all that follows is that a value which is not finite is no InputError.
    constexpr double share_of_cell = 1e-7;
    constexpr double n_roundings = 1e6;
    const double least =
      share_of_cell * subcell.cell->diameter() + n_roundings * epsilon * subcell.corners[0].norm();
    return !(subcell.thickness() > least) ||
           (panel.level && (!chart || chart->values.width() < n_roundings * chart->rounding));
  }

  void
  Leaf::measure_size(const RuleRequest &request)
  {
    const auto add_point = [&](const Point &local, const double weight) {
      const EvaluationPoint where = panel.subcell.evaluation_point(local);
      const Program::Registers values = panel.program->run(where);
      for (unsigned int i = 0; i < n_integrands; ++i)
        if (const double value = i == index_of_one ? 1 : values[panel.program->results[i]];
            std::isfinite(value))
          size[i] += std::abs(weight * panel.subcell.density(local) * value);
        else if (i < max_components && !is_minute())
          request.formula(where); // reports it
    };
    if (!panel.level)
      add_point(typical_place, 1);
    else if (chart)
      for (const Chart::Strip &strip : chart->strips)
      {
        const Interval &ends = strip.middle;
        add_point(chart->local(ends.middle(), strip.across.middle()),
                  ends.width() * strip.across.width() / 4);
      }
  }

  void
  Leaf::bound_eigenvalues(const RuleRequest &request, const EnclosedPanel &enclosed)
  {
    const auto bound_by = [&](const auto &values_of) {
      const auto &results = panel.program->results;
      const Interval a11 = values_of(results[0]);
      const Interval a22 = values_of(results[2]);
      const double a12 = values_of(results[1]).magnitude();
      const double highest = midside::eigenvalues({{a11.high, a12, a22.high}}).high;
      const double by_determinant =
        a11.low + a22.low > 0 ? values_of(results.back()).low / highest : 0;
      return Interval{std::max(midside::eigenvalues({{a11.low, a12, a22.low}}).low, by_determinant),
                      highest};
    };
    eigenvalues =
      bound_by([&](const unsigned int step) { return Interval(enclosed.ranges[step]); });
    constexpr double sharp_enough = 0.8; // else the dearer Taylor bounds may be worth their time
    if (!(eigenvalues.low > sharp_enough * eigenvalues.high))
    {
      const Expansions expansions = enclosed.expand(1);
      eigenvalues = bound_by([&](const unsigned int step) { return expansions[step].bounds; });
    }
    if (eigenvalues.low > 0)
      return;
    eigenvalues.low = 0;
    error[max_components] = infinity;
    const auto look_at = [&](const Point &local) {
      checked_eigenvalues(request.formula, panel.subcell.limit(request.formula, local),
                          panel.subcell.evaluation_point(local).x);
    };
    if (!is_minute())
      for (const Point &local : {typical_place, Point(0, 0), Point(1, 0), Point(0, 1), Point(1, 1)})
        look_at(local);
  }

  bool
  Leaf::is_bounded() const
  {
    return std::isfinite(std::accumulate(error.begin(), error.end(), 0.));
  }

  Division
  Leaf::divide(const PerIntegrand &allowed, PerIntegrand &lost) const
  {
    // Enclosed again, since keeping the ranges would take kilobytes for each of thousands of
    // leaves.
    const EnclosedPanel enclosed(panel);
    if (panel.level && !chart)
      return halve(panel, longer_direction(panel.subcell));
    if (has_switches)
    {
      Division division = divide_at_switch(enclosed);
      for (unsigned int v = 0; v < 4 && division.lost_measure > 0 && !panel.level; ++v)
      {
        const Program::Registers values =
          panel.program->run(panel.subcell.evaluation_point(CellGeometry::unit_corner(v)));
        for (unsigned int i = 0; i < index_of_one; ++i)
          if (const double value = values[panel.program->results[i]]; std::isfinite(value))
            lost[i] += std::abs(value) * division.lost_measure / 2;
      }
      return division;
    }

    unsigned int worst = 0;
    const auto error_ratio = [&](const unsigned int i) {
      return error[i] / (allowed[i] + underflow);
    };
    for (unsigned int i = 1; i < index_of_one; ++i)
      worst = error_ratio(i) > error_ratio(worst) ? i : worst;
    std::array<double, 2> by_direction{};
    for (const Tile &tile : tiles)
      for (const unsigned int d : {0, 1})
        by_direction[d] += largest_ratio(tile.least_error(d), allowed);
    const bool is_clear =
      !chart && (by_direction[0] > 2 * by_direction[1] || by_direction[1] > 2 * by_direction[0]);
    const unsigned int direction = is_clear
                                     ? static_cast<unsigned int>(by_direction[1] > by_direction[0])
                                     : longer_direction(panel.subcell);

    // Where even the integrand 1 errs as much, the fault lies with the curves or the cell's shape.
    constexpr double comparable = 0.1;
    if (is_bounded() &&
        error[index_of_one] * size[worst] > comparable * error[worst] * size[index_of_one])
      return halve(panel, direction);
    return divide_at_feature(enclosed, worst, direction);
  }

  PerIntegrand
  Leaf::append_points(const RuleRequest &request,
                      const PerIntegrand &allowed,
                      QuadraturePoints &points) const
  {
    Assert(is_bounded(), dealii::ExcInternalError());
    if (tiles.empty())
      return error;
    const std::size_t first = points.size();
    PerIntegrand sum{};
    for (const Tile &tile : tiles)
      add(sum, tile.append_points(panel.subcell, chart ? &*chart : nullptr, allowed, points));
    const Program &program = *panel.program;
    const Subcell &subcell = panel.subcell;
    const auto where = [&](const QuadraturePoint &point) {
      return EvaluationPoint{
        point.x,
        subcell.is_edge() ? subcell.cell->normal(subcell.edge_number(), point.along) : Vector2(),
        point.along};
    };
    const auto own = points.begin() + static_cast<std::ptrdiff_t>(first);
    if (subcell.is_edge() && subcell.is_curved()) // each point has its own normal
      for (auto point = own; point != points.end(); ++point)
        point->values = components_of(program, program.run(where(*point)));
    else
      evaluate_all(program, subcell.evaluation_point({}).normal, points, first);
    const auto has_value = [](const QuadraturePoint &point) { return is_finite(point.values); };
    if (std::all_of(own, points.end(), has_value))
      return sum;

    // Rounding may put a point just beyond the cut that keeps a root's argument positive.
    for (auto point = own; point != points.end(); ++point)
      if (!is_finite(point->values))
        point->values =
          is_minute() ? request.formula.unchecked(where(*point)) : request.formula(where(*point));
    points.erase(std::remove_if(own, points.end(), std::not_fn(has_value)), points.end());
    return sum;
  }

  void
  Leaf::append_unbounded_points(const RuleRequest &request, QuadraturePoints &points) const
  {
    const unsigned int n = request.degree + 2;
    for (const GaussPoint &b : gauss(panel.subcell.is_edge() ? 1 : n))
      for (const GaussPoint &a : gauss(n))
      {
        const EvaluationPoint where = panel.subcell.evaluation_point({a.t, b.t});
        const double level = panel.level ? (*panel.level)(where) : 0;
        QuadraturePoint point = panel.subcell.quadrature_point({a.t, b.t}, a.weight * b.weight);
        point.values = request.formula.unchecked(where);
        if (panel.limits.low <= level && level < panel.limits.high && is_finite(point.values))
          points.push_back(point);
      }
  }
} // namespace midside
