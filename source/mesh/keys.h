#pragma once

#include "mesh/coarse_mesh.h"
#include "mesh/marking.h"
#include "parameters/keys.h"

#include <midside/mesh/mesh_parameters.h>
#include <midside/mesh/refinement_parameters.h>

namespace midside
{
  void
  declare(Keys &keys, MeshParameters &p);
  void
  declare(Keys &keys, RefinementParameters &p);

  Diagonals
  diagonals_of(const MeshParameters &parameters);

  Curves
  curves_of(const MeshParameters &parameters);

  /** An InputError if the fraction would mark nothing. */
  Marking
  marking_of(const RefinementParameters &parameters);
} // namespace midside
