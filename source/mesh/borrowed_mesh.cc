#include "mesh/borrowed_mesh.h"

#include "base/collective.h"
#include "base/deal_ii_versions.h"
#include "base/text.h"
#include "mesh/leaf_mesh.h"
#include "mesh/misplacement.h"
#include "mesh/overlap.h"
#include "mesh/refinement_history.h"
#include "mesh/triangulation_check.h"

#include <midside/base/errors.h>

#include <deal.II/distributed/shared_tria.h>

namespace midside
{
  namespace
  {
    /**
     * Null unless it has artificial cells. Beside these, deal.II misses constraints on triangles,
     * whose hanging nodes can also depend on cells beyond the ghosts.
     */
    std::unique_ptr<Triangulation>
    copy_without_artificial_cells(const Triangulation &given)
    {
      using Shared = dealii::parallel::shared::Triangulation<2>;
      const auto *shared = dynamic_cast<const Shared *>(&given);
      if (shared == nullptr || !shared->with_artificial_cells())
        return nullptr;
      auto copy = std::make_unique<Shared>(communicator_of(given), Triangulation::none, false,
                                           Shared::partition_custom_signal);
      const boost::signals2::scoped_connection keep_owners = copy->signals.create.connect([&] {
        for (const auto &cell : copy->active_cell_iterators())
          cell->set_subdomain_id(
            shared->get_true_subdomain_ids_of_cells()[cell->active_cell_index()]);
      });
      copy->copy_triangulation(given);
      return copy;
    }

    /** Whether each cell is a quarter of its parent, up to rounding. */
    bool
    has_nested_cells(const Triangulation &triangulation)
    {
      for (const auto &cell : triangulation.cell_iterators())
        for (unsigned int c = 0; c < cell->n_children(); ++c)
        {
          const CellGeometry parent = CellGeometry::of(cell);
          const CellGeometry quarter = parent.quarter(c);
          for (const unsigned int v : cell->vertex_indices())
            if (cell->child(c)->vertex(v).distance(quarter.corners[v]) >
                largest_misplacement(parent.corners[c], parent.corners[v]) +
                  largest_misplacement(parent.corners[0], parent.corners[3]))
              return false;
        }
      return true;
    }

    /** The least and the greatest of what the ranks have seen, for a list of things. */
    struct Agreement
    {
      explicit Agreement(const std::size_t n)
        : least(n, infinity)
        , greatest(n, -infinity)
      {}

      void
      see(const std::size_t i, const double value)
      {
        least[i] = std::min(least[i], value);
        greatest[i] = std::max(greatest[i], value);
      }

      /** Returns whether there is no dispute. Collective. */
      bool
      reach(MPI_Comm communicator)
      {
        mpi::min(least, communicator, least);
        mpi::max(greatest, communicator, greatest);
        return std::equal(least.begin(), least.end(), greatest.begin(), std::greater_equal<>());
      }

      std::vector<double> least;
      std::vector<double> greatest;
    };

    void
    refuse_overlap(const CoarseMesh &mesh)
    {
      if (const auto cells = find_overlap(mesh))
        throw InputError("Triangulation",
                         "two cells overlap near " +
                           short_text(mesh.geometry(mesh.cells[(*cells)[0]]).centre()) + ".");
    }
  } // namespace

  BorrowedMesh::BorrowedMesh(const Triangulation &given, const bool is_axisymmetric)
    : box(check_triangulation(given, is_axisymmetric))
    , ids(given, is_axisymmetric)
    , given(given)
    , copy(copy_without_artificial_cells(given))
    , coarse(ids.parts())
    , roots_show_all(!on_any_rank(!has_nested_cells(given), communicator_of(given)))
  {
    take_root_cells();
    label_roots();
    if (roots_show_all)
      refuse_overlap(coarse);
  }

  void
  BorrowedMesh::take_root_cells()
  {
    unsigned int n_vertices = 0;
    for (const auto &root : given.cell_iterators_on_level(0))
    {
      CoarseCell &cell = coarse.cells.emplace_back();
      cell.n_corners = root->n_vertices();
      cell.index.block = root->index();
      for (unsigned int i = 0; i < cell.n_corners; ++i)
      {
        cell.vertices[i] = root->vertex_index(cell.corner_number(i));
        n_vertices = std::max(n_vertices, cell.vertices[i] + 1);
      }
    }
    // The vertices keep their numbers. A rank need not know where other ranks have moved theirs.
    Agreement places(2 * std::size_t{n_vertices});
    for (const CoarseCell &cell : coarse.cells)
      for (unsigned int i = 0; i < cell.n_corners; ++i)
        for (const unsigned int d : {0, 1})
          places.see(2 * std::size_t{cell.vertices[i]} + d,
                     given.get_vertices()[cell.vertices[i]][d]);
    roots_show_all = places.reach(communicator_of(given)) && roots_show_all;
    for (std::size_t v = 0; v < n_vertices; ++v) // an unused one must not widen the box
      coarse.vertices.push_back(std::isfinite(places.least[2 * v])
                                  ? Point(places.least[2 * v], places.least[2 * v + 1])
                                  : corners_of(box)[0]);
  }

  void
  BorrowedMesh::label_roots()
  {
    Agreement regions(coarse.cells.size());
    Agreement boundaries(4 * coarse.cells.size());
    for (const auto &cell : given.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        const std::size_t root = CellAddress::of(cell).coarse_cell;
        regions.see(root, ids.region_of(cell));
        // An edge on the boundary has the number of the root's edge that it lies in.
        const std::array<unsigned int, 4> of_edges = ids.boundaries_of(cell);
        for (unsigned int e = 0; e < 4; ++e)
          if (of_edges[e] != no_index)
            boundaries.see(4 * root + e, of_edges[e]);
      }
    has_whole_edges = boundaries.reach(communicator_of(given));
    roots_show_all = regions.reach(communicator_of(given)) && has_whole_edges && roots_show_all;
    for (std::size_t c = 0; c < coarse.cells.size(); ++c)
    {
      CoarseCell &cell = coarse.cells[c];
      cell.region = static_cast<unsigned int>(regions.least[c]);
      for (unsigned int i = 0; i < cell.n_corners; ++i)
        if (const std::size_t e = 4 * c + cell.edge_number(i);
            boundaries.least[e] == boundaries.greatest[e])
          cell.boundaries[i] = static_cast<unsigned int>(boundaries.least[e]);
    }
  }

  const CoarseMesh &
  BorrowedMesh::layout()
  {
    if (!roots_show_all && !of_leaves)
      refuse_overlap(of_leaves.emplace(mesh_of_leaves(given, ids)));
    return of_leaves ? *of_leaves : coarse;
  }
} // namespace midside
