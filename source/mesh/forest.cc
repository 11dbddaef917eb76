#include "mesh/forest.h"

#include "mesh/axis.h"
#include "mesh/keys.h"
#include "mesh/labels.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    constexpr int p4est_depth = 29;
    /** Of a cell's distance from the origin: its size then still has five digits. */
    constexpr double smallest_cell = 1e-11;

    CoarseMesh
    with_cells_of(const unsigned int n_corners,
                  CoarseMesh mesh,
                  const MeshParameters &parameters,
                  Messages &warnings)
    {
      if (n_corners == 3)
        return split_into_triangles(mesh, diagonals_of(parameters));
      if (std::any_of(mesh.cells.begin(), mesh.cells.end(),
                      [](const CoarseCell &cell) { return cell.n_corners == 3; }))
      {
        mesh = split_into_quadrilaterals(mesh);
        warnings.emplace_back("The element needs quadrilaterals, so each triangle of the mesh was "
                              "split into three, and any quadrilateral into four.");
      }
      if (!parameters.file.empty())
        orient_consistently(mesh);
      return mesh;
    }

    /**
     * Labels come after the initial refinement, but that must already follow the arcs which they
     * name.
     */
    void
    attach_circles_by_labels(const MeshParameters &parameters,
                             const Vocabulary &constants,
                             const Labels &labels,
                             CoarseMesh &mesh)
    {
      if (parameters.circles.empty())
        return;
      CoarseMesh labelled = mesh;
      Messages ignored;
      labels.apply(labelled, ignored);
      attach_circles(parameters.circles, constants, labelled);
      mesh.circles = labelled.circles;
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        for (unsigned int i = 0; i < 4; ++i)
          if (mesh.circles.count(labelled.cells[c].boundaries[i]) > 0)
            mesh.cells[c].boundaries[i] = labelled.cells[c].boundaries[i];
    }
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
  {
    mesh = with_cells_of(n_corners, std::move(mesh), parameters, warnings);
    const Labels labels(parameters, constants, mesh);
    attach_circles_by_labels(parameters, constants, labels, mesh);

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
    if (vertex_map.moves())
      unmoved = mesh;
    build(mesh);
    refine_coarse_cells(*cells, n_refinements);
  }

  void
  Forest::build(const CoarseMesh &mesh)
  {
    coarse_mesh = vertex_map(mesh);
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
