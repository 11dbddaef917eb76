#pragma once

#include "output/picture.h"

#include <midside/output/result.h>

namespace midside
{
  /** report.html. @p parameters is the text of parameters.prm. */
  std::string
  report_of(const Result &result,
            const std::vector<Picture> &pictures,
            const std::string &parameters);

  /** The runs of a comparison, each with the value that the key had. */
  struct Comparison
  {
    std::string key;
    std::vector<std::string> values;
    std::vector<Result> results;

    /** The last row of each run, as texts under a heading. */
    std::vector<std::vector<std::string>>
    last_rows() const;

    /** Every cycle of every run, with the value in the first column. */
    std::string
    csv() const;
    std::string
    html() const;
  };
} // namespace midside
