#include "mesh/forest.h"

#include "mesh/axis.h"
#include "mesh/circles.h"
#include "mesh/grid.h"
#include "mesh/keys.h"
#include "mesh/start_mesh.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    constexpr int p4est_depth = 29;
    /** Of a cell's distance from the origin: its size then still has five digits. */
    constexpr double smallest_cell = 1e-11;
  } // namespace

  Forest::Forest(CoarseMesh mesh,
                 const MeshParameters &parameters,
                 const Vocabulary &constants,
                 const unsigned int n_corners,
                 MPI_Comm communicator,
                 Messages &warnings)
    : communicator(communicator)
    , limit(communicator)
    , vertex_map(parameters, constants)
    , is_axisymmetric(constants.is_axisymmetric)
    , curves_key(key_of_curves(parameters))
  {
    Labels labels(parameters, constants, mesh);
    attach_circles(parameters.circles, curves_of(parameters), constants, labels, mesh);
    outline.has_dropped_curves = mesh.has_dropped_curves;
    if (!parameters.file.empty()) // before splitting puts vertices on the chords
      outline.sampled_curve = find_sampled_curve(mesh);
    mesh = with_cells_of(n_corners, std::move(mesh), parameters, labels, warnings);

    const std::string key = "Mesh/Initial refinement";
    unsigned int n_refinements = parameters.initial_refinement;
    const double n_cells = static_cast<double>(mesh.cells.size()) * std::pow(4, n_refinements);
    limit.check_distributed(n_cells, key);
    // A forest's cells take their shape and labels from their parents. Where that is not enough,
    // the start mesh becomes the coarse one.
    const bool flatten = vertex_map.moves() || !labels.are_inherited(mesh, n_refinements);
    if (flatten || n_corners == 3)
      limit.check_replicated(n_cells, key);
    for (; flatten && n_refinements > 0; --n_refinements)
      mesh = refined(mesh);
    labels.apply(mesh, warnings);
    if (is_drawing(parameters, constants))
      labels.warn_of_missing_lines(mesh, warnings);
    if (vertex_map.moves())
      unmoved = mesh;
    build(mesh);
    refine_coarse_cells(*cells, n_refinements);
  }

  void
  Forest::build(const CoarseMesh &mesh)
  {
    coarse_mesh = vertex_map(mesh);
    check_curves(coarse_mesh, curves_key);
    if (vertex_map.transforms() && !outline.sampled_curve)
      outline.sampled_curve = find_sampled_curve(coarse_mesh);
    if (is_axisymmetric)
      separate_axis(coarse_mesh);
    coarse_mesh.separate_pinches();
    cells.reset();
    cells = make_triangulation(coarse_mesh, communicator);
  }

  bool
  Forest::can_refine(const CellIterator &cell)
  {
    return cell->level() < p4est_depth &&
           cell->minimum_vertex_distance() > smallest_cell * cell->vertex(0).norm();
  }

  void
  Forest::refine(const std::function<bool(const CellIterator &)> &is_marked)
  {
    for (const auto &cell : cells->active_cell_iterators())
      if (cell->is_locally_owned() && is_marked(cell))
        cell->set_refine_flag();
    execute_refinement(*cells);
  }

  void
  Forest::refine_uniformly()
  {
    if (!vertex_map.moves())
      return refine([](const CellIterator &) { return true; });
    unmoved = refined(unmoved);
    build(unmoved);
    has_changed = true;
  }
} // namespace midside
