// Functions on a cell, evaluated at several points at once.

#pragma once

#include "fe/cell_basis.h"
#include "geometry/cell_points.h"

#include <boost/container/static_vector.hpp>

namespace midside
{
  /** By the unit coordinates, of a Lagrange element's function with the coefficients @p c. */
  inline LaneVector
  unit_gradient(const LocalVector &c, const LaneVector &unit)
  {
    const auto [by_s, by_t] = quadratic_slopes(c, 2. * unit.x - 1., 2. * unit.y - 1.);
    return {2. * by_s, 2. * by_t};
  }

  /** The same for each of the quadratic_modes() but the constant one. */
  inline std::array<LaneVector, max_local_size - 1>
  unit_gradients_of_modes(const LaneVector &unit)
  {
    const Lanes zero{};
    const Lanes s = 2. * unit.x - 1.;
    const Lanes t = 2. * unit.y - 1.;
    const Lanes st = 4. * s * t;
    return {{{zero + 2., zero},
             {zero, zero + 2.},
             {2. * t, 2. * s},
             {4. * s, zero},
             {zero, 4. * t},
             {st, 2. * s * s},
             {2. * t * t, st},
             {st * t, st * s}}};
  }

  /** Its product with the gradient of a function is that of @p v with the function's curl. */
  inline LaneVector
  against_curl(const LaneVector &v)
  {
    return {-v.y, v.x};
  }

  /** The integrals of a vector field times the gradient of each of the quadratic_modes(). */
  class GradientMoments
  {
  public:
    void
    add(const CellPoints &points, const LaneVector &field)
    {
      const LaneVector v = points.pulled_back(points.weight * field);
      const Lanes s = 2. * points.unit.x - 1.;
      const Lanes t = 2. * points.unit.y - 1.;
      const Lanes by_s = v.x * t;
      const Lanes by_t = v.y * s;
      sums[1] += v.x;
      sums[2] += v.y;
      sums[3] += by_s + by_t;
      sums[4] += 2. * v.x * s;
      sums[5] += 2. * v.y * t;
      sums[6] += s * (2. * by_s + by_t);
      sums[7] += t * (by_s + 2. * by_t);
      sums[8] += 2. * s * t * (by_s + by_t);
    }

    LocalVector
    values() const
    {
      LocalVector result{};
      for (unsigned int m = 1; m < max_local_size; ++m)
        result[m] = 2 * sum_of_lanes(sums[m]);
      return result;
    }

  private:
    std::array<Lanes, max_local_size> sums{};
  };

  /** Of a Lagrange element. Spare lanes hold the origin. */
  inline std::vector<LaneVector>
  nodes_in_lanes(const Element &element)
  {
    std::vector<LaneVector> nodes((element.n_unknowns() + n_lanes - 1) / n_lanes);
    for (unsigned int i = 0; i < element.n_unknowns(); ++i)
    {
      nodes[i / n_lanes].x[i % n_lanes] = element.node(i)[0];
      nodes[i / n_lanes].y[i % n_lanes] = element.node(i)[1];
    }
    return nodes;
  }

  /**
   * A function of any element on one cell, arranged by powers so that it is fast at many points.
   */
  class CellPolynomial
  {
  public:
    explicit CellPolynomial(const CellFunction &function)
      : modes(function.modes)
    {
      // Where s^i t^j stands among the quadratic_modes().
      constexpr std::array<std::array<unsigned int, 3>, 3> places = {
        {{{0, 2, 5}}, {{1, 3, 7}}, {{4, 6, 8}}}};
      for (unsigned int m = 0, n = modes.size(); m < n; ++m)
        for (const auto &[coefficient, i, j] : modes.element->span[m])
          if (i < 3 && j < 3)
            quadratic[places[i][j]] += coefficient * function.coefficients[m];
          else
            higher.push_back({coefficient * function.coefficients[m], i, j});
    }

