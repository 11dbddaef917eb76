#pragma once

#include "base/keys.h"

#include <midside/problem/problem_parameters.h>

namespace midside
{
  void
  declare(Keys &keys, ProblemParameters &p);
}
