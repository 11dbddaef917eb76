#include "fe/mapped_cell.h"

#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>

namespace midside
{
  namespace
  {
    bool
    is_known_to_be_linear(const dealii::Mapping<2> &mapping)
    {
      const auto *of_quadrilaterals = dynamic_cast<const dealii::MappingQ<2> *>(&mapping);
      const auto *of_element = dynamic_cast<const dealii::MappingFE<2> *>(&mapping);
      return (of_quadrilaterals != nullptr && of_quadrilaterals->get_degree() == 1) ||
             (of_element != nullptr && of_element->get_degree() == 1);
    }
  } // namespace

  CellGeometry
  mapped_cell(const dealii::Mapping<2> &mapping,
              const dealii::Triangulation<2>::cell_iterator &cell)
  {
    const auto corners = mapping.get_vertices(cell);
    CellGeometry straight{{{corners[0], corners[1], corners[2], corners.back()}},
                          cell->n_vertices()};
    if (is_known_to_be_linear(mapping))
      return straight;
    std::array<Bend, 4> bends;
    for (unsigned int e = 0; e < straight.n_corners; ++e)
    {
      const Point middle = straight.on_edge(e, 0.5);
      const Vector2 offset =
        mapping.transform_unit_to_real_cell(cell, straight.unit_on_edge(e, 0.5)) - middle;
      constexpr double rounding = 64 * epsilon;
      if (offset.norm() > rounding * (middle.norm() + straight.edge(e).norm()))
        bends[e].coefficients = {4 * offset};
    }
    return straight.with_bends(std::move(bends));
  }
} // namespace midside
