#pragma once

#include "discretization/discrete_problem.h"
#include "reconstruction/best_pair.h"

namespace midside
{
  /** How far the flux of a pair is from its potential's finite element part s_h. By owned cell. */
  struct PairMisfit
  {
    /** Collective. */
    PairMisfit(const AdmissiblePair &pair, const Sites &sites);

    /**
     * Upper bounds for ||A^(-1/2) (sigma - A grad s_h)||^2, and for the lifts' squared energy norm.
     */
    std::vector<double> of_flux;
    std::vector<double> of_lifts;
    /** Empty if there are no sites. */
    std::vector<CellResidual> of_sites;
    /** Of all ranks: ||A^(1/2) grad s_h||. */
    double energy_norm = 0;
  };

  /**
   * Encloses |||u - u_h|||. A function v stands for the triple (grad v, v in the cells, v on the
   * boundary), and the flux for P = (A^-1 sigma, t, t); see SiteResidual. By Prager and Synge, u is
   * within |||P - s||| / 2 + osc of the centre (P + s) / 2. So that is how far the error can be
   * from the distance between u_h and the centre. It is sharp once the pair is far better than u_h,
   * however strong the terms of lower order are. Collective.
   */
  Interval
  hypercircle_bounds(const Solution &solution, const AdmissiblePair &pair, const Sites &sites);

  /** Where the terms of lower order are weak, the other bounds are the sharper ones. Collective. */
  bool
  hypercircle_may_help(const Sites &sites);
} // namespace midside
