#include "discretization/cell_residual.h"

namespace midside
{
  WeakResidual::WeakResidual(const Problem &problem, const Cell &cell, const unsigned int degree)
    : diffusion(
        problem.accurate.on_cell(cell.geometry, problem.op.diffusion[cell.region], degree).samples)
  {
    if (const Formula &source = problem.data.source[cell.region]; !source.is_zero())
      loads = problem.chosen.on_cell(cell.geometry, source, degree).samples;
    if (const Formula &coefficients = problem.op.lower_order[cell.region]; !coefficients.is_zero())
      lower_order = problem.accurate.on_cell(cell.geometry, coefficients, degree).samples;
    for (unsigned int e = 0; e < cell.geometry.n_corners; ++e)
    {
      const unsigned int boundary = cell.boundaries[e];
      if (boundary == no_index || problem.op.conditions[boundary] == Condition::dirichlet)
        continue;
      for (const Sample &sample : problem.chosen.on_edge(
             cell.geometry, e, problem.data.boundary[boundary][cell.region].value, degree))
        loads.push_back(sample);
      for (Sample sample : problem.accurate.on_edge(cell.geometry, e,
                                                    problem.op.robin_coefficient[boundary], degree))
      {
        sample.data = {{0, 0, sample.data[0]}};
        lower_order.push_back(sample);
      }
    }
  }

  template <typename Visitor>
  void
  WeakResidual::for_each_term(const JetFunction &u, const Visitor &visit) const
  {
    for (const Sample &sample : loads)
      visit(sample.unit, sample.weight * sample.data[0], Vector2());
    for (const Sample &sample : diffusion)
      visit(sample.unit, 0., -sample.weight * (as_tensor(sample.data) * u(sample.unit).gradient));
    for (const Sample &sample : lower_order)
      visit(sample.unit, -sample.weight * lower_order_term(sample.data, u(sample.unit)), Vector2());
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

  Rule
  StrongResidual::on_cell(const Cell &cell, const CellFunction &u, const unsigned int degree) const
  {
    const Operator &op = problem.op;
    const bool varies =
      !op.diffusion[cell.region].is_constant() || !op.lower_order[cell.region].is_constant();
    Rule rule = problem.accurate.on_cell(cell.geometry, problem.data.source[cell.region],
                                         varies ? degree + 4 : degree);
    for (Sample &sample : rule.samples)
    {
      const Site site{sample.x, {}};
      const Jet jet = u(sample.unit);
      const Values slope = divergence_of_diffusion[cell.region](site);
      sample.data[1] = sample.data[0];
      sample.data[0] +=
        scalar_product(as_tensor(op.diffusion[cell.region](site)), u.hessian(sample.unit)) +
        Point(slope[0], slope[1]) * jet.gradient -
        lower_order_term(op.lower_order[cell.region](site), jet);
    }
    return rule;
  }
} // namespace midside
