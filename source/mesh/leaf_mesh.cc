#include "mesh/leaf_mesh.h"

#include "base/collective.h"
#include "base/deal_ii_versions.h"
#include "mesh/misplacement.h"

#include <boost/serialization/array.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

namespace midside
{
  namespace
  {
    /** A cell's corners and hanging vertices, counter-clockwise. */
    struct Leaf
    {
      using Place = std::array<double, 2>;

      unsigned int region = 0;
      /** Each with the boundary of the edge that starts there. */
      std::vector<std::pair<Place, unsigned int>> outline;

      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &region &outline;
      }
    };

    Leaf
    leaf_of(const CellIterator &cell, const PartIds &ids)
    {
      Leaf leaf{ids.region_of(cell), {}};
      const auto add = [&](const Point &vertex, const unsigned int boundary) {
        leaf.outline.push_back({{{vertex[0], vertex[1]}}, boundary});
      };
      const CoarseCell order{{}, cell->n_vertices()};
      for (unsigned int i = 0; i < order.n_corners; ++i)
      {
        const unsigned int e = order.edge_number(i);
        add(cell->vertex(order.corner_number(i)), ids.boundaries_of(cell)[e]);
        if (cell->face(e)->has_children())
          add(cell->get_triangulation().get_vertices()[middle_vertex(cell->face(e))], no_index);
      }
      return leaf;
    }

    class LeafJoiner
    {
    public:
      LeafJoiner(CoarseMesh &mesh, const unsigned int n_corners)
        : mesh(mesh)
        , n_corners(n_corners)
      {}

      void
      add(const Leaf &leaf)
      {
        const unsigned int n = leaf.outline.size();
        if (n == n_corners)
          return add_cell(leaf);
        Leaf::Place centre{};
        for (const auto &[place, boundary] : leaf.outline)
          centre = {{centre[0] + place[0] / n, centre[1] + place[1] / n}};
        for (unsigned int i = 0; i < n; ++i)
          add_cell(
            {leaf.region,
             {leaf.outline[i], {leaf.outline[(i + 1) % n].first, no_index}, {centre, no_index}}});
      }

    private:
      void
      add_cell(const Leaf &leaf)
      {
        CoarseCell &cell = mesh.cells.emplace_back();
        cell.n_corners = leaf.outline.size();
        cell.region = leaf.region;
        for (unsigned int i = 0; i < cell.n_corners; ++i)
        {
          const auto &[place, boundary] = leaf.outline[i];
          const auto [entry, is_new] = numbers.try_emplace(place, mesh.vertices.size());
          if (is_new)
            mesh.vertices.emplace_back(place[0], place[1]);
          cell.vertices[i] = entry->second;
          cell.boundaries[i] = boundary;
        }
      }

      CoarseMesh &mesh;
      const unsigned int n_corners;
      /** Ranks number their vertices differently, so these are known by their places. */
      std::map<Leaf::Place, unsigned int> numbers;
    };
  } // namespace

  CoarseMesh
  mesh_of_leaves(const Triangulation &triangulation, const PartIds &ids)
  {
    std::vector<Leaf> own;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        own.push_back(leaf_of(cell, ids));
    CoarseMesh mesh = ids.parts();
    LeafJoiner joiner(mesh, triangulation.begin()->n_vertices());
    for (const std::vector<Leaf> &of_rank : mpi::all_gather(communicator_of(triangulation), own))
      for (const Leaf &leaf : of_rank)
        joiner.add(leaf);
    mesh.separate_pinches(); // the two sides of a slit have the same places
    return mesh;
  }
} // namespace midside
