#include "fe/embedding.h"

#include "fe/cell_basis.h"
#include "fe/functionals.h"

namespace midside
{
  dealii::FullMatrix<double>
  embedding(const Element &element, const CellGeometry &parent, const CellGeometry &child)
  {
    const CellModes modes(element, parent);
    const OwnCellBasis basis(element, parent);
    const auto shapes_at = [&](const Point &unit) {
      if (element.has_edge_unknowns())
        return basis.view().to_shapes(modes.values(unit));
      const auto [a, b, c, d] = CellGeometry::corner_weights(element.n_corners, unit);
      return LocalVector{{a, b, c, d}};
    };
    dealii::FullMatrix<double> matrix(element.n_unknowns());
    for (unsigned int i = 0; i < matrix.m(); ++i)
    {
      LocalVector row{};
      for_points_of(element.functional(i), element, child, i, element.degree() / 2 + 2,
                    [&](const Point & /*unit*/, const Point &x, const double weight) {
                      add(row, weight, shapes_at(parent.unit_point(x)));
                    });
      constexpr double rounding = 1e-14; // deal.II's matrices keep what is not exactly zero
      for (unsigned int j = 0; j < matrix.n(); ++j)
        matrix(i, j) = std::abs(row[j]) > rounding ? row[j] : 0;
    }
    return matrix;
  }

  dealii::FullMatrix<double>
  share_in_parent(const Element &element, const CellGeometry &child)
  {
    const CellGeometry parent = CellGeometry::unit_cell(element.n_corners);
    dealii::FullMatrix<double> matrix(element.n_unknowns());
    // A child's corners and edges that lie in the parent's have the same numbers.
    for (unsigned int i = 0; i < matrix.m(); ++i)
      if (!element.has_edge_unknowns())
        matrix(i, i) = child.corners[i] == parent.corners[i] ? 1 : 0;
      else if (i >= element.n_corners)
        matrix(i, i) = child.area() / parent.area();
      else if (cross(parent.edge(i), child.on_edge(i, 0.5) - parent.on_edge(i, 0)) == 0)
        matrix(i, i) = child.edge(i).norm() / parent.edge(i).norm();
    return matrix;
  }
} // namespace midside
