#include "discretization/traces.h"

namespace midside
{
  Values
  from_inside(const Formula &formula,
              const CellGeometry &cell,
              const unsigned int edge,
              const double t)
  {
    if (formula.is_constant())
      return formula.unchecked({});
    const EvaluationPoint where = Subcell(cell, edge).evaluation_point({t, 0});
    constexpr double just_inside = 1e-6; // beyond the rounding of a mesh file's coordinates
    return formula.limit(
      where, {cell.is_curved()
                ? cell.map(between(cell.unit_on_edge(edge, t), cell.unit_centre(), just_inside))
                : between(where.x, cell.centre(), just_inside),
              where.normal});
  }

  Traces::Traces(const Space &space, const Vector &function, const Operator &op)
    : space(space)
    , op(op)
    , coefficients(space.mesh.n_owned)
  {
    for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
      coefficients[c] = space.function(c, function).coefficients;
    space.mesh.exchange(coefficients);
  }

  Trace
  Traces::operator()(const CellEdge &side, const double t) const
  {
    const Cell &cell = space.mesh.cells[side.cell];
    const Jet jet =
      space.modes(side.cell).jet(coefficients[side.cell], cell.geometry.unit_on_edge(side.edge, t));
    const Values diffusion = from_inside(op.diffusion[cell.region], cell.geometry, side.edge, t);
    return {jet, diffusion,
            cell.geometry.normal(side.edge, t) * as_tensor(diffusion) * jet.gradient};
  }
} // namespace midside
