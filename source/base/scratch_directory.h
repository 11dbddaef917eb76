#pragma once

#include "base/files.h"

namespace midside
{
  /** A new, private directory under TMPDIR, which goes away with the object. */
  class ScratchDirectory
  {
  public:
    /** A RunError if it cannot be created. */
    ScratchDirectory();
    ~ScratchDirectory();

    ScratchDirectory(const ScratchDirectory &) = delete;
    ScratchDirectory &
    operator=(const ScratchDirectory &) = delete;

    const Path path;
  };
} // namespace midside
