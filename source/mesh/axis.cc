#include "mesh/axis.h"

#include "base/text.h"
#include "geometry/box.h"

#include <midside/base/errors.h>

namespace midside
{
  void
  separate_axis(CoarseMesh &mesh)
  {
    const std::string key = "Problem/Geometry";
    const double on_axis = axis_rounding(bounding_box(mesh.vertices));
    for (Point &vertex : mesh.vertices)
      if (vertex[0] < -on_axis)
        throw InputError(key, "x is the radius of an axisymmetric problem, but the mesh reaches " +
                                short_text(vertex) + ". Mesh only the half with x >= 0.");
      else if (vertex[0] <= on_axis)
        vertex[0] = 0;

    if (const double least = mesh.box()[0].low; least < -on_axis)
      throw InputError(
        key, "x is the radius of an axisymmetric problem, but a curve of the mesh reaches x = " +
               short_text(least) + ". Mesh only the half with x >= 0.");

    std::multimap<unsigned int, unsigned int *> labels_on_axis;
    for (unsigned int b = 0; b < mesh.boundaries.size(); ++b)
      mesh.boundaries.set_used(b, false);
    for (CoarseCell &cell : mesh.cells)
    {
      check_cell(mesh.geometry(cell), key);
      for (unsigned int i = 0; i < cell.n_corners; ++i)
        if (mesh.vertices[cell.vertices[i]][0] == 0 && mesh.vertices[cell.next_vertex(i)][0] == 0)
        {
          if (cell.bends[i] != no_index)
            throw InputError(key, "the curved edge from " +
                                    short_text(mesh.vertices[cell.vertices[i]]) +
                                    " has both ends on the axis. Mesh more finely there.");
          labels_on_axis.emplace(cell.boundaries[i], &cell.boundaries[i]);
        }
        else if (cell.boundaries[i] != no_index)
          mesh.boundaries.set_used(cell.boundaries[i]);
    }
    for (const auto &[boundary, label] : labels_on_axis)
    {
      std::vector<std::string> names = mesh.boundaries.names_of(boundary);
      names.emplace_back(name_of_axis);
      *label = mesh.boundaries.add(names);
      mesh.boundaries.set_used(*label);
      mesh.axis.insert(*label);
    }
  }
} // namespace midside
