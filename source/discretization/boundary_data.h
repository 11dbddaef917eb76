#pragma once

#include "mesh/mesh.h"
#include "problem/problem.h"

namespace midside
{
  /** What RightHandSides::on_edges has for the edge @p e of a cell; mostly null. */
  inline const BoundaryData *
  own_edge_data(const RightHandSides &data, const Cell &cell, const unsigned int e)
  {
    if (data.on_edges.empty())
      return nullptr;
    const auto found = data.on_edges.find({cell.level, cell.index, e});
    return found == data.on_edges.end() ? nullptr : &found->second;
  }

  /** On the edge @p e of a cell, which must lie on the boundary. */
  inline const BoundaryData &
  boundary_data(const RightHandSides &data, const Cell &cell, const unsigned int e)
  {
    AssertIndexRange(cell.boundaries[e], data.boundary.size());
    const BoundaryData *own = own_edge_data(data, cell, e);
    return own != nullptr ? *own : data.boundary[cell.boundaries[e]][cell.region];
  }

  /** The load that a cell takes on its edge @p e, if that is an inner one and has any; else null.
   */
  inline const Formula *
  inner_load(const RightHandSides &data, const Cell &cell, const unsigned int e)
  {
    const BoundaryData *own =
      cell.boundaries[e] == no_index ? own_edge_data(data, cell, e) : nullptr;
    return own != nullptr ? &own->value : nullptr;
  }
} // namespace midside
