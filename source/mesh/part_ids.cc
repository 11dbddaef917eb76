#include "mesh/part_ids.h"

#include "base/collective.h"
#include "base/deal_ii_versions.h"
#include "mesh/axis.h"

#include <boost/serialization/set.hpp>
#include <boost/serialization/utility.hpp>

namespace midside
{
  namespace
  {
    template <typename Value>
    std::set<Value>
    union_over_ranks(const std::set<Value> &own, MPI_Comm communicator)
    {
      std::set<Value> all;
      for (const std::set<Value> &of_rank : mpi::all_gather(communicator, own))
        all.insert(of_rank.begin(), of_rank.end());
      return all;
    }
  } // namespace

  PartIds::PartIds(const Triangulation &triangulation, const bool is_axisymmetric)
    : is_axisymmetric(is_axisymmetric)
  {
    std::set<unsigned int> materials;
    std::set<BoundaryId> ids;
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        materials.insert(cell->material_id());
        for (const auto &face : cell->face_iterators())
          if (face->at_boundary())
            ids.insert(id_of(face));
      }
    for (const unsigned int id : union_over_ranks(materials, communicator_of(triangulation)))
      named.regions.set_used(regions[id] = named.regions.add({std::to_string(id)}));
    for (const BoundaryId &id : union_over_ranks(ids, communicator_of(triangulation)))
    {
      const auto [number, is_on_axis] = id;
      std::vector<std::string> names = {std::to_string(number)};
      if (is_on_axis)
        names.emplace_back(name_of_axis);
      named.boundaries.set_used(boundaries[id] = named.boundaries.add(names));
      if (is_on_axis)
        named.axis.insert(boundaries[id]);
    }
  }

  PartIds::BoundaryId
  PartIds::id_of(const Triangulation::face_iterator &face) const
  {
    return {face->boundary_id(),
            is_axisymmetric && face->vertex(0)[0] == 0 && face->vertex(1)[0] == 0};
  }

  unsigned int
  PartIds::region_of(const CellIterator &cell) const
  {
    return regions.at(cell->material_id());
  }

  std::array<unsigned int, 4>
  PartIds::boundaries_of(const CellIterator &cell) const
  {
    std::array<unsigned int, 4> of_edges = {{no_index, no_index, no_index, no_index}};
    for (const unsigned int e : cell->face_indices())
      if (cell->at_boundary(e))
        of_edges[e] = boundaries.at(id_of(cell->face(e)));
    return of_edges;
  }
} // namespace midside
