#include "discretization/cell_residual.h"

#include "discretization/boundary_data.h"
#include "fe/cell_polynomial.h"

namespace midside
{
  WeakResidual::WeakResidual(const Problem &problem, const Cell &cell, const unsigned int degree)
    : diffusion(problem.adaptive_quadrature
                  .on_cell(cell.geometry, problem.op.diffusion[cell.region], degree)
                  .points)
  {
    if (const Formula &source = problem.data.source[cell.region]; !source.is_zero())
      loads = problem.load_quadrature.on_cell(cell.geometry, source, degree).points;
    if (const Formula &coefficients = problem.op.lower_order[cell.region]; !coefficients.is_zero())
      lower_order = problem.adaptive_quadrature.on_cell(cell.geometry, coefficients, degree).points;
    for (unsigned int e = 0; e < cell.geometry.n_corners; ++e)
    {
      const unsigned int boundary = cell.boundaries[e];
      if (boundary == no_index || problem.op.conditions[boundary] == Condition::dirichlet)
        continue;
      for (const QuadraturePoint &point : problem.load_quadrature.on_edge(
             cell.geometry, e, boundary_data(problem.data, cell, e).value, degree))
        loads.push_back(point);
      for (QuadraturePoint point : problem.adaptive_quadrature.on_edge(
             cell.geometry, e, problem.op.robin_coefficient[boundary], degree))
      {
        point.values = {{0, 0, point.value()}}; // as b1, b2 and c
        lower_order.push_back(point);
      }
    }
  }

  template <typename Visitor>
  void
  WeakResidual::for_each_term(const JetFunction &u, const Visitor &visit) const
  {
    for (const QuadraturePoint &point : loads)
      visit(point.unit, point.weight * point.value(), Vector2());
    for (const QuadraturePoint &point : diffusion)
      visit(point.unit, 0., -point.weight * (as_tensor(point.values) * u(point.unit).gradient));
    for (const QuadraturePoint &point : lower_order)
      visit(point.unit, -point.weight * lower_order_term(point.values, u(point.unit)), Vector2());
  }

  double
  WeakResidual::operator()(const JetFunction &u, const JetFunction &w) const
  {
    double sum = 0;
    for_each_term(u, [&](const Point &unit, const double of_value, const Vector2 &of_gradient) {
      const Jet test = w(unit);
      sum += of_value * test.value + of_gradient * test.gradient;
    });
    return sum;
  }

  LocalVector
  WeakResidual::times_modes(const JetFunction &u,
                            const JetFunction &w,
                            const CellModes &modes) const
  {
    LocalVector sums{};
    for_each_term(u, [&](const Point &unit, const double of_value, const Vector2 &of_gradient) {
      const Jet test = w(unit);
      const auto jets = modes.at(unit);
      for (unsigned int m = 0; m < modes.size(); ++m)
        sums[m] += (of_value * test.value + of_gradient * test.gradient) * jets[m].value +
                   test.value * (of_gradient * jets[m].gradient);
    });
    return sums;
  }

  StrongResidual::StrongResidual(const Problem &problem)
    : problem(problem)
  {
    for (const Formula &diffusion : problem.op.diffusion)
    {
      const std::vector<Expression> &a = diffusion.components();
      divergence_of_diffusion.emplace_back(
        diffusion.key(), std::vector{a[0].derivative(1, 0) + a[1].derivative(0, 1),
                                     a[1].derivative(1, 0) + a[2].derivative(0, 1)});
    }
  }

  QuadratureRule
  StrongResidual::on_cell(const Cell &cell, const CellFunction &u, const unsigned int degree) const
  {
    const Operator &op = problem.op;
    const bool varies =
      !op.diffusion[cell.region].is_constant() || !op.lower_order[cell.region].is_constant();
    const Formula &source = problem.data.source[cell.region];
    // The rule adapts to f alone. For variable coefficients, some more points do in an estimate,
    // and most rules for a variable f have them already.
    constexpr unsigned int extra_degree = 4;
    const auto rule_for = [&](const bool with_extra) {
      return problem.adaptive_quadrature.on_cell(cell.geometry, source,
                                                 degree + (with_extra ? extra_degree : 0));
    };
    QuadratureRule rule = rule_for(varies && source.is_constant());
    const std::size_t n_across = (degree + extra_degree) / 2 + 1;
    if (varies && rule.points.size() < n_across * n_across)
      rule = rule_for(true);
    const bool is_uniform =
      op.diffusion[cell.region].is_constant() && u.modes.has_constant_hessian();
    const double uniform =
      is_uniform ? scalar_product(as_tensor(op.diffusion[cell.region].unchecked({})), u.hessian({}))
                 : 0;
    const Formula &lower_order = op.lower_order[cell.region];
    const CellPolynomial polynomial(u);
    for (QuadraturePoint &point : rule.points)
    {
      const EvaluationPoint where{point.x, {}};
      point.values[source_component] = point.value();
      double &residual = point.values[residual_component];
      residual += uniform;
      if (is_uniform && lower_order.is_zero())
        continue;
      const Jet jet = is_uniform && !op.has_convection
                        ? Jet{polynomial.value(point.unit[0], point.unit[1]), {}}
                        : u(point.unit);
      residual -= lower_order_term(lower_order(where), jet);
      if (is_uniform)
        continue;
      const Values slope = divergence_of_diffusion[cell.region](where);
      residual +=
        scalar_product(as_tensor(op.diffusion[cell.region](where)), u.hessian(point.unit)) +
        Point(slope[0], slope[1]) * jet.gradient;
    }
    return rule;
  }
} // namespace midside
