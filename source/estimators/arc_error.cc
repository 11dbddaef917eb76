#include "estimators/arc_error.h"

#include "discretization/boundary_data.h"
#include "discretization/traces.h"
#include "geometry/gauss.h"

namespace midside
{
  double
  arc_error(const Mesh &mesh,
            const BoundaryEdge &edge,
            const Problem &problem,
            const GoalFunctional &goal,
            const double goal_value,
            const CellFunction &u,
            const CellFunction &z)
  {
    const auto circle = mesh.coarse.circles.find(edge.boundary);
    if (circle == mesh.coarse.circles.end())
      return 0;
    const Point &centre = circle->second;
    const Cell &cell = mesh.cells[edge.cell];
    const Vector2 normal = cell.geometry.normal(edge.edge, 0);
    const double radius = cell.geometry.on_edge(edge.edge, 0).distance(centre);
    const Formula &given = boundary_data(problem.data, cell, edge.edge).value;
    const Formula &weight = goal.goal.boundary_weights[edge.boundary];

    double sum = 0;
    for (const GaussPoint &q : gauss(4))
    {
      const EvaluationPoint chord{cell.geometry.on_edge(edge.edge, q.t), normal};
      const double distance = chord.x.distance(centre);
      const Vector2 radial = (chord.x - centre) / distance;
      const EvaluationPoint arc{centre + radius * radial, radial * normal > 0 ? radial : -radial};
      const Vector2 shift = arc.x - chord.x;
      const double stretch = radius / distance * (arc.normal * normal);
      const auto inside = [&](const Formula &formula) {
        return from_inside(formula, cell.geometry, edge.edge, q.t);
      };
      const Matrix2 a = as_tensor(inside(problem.op.diffusion[cell.region]));
      const Jet primal = u(cell.geometry.unit_on_edge(edge.edge, q.t));
      const Jet dual = z(cell.geometry.unit_on_edge(edge.edge, q.t));
      const Jet primal_on_arc{primal.value + shift * primal.gradient, primal.gradient};
      const double dual_on_arc = dual.value + shift * dual.gradient;
      const Values lower_order = inside(problem.op.lower_order[cell.region]);

      // The sliver's share of J(u) + rho(u)(z). A mean's own denominator grows with it.
      const double integrand =
        inside(goal.dual_data.source[cell.region])[0] *
          (primal.value - (goal.goal.kind == Goal::Kind::mean ? goal_value : 0)) +
        (inside(problem.data.source[cell.region])[0] - lower_order_term(lower_order, primal)) *
          dual.value -
        a * primal.gradient * dual.gradient;
      double term = (shift * normal) * integrand;

      if (problem.op.conditions[edge.boundary] == Condition::dirichlet)
      {
        // What u and z, extended to the arc, miss of their boundary values there.
        const double dual_flux =
          normal * a * dual.gradient + LowerOrder(lower_order).convection * normal * dual.value;
        term += (shift * primal.gradient - (given(arc)[0] - given(chord)[0])) * dual_flux +
                (shift * dual.gradient + (weight(arc)[0] - weight(chord)[0])) *
                  (normal * a * primal.gradient);
      }
      else
      {
        const auto inflow = [&](const EvaluationPoint &where, const double value,
                                const double dual_value) {
          return (given(where)[0] - problem.op.robin_coefficient[edge.boundary](where)[0] * value) *
                 (dual_value + weight(where)[0]);
        };
        term += stretch * inflow(arc, primal_on_arc.value, dual_on_arc) -
                inflow(chord, primal.value, dual.value);
      }
      // A mean over the boundary moves to the arc, and is divided by the arc's measure.
      const Formula &of_mean = goal.mean_weights[edge.boundary];
      const bool is_given = problem.op.conditions[edge.boundary] == Condition::dirichlet;
      term += stretch * of_mean(arc)[0] *
                ((is_given ? given(arc)[0] : primal_on_arc.value) - goal_value) -
              of_mean(chord)[0] * ((is_given ? given(chord)[0] : primal.value) - goal_value);
      sum += q.weight * term;
    }
    return sum * cell.geometry.edge(edge.edge).norm();
  }
} // namespace midside
