#pragma once

#include "mesh/coarse_mesh.h"

#include <deal.II/grid/tria.h>

namespace midside
{
  using Triangulation = dealii::Triangulation<2>;
  using CellIterator = Triangulation::cell_iterator;

  /**
   * Quadrilaterals go into a p4est forest, unless they are many and on one rank. Triangles, which
   * p4est does not take, are held on every rank. The coarse cells keep their order.
   */
  std::unique_ptr<Triangulation>
  make_triangulation(const CoarseMesh &mesh, MPI_Comm communicator);

  /** Refines all cells of a new triangulation @p n times. */
  void
  refine_coarse_cells(Triangulation &triangulation, unsigned int n);

  /** Refines the cells that their owners have flagged, and those that balance asks for. */
  void
  execute_refinement(Triangulation &triangulation);

  /**
   * Turns the cells of a mesh file so that neighbours agree on each edge's direction, as deal.II
   * needs.
   */
  void
  orient_consistently(CoarseMesh &mesh);
} // namespace midside
