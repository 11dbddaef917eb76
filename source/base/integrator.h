#pragma once

#include "base/piece.h"

#include <optional>

namespace midside
{
  /** A quadrature rule made for one formula on one cell or edge. */
  struct Rule
  {
    std::vector<Sample> samples;
    /** False if the integrals did not settle: the formula may not be square integrable. */
    bool resolved = true;
    bool constant = false;
    /** Whether one plain Gauss rule was not enough. */
    bool is_composite = false;
    Flags jumps{};

    auto
    begin() const
    {
      return samples.begin();
    }

    auto
    end() const
    {
      return samples.end();
    }
  };

  enum class Integrand
  {
    values, ///< each component, and its square
    tensor ///< the components a11, a12, a22 of a positive definite tensor, and those of its inverse
  };

  /**
   * Makes rules that integrate a formula g, its square, and g times a polynomial (over det J^2, on
   * a distorted cell) to about nine digits.
   *
   * Gauss rules of rising order are compared, and pieces are halved where they disagree. Agreement
   * counts only where interval arithmetic shows that nothing can hide between the points, so a
   * narrow peak is found however coarse the cell. Jumps and kinks are located and cut along.
   */
  class Integrator
  {
  public:
    Integrator() = default;

    /** With @p n_points, rules are plain Gauss rules that do not adapt. */
    explicit Integrator(std::vector<Point> singular_points,
                        std::optional<unsigned int> n_points = {});

    /** @p degree is that of the polynomial, in each direction. */
    Rule
    on_cell(const CellGeometry &cell,
            const Formula &formula,
            unsigned int degree,
            Integrand integrand = Integrand::values) const;
    Rule
    on_edge(const CellGeometry &cell,
            unsigned int edge,
            const Formula &formula,
            unsigned int degree) const;

  private:
    Rule
    on_piece(const CellGeometry &cell,
             const Piece &piece,
             const Formula &formula,
             unsigned int degree,
             Integrand integrand) const;

    std::vector<Point> singular_points;
    std::optional<unsigned int> n_points;
  };

  /** The formula's values on the piece, if it has the same ones all over it. */
  std::optional<Values>
  constant_values(const Formula &formula, const Piece &piece);
} // namespace midside
