#pragma once

#include "formula/formula.h"

#include <boost/container/small_vector.hpp>

namespace midside
{
  /** A point of a quadrature rule, with the formula's values there. */
  struct QuadraturePoint
  {
    Point unit; ///< in the unit cell
    Point x;
    double along;  ///< on an edge: from 0 at its start to 1 at its end
    double weight; ///< includes the area or length
    /** Of the formula's components. */
    Values values;

    /** Of a scalar formula. */
    double
    value() const
    {
      return values[0];
    }
  };

  /** On nearly all cells of a fine mesh, a rule has few enough to allocate nothing. */
  using QuadraturePoints = boost::container::small_vector<QuadraturePoint, 36>;

  /**
   * What a rule is for. Each is multiplied with a factor P: a polynomial in the unit coordinates,
   * of the rule's degree in each (in all, on a triangle).
   */
  enum class Integrand
  {
    /** Each component g, and g^2. On a distorted cell, P may also be a polynomial over det J^2. */
    values,
    /**
     * The entries a11, a12, a22 of a positive definite tensor, and those of its inverse. P is a
     * product of two gradients or fluxes: a polynomial over det J^2.
     */
    tensor,
    /** As values, on an edge; and the first component has to be continuous. */
    trace
  };

  /** Times the largest |P|, these bound |integral - rule| for each integrand. */
  struct QuadratureError
  {
    double of_one = 0;
    Values of_components{};
    /** Of their squares, or of the inverse's entries. */
    Values of_derived{};
    /**
     * For a tensor: times the norms of two fields, it bounds a further error of their product. For
     * a constant tensor on a distorted cell, that is the whole error of the rule.
     */
    double relative = 0;
    /** For a tensor: the largest CellRounding::of_fields(). */
    double rounding = 0;
  };

  /** From best to worst. Only the first two have a valid QuadratureError. */
  enum class Outcome
  {
    proven,
    /** At a singularity, the error rests on the observed decay of the integrals towards it. */
    observed,
    /** A square, or an inverse, could not be shown to be integrable. */
    unbounded,
    /** The integral of a component itself grows without end. */
    divergent
  };

  /** A quadrature rule made for one formula on one cell or edge. */
  struct QuadratureRule // NOLINT(bugprone-exception-escape): moves do not allocate
  {
    QuadraturePoints points;
    QuadratureError error;
    Outcome outcome = Outcome::proven;
    bool constant = false;
    /** Of a tensor, all over the cell. */
    Interval eigenvalues;
    /** Of a trace: the sum of those that rounding does not explain, and of those that it may. */
    double jump = 0;
    double excused_jump = 0;

    bool
    has_error_bound() const
    {
      return outcome == Outcome::proven || outcome == Outcome::observed;
    }

    auto
    begin() const
    {
      return points.begin();
    }

    auto
    end() const
    {
      return points.end();
    }

    /** The integral of integrand(point). */
    template <typename Callable>
    double
    integrate(const Callable &integrand) const
    {
      double sum = 0;
      for (const QuadraturePoint &point : points)
        sum += point.weight * integrand(point);
      return sum;
    }

    /** Of one component of the formula. */
    double
    integral(const unsigned int component = 0) const
    {
      return integrate([=](const QuadraturePoint &point) { return point.values[component]; });
    }

    /** Of one component's absolute value. */
    double
    absolute_integral(const unsigned int component = 0) const
    {
      return integrate(
        [=](const QuadraturePoint &point) { return std::abs(point.values[component]); });
    }

    /** The integral of (one component - other(point))^2. */
    template <typename Callable>
    double
    squared_distance(const Callable &other, const unsigned int component = 0) const
    {
      return integrate([&](const QuadraturePoint &point) {
        return square(point.values[component] - other(point));
      });
    }

    /** An upper bound for the L2 norm of one component. */
    double
    norm_bound(const unsigned int component = 0) const
    {
      return std::sqrt(squared_distance([](const QuadraturePoint &) { return 0.; }, component) +
                       error.of_derived[component]);
    }
  };
} // namespace midside
