#pragma once

#include "mesh/point_location.h"
#include "problem/problem.h"

namespace midside
{
  /** Why a point's Green's function has no singular part that is known. */
  enum class PointObstacle
  {
    none,
    several_fans,
    floating,
    varying_diffusion,
    lower_order,
    unlike_tensors,
    tensor_on_axis,
    derivative_not_inside,
    unbounded_source
  };

  /** A cell on which formulas can be enclosed. */
  inline CellGeometry
  square_around(const Point &x, const double half_width)
  {
    return {corners_of(
      {{{x[0] - half_width, x[0] + half_width}, {x[1] - half_width, x[1] + half_width}}})};
  }

  /**
   * The set t < 1 around a point x0, on which the singular part of its Green's function lives.
   *
   * In a material that touches x0, t = c (y . A^-1 y) / R^2 with y = x - x0. The factors c make t
   * continuous. R is as large as these hypotheses allow: where t < 1, A is constant in each region,
   * there is no reaction or convection, and no edge borders on another material or makes t jump.
   */
  struct PointSupport
  {
    struct Material
    {
      Matrix2 diffusion;
      double factor = 0; ///< c

      /** R^2 t = y . form() y */
      Matrix2
      form() const
      {
        return factor * invert(diffusion);
      }
    };

    PointSupport(const PointLocation &location, const CoarseMesh &mesh, const Operator &op);

    /** If there is one, the other members mean nothing. */
    PointObstacle obstacle = PointObstacle::none;
    std::vector<Material> materials;
    /** By region; no_index if its material does not touch x0. */
    std::vector<unsigned int> material_of;
    double radius = 0;
    /** False if nothing limits the radius, which is then the domain's size. */
    bool is_cut_off = false;
    /** The distance from x0 to the nearest boundary or interface that does not pass through it. */
    double clearance = infinity;
  };
} // namespace midside
