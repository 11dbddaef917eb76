#pragma once

#include <deal.II/base/function.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/component_mask.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

#include <functional>

namespace midside
{
  /**
   * Adds the constraints of hanging edges, for Midside's elements, deal.II's, and systems of both.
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
   * midpoint values (also for Crouzeix-Raviart on straight cells) or vertex values. For Midside's
   * elements, and for systems with them, whose other elements take the values at their support
   * points.
   */
  void
  interpolate_boundary_values(const dealii::DoFHandler<2> &dof_handler,
                              dealii::types::boundary_id boundary,
                              const dealii::Function<2> &function,
                              dealii::AffineConstraints<double> &constraints,
                              const dealii::ComponentMask &mask = {});

  /** The same on the cells as a mapping has moved them. */
  void
  interpolate_boundary_values(const dealii::Mapping<2> &mapping,
                              const dealii::DoFHandler<2> &dof_handler,
                              dealii::types::boundary_id boundary,
                              const dealii::Function<2> &function,
                              dealii::AffineConstraints<double> &constraints,
                              const dealii::ComponentMask &mask = {});

  namespace internal
  {
    void
    for_each_interpolated_unknown(
      const dealii::Mapping<2> *mapping,
      const dealii::DoFHandler<2> &dof_handler,
      const dealii::Function<2> &function,
      const dealii::ComponentMask &mask,
      const std::function<void(dealii::types::global_dof_index, double)> &visit);

    template <typename VectorType>
    void
    interpolate_into(const dealii::Mapping<2> *mapping,
                     const dealii::DoFHandler<2> &dof_handler,
                     const dealii::Function<2> &function,
                     VectorType &vector,
                     const dealii::ComponentMask &mask)
    {
      for_each_interpolated_unknown(
        mapping, dof_handler, function, mask,
        [&](const dealii::types::global_dof_index i, const double value) { vector(i) = value; });
      vector.compress(dealii::VectorOperation::insert);
    }
  } // namespace internal

  /**
   * Sets each locally owned unknown to its functional of @p function; means are taken with 8 Gauss
   * points per direction. For Midside's elements and systems with them. Constraints are not
   * applied.
   */
  template <typename VectorType>
  void
  interpolate(const dealii::DoFHandler<2> &dof_handler,
              const dealii::Function<2> &function,
              VectorType &vector,
              const dealii::ComponentMask &mask = {})
  {
    internal::interpolate_into(nullptr, dof_handler, function, vector, mask);
  }

  /** The same on the cells as a mapping has moved them. */
  template <typename VectorType>
  void
  interpolate(const dealii::Mapping<2> &mapping,
              const dealii::DoFHandler<2> &dof_handler,
              const dealii::Function<2> &function,
              VectorType &vector,
              const dealii::ComponentMask &mask = {})
  {
    internal::interpolate_into(&mapping, dof_handler, function, vector, mask);
  }
} // namespace midside
