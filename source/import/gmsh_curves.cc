#include "import/gmsh_curves.h"

#include "base/configuration.h"
#include "geometry/curve_probes.h"

#ifdef MIDSIDE_WITH_GMSH

#include <gmsh.h>

namespace midside
{
  namespace
  {
    std::string
    type_of(const int entity)
    {
      std::string type;
      gmsh::model::getType(1, entity, type);
      return type;
    }

    /** The built-in kernel calls each of its splines "Nurb". */
    bool
    may_be_spline_of_open_cascade(const std::pair<int, int> &curve)
    {
      const std::string type = type_of(curve.second);
      return type == "BSpline" || type == "TrimmedCurve" || type == "OffsetCurve";
    }

    Point
    point_on(const CoordinatePlane &plane, const int entity, const double parameter)
    {
      std::vector<double> x;
      gmsh::model::getValue(1, entity, {parameter}, x);
      return plane(x);
    }

    std::array<double, 2>
    range_of(const int entity)
    {
      std::vector<double> first;
      std::vector<double> last;
      gmsh::model::getParametrizationBounds(1, entity, first, last);
      return {{first.at(0), last.at(0)}};
    }

    /**
     * Gmsh evaluates an arc from its centre. On a flat arc, all points may then be rounded alike,
     * so that no scatter shows the error. Zero for other arcs.
     */
    double
    noise_of_flat_arc(const CoordinatePlane &plane, const int entity, const RawMesh &mesh)
    {
      constexpr double flat = 1e-4; // the rise over the chord
      const auto [first, last] = range_of(entity);
      const double middle = (first + last) / 2;
      const Point start = point_on(plane, entity, first);
      const Vector2 chord = point_on(plane, entity, last) - start;
      const Vector2 half = point_on(plane, entity, middle) - start;
      if (half.norm() > chord.norm() || std::abs(cross(half, chord)) > flat * chord.norm_square())
        return 0;
      // In OpenCASCADE the second derivative leads to the centre; else the centre is among the
      // nodes.
      std::vector<double> second;
      gmsh::model::getSecondDerivative(1, entity, {middle}, second);
      double to_centre = plane(second).norm();
      for (unsigned int node = 0; node < mesh.nodes.size(); ++node)
        to_centre = std::max(to_centre, start.distance(mesh.position(node)));
      return epsilon * to_centre;
    }

    std::vector<Point>
    those_near(const std::vector<Point> &points,
               const RawMesh &mesh,
               const std::vector<CurveNode> &nodes)
    {
      const Point start = mesh.position(nodes[0].node);
      double extent = 0;
      for (const CurveNode &node : nodes)
        extent = std::max(extent, start.distance_square(mesh.position(node.node)));
      std::vector<Point> nearby;
      std::copy_if(points.begin(), points.end(), std::back_inserter(nearby),
                   [&](const Point &x) { return start.distance_square(x) <= 4 * extent; });
      return nearby;
    }

    std::vector<CurveNode>
    in_order(const CoordinatePlane &plane,
             const int entity,
             const RawMesh &mesh,
             std::set<unsigned int> nodes,
             const NodeOfTag &node_of_tag)
    {
      std::vector<std::size_t> tags;
      std::vector<double> ignored;
      std::vector<double> parameters;
      gmsh::model::mesh::getNodes(tags, ignored, parameters, 1, entity, false, true);
      if (parameters.size() != tags.size()) // some are off the curve, so its edges count as lost
        tags.clear();
      std::vector<CurveNode> ordered;
      for (std::size_t n = 0; n < tags.size(); ++n)
        if (const unsigned int node = node_of_tag.at(tags[n]); nodes.erase(node) > 0)
          ordered.push_back({node, parameters.at(n)});

      // Gmsh has parameters only for the inner nodes.
      for (const double end : range_of(entity))
      {
        const Point x = point_on(plane, entity, end);
        const auto nearest = std::min_element(
          nodes.begin(), nodes.end(), [&](const unsigned int a, const unsigned int b) {
            return mesh.position(a).distance(x) < mesh.position(b).distance(x);
          });
        if (nearest != nodes.end())
          ordered.push_back({*nearest, end});
      }
      std::sort(ordered.begin(), ordered.end(),
                [](const CurveNode &a, const CurveNode &b) { return a.parameter < b.parameter; });
      return ordered;
    }

