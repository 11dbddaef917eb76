#include "mesh/start_mesh.h"

#include "base/text.h"
#include "mesh/curved_repair.h"
#include "mesh/keys.h"
#include "mesh/overlap.h"
#include "mesh/triangulation.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    CoarseMesh
    of_one_shape(const unsigned int n_corners,
                 CoarseMesh mesh,
                 const MeshParameters &parameters,
                 Messages &warnings)
    {
      if (n_corners == 3)
        return split_into_triangles(mesh, diagonals_of(parameters));
      const bool has_triangles =
        std::any_of(mesh.cells.begin(), mesh.cells.end(),
                    [](const CoarseCell &cell) { return cell.n_corners == 3; });
      if (has_triangles)
      {
        mesh = split_into_quadrilaterals(mesh);
        add_once(warnings, "The element needs quadrilaterals, so each triangle of the mesh was "
                           "split into three, and any quadrilateral into four.");
      }
      if (has_triangles || !parameters.file.empty())
        orient_consistently(mesh);
      return mesh;
    }

    void
    repair(CoarseMesh &mesh, const Labels &labels, Messages &warnings)
    {
      if (!find_invalid_cell(mesh))
        return;
      if (const unsigned int n_split = split_flat_corners(mesh); n_split > 0)
        warnings.push_back(
          "Curved cells with an angle of 180 degrees or more were split into triangles (" +
          std::to_string(n_split) + " of them).");
      std::vector<unsigned int> regions;
      for (const CoarseCell &cell : labels.tried_on(mesh).cells)
        regions.push_back(cell.region);
      bend_thin_layers(mesh, regions);
    }

    /** Splitting leaves less to bulge, and makes the check of det J sharper. */
    CoarseMesh
    fine_enough(const unsigned int n_corners,
                CoarseMesh mesh,
                const MeshParameters &parameters,
                Messages &warnings)
    {
      constexpr unsigned int most_refinements = 5;
      constexpr std::size_t many_cells = 50000;
      std::optional<CellGeometry> first_fault;
      for (unsigned int n = 0;; ++n, mesh = refined(mesh))
      {
        CoarseMesh result = of_one_shape(n_corners, mesh, parameters, warnings);
        const std::optional<CellGeometry> fault = find_invalid_cell(result);
        if (!fault && n > 0)
          warnings.push_back("The mesh is too coarse for its curves around " +
                             short_text(first_fault->centre()) + ", so each cell was split into " +
                             std::to_string(1U << (2 * n)) + ".");
        if (!fault)
          return result;
        first_fault = first_fault.value_or(*fault);
        if (n == most_refinements || mesh.cells.size() > many_cells || degenerate_corner(*fault))
          refuse_curved_cell(degenerate_corner(*fault) ? *fault : *first_fault,
                             key_of_curves(parameters));
      }
    }

    /** Whether a cut has a single edge, whose two sides would keep the same vertices. */
    bool
    has_closed_cut(const CoarseMesh &mesh)
    {
      // The ends of the boundary edges, by their start.
      std::map<unsigned int, std::vector<unsigned int>> ends;
      for (const CoarseCell &cell : mesh.cells)
        for (unsigned int i = 0; i < cell.n_corners; ++i)
          if (cell.boundaries[i] != no_index)
            ends[cell.vertices[i]].push_back(cell.next_vertex(i));
      return std::any_of(ends.begin(), ends.end(), [&](const auto &from) {
        return from.second.size() == 1 && ends.at(from.second[0]) == std::vector{from.first};
      });
    }
  } // namespace

  CoarseMesh
  with_cells_of(const unsigned int n_corners,
                CoarseMesh mesh,
                const MeshParameters &parameters,
                const Labels &labels,
                Messages &warnings)
  {
    mesh.inner_edges.clear(); // they go by the cells' numbers
    if (mesh.bends.empty())
      mesh = of_one_shape(n_corners, std::move(mesh), parameters, warnings);
    else
    {
      repair(mesh, labels, warnings);
      mesh = fine_enough(n_corners, std::move(mesh), parameters, warnings);
    }
    return !parameters.file.empty() && has_closed_cut(mesh) ? refined(mesh) : std::move(mesh);
  }

  void
  check_curves(const CoarseMesh &mesh, const std::string &key)
  {
    if (mesh.bends.empty())
      return;
    if (const std::optional<CellGeometry> fault = find_invalid_cell(mesh))
      refuse_curved_cell(*fault, key);
    if (const std::optional<Point> place = find_crossing(mesh))
      throw InputError(key, "with its curves, the mesh overlaps itself at " + short_text(*place) +
                              ". Move the curves apart, or set Mesh/Curves = polygon.");
  }

  std::string
  key_of_curves(const MeshParameters &parameters)
  {
    return parameters.circles.empty() ? "Mesh/File" : "Mesh/Circles";
  }
} // namespace midside
