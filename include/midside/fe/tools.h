#pragma once

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <functional>

namespace midside
{
  /**
   * Adds the constraints of hanging edges, for Midside's elements and deal.II's.
   *
   * With edge unknowns, the coarse edge's unknown is the mean of the two fine ones. That is the
   * reverse of deal.II's direction, and the one that passes the patch test. In parallel these lines
   * are made for locally owned cells only, which is all that assembly and distribute() need.
   */
  void
  make_hanging_constraints(const dealii::DoFHandler<2> &dof_handler,
                           dealii::AffineConstraints<double> &constraints);

  /**
   * Constrains the unknowns on a boundary to the element's functionals of @p function: edge means,
   * midpoint values (also for Crouzeix-Raviart) or vertex values. For Midside's elements.
   */
  void
  interpolate_boundary_values(const dealii::DoFHandler<2> &dof_handler,
                              dealii::types::boundary_id boundary,
                              const dealii::Function<2> &function,
                              dealii::AffineConstraints<double> &constraints);

  namespace internal
  {
    void
    for_each_interpolated_unknown(
      const dealii::DoFHandler<2> &dof_handler,
      const dealii::Function<2> &function,
      const std::function<void(dealii::types::global_dof_index, double)> &visit);
  }

  /**
   * Sets each locally owned unknown to its functional of @p function; means are taken with 8 Gauss
   * points per direction. For Midside's elements. Constraints are not applied.
   */
  template <typename VectorType>
  void
  interpolate(const dealii::DoFHandler<2> &dof_handler,
              const dealii::Function<2> &function,
              VectorType &vector)
  {
    internal::for_each_interpolated_unknown(
      dof_handler, function,
      [&](const dealii::types::global_dof_index i, const double value) { vector(i) = value; });
    vector.compress(dealii::VectorOperation::insert);
  }
} // namespace midside
