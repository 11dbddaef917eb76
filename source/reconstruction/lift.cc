// With side = dx/dt / q and ray = dx/dq, the lift has
//
//   grad l dx = q (m rot side - m' rot ray) dq dt,    rot (a, b) = (b, -a).
//
// Against a flux, the rest of the integrand is a polynomial, so only the edge's rule for m and m'
// errs. Against A times a gradient, it is a polynomial times A / det J, whose distance from a
// polynomial is charged as well. A curved cell's map is a polynomial too, and only raises degrees.

#include "reconstruction/lift.h"

#include "discretization/boundary_data.h"
#include "geometry/cell_constants.h"
#include "geometry/gauss.h"
#include "quadrature/polynomial_distance.h"

namespace midside
{
  namespace
  {
    /** The components of misfit_formula(). The square of the sum gives the error of the product. */
    enum MisfitComponent
    {
      of_misfit,
      of_slope,
      of_sum
    };

    /** m, its derivative by t, and their sum. */
    Formula
    misfit_formula(const BoundaryData &data,
                   const CellGeometry &cell,
                   const unsigned int edge,
                   const CellFunction &s)
    {
      const Vector2 along = cell.edge(edge);
      const unsigned int d = std::abs(along[1]) > std::abs(along[0]) ? 1 : 0;
      const Expression t =
        cell.is_curved(edge)
          ? Expression(Operation::along)
          : (Expression(d == 0 ? Operation::x : Operation::y) - cell.on_edge(edge, 0)[d]) /
              along[d];
      const Jet start = s(cell.unit_on_edge(edge, 0));
      const double slope = start.gradient * cell.tangent(edge, 0);
      const double bend =
        (s(cell.unit_on_edge(edge, 1)).gradient * cell.tangent(edge, 1) - slope) / 2;

      const std::vector<Expression> &given = data.with_slope.components();
      const Expression m = (given[0] - start.value) - t * (slope + bend * t);
      const Expression derivative =
        (cell.is_curved(edge) ? data.derivative_along(cell, edge)
                              : along.norm() * given[BoundaryData::slope_component]) -
        (slope + 2 * bend * t);
      return Formula(data.value.key(), {m, derivative, m + derivative});
    }

    /** Of m, to 0 beyond the edge. A vertex takes the mean of its two edges' data. */
    double
    jumps_at_ends(const BoundaryEdge &edge, const Formula &data, const Potential &potential)
    {
      const Space &space = potential.space;
      const Subcell side(space.mesh.geometry(edge.cell), edge.edge);
      const std::vector<unsigned int> nodes = space.element.on_edge(edge.edge);
      double total = 0;
      for (const unsigned int end : {0, 1})
        total += std::abs(side.limit(data, {1. * end, 0})[0] -
                          potential.nodal[space.indices(edge.cell)[nodes[end]]]);
      return total;
    }

    /** The rule's slope lacks the Dirac measures of m's jumps, whose masses add up to @p jump. */
    void
    bound_errors(Lift &lift,
                 const CellGeometry &cell,
                 const unsigned int edge,
                 const QuadratureRule &rule,
                 const double jump,
                 const PolynomialDistance &diffusion)
    {
      const double length = cell.speeds(edge).low; // turns integrals along the edge into those by t
      const double side =
        std::max(cell.edge(edge).norm(), cell.is_triangle() ? 0 : cell.edge(edge ^ 1U).norm()) +
        cell.steepness();
      const double ray = cell.diameter();
      // Twice the area of the lift's support in the unit cell.
      const double fan = cell.is_triangle() ? 1. / 3 : 0.5;
      const double largest_determinant = cell.determinants().high;

      // Of m rot side - m' rot ray along the edge: its norm, and the errors of it and of its
      // square.
      const double norm =
        (side * rule.norm_bound(of_misfit) + ray * rule.norm_bound(of_slope)) / std::sqrt(length);
      const Values &linear = rule.error.of_components;
      const Values &squares = rule.error.of_derived;
      const double error =
        (side * linear[of_misfit] + ray * linear[of_slope]) / length + ray * jump;
      const double error_of_square =
        (square(side) * squares[of_misfit] + square(ray) * squares[of_slope] +
         side * ray * (squares[of_misfit] + squares[of_slope] + squares[of_sum])) /
        length;

      const double polynomial = diffusion.size + diffusion.distance;
      lift.error_with_flux = error / 2;
      lift.error_with_gradient =
        largest_determinant * (polynomial * error / 2 + diffusion.distance * norm);
      lift.energy_error =
        (polynomial * error_of_square / 2 + diffusion.distance * square(norm)) / fan;
      lift.norm = std::sqrt(largest_determinant * fan / 4 / length) * rule.norm_bound(of_misfit);
    }
  } // namespace

