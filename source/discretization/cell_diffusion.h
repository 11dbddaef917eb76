#pragma once

#include "geometry/cell_points.h"
#include "mesh/mesh.h"
#include "problem/problem.h"

#include <deque>

namespace midside
{
  /**
   * Times the largest lengths of two fields v and w on a cell, these bound the errors of a rule.
   */
  struct FormErrors
  {
    FormErrors() = default;
    explicit FormErrors(const QuadratureError &error);

    double of_tensor = 0;  ///< (A v, w)
    double of_inverse = 0; ///< (A^-1 v, w)
    double of_one = 0;     ///< (v, w)

    /** Of (A^-1 (sigma - A g), tau - A h), from the largest lengths of (sigma, g) and (tau, h). */
    double
    of_misfits(const Point &first, const Point &second) const
    {
      return of_inverse * first[0] * second[0] + of_tensor * first[1] * second[1] +
             of_one * (first[0] * second[1] + first[1] * second[0]);
    }
  };

  /** With the values of A there. */
  struct DiffusionPoints : CellPoints
  {
    /** A v */
    LaneVector
    conducted(const LaneVector &v) const
    {
      return {a11 * v.x + a12 * v.y, a12 * v.x + a22 * v.y};
    }

    /** A^-1 v */
    LaneVector
    resisted(const LaneVector &v) const
    {
      return (1. / determinant_of_tensor()) *
             LaneVector{a22 * v.x - a12 * v.y, a11 * v.y - a12 * v.x};
    }

    Lanes
    determinant_of_tensor() const
    {
      return a11 * a22 - a12 * a12;
    }

    Lanes a11;
    Lanes a12;
    Lanes a22;
  };

  /**
   * The tensor A on the owned cells of a mesh, each with one rule for Integrand::tensor. Enclosing
   * and evaluating a formula cost far more than a sum over its values, so that is done once, and
   * all matrices and bounds share it.
   */
  class CellDiffusion
  {
  public:
    using Rule = std::vector<DiffusionPoints>;

    /**
     * For functions of this @p degree, and for quadratic ones. An InputError if A is not positive
     * definite. Collective.
     */
    CellDiffusion(const Mesh &mesh, const Problem &problem, unsigned int degree);

    /** It lasts until the next call. */
    const Rule &
    rule(unsigned int cell) const;

    /**
     * The same, for gradients that are polynomials of the given @p degree. A constant A then needs
     * few points on any straight cell.
     */
    const Rule &
    rule_for_polynomials(unsigned int cell, unsigned int degree) const;

    /** Its value, if it has but one on the cell. */
    std::optional<Values>
    constant(const unsigned int cell) const
    {
      const OnCell &own = cells[cell];
      return own.kept == Kept::constant
               ? std::optional(
                   Values{{values[own.first], values[own.first + 1], values[own.first + 2]}})
               : std::nullopt;
    }

    /** A lower bound. On a cell at the axis, it is for the largest weight there. */
    double
    lowest_eigenvalue(const unsigned int cell) const
    {
      return cells[cell].lowest_eigenvalue;
    }

    /** The errors of the rule, as in QuadratureError. */
    FormErrors
    errors(const unsigned int cell) const
    {
      return form_errors.empty() ? FormErrors() : form_errors[cell];
    }

    double
    relative_error(const unsigned int cell) const
    {
      return cells[cell].relative_error;
    }

    double
    rounding(const unsigned int cell) const
    {
      return cells[cell].rounding;
    }

    /** On this rank. */
    double largest_relative_error = 0;

  private:
    /** Which values are kept: the three of a constant tensor, or one or three for each point. */
    enum class Kept : std::uint8_t
    {
      constant,
      scalars,
      tensors
    };

    /** The numbers of Gauss points in the two directions. */
    using Orders = std::array<std::uint8_t, 2>;

    struct OnCell
    {
      double lowest_eigenvalue = 0;
      double relative_error = 0;
      double rounding = 0;
      /** Where its values begin. */
      std::size_t first = 0;
      Kept kept = Kept::tensors;
      /**
       * Zero if the cell is divided. Such a rule is asked for again, and the Integrator has kept
       * it.
       */
      Orders orders{};
    };

    /** Gauss points on the unit cell, with their weights. */
    using UnitRule = std::vector<std::pair<LaneVector, Lanes>>;

    const UnitRule &
    unit_rule(Orders orders) const;

    /** Returns whether a Gauss rule on the whole cell will do. */
    bool
    note_constant(unsigned int cell, const Values &a);
    void
    note_rule(unsigned int cell, const QuadratureRule &rule);
    /** Zero unless @p rule is one Gauss rule on the whole cell. */
    Orders
    orders_of(const QuadratureRule &rule) const;

    QuadratureRule
    adapted_rule(unsigned int cell) const;
    const Rule &
    gauss_rule(unsigned int cell, Orders orders) const;
    void
    set_points(Rule &rule, unsigned int cell, const QuadraturePoints &given) const;

    const Mesh &mesh;
    const Problem &problem;
    /** Of a product of two gradients. */
    const unsigned int degree;
    std::vector<OnCell> cells;
    std::deque<double> values;
    /** Empty if all are zero. */
    std::vector<FormErrors> form_errors;
    /** By cell; see rule_at_axis(). */
    std::map<unsigned int, Rule> at_axis;
    mutable std::map<Orders, UnitRule> unit_rules;
    mutable Rule current;
  };
} // namespace midside
