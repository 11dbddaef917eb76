#include "postprocess/singular_part.h"

#include "formula/vector_polynomial.h"
#include "geometry/edge_distance.h"
#include "geometry/gauss.h"
#include "quadrature/rounding.h"

namespace midside
{
  namespace
  {
    const Expression &
    radial()
    {
      static const Expression x(Operation::x);
      return x;
    }

    /** (X(tau) - X(tau0)) / (tau - tau0), from X's derivative by t = (tau + 1) / 2. */
    VectorPolynomial
    difference_quotient(const VectorPolynomial &tangent, const double tau0)
    {
      VectorPolynomial quotient(tangent.size());
      Vector2 carried;
      for (unsigned int k = tangent.size(); k-- > 0;)
        carried = quotient[k] = tangent[k] / (2 * (k + 1.)) + tau0 * carried;
      return quotient;
    }
  } // namespace

  SingularPart::SingularPart(const PointLocation &location,
                             const CoarseMesh &mesh,
                             const Operator &op,
                             const std::optional<Vector2> &direction)
    : support(location, mesh, op)
    , x0(location.point)
    , direction(direction)
    , on_edge(location.rounding / 4)
    , is_on_axis(op.is_axisymmetric && x0[0] == 0)
    , is_beside_axis(op.is_axisymmetric && x0[0] > 0)
  {
    if (support.obstacle != PointObstacle::none)
      return;
    for (const auto &[cell, p, q] : location.sectors)
    {
      const Matrix2 &a = support.materials[support.material_of[mesh.cells[cell].region]].diffusion;
      const double root = std::sqrt(determinant(a));
      const double angle = std::atan2(cross(p, q) / root, p * invert(a) * q);
      theta += root * (is_on_axis ? 2 * pi * (q[1] - p[1]) : angle + (angle > 0 ? 0 : 2 * pi));
    }
  }

  Expression
  SingularPart::level(const unsigned int material,
                      const Expression &across,
                      const Expression &up) const
  {
    // As a sum of squares, which interval arithmetic knows not to be negative.
    const Matrix2 q = support.materials[material].form() / square(support.radius);
    const Expression first = q[0][1] == 0 ? across : across + q[0][1] / q[0][0] * up;
    return q[0][0] * power(first, 2) + determinant(q) / q[0][0] * power(up, 2);
  }

  Expression
  SingularPart::level(const unsigned int material) const
  {
    return level(material, radial() - x0[0], Expression(Operation::y) - x0[1]);
  }

  Expression
  SingularPart::normal_distance() const
  {
    return Expression(Operation::nx) * (radial() - x0[0]) +
           Expression(Operation::ny) * (Expression(Operation::y) - x0[1]);
  }

  Expression
  SingularPart::profile(const Expression &t, const double floor) const
  {
    const Expression s = support.is_cut_off ? 1 - t : 0;
    if (is_on_axis)
      return (power(t, -0.5) - (1 + s * (1. / 2 + s * (3. / 8 + s * (5. / 16))))) /
             (theta * support.radius);
    constexpr double at_origin = 1e-80;
    const double blur = at_origin + square(2 * epsilon * x0.norm() / support.radius);
    return (call("log", t + (blur + floor)) + s * (1 + s * (1. / 2 + s * (1. / 3)))) / (-2 * theta);
  }

  Expression
  SingularPart::moved(const Expression &of_value) const
  {
    return direction ? of_value.derivative(-(*direction)[0], -(*direction)[1]) : of_value;
  }

  Expression
  SingularPart::value(const unsigned int material, const double floor) const
  {
    const Expression g = profile(level(material), floor);
    return is_beside_axis ? g * power(x0[0] * radial(), -0.5) / (2 * pi) : moved(g);
  }

  Expression
  SingularPart::source(const unsigned int material) const
  {
    const auto &[a, c] = support.materials[material];
    const Expression t = level(material);
    const Expression s = 1 - t;
    const double scale = support.is_cut_off ? c / (theta * square(support.radius)) : 0;
    if (is_on_axis) // -(4 t p'' + 6 p'), in its own scale
      return scale == 0 ? 0 : 2 * pi * 105 / 8 * scale / support.radius * radial() * power(s, 2);
    const Expression plane = scale == 0 ? 0 : 6 * scale * power(s, 2);
    if (!is_beside_axis)
      return moved(plane);
    return power(radial() / x0[0], 0.5) * (plane + a[0][0] / 4 * profile(t) * power(radial(), -2));
  }

  Expression
  SingularPart::flux_from(const unsigned int material, const Expression &ratio) const
  {
    const auto &[a, c] = support.materials[material];
    const Expression t = level(material);
    const Expression s = 1 - t;
    // A grad t = 2 c y / R^2, so the flux is this times the ratio and -2 Theta t dG/dt.
    const double scale = -c / (theta * square(support.radius));
    if (ratio.is(0) && !is_beside_axis)
      return 0;
    if (is_on_axis)
    {
      const Expression of_taylor = support.is_cut_off ? t * (1 + s * (3. / 2 + s * (15. / 8))) : 0;
      return 2 * pi * scale / support.radius * radial() * ratio * (power(t, -0.5) - of_taylor);
    }
    const Expression plane =
      ratio.is(0) ? 0 : scale * ratio * (support.is_cut_off ? power(s, 3) : 1);
    if (!is_beside_axis)
      return moved(plane);
    const Expression outward =
      a[0][0] * Expression(Operation::nx) + a[0][1] * Expression(Operation::ny);
    return power(radial() / x0[0], 0.5) * (plane - outward * profile(t) / (2 * radial()));
  }

