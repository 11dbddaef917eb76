#pragma once

#include "formula/parser.h"
#include "problem/problem.h"

#include <midside/problem/problem_parameters.h>

namespace midside
{
  struct CoefficientMap
  {
    /** a11, a12, a22 */
    Formula diffusion;
    Problem::MapOutline outline;
  };

  /** Problem/Diffusion file, spread over the box. */
  CoefficientMap
  read_coefficient_map(const ProblemParameters &parameters,
                       const Vocabulary &constants,
                       const Point &lower,
                       const Point &upper,
                       Messages &warnings);
} // namespace midside
