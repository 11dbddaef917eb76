#include "import/lost_curves.h"

#include <unordered_map>

namespace midside
{
  namespace
  {
    struct EdgeUse
    {
      unsigned int n_curves = 0;
      unsigned int n_cells = 0;
      bool is_curved = false;
    };

    /** Of the edges on curves, by their keys. */
    std::unordered_map<std::uint64_t, EdgeUse>
    count_uses(const RawMesh &mesh, const std::vector<MeshedCurve> &curves)
    {
      std::unordered_map<std::uint64_t, EdgeUse> uses;
      for (const MeshedCurve &curve : curves)
        for (std::size_t i = 1; i < curve.nodes.size(); ++i)
        {
          EdgeUse &use = uses[edge_key(curve.nodes[i - 1].node, curve.nodes[i].node)];
          ++use.n_curves;
          use.is_curved = use.is_curved || !curve.is_straight;
        }
      for (const RawMesh::Item &cell : mesh.cells)
      {
        const std::vector<unsigned int> &v = cell.nodes;
        for (std::size_t i = 0; i < v.size(); ++i)
          if (const auto use = uses.find(edge_key(v[i], v[(i + 1) % v.size()])); use != uses.end())
            ++use->second.n_cells;
      }
      return uses;
    }
  } // namespace

  std::vector<SizeRequest>
  find_lost_edges(const RawMesh &mesh, const std::vector<MeshedCurve> &curves)
  {
    double no_length = 0; // a revolved surface has a side without length at its axis
    for (const RawMesh::Item &line : mesh.lines)
      no_length = std::max(no_length, 1e3 * epsilon * mesh.position(line.nodes[0]).norm());

    const auto uses = count_uses(mesh, curves);
    std::vector<SizeRequest> requests;
    for (const auto &[curve, nodes, n_surfaces, is_straight] : curves)
      for (std::size_t i = 1; i < nodes.size(); ++i)
      {
        const EdgeUse &use = uses.at(edge_key(nodes[i - 1].node, nodes[i].node));
        if (use.n_cells >= n_surfaces && (use.n_curves == 1 || !use.is_curved))
          continue;
        const Point middle = curve.at((nodes[i - 1].parameter + nodes[i].parameter) / 2);
        const double size = std::max(middle.distance(mesh.position(nodes[i - 1].node)),
                                     middle.distance(mesh.position(nodes[i].node)));
        if (size > no_length)
          requests.emplace_back(middle, size / 2);
      }
    return requests;
  }
} // namespace midside
