#include "mesh/vertex_map.h"

#include "base/text.h"
#include "geometry/curve_fitting.h"
#include "mesh/overlap.h"

#include <midside/base/errors.h>

#include <random>

namespace midside
{
  namespace
  {
    void
    check_cells(const CoarseMesh &mesh, const std::string &key)
    {
      for (const CoarseCell &cell : mesh.cells)
        check_cell(mesh.geometry(cell), key);
    }
  } // namespace

  VertexMap::VertexMap(const MeshParameters &parameters, const Vocabulary &constants)
    : distortion(parameters.distortion)
    , seed(parameters.seed)
  {
    const std::string key = "Mesh/Transformation";
    if (!parameters.transformation.empty())
      transformation = Formula(
        key, parse_components(parameters.transformation, with_position(constants), key, {2}));
    if (transformation && !parameters.circles.empty())
      throw InputError(key, "a transformation would move the arcs of Mesh/Circles off their "
                            "centres. Use one key or the other.");
  }

  CoarseMesh
  VertexMap::operator()(CoarseMesh mesh) const
  {
    if (transformation)
      transform(mesh);
    if (distortion > 0)
      distort(mesh);
    return mesh;
  }

  Point
  VertexMap::image_of(const Point &x) const
  {
    const Values moved = (*transformation)({x, {}});
    return {moved[0], moved[1]};
  }

  void
  VertexMap::transform_bends(CoarseMesh &mesh) const
  {
    EdgeBends images;
    for (CoarseCell &cell : mesh.cells)
    {
      const CellGeometry geometry = mesh.geometry(cell);
      for (unsigned int i = 0; i < cell.n_corners; ++i)
      {
        if (std::exchange(cell.bends[i], no_index) == no_index)
          continue;
        Curve curve{
          [&](const double t) { return image_of(geometry.on_edge(cell.edge_number(i), t)); }};
        const double stretch =
          curve.at(0).distance(curve.at(1)) / geometry.edge(cell.edge_number(i)).norm();
        curve.noise = std::max(noise_of(curve, 0, 1), stretch * geometry.blending().blur());
        const std::optional<Bend> bend = fit_bend(curve, 0, 1);
        if (!bend)
          throw InputError(transformation->key(),
                           "it is not smooth enough along the curved edge at " +
                             short_text(geometry.on_edge(cell.edge_number(i), 0.5)) +
                             ". Mesh more finely there, or set Mesh/Curves = polygon.");
        images.set(cell.vertices[i], cell.next_vertex(i), *bend);
      }
    }
    mesh.bends.clear();
    mesh.bend_edges(images);
  }

  void
  VertexMap::transform(CoarseMesh &mesh) const
  {
    transform_bends(mesh);
    for (Point &vertex : mesh.vertices)
      vertex = image_of(vertex);
    const bool is_mirrored = mesh.straight_geometry(mesh.cells[0]).area() < 0;
    if (is_mirrored)
      for (CoarseCell &cell : mesh.cells)
        cell.reverse();
    check_cells(mesh, transformation->key());
    if (const auto cells = find_overlap(mesh))
      throw InputError(transformation->key(),
                       "it wraps the mesh over itself: the cell around " +
                         short_text(mesh.geometry(mesh.cells[(*cells)[0]]).centre()) +
                         " overlaps the cell around " +
                         short_text(mesh.geometry(mesh.cells[(*cells)[1]]).centre()) +
                         ". Make it one-to-one; an angle, for example, may span 2*pi at most.");
  }

  void
  VertexMap::distort(CoarseMesh &mesh) const
  {
    // Vertices on the boundary, on curves or between regions stay, since they define the problem.
    std::vector<double> reach(mesh.vertices.size(), infinity);
    std::vector<unsigned int> region(mesh.vertices.size(), no_index);
    for (const CoarseCell &cell : mesh.cells)
      for (unsigned int i = 0; i < cell.n_corners; ++i)
      {
        const double length =
          mesh.vertices[cell.vertices[i]].distance(mesh.vertices[cell.next_vertex(i)]);
        for (const unsigned int v : {cell.vertices[i], cell.next_vertex(i)})
        {
          const bool stays = cell.boundaries[i] != no_index || cell.bends[i] != no_index ||
                             (region[v] != no_index && region[v] != cell.region);
          reach[v] = stays ? 0 : std::min(reach[v], length);
          region[v] = cell.region;
        }
      }

    // The engine's output is standardised; that of the library's distributions is not.
    std::mt19937 random(seed);
    for (std::size_t v = 0; v < reach.size(); ++v)
    {
      const double angle = 2 * pi * std::ldexp(static_cast<double>(random()), -32);
      mesh.vertices[v] += distortion * reach[v] * Point(std::cos(angle), std::sin(angle));
    }
    check_cells(mesh, "Mesh/Distortion");
  }
} // namespace midside
