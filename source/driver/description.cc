#include "driver/description.h"

#include "base/text.h"
#include "discretization/coercivity.h"
#include "postprocess/dirichlet_jumps.h"
#include "problem/goal_list.h"
#include "problem/problem_setup.h"

namespace midside
{
  namespace
  {
    bool
    has_kind(const std::vector<Goal> &goals, const Goal::Kind kind)
    {
      return std::any_of(goals.begin(), goals.end(),
                         [&](const Goal &goal) { return goal.kind == kind; });
    }
  } // namespace

  const CoarseMesh &
  layout_for(const Question &question, BorrowedMesh &mesh)
  {
    if (!question.problem.op.is_pure_diffusion() || has_kind(question.goals, Goal::Kind::point))
      return mesh.layout();
    // All else looks only at the boundaries: a flux's weight, and what holds each of several
    // pieces.
    if (mesh.roots_show_boundaries())
      return mesh.roots();
    const std::vector<unsigned int> components = mesh.roots().connected_components();
    const bool has_pieces = *std::max_element(components.begin(), components.end()) > 0;
    return has_pieces || has_kind(question.goals, Goal::Kind::flux) ? mesh.layout() : mesh.roots();
  }

  Question
  read_question(const Parameters &parameters,
                const Vocabulary &constants,
                const CoarseMesh &mesh,
                const Box &box,
                MPI_Comm communicator,
                Messages &warnings)
  {
    Question question;
    collectively(communicator, [&] {
      question.problem = make_problem(
        parameters.problem, constants,
        {mesh.regions, mesh.boundaries, mesh.axis, corners_of(box)[0], corners_of(box)[3]},
        parameters.discretization.quadrature_points,
        asks_for_goals(parameters.goal) ? Accuracy::for_goals() : Accuracy::for_energy_bounds(),
        warnings);
      question.goals =
        make_goals(parameters.goal, constants, mesh.regions, mesh.boundaries, warnings);
    });
    return question;
  }

  RunDescription
  describe_run(const Element &element,
               Question question,
               const CoarseMesh &mesh,
               MPI_Comm communicator,
               Messages &warnings)
  {
    RunDescription description{element, mesh, std::move(question.problem), {}};
    collectively(communicator, [&] {
      description.fault_of_norm = why_no_energy_norm(mesh, description.problem.op);
      for (const Goal &goal : question.goals)
        description.goals.emplace_back(goal, mesh, description.problem, warnings);
      if (has_kind(question.goals, Goal::Kind::point))
        description.data_jump = find_data_jump(mesh, description.problem);
    });
    return description;
  }

  void
  check_components(const CoarseMesh &mesh, const Operator &op, const std::string &key)
  {
    const std::vector<unsigned int> components = mesh.connected_components();
    std::vector<bool> is_held(*std::max_element(components.begin(), components.end()) + 1);
    for (std::size_t c = 0; c < components.size(); ++c)
    {
      const CoarseCell &cell = mesh.cells[c];
      const auto holds = [&](const unsigned int boundary) {
        return boundary != no_index && op.conditions[boundary] != Condition::neumann;
      };
      if (op.reacts_in(cell.region) ||
          std::any_of(cell.boundaries.begin(), cell.boundaries.end(), holds))
        is_held[components[c]] = true;
    }
    for (std::size_t c = 0; c < components.size() && is_held.size() > 1; ++c)
      if (!is_held[components[c]])
        throw InputError(key, "the mesh falls into " + std::to_string(is_held.size()) +
                                " disconnected pieces, and the one around " +
                                short_text(mesh.geometry(mesh.cells[c]).centre()) +
                                " has no Dirichlet data, so its solution is not determined. Give "
                                "it a Dirichlet boundary, or join it to the rest.");
  }
} // namespace midside
