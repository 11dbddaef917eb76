#include "quadrature/adaptation.h"

#include "quadrature/continuity.h"

#include <numeric>

namespace midside
{
  namespace
  {
    /**
     * The aim is relaxed to the first after the second number of divisions for each feature. A box
     * of four switches counts as one.
     */
    constexpr double loosest_aim = 1e-3;
    constexpr double work_per_feature = 2000;
    /** The leaves whose error is within this factor of the largest are divided in one sweep. */
    constexpr double sweep_range = 8;
    /** Rounding counts as amplified where it is this much more than it normally is. */
    constexpr double amplified = 1e4;
    /** About a second of work. */
    constexpr std::size_t max_leaves = 30000;
  } // namespace

  Adaptation::Adaptation(const RuleRequest &request, const EnclosedPanel &whole)
    : request(request)
    , whole(whole.subcell)
  {
    leaves.emplace_back(request, whole, PerIntegrand{});
    allowed = allowed_error(totals(), request.accuracy);
  }

  bool
  Adaptation::is_simple() const
  {
    return !must_divide(leaves[0]) && largest_ratio(leaves[0].error, allowed) <= 1;
  }

  Adaptation::Totals
  Adaptation::totals() const
  {
    Totals totals{{}, {}, lost};
    for (const Leaf &leaf : leaves)
      if (leaf.is_bounded())
      {
        add(totals.size, leaf.size);
        add(totals.rounding, leaf.rounding);
        add(leaf.is_final ? totals.rounding : totals.error, leaf.error);
      }
    return totals;
  }

  PerIntegrand
  Adaptation::allowed_error(const Totals &totals, const double accuracy) const
  {
    PerIntegrand result{};
    for (unsigned int i = 0; i < n_integrands; ++i)
      result[i] = accuracy * totals.size[i] + totals.rounding[i] + negligible[i];
    return result;
  }

  bool
  Adaptation::must_divide(const Leaf &leaf) const
  {
    return !leaf.is_bounded() || (leaf.may_jump && request.integrand == Integrand::trace);
  }

  /** Near a removable singularity such as that of (1 - cos(x)) / x^2, rounding takes over early. */
  bool
  Adaptation::is_noise(const Leaf &leaf) const
  {
    if (leaf.shells.size() < Shells::fewest || leaf.panel.level)
      return false;
    const auto size = [](const Values &v) {
      return std::abs(v[0]) + std::abs(v[1]) + std::abs(v[2]);
    };
    // Values that are nothing but rounding do no harm while it stays as it is elsewhere.
    constexpr double drowning_share = 0.05;
    const auto is_noise_at = [&](const Point &local) {
      const EvaluationPoint where = leaf.panel.subcell.evaluation_point(local);
      const double rounding = size(request.formula.rounding(where));
      return rounding > drowning_share * size(request.formula.unchecked(where)) &&
             rounding >
               amplified * size(request.formula.rounding(whole.evaluation_point(typical_place)));
    };
    // At two places off the lines of symmetry, lest one be a zero of the data.
    return is_noise_at({0.23, 0.71}) && is_noise_at({0.79, 0.17});
  }

  void
  Adaptation::divide(const std::size_t index)
  {
    const bool was_bounded = leaves[index].is_bounded();
    const bool is_drowned = !was_bounded && is_noise(leaves[index]);
    Division division = is_drowned ? Division() : leaves[index].divide(allowed, lost);
    if (division.panels.empty())
    {
      leaves[index].is_final = true;
      // Unless it is the rounding of the place that has taken over, the leaf is large enough to
      // hide anything.
      const Subcell &subcell = leaves[index].panel.subcell;
      if (is_drowned && subcell.thickness() > amplified * epsilon * subcell.corners[0].norm())
        leaves[index].shells = {};
      return;
    }
    work += was_bounded && !division.is_cut ? 1 : 0;

    PerIntegrand enough = allowed;
    for (double &entry : enough)
      entry /= static_cast<double>(4 * leaves.size());
    const Shells before = leaves[index].shells;
    std::vector<Leaf> panels;
    panels.reserve(division.panels.size());
    for (Panel &panel : division.panels)
      panels.emplace_back(request, EnclosedPanel(std::move(panel)), enough);
    for (Leaf &leaf : panels)
    {
      PerIntegrand shell{};
      for (const Leaf &other : panels)
        if (&other != &leaf && other.is_bounded())
        {
          add(shell, other.size);
          add(shell, other.rounding);
        }
      leaf.shells = division.is_cut || shell[index_of_one] == 0 ? before : before.with(shell);
    }
    for (std::size_t i = 0; i < panels.size(); ++i)
    {
      if (must_divide(panels[i]))
        pending.push_back(i == 0 ? index : leaves.size());
      if (i == 0)
        leaves[index] = std::move(panels[i]);
      else
        leaves.push_back(std::move(panels[i]));
    }
  }

