#include "discretization/cell_diffusion.h"

#include "base/collective.h"
#include "discretization/axis_rule.h"
#include "geometry/gauss.h"
#include "quadrature/gauss_order.h"
#include "quadrature/rounding.h"

namespace midside
{
  FormErrors::FormErrors(const QuadratureError &error)
    : of_tensor(error.of_components[0] + 2 * error.of_components[1] + error.of_components[2])
    , of_inverse(error.of_derived[0] + 2 * error.of_derived[1] + error.of_derived[2])
    , of_one(error.of_one)
  {}

  CellDiffusion::CellDiffusion(const Mesh &mesh, const Problem &problem, const unsigned int degree)
    : mesh(mesh)
    , problem(problem)
    , degree(2 * std::max(degree, 2U))
    , cells(mesh.n_owned)
  {
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const Cell &cell = mesh.cells[c];
        if (problem.op.touches_axis(cell.geometry))
          at_axis.emplace(c, Rule());
        // Beside a cell where A varies, its rule is likely to be needed, and tells whether it is
        // constant.
        std::optional<QuadratureRule> adapted;
        if (at_axis.count(c) > 0 || (c > 0 && cells[c - 1].kept != Kept::constant))
          adapted = adapted_rule(c);
        const std::optional<Values> a =
          adapted && !adapted->constant
            ? std::nullopt
            : constant_values(problem.op.diffusion[cell.region], Subcell(cell.geometry));
        if (!a || !note_constant(c, *a))
          note_rule(c, adapted ? *std::move(adapted) : adapted_rule(c));
        largest_relative_error = std::max(largest_relative_error, cells[c].relative_error);
        // Beyond this, a first-order estimate of the rounding means nothing.
        constexpr double one_digit = 0.1;
        if (!(cells[c].rounding <= one_digit))
          problem.adaptive_quadrature.record({Caveat::Kind::digits_lost});
      }
    });
  }

  bool
  CellDiffusion::note_constant(const unsigned int cell, const Values &a)
  {
    const CellGeometry &geometry = mesh.geometry(cell);
    OnCell &own = cells[cell];
    own.kept = Kept::constant;
    if (cell > 0 && constant(cell - 1) == a)
    {
      own.first = cells[cell - 1].first;
      own.lowest_eigenvalue = cells[cell - 1].lowest_eigenvalue;
    }
    else
    {
      own.first = values.size();
      values.insert(values.end(), a.begin(), a.end());
      own.lowest_eigenvalue =
        checked_eigenvalues(problem.op.diffusion[mesh.cells[cell].region], a, geometry.centre())
          .low;
    }
    const std::optional<GaussOrder> order = GaussOrder::for_gradients(geometry, degree);
    if (!order)
      return false;
    own.orders.fill(order->n_points);
    own.relative_error = order->relative_error + rounding_of_products(a);
    own.rounding = CellRounding(geometry).of_fields(a);
    return true;
  }

  void
  CellDiffusion::note_rule(const unsigned int cell, const QuadratureRule &rule)
  {
    OnCell &own = cells[cell];
    own.relative_error = rule.error.relative;
    own.rounding = rule.error.rounding;
    if (rule.error.of_one != 0)
    {
      form_errors.resize(cells.size());
      form_errors[cell] = FormErrors(rule.error);
    }
    if (own.kept == Kept::constant)
      return;
    own.lowest_eigenvalue = rule.eigenvalues.low;
    if (const auto kept = at_axis.find(cell); kept != at_axis.end())
      return set_points(kept->second, cell, rule.points);
    own.orders = orders_of(rule);
    if (own.orders == Orders{})
      return;
    const bool is_scalar = std::all_of(rule.begin(), rule.end(), [](const QuadraturePoint &point) {
      return point.values[1] == 0 && point.values[0] == point.values[2];
    });
    own.kept = is_scalar ? Kept::scalars : Kept::tensors;
    own.first = values.size();
    for (const QuadraturePoint &point : rule)
      for (unsigned int k = 0; k < (is_scalar ? 1 : max_components); ++k)
        values.push_back(point.values[k]);
  }

  CellDiffusion::Orders
  CellDiffusion::orders_of(const QuadratureRule &rule) const
  {
    const QuadraturePoints &points = rule.points;
    const auto is_near = [](const double a, const double b) {
      return std::abs(a - b) <= 2 * epsilon;
    };
    std::size_t n_across = 0;
    while (n_across < points.size() && is_near(points[n_across].unit[1], points[0].unit[1]))
      ++n_across;
    if (n_across == 0 || points.size() % n_across != 0 ||
        std::max(n_across, points.size() / n_across) > max_gauss_points)
      return {};
    const Orders orders = {
      {static_cast<std::uint8_t>(n_across), static_cast<std::uint8_t>(points.size() / n_across)}};
    const UnitRule &gauss_points = unit_rule(orders);
    for (std::size_t q = 0; q < points.size(); ++q)
      if (const LaneVector &unit = gauss_points[q / n_lanes].first;
          !is_near(points[q].unit[0], unit.x[q % n_lanes]) ||
          !is_near(points[q].unit[1], unit.y[q % n_lanes]))
        return {};
    return orders;
  }

  const CellDiffusion::UnitRule &
  CellDiffusion::unit_rule(const Orders orders) const
  {
    UnitRule &rule = unit_rules[orders];
    if (!rule.empty())
      return rule;
    const CellGeometry cell = CellGeometry::unit_cell(mesh.n_corners);
    const unsigned int n_points = orders[0] * orders[1];
    rule.resize((n_points + n_lanes - 1) / n_lanes);
    for (unsigned int q = 0; q < rule.size() * n_lanes; ++q)
    {
      const unsigned int point = std::min(q, n_points - 1);
      const GaussPoint &a = gauss(orders[0])[point % orders[0]];
      const GaussPoint &b = gauss(orders[1])[point / orders[0]];
      auto &[unit, weight] = rule[q / n_lanes];
      unit.x[q % n_lanes] = unit_from_square(cell, a.t, b.t)[0];
      unit.y[q % n_lanes] = b.t;
      weight[q % n_lanes] =
        q < n_points ? a.weight * b.weight * (cell.is_triangle() ? 1 - b.t : 1) : 0;
    }
    return rule;
  }

  QuadratureRule
  CellDiffusion::adapted_rule(const unsigned int cell) const
  {
    if (at_axis.count(cell) > 0)
      return rule_at_axis(mesh.cells[cell], problem, degree);
    return problem.adaptive_quadrature.on_cell(mesh.geometry(cell),
                                               problem.op.diffusion[mesh.cells[cell].region],
                                               degree, Integrand::tensor);
  }

  const CellDiffusion::Rule &
  CellDiffusion::gauss_rule(const unsigned int cell, const Orders orders) const
  {
    const CellGeometry geometry = mesh.geometry(cell); // a copy, which the loop cannot change
    const UnitRule &on_unit_cell = unit_rule(orders);
    current.resize(on_unit_cell.size());
    const Values a = constant(cell).value_or(Values{});
    for (std::size_t k = 0; k < on_unit_cell.size(); ++k)
    {
      DiffusionPoints &points = current[k];
      points.place(geometry, on_unit_cell[k].first);
      points.weight = on_unit_cell[k].second * points.determinant();
      points.a11 = Lanes{} + a[0];
      points.a12 = Lanes{} + a[1];
      points.a22 = Lanes{} + a[2];
    }
    if (cells[cell].kept == Kept::constant)
      return current;

    const unsigned int stride = cells[cell].kept == Kept::scalars ? 1 : max_components;
    const unsigned int last = orders[0] * orders[1] - 1;
    thread_local std::vector<double> kept; // a deque is slow to index
    const auto first = values.begin() + static_cast<std::ptrdiff_t>(cells[cell].first);
    kept.resize(std::size_t{stride} * (last + 1));
    std::copy(first, first + static_cast<std::ptrdiff_t>(kept.size()), kept.begin());
    unsigned int q = 0;
    for (DiffusionPoints &points : current)
    {
      // A spare lane repeats the value before it.
      const auto read = [&](Lanes &entry, const unsigned int k) {
        for (unsigned int lane = 0; lane < n_lanes; ++lane)
          entry[lane] = kept[std::min(q + lane, last) * stride + k];
      };
      read(points.a11, 0);
      points.a22 = points.a11;
      if (stride > 1)
      {
        read(points.a12, 1);
        read(points.a22, 2);
      }
      q += n_lanes;
    }
    return current;
  }

  const CellDiffusion::Rule &
  CellDiffusion::rule(const unsigned int cell) const
  {
    if (cells[cell].orders != Orders{})
      return gauss_rule(cell, cells[cell].orders);
    if (const auto kept = at_axis.find(cell); kept != at_axis.end())
      return kept->second;
    set_points(current, cell, adapted_rule(cell).points);
    return current;
  }

  void
  CellDiffusion::set_points(Rule &rule,
                            const unsigned int cell,
                            const QuadraturePoints &given) const
  {
    rule.resize((given.size() + n_lanes - 1) / n_lanes);
    for (std::size_t q = 0; q < rule.size() * n_lanes; ++q)
    {
      const QuadraturePoint &point = given[std::min(q, given.size() - 1)];
      DiffusionPoints &points = rule[q / n_lanes];
      const unsigned int lane = q % n_lanes;
      points.unit.x[lane] = point.unit[0];
      points.unit.y[lane] = point.unit[1];
      points.weight[lane] = q < given.size() ? point.weight : 0;
      points.a11[lane] = point.values[0];
      points.a12[lane] = point.values[1];
      points.a22[lane] = point.values[2];
    }
    for (DiffusionPoints &points : rule)
      points.place(mesh.geometry(cell), points.unit);
  }

  const CellDiffusion::Rule &
  CellDiffusion::rule_for_polynomials(const unsigned int cell, const unsigned int degree) const
  {
    const auto n = static_cast<std::uint8_t>(GaussOrder::for_polynomials(2 * degree).n_points);
    return cells[cell].kept == Kept::constant && !mesh.geometry(cell).is_curved()
             ? gauss_rule(cell, {{n, n}})
             : rule(cell);
  }
} // namespace midside
