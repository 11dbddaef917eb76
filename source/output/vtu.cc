#include "output/vtu.h"

#include "base/collective.h"
#include "base/deal_ii_versions.h"

#include <deal.II/base/data_out_base.h>

namespace midside
{
  namespace
  {
    namespace vtk = dealii::DataOutBase;

    std::string
    stem(const unsigned int cycle)
    {
      return "solution-" + dealii::Utilities::int_to_string(cycle, cycle < 10000 ? 4 : 6);
    }

    /**
     * In its unit cell: the straight pieces that show a cell. A curved one is quartered until the
     * eye cannot tell them from it.
     */
    std::vector<CellGeometry>
    pieces_of(const CellGeometry &cell, const double area_of_domain)
    {
      double bulge = 0;
      for (unsigned int e = 0; e < cell.n_corners; ++e)
        for (const double t : {0.25, 0.5, 0.75})
          if (cell.is_curved(e))
            bulge = std::max(bulge, cell.blending().bends[e].offset(t).norm());
      constexpr double visible = 1e-4; // of the domain's size
      constexpr std::size_t most_pieces = 256;
      std::vector<CellGeometry> pieces = {CellGeometry::unit_cell(cell.n_corners)};
      for (; bulge > visible * std::sqrt(area_of_domain) && pieces.size() < most_pieces; bulge /= 4)
        for (const CellGeometry &piece : std::exchange(pieces, {}))
          for (unsigned int child = 0; child < 4; ++child)
            pieces.push_back(piece.quarter(child));
      return pieces;
    }

    vtk::Patch<2>
    as_patch(const Mesh &mesh,
             const unsigned int cell,
             const CellGeometry &piece,
             const Fields &fields,
             const unsigned int n_components)
    {
      vtk::Patch<2> patch;

      patch.reference_cell = reference_cell_with(mesh.n_corners);
      // deal.II takes a triangle's points from the rows after the data.
      patch.points_are_available = mesh.n_corners == 3;
      patch.data.reinit(n_components + (patch.points_are_available ? 2 : 0), mesh.n_corners);
      for (unsigned int v = 0; v < mesh.n_corners; ++v)
      {
        const CellGeometry &geometry = mesh.geometry(cell);
        patch.vertices[v] =
          geometry.is_curved() ? geometry.map(piece.corners[v]) : geometry.corners[v];
        unsigned int row = 0;
        const auto append = [&](const Vector2 &value, const bool both) {
          for (unsigned int d = 0; d < (both ? 2U : 1U); ++d)
            patch.data(row++, v) = static_cast<float>(value[d]);
        };
        for (const Field &field : fields)
          append(field.value(cell, piece.corners[v]), field.is_vector);
        if (patch.points_are_available)
          append(patch.vertices[v], true);
      }
      return patch;
    }
  } // namespace

  void
  write_fields(const Path &directory,
               const unsigned int cycle,
               const Mesh &mesh,
               const Fields &fields)
  {
    std::vector<std::string> names;
    std::vector<std::tuple<unsigned int, unsigned int, std::string,
                           dealii::DataComponentInterpretation::DataComponentInterpretation>>
      vectors;
    for (const Field &field : fields)
    {
      if (field.is_vector)
        vectors.emplace_back(names.size(), names.size() + 1, field.name,
                             dealii::DataComponentInterpretation::component_is_part_of_vector);
      names.insert(names.end(), field.is_vector ? 2 : 1, field.name);
    }
    vtk::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level = fastest_vtu_compression;

    const auto piece_name = [&](const unsigned int rank) {
      return stem(cycle) + "." + std::to_string(rank) + ".vtu";
    };
    collectively(mesh.communicator, [&] {
      std::vector<vtk::Patch<2>> patches;
      patches.reserve(mesh.n_owned);
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        for (const CellGeometry &piece : pieces_of(mesh.geometry(c), mesh.area))
        {
          patches.push_back(as_patch(mesh, c, piece, fields, names.size()));
          patches.back().patch_index = patches.size() - 1;
        }
      if (!patches.empty())
        write_file(directory / piece_name(mpi::this_mpi_process(mesh.communicator)),
                   [&](std::ostream &out) { vtk::write_vtu(patches, names, vectors, flags, out); });
    });

    const std::vector<unsigned int> n_cells = mpi::gather(mesh.communicator, mesh.n_owned);
    on_root(mesh.communicator, [&] {
      std::vector<std::string> pieces;
      for (unsigned int rank = 0; rank < n_cells.size(); ++rank)
        if (n_cells[rank] > 0)
          pieces.push_back(piece_name(rank));
      write_file(directory / (stem(cycle) + ".pvtu"), [&](std::ostream &out) {
        vtk::write_pvtu_record(out, pieces, names, vectors, flags);
      });
    });
  }

  void
  write_series(const Path &directory, const unsigned int first_cycle, const unsigned int last_cycle)
  {
    std::vector<std::pair<double, std::string>> steps;
    for (unsigned int cycle = first_cycle; cycle <= last_cycle; ++cycle)
      if (std::error_code ignored;
          std::filesystem::exists(directory / (stem(cycle) + ".pvtu"), ignored))
        steps.emplace_back(cycle, stem(cycle) + ".pvtu");
    write_file(directory / "solution.pvd",
               [&](std::ostream &out) { vtk::write_pvd_record(out, steps); });
  }
} // namespace midside
