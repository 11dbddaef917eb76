#include "mesh/triangulation_check.h"

#include "base/collective.h"
#include "base/deal_ii_versions.h"
#include "base/text.h"
#include "mesh/axis.h"
#include "mesh/misplacement.h"

#include <midside/base/errors.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/filtered_iterator.h>
#include <deal.II/grid/manifold.h>

namespace midside
{
  namespace
  {
    [[noreturn]] void
    refuse_triangulation(const std::string &cause)
    {
      throw InputError("Triangulation", cause);
    }

    void
    check_kind(const Triangulation &triangulation)
    {
      if (dynamic_cast<const dealii::parallel::fullydistributed::Triangulation<2> *>(
            &triangulation) != nullptr)
        refuse_triangulation(
          "a fully distributed one is not supported, since no rank has its whole "
          "coarse mesh. Take a serial, shared or distributed one.");
      if (triangulation.is_mixed_mesh())
        refuse_triangulation("it has both triangles and quadrilaterals, which is not supported.");
      if (!triangulation.get_periodic_face_map().empty())
        refuse_triangulation("it has periodic faces, and periodic conditions are not supported.");
      for (const auto &cell : triangulation.cell_iterators())
        if (cell->has_children() && cell->n_children() != 4)
          refuse_triangulation("it is refined anisotropically at " + short_text(cell->center()) +
                               ", which is not supported.");
    }

    void
    check_hanging_vertices(const CellIterator &cell)
    {
      for (const auto &face : cell->face_iterators())
        if (face->has_children())
        {
          const Point &vertex = cell->get_triangulation().get_vertices()[middle_vertex(face)];
          if (vertex.distance(between(face->vertex(0), face->vertex(1), 0.5)) >
              largest_misplacement(face->vertex(0), face->vertex(1)))
            refuse_triangulation(
              "the hanging vertex at " + short_text(vertex) +
              " is not in the middle of its edge, so the straight cells do not fit together. "
              "Move it there; if a manifold has put it elsewhere, keep manifolds to the boundary.");
        }
    }

    /** Which cells touch the axis is read off the coarse ones too. */
    void
    check_radii(const CellIterator &cell, const Box &box)
    {
      CellIterator root = cell;
      while (root->level() > 0)
        root = root->parent();
      for (const Point &corner : CellGeometry::of(cell).corners)
        if (corner[0] != 0 && corner[0] <= axis_rounding(box))
          refuse_triangulation(
            "x is the radius of an axisymmetric problem, but a vertex lies at " +
            short_text(corner) +
            ". Mesh only the half with x >= 0, and give the axis exactly x = 0.");
        else if (corner[0] == 0 && bounding_box(CellGeometry::of(root).corners)[0].low != 0)
          refuse_triangulation("the vertex at " + short_text(corner) +
                               " lies on the axis, but no corner of its coarse cell does.");
    }
  } // namespace

  Box
  check_triangulation(const Triangulation &triangulation, const bool is_axisymmetric)
  {
    MPI_Comm communicator = communicator_of(triangulation);
    const auto own_cells =
      triangulation.active_cell_iterators() | dealii::IteratorFilters::LocallyOwnedCell();
    Box box = {{Interval::empty(), Interval::empty()}};
    collectively(communicator, [&] {
      check_kind(triangulation);
      for (const auto &cell : own_cells)
      {
        const CellGeometry geometry = CellGeometry::of(cell);
        check_cell(geometry, "Triangulation");
        check_hanging_vertices(cell);
        for (const unsigned int d : {0, 1})
          box[d] = hull(box[d], bounding_box(geometry.corners)[d]);
      }
    });
    for (Interval &range : box)
      range = hull_over_ranks(range, communicator);
    if (is_axisymmetric)
      collectively(communicator, [&] {
        for (const auto &cell : own_cells)
          check_radii(cell, box);
      });
    return box;
  }

  bool
  has_curved_manifolds(const Triangulation &triangulation)
  {
    const auto is_curved = [](const auto &object) {
      const dealii::Manifold<2> &manifold = object->get_manifold();
      return typeid(manifold) != typeid(dealii::FlatManifold<2>);
    };
    bool found = false;
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int e : cell->face_indices())
        found = found || is_curved(cell) || is_curved(cell->face(e));
    return on_any_rank(found, communicator_of(triangulation));
  }
} // namespace midside
