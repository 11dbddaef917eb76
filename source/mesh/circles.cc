#include "mesh/circles.h"

#include "base/disjoint_sets.h"
#include "base/text.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    const char *const circles_key = "Mesh/Circles";

    /** One entry of the key. */
    struct NamedCircle
    {
      Point centre;
      std::set<unsigned int> boundaries{};
      std::set<unsigned int> inner_curves{};
      std::set<unsigned int> regions{};
    };

    NamedCircle
    resolved(const std::string &list, const Point &centre, const CoarseMesh &mesh)
    {
      NamedCircle circle{centre};
      const bool is_one_name = !mesh.boundaries.named(list).empty();
      for (const std::string &name : is_one_name ? std::vector{list} : split(list, ','))
      {
        const std::vector<unsigned int> inner = mesh.inner_curves.named(name);
        const std::vector<unsigned int> regions = mesh.regions.named(name);
        circle.inner_curves.insert(inner.begin(), inner.end());
        if (!mesh.boundaries.named(name).empty() || (inner.empty() && regions.empty()))
          for (const unsigned int boundary : mesh.boundaries.find(name, circles_key))
            circle.boundaries.insert(boundary);
        else if (inner.empty())
          circle.regions.insert(regions.begin(), regions.end());
      }
      return circle;
    }

    using Chord = std::array<unsigned int, 2>;

    std::vector<Chord>
    chords_of(const NamedCircle &circle, const CoarseMesh &mesh)
    {
      std::vector<Chord> chords;
      const auto take = [&](const CoarseCell &cell, const unsigned int i) {
        chords.push_back({{cell.vertices[i], cell.next_vertex(i)}});
      };
      for (const CoarseCell &cell : mesh.cells)
        for (unsigned int i = 0; i < cell.n_corners; ++i)
          if (circle.boundaries.count(cell.boundaries[i]) > 0)
            take(cell, i);
      for (const auto &[cell, corner, curve] : mesh.inner_edges)
        if (circle.inner_curves.count(curve) > 0)
          take(mesh.cells[cell], corner);
      const std::size_t n_before = chords.size();
      mesh.for_inner_edges([&](const std::size_t one, const std::size_t other) {
        if (circle.regions.count(mesh.cells[one / 4].region) !=
            circle.regions.count(mesh.cells[other / 4].region))
          take(mesh.cells[one / 4], one % 4);
      });
      if (!circle.regions.empty() && chords.size() == n_before)
        throw InputError(circles_key, "the region " + mesh.regions.label(*circle.regions.begin()) +
                                        " has no border with another one, before any refinement.");
      return chords;
    }

    void
    check_chord(const Point &start, const Point &end, const Point &centre)
    {
      constexpr double digits_of_files = 1e-5;
      // A diameter would not tell on which side the arc lies.
      constexpr double longest_chord = 1.9;
      const double radius = start.distance(centre);
      if (std::abs(end.distance(centre) - radius) > digits_of_files * radius ||
          start.distance(end) > longest_chord * radius)
        throw InputError(circles_key, "the edge from " + short_text(start) + " to " +
                                        short_text(end) + " is no short chord of a circle around " +
                                        short_text(centre) + ". Its ends lie at the distances " +
                                        short_text(radius) + " and " +
                                        short_text(end.distance(centre)) + ".");
    }

    /** The number with the fewest digits: most likely the one that a file's were rounded from. */
    double
    roundest_in(const Interval &range)
    {
      for (int n_digits = 1; n_digits < std::numeric_limits<double>::digits10; ++n_digits)
        if (const double value = to_number(short_text(range.middle(), n_digits)).value_or(-1);
            range.low <= value && value <= range.high)
          return value;
      return range.middle();
    }

    struct Snap
    {
      Point centre;
      double radius;
    };

    /** Each connected chain of chords has one radius. */
    void
    add_snaps(const std::vector<Chord> &chords,
              const Point &centre,
              const CoarseMesh &mesh,
              std::map<unsigned int, std::vector<Snap>> &snaps)
    {
      DisjointSets chains(mesh.vertices.size());
      std::set<std::size_t> vertices;
      for (const auto &[start, end] : chords)
      {
        chains.union_set(std::size_t{start}, std::size_t{end});
        vertices.insert({start, end});
      }
      std::map<std::size_t, Interval> distances;
      for (const std::size_t v : vertices)
        distances.try_emplace(chains.find_set(v), Interval::empty())
          .first->second.include(mesh.vertices[v].distance(centre));
      for (const std::size_t v : vertices)
        snaps[v].push_back({centre, roundest_in(distances.at(chains.find_set(v)))});
    }

    /** By turns onto each of its circles, which leads to where they meet. */
    Point
    snapped(Point vertex, const std::vector<Snap> &snaps, const bool stays_on_axis)
    {
      constexpr unsigned int n_rounds = 1000;
      for (unsigned int round = 0; round < n_rounds; ++round)
      {
        const Point before = vertex;
        for (const auto &[centre, radius] : snaps)
          if (const double distance = vertex.distance(centre);
              std::abs(distance - radius) > 2 * epsilon * (radius + centre.norm()))
            vertex = between(centre, vertex, radius / distance);
        vertex[0] = stays_on_axis ? 0 : vertex[0];
        if (vertex == before)
          break;
      }
      return vertex;
    }
  } // namespace

  void
  attach_circles(const std::string &text,
                 const Curves curves,
                 const Vocabulary &constants,
                 Labels &labels,
                 CoarseMesh &mesh)
  {
    if (text.empty())
      return;
    const CoarseMesh labelled = labels.tried_on(mesh);
    std::map<Chord, Point> centres;
    std::map<unsigned int, std::vector<Snap>> snaps;
    for (const auto &[name, value] : parse_named_values(text, circles_key))
    {
      const std::vector<double> numbers = parse_numbers(value, constants, circles_key, {2});
      const NamedCircle circle = resolved(name, {numbers[0], numbers[1]}, labelled);
      if (curves == Curves::polygon && circle.boundaries.empty())
        throw InputError(circles_key,
                         in_quotes(name) +
                           " lies inside the domain, where a circle needs Mesh/Curves = exact.");
      labels.settle(circle.regions, circle.boundaries, labelled, mesh);
      for (const unsigned int boundary : circle.boundaries)
        mesh.circles[boundary] = circle.centre;
      const std::vector<Chord> chords =
        chords_of(curves == Curves::exact ? circle : NamedCircle{{}, circle.boundaries}, labelled);
      for (const auto &[start, end] : chords)
      {
        check_chord(mesh.vertices[start], mesh.vertices[end], circle.centre);
        centres[{{std::min(start, end), std::max(start, end)}}] = circle.centre;
      }
      add_snaps(chords, circle.centre, mesh, snaps);
    }
    if (curves == Curves::polygon)
      return;

    mesh.circles.clear();
    for (const auto &[v, of_vertex] : snaps)
      mesh.vertices[v] =
        snapped(mesh.vertices[v], of_vertex, constants.is_axisymmetric && mesh.vertices[v][0] == 0);
    EdgeBends arcs;
    for (const auto &[chord, centre] : centres)
      arcs.set(chord[0], chord[1],
               Bend::of_arc(mesh.vertices[chord[0]], mesh.vertices[chord[1]], centre));
    mesh.bend_edges(arcs);
  }
} // namespace midside
