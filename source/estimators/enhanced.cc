#include "estimators/enhanced.h"

#include "discretization/averaging.h"
#include "postprocess/true_error.h"
#include "reconstruction/flux_field.h"
#include "reconstruction/hypercircle.h"
#include "reconstruction/upper_bound.h"

namespace midside
{
  Solution
  enhanced_solution(const SolvedMesh &solved, const AdmissiblePair &pair)
  {
    Solution s_h{&pair.potential.space, solved.solution.data, pair.potential.nodal, 0, 0, {}};
    if (solved.problem.op.is_floating())
      subtract_mean(*s_h.space, solved.problem.op, s_h.unknowns);
    return s_h;
  }

  Fields
  fields_of_best_pair(const SolvedMesh &solved, Reconstructor &reconstructor)
  {
    const AdmissiblePair &pair = reconstructor.best_pair();
    return {{"enhanced_solution", false,
             [s_h = enhanced_solution(solved, pair)](const unsigned int cell, const Point &unit) {
               return Point(s_h.on(cell).value(unit), 0);
             }},
            flux_field(solved.problem.op, pair.streams.space, pair.equilibration, pair.stream)};
  }

  Estimate
  estimate_enhanced(const SolvedMesh &solved, Reconstructor &reconstructor)
  {
    const AdmissiblePair &pair = reconstructor.best_pair();
    const PairMisfit misfit(pair, reconstructor.sites());
    const Solution s_h{
      &pair.potential.space, solved.solution.data, pair.potential.nodal, 0, misfit.energy_norm, {}};
    std::vector<double> indicators;
    EnhancedBound found{upper_bound(s_h, pair.potential, *pair.equilibration, misfit.of_flux,
                                    misfit.of_lifts, misfit.of_sites, indicators),
                        reconstructor.best_pair_steps(),
                        {}};
    if (!solved.problem.exact.empty())
      found.error = true_error(enhanced_solution(solved, pair), solved.problem).full_energy;
    return {found, std::move(indicators), fields_of_best_pair(solved, reconstructor)};
  }
} // namespace midside
