#include "mesh/misplacement.h"

namespace midside
{
  namespace
  {
    /** By face: whether it is on the boundary or between regions. Only the coarsest are set. */
    std::vector<bool>
    coarse_outlines(const Triangulation &triangulation)
    {
      std::vector<bool> is_outline(triangulation.n_raw_faces());
      std::vector<unsigned int> first_region(is_outline.size(), no_index);
      for (const auto &cell : triangulation.cell_iterators_on_level(0))
        for (const auto &face : cell->face_iterators())
        {
          const unsigned int other =
            std::exchange(first_region[face->index()], cell->material_id());
          is_outline[face->index()] =
            face->at_boundary() || (other != no_index && other != cell->material_id());
        }
      return is_outline;
    }

    /** From the vertex to the middle of two points; or, if it may slide, to their line. */
    Vector2
    way_to_place(const Point &vertex, const Point &start, const Point &end, const bool may_slide)
    {
      // Differences of near points are exact, as their sum would not be.
      const Vector2 way = ((start - vertex) + (end - vertex)) / 2;
      const Vector2 across = rotate_clockwise(end - start);
      return may_slide ? (way * across / across.norm_square()) * across : way;
    }
  } // namespace

  unsigned int
  middle_vertex(const Triangulation::face_iterator &face)
  {
    const unsigned int first = face->child(0)->vertex_index(0);
    return first == face->vertex_index(0) || first == face->vertex_index(1)
             ? face->child(0)->vertex_index(1)
             : first;
  }

  std::vector<Vector2>
  misplacements(const Triangulation &triangulation, const std::vector<Point> &vertices)
  {
    std::vector<Vector2> result(triangulation.n_vertices());
    std::vector<bool> is_outline = coarse_outlines(triangulation);
    // Level by level, so that the ends of a face come before its middle.
    for (const auto &cell : triangulation.cell_iterators())
      for (const unsigned int e : cell->face_indices())
      {
        const auto face = cell->face(e);
        const bool hangs = cell->is_active();
        if (!face->has_children() || !(hangs || is_outline[face->index()]))
          continue;
        is_outline[face->child_index(0)] = is_outline[face->child_index(1)] =
          is_outline[face->index()];
        const std::array ends = {face->vertex_index(0), face->vertex_index(1)};
        const unsigned int middle = middle_vertex(face);
        const Point &vertex = vertices[middle];
        const Vector2 way = way_to_place(vertex, vertices[ends[0]], vertices[ends[1]], !hangs);
        for (const unsigned int i : {0, 1})
        {
          // More than a rounding is on purpose, as on a curve.
          const double own =
            std::abs(way[i]) <= largest_misplacement(vertices[ends[0]], vertices[ends[1]])
              ? std::abs(way[i])
              : epsilon * vertex.norm();
          result[middle][i] =
            std::max(result[middle][i], own + (result[ends[0]][i] + result[ends[1]][i]) / 2);
        }
      }
    return result;
  }
} // namespace midside
