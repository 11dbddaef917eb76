#include "geometry/curve_probes.h"

#include <deal.II/numerics/rtree.h>

#include <boost/math/tools/minima.hpp>

namespace midside
{
  namespace
  {
    /** The parameter of the point that is nearest to @p x, between two parameters. */
    double
    foot_of(const Point &x, const Curve &curve, const double first, const double last)
    {
      const auto at_share = [&](const double share) { return first + share * (last - first); };
      return at_share(boost::math::tools::brent_find_minima(
                        [&](const double share) { return x.distance(curve.at(at_share(share))); },
                        0., 1., std::numeric_limits<double>::digits / 2)
                        .first);
    }

    /** Of those @p points that are nearer to the curve than its samples are to each other. */
    std::vector<double>
    feet_of(const std::vector<Point> &points,
            const Curve &curve,
            const std::vector<double> &parameters)
    {
      std::vector<std::pair<Point, std::size_t>> samples(parameters.size());
      for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i] = {curve.at(parameters[i]), i};
      const auto tree = dealii::pack_rtree(samples);
      std::vector<double> feet;
      for (const Point &x : points)
      {
        const auto [nearest, i] = *tree.qbegin(boost::geometry::index::nearest(x, 1));
        const std::size_t before = std::max<std::size_t>(i, 1) - 1;
        const std::size_t after = std::min(i + 1, samples.size() - 1);
        if (x.distance(nearest) <= samples[before].first.distance(samples[after].first))
          feet.push_back(foot_of(x, curve, parameters[before], parameters[after]));
      }
      return feet;
    }

    /** Adds three even steps between each two of the @p parameters. A cubic takes four probes. */
    std::vector<double>
    quartered(std::vector<double> parameters)
    {
      std::sort(parameters.begin(), parameters.end());
      for (std::size_t i = 1, n = parameters.size(); i < n; ++i)
        for (const double share : {0.25, 0.5, 0.75})
          parameters.push_back(parameters[i - 1] + share * (parameters[i] - parameters[i - 1]));
      std::sort(parameters.begin(), parameters.end());
      return parameters;
    }
  } // namespace

  std::vector<double>
  place_probes(const Curve &curve,
               const double first,
               const double last,
               const std::vector<Point> &candidates,
               std::vector<double> knots)
  {
    // A spline has no more pieces than control points. Its knots are either evenly spaced, or
    // crowd where these do.
    std::vector<double> even(candidates.size() + 2);
    for (std::size_t i = 0; i < even.size(); ++i)
      even[i] =
        first + (last - first) * static_cast<double>(i) / static_cast<double>(even.size() - 1);
    even = quartered(even);
    std::vector<double> probes = quartered(feet_of(candidates, curve, even));
    probes.insert(probes.end(), even.begin(), even.end());
    knots.insert(knots.end(), {first, last});
    knots = quartered(knots);
    probes.insert(probes.end(), knots.begin(), knots.end());
    std::sort(probes.begin(), probes.end());
    return probes;
  }
} // namespace midside
