// Values that are read off the last mesh's fields, without any bound.

#pragma once

#include "base/field.h"
#include "discretization/solved_mesh.h"

#include <midside/output/result.h>

namespace midside
{
  /** The most accurate of a cycle's fields. */
  struct BestFields
  {
    BestFields(const SolvedMesh &solved, const Fields &fields);

    /** The enhanced solution, else u_h. */
    Field value;
    /** The equilibrated flux, else A grad u_h. */
    Field flux;
    bool is_enhanced = false;
    bool is_equilibrated = false;
  };

  /** For each name of a boundary off the axis. Collective. */
  std::vector<BoundaryResult>
  read_boundaries(const SolvedMesh &solved, const BestFields &fields);

  /** The field at each of the @p points; NaN outside the mesh. Collective. */
  std::vector<double>
  read_points(const Mesh &mesh, const Field &field, const std::vector<Point> &points);
} // namespace midside
