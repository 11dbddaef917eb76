#pragma once

#include "output/picture.h"

#include <midside/output/result.h>

namespace midside
{
  /** report.html. @p parameters is the text of parameters.prm. */
  std::string
  report_of(const std::string &title,
            const Result &result,
            const Pictures &pictures,
            const std::optional<Line> &line,
            const std::string &parameters);
} // namespace midside
