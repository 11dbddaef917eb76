#include "geometry/curve_fitting.h"

namespace midside
{
  namespace
  {
    /** Beyond it, the rounding of the samples would grow too much in the powers of tau. */
    constexpr unsigned int highest_degree = 16;
    constexpr unsigned int n_intervals = 32;
    constexpr unsigned int n_probes = 160;
    /** In units of the noise. The search for knots is the stricter, so that its pieces fit. */
    constexpr double allowed_in_search = 8;
    constexpr double allowed_in_fit = 32;

    double
    lobatto_point(const unsigned int j)
    {
      return square(std::sin(pi * j / (2 * n_intervals)));
    }

    /** Of the powers of tau in the Chebyshev series through the samples, as far as it shows. */
    std::vector<Vector2>
    interpolate(const std::vector<Vector2> &samples, const unsigned int degree, const double noise)
    {
      std::vector<Vector2> series(degree + 1);
      for (unsigned int k = 0; k <= degree; ++k)
        for (unsigned int j = 1; j < n_intervals; ++j) // the samples at the ends are zero
          series[k] += std::cos(pi * (k * (n_intervals - j) % (2 * n_intervals)) / n_intervals) *
                       2 / n_intervals * samples[j];
      while (!series.empty() && series.back().norm() <= noise)
        series.pop_back();

      std::vector<Vector2> powers(series.size());
      std::vector<double> before = {0, 1}; // T_1, which is also T_-1
      std::vector<double> polynomial = {1};
      for (const Vector2 &coefficient : series)
      {
        before.resize(polynomial.size() + 1);
        for (double &entry : before)
          entry = -entry;
        for (std::size_t i = 0; i < polynomial.size(); ++i)
        {
          powers[i] += polynomial[i] * coefficient;
          before[i + 1] += 2 * polynomial[i];
        }
        std::swap(before, polynomial);
      }
      return powers;
    }

    std::optional<Bend>
    fit_within(const Curve &curve,
               const double first,
               const double last,
               const unsigned int degree,
               const double noise,
               const double allowed)
    {
      const Point start = curve(first);
      const Vector2 chord = curve(last) - start;
      const auto offset = [&](const double t) -> Vector2 {
        return (curve(first + t * (last - first)) - start) - t * chord;
      };
      std::vector<Vector2> samples(n_intervals + 1);
      for (unsigned int j = 1; j < n_intervals; ++j)
        samples[j] = offset(lobatto_point(j));
      const auto holds_everywhere = [&](const auto &condition) {
        for (unsigned int j = 1; j < n_intervals; ++j)
          if (!condition(lobatto_point(j), samples[j]))
            return false;
        for (unsigned int j = 0; j < n_probes; ++j)
          if (const double t = (j + 0.5) / n_probes; !condition(t, offset(t)))
            return false;
        return true;
      };

      if (holds_everywhere([&](double /*t*/, const Vector2 &sample) {
            return std::abs(cross(sample, chord)) < allowed * noise * chord.norm();
          }))
        return Bend();
      Bend bend = Bend::of_powers(interpolate(samples, degree, noise));
      bend.blur = noise;
      if (!holds_everywhere([&](const double t, const Vector2 &sample) {
            const double miss = (sample - bend.offset(t)).norm();
            bend.blur = std::max(bend.blur, miss);
            return miss <= allowed * noise;
          }))
        return std::nullopt;
      return bend;
    }

    /** How far from @p first a polynomial of this degree follows the curve. */
    double
    reach(const Curve &curve,
          const double first,
          const double last,
          const unsigned int degree,
          const double noise)
    {
      double good = first;
      double bad = last;
      for (int step = 0; step < std::numeric_limits<double>::digits; ++step)
      {
        const double middle = (good + bad) / 2;
        (fit_within(curve, first, middle, degree, noise, allowed_in_search) ? good : bad) = middle;
      }
      return good;
    }
  } // namespace

  Bend
  bend_through(const std::vector<Point> &points)
  {
    const std::size_t n = points.size() - 1;
    const Vector2 chord = points[n] - points[0];
    const auto tau = [&](const std::size_t j) {
      return 2. * static_cast<double>(j) / static_cast<double>(n) - 1;
    };
    constexpr double noise_of_meshers = 1e-11;
    const double noise = noise_of_meshers * chord.norm() + 16 * epsilon * points[0].norm();
    if (std::all_of(points.begin(), points.end(), [&](const Point &point) {
          return std::abs(cross(point - points[0], chord)) <= noise * chord.norm();
        }))
      return {};

    // Newton's divided differences, and then his form multiplied out.
    std::vector<Vector2> c(n + 1);
    for (std::size_t j = 0; j <= n; ++j)
      c[j] = points[j] - points[0];
    for (std::size_t k = 1; k <= n; ++k)
      for (std::size_t j = n; j >= k; --j)
        c[j] = (c[j] - c[j - 1]) / (tau(j) - tau(j - k));
    for (std::size_t k = n; k-- > 0;)
      for (std::size_t j = k; j < n; ++j)
        c[j] -= tau(k) * c[j + 1];
    Bend bend = Bend::of_powers(c);
    bend.blur = epsilon * (points[0].norm() + chord.norm());
    return bend;
  }

  double
  noise_of(const Curve &curve, const double first, const double last)
  {
    // Third differences over tiny steps hold nothing else. The median passes over a kink.
    const double step = 1.1e-7 * (last - first);
    std::array<double, 3> at_places{};
    for (unsigned int place = 0; place < at_places.size(); ++place)
    {
      std::array<Point, 12> p;
      for (unsigned int i = 0; i < p.size(); ++i)
        p[i] = curve(first + (0.17 + 0.31 * place) * (last - first) + i * step);
      at_places[place] = epsilon * p[0].norm();
      for (unsigned int i = 3; i < p.size(); ++i)
        at_places[place] =
          std::max(at_places[place], ((p[i] - p[i - 3]) - 3 * (p[i - 1] - p[i - 2])).norm() / 4);
    }
    std::sort(at_places.begin(), at_places.end());
    return at_places[1];
  }

  std::optional<Bend>
  fit_bend(const Curve &curve, const double first, const double last, const double noise)
  {
    // A higher degree would bend itself to the trace of a knot just before the end.
    const std::optional<Bend> cubic = fit_within(curve, first, last, 3, noise, allowed_in_fit);
    return cubic ? cubic : fit_within(curve, first, last, highest_degree, noise, allowed_in_fit);
  }

  std::optional<std::vector<double>>
  find_knots(const Curve &curve, double first, const double last, const double noise)
  {
    constexpr std::size_t too_many = 2000;
    std::vector<double> knots;
    while (!fit_bend(curve, first, last, noise))
    {
      // Most splines are cubic, and that degree shows their knots the most sharply.
      const double of_cubic = reach(curve, first, last, 3, noise);
      const double of_any = reach(curve, first, last, highest_degree, noise);
      const double knot =
        std::abs(of_cubic - first) > std::abs(of_any - first) / 2 ? of_cubic : of_any;
      if (knot == first || knots.size() == too_many)
        return std::nullopt;
      knots.push_back(first = knot);
    }
    return knots;
  }
} // namespace midside
