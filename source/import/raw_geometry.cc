#include "import/raw_geometry.h"

#include "base/text.h"
#include "geometry/curve_fitting.h"

#include <unordered_map>

namespace midside
{
  namespace
  {
    std::array<Interval, 3>
    box_of_cells(const RawMesh &mesh, const Path &file)
    {
      constexpr double largest_coordinate = 1e100; // so that areas stay finite
      std::array<Interval, 3> box;
      box.fill(Interval::empty());
      for (const RawMesh::Item &cell : mesh.cells)
        for (const auto *nodes : {&cell.nodes, &cell.edge_nodes})
          for (const unsigned int node : *nodes)
            for (unsigned int d = 0; d < 3; ++d)
            {
              if (node >= mesh.nodes.size() ||
                  !(std::abs(mesh.nodes[node][d]) < largest_coordinate))
                refuse_mesh(file, "the cell " + std::to_string(cell.number) +
                                    " has a node that is missing or not finite.");
              box[d].include(mesh.nodes[node][d]);
            }
      return box;
    }

    /** Formats and writers disagree on where the middle node stands. It is no cell's corner. */
    void
    keep_ends_of_lines(RawMesh &mesh)
    {
      std::vector<bool> is_corner(mesh.nodes.size());
      for (const RawMesh::Item &cell : mesh.cells)
        for (const unsigned int node : cell.nodes)
          is_corner[node] = true;
      for (RawMesh::Item &line : mesh.lines)
        if (line.nodes.size() > 2)
        {
          std::stable_partition(line.nodes.begin(), line.nodes.end(),
                                [&](const unsigned int node) { return is_corner[node]; });
          line.nodes.resize(2);
        }
    }

    Bend
    bend_of_edge(const RawMesh &mesh, const RawMesh::Item &cell, const std::size_t e)
    {
      const std::size_t n = cell.nodes.size();
      const std::size_t n_inner = cell.edge_nodes.size() / n;
      std::vector<Point> points = {mesh.position(cell.nodes[e])};
      for (std::size_t k = 0; k < n_inner; ++k)
        points.push_back(mesh.position(cell.edge_nodes[e * n_inner + k]));
      points.push_back(mesh.position(cell.nodes[(e + 1) % n]));
      return bend_through(points);
    }

    /** An edge is known by its ends, so the cells on its two sides must agree on it. */
    void
    check_same_edge(const RawMesh &mesh,
                    const unsigned int start,
                    const unsigned int end,
                    const Bend &bend,
                    const Path &file)
    {
      const Point a = mesh.position(start);
      const Point b = mesh.position(end);
      const double rounding = 1e3 * epsilon * (a.norm() + b.norm());
      for (const double t : {0.3, 0.5})
        if ((mesh.bends.get(start, end).offset(t) - bend.offset(t)).norm() > rounding)
          refuse_mesh(file, "two different edges run from " + short_text(a) + " to " +
                              short_text(b) + ". Mesh more finely there.");
    }
  } // namespace

  CoordinatePlane
  turn_into_plane(RawMesh &mesh, const Path &file)
  {
    constexpr double flat = 1e-9; // what a rotation into the plane leaves of the third coordinate
    if (mesh.cells.empty())
      return {};
    const std::array<Interval, 3> box = box_of_cells(mesh, file);
    const auto is_flat_in = [&](const unsigned int d) {
      return box[d].width() <= flat * std::max(box[(d + 1) % 3].width(), box[(d + 2) % 3].width());
    };
    if (is_flat_in(2))
      return {};
    if (!is_flat_in(0) && !is_flat_in(1))
      refuse_mesh(file, "it is not planar, or lies in no coordinate plane: z runs from " +
                          short_text(box[2].low) + " to " + short_text(box[2].high) +
                          ". Move the mesh into a plane z = constant.");
    const CoordinatePlane plane{{{is_flat_in(1) ? 0U : 1U, 2}}};
    for (std::array<double, 3> &x : mesh.nodes)
      x = {{x[plane.axes[0]], x[plane.axes[1]], 0}};
    mesh.warnings.emplace_back(
      is_flat_in(1) ? "The mesh lies in an x-z plane. Its z is called y in formulas and results."
                    : "The mesh lies in a y-z plane. Its y and z are called x and y in formulas "
                      "and results.");
    return plane;
  }

  void
  bend_cells(RawMesh &mesh, const Curves curves, const Path &file)
  {
    keep_ends_of_lines(mesh);
    std::unordered_map<std::uint64_t, unsigned int> seen; // with the least of its inner nodes
    for (RawMesh::Item &cell : mesh.cells)
    {
      for (std::size_t e = 0; e < cell.nodes.size() && !cell.edge_nodes.empty(); ++e)
      {
        const unsigned int start = cell.nodes[e];
        const unsigned int end = cell.nodes[(e + 1) % cell.nodes.size()];
        const Bend bend = bend_of_edge(mesh, cell, e);
        if (curves == Curves::polygon)
        {
          mesh.has_dropped_curves = mesh.has_dropped_curves || !bend.is_straight();
          add_once(mesh.warnings,
                   "The mesh has second-order or higher cells. Only their corners are used.");
          continue;
        }
        const std::size_t n_inner = cell.edge_nodes.size() / cell.nodes.size();
        const unsigned int inner =
          std::min(cell.edge_nodes[e * n_inner], cell.edge_nodes[(e + 1) * n_inner - 1]);
        if (seen.emplace(edge_key(start, end), inner).first->second != inner)
          check_same_edge(mesh, start, end, bend, file);
        mesh.bends.set(start, end, bend);
      }
      cell.edge_nodes.clear();
    }
  }

  void
  scale(RawMesh &mesh, const double factor)
  {
    for (std::array<double, 3> &x : mesh.nodes)
      for (double &coordinate : x)
        coordinate *= factor;
    for (auto &[edge, bend] : mesh.bends.by_key)
    {
      for (Vector2 &coefficient : bend.coefficients)
        coefficient *= factor;
      bend.blur *= std::abs(factor);
    }
  }
} // namespace midside
