#pragma once

#include "fe/element.h"
#include "fe/local_algebra.h"
#include "geometry/cell_geometry.h"

namespace midside
{
  /** A function's value and gradient at a point. */
  struct Jet
  {
    double value = 0;
    Vector2 gradient;
  };

  /** The modes of Q2. Those of the other Lagrange elements are the first of them. */
  template <typename Number>
  inline std::array<Number, max_local_size>
  quadratic_modes(const Number s, const Number t)
  {
    const Number st = s * t;
    return {{Number{} + 1., s, t, st, s * s, t * t, s * st, st * t, st * st}};
  }

  /** By s and by t, of the combination @p c of these. */
  template <typename Number>
  inline std::array<Number, 2>
  quadratic_slopes(const LocalVector &c, const Number s, const Number t)
  {
    return {{c[1] + t * (c[3] + t * c[7]) + (s + s) * (c[4] + t * (c[6] + t * c[8])),
             c[2] + s * (c[3] + s * c[6]) + (t + t) * (c[5] + s * (c[7] + s * c[8]))}};
  }

  /**
   * The polynomials of an element's span on one cell: its modes.
   *
   * Loops over quadrature points work with modes, which are cheap to evaluate, and change to shape
   * functions once per cell.
   *
   * On a curved cell they are carried over from a straight one by the unit coordinates, so that
   * each is still a polynomial in these.
   */
  class CellModes
  {
  public:
    CellModes(const Element &element, const CellGeometry &cell);

    unsigned int
    size() const
    {
      return element->n_modes();
    }

    std::array<Jet, max_local_size>
    at(const Point &unit) const;
    LocalVector
    values(const Point &unit) const;

    /** Of the function with the given coefficients, which are zero beyond size(). */
    Jet
    jet(const LocalVector &coefficients, const Point &unit) const;
    Matrix2
    hessian(const LocalVector &coefficients, const Point &unit) const;

    /** Whether they are polynomials in the plane's coordinates, of the degree 2 at most. */
    bool
    has_constant_hessian() const;

    /** At least the length of its gradient, all over the cell. */
    double
    gradient_bound(const LocalVector &coefficients) const;

  private:
    friend class CellPolynomial;

    Point
    coordinates(const Point &unit) const;

    /** The rows are the gradients of s and t. */
    Matrix2
    axes_at(const Point &unit) const;

    /** The slopes by xi and by eta, from those by s and by t. */
    template <typename Number>
    std::array<Number, 2>
    chained(const Number &by_s, const Number &by_t, const Number &xi, const Number &eta) const
    {
      const Number of_bend = bend[0] * by_s + bend[1] * by_t;
      return {{scale[0] * by_s + eta * of_bend, scale[1] * by_t + xi * of_bend}};
    }

    const Element *element;
    const CellGeometry *cell;
    bool axes_vary = false;
    Matrix2 axes;
    Point scale{1, 1};
    Vector2 bend; ///< the term in xi * eta of (s, t)
  };

  /** A function on one cell. */
  struct CellFunction
  {
    CellModes modes;
    LocalVector coefficients;

    Jet
    operator()(const Point &unit) const
    {
      return modes.jet(coefficients, unit);
    }

    double
    value(const Point &unit) const;

    Matrix2
    hessian(const Point &unit) const
    {
      return modes.hessian(coefficients, unit);
    }

    double
    gradient_bound() const
    {
      return modes.gradient_bound(coefficients);
    }
  };

  /** An element's shape functions on one cell, as combinations of its modes. Only a view. */
  class CellBasis
  {
  public:
    /** @p shapes has @p n rows, one for each shape function, of n coefficients each. */
    CellBasis(const unsigned int n, const double *shapes)
      : n(n)
      , shapes(shapes)
    {}

    /** Appends the rows for a cell. Similar cells have the same. */
    static void
    append(const Element &element, const CellGeometry &cell, std::vector<double> &shapes);

    /** The coefficients of the modes in the function with the given unknowns. */
    LocalVector
    to_modes(const LocalVector &unknowns) const;

    /** A linear form on the shape functions, from its values on the modes. */
    LocalVector
    to_shapes(const LocalVector &form) const;

    /** The same for a bilinear form. */
    LocalMatrix
    to_shapes(const LocalMatrix &form) const;

  private:
    unsigned int n;
    const double *shapes;
  };

  /** A basis with its own memory, for a cell outside a Space. */
  class OwnCellBasis
  {
  public:
    OwnCellBasis(const Element &element, const CellGeometry &cell)
      : n(element.n_unknowns())
    {
      CellBasis::append(element, cell, shapes);
    }

    CellBasis
    view() const
    {
      return {n, shapes.data()};
    }

  private:
    unsigned int n;
    std::vector<double> shapes;
  };

  inline double
  CellFunction::value(const Point &unit) const
  {
    return dot(coefficients, modes.values(unit));
  }

  /** From the modes' jets at a point, which several functions may share. */
  inline Vector2
  gradient_of(const LocalVector &coefficients, const std::array<Jet, max_local_size> &modes)
  {
    Vector2 sum;
    for (unsigned int m = 1; m < max_local_size; ++m)
      sum += coefficients[m] * modes[m].gradient;
    return sum;
  }

} // namespace midside
