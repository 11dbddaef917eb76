#include "base/deal_ii_versions.h"
#include "driver/cycle_export.h"
#include "estimators/enhanced.h"
#include "output/readings.h"

#include <midside/base/errors.h>

#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe_field.h>

namespace midside
{
  namespace
  {
    CycleView::Function
    function_of(const Solution &solution, std::optional<ExportedFunction> &exported)
    {
      const Space &space = *solution.space;
      if (!exported)
        exported.emplace(space.mesh, *space.element.make_fe()).assign([&](const unsigned int c) {
          const LocalVector unknowns = space.gather(c, solution.unknowns);
          return std::vector<double>(unknowns.begin(), unknowns.begin() + space.n_per_cell);
        });
      const Field field{"", false, [&solution](const unsigned int c, const Point &unit) {
                          return Point(solution.on(c).value(unit), 0);
                        }};
      return {exported->dof_handler, exported->vector,
              [&space, field](const std::vector<Point> &points) {
                return read_points(space.mesh, field, points);
              }};
    }
  } // namespace

  const Row &
  CycleView::columns() const
  {
    return parts.row;
  }

  const dealii::Triangulation<2> &
  CycleView::triangulation() const
  {
    return parts.cycle.mesh.triangulation;
  }

  const dealii::Mapping<2> &
  CycleView::mapping() const
  {
    const Mesh &mesh = parts.cycle.mesh;
    if (mesh.coarse.bends.empty())
      return linear_mapping(mesh.n_corners);
    if (parts.mapping)
      return *parts.mapping;
    const dealii::FESystem<2> fe(*internal::quadratic_element(mesh.n_corners).make_fe(), 2);
    ExportedFunction &places = parts.places.emplace(mesh, fe);
    places.assign([&](const unsigned int c) {
      std::vector<double> coordinates(fe.n_dofs_per_cell());
      for (unsigned int i = 0; i < coordinates.size(); ++i)
        coordinates[i] =
          mesh.geometry(c).map(fe.unit_support_point(i))[fe.system_to_component_index(i).first];
      return coordinates;
    });
    parts.mapping = std::make_unique<dealii::MappingFEField<2, 2, decltype(places.vector)>>(
      places.dof_handler, places.vector);
    return *parts.mapping;
  }

  CycleView::Function
  CycleView::solution() const
  {
    return function_of(parts.cycle.solved().solution, parts.solution);
  }

  CycleView::Function
  CycleView::enhanced_solution() const
  {
    if (const std::string &fault = parts.evaluation.results[0].fault_of_norm; !fault.empty())
      throw InputError("Problem", "there is no enhanced solution: " + fault);
    if (!parts.enhanced)
      parts.enhanced =
        midside::enhanced_solution(parts.cycle.solved(), parts.cycle.reconstructor().best_pair());
    return function_of(*parts.enhanced, parts.exported_enhanced);
  }

  dealii::Vector<float>
  CycleView::indicators() const
  {
    return exported_indicators(parts.cycle.mesh, parts.evaluation.indicators);
  }
} // namespace midside
