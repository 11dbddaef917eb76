#include "geometry/blending.h"

namespace midside
{
  namespace
  {
    /** Multiplies a polynomial by the linear function with these values at -1 and 1. */
    void
    multiply(std::vector<Vector2> &powers, const double first, const double last)
    {
      powers.emplace_back();
      for (std::size_t k = powers.size(); k-- > 0;)
        powers[k] =
          (first + last) / 2 * powers[k] + (k > 0 ? (last - first) / 2 * powers[k - 1] : Vector2());
    }
  } // namespace

  const std::array<Blending::AffineFactor, 3> &
  Blending::factors(const unsigned int edge) const
  {
    constexpr AffineFactor x{0, 1, 0};
    constexpr AffineFactor y{0, 0, 1};
    constexpr AffineFactor rest_of_x{1, -1, 0};
    constexpr AffineFactor rest_of_y{1, 0, -1};
    constexpr AffineFactor rest_of_both{1, -1, -1};
    constexpr AffineFactor one{1, 0, 0};
    using Table = std::array<std::array<AffineFactor, 3>, 4>;
    static constexpr Table of_square = {{{{y, rest_of_y, rest_of_x}},
                                         {{rest_of_y, y, x}},
                                         {{rest_of_x, x, rest_of_y}},
                                         {{x, rest_of_x, y}}}};
    static constexpr Table of_triangle = {
      {{{rest_of_both, x, one}}, {{x, y, one}}, {{y, rest_of_both, one}}}};
    return (n_corners == 3 ? of_triangle : of_square)[edge];
  }

  Bend
  Blending::along(const Point &start, const Point &end) const
  {
    std::vector<Vector2> sum;
    std::vector<Vector2> term;
    for (unsigned int e = 0; e < n_corners; ++e)
    {
      if (bends[e].is_straight())
        continue;
      const auto tau = [&](const Point &p) {
        return factors(e)[1](p[0], p[1]) - factors(e)[0](p[0], p[1]);
      };
      term.clear();
      for (auto a = bends[e].coefficients.rbegin(); a != bends[e].coefficients.rend(); ++a)
      {
        multiply(term, tau(start), tau(end));
        term[0] += *a;
      }
      for (const AffineFactor &factor : factors(e))
        multiply(term, factor(start[0], start[1]), factor(end[0], end[1]));
      sum.resize(std::max(sum.size(), term.size()));
      std::transform(term.begin(), term.end(), sum.begin(), sum.begin(), std::plus<>());
    }
    Bend bend = Bend::of_powers(sum);
    bend.blur = blur();
    return bend;
  }

  double
  Blending::steepness() const
  {
    // In such a direction b changes by 5/4 at most, and tau by 2; and b is at most 1/4.
    double sum = 0;
    for (const Bend &bend : bends)
      for (unsigned int k = 0; k < bend.coefficients.size(); ++k)
        sum += (1.25 + k / 2.) * bend.coefficients[k].norm();
    return sum;
  }

  unsigned int
  Blending::degree() const
  {
    std::size_t n_terms = 0;
    for (const Bend &bend : bends)
      n_terms = std::max(n_terms, bend.coefficients.size());
    return n_terms + n_corners - 3;
  }

  double
  Blending::blur() const
  {
    return std::max({bends[0].blur, bends[1].blur, bends[2].blur, bends[3].blur});
  }
} // namespace midside
