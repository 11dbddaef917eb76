#pragma once

#include <midside/output/result.h>

namespace midside
{
  /** The runs of a comparison, each with the value that the key had. */
  struct Comparison
  {
    std::string key;
    std::vector<std::string> values;
    std::vector<Result> results;

    /** The last row of each run, as texts under a heading. */
    std::vector<std::vector<std::string>>
    last_rows() const;

    /** Likewise, a row for each goal with a column for each run; empty without goals. */
    std::vector<std::vector<std::string>>
    goals() const;

    /** Every cycle of every run, with the value in the first column. */
    std::string
    csv() const;
    std::string
    html() const;
  };
} // namespace midside
