#include "mesh/mesh.h"

#include "base/collective.h"
#include "base/deal_ii_versions.h"
#include "base/text.h"
#include "mesh/curved_cells.h"
#include "mesh/misplacement.h"
#include "mesh/part_ids.h"

#include <midside/base/errors.h>

#include <cstring>

namespace midside
{
  namespace
  {
    Cell
    describe(const CellIterator &iterator, const CurvedCells &shapes)
    {
      Cell cell;
      cell.geometry = shapes.geometry(iterator);
      cell.region = iterator->material_id();
      cell.level = iterator->level();
      cell.index = iterator->index();
      return cell;
    }
  } // namespace

  Mesh::Mesh(const Triangulation &triangulation, const CoarseMesh &coarse, const PartIds *ids)
    : triangulation(triangulation)
    , coarse(coarse)
    , communicator(communicator_of(triangulation))
    , n_corners(coarse.cells[0].n_corners)
  {
    cells.reserve(triangulation.n_active_cells());
    const CurvedCells shapes(triangulation, coarse);
    const std::vector<Vector2> of_vertex = misplacements(triangulation, shapes.vertices());
    long double own_area = 0; // the roundings of equal terms add up
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        CellGeometry &geometry = cells.emplace_back(describe(cell, shapes)).geometry;
        own_area += geometry.area();
        for (unsigned int v = 0; v < n_corners; ++v)
          for (const unsigned int i : {0, 1})
            geometry.misplacement[i] =
              std::max(geometry.misplacement[i], of_vertex[cell->vertex_index(v)][i]);
      }
    n_owned = cells.size();
    area = mpi::sum(static_cast<double>(own_area), communicator);
    if (!coarse.circles.empty() || !coarse.bends.empty()) // a curve can bulge into its cell
      collectively(communicator, [&] {
        for (const Cell &cell : cells)
          check_cell(cell.geometry, coarse.bends.empty() ? "Mesh/Circles" : "Mesh/Curves",
                     "the mesh is too coarse for the arc: the cell");
      });
    walk_faces(shapes);
    find_neighbours();
    if (ids != nullptr)
      translate(*ids);
    find_boundary_edges();
    find_similar_cells();
  }

  // Cells are matched by the indices of their faces: deal.II's functions for the neighbours across
  // a hanging edge fail on triangles.
  void
  Mesh::walk_faces(const CurvedCells &shapes)
  {
    struct Visitor
    {
      CellEdge side{no_index, 0};
      unsigned int half = no_index;
    };

    std::vector<Visitor> first_visitor(triangulation.n_raw_faces());
    facets.reserve(2 * cells.size());

    const auto arrive = [&](const unsigned int face, const Visitor &here) {
      const Visitor &there = first_visitor[face];
      if (there.side.cell != no_index)
      {
        const bool here_is_first =
          there.half != no_index || (here.half == no_index && !is_owned(here.side.cell) &&
                                     iterator(here.side.cell)->global_active_cell_index() <
                                       iterator(there.side.cell)->global_active_cell_index());
        facets.push_back(here_is_first ? Facet{{{here.side, there.side}}, there.half}
                                       : Facet{{{there.side, here.side}}, here.half});
      }
      else if (is_owned(here.side.cell))
        first_visitor[face] = here;
    };
    const auto visit = [&](const unsigned int c) {
      const CellIterator cell = iterator(c);
      for (unsigned int e = 0; e < n_corners; ++e)
      {
        const auto face = cell->face(e);
        if (face->at_boundary())
          cells[c].boundaries[e] = face->boundary_id();
        else if (!face->has_children())
          arrive(face->index(), {{c, e}, no_index});
        else
          for (const unsigned int child : {0, 1})
          {
            const unsigned int start = cell->vertex_index(geometry(c).edge_corners(e)[0]);
            const auto part = face->child(child);
            arrive(
              part->index(),
              {{c, e}, part->vertex_index(0) == start || part->vertex_index(1) == start ? 0U : 1U});
          }
      }
    };

    for (unsigned int c = 0; c < n_owned; ++c)
      visit(c);
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_ghost())
      {
        const std::size_t n_before = facets.size();
        cells.push_back(describe(cell, shapes));
        visit(cells.size() - 1);
        if (facets.size() == n_before)
          cells.pop_back();
      }
  }

  // A program need not keep the ids and the vertices of its ghost cells up to date.
  void
  Mesh::translate(const PartIds &ids)
  {
    struct OfOwner
    {
      unsigned int region;
      std::array<unsigned int, 4> boundaries;
      std::array<std::array<double, 2>, 4> corners;
    };

    std::vector<OfOwner> of_owners(n_owned);
    for (unsigned int c = 0; c < n_owned; ++c)
    {
      of_owners[c] = {ids.region_of(iterator(c)), ids.boundaries_of(iterator(c)), {}};
      for (unsigned int v = 0; v < 4; ++v)
        of_owners[c].corners[v] = {{geometry(c).corners[v][0], geometry(c).corners[v][1]}};
    }
    exchange(of_owners);
    const auto corner_of = [&](const unsigned int c, const unsigned int v) {
      return Point(of_owners[c].corners[v][0], of_owners[c].corners[v][1]);
    };
    collectively(communicator, [&] {
      for (const Facet &facet : facets)
      {
        const auto [c, e] = facet.sides[0];
        for (const unsigned int v : geometry(c).edge_corners(e))
          if (corner_of(c, v) != geometry(c).corners[v])
            throw InputError("Triangulation",
                             "the ranks disagree on the place of the vertex at " +
                               short_text(corner_of(c, v)) +
                               ". Call communicate_locally_moved_vertices() after moving it.");
      }
    });
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      cells[c].region = of_owners[c].region;
      cells[c].boundaries = of_owners[c].boundaries;
      for (unsigned int v = 0; v < 4; ++v)
        cells[c].geometry.corners[v] = corner_of(c, v);
    }
  }

  void
  Mesh::find_boundary_edges()
  {
    for (unsigned int c = 0; c < n_owned; ++c)
      for (unsigned int e = 0; e < n_corners; ++e)
        if (cells[c].boundaries[e] != no_index)
          boundary_edges.push_back({{c, e}, cells[c].boundaries[e]});
  }

  void
  Mesh::find_neighbours()
  {
    for (const Facet &facet : facets)
    {
      const auto [own, other] = std::minmax(facet.sides[0].cell, facet.sides[1].cell);
      if (!is_owned(other))
      {
        Neighbour &neighbour = neighbours[iterator(other)->subdomain_id()];
        neighbour.sent.push_back(own);
        neighbour.received.push_back(other);
      }
    }
    // Both ranks see the same facets, so the same order needs no message.
    for (auto &[rank, neighbour] : neighbours)
      for (std::vector<unsigned int> *list : {&neighbour.sent, &neighbour.received})
      {
        std::sort(list->begin(), list->end(), [&](const unsigned int a, const unsigned int b) {
          return iterator(a)->global_active_cell_index() < iterator(b)->global_active_cell_index();
        });
        list->erase(std::unique(list->begin(), list->end()), list->end());
      }
  }

  void
  Mesh::find_similar_cells()
  {
    constexpr std::size_t max_classes = 4096;
    using Sides = std::array<double, 4>;
    std::map<Sides, unsigned int> known;
    for (unsigned int c = 0; c < n_owned; ++c)
    {
      const CellGeometry &cell = geometry(c);
      const Vector2 a = cell.corners[1] - cell.corners[0];
      const Vector2 b = cell.corners[2] - cell.corners[0];
      const double unit =
        similarity_resolution * cell.area() / std::sqrt(a.norm_square() + b.norm_square());
      if (cell.is_curved() || cell.twist().norm_square() > square(unit))
        continue;
      const Sides sides = {{std::rint(a[0] / unit), std::rint(a[1] / unit), std::rint(b[0] / unit),
                            std::rint(b[1] / unit)}};
      if (const auto found = known.find(sides); found != known.end())
        cells[c].similarity_class = found->second;
      else if (representatives.size() < max_classes)
      {
        cells[c].similarity_class = known[sides] = representatives.size();
        representatives.push_back(c);
      }
    }
  }

  GridIndex
  Mesh::grid_index(const unsigned int cell) const
  {
    std::vector<unsigned int> path;
    CellIterator ancestor = iterator(cell);
    for (; ancestor->level() > 0; ancestor = ancestor->parent())
      path.push_back(ancestor->parent()->child_iterator_to_index(ancestor));
    GridIndex index = coarse.cells[ancestor->index()].index;
    for (auto child = path.rbegin(); child != path.rend(); ++child)
      index = index.child(*child);
    return index;
  }

  // deal.II's exchange_cell_data_to_ghosts() would walk the cells and serialise each value on every
  // call, and would serve the ghosts that touch in a corner too.
  void
  Mesh::exchange_bytes(char *values, const std::size_t size) const
  {
    constexpr int tag = 7301; // any that deal.II does not use
    std::vector<std::vector<char>> buffers;
    std::vector<MPI_Request> requests;
    for (const auto &[rank, neighbour] : neighbours)
    {
      std::vector<char> &buffer = buffers.emplace_back();
      for (const unsigned int c : neighbour.sent)
        buffer.insert(buffer.end(), values + c * size, values + (c + 1) * size);
      MPI_Isend(buffer.data(), static_cast<int>(buffer.size()), MPI_BYTE, static_cast<int>(rank),
                tag, communicator, &requests.emplace_back());
    }
    for (const auto &[rank, neighbour] : neighbours)
    {
      std::vector<char> buffer(neighbour.received.size() * size);
      MPI_Recv(buffer.data(), static_cast<int>(buffer.size()), MPI_BYTE, static_cast<int>(rank),
               tag, communicator, MPI_STATUS_IGNORE);
      for (std::size_t i = 0; i < neighbour.received.size(); ++i)
        std::memcpy(values + neighbour.received[i] * size, &buffer[i * size], size);
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  }
} // namespace midside
