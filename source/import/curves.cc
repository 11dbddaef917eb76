#include "import/curves.h"

#include "base/text.h"

namespace midside
{
  namespace
  {
    /** Of the evaluations at some of the edges. */
    double
    largest_noise(const Curve &curve, const std::vector<CurveNode> &nodes)
    {
      double noise = 0;
      for (std::size_t i = 1; i < nodes.size(); i += 1 + nodes.size() / 32)
        noise = std::max(noise, noise_of(curve, nodes[i - 1].parameter, nodes[i].parameter));
      return noise;
    }

    /** The parameter of a knot to which the inner node @p i can move, lest a sliver be cut off. */
    std::optional<double>
    knot_nearby(const Curve &curve,
                const std::vector<CurveNode> &nodes,
                const std::size_t i,
                const double noise)
    {
      constexpr double reach = 0.1; // of the shorter edge
      const double here = nodes[i].parameter;
      const double step =
        reach * std::min(here - nodes[i - 1].parameter, nodes[i + 1].parameter - here);
      const auto knots = find_knots(curve, here - step, here + step, noise);
      if (!knots || knots->size() != 1)
        return std::nullopt;
      // A node that is on the knot already stays.
      const bool suits =
        fit_bend(curve, here - step, here, noise) && fit_bend(curve, here, here + step, noise);
      return suits ? std::nullopt : std::optional(knots->front());
    }
  } // namespace

  void
  CurveFollower::place(const Curve &curve, const CurveNode &node)
  {
    const Point x = curve(node.parameter);
    mesh.nodes[node.node][0] = x[0];
    mesh.nodes[node.node][1] = x[1];
  }

  void
  CurveFollower::follow(const Curve &curve, std::vector<CurveNode> nodes)
  {
    const double noise = largest_noise(curve, nodes);
    for (std::size_t i = 1; i + 1 < nodes.size(); ++i)
    {
      nodes[i].parameter = knot_nearby(curve, nodes, i, noise).value_or(nodes[i].parameter);
      place(curve, nodes[i]);
    }
    for (std::size_t i = 1; i < nodes.size(); ++i)
    {
      const auto knots = find_knots(curve, nodes[i - 1].parameter, nodes[i].parameter, noise);
      if (!knots)
        refuse_mesh(
          file,
          "its curve through " + short_text(curve(nodes[i].parameter)) +
            " is too rough to be followed. Mesh it more finely, or set Mesh/Curves = polygon.");
      std::vector<CurveNode> pieces = {nodes[i - 1]};
      for (const double knot : *knots)
      {
        pieces.push_back({static_cast<unsigned int>(mesh.nodes.size()), knot});
        mesh.nodes.push_back(std::array(mesh.nodes[nodes[i].node]));
        place(curve, pieces.back());
        inserted[{nodes[i - 1].node, nodes[i].node}].push_back(pieces.back().node);
      }
      pieces.push_back(nodes[i]);
      for (std::size_t k = 1; k < pieces.size(); ++k)
        mesh.bends.set(
          pieces[k - 1].node, pieces[k].node,
          fit_bend(curve, pieces[k - 1].parameter, pieces[k].parameter, noise).value());
    }
  }

  std::vector<unsigned int>
  CurveFollower::nodes_between(const unsigned int start, const unsigned int end) const
  {
    if (const auto found = inserted.find({start, end}); found != inserted.end())
      return found->second;
    if (const auto found = inserted.find({end, start}); found != inserted.end())
      return {found->second.rbegin(), found->second.rend()};
    return {};
  }

  void
  CurveFollower::split_cell(RawMesh::Item cell)
  {
    std::vector<unsigned int> &v = cell.nodes;
    for (std::size_t turn = 0; turn < v.size();
         ++turn, std::rotate(v.begin(), v.begin() + 1, v.end()))
    {
      std::vector<unsigned int> chain = nodes_between(v[0], v[1]);
      if (chain.empty())
        continue;
      // Triangles fan out from the next corner, and in a quadrilateral from the last one too.
      chain.insert(chain.begin(), v[0]);
      chain.push_back(v[1]);
      const std::size_t half = chain.size() / 2;
      for (std::size_t k = 1; k < chain.size(); ++k)
        split_cell(
          {{chain[k - 1], chain[k], k <= half ? v.back() : v[2]}, cell.groups, cell.number});
      if (v.size() == 4)
        split_cell({{chain[half], v[2], v[3]}, cell.groups, cell.number});
      return;
    }
    mesh.cells.push_back(std::move(cell));
  }

  void
  CurveFollower::finish()
  {
    if (inserted.empty())
      return;
    for (RawMesh::Item &cell : std::exchange(mesh.cells, {}))
      split_cell(std::move(cell));
    for (const RawMesh::Item &line : std::exchange(mesh.lines, {}))
    {
      std::vector<unsigned int> chain = nodes_between(line.nodes[0], line.nodes[1]);
      chain.push_back(line.nodes[1]);
      unsigned int start = line.nodes[0];
      for (const unsigned int end : chain)
        mesh.lines.push_back({{std::exchange(start, end), end}, line.groups, line.number});
    }
  }

  bool
  leaves_chords(const Curve &curve, const std::vector<CurveNode> &nodes)
  {
    const double noise = largest_noise(curve, nodes);
    for (std::size_t i = 1; i < nodes.size(); ++i)
      if (const auto bend = fit_bend(curve, nodes[i - 1].parameter, nodes[i].parameter, noise);
          !bend || !bend->is_straight())
        return true;
    return false;
  }
} // namespace midside
