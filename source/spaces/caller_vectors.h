// Functions and indicators on their way between a Space and a caller's deal.II objects.

#pragma once

#include "spaces/space.h"

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

namespace midside
{
  /** An InputError unless it has one element, which a Space can describe. */
  const Element &
  element_in(const dealii::DoFHandler<2> &dof_handler);

  /**
   * From the locally owned entries of a vector of that @p size, however the unknowns are numbered.
   * Hanging entries stay as they are. Collective.
   */
  Vector
  imported_function(const Space &space,
                    const dealii::DoFHandler<2> &dof_handler,
                    dealii::types::global_dof_index size,
                    const std::function<double(dealii::types::global_dof_index)> &entry);

  /** A function with a DoFHandler of its own, and the entries of all ghost cells. */
  struct ExportedFunction
  {
    /** It is zero at first. Collective. */
    ExportedFunction(const Mesh &mesh, const dealii::FiniteElement<2> &fe);

    /** Sets the unknowns of each owned cell to what @p on_cell returns for its number. Collective.
     */
    void
    assign(const std::function<std::vector<double>(unsigned int cell)> &on_cell);

    const Mesh &mesh;
    dealii::DoFHandler<2> dof_handler;
    dealii::LinearAlgebra::distributed::Vector<double> vector;
  };

  /**
   * By active_cell_index(), from the values on the owned cells. All ranks of a shared triangulation
   * must flag the same cells, and so get all values. Collective.
   */
  dealii::Vector<float>
  exported_indicators(const Mesh &mesh, const std::vector<double> &indicators);
} // namespace midside
