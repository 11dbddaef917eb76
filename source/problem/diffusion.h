#pragma once

#include "problem/problem.h"

namespace midside
{
  /** Of the symmetric tensor a11, a12, a22. */
  Interval
  eigenvalues(const Values &a);

  struct EigenvalueBound
  {
    double value;
    /** If not, the value is the least that was seen at a point. */
    bool is_proven;
  };

  /**
   * A positive lower bound for the eigenvalues of A all over a cell, by interval arithmetic. An
   * InputError if A is not positive definite at a point of the cell.
   */
  EigenvalueBound
  lowest_eigenvalue(const Formula &diffusion, const CellGeometry &cell);

  /** A value that stands for A on the cell, in weights. */
  Values
  typical_diffusion(const Formula &diffusion, const CellGeometry &cell);
} // namespace midside
