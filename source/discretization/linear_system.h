#pragma once

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace midside
{
  /** A distributed sparse matrix with a preconditioner, from one linear algebra library. */
  class LinearSystem
  {
  public:
    using Vector = dealii::LinearAlgebra::distributed::Vector<double>;
    using Indices = std::vector<dealii::types::global_dof_index>;

    struct Layout
    {
      const dealii::IndexSet &owned;
      const dealii::DynamicSparsityPattern &pattern;
      MPI_Comm communicator;
      bool symmetric;
    };

    virtual ~LinearSystem() = default;

    virtual void
    add(const dealii::AffineConstraints<double> &constraints,
        const dealii::FullMatrix<double> &cell_matrix,
        const Indices &indices) = 0;

    /** Ends the assembly and sets up the preconditioner. */
    virtual void
    prepare() = 0;

    virtual void
    vmult(Vector &result, const Vector &source) const = 0;
    virtual void
    precondition(Vector &result, const Vector &source) const = 0;
  };

  std::unique_ptr<LinearSystem>
  make_ml_system(const LinearSystem::Layout &layout);

  /** The preconditioner is a factorisation. */
  std::unique_ptr<LinearSystem>
  make_direct_system(const LinearSystem::Layout &layout);

  /** Whether deal.II has PETSc with hypre. */
  bool
  has_boomeramg();
  std::unique_ptr<LinearSystem>
  make_boomeramg_system(const LinearSystem::Layout &layout);
} // namespace midside