  Expression
  SingularPart::normal_flux(const unsigned int material) const
  {
    return flux_from(material, normal_distance() / level(material));
  }

  std::optional<Expression>
  SingularPart::normal_flux_through_point(const unsigned int material,
                                          const CellGeometry &cell,
                                          const unsigned int edge) const
  {
    // A derivative's point lies on no such edge, and its flux is not zero on their lines.
    if (direction || !passes_through(cell, edge, x0, on_edge))
      return std::nullopt;
    if (!cell.is_curved(edge))
      return flux_from(material, 0);

    // With y = (tau - tau0) q, both n . y and t have the factor (tau - tau0)^2, which cancels.
    const VectorPolynomial tangent = cell.blending().bends[edge].tangent(cell.edge(edge));
    const VectorPolynomial quotient =
      difference_quotient(tangent, 2 * nearest_place(cell, edge, x0, continued_edge) - 1);
    const Expression tau = 2 * Expression(Operation::along) - 1;
    const auto [q, change] = with_derivative_at(quotient, tau);
    const std::array<Expression, 2> by_t = with_derivative_at(tangent, tau).first;
    return flux_from(material, 2 * (q[0] * change[1] - q[1] * change[0]) *
                                 power(power(by_t[0], 2) + power(by_t[1], 2), -0.5) /
                                 level(material, q[0], q[1]));
  }

  Expression
  SingularPart::cut_off(const unsigned int material, const Expression &inside) const
  {
    return support.is_cut_off && !inside.is(0) ? select(positive(1 - level(material)), inside, 0)
                                               : inside;
  }

  Expression
  SingularPart::border_density(const unsigned int material) const
  {
    // 2 t H is the integral of G from 0 to t.
    const Expression t = level(material);
    const Expression s = 1 - t;
    const Expression of_normal = normal_distance();
    const Expression inside =
      moved(of_normal * (profile(t) / 2 +
                         (support.is_cut_off ? (1 + s * (1 + s * (1 + s))) / 4 : 1) / (4 * theta)));
    return support.is_cut_off ? select(positive(s), inside, moved(of_normal / (16 * theta * t)))
                              : inside;
  }

  std::optional<QuadratureRule>
  SingularPart::source_rule(const unsigned int material, const CellGeometry &cell) const
  {
    if (!support.is_cut_off || is_on_axis || is_beside_axis || direction || cell.is_curved() ||
        cell.twist() != Vector2())
      return std::nullopt;
    const Matrix2 q = support.materials[material].form() / square(support.radius);
    const auto t = [&](const Point &x) { return (x - x0) * q * (x - x0); };
    // t is convex, so its largest value is at a corner.
    if (std::any_of(cell.corners.begin(), cell.corners.end(),
                    [&](const Point &x) { return t(x) > 1; }))
      return std::nullopt;
    const double peak = 6 * support.materials[material].factor / (theta * square(support.radius));
    QuadratureRule rule;
    for_gauss_points(cell, 5, [&](const Point &unit, const double weight) {
      const Point x = cell.map(unit);
      rule.points.push_back({unit, x, 0, weight, {{peak * square(1 - t(x)), 0, 0}}});
    });
    // Of the terms of t, which are below trace(q) |y|^2 <= trace(q)^2 / det q; and of the places.
    const double of_level = few_roundings * square(trace(q)) / determinant(q) +
                            4 * epsilon * (x0.norm() + cell.diameter()) * std::sqrt(trace(q));
    const double rounding = 2 * peak * of_level;
    rule.error.of_one = few_roundings * cell.area();
    rule.error.of_components[0] = rounding * cell.area();
    rule.error.of_derived[0] = 2 * rounding * (rule.absolute_integral() + rounding * cell.area());
    return rule;
  }

  bool
  SingularPart::has_no_border_density(const CellGeometry &cell, const unsigned int edge) const
  {
    return !direction && !cell.is_curved(edge) && passes_through(cell, edge, x0, on_edge);
  }

  std::optional<Box>
  SingularPart::box() const
  {
    if (!support.is_cut_off)
      return std::nullopt;
    Box box{};
    for (const unsigned int d : {0, 1})
    {
      double half_width = 0;
      for (const PointSupport::Material &material : support.materials)
        half_width =
          std::max(half_width, support.radius * std::sqrt(invert(material.form())[d][d]));
      box[d] = {x0[d] - half_width - on_edge, x0[d] + half_width + on_edge};
    }
    return box;
  }

  bool
  SingularPart::reaches(const unsigned int material,
                        const CellGeometry &cell,
                        const unsigned int edge) const
  {
    return !support.is_cut_off ||
           least_distance(cell, edge, x0, support.materials[material].form()) < support.radius;
  }
} // namespace midside
