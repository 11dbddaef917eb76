#pragma once

#include "formula/parser.h"
#include "mesh/coarse_mesh.h"
#include "mesh/memory_limit.h"

#include <midside/mesh/mesh_parameters.h>

namespace midside
{
  /** The rectangles between the grid lines, less the excluded ones. */
  CoarseMesh
  make_grid(const MeshParameters &parameters,
            const Vocabulary &constants,
            const MemoryLimit &limit);

  /** Whether the mesh is a grid with Subdivisions = automatic. */
  bool
  is_drawing(const MeshParameters &parameters, const Vocabulary &constants);
} // namespace midside
