#pragma once

#include "base/files.h"

namespace midside
{
  /**
   * The bytes that this process shares with others: the machine's memory, or the lowest limit of
   * its control groups, as a batch system or a container sets them. @p root is for tests.
   */
  double
  shared_memory_limit(const Path &root = "/");

  /** The bytes that `ulimit -v` and `ulimit -d` still leave to this process; perhaps infinity. */
  double
  own_memory_limit();
} // namespace midside
