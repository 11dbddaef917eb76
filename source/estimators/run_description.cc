#include "estimators/run_description.h"

#include "base/text.h"

namespace midside
{
  std::string
  why_no_bounds(const RunDescription &run)
  {
    return run.fault_of_norm.empty()
             ? ""
             : run.fault_of_norm + " Take " + (run.goals.empty() ? "residual" : "dwr") +
                 ", which gives an estimate.";
  }

  std::string
  why_not_plane_diffusion(const RunDescription &run)
  {
    const Operator &op = run.problem.op;
    if (op.is_pure_diffusion() && !op.is_axisymmetric)
      return "";
    std::vector<std::string> terms;
    for (const auto &[is_there, term] : {std::pair(op.has_convection, "convection"),
                                         {op.has_reaction, "a reaction term"},
                                         {op.has_robin, "a Robin boundary"},
                                         {op.is_axisymmetric, "axial symmetry"}})
      if (is_there)
        terms.emplace_back(term);
    return "its theory is for pure diffusion in the plane, and this problem has " +
           joined(terms, " and ") + ". Take automatic.";
  }

  std::string
  why_no_goal(const RunDescription &run)
  {
    return run.goals.empty() ? "it needs a goal. Set Goal/Quantity or Goal/List." : "";
  }
} // namespace midside
