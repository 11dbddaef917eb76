#include "output/warnings.h"

#include "base/text.h"

namespace midside
{
  std::string
  warning_of_mapped_element(const std::string &name)
  {
    return "The mapped element " + name +
           " may not converge on this distorted mesh: not all its cells are parallelograms. Bounds "
           "hold all the same. rotated_q1 converges on any convex cells.";
  }

  std::string
  warning_of_cut_map(const Problem::MapOutline &map, const bool is_one_rectangle)
  {
    const std::string shape = exact_text(map.n_columns) + ", " + exact_text(map.n_rows);
    return "The mesh does not follow the cells of the coefficient map, so the solution converges "
           "slowly, and its bounds are wide. " +
           std::string(is_one_rectangle ? "Set" : "On a grid over one rectangle, set") +
           " Mesh/Subdivisions = " + shape + ", the map's columns and rows.";
  }

  std::string
  warning_of(const RecoveryHypothesis unmet)
  {
    static const Options<RecoveryHypothesis> reasons = {
      {"the element is not five_node", RecoveryHypothesis::five_node_element},
      {"not all cells are rectangles along the axes", RecoveryHypothesis::upright_rectangles},
      {"the diffusion has off-diagonal entries", RecoveryHypothesis::diagonal_diffusion},
      {"extrapolation assumes equal cells", RecoveryHypothesis::equal_cells}};
    return "Recovery lies outside the superconvergence theorems, so its order may be lower: " +
           reasons.word_for(unmet) + ".";
  }

  std::string
  warning_of_convection(const CycleResults &results)
  {
    return "Convection outruns the mesh of cycle " + std::to_string(results.cycle) +
           ": the cell Peclet number reaches " + short_text(results.peclet_number, 3) +
           ". The solution may oscillate until refinement brings it below 1.";
  }

  Messages
  warnings_of_contradictions(const CycleResults &results, const bool is_error_accurate)
  {
    Messages warnings;
    if (results.is_exact) // which leaves nothing but noise
      return warnings;
    if (is_error_accurate && results.error_contradicts_bounds())
      warnings.emplace_back(
        "The error against Problem/Exact solution lies outside the guaranteed bounds. Check "
        "that it solves the problem as stated, and that its flux has no jump.");
    if (results.goal_contradicts_bounds())
      warnings.emplace_back(
        "Goal/Exact value lies outside the guaranteed interval. Check its sign and its digits.");
    return warnings;
  }

  std::string
  warning_of_missing_norm(const std::string &fault)
  {
    return "No bound can be guaranteed, because " + fault;
  }

  std::string
  warning_of_missed_line()
  {
    return "No point of Output/Line lies in the mesh, so line.csv has no values.";
  }

  std::string
  warning_of_depth()
  {
    return "Some marked cells are at the greatest depth of refinement, and stay as they are.";
  }

  std::string
  warning_of_stored_polygon()
  {
    return "The checkpoint was written for the mesh's polygon, so the run goes on with Mesh/Curves "
           "= polygon. Start without --resume to follow the curves.";
  }

  std::string
  warning_of_unfinished_checkpoint()
  {
    return "The run before was cut off before it had finished its first checkpoint, so this one "
           "starts afresh.";
  }
} // namespace midside
