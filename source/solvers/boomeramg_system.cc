#include "base/configuration.h"
#include "solvers/linear_system.h"

#if defined(MIDSIDE_USE_PETSC) && defined(DEAL_II_PETSC_WITH_HYPRE) &&                             \
  !defined(DEAL_II_PETSC_WITH_COMPLEX)

#include "base/collective.h"

#include <midside/base/errors.h>

#include <deal.II/lac/exceptions.h>

#include <petscpc.h>

// PETSc brings hypre, but not always its headers or its place on the link line.
extern "C" [[gnu::weak]] int
HYPRE_ClearAllErrors(); // NOLINT(readability-identifier-naming): hypre's name

namespace midside
{
  namespace
  {
    void
    check_petsc(const PetscErrorCode code)
    {
      AssertThrow(code == 0, dealii::LACExceptions::ExcPETScError(code));
    }

    /** While it lives, PETSc returns its errors without printing a trace. */
    struct QuietPetsc
    {
      QuietPetsc()
      {
        PetscPushErrorHandler(PetscReturnErrorHandler, nullptr);
      }

      QuietPetsc(const QuietPetsc &) = delete;

      ~QuietPetsc()
      {
        PetscPopErrorHandler();
      }
    };

    /** Uses PETSc itself: deal.II's wrappers cannot take finished rows. */
    class BoomerAMGSystem : public LinearSystem
    {
    public:
      explicit BoomerAMGSystem(const SparseRows &rows)
      {
        const auto n_rows = static_cast<PetscInt>(rows.owned.n_elements());
        const std::vector<PetscInt> starts(rows.starts.begin(), rows.starts.end());
        const std::vector<PetscInt> columns(rows.columns.begin(), rows.columns.end());
        check_petsc(MatCreate(rows.communicator, &matrix));
        check_petsc(MatSetSizes(matrix, n_rows, n_rows, PETSC_DETERMINE, PETSC_DETERMINE));
        check_petsc(MatSetType(matrix, MATAIJ));
        // The one that does not fit the number of ranks does nothing.
        check_petsc(
          MatSeqAIJSetPreallocationCSR(matrix, starts.data(), columns.data(), rows.values.data()));
        check_petsc(
          MatMPIAIJSetPreallocationCSR(matrix, starts.data(), columns.data(), rows.values.data()));
        check_petsc(MatCreateVecs(matrix, &in, &out));
        check_petsc(PCCreate(rows.communicator, &amg));
      }

      BoomerAMGSystem(const BoomerAMGSystem &) = delete;

      ~BoomerAMGSystem() override
      {
        // hypre would report a failure again in every later call, and so abort PETSc's shutdown.
        if (HYPRE_ClearAllErrors != nullptr)
          HYPRE_ClearAllErrors();
        const QuietPetsc quiet; // a failed cycle leaves the vectors locked
        PCDestroy(&amg);
        VecDestroy(&in);
        VecDestroy(&out);
        MatDestroy(&matrix);
      }

      void
      prepare() override
      {
        // These keep the hierarchy sparse, and the iterations few at any contrast.
        for (const auto &[name, value] : {std::pair("coarsen_type", "HMIS"),
                                          {"interp_type", "ext+i"},
                                          {"P_max", "4"},
                                          {"no_CF", "true"},
                                          {"strong_threshold", "0.25"}})
          check_petsc(PetscOptionsSetValue(
            nullptr, (std::string("-midside_pc_hypre_boomeramg_") + name).c_str(), value));
        check_petsc(PCSetOptionsPrefix(amg, "midside_"));
        check_petsc(PCSetOperators(amg, matrix, matrix));
        check_petsc(PCSetType(amg, PCHYPRE));
        check_petsc(PCHYPRESetType(amg, "boomeramg"));
        check_petsc(PCSetFromOptions(amg));
        check_petsc(PCSetUp(amg));
      }

      void
      vmult(Vector &result, const Vector &source) const override
      {
        apply([&] { return MatMult(matrix, in, out); }, result, source);
      }

      void
      precondition(Vector &result, const Vector &source) const override
      {
        const auto cycle = [&] {
          const QuietPetsc quiet;
          if (on_any_rank(PCApply(amg, in, out) != 0, source.get_mpi_communicator()))
            throw RunError(
              "the linear solver (boomeramg) failed: the matrix is singular to working precision. "
              "Are the cells extremely thin, or is A extremely anisotropic?");
          return PetscErrorCode{};
        };
        apply(cycle, result, source);
      }

    private:
      /** Lends our arrays to PETSc's vectors. */
      void
      apply(const std::function<PetscErrorCode()> &map, Vector &result, const Vector &source) const
      {
        check_petsc(VecPlaceArray(in, source.begin()));
        check_petsc(VecPlaceArray(out, result.begin()));
        check_petsc(map());
        check_petsc(VecResetArray(in));
        check_petsc(VecResetArray(out));
      }

      Mat matrix = nullptr;
      Vec in = nullptr;
      Vec out = nullptr;
      PC amg = nullptr;
    };
  } // namespace

  bool
  has_boomeramg()
  {
    PetscBool is_running = PETSC_FALSE; // in a program without MPI_InitFinalize it is not
    PetscInitialized(&is_running);
    return is_running == PETSC_TRUE;
  }

  std::unique_ptr<LinearSystem>
  make_boomeramg_system(const SparseRows &rows)
  {
    return std::make_unique<BoomerAMGSystem>(rows);
  }
} // namespace midside

#else

namespace midside
{
  bool
  has_boomeramg()
  {
    return false;
  }

  std::unique_ptr<LinearSystem>
  make_boomeramg_system(const SparseRows & /*rows*/)
  {
    return nullptr;
  }
} // namespace midside

#endif
