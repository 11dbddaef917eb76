#pragma once

#include "driver/evaluation.h"
#include "spaces/caller_vectors.h"

#include <midside/driver/cycle_view.h>

namespace midside::internal
{
  /** What a CycleView refers to, and what it has made so far. */
  struct CycleExport
  {
    Cycle &cycle;
    const Evaluation &evaluation;
    const Row &row;

    std::optional<ExportedFunction> solution{};
    std::optional<Solution> enhanced{};
    std::optional<ExportedFunction> exported_enhanced{};
    /** Of the nodes of a quadratic mapping. */
    std::optional<ExportedFunction> places{};
    std::unique_ptr<dealii::Mapping<2>> mapping{};
  };
} // namespace midside::internal
