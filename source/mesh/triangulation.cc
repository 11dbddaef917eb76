#include "mesh/triangulation.h"

#include "base/collective.h"
#include "base/deal_ii_versions.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold_lib.h>

#include <boost/serialization/vector.hpp>
#include <p4est_extended.h>

namespace midside
{
  namespace
  {
    using SharedTriangulation = dealii::parallel::shared::Triangulation<2>;

    /**
     * To match p4est's forest, deal.II refines until no flag is set, and smooths the flags even
     * then. Ranks skip that on their own, so the smoothing must be the serial one: newer versions
     * communicate in the other. It adds only what p4est's balance makes up for.
     */
    class ForestTriangulation : public dealii::parallel::distributed::Triangulation<2>
    {
    public:
      using dealii::parallel::distributed::Triangulation<2>::Triangulation;

      bool
      prepare_coarsening_and_refinement() override
      {
        for (const auto &cell : active_cell_iterators())
          if (cell->refine_flag_set() != 0 || cell->coarsen_flag_set())
            // NOLINTNEXTLINE(bugprone-parent-virtual-call)
            return dealii::Triangulation<2>::prepare_coarsening_and_refinement();
        return false;
      }
    };

    std::vector<dealii::CellData<2>>
    cell_data(const CoarseMesh &mesh)
    {
      std::vector<dealii::CellData<2>> cells(mesh.cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
      {
        const auto &v = mesh.cells[c].vertices;
        if (mesh.cells[c].n_corners == 3)
          cells[c].vertices = {v[0], v[1], v[2]};
        else
          cells[c].vertices = {v[0], v[1], v[3], v[2]};
        cells[c].material_id = mesh.cells[c].region;
      }
      return cells;
    }

    dealii::SubCellData
    boundary_data(const CoarseMesh &mesh)
    {
      dealii::SubCellData data;
      for (const CoarseCell &cell : mesh.cells)
        for (unsigned int i = 0; i < cell.n_corners; ++i)
          if (const unsigned int boundary = cell.boundaries[i]; boundary != no_index)
          {
            dealii::CellData<1> &line = data.boundary_lines.emplace_back();
            line.vertices = {cell.vertices[i], cell.next_vertex(i)};
            line.boundary_id = boundary;
            line.manifold_id =
              mesh.circles.count(boundary) > 0 ? boundary : dealii::numbers::flat_manifold_id;
          }
      return data;
    }

    /** A shared triangulation must be given the same flags on every rank. */
    void
    share_flags(Triangulation &triangulation)
    {
      std::vector<unsigned int> own;
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->refine_flag_set() != 0)
          own.push_back(cell->active_cell_index());
      std::vector<bool> flagged(triangulation.n_active_cells());
      for (const std::vector<unsigned int> &of_rank :
           mpi::all_gather(communicator_of(triangulation), own))
        for (const unsigned int index : of_rank)
          flagged[index] = true;
      for (const auto &cell : triangulation.active_cell_iterators())
        if (flagged[cell->active_cell_index()])
          cell->set_refine_flag();
    }
  } // namespace

  std::unique_ptr<Triangulation>
  make_triangulation(const CoarseMesh &mesh, MPI_Comm communicator)
  {
    std::unique_ptr<Triangulation> triangulation;
    // A forest of many trees is dear to set up, and one rank has no use for it. This smoothing is
    // p4est's balance.
    constexpr std::size_t many_trees = 1000;
    if (mesh.cells[0].n_corners == 3)
      triangulation = std::make_unique<SharedTriangulation>(
        communicator, Triangulation::none, false, SharedTriangulation::partition_zorder);
    else if (mesh.cells.size() > many_trees && mpi::n_mpi_processes(communicator) == 1)
      triangulation = std::make_unique<SharedTriangulation>(
        communicator, Triangulation::limit_level_difference_at_vertices, false,
        SharedTriangulation::partition_custom_signal);
    else
      triangulation = std::make_unique<ForestTriangulation>(communicator);
    for (const auto &[boundary, centre] : mesh.circles)
      triangulation->set_manifold(boundary, dealii::SphericalManifold<2>(centre));
    triangulation->create_triangulation(mesh.vertices, cell_data(mesh), boundary_data(mesh));
    return triangulation;
  }

  void
  refine_coarse_cells(Triangulation &triangulation, const unsigned int n)
  {
    auto *forest = dynamic_cast<dealii::parallel::distributed::Triangulation<2> *>(&triangulation);
    if (forest == nullptr || n == 0)
      return triangulation.refine_global(n);
    // p4est makes the fine forest at once, which spares deal.II a round of balancing on each level.
    const std::unique_ptr<p4est_t, void (*)(p4est_t *)> fine(
      p4est_new_ext(communicator_of(*forest), forest->get_p4est()->connectivity, 0,
                    static_cast<int>(n), 1, 0, nullptr, forest),
      p4est_destroy);
    forest->load(fine.get());
  }

  void
  execute_refinement(Triangulation &triangulation)
  {
    if (dynamic_cast<SharedTriangulation *>(&triangulation) != nullptr)
      share_flags(triangulation);
    triangulation.execute_coarsening_and_refinement();
  }

  void
  orient_consistently(CoarseMesh &mesh)
  {
    std::vector<dealii::CellData<2>> cells = cell_data(mesh);
    dealii::GridTools::consistently_order_cells(cells);
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      CoarseCell &cell = mesh.cells[c];
      const auto turn =
        std::find(cell.vertices.begin(), cell.vertices.end(), cells[c].vertices[0]) -
        cell.vertices.begin();
      cell.rotate(turn);
      cell.index = {c, {}};
    }
  }
} // namespace midside
