#pragma once

#include "mesh/labels.h"

namespace midside
{
  /**
   * The mesh with cells of @p n_corners alone, from which a triangulation can be made. Curved cells
   * that would fold are cured, or else an InputError gives their place.
   */
  CoarseMesh
  with_cells_of(unsigned int n_corners,
                CoarseMesh mesh,
                const MeshParameters &parameters,
                const Labels &labels,
                Messages &warnings);

  /** An InputError about @p key if a curved cell folds, or a curve crosses another boundary. */
  void
  check_curves(const CoarseMesh &mesh, const std::string &key);

  /** The key that a fault of the curves is put down to. */
  std::string
  key_of_curves(const MeshParameters &parameters);
} // namespace midside
