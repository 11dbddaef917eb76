#pragma once

#include "geometry/cell_geometry.h"

#include <deal.II/fe/mapping.h>

namespace midside
{
  /** The cell that a deal.II mapping makes. Curved edges are parabolas through their middles. */
  CellGeometry
  mapped_cell(const dealii::Mapping<2> &mapping,
              const dealii::Triangulation<2>::cell_iterator &cell);
} // namespace midside
