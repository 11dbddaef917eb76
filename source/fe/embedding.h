// How an element's unknowns pass between a cell and its children. The spaces are not nested.

#pragma once

#include "fe/element.h"
#include "geometry/cell_geometry.h"

#include <deal.II/lac/full_matrix.h>

namespace midside
{
  /**
   * [unknown of the child][shape function of the parent]: the child's functionals. Vertex
   * coefficients are interpolated bilinearly. Two parents may disagree on an edge that they share.
   */
  dealii::FullMatrix<double>
  embedding(const Element &element, const CellGeometry &parent, const CellGeometry &child);

  /**
   * [unknown of the parent][unknown of the child], for a @p child of the unit cell. Edge and cell
   * unknowns are the sums of these over the children: the means of their parts.
   */
  dealii::FullMatrix<double>
  share_in_parent(const Element &element, const CellGeometry &child);
} // namespace midside
