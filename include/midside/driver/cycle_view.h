#pragma once

#include <midside/base/table.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

namespace midside
{
  namespace internal
  {
    struct CycleExport;
  }

  /**
   * One cycle of a run, as RunOptions::on_cycle sees it. All that it refers to ends with that call.
   * The parts are made when they are first asked for, so all ranks must ask alike.
   */
  class CycleView
  {
  public:
    /** A finite element function. */
    struct Function
    {
      /** On the cycle's triangulation. */
      const dealii::DoFHandler<2> &dof_handler;
      /** With the entries of the ghost cells. */
      const dealii::LinearAlgebra::distributed::Vector<double> &vector;
      /**
       * At points that all ranks give alike. On an edge it is the mean over the cells there, and
       * outside the domain NaN.
       */
      std::function<std::vector<double>(const std::vector<dealii::Point<2>> &)> values_at;
    };

    /** The cycle's row of convergence.csv, which has its number as "cycle". */
    const Row &
    columns() const;

    /** The mesh. If it follows curves, its own vertices are not on them: use mapping(). */
    const dealii::Triangulation<2> &
    triangulation() const;

    /** The linear one; or, if the mesh follows curves, their quadratic interpolation. */
    const dealii::Mapping<2> &
    mapping() const;

    /** The solution with the run's element. */
    Function
    solution() const;

    /** The continuous quadratic one. An InputError if the problem has no energy norm. */
    Function
    enhanced_solution() const;

    /** The first estimator's, by active_cell_index(). Other ranks' cells may have 0. */
    dealii::Vector<float>
    indicators() const;

    /// @cond INTERNAL
    /** For Midside's own use. */
    explicit CycleView(internal::CycleExport &parts)
      : parts(parts)
    {}

    /// @endcond

  private:
    internal::CycleExport &parts;
  };
} // namespace midside
