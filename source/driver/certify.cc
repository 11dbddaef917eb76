// certify(): one cycle without a solve, on a caller's mesh.

#include "base/deal_ii_versions.h"
#include "base/function_component.h"
#include "base/mpi_runtime.h"
#include "base/text.h"
#include "driver/description.h"
#include "driver/evaluation.h"
#include "driver/keys.h"
#include "mesh/triangulation_check.h"
#include "output/goal_table.h"
#include "output/list_verdict.h"
#include "output/row.h"
#include "output/warnings.h"
#include "problem/keys.h"
#include "spaces/caller_vectors.h"

#include <midside/driver/certify.h>

namespace midside
{
  namespace
  {
    Parameters
    as_run(const CertifyParameters &given)
    {
      Parameters parameters;
      parameters.problem = given.problem;
      parameters.goal = given.goal;
      parameters.estimation = given.estimation;
      keys_of(parameters).validate();
      if (!parameters.estimation.recovery.empty())
        throw InputError("Estimation/Recovery", "it is for solutions that Midside computes.");
      return parameters;
    }

    /** A class that is derived from these may vary. */
    bool
    is_constant_function(const dealii::Function<2> &function)
    {
      return typeid(function) == typeid(dealii::Functions::ConstantFunction<2>) ||
             typeid(function) == typeid(dealii::Functions::ZeroFunction<2>);
    }

    /** For differences: far below most cells, and far above the rounding of places in the box. */
    double
    difference_step(const Box &box)
    {
      return std::max(1e-7 * std::max(box[0].width(), box[1].width()),
                      1e3 * epsilon * std::max(box[0].magnitude(), box[1].magnitude()));
    }

    Vocabulary
    with_functions(Vocabulary constants, const CertifyParameters &given, const Box &box)
    {
      const std::string key = "Functions";
      for (const auto &[stem, function] : given.functions)
      {
        if (function == nullptr)
          throw InputError(key, in_quotes(stem) + " is a null pointer.");
        for (unsigned int c = 0; c < function->n_components; ++c)
        {
          const std::string name =
            function->n_components == 1 ? stem : joined({stem, std::to_string(c)}, "_");
          check_new_name(name, constants, key);
          const auto value = [function = function, c](const Point &x) {
            return component_of(*function, x, c);
          };
          if (is_constant_function(*function))
            constants[name] = value({});
          else
            constants.sampled_functions.push_back(std::make_shared<SampledFunction>(
              SampledFunction{name, value, difference_step(box)}));
        }
      }
      return constants;
    }

    Certification
    certification_of(const Evaluation &evaluation, const Mesh &mesh, Messages warnings)
    {
      const ResultsByGoal &results = evaluation.results;
      Certification found;
      for (const Finding &finding : results[0].findings)
        if (const auto *bounds = std::get_if<EnergyBounds>(&finding))
          std::tie(found.lower, found.upper) = std::pair(bounds->lower, bounds->upper);
      found.goals = goal_results(results);
      found.guaranteed = is_guaranteed(results);
      found.verdict = verdict_of(results);
      found.assumptions = assumptions_of(results);
      found.warnings = std::move(warnings);
      for (const std::string &warning : warnings_of_contradictions(results[0], true))
        found.warnings.push_back(warning);
      found.indicators = exported_indicators(mesh, evaluation.indicators);
      found.columns = row_of(results);
      return found;
    }
  } // namespace

  Certification
  internal::certify_entries(const dealii::DoFHandler<2> &dof_handler,
                            const dealii::types::global_dof_index size,
                            const std::function<double(dealii::types::global_dof_index)> &entry,
                            const CertifyParameters &parameters)
  {
    start_mpi_if_missing();
    const Parameters run = as_run(parameters);
    const Element &element = element_in(dof_handler);
    MPI_Comm communicator = communicator_of(dof_handler.get_triangulation());
    const bool is_axisymmetric = axial_symmetry.meaning_of(run.problem.geometry);
    BorrowedMesh mesh(dof_handler.get_triangulation(), is_axisymmetric);

    Messages warnings;
    const Vocabulary constants =
      with_functions(parse_constants(run.problem.constants, "Problem/Constants", is_axisymmetric),
                     parameters, mesh.box);
    Question question =
      read_question(run, constants, mesh.roots(), mesh.box, communicator, warnings);
    const CoarseMesh &layout = layout_for(question, mesh);
    RunDescription description =
      describe_run(element, std::move(question), layout, communicator, warnings);
    description.is_solution_given = true;
    check_components(layout, description.problem.op, "Triangulation");
    const std::vector<Plan> plans = make_plans(run.estimation, description);
    if (plans[0].estimators.empty())
      throw InputError("Estimation/Estimators", "there must be one at least.");

    Cycle cycle(description, mesh, SolverSettings(run.solver),
                reconstruction_settings(run.estimation));
    Vector function = imported_function(cycle.space, dof_handler, size, entry);
    cycle.assemble();
    cycle.adopt(std::move(function));
    CycleResults known;
    known.fault_of_norm = description.fault_of_norm;
    known.outline.has_manifolds = has_curved_manifolds(dof_handler.get_triangulation());
    Evaluation evaluation = estimate(plans, Stopping(run.refinement), known, cycle);
    postprocess(cycle, evaluation);
    return certification_of(evaluation, cycle.mesh, std::move(warnings));
  }
} // namespace midside
