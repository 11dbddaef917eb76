#include "quadrature/curved_subcell.h"

namespace midside
{
  namespace
  {
    using TaylorVector = std::array<Taylor, 2>;

    /** A series in one variable with the same norm in each degree. */
    Taylor
    sizes_of(const Taylor &a)
    {
      return {std::abs(a.value), {{a.linear_norm()}}, {{a.quadratic_norm()}}, a.remainder};
    }

    Taylor
    power_of(const Taylor &a, const double exponent)
    {
      return composed(std::pow(a.value, exponent), power_series(exponent, a.value, a.variation()),
                      a);
    }

    /** With the edge's parameter t: gamma - chord, and gamma'. */
    struct CurveSeries
    {
      CurveSeries(const Subcell &edge, const Coordinates &local)
        : t(interpolated(edge.units, 0, local))
      {
        const Taylor rest = 1 + -1 * t;
        const auto [phi, slope] = edge.bend().phi(t - rest);
        for (const unsigned int d : {0, 1})
        {
          offset[d] = t * rest * phi[d];
          tangent[d] = edge.chord()[d] + ((rest - t) * phi[d] + 2 * (t * rest * slope[d]));
        }
      }

      Taylor
      squared_speed() const
      {
        return tangent[0] * tangent[0] + tangent[1] * tangent[1];
      }

      Taylor t;
      TaylorVector offset;
      TaylorVector tangent;
    };

    /** The columns of J. */
    std::array<TaylorVector, 2>
    jacobian_series(const Subcell &subcell, const Coordinates &local)
    {
      const CellGeometry &cell = *subcell.cell;
      const TaylorVector unit = {
        {interpolated(subcell.units, 0, local), interpolated(subcell.units, 1, local)}};
      std::array<TaylorVector, 2> columns = cell.blending().at(unit[0], unit[1]).derivatives;
      for (const unsigned int j : {0, 1})
        for (const unsigned int d : {0, 1})
          columns[j][d] = (cell.corners[j + 1][d] - cell.corners[0][d]) +
                          (cell.twist()[d] * unit[1 - j] + columns[j][d]);
      return columns;
    }

    Taylor
    determinant_of(const std::array<TaylorVector, 2> &columns)
    {
      return columns[0][0] * columns[1][1] - columns[0][1] * columns[1][0];
    }

    Interval
    stretches(const Subcell &subcell)
    {
      return subcell.is_edge() ? subcell.cell->speeds(subcell.edge_number())
                               : subcell.cell->determinants();
    }
  } // namespace

  void
  add_curves(const Subcell &subcell, const Coordinates &local, Parametrisation &points)
  {
    TaylorVector offset;
    if (subcell.is_edge())
    {
      const CurveSeries curve(subcell, local);
      const Taylor slowness = power_of(curve.squared_speed(), -0.5);
      offset = curve.offset;
      points.on_curve = std::make_shared<std::array<Taylor, 3>>(
        std::array{curve.tangent[1] * slowness, -1 * (curve.tangent[0] * slowness), curve.t});
    }
    else
      offset = subcell.cell->blending()
                 .at(interpolated(subcell.units, 0, local), interpolated(subcell.units, 1, local))
                 .value;
    points.x = points.x + offset[0];
    points.y = points.y + offset[1];
  }

  Taylor
  curved_stretch(const Subcell &subcell, const Coordinates &local)
  {
    return subcell.is_edge() ? power_of(CurveSeries(subcell, local).squared_speed(), 0.5)
                             : determinant_of(jacobian_series(subcell, local));
  }

  double
  largest_stretch(const Subcell &subcell)
  {
    return std::min(stretches(subcell).high, curved_stretch(subcell, polydisc(1, 1)).norm());
  }

  CurvedFactor::CurvedFactor(const Subcell &subcell, const Coordinates &local)
  {
    Taylor stretch;
    Taylor of_fields{1}; // for I + D
    if (subcell.is_edge())
      stretch = curved_stretch(subcell, local);
    else
    {
      const auto columns = jacobian_series(subcell, local);
      stretch = determinant_of(columns);
      const Matrix2 inverse = invert(Matrix2(
        {{columns[0][0].value, columns[1][0].value}, {columns[0][1].value, columns[1][1].value}}));
      for (const unsigned int i : {0, 1})
        for (const unsigned int j : {0, 1})
          of_fields =
            of_fields + sizes_of(inverse[0][j] * columns[0][i] + inverse[1][j] * columns[1][i]);
      of_fields.value = 1;
      polynomial_size =
        subcell.cell->condition() * subcell.cell->determinants().high * inverse.norm_square();
    }
    const Taylor d = sizes_of(1 / stretch.value * stretch);
    majorant =
      sizes_of(reciprocal(1 / stretch.value * stretch)) * (d * d) * (of_fields * of_fields);
    const Interval range = stretches(subcell);
    polynomial_size *= square(std::max(range.high / stretch.value, stretch.value / range.low));
  }

  Taylor
  CurvedFactor::times(const Taylor &g) const
  {
    return sizes_of(g) * majorant;
  }
} // namespace midside
