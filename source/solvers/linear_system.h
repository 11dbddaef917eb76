#pragma once

#include "spaces/assembly.h"
#include "spaces/cell_matrices.h"
#include "spaces/space.h"

#include <deal.II/lac/la_parallel_vector.h>

namespace midside
{
  /** A distributed matrix with a preconditioner. */
  class LinearSystem
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

    virtual ~LinearSystem() = default;

    /** Sets up the preconditioner. */
    virtual void
    prepare() = 0;

    virtual void
    vmult(Vector &result, const Vector &source) const = 0;
    virtual void
    precondition(Vector &result, const Vector &source) const = 0;

    /** Whether the preconditioner solves along strong couplings. */
    virtual bool
    has_lines() const
    {
      return false;
    }
  };

  /**
   * The cells' @p matrices as they are, without assembly, and Multigrid. It refers to its
   * arguments.
   */
  std::unique_ptr<LinearSystem>
  make_multigrid_system(const Space &space, const CellMatrices &matrices, const Vector &fixed);

  std::unique_ptr<LinearSystem>
  make_ml_system(const SparseRows &rows, bool symmetric);

  /** The preconditioner is a factorisation. */
  std::unique_ptr<LinearSystem>
  make_direct_system(const SparseRows &rows);

  /** Whether deal.II has PETSc with hypre, and the program has started it. */
  bool
  has_boomeramg();
  std::unique_ptr<LinearSystem>
  make_boomeramg_system(const SparseRows &rows);
} // namespace midside
