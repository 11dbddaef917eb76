#include "estimators/interval_hypotheses.h"

#include "base/text.h"
#include "postprocess/dirichlet_jumps.h"

namespace midside
{
  namespace
  {
    std::string
    without_interval(const std::string &cause, const std::string &remedy)
    {
      return cause + ", so no guaranteed interval exists. " + remedy;
    }

    std::string
    obstacle_for(const RunDescription &run, const PosedGoal &goal)
    {
      if (const std::optional<Point> jump = find_weight_jump(goal, run.mesh, run.problem.op))
        return without_interval(
          "the flux's boundary touches the rest of the Dirichlet boundary at " + short_text(*jump),
          "Take dwr, or a weight that vanishes there.");
      const std::string of_point = why_no_extraction(goal);
      return of_point.empty() ? why_no_bounds(run) : of_point;
    }

    /** The dual solution varies over the clearance, so cells must become smaller than that. */
    bool
    is_too_near(const PosedGoal &goal, const CoarseMesh &mesh)
    {
      constexpr double of_cell = 3e-8;     // some levels above p4est's depth
      constexpr double of_position = 1e-9; // and above the smallest cells that numbers allow
      if (!goal.extraction || !goal.extraction->singular_part)
        return false;
      const CoarseCell &cell = mesh.cells[goal.location->sectors[0].cell];
      return goal.extraction->singular_part->support.clearance <
             std::max(of_cell * mesh.geometry(cell).diameter(), of_position * goal.point.norm());
    }
  } // namespace

  std::string
  why_no_extraction(const PosedGoal &goal)
  {
    const auto because = [](const std::string &cause) {
      return without_interval(cause, "Take dwr, or the mean over a small region.");
    };
    if (goal.kind != Goal::Kind::point)
      return "";
    if (!goal.extraction)
      return because("the point lies outside the start mesh's polygon");
    switch (goal.extraction->obstacle)
    {
      case PointObstacle::several_fans:
        return because("the point lies on a slit, or where two parts of the domain touch");
      case PointObstacle::floating:
        return because("no Dirichlet or Robin boundary fixes the solution's level");
      case PointObstacle::derivative_not_inside:
        return because("the derivative is taken on a boundary, on an interface, or about an axis");
      case PointObstacle::unbounded_source:
        return because("the source could not be shown to be bounded around the derivative's point");
      case PointObstacle::none:
        return "";
      case PointObstacle::varying_diffusion:
        return because("the diffusion coefficient is not given as one constant for each region "
                       "around the point");
      case PointObstacle::lower_order:
        return because("there is reaction or convection around the point");
      case PointObstacle::unlike_tensors:
        return because("the tensors that meet at the point are no multiples of each other, nor do "
                       "they fit together along straight lines");
      case PointObstacle::tensor_on_axis:
        return because("the point lies on the axis, in a material that is not isotropic");
    }
    throw dealii::ExcInternalError();
  }

  std::string
  why_no_interval(const RunDescription &run)
  {
    for (const PosedGoal &goal : run.goals)
      if (const std::string obstacle = obstacle_for(run, goal); !obstacle.empty())
        return goal.name.empty() ? obstacle : "for " + in_quotes(goal.name) + ", " + obstacle;
    return why_no_goal(run);
  }

  std::string
  why_estimated(const RunDescription &run, const PosedGoal &goal)
  {
    if (!run.mesh.circles.empty())
      return "an interval would be for the mesh's polygon, while dwr sees the arcs.";
    if (std::string obstacle = obstacle_for(run, goal); !obstacle.empty())
      return obstacle;
    if (goal.kind == Goal::Kind::point && run.data_jump)
      return without_interval("the Dirichlet data jump near " + short_text(*run.data_jump) +
                                ", or are too steep there. The solution's energy is then infinite, "
                                "or not known to be finite",
                              "Data that rise over a short distance have one.");
    if (is_too_near(goal, run.mesh))
      return "the point lies " + short_text(goal.extraction->singular_part->support.clearance, 2) +
             " beside a boundary or an interface, and cells cannot become as small as an interval "
             "would need. If it is meant to lie on it, give it with 15 digits or by a formula.";
    return "";
  }
} // namespace midside