    /** At the unit coordinates @p x and @p y, which are numbers or Lanes. */
    template <typename Number>
    Number
    value(const Number &x, const Number &y) const
    {
      const auto [s, t] = coordinates(x, y);
      const std::array<Number, max_local_size> powers = quadratic_modes(s, t);
      Number sum{};
#pragma GCC unroll 9
      for (unsigned int m = 1; m < max_local_size; ++m)
        sum += quadratic[m] * powers[m];
      for (const auto &[coefficient, i, j] : higher)
        sum += coefficient * power(s, i) * power(t, j);
      return quadratic[0] + sum;
    }

    /**
     * The coefficients of the quadratic_modes() of the unit cell, for an element of the degree 2 at
     * most. There s = a xi + b xi eta, and t = c eta + d xi eta.
     */
    LocalVector
    on_unit_cell() const
    {
      const LocalVector &q = quadratic;
      const auto [a, c] = std::pair(modes.scale[0], modes.scale[1]);
      const auto [b, d] = std::pair(modes.bend[0], modes.bend[1]);
      Assert(higher.empty() &&
               (modes.element->frame == Frame::mapped || (q[6] == 0 && q[7] == 0 && q[8] == 0)),
             dealii::ExcInternalError());
      return {{q[0], q[1] * a, q[2] * c, q[1] * b + q[2] * d + q[3] * a * c, q[4] * a * a,
               q[5] * c * c, q[6] + a * (q[3] * d + 2 * q[4] * b),
               q[7] + c * (q[3] * b + 2 * q[5] * d),
               q[8] + q[3] * b * d + q[4] * b * b + q[5] * d * d}};
    }

    /** At the nodes_in_lanes(). */
    LocalVector
    values(const std::vector<LaneVector> &nodes) const
    {
      LocalVector result{};
      for (unsigned int k = 0, i = 0; k < nodes.size(); ++k)
      {
        const Lanes in_lanes = value(nodes[k].x, nodes[k].y);
        for (unsigned int lane = 0; lane < n_lanes && i < max_local_size; ++lane)
          result[i++] = in_lanes[lane];
      }
      return result;
    }

    [[gnu::always_inline]] LaneVector
    gradient(const CellPoints &points) const
    {
      const auto [s, t] = coordinates(points.unit.x, points.unit.y);
      const auto [by_s, by_t] = quadratic_slopes(quadratic, s, t);
      LaneVector slopes{by_s, by_t};
      for (const auto &[coefficient, i, j] : higher)
      {
        if (i > 0)
          slopes.x += coefficient * i * power(s, i - 1) * power(t, j);
        if (j > 0)
          slopes.y += coefficient * j * power(s, i) * power(t, j - 1);
      }
      if (modes.axes_vary)
      {
        const auto [by_xi, by_eta] =
          modes.chained(slopes.x, slopes.y, 2. * points.unit.x - 1., 2. * points.unit.y - 1.);
        return points.gradient({2. * by_xi, 2. * by_eta});
      }
      return {slopes.x * modes.axes[0][0] + slopes.y * modes.axes[1][0],
              slopes.x * modes.axes[0][1] + slopes.y * modes.axes[1][1]};
    }

  private:
    template <typename Number>
    static Number
    power(const Number &base, unsigned int exponent)
    {
      Number product = Number{} + 1.;
      for (; exponent > 0; --exponent)
        product *= base;
      return product;
    }

    template <typename Number>
    std::array<Number, 2>
    coordinates(const Number &x, const Number &y) const
    {
      const Number xi = 2. * x - 1.;
      const Number eta = 2. * y - 1.;
      return {{modes.scale[0] * xi + xi * eta * modes.bend[0],
               modes.scale[1] * eta + xi * eta * modes.bend[1]}};
    }

    static constexpr unsigned int max_higher_terms = 8;

    CellModes modes;
    LocalVector quadratic{};
    boost::container::static_vector<internal::Term, max_higher_terms> higher;
  };
} // namespace midside
