// The plots of a table's columns over the number of cells, as HTML.

#pragma once

#include <midside/output/result.h>

namespace midside
{
  /** The goal, the errors and the effectivity, as far as the table has them. */
  std::string
  convergence_figures(const Result &result);

  /** One curve for each run, of the best measure of the error that all of them have. */
  std::string
  comparison_figure(const std::vector<std::string> &names, const std::vector<Result> &results);
} // namespace midside