  void
  Adaptation::divide_pending()
  {
    for (std::size_t n_known = leaves.size(); !pending.empty() && leaves.size() < max_leaves;
         pending.pop_front())
    {
      divide(pending.front());
      if (leaves.size() >= 2 * n_known)
      {
        allowed = allowed_error(totals(), request.accuracy);
        n_known = leaves.size();
      }
    }
  }

  /** Returns whether there is more to do. */
  bool
  Adaptation::divide_worst()
  {
    divide_pending();
    const Totals sums = totals();
    allowed = allowed_error(sums, request.accuracy +
                                    loosest_aim * std::pow(std::min(work / expected_work, 1.), 3));
    if (largest_ratio(sums.error, allowed) <= 1 || leaves.size() >= max_leaves)
      return false;

    std::vector<double> error_ratio;
    error_ratio.reserve(leaves.size());
    for (const Leaf &leaf : leaves)
      error_ratio.push_back(leaf.is_final ? 0 : largest_ratio(leaf.error, allowed));
    const double threshold =
      *std::max_element(error_ratio.begin(), error_ratio.end()) / sweep_range;
    for (std::size_t i = 0; i < error_ratio.size() && leaves.size() < max_leaves; ++i)
      if (error_ratio[i] >= threshold)
        divide(i);
    return true;
  }

  std::pair<Outcome, PerIntegrand>
  Adaptation::singular_rest(const Leaf &leaf) const
  {
    // A leaf that is bounded, and still too rough at the least size, may have a singularity just
    // beyond a rounded cut.
    if (leaf.is_bounded() &&
        (!leaf.is_final || leaf.has_switches || request.formula.has_trusted_ranges() ||
         leaf.shells.size() < Shells::fewest))
      return {Outcome::proven, {}};
    if (!leaf.is_final || (request.integrand == Integrand::tensor && !(leaf.eigenvalues.low > 0)))
      return {Outcome::unbounded, {}};
    return leaf.shells.rest();
  }

  QuadratureRule
  Adaptation::run()
  {
    if (!is_simple())
    {
      const std::vector<Step> &steps = leaves[0].panel.program->steps;
      const auto n_switches =
        std::count_if(steps.begin(), steps.end(), std::mem_fn(&Step::is_switch));
      expected_work = work_per_feature * std::max(1., static_cast<double>(n_switches) / 4);
      const Values tails = request.formula.dead_tails(whole.evaluation_point({0.5, 0.5}));
      for (unsigned int c = 0; c < max_components && request.integrand != Integrand::tensor; ++c)
      {
        negligible[c] = tails[c] * whole.measure();
        negligible[c + max_components] = tails[c] * negligible[c];
      }
      if (must_divide(leaves[0]))
        pending.push_back(0);
      while (divide_worst())
      {}
    }

    const Totals sums = totals();
    PerIntegrand share = allowed_error(sums, request.accuracy);
    const double n_tiles =
      std::accumulate(leaves.begin(), leaves.end(), 0., [](const double sum, const Leaf &leaf) {
        return sum + static_cast<double>(leaf.n_tiles());
      });
    for (unsigned int i = 0; i < n_integrands; ++i)
      share[i] = std::max(share[i], sums.error[i]) / n_tiles;

    QuadratureRule rule;
    rule.eigenvalues = {infinity, 0};
    PerIntegrand error = lost;
    for (const Leaf &leaf : leaves)
    {
      rule.eigenvalues = hull(rule.eigenvalues, leaf.eigenvalues);
      if (leaf.is_bounded())
      {
        add(error, leaf.rounding);
        add(error, leaf.append_points(request, share, rule.points));
      }
      const auto [outcome, rest] = singular_rest(leaf);
      rule.outcome = std::max(rule.outcome, outcome);
      add(error, rest);
      if (!leaf.is_bounded() && outcome != Outcome::observed)
        leaf.append_unbounded_points(request, rule.points);
    }

    // The callers' sums over the points are rounded too.
    const double summation = epsilon * (4 + std::sqrt(static_cast<double>(rule.points.size())));
    rule.error.of_one = error[index_of_one] + summation * sums.size[index_of_one];
    for (unsigned int c = 0; c < max_components; ++c)
    {
      rule.error.of_components[c] = error[c] + summation * sums.size[c];
      rule.error.of_derived[c] =
        error[c + max_components] + summation * sums.size[c + max_components];
    }
    if (request.integrand == Integrand::trace)
      std::tie(rule.jump, rule.excused_jump) = total_jumps(request.formula, whole, leaves);
    return rule;
  }
} // namespace midside
