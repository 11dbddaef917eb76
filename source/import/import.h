#pragma once

#include "mesh/coarse_mesh.h"
#include "mesh/memory_limit.h"

#include <midside/mesh/mesh_parameters.h>

namespace midside
{
  /**
   * Reads Mesh/File, in the format that its content shows. The cells may be of both shapes.
   * The mesh is cut along the inner curves that are among the names of the @p conditions.
   * Collective.
   */
  CoarseMesh
  import_mesh(const MeshParameters &parameters,
              const std::vector<std::string> &conditions,
              bool is_axisymmetric,
              const MemoryLimit &limit,
              MPI_Comm communicator,
              Messages &warnings);
} // namespace midside
