#include "output/canvas.h"

#include "base/collective.h"
#include "geometry/hull.h"

#include <boost/format.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/vector.hpp>

namespace midside
{
  Box
  Canvas::box_of(const Mesh &mesh)
  {
    Box box = {{Interval::empty(), Interval::empty()}};
    for (const Cell &cell : mesh.cells)
    {
      const auto [x, y] = box_around(cell.geometry);
      box = {{hull(box[0], x), hull(box[1], y)}};
    }
    for (Interval &side : box)
      side = hull_over_ranks(side, mesh.communicator);
    return box;
  }

  Canvas::Canvas(const Mesh &mesh, const Box &window)
    : mesh(mesh)
    , window(window)
  {
    constexpr double picture_size = 600;
    constexpr Interval aspect_ratios{0.5, 4};
    const double aspect_ratio = window[0].width() / window[1].width();
    const double shown = std::clamp(aspect_ratio, aspect_ratios.low, aspect_ratios.high);
    stretch = aspect_ratio / shown;
    width = static_cast<int>(picture_size * std::sqrt(shown));
    height = static_cast<int>(picture_size / std::sqrt(shown));
    origin = {window[0].low, window[1].high};
    pixel = {window[0].width() / width, -window[1].width() / height};
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
      cover(c);
  }

  Point
  Canvas::pixel_of(const Point &x) const
  {
    return {(x[0] - origin[0]) / pixel[0], (x[1] - origin[1]) / pixel[1]};
  }

  void
  Canvas::cover(const unsigned int c)
  {
    // In pixels, with y up to keep the orientation.
    const CellGeometry cell =
      mesh.geometry(c).scaled(origin + pixel / 2, Point(1 / pixel[0], -1 / pixel[1]));
    constexpr double slack = 1e-6; // a pixel on an edge belongs to both cells
    constexpr double half_line = 0.505;
    const auto [x, y] = box_around(cell);
    const Interval across = intersection({x.low - slack, x.high + slack}, {0, width - 1.});
    const Interval down = intersection({-y.high - slack, slack - y.low}, {0, height - 1.});
    if (across.width() < 0 || down.width() < 0)
      return;
    const bool shows_edges = cell.area() > 4 * cell.diameter();
    for (int j = static_cast<int>(std::ceil(down.low)); j <= down.high; ++j)
      for (int i = static_cast<int>(std::ceil(across.low)); i <= across.high; ++i)
        if (const double distance = cell.signed_distance(Point(i, -j)); distance <= slack)
          spots.push_back({j * width + i, c, cell.unit_point(Point(i, -j)),
                           shows_edges && distance > -half_line});
  }

  Canvas::Samples
  Canvas::collect(const std::function<double(const Spot &)> &value) const
  {
    Samples own(static_cast<std::size_t>(width) * height, nothing);
    for (const Spot &spot : spots)
      if (const auto sampled = static_cast<float>(value(spot)); std::isfinite(sampled))
        own[spot.pixel] = std::max(own[spot.pixel], sampled);
    Samples all(is_root(mesh.communicator) ? own.size() : 0);
    MPI_Reduce(own.data(), all.data(), width * height, MPI_FLOAT, MPI_MAX, 0, mesh.communicator);
    return all;
  }

  void
  Canvas::visit(const std::function<void(unsigned int, const Point &)> &visitor) const
  {
    for (const Spot &spot : spots)
      visitor(spot.cell, spot.unit);
  }

  Canvas::Samples
  Canvas::sample(const std::function<double(unsigned int, const Point &)> &value) const
  {
    return collect([&](const Spot &spot) { return value(spot.cell, spot.unit); });
  }

  Canvas::Samples
  Canvas::edges() const
  {
    return collect([](const Spot &spot) { return spot.is_on_edge ? 1 : 0; });
  }

  std::vector<std::array<double, 4>>
  Canvas::lattice(const Field &field, const int spacing) const
  {
    std::vector<std::array<double, 4>> own;
    for (const Spot &spot : spots)
      if (const auto [j, i] = std::pair(spot.pixel / width, spot.pixel % width);
          i % spacing == spacing / 2 && j % spacing == spacing / 2)
      {
        const Vector2 value = field.value(spot.cell, spot.unit);
        own.push_back({{i + 0.5, j + 0.5, value[0], value[1]}});
      }
    std::vector<std::array<double, 4>> all;
    for (const auto &of_rank : mpi::gather(mesh.communicator, own))
      all.insert(all.end(), of_rank.begin(), of_rank.end());
    return all;
  }

  std::vector<std::string>
  Canvas::outlines() const
  {
    // In whole pixels, so that the many edges of a fine mesh fall together.
    using Stroke = std::array<long, 4>;
    std::vector<std::set<Stroke>> own(mesh.coarse.boundaries.size());
    const auto rounded = [&](const Point &x) {
      const Point place = pixel_of(x);
      return std::array{std::lround(std::clamp(place[0], -1e6, 1e6)),
                        std::lround(std::clamp(place[1], -1e6, 1e6))};
    };
    for (const BoundaryEdge &edge : mesh.boundary_edges)
    {
      const CellGeometry &cell = mesh.geometry(edge.cell);
      const double n = cell.is_curved(edge.edge) ? 6 : 1;
      for (unsigned int k = 0; k < n; ++k)
      {
        const auto [x0, y0] = rounded(cell.on_edge(edge.edge, k / n));
        const auto [x1, y1] = rounded(cell.on_edge(edge.edge, (k + 1) / n));
        if ((x0 != x1 || y0 != y1) && std::max(x0, x1) >= 0 && std::min(x0, x1) <= width &&
            std::max(y0, y1) >= 0 && std::min(y0, y1) <= height)
          own[edge.boundary].insert({{x0, y0, x1, y1}});
      }
    }
    std::vector<std::string> paths(own.size());
    boost::format line("M%d %dL%d %d");
    for (const auto &of_rank : mpi::gather(mesh.communicator, own))
      for (std::size_t b = 0; b < paths.size(); ++b)
        for (const auto &[x0, y0, x1, y1] : of_rank[b])
          paths[b] += str(line % x0 % y0 % x1 % y1);
    return paths;
  }
} // namespace midside
