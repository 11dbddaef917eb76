#pragma once

#include "output/console.h"
#include "problem/problem.h"
#include "spaces/space.h"

namespace midside
{
  /**
   * What --check has understood: the start mesh, its parts, the method, and a line for each of the
   * @p goals. Collective.
   */
  void
  describe_input(const Space &space,
                 const Problem &problem,
                 const std::vector<std::string> &estimators,
                 const std::vector<std::string> &goals,
                 Console &console);
} // namespace midside
