#pragma once

#include "estimators/estimate.h"
#include "reconstruction/reconstructor.h"

namespace midside
{
  /**
   * The estimator `enhanced`: the continuous quadratic solution s_h, and a guaranteed bound for its
   * energy error. Both are of second order, for every element.
   *
   * s_h is the finite element part of the best potential s = s_h + lifts, and sigma is the best
   * flux; see best_corrections(). The upper bound of the Certificate holds for any cellwise smooth
   * function, and so for s_h:
   *
   *   |||u - s_h|||^2 <= sum_K (||A^(-1/2) (sigma - A grad s_h)||_K + osc_K)^2 + |||lifts|||_K^2.
   *
   * The terms of the Sites add to it as they do there. The summands are the squared indicators.
   * Collective.
   */
  Estimate
  estimate_enhanced(const SolvedMesh &solved, Reconstructor &reconstructor);

  /** That solution and its flux, to look at. Collective. */
  Fields
  fields_of_best_pair(const SolvedMesh &solved, Reconstructor &reconstructor);

  /** The potential of the best @p pair, with the mean 0 if the problem floats. Collective. */
  Solution
  enhanced_solution(const SolvedMesh &solved, const AdmissiblePair &pair);
} // namespace midside