    /** The built-in kernel's derivative of a Bezier curve is too small by its degree. */
    double
    measure_share_of_length(const CoordinatePlane &plane, const int entity)
    {
      constexpr unsigned int n_steps = 16;
      if (type_of(entity) != "Nurb")
        return 1;
      const auto [first, last] = range_of(entity);
      const double step = (last - first) / n_steps;
      double seen = 0;
      double length = 0;
      std::vector<double> derivative;
      for (unsigned int i = 0; i < n_steps; ++i)
      {
        const double start = first + i * step;
        gmsh::model::getDerivative(1, entity, {start + step / 2}, derivative);
        seen += step * plane(derivative).norm();
        length += point_on(plane, entity, start).distance(point_on(plane, entity, start + step));
      }
      return 0 < seen && seen < 0.75 * length ? seen / length : 1;
    }

    /** OpenCASCADE does not say why a write has failed, so one of our own finds that out. */
    std::string
    exported_model(const Path &file)
    {
      try
      {
        gmsh::write(file);
      }
      catch (...) // Gmsh's versions throw different types
      {
        std::error_code error;
        const std::uintmax_t size = std::filesystem::file_size(file, error);
        write_file(file, std::string((error ? 0 : size) + 1, ' '));
        throw;
      }
      std::string text = read_bytes(file, mesh_file_key, max_mesh_megabytes);
      write_file(file, text + " ");
      return text;
    }

    gmsh::vectorpair
    entities_of(const int dimension)
    {
      gmsh::vectorpair entities;
      gmsh::model::getEntities(entities, dimension);
      return entities;
    }

    /** Each as often as it bounds one of the @p entities. */
    gmsh::vectorpair
    boundaries_of(const gmsh::vectorpair &entities)
    {
      gmsh::vectorpair boundaries;
      gmsh::model::getBoundary(entities, boundaries, false, false);
      return boundaries;
    }

    std::vector<Point>
    points_without_curves(const CoordinatePlane &plane)
    {
      gmsh::vectorpair ends = boundaries_of(entities_of(1));
      std::sort(ends.begin(), ends.end());
      std::vector<Point> places;
      std::vector<double> x;
      for (const auto &point : entities_of(0))
        if (!std::binary_search(ends.begin(), ends.end(), point))
        {
          gmsh::model::getValue(0, point.second, {}, x);
          places.push_back(plane(x));
        }
      return places;
    }

    std::map<int, unsigned int>
    count_surfaces_at_curves()
    {
      std::map<int, unsigned int> counts;
      for (const auto &curve : entities_of(1))
        counts[curve.second] = 0;
      const gmsh::vectorpair surfaces = entities_of(2);
      for (const auto &side : boundaries_of(surfaces))
        ++counts[std::abs(side.second)];
      for (const auto &surface : surfaces)
      {
        gmsh::vectorpair embedded;
        gmsh::model::mesh::getEmbedded(2, surface.second, embedded);
        for (const auto &[dimension, entity] : embedded)
          if (dimension == 1)
            counts[entity] = std::max(counts[entity], 1U);
      }
      return counts;
    }
  } // namespace

  GmshCurves::GmshCurves(const Path &scratch, const CoordinatePlane &plane)
    : plane(plane)
    , n_surfaces(count_surfaces_at_curves())
    , free_points(points_without_curves(plane))
  {
    const gmsh::vectorpair curves = entities_of(1);
    for (const auto &curve : curves)
      shares_of_length[curve.second] = measure_share_of_length(plane, curve.second);
    if (std::any_of(curves.begin(), curves.end(), may_be_spline_of_open_cascade))
    {
      const Path file = scratch / "model.brep";
      knots.emplace(exported_model(file));
    }
  }

  std::optional<MeshedCurve>
  GmshCurves::meshed(const int entity,
                     const RawMesh &mesh,
                     const std::set<unsigned int> &nodes,
                     const NodeOfTag &node_of_tag) const
  {
    const std::vector<CurveNode> ordered = in_order(plane, entity, mesh, nodes, node_of_tag);
    if (ordered.size() < 2)
      return std::nullopt;
    Curve curve{[entity, plane = plane](const double parameter) {
      return point_on(plane, entity, parameter);
    }};
    const auto [first, last] = range_of(entity);
    curve.probes = place_probes(curve, first, last, those_near(free_points, mesh, ordered),
                                knots && may_be_spline_of_open_cascade({1, entity})
                                  ? knots->of_edges(first, last)
                                  : std::vector<double>());
    curve.is_arc = type_of(entity) == "Circle" || type_of(entity) == "Ellipse";
    if (curve.is_arc)
      curve.noise = noise_of_flat_arc(plane, entity, mesh);
    // The type does not tell: even a Line may have corners.
    return MeshedCurve{curve, ordered, n_surfaces.at(entity), is_straight(curve, first, last)};
  }

  double
  GmshCurves::share_of_length(const int entity) const
  {
    return shares_of_length.at(entity);
  }
} // namespace midside

#endif
