#include "base/piece.h"

#include "base/gauss.h"

#include <algorithm>

namespace midside
{
  namespace
  {
    Point
    oriented(const double along, const double across, const unsigned int direction)
    {
      return direction == 0 ? Point(along, across) : Point(across, along);
    }

    template <typename Visitor>
    void
    for_composite_rule(const std::vector<double> &breaks,
                       const unsigned int n,
                       const Visitor &visit)
    {
      for (std::size_t i = 1; i < breaks.size(); ++i)
        if (const double length = breaks[i] - breaks[i - 1]; length > 1e-13)
          for (const GaussPoint &q : gauss(n))
            visit(breaks[i - 1] + length * q.t, length * q.weight);
    }
  } // namespace

  Piece::Piece(const CellGeometry &cell)
    : cell(&cell)
    , corners(cell.corners)
    , centre_y(cell.corners[0][1] + cell.corners[1][1] + cell.corners[2][1] + cell.corners[3][1])
  {}

  Piece::Piece(const CellGeometry &cell, const unsigned int edge)
    : Piece(cell)
  {
    this->edge = edge;
    normal = cell.normal(edge);
    for (unsigned int v = 0; v < 4; ++v)
      corners[v] = cell.corners[cell.edge_corners(edge)[v % 2]];
  }

  double
  Piece::measure() const
  {
    return is_edge() ? corners[0].distance(corners[1]) : CellGeometry{corners, 4}.area();
  }

  bool
  Piece::can_halve(const unsigned int direction) const
  {
    if (n_halvings >= 400 || (is_edge() && direction == 1))
      return false;
    const Point start = site(oriented(0, 0.5, direction)).x;
    const Vector2 side = site(oriented(1, 0.5, direction)).x - start;
    const auto resolves = [&](const unsigned int d) {
      return std::abs(side[d]) > 1e-12 * std::abs(start[d]) + 1e-60;
    };
    return resolves(0) || resolves(1);
  }

  std::array<Piece, 2>
  Piece::halves(const unsigned int direction) const
  {
    std::array<Piece, 2> parts = {{*this, *this}};
    const unsigned int step = direction + 1;
    for (const unsigned int v : {0U, 3 - step})
      parts[0].corners[v + step] = parts[1].corners[v] =
        between(corners[v], corners[v + step], 0.5);
    for (Piece &part : parts)
    {
      part.size[direction] /= 2;
      ++part.n_halvings;
    }
    parts[1].origin[direction] += parts[1].size[direction];
    return parts;
  }

  Site
  Piece::site(const Point &own) const
  {
    Point x = between(between(corners[0], corners[1], own[0]),
                      between(corners[2], corners[3], own[0]), own[1]);
    // On the x axis, angles must come out as their limit from the side of the cell.
    if (std::abs(x[1]) <= 4 * epsilon * std::abs(x[0]) && (is_edge() || x[1] * centre_y <= 0))
      x[1] = std::copysign(0., centre_y);
    return {x, normal};
  }

  Point
  Piece::rim() const
  {
    // Gmsh, for one, writes 0.4999999999987 for 0.5.
    const double far = std::sqrt(std::max(corners[0].norm_square(), corners[3].norm_square()));
    Point shares;
    for (const unsigned int d : {0, 1})
    {
      const double extent =
        ((corners[d + 1] - corners[0]) + (corners[3] - corners[2 - d])).norm() / 2;
      const double ratio = extent > 0 ? std::max(1., far / extent) : 1;
      shares[d] = std::min(std::min(4e-12 * ratio, 1e-6) + 16 * epsilon * ratio, 0.01);
    }
    return shares;
  }

  Point
  Piece::inside(const Point &own) const
  {
    const Point margin = rim();
    return {std::clamp(own[0], margin[0], 1 - margin[0]),
            std::clamp(own[1], margin[1], 1 - margin[1])};
  }

  Values
  Piece::limit(const Formula &formula, const Point &own) const
  {
    return formula.limit(site(own), site(inside(own)));
  }

  Enclosure
  Piece::enclose_box(const Formula &formula, const Point &from, const Point &to) const
  {
    const auto hull = [&](const Point &a, const Point &b) {
      return Formula::Hull{{site(a).x, site({b[0], a[1]}).x, site({a[0], b[1]}).x, site(b).x}};
    };
    return formula.enclose(hull(from, to), hull(inside(from), inside(to)), normal);
  }

  Enclosure
  Piece::enclose(const Formula &formula) const
  {
    return enclose_box(formula, {0, 0}, {1, 1});
  }

  Enclosure
  Piece::enclose_line(const Formula &formula,
                      const unsigned int direction,
                      const double across) const
  {
    return enclose_box(formula, oriented(0, across, direction), oriented(1, across, direction));
  }

  bool
  Piece::is_monotone(const Formula &gradient,
                     const unsigned int direction,
                     const Interval &across) const
  {
    const auto range =
      enclose_box(gradient, oriented(0, across.low, direction), oriented(1, across.high, direction))
        .range;
    Interval slope{infinity, -infinity};
    for (const double side : {across.low, across.high})
    {
      const Vector2 line =
        site(oriented(1, side, direction)).x - site(oriented(0, side, direction)).x;
      for (const double x : {range[0].low, range[0].high})
        for (const double y : {range[1].low, range[1].high})
        {
          const double value = (line[0] == 0 ? 0 : x * line[0]) + (line[1] == 0 ? 0 : y * line[1]);
          if (std::isnan(value))
            return false;
          slope = {std::min(slope.low, value), std::max(slope.high, value)};
        }
    }
    return slope.low >= 0 || slope.high <= 0;
  }

