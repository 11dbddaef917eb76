#include "discretization/axis_rule.h"

#include "geometry/cell_constants.h"
#include "quadrature/rule_rounding.h"

namespace midside
{
  namespace
  {
    /** The corners of a cell that lie on the axis: one, or the ends of an edge as that runs. */
    std::vector<unsigned int>
    corners_on_axis(const CellGeometry &cell)
    {
      std::vector<unsigned int> found;
      for (unsigned int e = 0; e < cell.n_corners; ++e)
        if (const auto [start, end] = cell.edge_corners(e); cell.corners[start][0] == 0)
        {
          if (cell.corners[end][0] == 0)
            return {start, end};
          found = {start};
        }
      return found;
    }

    /** In the unit cell: the parts between the relative distances @p inner and @p outer. */
    std::vector<CellGeometry>
    layer_of(const CellGeometry &cell,
             const std::vector<unsigned int> &on_axis,
             const double inner,
             const double outer)
    {
      // The unit cell, turned so that the first corner on the axis is its origin.
      const auto neighbour = [&](const unsigned int end) {
        unsigned int e = 0;
        while (cell.edge_corners(e)[1 - end] != on_axis[0])
          ++e;
        return CellGeometry::unit_corner(cell.edge_corners(e)[end]);
      };
      const Point origin = CellGeometry::unit_corner(on_axis[0]);
      const Vector2 first = neighbour(1) - origin;
      const Vector2 second = neighbour(0) - origin;
      const auto at = [&](const double a, const double b) {
        return origin + a * first + b * second;
      };
      const auto box = [&](const Interval &a, const Interval &b) {
        return CellGeometry{
          {{at(a.low, b.low), at(a.high, b.low), at(a.low, b.high), at(a.high, b.high)}}};
      };
      if (!cell.is_triangle() && on_axis.size() == 2)
        return {box({0, 1}, {inner, outer})};
      if (!cell.is_triangle())
        return {box({inner, outer}, {0, outer}), box({0, inner}, {inner, outer})};
      if (on_axis.size() == 1)
        return {CellGeometry{{{at(inner, 0), at(outer, 0), at(0, inner), at(0, outer)}}}};
      return {
        CellGeometry{{{at(0, inner), at(1 - inner, inner), at(0, outer), at(1 - outer, outer)}},
                     outer == 1 ? 3U : 4U}};
    }

    /** In the straight cell, by the corners' weights, which keep the digits of a small radius. */
    CellGeometry
    image_of(const CellGeometry &part, const CellGeometry &cell)
    {
      CellGeometry image{{}, part.n_corners};
      for (unsigned int v = 0; v < 4; ++v)
      {
        const std::array<double, 4> weights =
          CellGeometry::corner_weights(cell.n_corners, part.corners[v]);
        for (unsigned int k = 1; k < 4; ++k)
          image.corners[v][1] += weights[k] * (cell.corners[k][1] - cell.corners[0][1]);
        image.corners[v][1] += cell.corners[0][1];
        for (unsigned int k = 0; k < 4; ++k)
          image.corners[v][0] += weights[k] * cell.corners[k][0];
      }
      return image;
    }

    /** Its points have the unit coordinates of the whole cell. */
    QuadratureRule
    rule_on_part(const CellGeometry &part,
                 const CellGeometry &cell,
                 const Formula &diffusion,
                 const Integrator &integrator,
                 const unsigned int degree)
    {
      if (cell.is_curved())
      {
        Subcell subcell(cell);
        subcell.units = part.corners;
        subcell.corners = image_of(part, cell).corners;
        return integrator.on_subcell(subcell, diffusion, degree, Integrand::tensor);
      }
      // A triangle's layers are trapezoids, where the degree must also cover their own det J^2.
      QuadratureRule rule = integrator.on_cell(
        image_of(part, cell), diffusion, degree + (cell.is_triangle() ? 2 : 0), Integrand::tensor);
      for (QuadraturePoint &point : rule.points)
        point.unit = part.map(point.unit);
      return rule;
    }

    /** How near to the axis the layers go, relative to the cell. */
    double
    last_distance(const CellGeometry &cell, const bool has_edge_on_axis)
    {
      // The sliver has 2e-10 of the area, unless the coordinates could not tell its corners apart.
      constexpr double share_of_area = 0x1p-32;
      constexpr double resolution = 1e4 * epsilon;
      const double height = bounding_box(cell.corners)[1].magnitude();
      return has_edge_on_axis ? share_of_area
                              : std::clamp(resolution * height * cell.diameter() / cell.area(),
                                           std::sqrt(share_of_area), 0.25);
    }
  } // namespace

  QuadratureRule
  rule_at_axis(const Cell &cell, const Problem &problem, const unsigned int degree)
  {
    const CellGeometry &geometry = cell.geometry;
    const Integrator &integrator = problem.adaptive_quadrature;
    const std::vector<unsigned int> on_axis = corners_on_axis(geometry);
    // Times det J, a flux has the degree 3 at most in each of two coordinates. On a curved cell
    // that holds before the Piola transform.
    const Interval determinants = geometry.determinants();
    const double markov = 2 * (2 * 3 * 3) * determinants.high / determinants.low *
                          (geometry.is_curved() ? geometry.condition() : 1);

    QuadratureRule rule;
    constexpr double shrinking = 0.25;
    double t = 1;
    for (const double last = last_distance(geometry, on_axis.size() == 2); t > last; t *= shrinking)
      for (const CellGeometry &part : layer_of(geometry, on_axis, shrinking * t, t))
      {
        const QuadratureRule of_part =
          rule_on_part(part, geometry, problem.op.diffusion[cell.region], integrator, degree);
        rule.points.insert(rule.points.end(), of_part.begin(), of_part.end());
        rule.error.of_one += of_part.error.of_one;
        for (unsigned int k = 0; k < max_components; ++k)
        {
          rule.error.of_components[k] += of_part.error.of_components[k];
          rule.error.of_derived[k] +=
            of_part.error.of_derived[k] * square(std::min(1., markov * t));
        }
      }

    const Interval material =
      integrator.on_cell(geometry, problem.op.material[cell.region], degree, Integrand::tensor)
        .eigenvalues;
    const double largest = problem.op.largest_weight(geometry);
    // At the distance t, the weight is at least t times this.
    double least = problem.op.weight({least_radius(geometry), 0});
    if (!(least > 0))
    {
      integrator.record({Caveat::Kind::curve_near_axis});
      least = largest;
    }
    const double sliver = determinants.high * (on_axis.size() == 2 ? t : t * t);
    rule.error.of_one += sliver;
    rule.error.of_components[0] +=
      sliver * material.high * 2 * t * (largest + problem.op.weight({geometry.steepness(), 0}));
    rule.error.of_derived[0] += sliver * square(markov) * t / (material.low * least);
    rule.eigenvalues = {material.low * largest, material.high * largest};
    if (!std::isfinite(material.high))
    {
      integrator.record({Caveat::Kind::diffusion_unproven});
      rule.error.of_components[0] = 0;
    }
    add_rounding_of_tensor(rule, geometry);
    return rule;
  }
} // namespace midside
