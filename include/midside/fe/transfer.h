#pragma once

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/multigrid/mg_transfer.h>

#include <functional>
#include <memory>

namespace midside
{
  namespace internal
  {
    using EntryReader = std::function<double(dealii::types::global_dof_index)>;
    using EntryWriter = std::function<void(dealii::types::global_dof_index, double)>;

    /** Writes the locally owned entries of a vector of the given size. */
    using PreparedTransfer =
      std::function<void(dealii::types::global_dof_index, const EntryWriter &)>;

    PreparedTransfer
    prepare_transfer(const dealii::DoFHandler<2> &dof_handler,
                     dealii::types::global_dof_index size,
                     const EntryReader &read);

    /** From the locally owned entries on one level to those on the next. */
    using LevelMap = std::function<std::vector<double>(const std::vector<double> &)>;

    /** For each level but the finest: the prolongation from it, and its transpose. */
    std::vector<std::pair<LevelMap, LevelMap>>
    make_level_maps(const dealii::DoFHandler<2> &dof_handler,
                    const dealii::MGConstrainedDoFs *constraints);
  } // namespace internal

  /**
   * In place of dealii::SolutionTransfer, on any triangulation, for Midside's elements and systems
   * with them. A new edge takes the mean of what the cells on its two sides offer, so the result
   * does not depend on the order of the cells. Linear functions stay exact on distorted cells too.
   */
  class MeshTransfer
  {
  public:
    /**
     * Call it after prepare_coarsening_and_refinement(). Only the locally owned entries are read.
     * Collective.
     */
    template <typename VectorType>
    MeshTransfer(const dealii::DoFHandler<2> &dof_handler, const VectorType &before)
      : finish(internal::prepare_transfer(
          dof_handler, before.size(), [&](const auto i) -> double { return before(i); }))
    {}

    /**
     * Call it once, after the mesh has changed and distribute_dofs(). The vector must have its new
     * size, and no ghosts. Constraints are not applied. Collective.
     */
    template <typename VectorType>
    void
    interpolate(VectorType &after)
    {
      finish(after.size(), [&](const auto i, const double value) { after(i) = value; });
      after.compress(dealii::VectorOperation::insert);
    }

  private:
    internal::PreparedTransfer finish;
  };

  /**
   * In place of dealii::MGTransferPrebuilt, which adds the slopes that two cells offer to an edge
   * where it should take their mean. Edge unknowns need a mesh without hanging nodes.
   */
  template <typename VectorType>
  class LevelTransfer : public dealii::MGLevelGlobalTransfer<VectorType>
  {
  public:
    /** The boundary unknowns in the @p constraints, if there are any, stay zero. Collective. */
    explicit LevelTransfer(const dealii::DoFHandler<2> &dof_handler,
                           const dealii::MGConstrainedDoFs *constraints = nullptr)
      : maps(internal::make_level_maps(dof_handler, constraints))
    {
      this->mg_constrained_dofs = constraints;
      for (unsigned int level = 0; level <= maps.size(); ++level)
        this->sizes.push_back(dof_handler.n_dofs(level));
      this->fill_and_communicate_copy_indices(dof_handler);
    }

    /** From the level below @p to_level. */
    void
    prolongate(const unsigned int to_level,
               VectorType &fine,
               const VectorType &coarse) const override
    {
      const std::vector<double> result =
        maps.at(to_level - 1).first({coarse.begin(), coarse.end()});
      fine = 0; // which also drops its ghost values
      std::copy(result.begin(), result.end(), fine.begin());
    }

    /** The transpose of that. */
    void
    restrict_and_add(const unsigned int from_level,
                     VectorType &coarse,
                     const VectorType &fine) const override
    {
      const std::vector<double> result = maps.at(from_level - 1).second({fine.begin(), fine.end()});
      std::transform(result.begin(), result.end(), coarse.begin(), coarse.begin(), std::plus<>());
    }

  private:
    std::vector<std::pair<internal::LevelMap, internal::LevelMap>> maps;
  };
} // namespace midside
