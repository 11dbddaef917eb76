#pragma once

#include "formula/parser.h"
#include "maps/map_file.h"

namespace midside
{
  /** Replaces each label of the @p map by its value in the @p text of Problem/Phases. */
  void
  apply_phases(const std::string &text,
               const Vocabulary &constants,
               MapValues &map,
               Messages &warnings);
} // namespace midside
