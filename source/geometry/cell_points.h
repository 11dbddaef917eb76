#pragma once

#include "base/lanes.h"
#include "geometry/cell_geometry.h"

namespace midside
{
  /**
   * Some points of a quadrature rule on a cell, one in each lane, with the cell's Jacobian J there.
   */
  struct CellPoints
  {
    /** Sets all but the weight. */
    void
    place(const CellGeometry &cell, const LaneVector &in_unit_cell)
    {
      const Vector2 a = cell.corners[1] - cell.corners[0];
      const Vector2 b = cell.corners[2] - cell.corners[0];
      const Vector2 twist = cell.twist();
      unit = in_unit_cell;
      first = {a[0] + unit.y * twist[0], a[1] + unit.y * twist[1]};
      second = {b[0] + unit.x * twist[0], b[1] + unit.x * twist[1]};
      if (cell.is_curved())
        add_displacement(cell.blending());
      inverse_determinant = 1. / determinant();
    }

    Lanes
    determinant() const
    {
      return first * rotate_clockwise(second);
    }

    /** J^-T g: a gradient in the plane, from that by the unit coordinates. */
    LaneVector
    gradient(const LaneVector &g) const
    {
      return inverse_determinant * rotate_clockwise(g.x * second - g.y * first);
    }

    /**
     * J^-1 v: its product with a gradient by the unit coordinates is that of v with the gradient in
     * the plane.
     */
    LaneVector
    pulled_back(const LaneVector &v) const
    {
      return inverse_determinant *
             LaneVector{v * rotate_clockwise(second), first * rotate_clockwise(v)};
    }

    /** J v / det J: Piola's transform of a flux on the unit cell. */
    LaneVector
    flux(const LaneVector &v) const
    {
      return inverse_determinant * (v.x * first + v.y * second);
    }

    LaneVector unit;
    /** Includes the area. Spare lanes repeat a point, with the weight 0. */
    Lanes weight;
    /** The columns of J. */
    LaneVector first;
    LaneVector second;
    Lanes inverse_determinant;

  private:
    [[gnu::noinline, gnu::flatten]] void
    add_displacement(const Blending &blending)
    {
      const auto [by_x, by_y] = blending.at(unit.x, unit.y).derivatives;
      first = first + LaneVector{by_x[0], by_x[1]};
      second = second + LaneVector{by_y[0], by_y[1]};
    }
  };
} // namespace midside
