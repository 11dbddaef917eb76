#include "base/configuration.h"
#include "discretization/linear_system.h"

#if defined(MIDSIDE_USE_PETSC) && defined(DEAL_II_PETSC_WITH_HYPRE) &&                             \
  !defined(DEAL_II_PETSC_WITH_COMPLEX)

#include <deal.II/lac/petsc_precondition.h>
#include <deal.II/lac/petsc_solver.h>
#include <deal.II/lac/petsc_sparse_matrix.h>
#include <deal.II/lac/petsc_vector.h>

namespace midside
{
  namespace
  {
    class BoomerAMGSystem : public LinearSystem
    {
    public:
      explicit BoomerAMGSystem(const Layout &layout)
        : symmetric(layout.symmetric)
        , in(layout.owned, layout.communicator)
        , out(layout.owned, layout.communicator)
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
      prepare() override
      {
        matrix.compress(dealii::VectorOperation::add);
        // These keep the hierarchy sparse, and the iterations few at any contrast.
        for (const auto &[name, value] : {std::pair("coarsen_type", "HMIS"),
                                          {"interp_type", "ext+i"},
                                          {"P_max", "4"},
                                          {"no_CF", "true"}})
          dealii::PETScWrappers::set_option_value(std::string("-pc_hypre_boomeramg_") + name,
                                                  value);
        dealii::PETScWrappers::PreconditionBoomerAMG::AdditionalData settings;
        settings.symmetric_operator = symmetric;
        settings.strong_threshold = 0.25;
        amg.initialize(matrix, settings);
      }

      void
      vmult(Vector &result, const Vector &source) const override
      {
        apply(matrix, result, source);
      }

      void
      precondition(Vector &result, const Vector &source) const override
      {
        apply(amg, result, source);
      }

    private:
      /** Lends our arrays to PETSc's vectors. */
      template <typename Map>
      void
      apply(const Map &map, Vector &result, const Vector &source) const
      {
        VecPlaceArray(in, source.begin());
        VecPlaceArray(out, result.begin());
        map.vmult(out, in);
        VecResetArray(in);
        VecResetArray(out);
      }

      const bool symmetric;
      mutable dealii::PETScWrappers::MPI::Vector in;
      mutable dealii::PETScWrappers::MPI::Vector out;
      dealii::PETScWrappers::MPI::SparseMatrix matrix;
      dealii::PETScWrappers::PreconditionBoomerAMG amg;
    };
  } // namespace

  bool
  has_boomeramg()
  {
    return true;
  }

  std::unique_ptr<LinearSystem>
  make_boomeramg_system(const LinearSystem::Layout &layout)
  {
    return std::make_unique<BoomerAMGSystem>(layout);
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
  make_boomeramg_system(const LinearSystem::Layout & /*layout*/)
  {
    return nullptr;
  }
} // namespace midside

#endif
