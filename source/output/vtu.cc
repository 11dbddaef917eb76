#include "output/vtu.h"

#include "base/collective.h"
#include "output/vtu_file.h"

#include <deal.II/base/data_out_base.h>

#include <regex>

namespace midside
{
  namespace
  {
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

    void
    add_piece(const CellGeometry &geometry,
              const unsigned int cell,
              const CellGeometry &piece,
              const Fields &fields,
              VtuPiece &file)
    {
      const auto append = [](VtuPiece::Array &array, const Vector2 &value) {
        array.values.push_back(value[0]);
        if (array.n_components > 1)
          array.values.insert(array.values.end(), {value[1], 0});
      };
      for (unsigned int i = 0; i < file.n_corners; ++i)
      {
        const unsigned int v = file.n_corners == 3 ? i : std::array{0U, 1U, 3U, 2U}[i];
        append(file.points,
               geometry.is_curved() ? geometry.map(piece.corners[v]) : geometry.corners[v]);
        for (std::size_t f = 0; f < fields.size(); ++f)
          append(file.fields[f], fields[f].value(cell, piece.corners[v]));
      }
    }
  } // namespace

  void
  write_fields(const Path &directory,
               const unsigned int cycle,
               const Mesh &mesh,
               const Fields &fields)
  {
    VtuPiece file{mesh.n_corners};
    for (const Field &field : fields)
      file.fields.push_back({field.name, field.is_vector ? 3U : 1U});
    const auto piece_name = [&](const unsigned int rank) {
      return stem(cycle) + "." + std::to_string(rank) + ".vtu";
    };
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        for (const CellGeometry &piece : pieces_of(mesh.geometry(c), mesh.area))
          add_piece(mesh.geometry(c), c, piece, fields, file);
      if (mesh.n_owned > 0)
        write_file(directory / piece_name(mpi::this_mpi_process(mesh.communicator)),
                   [&](std::ostream &out) { file.write(out); });
    });

    const std::vector<unsigned int> n_cells = mpi::gather(mesh.communicator, mesh.n_owned);
    on_root(mesh.communicator, [&] {
      std::vector<std::string> pieces;
      for (unsigned int rank = 0; rank < n_cells.size(); ++rank)
        if (n_cells[rank] > 0)
          pieces.push_back(piece_name(rank));
      write_file(directory / (stem(cycle) + ".pvtu"),
                 [&](std::ostream &out) { file.write_list(pieces, out); });
    });
  }

  void
  remove_fields(const Path &directory, const unsigned int first_cycle)
  {
    static const std::regex ours(R"(solution-(\d{4}|\d{6})\.(\d+\.vtu|pvtu))");
    std::error_code ignored;
    std::vector<Path> stale = {directory / "solution.pvd"};
    for (const auto &entry : std::filesystem::directory_iterator(directory, ignored))
    {
      const std::string name = entry.path().filename();
      if (std::smatch match;
          std::regex_match(name, match, ours) && std::stoul(match.str(1)) >= first_cycle)
        stale.push_back(entry.path());
    }
    for (const Path &file : stale)
      if (std::filesystem::is_regular_file(file, ignored))
        std::filesystem::remove(file, ignored);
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
               [&](std::ostream &out) { dealii::DataOutBase::write_pvd_record(out, steps); });
  }
} // namespace midside