  Lift::Lift(const BoundaryEdge &edge,
             const Problem &problem,
             const Potential &potential,
             const unsigned int degree)
  {
    const Cell &own = potential.space.mesh.cells[edge.cell];
    const CellGeometry &cell = own.geometry;
    const BoundaryData &data = boundary_data(potential.data, own, edge.edge);
    if (problem.op.conditions[edge.boundary] != Condition::dirichlet ||
        constant_values(data.value, Subcell(cell, edge.edge), Constancy::exact))
      return;

    const Formula &diffusion = problem.op.diffusion[own.region];
    PolynomialDistance smoothness =
      polynomial_distance(cell, diffusion,
                          problem.op.largest_weight(cell) *
                            problem.adaptive_quadrature
                              .on_cell(cell, problem.op.material[own.region], 4, Integrand::tensor)
                              .eigenvalues.high);
    if (!std::isfinite(smoothness.size))
    {
      problem.adaptive_quadrature.record({Caveat::Kind::diffusion_unbounded_at_boundary});
      smoothness = {};
    }
    // For the two entries of J in each product.
    const unsigned int of_curves = cell.is_curved() ? 2 * cell.blending().degree() : 0;
    const QuadratureRule rule = problem.adaptive_quadrature.on_edge(
      cell, edge.edge,
      misfit_formula(data, cell, edge.edge, potential.space.function(edge.cell, potential.nodal)),
      smoothness.degree + of_curves + degree + 3, Integrand::trace);
    // Without a bound for the slope's integral, a steep rise looks like a jump.
    const bool is_jump_certain = std::isfinite(rule.jump) && rule.has_error_bound();
    if (rule.jump > potential.allowed_jump)
      problem.adaptive_quadrature.record({is_jump_certain
                                            ? Caveat::Kind::dirichlet_jump
                                            : Caveat::Kind::dirichlet_continuity_unproven,
                                          potential.data.name});
    const double at_ends = jumps_at_ends(edge, data.value, potential);
    bound_errors(*this, cell, edge.edge, rule,
                 at_ends + rule.excused_jump + (std::isfinite(rule.jump) ? rule.jump : 0),
                 smoothness);
    // A jump that does not end the guarantee counts as a rise over one rounding of the place.
    // Around that, the gradient falls like one over the distance.
    const double tolerated = (potential.jumps_at_vertex ? 0 : at_ends) + rule.excused_jump +
                             (rule.jump <= potential.allowed_jump ? rule.jump : 0);
    energy_error += (smoothness.size + smoothness.distance) * square(cell.diameter()) *
                    square(tolerated) * -std::log(epsilon);

    const Point centre = cell.unit_centre();
    const Vector2 unit_edge = cell.unit_on_edge(edge.edge, 1) - cell.unit_on_edge(edge.edge, 0);

    const std::optional<Values> constant = constant_values(diffusion, Subcell(cell));
    for (const QuadraturePoint &misfit : rule)
      for (const GaussPoint &q : gauss((smoothness.degree + of_curves) / 2 + degree + 2))
      {
        const Point unit = between(centre, misfit.unit, q.t);
        const Matrix2 jacobian = cell.jacobian(unit);
        const Vector2 ray = jacobian * (misfit.unit - centre);
        const Vector2 side = jacobian * unit_edge;
        const double density = cross(ray, side);
        const Node &node = nodes.emplace_back(
          Node{unit, misfit.weight / cell.speed(edge.edge, misfit.along) * q.weight * q.t * density,
               as_tensor(constant ? *constant : diffusion({cell.map(unit), {}})),
               (misfit.values[of_misfit] * rotate_clockwise(side) -
                misfit.values[of_slope] * rotate_clockwise(ray)) /
                 density});
        energy += node.weight * (node.diffusion * node.gradient * node.gradient);
      }
  }

  double
  Lift::reaction_norm(const BoundaryEdge &edge, const Sites &sites) const
  {
    const Site *site = sites.find(edge.cell);
    return site == nullptr ? 0 : norm * std::sqrt(site->coefficient.high);
  }

  double
  Lift::convected(const BoundaryEdge &edge, const Sites &sites) const
  {
    if (norm == 0)
      return 0;
    // k(l, v) = -(b . grad v + v div b / 2, l), and the trace inequality bounds the mean of v.
    const CellGeometry &cell = sites.mesh.geometry(edge.cell);
    const double friedrichs =
      sites.constant_of(edge.cell) +
      sites.constant_of(edge.cell, edge.edge) * weight_of_trace(cell, edge.edge);
    const auto [speed, spreading] = sites.convection_on(edge.cell);
    return norm * (speed / std::sqrt(sites.diffusion.lowest_eigenvalue(edge.cell)) +
                   spreading * friedrichs);
  }
} // namespace midside
