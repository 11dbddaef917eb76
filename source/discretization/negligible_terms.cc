#include "discretization/negligible_terms.h"

#include "base/made_once.h"
#include "geometry/box.h"

namespace midside
{
  NegligibleTerms::Scales::Scales(const CoarseMesh &mesh, const Operator &op)
    : extent(
        std::hypot(bounding_box(mesh.vertices)[0].width(), bounding_box(mesh.vertices)[1].width()))
  {
    const Integrator integrator;
    const auto at_least = [](const QuadratureRule &rule) {
      return rule.has_error_bound() ? rule.integral() - rule.error.of_components[0] : 0;
    };
    const std::vector<unsigned int> pieces = mesh.connected_components();
    std::vector<double> holds(*std::max_element(pieces.begin(), pieces.end()) + 1);
    for (std::size_t c = 0; c < pieces.size(); ++c)
    {
      const CoarseCell &cell = mesh.cells[c];
      const CellGeometry geometry = mesh.geometry(cell);
      conductivity = std::min(
        conductivity, integrator.on_cell(geometry, op.material[cell.region], 0, Integrand::tensor)
                        .eigenvalues.low);
      double &own = holds[pieces[c]];
      if (own < infinity)
        own += at_least(integrator.for_moments(geometry, op.split.reaction[cell.region], 0));
      for (unsigned int i = 0; i < cell.n_corners && own < infinity; ++i)
        if (const unsigned int boundary = cell.boundaries[i]; boundary != no_index)
          own += op.conditions[boundary] == Condition::dirichlet
                   ? infinity
                   : at_least(integrator.on_edge(geometry, cell.edge_number(i),
                                                 op.split.transfer[boundary][cell.region], 0));
    }
    hold = std::max(*std::min_element(holds.begin(), holds.end()), 0.);
  }

  double
  NegligibleTerms::reaction(const CellGeometry &cell) const
  {
    return transfer(cell) / made_once(scales, mesh, op).extent;
  }

  double
  NegligibleTerms::transfer(const CellGeometry &cell) const
  {
    constexpr double negligible_share = 1e-9;
    const auto [extent, conductivity, hold] = made_once(scales, mesh, op);
    return negligible_share * std::min(op.weight(cell.centre()) * conductivity, hold) / extent;
  }
} // namespace midside
