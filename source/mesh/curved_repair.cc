#include "mesh/curved_repair.h"

namespace midside
{
  namespace
  {
    /** deal.II gets the cell of the corners, and refuses it if that is inverted. */
    bool
    may_start(const CellGeometry &cell)
    {
      return is_valid(cell) && cell.straight().area() > 0;
    }

    /** Gives straight edges the bulge of the most curved one, as far as they run along it. */
    void
    propose_bends(const CoarseMesh &mesh,
                  const CoarseCell &cell,
                  const std::set<std::uint64_t> &free_edges,
                  EdgeBends &proposed)
    {
      const auto chord = [&](const unsigned int i) {
        return mesh.vertices[cell.next_vertex(i)] - mesh.vertices[cell.vertices[i]];
      };
      const auto bulge = [&](const unsigned int i) {
        return mesh.bend(cell, i).offset(0.5).norm();
      };
      unsigned int model = 0;
      for (unsigned int i = 1; i < cell.n_corners; ++i)
        model = bulge(i) > bulge(model) ? i : model;
      for (unsigned int i = 0; i < cell.n_corners; ++i)
      {
        const double share = chord(i) * chord(model) / chord(model).norm_square();
        constexpr double least_share = 0.1;
        if (cell.bends[i] != no_index || std::abs(share) < least_share ||
            free_edges.count(edge_key(cell.vertices[i], cell.next_vertex(i))) == 0)
          continue;
        Bend bend = mesh.bend(cell, model);
        for (unsigned int k = 0; k < bend.coefficients.size(); ++k)
          bend.coefficients[k] *= std::pow(share, k + 2);
        proposed.set(cell.vertices[i], cell.next_vertex(i), bend.trimmed(chord(i)));
      }
    }
  } // namespace

  std::optional<CellGeometry>
  find_invalid_cell(const CoarseMesh &mesh)
  {
    for (const CoarseCell &cell : mesh.cells)
      if (const CellGeometry geometry = mesh.geometry(cell); !may_start(geometry))
        return geometry;
    return std::nullopt;
  }

  unsigned int
  split_flat_corners(CoarseMesh &mesh)
  {
    unsigned int n_split = 0;
    for (std::size_t c = 0, n_cells = mesh.cells.size(); c < n_cells; ++c)
    {
      const CoarseCell cell = mesh.cells[c];
      if (!cell.is_curved() || may_start(mesh.geometry(cell)))
        continue;
      const unsigned int centre = mesh.vertices.size();
      mesh.vertices.push_back(mesh.straight_geometry(cell).centre());
      std::vector<CoarseCell> fan(cell.n_corners, {{}, 3, cell.region});
      for (unsigned int i = 0; i < cell.n_corners; ++i)
      {
        fan[i].vertices = {{cell.vertices[i], cell.next_vertex(i), centre}};
        fan[i].boundaries[0] = cell.boundaries[i];
        fan[i].bends[0] = cell.bends[i];
      }
      if (!std::all_of(fan.begin(), fan.end(),
                       [&](const CoarseCell &part) { return may_start(mesh.geometry(part)); }))
      {
        mesh.vertices.pop_back();
        continue;
      }
      mesh.cells[c] = fan[0];
      mesh.cells.insert(mesh.cells.end(), fan.begin() + 1, fan.end());
      ++n_split;
    }
    return n_split;
  }

  void
  bend_thin_layers(CoarseMesh &mesh, const std::vector<unsigned int> &regions)
  {
    std::set<std::uint64_t> free_edges;
    mesh.for_inner_edges([&](const std::size_t one, const std::size_t other) {
      if (const CoarseCell &cell = mesh.cells[one / 4]; regions[one / 4] == regions[other / 4])
        free_edges.insert(edge_key(cell.vertices[one % 4], cell.next_vertex(one % 4)));
    });
    std::vector<bool> is_settled(mesh.cells.size());
    for (bool has_changed = true; has_changed;)
    {
      EdgeBends proposed;
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        if (const CoarseCell &cell = mesh.cells[c];
            cell.is_curved() && !is_settled[c] && !is_valid(mesh.geometry(cell)))
          propose_bends(mesh, cell, free_edges, proposed);
      const std::vector<CoarseCell> before = mesh.cells;
      mesh.bend_edges(proposed);
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        is_settled[c] = mesh.cells[c].bends == before[c].bends;
      has_changed = std::count(is_settled.begin(), is_settled.end(), false) > 0;
    }
  }
} // namespace midside
