#include "base/collective.h"
#include "discretization/linear_system.h"

#include <midside/base/errors.h>

#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <Amesos.h>
#include <Epetra_LinearProblem.h>

namespace midside
{
  namespace
  {
    class TrilinosSystem : public LinearSystem
    {
    public:
      explicit TrilinosSystem(const Layout &layout)
        : symmetric(layout.symmetric)
      {
        matrix.reinit(layout.owned, layout.owned, layout.pattern, layout.communicator);
      }

      void
      add(const dealii::AffineConstraints<double> &constraints,
          const dealii::FullMatrix<double> &cell_matrix,
          const Indices &indices) override
      {
        constraints.distribute_local_to_global(cell_matrix, indices, matrix);
      }

      void
      vmult(Vector &result, const Vector &source) const override
      {
        matrix.vmult(result, source);
      }

    protected:
      const bool symmetric;
      dealii::TrilinosWrappers::SparseMatrix matrix;
    };

    class MLSystem : public TrilinosSystem
    {
    public:
      using TrilinosSystem::TrilinosSystem;

      void
      prepare() override
      {
        matrix.compress(dealii::VectorOperation::add);
        dealii::TrilinosWrappers::PreconditionAMG::AdditionalData settings;
        settings.elliptic = symmetric;
        settings.aggregation_threshold = 0.02;
        settings.smoother_type = symmetric ? "Chebyshev" : "ILU";
        amg.initialize(matrix, settings);
      }

      void
      precondition(Vector &result, const Vector &source) const override
      {
        amg.vmult(result, source);
      }

    private:
      dealii::TrilinosWrappers::PreconditionAMG amg;
    };

    /** Uses Amesos itself: deal.II 9.4 cannot apply one factorisation to several of our vectors. */
    class DirectSystem : public TrilinosSystem
    {
    public:
      using TrilinosSystem::TrilinosSystem;

      void
      prepare() override
      {
        matrix.compress(dealii::VectorOperation::add);
        problem.SetOperator(const_cast<Epetra_CrsMatrix *>(&matrix.trilinos_matrix()));
        solver.reset(Amesos().Create("Amesos_Klu", problem));
        const bool failed =
          solver->SymbolicFactorization() != 0 || solver->NumericFactorization() != 0;
        if (on_any_rank(failed, matrix.get_mpi_communicator()))
          throw RunError("the direct solver failed: the matrix is singular, or its factors do not "
                         "fit in memory.");
      }

      void
      precondition(Vector &result, const Vector &source) const override
      {
        const Epetra_Map &map = matrix.trilinos_matrix().DomainMap();
        Epetra_Vector x(map);
        Epetra_Vector b(map);
        std::copy(source.begin(), source.end(), b.Values());
        problem.SetLHS(&x);
        problem.SetRHS(&b);
        solver->Solve();
        std::copy_n(x.Values(), x.MyLength(), result.begin());
      }

    private:
      mutable Epetra_LinearProblem problem;
      std::unique_ptr<Amesos_BaseSolver> solver;
    };
  } // namespace

  std::unique_ptr<LinearSystem>
  make_ml_system(const LinearSystem::Layout &layout)
  {
    return std::make_unique<MLSystem>(layout);
  }

  std::unique_ptr<LinearSystem>
  make_direct_system(const LinearSystem::Layout &layout)
  {
    return std::make_unique<DirectSystem>(layout);
  }
} // namespace midside
