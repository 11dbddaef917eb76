#pragma once

#include "base/collective.h"

#include <midside/mesh/refinement_parameters.h>

namespace midside
{
  /**
   * Which of the owned cells to refine. Indicators within 1e-4 of the threshold, relatively, are
   * ties and all marked, so that rounding and the partition cannot change the mesh.
   *
   * @p reduction is the factor by which the indicators' root sum of squares still has to fall;
   * 0 if there is no tolerance.
   */
  std::vector<bool>
  mark(const std::vector<double> &indicators,
       const RefinementParameters &parameters,
       double reduction,
       MPI_Comm communicator);
} // namespace midside
