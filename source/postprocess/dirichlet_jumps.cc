#include "postprocess/dirichlet_jumps.h"

namespace midside
{
  namespace
  {
    using FormulaOfEdge =
      std::function<const Formula &(unsigned int boundary, unsigned int region)>;

    /** Calls visit(cell, corner) for each Dirichlet edge, by the corner at which it starts. */
    template <typename Visitor>
    void
    for_dirichlet_edges(const CoarseMesh &mesh, const Operator &op, const Visitor &visit)
    {
      for (const CoarseCell &cell : mesh.cells)
        for (unsigned int i = 0; i < cell.n_corners; ++i)
          if (const unsigned int boundary = cell.boundaries[i];
              boundary != no_index && op.conditions[boundary] == Condition::dirichlet)
            visit(cell, i);
    }

    /** Also raises @p size to that of the data. */
    std::optional<Point>
    find_jump_at_vertex(const CoarseMesh &mesh,
                        const Operator &op,
                        const FormulaOfEdge &formula_of,
                        double &size)
    {
      // Off the middle of an edge, where a weight tends to have a zero.
      constexpr double inner_place = 0.382;
      std::multimap<unsigned int, Interval> values; // by vertex, to rounding
      for_dirichlet_edges(mesh, op, [&](const CoarseCell &cell, const unsigned int i) {
        const CellGeometry geometry = mesh.geometry(cell);
        const Subcell edge(geometry, cell.edge_number(i));
        const Formula &formula = formula_of(cell.boundaries[i], cell.region);
        const auto value = [&](const double t) { return edge.limit(formula, {t, 0})[0]; };
        for (const double t : {0., 1.})
        {
          const double rounding = edge.rounding_at_end(formula, t);
          values.insert({t == 0 ? cell.vertices[i] : cell.next_vertex(i),
                         {value(t) - rounding, value(t) + rounding}});
        }
        size = std::max({size, std::abs(value(0)), std::abs(value(inner_place))});
      });
      const auto jump =
        std::adjacent_find(values.begin(), values.end(), [&](const auto &a, const auto &b) {
          return a.first == b.first &&
                 intersection(a.second, b.second).width() < -harmless_jump * size;
        });
      return jump == values.end() ? std::nullopt : std::optional(mesh.vertices[jump->first]);
    }
  } // namespace

  std::optional<Point>
  find_weight_jump(const Goal &goal, const CoarseMesh &mesh, const Operator &op)
  {
    double size = 0;
    return find_jump_at_vertex(
      mesh, op,
      [&](const unsigned int boundary, unsigned int /*region*/) -> const Formula & {
        return goal.boundary_weights[boundary];
      },
      size);
  }

  std::optional<Point>
  find_data_jump(const CoarseMesh &mesh, const Problem &problem)
  {
    double size = 0;
    std::optional<Point> jump = find_jump_at_vertex(
      mesh, problem.op,
      [&](const unsigned int boundary, const unsigned int region) -> const Formula & {
        return problem.data.boundary[boundary][region].value;
      },
      size);
    const Integrator integrator;
    for_dirichlet_edges(mesh, problem.op, [&](const CoarseCell &cell, const unsigned int i) {
      const BoundaryData &data = problem.data.boundary[cell.boundaries[i]][cell.region];
      if (jump || data.value.is_constant())
        return;
      const CellGeometry geometry = mesh.geometry(cell);
      const QuadratureRule rule =
        integrator.on_edge(geometry, cell.edge_number(i), data.with_slope, 2, Integrand::trace);
      if (!rule.has_error_bound() || rule.jump > harmless_jump * size)
        jump = geometry.on_edge(cell.edge_number(i), 0.5);
    });
    return jump;
  }
} // namespace midside
