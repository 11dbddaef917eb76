#pragma once

#include "problem/problem.h"

namespace midside
{
  /** A value that stands for A on the cell, in weights. */
  inline Values
  typical_diffusion(const Formula &diffusion, const CellGeometry &cell)
  {
    return diffusion({cell.centre(), {}});
  }
} // namespace midside
