#include "quadrature/continuity.h"

namespace midside
{
  namespace
  {
    /** By their places in the plane, as those along the edge lose digits near its end. */
    std::vector<const Leaf *>
    in_order(const Subcell &edge, const Leaves &leaves)
    {
      std::vector<const Leaf *> ordered;
      ordered.reserve(leaves.size());
      for (const Leaf &leaf : leaves)
        ordered.push_back(&leaf);
      const Vector2 direction = edge.chord();
      const unsigned int d = std::abs(direction[1]) > std::abs(direction[0]) ? 1 : 0;
      const auto place = [&](const Leaf *leaf) {
        return direction[d] *
               (leaf->panel.subcell.corners[0][d] + leaf->panel.subcell.corners[1][d]);
      };
      std::sort(ordered.begin(), ordered.end(),
                [&](const Leaf *a, const Leaf *b) { return place(a) < place(b); });
      return ordered;
    }

    /** A one-sided limit. */
    struct End
    {
      double value;
      /** How far rounding may have moved it. */
      double rounding = 0;
      /** The change that the derivative allows since the end before. */
      double gap = 0;
    };
  } // namespace

  std::pair<double, double>
  total_jumps(const Formula &formula, const Subcell &edge, const Leaves &leaves)
  {
    // The derivative may be infinite where the value is not.
    const auto limit = [&](const Subcell &subcell, const double t) {
      return subcell.limit(formula, {t, 0}, 1)[0];
    };
    const auto end_of = [&](const Panel &panel, const double t, const double gap) {
      const Values values =
        components_of(*panel.program, panel.program->run(panel.subcell.evaluation_point({t, 0})));
      const double slope = std::isfinite(values[1]) ? std::abs(values[1]) / edge.measure() : 0;
      return End{
        std::isfinite(values[0]) ? values[0] : limit(panel.subcell, t),
        panel.subcell.rounding(formula, {t, 0}) + 4 * slope * panel.subcell.blurred_measure(), gap};
    };

    // Each pair of ends meets at one place.
    std::vector<End> ends = {{limit(edge, 0)}};
    double gap = 0;
    for (const Leaf *leaf : in_order(edge, leaves))
      if (leaf->may_jump && !leaf->is_final)
        return {infinity, 0};
      else if (!leaf->is_bounded())
        gap += leaf->shells.rest().second[1] / edge.measure();
      else if (leaf->may_jump)
        gap += (leaf->error[1] + leaf->size[1]) / edge.measure();
      else
        ends.insert(ends.end(),
                    {end_of(leaf->panel, 0, std::exchange(gap, 0)), end_of(leaf->panel, 1, 0)});
    ends.push_back({limit(edge, 1), 0, gap});

    double size = 0;
    for (const Leaf &leaf : leaves)
      size += leaf.size[0] / edge.measure();
    for (const End &end : ends)
      size = std::max(size, std::abs(end.value));
    const double plausible = edge.plausible_rounding(formula, size);
    double unexplained = 0;
    double excused = 0;
    for (std::size_t i = 1; i < ends.size(); i += 2)
    {
      const double jump = std::max(0., std::abs(ends[i].value - ends[i - 1].value) - ends[i].gap);
      const double of_rounding =
        std::min({jump, ends[i].rounding + ends[i - 1].rounding, plausible});
      unexplained += jump - of_rounding;
      excused += of_rounding;
    }
    return {unexplained, excused};
  }
} // namespace midside
