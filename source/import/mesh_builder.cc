#include "import/mesh_builder.h"

#include "base/text.h"

#include <deal.II/grid/grid_tools.h>

#include <regex>
#include <unordered_set>

namespace midside
{
  namespace
  {
    std::uint64_t
    key_of_edge(const RawMesh::Item &cell, const std::size_t e)
    {
      return edge_key(cell.nodes[e], cell.nodes[(e + 1) % cell.nodes.size()]);
    }

    /** The key of each edge, as often as a cell has it. */
    std::vector<std::uint64_t>
    sorted_edges(const RawMesh &mesh)
    {
      std::vector<std::uint64_t> edges;
      for (const RawMesh::Item &cell : mesh.cells)
        for (std::size_t e = 0; e < cell.nodes.size(); ++e)
          edges.push_back(key_of_edge(cell, e));
      std::sort(edges.begin(), edges.end());
      return edges;
    }

    /** By the first node: both ends of an edge of the boundary, and any node between them. */
    std::unordered_multimap<unsigned int, std::vector<unsigned int>>
    nodes_of_outer_edges(const RawMesh &mesh)
    {
      const std::set<std::uint64_t> outer = outer_edges(mesh);
      std::unordered_multimap<unsigned int, std::vector<unsigned int>> edges;
      for (const RawMesh::Item &cell : mesh.cells)
        for (std::size_t e = 0; e < cell.nodes.size(); ++e)
          if (outer.count(key_of_edge(cell, e)) > 0)
          {
            std::vector nodes = {cell.nodes[e], cell.nodes[(e + 1) % cell.nodes.size()]};
            if (!cell.edge_nodes.empty())
              nodes.push_back(cell.edge_nodes[e]);
            edges.emplace(cell.nodes[e], nodes);
          }
      return edges;
    }
  } // namespace

  MeshBuilder::MeshBuilder(RawMesh &mesh, Path file)
    : mesh(mesh)
    , file(std::move(file))
  {}

  unsigned int
  MeshBuilder::index_of(const long label)
  {
    const auto [entry, is_new] = nodes.try_emplace(label, mesh.nodes.size());
    if (is_new)
      mesh.nodes.push_back({{std::numeric_limits<double>::quiet_NaN(), 0, 0}});
    return entry->second;
  }

  unsigned int
  MeshBuilder::add_node(const long label, const std::array<double, 3> &x)
  {
    const unsigned int index = index_of(label);
    if (!std::isnan(mesh.nodes[index][0]) && mesh.nodes[index] != x)
      refuse_mesh(file, "the node " + std::to_string(label) +
                          " is defined twice, in different places. Number the nodes anew.");
    mesh.nodes[index] = x;
    return index;
  }

  RawMesh::Item &
  MeshBuilder::add_item(const unsigned int dimension,
                        const long number,
                        const std::vector<long> &labels)
  {
    const std::size_t n = labels.size();
    if (dimension == 1 ? n < 2 || n > 3 : n < 3 || n == 5 || n > 9)
      refuse_mesh(file, "the cell " + std::to_string(number) + " has " + std::to_string(n) +
                          " nodes. It must be a line, a triangle or a quadrilateral, of first or "
                          "second order.");
    const std::size_t n_corners = n <= 4 ? n : n / 2;
    RawMesh::Item &item = (dimension == 1 ? mesh.lines : mesh.cells).emplace_back();
    item.number = number;
    for (std::size_t i = 0; i < std::min(n, 2 * n_corners); ++i)
      (i < n_corners ? item.nodes : item.edge_nodes).push_back(index_of(labels[i]));
    return item;
  }

  void
  MeshBuilder::check_nodes() const
  {
    for (const auto &[label, index] : nodes)
      if (std::isnan(mesh.nodes[index][0]))
        refuse_mesh(file, "a cell has the node " + std::to_string(label) +
                            ", which is not defined. The file is truncated or damaged.");
  }

  unsigned int
  group_named(RawMesh &mesh, const std::string &name, const long number)
  {
    static const std::regex made_up(R"((?:Physical(?:Line|Curve|Surface))?(\d{1,15}))");
    std::smatch match;
    if (name.size() < 40 && std::regex_match(name, match, made_up))
      return mesh.group(std::stol(match.str(1)), std::to_string(std::stol(match.str(1))));
    return mesh.group(number, name);
  }

  void
  put_others_into_group_0(RawMesh &mesh)
  {
    for (auto *items : {&mesh.cells, &mesh.lines})
      for (RawMesh::Item &item : *items)
        if (item.groups.empty())
          item.groups = {mesh.group(0)};
  }

  std::set<std::uint64_t>
  outer_edges(const RawMesh &mesh)
  {
    const std::vector<std::uint64_t> edges = sorted_edges(mesh);
    std::set<std::uint64_t> outer;
    for (std::size_t e = 0; e < edges.size(); ++e)
      if ((e == 0 || edges[e - 1] != edges[e]) &&
          (e + 1 == edges.size() || edges[e + 1] != edges[e]))
        outer.insert(outer.end(), edges[e]);
    return outer;
  }

  void
  add_boundaries(RawMesh &mesh, const std::vector<NodeSet> &sets)
  {
    if (sets.empty())
      return;
    const auto outer = nodes_of_outer_edges(mesh);
    for (const auto &[group, nodes] : sets)
    {
      const std::unordered_set<unsigned int> members(nodes.begin(), nodes.end());
      const auto is_member = [&](const unsigned int node) { return members.count(node) > 0; };
      std::unordered_set<unsigned int> covered;
      std::vector<RawMesh::Item> lines;
      for (const unsigned int node : members)
        for (auto [edge, end] = outer.equal_range(node); edge != end; ++edge)
          if (const auto &along = edge->second; std::all_of(along.begin(), along.end(), is_member))
          {
            covered.insert(along.begin(), along.end());
            lines.push_back({{along[0], along[1]}, {group}});
          }
      if (covered.size() == members.size())
        mesh.lines.insert(mesh.lines.end(), lines.begin(), lines.end());
      else
        mesh.other_node_sets.push_back(mesh.groups[group].second);
    }
  }

  void
  orient_as_deal_ii(RawMesh &mesh)
  {
    std::vector<dealii::CellData<2>> cells;
    for (const RawMesh::Item &cell : mesh.cells)
    {
      const std::vector<unsigned int> &n = cell.nodes;
      if (std::set(n.begin(), n.end()).size() != 4 || !cell.edge_nodes.empty())
        return;
      cells.emplace_back().vertices = {n[0], n[1], n[3], n[2]};
    }
    // deal.II takes for granted that no edge has three cells.
    const std::vector<std::uint64_t> edges = sorted_edges(mesh);
    for (std::size_t e = 2; e < edges.size(); ++e)
      if (edges[e] == edges[e - 2])
        return;
    if (!cells.empty())
      dealii::GridTools::consistently_order_cells(cells);
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      const auto &n = cells[c].vertices;
      mesh.cells[c].nodes = {n[0], n[1], n[3], n[2]};
    }
  }
} // namespace midside