  std::optional<unsigned int>
  Piece::crossing_direction(const Formula &formula, const Switches switches) const
  {
    const auto are_monotone = [&](const Switches which, const unsigned int direction,
                                  const Interval &across) {
      const std::vector<Formula> gradients = formula.switch_gradients(which);
      return std::all_of(gradients.begin(), gradients.end(), [&](const Formula &gradient) {
        return is_monotone(gradient, direction, across);
      });
    };
    if (is_edge())
      return are_monotone(switches, 0, {0, 0}) ? std::optional(0U) : std::nullopt;

    // Lines that cross the curve of a switch serve better than lines that run beside it.
    const auto state = [&](const unsigned int v) {
      return formula.switches(site(inside(CellGeometry::unit_corner(v)))) & switches;
    };
    const unsigned int preferred = state(0) != state(1) || state(2) != state(3) ? 0 : 1;
    for (const unsigned int d : {preferred, 1 - preferred})
    {
      const auto side_is_safe = [&](const double end) {
        return are_monotone(switches & enclose_line(formula, 1 - d, end).undecided, 1 - d,
                            {end, end});
      };
      if (are_monotone(switches, d, {0, 1}) && side_is_safe(0) && side_is_safe(1))
        return d;
    }
    return std::nullopt;
  }

  bool
  Piece::touches(const Point &x) const
  {
    const Point middle = site({0.5, 0.5}).x;
    return std::any_of(corners.begin(), corners.end(), [&](const Point &corner) {
      return middle.distance(x) <= 1.001 * middle.distance(corner);
    });
  }

  Switches
  Piece::flips(const Formula &formula) const
  {
    const Switches first = formula.switches(site(inside({0, 0})));
    Switches differing = 0;
    for (unsigned int v = 1; v < 4; ++v)
      differing |= first ^ formula.switches(site(inside(CellGeometry::unit_corner(v))));
    return differing;
  }

  Sample
  Piece::sample_at(const Formula &formula, const Point &own, const double weight) const
  {
    const Site at = site(own);
    const double a = origin[0] + size[0] * own[0];
    if (is_edge())
      return {cell->unit_on_edge(edge, a), at.x, a, weight * measure(), formula(at)};
    const Vector2 first = corners[1] - corners[0];
    const Vector2 twist = corners[3] - corners[2] - first;
    const double density = cross(first + own[1] * twist, corners[2] - corners[0] + own[0] * twist);
    return {unit_from_square(*cell, a, origin[1] + size[1] * own[1]), at.x, a, weight * density,
            formula(at)};
  }

  void
  Piece::sample(const Formula &formula, const unsigned int n, std::vector<Sample> &samples) const
  {
    const std::vector<GaussPoint> &along = gauss(n);
    const std::vector<GaussPoint> &across = gauss(is_edge() ? 1 : n);
    samples.reserve(samples.size() + along.size() * across.size());
    for (const GaussPoint &b : across)
      for (const GaussPoint &a : along)
        samples.push_back(sample_at(formula, {a.t, b.t}, a.weight * b.weight));
  }

  std::vector<double>
  Piece::breaks(const Formula &formula,
                const Switches cuts,
                const unsigned int direction,
                const double across,
                Flags &jumps) const
  {
    const double margin = rim()[direction];
    const auto at = [&](const double t) { return site(oriented(t, across, direction)); };
    const auto state = [&](const double t) { return formula.switches(at(t)) & cuts; };
    const Switches last = state(1 - margin);
    std::vector<double> places = {0};
    for (double start = margin; state(start) != last && places.size() < 64;)
    {
      const Switches first = state(start);
      Interval bracket{start, 1 - margin};
      while (bracket.width() > 4 * epsilon)
      {
        const double middle = (bracket.low + bracket.high) / 2;
        (state(middle) == first ? bracket.low : bracket.high) = middle;
      }
      const Values before = formula.unchecked(at(bracket.low));
      const Values after = formula.unchecked(at(bracket.high));
      const Values far_before = formula.unchecked(at(bracket.low / 2));
      const Values far_after = formula.unchecked(at((1 + bracket.high) / 2));
      for (unsigned int c = 0; c < max_components; ++c)
      {
        const double size_of_data = std::abs(far_before[c]) + std::abs(far_after[c]);
        jumps[c] =
          jumps[c] || std::abs(after[c] - before[c]) >
                        1e-9 * size_of_data + 1e-6 * std::abs(far_after[c] - far_before[c]);
      }
      places.push_back(start = bracket.high);
    }
    places.push_back(1);
    return places;
  }

  void
  Piece::sample_cut(const Formula &formula,
                    const Switches cuts,
                    const unsigned int direction,
                    const unsigned int n,
                    std::vector<Sample> &samples,
                    Flags &jumps) const
  {
    const auto sample_line = [&](const double across, const double line_weight) {
      const auto places = breaks(formula, cuts, direction, across, jumps);
      for_composite_rule(places, n, [&](const double along, const double weight) {
        samples.push_back(
          sample_at(formula, oriented(along, across, direction), weight * line_weight));
      });
    };
    if (is_edge())
      return sample_line(0.5, 1);

    // The integral over a line has a kink where the curve leaves the piece through the line's ends.
    std::vector<double> kinks;
    for (const double end : {rim()[direction], 1 - rim()[direction]})
      for (const double t : breaks(formula, cuts, 1 - direction, end, jumps))
        kinks.push_back(t);
    std::sort(kinks.begin(), kinks.end());
    for_composite_rule(kinks, n, sample_line);
  }
} // namespace midside
