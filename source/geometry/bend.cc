#include "geometry/bend.h"

namespace midside
{
  Bend
  Bend::of_arc(const Point &start, const Point &end, const Point &centre)
  {
    // The arc is centre + p cos(alpha tau) + q sin(alpha tau).
    const Vector2 chord = end - start;
    const Vector2 to_middle = ((start - centre) + (end - centre)) / 2;
    const double alpha = std::atan2(chord.norm() / 2, to_middle.norm());
    const Vector2 p = to_middle / std::cos(alpha);
    const Vector2 q = chord / (2 * std::sin(alpha));

    constexpr unsigned int n_powers = 24; // enough for a half circle
    std::vector<Vector2> powers;
    double factor = 1;
    for (unsigned int k = 0; k < n_powers; factor *= alpha / ++k)
      powers.push_back((k % 4 < 2 ? factor : -factor) * (k % 2 == 0 ? p : q));
    Bend bend = of_powers(powers).trimmed(chord);
    bend.blur = 2 * epsilon * (start.norm() + chord.norm());
    return bend;
  }

  Bend
  Bend::of_powers(const std::vector<Vector2> &c)
  {
    // tau^k less its chord is -(1 - tau^2) (tau^(k - 2) + tau^(k - 4) + ...).
    Bend bend{std::vector<Vector2>(std::max<std::size_t>(c.size(), 2) - 2)};
    std::vector<Vector2> &a = bend.coefficients;
    for (std::size_t k = a.size(); k-- > 0;)
      a[k] = (k + 2 < a.size() ? a[k + 2] : Vector2()) - 4 * c[k + 2];
    while (!a.empty() && a.back() == Vector2())
      a.pop_back();
    return bend;
  }

  Vector2
  Bend::offset(const double t) const
  {
    const auto [x, y] = phi(2 * t - 1)[0];
    return t * (1 - t) * Point(x, y);
  }

  Vector2
  Bend::slope(const double t) const
  {
    const auto [value, derivative] = phi(2 * t - 1);
    return (1 - 2 * t) * Point(value[0], value[1]) +
           2 * t * (1 - t) * Point(derivative[0], derivative[1]);
  }

  Interval
  Bend::range(const Vector2 &direction) const
  {
    Interval sum;
    for (std::size_t k = 0; k < coefficients.size(); ++k)
    {
      const double a = coefficients[k] * direction;
      const double least_power = k % 2 == 0 ? 0 : -1;
      const double other_end = k == 0 ? a : least_power * a;
      sum.low += std::min(a, other_end);
      sum.high += std::max(a, other_end);
    }
    return sum;
  }

  std::vector<Vector2>
  Bend::tangent(const Vector2 &chord) const
  {
    std::vector<Vector2> powers(coefficients.size() + 1);
    powers[0] = chord;
    for (unsigned int k = 0; k < coefficients.size(); ++k)
    {
      powers[k + 1] -= (1 + k / 2.) * coefficients[k];
      if (k > 0)
        powers[k - 1] += k / 2. * coefficients[k];
    }
    return powers;
  }

  Bend
  Bend::reversed() const
  {
    Bend other = *this;
    for (std::size_t k = 1; k < coefficients.size(); k += 2)
      other.coefficients[k] *= -1;
    return other;
  }

  Bend
  Bend::trimmed(const Vector2 &chord) const
  {
    Bend shorter = *this;
    const double negligible = square(epsilon / 4) * chord.norm_square();
    while (!shorter.is_straight() && shorter.coefficients.back().norm_square() <= negligible)
      shorter.coefficients.pop_back();
    return shorter;
  }
} // namespace midside
