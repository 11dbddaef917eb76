#pragma once

#include <midside/base/errors.h>
#include <midside/estimators/estimation_parameters.h>
#include <midside/output/result.h>
#include <midside/postprocess/goal_parameters.h>
#include <midside/problem/problem_parameters.h>

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/vector.h>

#include <functional>
#include <limits>

namespace midside
{
  /** What certify() is to judge a solution by. Regions and boundaries go by their ids. */
  struct CertifyParameters
  {
    /** The equation, with data such as "0: 1; 1: 100" by material or boundary id. */
    ProblemParameters problem;
    /** Numbers to enclose, if any. */
    GoalParameters goal;
    /** By default the sharpest: the certificate, or with a goal its interval. */
    EstimationParameters estimation;
    /**
     * Names for the formulas. A function with several components gives `name_0`, `name_1` and so
     * on. Only a ConstantFunction or a ZeroFunction leaves the guarantee standing.
     */
    std::map<std::string, const dealii::Function<2> *> functions;
  };

  /** What certify() has found. All but the indicators is the same on all ranks. */
  struct Certification
  {
    /** The certificate's lower bound for the energy error; 0 if it was not asked for. */
    double lower = 0;
    /** Its upper bound; else infinity. */
    double upper = std::numeric_limits<double>::infinity();
    /** In the order of the goals' list. */
    std::vector<GoalResult> goals;
    /** True only if the first estimator's result is a proven bound. Then all bounds are. */
    bool guaranteed = false;
    /** That result in one sentence. */
    std::string verdict;
    /** What it rests on, or why it is no guarantee. */
    std::vector<std::string> assumptions;
    /** What the input gives cause to warn of. */
    std::vector<std::string> warnings;
    /**
     * The first estimator's, by active_cell_index(), for dealii::GridRefinement. On a distributed
     * triangulation, those of other ranks' cells are 0.
     */
    dealii::Vector<float> indicators;
    /** All numbers under the names of convergence.csv, such as "residual". */
    Row columns;
  };

  namespace internal
  {
    Certification
    certify_entries(const dealii::DoFHandler<2> &dof_handler,
                    dealii::types::global_dof_index size,
                    const std::function<double(dealii::types::global_dof_index)> &entry,
                    const CertifyParameters &parameters);
  }

  /**
   * Bounds the error of any function of a finite element space: one of Midside's elements, FE_Q or
   * FE_SimplexP of the degree 1 or 2, under the linear mapping. The function is taken as its vector
   * has it, so it need not meet the equations, the constraints or the boundary values.
   *
   * Only the locally owned entries are read. Collective on the triangulation's ranks; starts MPI if
   * the program has not. Throws InputError or RunError, on all ranks alike.
   */
  template <typename VectorType>
  Certification
  certify(const dealii::DoFHandler<2> &dof_handler,
          const VectorType &solution,
          const CertifyParameters &parameters)
  {
    return internal::certify_entries(
      dof_handler, solution.size(),
      [&](const dealii::types::global_dof_index i) -> double { return solution(i); }, parameters);
  }
} // namespace midside
