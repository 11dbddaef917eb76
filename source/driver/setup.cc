#include "driver/setup.h"

#include "base/text.h"
#include "discretization/coercivity.h"
#include "driver/description.h"
#include "driver/keys.h"
#include "import/import.h"
#include "mesh/grid.h"
#include "mesh/keys.h"
#include "output/warnings.h"
#include "problem/keys.h"
#include "problem/problem_setup.h"

namespace midside
{
  namespace
  {
    Parameters
    validated(Parameters parameters, const bool is_on_polygon)
    {
      keys_of(parameters).validate();
      if (is_on_polygon)
        parameters.mesh.curves = "polygon";
      if (parameters.output.directory.empty())
        throw InputError("Output/Directory",
                         "it must not be empty. Write '.' for the working directory.");
      if (parameters.estimation.estimators.empty())
        parameters.estimation.estimators = {"none"};
      return parameters;
    }

    CoarseMesh
    grid_or_file(const Setup &setup, MPI_Comm communicator, Messages &warnings)
    {
      const MeshParameters &parameters = setup.parameters.mesh;
      const MemoryLimit limit(communicator);
      if (parameters.file.empty())
        return make_grid(parameters, setup.constants, limit);
      return import_mesh(parameters,
                         setup.is_on_polygon ? std::vector<std::string>()
                                             : names_in_conditions(setup.parameters.problem),
                         setup.constants.is_axisymmetric, limit, communicator, warnings);
    }

    /** From the parts of the set-up that come before the description. */
    RunDescription
    description_of(const Setup &setup, MPI_Comm communicator, Messages &warnings)
    {
      const Parameters &parameters = setup.parameters;
      const CoarseMesh &mesh = setup.forest.coarse();
      RunDescription description =
        describe_run(setup.element,
                     read_question(setup.unambiguous_parameters(), setup.constants, mesh,
                                   mesh.box(), communicator, warnings),
                     mesh, communicator, warnings);
      description.stays_uniform =
        setup.marking.strategy == Strategy::uniform || parameters.refinement.maximum_cycles == 1U;
      return description;
    }

    bool
    is_distorted(const CoarseMesh &mesh)
    {
      constexpr double digits_of_files = 1e-5;
      return std::any_of(mesh.cells.begin(), mesh.cells.end(), [&](const CoarseCell &cell) {
        return mesh.straight_geometry(cell).distortion() > digits_of_files;
      });
    }
  } // namespace

  Setup::Setup(const Parameters &given, MPI_Comm communicator, const bool is_on_polygon)
    : is_on_polygon(is_on_polygon)
    , parameters(validated(given, is_on_polygon))
    , solver(parameters.solver)
    , marking(marking_of(parameters.refinement))
    , field_output(field_outputs.meaning_of(parameters.output.fields))
    , reconstruction(reconstruction_settings(parameters.estimation))
    , warnings(given.warnings)
    , constants(parse_constants(parameters.problem.constants,
                                "Problem/Constants",
                                axial_symmetry.meaning_of(parameters.problem.geometry)))
    , line(Line::of(parameters.output.line, constants))
    , element(internal::element_named(parameters.discretization.element))
    , forest(grid_or_file(*this, communicator, warnings),
             parameters.mesh,
             constants,
             element.n_corners,
             communicator,
             warnings)
    , description(description_of(*this, communicator, warnings))
    , plans(make_plans(parameters.estimation, description))
    , recovery(
        parameters.estimation.recovery, element, description.problem, description.stays_uniform)
  {
    check_components(forest.coarse(), description.problem.op,
                     parameters.mesh.file.empty() ? "Mesh/Exclude" : "Mesh/File");
    if (plans[0].estimators.empty() &&
        (!description.stays_uniform ||
         parameters.refinement.tolerance + parameters.refinement.relative_tolerance > 0))
      throw InputError("Estimation/Estimators", "without an estimator, Refinement/Strategy must be "
                                                "uniform, and there can be no tolerance.");
    if (solver.method == SolverMethod::multigrid && description.problem.op.has_convection)
      throw InputError(
        "Solver/Method",
        "multigrid needs a symmetric operator, and this one has convection. Take automatic.");
    if (element.frame == Frame::mapped && element.unknowns != Unknowns::nodal_values &&
        is_distorted(forest.coarse()))
      warnings.push_back(warning_of_mapped_element(element.name));
    if (is_on_polygon && curves_of(given.mesh) == Curves::exact &&
        (forest.outline.has_dropped_curves || !forest.coarse().circles.empty()))
      warnings.push_back(warning_of_stored_polygon());
  }

  Parameters
  Setup::unambiguous_parameters() const
  {
    Parameters copy = parameters;
    if (copy.goal.list.empty() && copy.goal.region == GoalParameters().region &&
        copy.origins.count("Goal/Region") == 0 &&
        !forest.coarse().regions.named(copy.goal.region).empty())
      copy.goal.region.clear();
    return copy;
  }

  Evaluation
  Setup::evaluate(Cycle &cycle, const unsigned int number) const
  {
    CycleResults known;
    known.cycle = number;
    known.outline = forest.outline;
    known.has_exact_arcs = !parameters.mesh.circles.empty() && forest.coarse().circles.empty();
    known.fault_of_norm = description.fault_of_norm;
    // A start mesh that is made anew may cover another polygon.
    if (known.fault_of_norm.empty() && forest.is_made_anew())
      collectively(cycle.mesh.communicator, [&] {
        known.fault_of_norm = why_no_energy_norm(forest.coarse(), description.problem.op);
      });
    return estimate(plans, Stopping(parameters.refinement), known, cycle);
  }

  std::unique_ptr<Cycle>
  Setup::make_cycle() const
  {
    return std::make_unique<Cycle>(description, forest.triangulation(), solver, reconstruction);
  }

  Messages
  Setup::warnings_about(const Mesh &mesh) const
  {
    Messages messages;
    for (const RecoveryHypothesis unmet : recovery.unmet_hypotheses(mesh))
      messages.push_back(warning_of(unmet));
    const auto is_cut = [&](const Cell &cell) {
      constexpr double margin = 1e-6; // mesh files have fewer digits than the map's grid
      CellGeometry inner = cell.geometry.straight();
      for (Point &corner : inner.corners)
        corner = between(corner, cell.geometry.centre(), margin);
      return !constant_values(description.problem.op.diffusion[cell.region], Subcell(inner));
    };
    if (description.problem.map &&
        on_any_rank(std::any_of(mesh.cells.begin(), mesh.cells.end(), is_cut), mesh.communicator))
      messages.push_back(warning_of_cut_map(
        *description.problem.map, parameters.mesh.file.empty() &&
                                    split(parameters.mesh.x_coordinates, ',').size() == 2 &&
                                    split(parameters.mesh.y_coordinates, ',').size() == 2));
    return messages;
  }

  InputError
  located(const InputError &error, const Parameters &parameters)
  {
    const auto origin =
      parameters.origins.find(error.subject().substr(0, error.subject().find(" (")));
    return origin == parameters.origins.end()
             ? error
             : InputError(origin->second + ": " + error.subject(), error.cause());
  }
} // namespace midside
