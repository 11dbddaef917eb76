#pragma once

#include "geometry/box.h"
#include "quadrature/integrator.h"

#include <map>

namespace midside
{
  enum class Condition
  {
    dirichlet,
    neumann,
    robin
  };

  /**
   * The terms of lower order in the weak form, as a symmetric and a skew part:
   *
   *   (c0 u, v) + (alpha0 u, v)_B + k(u, v),
   *   k(u, v) = (b . grad u + u div b / 2, v) - (u b . n / 2, v)_B,
   *
   * where B is the boundary without Dirichlet data, and k(v, v) = 0 if v vanishes on the rest. If
   * c0 and alpha0 are not negative, their terms belong to the energy norm.
   */
  struct SplitTerms
  {
    /** By region: c0 = c - div b / 2. */
    std::vector<Formula> reaction;
    /** By boundary, then by the region inside it: alpha0 = alpha + b . n / 2 on B, else 0. */
    std::vector<std::vector<Formula>> transfer;
    /** By region: b1, b2, div b / 2; and -b . n / 2. */
    std::vector<Formula> skew;
    std::vector<Formula> skew_on_boundary;
    /** By region: b1 and b2 as they were given, without Operator::weight(). */
    std::vector<Formula> velocity;
  };

  /**
   * -div(A grad u) + b . grad u + c u, with the kind of each boundary.
   *
   * An axisymmetric problem is the plane one in which all but the Dirichlet data are multiplied by
   * the weight 2 pi x. The formulas here and in RightHandSides include it.
   */
  struct Operator
  {
    /** By region: a11, a12, a22. */
    std::vector<Formula> diffusion;
    /** The same as it was given, without the weight. */
    std::vector<Formula> material;
    /** By region: b1, b2, c. */
    std::vector<Formula> lower_order;
    /** By boundary. */
    std::vector<Condition> conditions;
    std::vector<Formula> robin_coefficient;
    SplitTerms split;

    bool is_axisymmetric = false;
    bool has_convection = false;
    bool has_reaction = false;
    bool has_robin = false;
    bool has_dirichlet = false;

    double
    weight(const Point &x) const
    {
      return is_axisymmetric ? 2 * pi * x[0] : 1;
    }

    Expression
    weighted(const Expression &value) const
    {
      return is_axisymmetric && !value.is(0) ? 2 * pi * Expression(Operation::x) * value : value;
    }

    double
    largest_weight(const CellGeometry &cell) const;

    /** The integral of the weight. */
    double
    volume(const CellGeometry &cell) const;

    /** If so, the weight vanishes at one of its corners at least. */
    bool
    touches_axis(const CellGeometry &cell) const
    {
      return is_axisymmetric && std::any_of(cell.corners.begin(), cell.corners.end(),
                                            [](const Point &corner) { return corner[0] == 0; });
    }

    bool
    is_pure_diffusion() const
    {
      return !has_convection && !has_reaction && !has_robin;
    }

    bool
    reacts_in(const unsigned int region) const
    {
      return !lower_order[region].components().back().is(0);
    }

    /** Whether the solution is fixed only up to a constant. */
    bool
    is_floating() const
    {
      return !has_dirichlet && !has_reaction && !has_robin;
    }
  };

  /** Relative to the data's size, a jump below this is put down to the digits that were typed. */
  constexpr double harmless_jump = 1e-10;

  struct BoundaryData
  {
    BoundaryData() = default;
    BoundaryData(const std::string &key, const Expression &expression);

    Formula value;
    /** The value and its counter-clockwise derivative along a straight boundary. */
    Formula with_slope;
    static constexpr unsigned int slope_component = 1;

    /** The derivative by the parameter of a curved edge, on which the normal turns too. */
    Expression
    derivative_along(const CellGeometry &cell, unsigned int edge) const;
  };

  /** A cell's level and index in the triangulation, and the number of its edge. */
  using EdgeAddress = std::tuple<int, int, unsigned int>;

  /** The right-hand sides. The dual problem of a goal has its own. */
  struct RightHandSides
  {
    /** By region. */
    std::vector<Formula> source;
    /** By boundary, then by the region inside it. */
    std::vector<std::vector<BoundaryData>> boundary;
    /**
     * For single edges of one mesh's owned cells. On the boundary they replace the data above. On
     * an inner edge they are a load, by which the normal flux jumps; each side may have one.
     */
    std::map<EdgeAddress, BoundaryData> on_edges{};
    /** If given, the sources are zero outside it. That spares looking at their formulas there. */
    std::optional<Box> source_box{};
    /** If given, it has a rule for the source on the cells where that needs no analysis. */
    std::function<std::optional<QuadratureRule>(const CellGeometry &, unsigned int region)>
      plain_source_rule{};
    /** What a Caveat calls the Dirichlet data of a dual problem. */
    std::string name{};
  };

  struct ExactSolution
  {
    Formula value;
    Formula with_gradient;
    /** A mix of A's entries and the gradient: a rule for it resolves both. */
    Formula gradient_and_diffusion;
  };

  struct Problem
  {
    /** As the user wrote them, for a legend. */
    struct Wording
    {
      /** A, by region. */
      std::vector<std::string> materials;
      /** The kind and the data, by boundary. */
      std::vector<std::string> conditions;
    };

    /** Of Problem/Diffusion file. */
    struct MapOutline
    {
      double n_columns;
      double n_rows;
      Interval values;
    };

    Wording wording;
    std::optional<MapOutline> map;
    Operator op;
    RightHandSides data;
    /** By region; empty if the solution is unknown. */
    std::vector<ExactSolution> exact;
    /** Those that the formulas, and a goal's, may call. */
    std::vector<std::shared_ptr<const SampledFunction>> sampled_functions;
    /** For matrices and bounds. Its caveats decide whether these are guaranteed. */
    Integrator adaptive_quadrature;
    /** Shares these caveats. For data of which a term of lower order cancels the most. */
    Integrator strict_quadrature;
    /** For loads: the adaptive one, unless the user fixes the number of points. */
    Integrator load_quadrature;
    /** The same for the errors against an exact solution. */
    Integrator error_quadrature;
  };

  /** From the values of Operator::diffusion. */
  inline Matrix2
  as_tensor(const Values &a)
  {
    return Matrix2({{a[0], a[1]}, {a[1], a[2]}});
  }

  /** The values of Operator::lower_order. */
  struct LowerOrder
  {
    explicit LowerOrder(const Values &values)
      : convection(Point(values[0], values[1]))
      , reaction(values[2])
    {}

    Vector2 convection;
    double reaction;
  };

  /** From the values of ExactSolution::with_gradient or gradient_and_diffusion. */
  inline Vector2
  exact_gradient(const Values &values)
  {
    return Point(values[1], values[2]);
  }
} // namespace midside
