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
    knot_nearby(const Curve &curve, const std::vector<CurveNode> &nodes, const std::size_t i)
    {
      constexpr double reach = 0.1; // of the shorter edge
      const double here = nodes[i].parameter;
      const double step =
        reach * std::min(here - nodes[i - 1].parameter, nodes[i + 1].parameter - here);
      const auto knots = find_knots(curve, here - step, here + step);
      if (!knots || knots->size() != 1)
        return std::nullopt;
      // A node that is on the knot already stays.
      const bool suits = fit_bend(curve, here - step, here) && fit_bend(curve, here, here + step);
      return suits ? std::nullopt : std::optional(knots->front());
    }

    bool
    has_flat_corner(const CellGeometry &cell)
    {
      constexpr double flat = 0.95 * pi;
      for (unsigned int v = 0; v < cell.n_corners; ++v)
        if (const double angle = cell.angle(v); angle > flat || angle < -pi / 2)
          return true;
      return false;
    }

    bool
    is_nearly_folded(const CellGeometry &cell)
    {
      constexpr double least_share = 0.3; // of its angle, which a curve may leave to a corner
      for (unsigned int v = 0; v < cell.n_corners; ++v)
        if (cell.angle(v) < least_share * cell.straight().angle(v))
          return true;
      return !is_valid(cell);
    }

    /** The triangles between its centre and each edge. */
    std::vector<CellGeometry>
    fan_of(const CellGeometry &cell)
    {
      const Point centre = cell.straight().centre();
      std::vector<CellGeometry> fan;
      for (unsigned int e = 0; e < cell.n_corners; ++e)
      {
        const auto [start, end] = cell.edge_corners(e);
        fan.push_back(
          CellGeometry{{{cell.corners[start], cell.corners[end], centre, centre}}, 3}.with_bends(
            {{cell.blending().bends[e]}}));
      }
      return fan;
    }

    /** An angle of 180 degrees does not count if a split cures it, for a finer mesh may not. */
    bool
    is_too_coarse(const CellGeometry &cell)
    {
      if (!has_flat_corner(cell))
        return is_nearly_folded(cell);
      const std::vector<CellGeometry> fan = fan_of(cell);
      return std::any_of(fan.begin(), fan.end(), is_nearly_folded);
    }

    /** Halving alone would take many rounds to resolve a tip, such as an airfoil's. */
    void
    request_at_sharp_turns(const CellGeometry &cell, std::vector<SizeRequest> &requests)
    {
      constexpr unsigned int n_steps = 16;
      constexpr double sharp = pi / 6;
      for (unsigned int e = 0; e < cell.n_corners; ++e)
        for (unsigned int i = 0; i < n_steps && cell.is_curved(e); ++i)
        {
          const double t = (i + 0.5) / n_steps;
          const Vector2 before = cell.tangent(e, t - 0.5 / n_steps);
          const Vector2 after = cell.tangent(e, t + 0.5 / n_steps);
          if (std::abs(std::atan2(cross(before, after), before * after)) > sharp)
            requests.emplace_back(cell.on_edge(e, t), cell.edge(e).norm() / n_steps);
        }
    }
  } // namespace

  void
  CurveFollower::place(const Curve &curve, const CurveNode &node)
  {
    const Point x = curve.at(node.parameter);
    mesh.nodes[node.node][0] = x[0];
    mesh.nodes[node.node][1] = x[1];
  }

  void
  CurveFollower::follow(Curve curve, std::vector<CurveNode> nodes)
  {
    curve.noise = std::max(curve.noise, largest_noise(curve, nodes));
    for (std::size_t i = 1; i + 1 < nodes.size(); ++i)
    {
      nodes[i].parameter = knot_nearby(curve, nodes, i).value_or(nodes[i].parameter);
      place(curve, nodes[i]);
    }
    for (std::size_t i = 1; i < nodes.size(); ++i)
    {
      const auto knots = find_knots(curve, nodes[i - 1].parameter, nodes[i].parameter);
      if (!knots)
        refuse_mesh(
          file,
          "its curve through " + short_text(curve.at(nodes[i].parameter)) +
            " is too rough to be followed. Mesh it more finely, or set Mesh/Curves = polygon.");
      const double height = mesh.nodes[nodes[i].node][2];
      std::vector<CurveNode> pieces = {nodes[i - 1]};
      for (const double knot : *knots)
      {
        pieces.push_back({static_cast<unsigned int>(mesh.nodes.size()), knot});
        mesh.nodes.emplace_back()[2] = height;
        place(curve, pieces.back());
        inserted[{nodes[i - 1].node, nodes[i].node}].push_back(pieces.back().node);
      }
      pieces.push_back(nodes[i]);
      for (std::size_t k = 1; k < pieces.size(); ++k)
        bend_edge(curve, pieces[k - 1], pieces[k]);
    }
  }

  void
  CurveFollower::bend_edge(const Curve &curve, const CurveNode &start, const CurveNode &end)
  {
    constexpr double least_speed = 1e-6;
    Bend bend = fit_bend(curve, start.parameter, end.parameter).value();
    const Vector2 chord = mesh.position(end.node) - mesh.position(start.node);
    // Where the speed vanishes, so would det J.
    for (const auto &[t, node] : {std::pair(0., start.node), {1., end.node}})
      if ((chord + bend.slope(t)).norm() < least_speed * chord.norm())
      {
        const std::optional<Bend> even = fit_chord(curve, start.parameter, end.parameter);
        if (!even)
          refuse_mesh(file,
                      "its curve comes to a halt at " + short_text(mesh.position(node)) +
                        ", as it does at a repeated control point. Name the point once, or set "
                        "Mesh/Curves = polygon.");
        bend = *even;
      }
    mesh.bends.set(start.node, end.node, bend);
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

  CellGeometry
  CurveFollower::geometry(const RawMesh::Item &cell) const
  {
    const std::vector<unsigned int> &v = cell.nodes;
    const CoarseCell shape{{}, static_cast<unsigned int>(v.size())};
    std::array<Bend, 4> bends;
    for (unsigned int i = 0; i < v.size(); ++i)
      bends[shape.edge_number(i)] = mesh.bends.get(v[i], v[(i + 1) % v.size()]);
    return CellGeometry{
      {{mesh.position(v[0]), mesh.position(v[1]), mesh.position(v.back()), mesh.position(v[2])}},
      shape.n_corners}
      .with_bends(std::move(bends));
  }

  void
  CurveFollower::request_halving(const RawMesh::Item &cell,
                                 std::vector<SizeRequest> &requests) const
  {
    unsigned int start = cell.nodes.back();
    for (const unsigned int end : cell.nodes)
    {
      if (!mesh.bends.get(start, end).is_straight() || !nodes_between(start, end).empty())
        requests.emplace_back(between(mesh.position(start), mesh.position(end), 0.5),
                              mesh.position(start).distance(mesh.position(end)) / 2);
      start = end;
    }
  }

  std::vector<SizeRequest>
  CurveFollower::finish()
  {
    std::vector<SizeRequest> requests;
    if (mesh.bends.by_key.empty() && inserted.empty())
      return requests;
    for (RawMesh::Item &cell : std::exchange(mesh.cells, {}))
    {
      if (geometry(cell).straight().area() < 0)
        std::reverse(cell.nodes.begin() + 1, cell.nodes.end());
      const std::size_t first = mesh.cells.size();
      split_cell(cell);
      bool has_fault = false;
      for (std::size_t c = first; c < mesh.cells.size(); ++c)
      {
        const CellGeometry part = geometry(mesh.cells[c]);
        const bool is_inverted = mesh.cells.size() > first + 1 && !is_valid(part.straight());
        if (is_inverted)
          inverted_cell = part.straight().centre();
        if (is_inverted || (part.is_curved() && is_too_coarse(part)))
        {
          has_fault = true;
          request_at_sharp_turns(part, requests);
        }
      }
      if (has_fault)
        request_halving(cell, requests);
    }
    for (const RawMesh::Item &line : std::exchange(mesh.lines, {}))
    {
      std::vector<unsigned int> chain = nodes_between(line.nodes[0], line.nodes[1]);
      chain.push_back(line.nodes[1]);
      unsigned int start = line.nodes[0];
      for (const unsigned int end : chain)
        mesh.lines.push_back({{std::exchange(start, end), end}, line.groups, line.number});
    }
    return requests;
  }
} // namespace midside
