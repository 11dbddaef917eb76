#include "geometry/curve_fitting.h"

#include <numeric>

namespace midside
{
  namespace
  {
    /** Beyond it, the rounding of the samples would grow too much in the powers of tau. */
    constexpr unsigned int highest_degree = 16;
    constexpr unsigned int n_intervals = 32;
    constexpr unsigned int n_even_probes = 160;
    /** In units of the noise. The search for knots is the stricter, so that its pieces fit. */
    constexpr double allowed_in_search = 8;
    constexpr double allowed_in_fit = 32;
    /** By which points of a straight line may miss it, relatively. */
    constexpr double digits_of_coordinates = 8 * epsilon;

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

    /** A curve between two parameters, by its offsets from the chord. */
    class CurvePart
    {
    public:
      CurvePart(const Curve &curve, const double first, const double last)
        : curve(curve)
        , first(first)
        , last(last)
        , start(curve.at(first))
        , chord(curve.at(last) - start)
        , samples(n_intervals + 1)
      {
        for (unsigned int j = 1; j < n_intervals; ++j)
          samples[j] = offset(lobatto_point(j));
      }

      /** In any parametrisation: to the chord's rounding, and a @p share of the coordinates. */
      bool
      keeps_to_chord(const double share) const
      {
        const double allowed =
          (share * start.norm() + digits_of_coordinates * chord.norm()) * chord.norm();
        return !curve.is_arc && holds_everywhere([&](double /*t*/, const Vector2 &sample) {
          return std::abs(cross(sample, chord)) < allowed;
        });
      }

      /** @p allowed is in units of the noise. */
      std::optional<Bend>
      fit(const unsigned int degree, const double allowed) const
      {
        if (keeps_to_chord(0))
          return Bend();
        Bend bend = Bend::of_powers(interpolate(samples, degree, curve.noise));
        // A bulge that drowns in the noise must still be charged, so its edge has to stay curved.
        if (bend.is_straight() && chord.norm() > 0)
          bend.coefficients = {curve.noise * normal()};
        bend.blur = curve.noise;
        const auto is_met = [&](const double t, const Vector2 &sample) {
          const double miss = (sample - bend.offset(t)).norm();
          bend.blur = std::max(bend.blur, miss);
          return miss <= allowed * curve.noise;
        };
        return holds_everywhere(is_met) ? std::optional(bend) : std::nullopt;
      }

      std::optional<Bend>
      fit_chord() const
      {
        Bend bend{{curve.noise * normal()}, curve.noise};
        const auto is_met = [&](const double t, const Vector2 &sample) {
          bend.blur = std::max(bend.blur, std::abs((sample - bend.offset(t)) * normal()));
          return bend.blur <= allowed_in_fit * curve.noise;
        };
        return holds_everywhere(is_met) ? std::optional(bend) : std::nullopt;
      }

    private:
      Vector2
      normal() const
      {
        return rotate_clockwise(chord) / chord.norm();
      }

      Vector2
      offset(const double t) const
      {
        return (curve.at(first + t * (last - first)) - start) - t * chord;
      }

      template <typename Condition>
      bool
      holds_everywhere(const Condition &condition) const
      {
        for (unsigned int j = 1; j < n_intervals; ++j)
          if (!condition(lobatto_point(j), samples[j]))
            return false;
        const auto holds_at = [&](const double t) { return condition(t, offset(t)); };
        for (unsigned int j = 0; j < n_even_probes; ++j)
          if (!holds_at((j + 0.5) / n_even_probes))
            return false;
        const auto begin = std::upper_bound(curve.probes.begin(), curve.probes.end(), first);
        return std::all_of(
          begin, std::lower_bound(begin, curve.probes.end(), last),
          [&](const double probe) { return holds_at((probe - first) / (last - first)); });
      }

      const Curve &curve;
      const double first;
      const double last;
      const Point start;
      const Vector2 chord;
      /** At the Lobatto points. */
      std::vector<Vector2> samples;
    };

    /** How far from @p first a polynomial of this degree follows the curve. */
    double
    reach(const Curve &curve, const double first, const double last, const unsigned int degree)
    {
      double good = first;
      double bad = last;
      for (int step = 0; step < std::numeric_limits<double>::digits; ++step)
      {
        const double middle = (good + bad) / 2;
        (CurvePart(curve, first, middle).fit(degree, allowed_in_search) ? good : bad) = middle;
      }
      return good;
    }

    /**
     * A fit reaches a little beyond a knot, and leaves a slight kink there. Most knots are simple
     * fractions, so this takes one just before the @p reached place if the curve agrees.
     */
    double
    knot_before(const Curve &curve, const double first, const double reached, const double last)
    {
      constexpr unsigned int largest_denominator = 1024;
      const double overshoot = 1e-4 * (reached - first);
      const double beyond = std::min(reached + 1e-2 * (reached - first), last);
      for (unsigned int n = 1; n <= largest_denominator; ++n)
        if (const double fraction = std::floor(reached * n) / n; fraction > reached - overshoot)
          return fit_bend(curve, first, fraction) && fit_bend(curve, fraction, beyond) ? fraction
                                                                                       : reached;
      return reached;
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
    const double noise = digits_of_coordinates * (points[0].norm() + chord.norm());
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
    // Fifth differences over small steps hold nothing else, unless they meet a knot.
    constexpr unsigned int order = 5;
    constexpr double magnification = 16;
    const double step = 1.1e-4 * (last - first);
    std::array<double, 7> at_places{};
    for (unsigned int place = 0; place < at_places.size(); ++place)
    {
      std::array<Vector2, 16> differences;
      for (unsigned int i = 0; i < differences.size(); ++i)
        differences[i] = curve.at(first + (0.07 + 0.139 * place) * (last - first) + i * step);
      at_places[place] = epsilon * differences[0].norm();
      for (unsigned int k = 0; k < order; ++k)
        std::adjacent_difference(differences.begin(), differences.end(), differences.begin());
      for (unsigned int i = order; i < differences.size(); ++i)
        at_places[place] = std::max(at_places[place], differences[i].norm() / magnification);
    }
    std::sort(at_places.begin(), at_places.end());
    return at_places[2];
  }

  bool
  is_straight(const Curve &curve, const double first, const double last)
  {
    return CurvePart(curve, first, last).keeps_to_chord(digits_of_coordinates);
  }

  std::optional<Bend>
  fit_bend(const Curve &curve, const double first, const double last)
  {
    // A higher degree would bend itself to the trace of a knot just before the end.
    const CurvePart part(curve, first, last);
    const std::optional<Bend> cubic = part.fit(3, allowed_in_fit);
    return cubic ? cubic : part.fit(highest_degree, allowed_in_fit);
  }

  std::optional<Bend>
  fit_chord(const Curve &curve, const double first, const double last)
  {
    return CurvePart(curve, first, last).fit_chord();
  }

  std::optional<std::vector<double>>
  find_knots(const Curve &curve, double first, const double last)
  {
    constexpr std::size_t too_many = 2000;
    std::vector<double> knots;
    while (!fit_bend(curve, first, last))
    {
      // Most splines are cubic, and that degree shows their knots the most sharply.
      const double of_cubic = reach(curve, first, last, 3);
      const double of_any = reach(curve, first, last, highest_degree);
      const double knot = of_cubic - first > (of_any - first) / 2
                            ? knot_before(curve, first, of_cubic, last)
                            : of_any;
      if (knot == first || knots.size() == too_many)
        return std::nullopt;
      knots.push_back(first = knot);
    }
    return knots;
  }
} // namespace midside
