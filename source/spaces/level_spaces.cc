#include "spaces/level_spaces.h"

namespace midside
{
  namespace
  {
    Numbering
    number_level(const Mesh &mesh, const Element &element, const unsigned int number)
    {
      const Triangulation &triangulation = mesh.triangulation;
      const Hierarchy::Level &level = mesh.hierarchy().levels[number];
      const unsigned int n = element.n_unknowns();
      // Vertices and edges go by deal.II's indices, and a centre by its cell's place.
      const unsigned int first_edge = triangulation.n_vertices();
      const unsigned int first_centre =
        first_edge + (n > mesh.n_corners ? triangulation.n_raw_faces() : 0);
      std::vector<unsigned int> nodes(level.members.size() * n);
      for (unsigned int m = 0; m < level.members.size(); ++m)
      {
        const CellIterator cell(&triangulation, static_cast<int>(number), level.members[m].index);
        for (unsigned int i = 0; i < n; ++i)
          nodes[m * n + i] = i < mesh.n_corners ? cell->vertex_index(i)
                             : i < 2 * mesh.n_corners
                               ? first_edge + cell->face_index(i - mesh.n_corners)
                               : first_centre + m;
      }
      std::vector<Numbering::SharedNode> shared;
      for (const auto &[m, corners] : level.on_border)
        for (unsigned int i = 0; i < n; ++i)
          shared.emplace_back(nodes[m * n + i],
                              Hierarchy::key_at(corners, mesh.n_corners, element.node(i)));
      return {mesh.communicator, n, std::move(nodes),
              static_cast<unsigned int>(first_centre + level.members.size()), shared};
    }

    Interpolation
    between_levels(const Numbering &coarse,
                   const Numbering &fine,
                   const std::vector<Hierarchy::Member> &members,
                   const std::array<LocalMatrix, 4> &embeddings)
    {
      Interpolation interpolation;
      std::vector<bool> has_row(fine.n_local());
      for (unsigned int m = 0; m < members.size(); ++m)
        for (unsigned int i = 0; i < fine.n_per_cell; ++i)
          if (const unsigned int node = fine.indices(m)[i]; !has_row[node])
          {
            has_row[node] = true;
            interpolation.add_row(node, coarse.indices(members[m].parent),
                                  embeddings[members[m].child][i], coarse.n_per_cell);
          }
      return interpolation;
    }
  } // namespace

  LocalMatrix
  values_at_nodes(const Element &coarse,
                  const Element &element,
                  const std::optional<unsigned int> child)
  {
    const CellGeometry unit_cell = CellGeometry::unit_cell(coarse.n_corners);
    const CellGeometry part = child ? unit_cell.quarter(*child) : unit_cell;
    const CellModes modes(coarse, unit_cell);
    const OwnCellBasis basis(coarse, unit_cell);
    LocalMatrix values{};
    for (unsigned int i = 0; i < element.n_unknowns(); ++i)
    {
      values[i] = basis.view().to_shapes(modes.values(part.map(element.node(i))));
      constexpr double denominator = 64; // rounding to it makes the zeros exact
      for (double &value : values[i])
        value = std::round(value * denominator) / denominator;
    }
    return values;
  }

  LevelSpaces::LevelSpaces(const Space &space)
    : element(space.element.unknowns == Unknowns::nodal_values
                ? space.element
                : internal::linear_element(space.mesh.n_corners))
  {
    const Mesh &mesh = space.mesh;
    std::array<LocalMatrix, 4> embeddings{};
    for (unsigned int child = 0; child < 4; ++child)
      embeddings[child] = values_at_nodes(element, element, child);
    const LocalMatrix in_space = values_at_nodes(element, space.element);

    Vector lacks_row = space.not_hanging();
    std::vector<unsigned int> member_of_cell(mesh.n_owned);
    for (unsigned int l = 0; l < mesh.hierarchy().levels.size(); ++l)
    {
      const std::vector<Hierarchy::Member> &members = mesh.hierarchy().levels[l].members;
      Level &level = levels.emplace_back(Level{number_level(mesh, element, l)});
      level.on_rim = level.numbering.zero_vector();
      if (l > 0)
        level.from_coarser =
          between_levels(levels[l - 1].numbering, level.numbering, members, embeddings);
      for (unsigned int m = 0; m < members.size(); ++m)
        if (const unsigned int c = members[m].cell; c != no_index)
        {
          member_of_cell[c] = m;
          for (unsigned int i = 0; i < space.n_per_cell; ++i)
            if (const unsigned int unknown = space.indices(c)[i];
                unknown < space.n_owned() && std::exchange(lacks_row[unknown], 0) != 0)
              level.to_space.add_row(unknown, level.numbering.indices(m), in_space[i],
                                     element.n_unknowns());
        }
    }

    for (const Facet &facet : mesh.facets)
      if (const CellEdge &fine = facet.sides[0]; facet.is_hanging() && mesh.is_owned(fine.cell))
      {
        Level &level = levels[mesh.cells[fine.cell].level];
        for (const unsigned int i : element.on_edge(fine.edge))
          level.on_rim[level.numbering.indices(member_of_cell[fine.cell])[i]] = 1;
      }
    for (Level &level : levels)
      level.numbering.sum_over_ranks(level.on_rim);
  }
} // namespace midside
