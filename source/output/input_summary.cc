#include "output/input_summary.h"

#include "base/collective.h"
#include "base/text.h"
#include "parameters/options.h"

namespace midside
{
  namespace
  {
    const Options<Condition> condition_names = {{"Dirichlet", Condition::dirichlet},
                                                {"Neumann", Condition::neumann},
                                                {"Robin", Condition::robin}};

    void
    describe_regions(const Mesh &mesh, Console &console)
    {
      const Names &regions = mesh.coarse.regions;
      std::vector<double> counts(regions.size());
      std::vector<double> areas(regions.size());
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        counts[mesh.cells[c].region] += 1;
        areas[mesh.cells[c].region] += mesh.geometry(c).area();
      }
      mpi::sum(counts, mesh.communicator, counts);
      mpi::sum(areas, mesh.communicator, areas);
      console.line("Regions:");
      for (unsigned int r = 0; r < regions.size(); ++r)
        if (counts[r] > 0)
          console.line("  " + regions.label(r) + ": " + exact_text(counts[r]) + " cells, area " +
                       short_text(areas[r], 10));
    }

    void
    describe_boundaries(const Mesh &mesh, const Operator &op, Console &console)
    {
      const Names &boundaries = mesh.coarse.boundaries;
      std::vector<double> counts(boundaries.size());
      std::vector<double> lengths(boundaries.size());
      std::vector<double> curved(boundaries.size());
      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        counts[edge.boundary] += 1;
        lengths[edge.boundary] += mesh.geometry(edge.cell).length(edge.edge);
        curved[edge.boundary] += mesh.geometry(edge.cell).is_curved(edge.edge) ? 1 : 0;
      }
      mpi::sum(counts, mesh.communicator, counts);
      mpi::sum(lengths, mesh.communicator, lengths);
      mpi::sum(curved, mesh.communicator, curved);
      console.line("Boundaries:");
      for (unsigned int b = 0; b < boundaries.size(); ++b)
        if (counts[b] > 0)
          console.line("  " + boundaries.label(b) + ": " + exact_text(counts[b]) +
                       " edges, length " + short_text(lengths[b], 10) + ", " +
                       (mesh.coarse.axis.count(b) > 0
                          ? "no condition"
                          : condition_names.word_for(op.conditions[b])) +
                       (mesh.coarse.circles.count(b) > 0 ? ", an arc" : "") +
                       (curved[b] > 0 ? ", curved" : ""));
    }

    void
    describe_quality(const Mesh &mesh, Console &console)
    {
      Interval angles = Interval::empty();
      double aspect_ratio = 0;
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const CellGeometry &cell = mesh.geometry(c);
        for (unsigned int v = 0; v < cell.n_corners; ++v)
        {
          angles.include(cell.angle(v));
          aspect_ratio = std::max(aspect_ratio, cell.edge(v).norm_square() /
                                                  (cell.is_triangle() ? 2 : 1) / cell.area());
        }
      }
      angles = hull_over_ranks(angles, mesh.communicator);
      console.line("Worst cell quality: angles from " + short_text(angles.low * 180 / pi, 4) +
                   " to " + short_text(angles.high * 180 / pi, 4) + " degrees, aspect ratio " +
                   short_text(mpi::max(aspect_ratio, mesh.communicator), 3));
    }
  } // namespace

  void
  describe_input(const Space &space,
                 const Problem &problem,
                 const std::vector<std::string> &estimators,
                 const std::vector<std::string> &goals,
                 Console &console)
  {
    const Mesh &mesh = space.mesh;
    console.line("Mesh: " + std::to_string(mesh.triangulation.n_global_active_cells()) +
                 " cells (" + (mesh.n_corners == 3 ? "triangles" : "quadrilaterals") + "), area " +
                 short_text(mesh.area, 10));
    describe_regions(mesh, console);
    describe_boundaries(mesh, problem.op, console);
    describe_quality(mesh, console);
    if (const std::optional<Problem::MapOutline> &map = problem.map)
      console.line("Map: " + exact_text(map->n_columns) + " columns and " +
                   exact_text(map->n_rows) + " rows, values from " + short_text(map->values.low) +
                   " to " + short_text(map->values.high));
    console.line("Element: " + space.element.name + ", with " + std::to_string(space.n_global()) +
                 " unknowns");
    console.line("Estimators: " + (estimators.empty() ? "none" : joined(estimators)));
    if (!goals.empty())
      console.line("Goals:");
    for (const std::string &goal : goals)
      console.line("  " + goal);
    console.line("The input is valid.");
  }
} // namespace midside
