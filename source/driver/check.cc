// check(): what a run would find on its start mesh, without solving.

#include "base/mpi_runtime.h"
#include "base/text.h"
#include "discretization/boundary_values.h"
#include "discretization/loads.h"
#include "discretization/operator_matrices.h"
#include "driver/recorder.h"
#include "output/input_summary.h"
#include "output/readings.h"
#include "output/verdict.h"
#include "output/warnings.h"

namespace midside
{
  namespace
  {
    /** Evaluates every formula where the first cycle would. Returns what could not be proven. */
    Caveats
    check_data(const RunDescription &description, const Cycle &cycle)
    {
      const Problem &problem = description.problem;
      const Mesh &mesh = cycle.mesh;
      const CellDiffusion checked(mesh, problem, cycle.space.element.degree());
      check_compatibility(mesh, problem, problem.data);
      dirichlet_values(cycle.conforming.quadratic(), problem, problem.data);
      collectively(mesh.communicator, [&] {
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
        {
          cell_load(cycle.space, problem.op, problem.data, problem.load_quadrature, c, 0);
          problem.adaptive_quadrature.on_cell(mesh.geometry(c),
                                              problem.data.source[mesh.cells[c].region], 2);
          lower_order_matrix(cycle.space, problem, c);
          if (!problem.exact.empty())
            problem.load_quadrature.on_cell(mesh.geometry(c),
                                            problem.exact[mesh.cells[c].region].with_gradient, 2);
        }
      });
      for (const Goal &goal : description.goals)
        const GoalFunctional located_and_weighed(goal, mesh, problem);
      return of_all_ranks(problem.adaptive_quadrature.caveats(), mesh.communicator);
    }
  } // namespace

  void
  check(const Parameters &parameters, const RunOptions &options)
  {
    require_mpi();
    try
    {
      const Setup setup(parameters, options.communicator);
      const std::unique_ptr<Cycle> cycle = setup.make_cycle();
      Console console = console_for(options);
      for (const Messages &messages :
           {setup.warnings, setup.warnings_about(cycle->mesh),
            reasons_against_guarantee(check_data(setup.description, *cycle))})
        for (const std::string &message : messages)
          console.warning(message);
      if (!setup.description.fault_of_norm.empty())
        console.warning(warning_of_missing_norm(setup.description.fault_of_norm));

      if (std::optional<Line> line = setup.line)
      {
        line->values = read_points(
          cycle->mesh, cellwise_field("", std::vector<double>(cycle->mesh.n_owned)), line->points);
        if (!line->has_values())
          console.warning(warning_of_missed_line());
      }

      std::vector<std::string> names;
      std::vector<std::string> goals;
      for (const Plan &plan : setup.plans)
      {
        for (const Estimator &estimator : plan.estimators)
          add_once(names, estimator.name);
        if (plan.goal == nullptr)
          continue;
        const std::string label = plan.goal->name.empty() ? "" : plan.goal->name + ": ";
        goals.push_back(label + plan.goal->description);
        if (!plan.why_estimated.empty())
          console.warning(label + reason_for_estimate(plan.why_estimated));
      }
      describe_input(cycle->space, setup.description.problem, names, goals, console);
    }
    catch (const InputError &error)
    {
      throw located(error, parameters);
    }
  }
} // namespace midside
