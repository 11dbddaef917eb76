// The warnings about a method and its results. Those about a file's content come from its reader.

#pragma once

#include "postprocess/cycle_results.h"

namespace midside
{
  std::string
  warning_of_mapped_element(const std::string &name);
  std::string
  warning_of_cut_map(const Problem::MapOutline &map, bool is_one_rectangle);
  std::string
  warning_of(RecoveryHypothesis unmet);
  std::string
  warning_of_convection(const CycleResults &results);
  /** Where a given exact solution or goal cannot be right. Fixed Gauss points give the error only
   * roughly. */
  Messages
  warnings_of_contradictions(const CycleResults &results, bool is_error_accurate);
  std::string
  warning_of_missing_norm(const std::string &fault);
  std::string
  warning_of_depth();
  std::string
  warning_of_missed_line();
  std::string
  warning_of_stored_polygon();
  std::string
  warning_of_unfinished_checkpoint();
} // namespace midside
