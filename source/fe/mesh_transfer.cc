// deal.II's transfer takes one matrix for all cells, and the last value that an edge is offered. So
// it is given a discontinuous twin of the function, which needs neither.

#include "base/collective.h"
#include "base/deal_ii_versions.h"
#include "fe/base_elements.h"
#include "fe/cell_basis.h"
#include "fe/functionals.h"

#include <midside/fe/transfer.h>

#include <deal.II/base/mpi_noncontiguous_partitioner.h>
#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/numerics/solution_transfer.h>

namespace midside
{
  namespace
  {
    /** With discontinuous elements that hold the functions of those with edge unknowns. */
    std::unique_ptr<dealii::FiniteElement<2>>
    twin_of(const std::vector<BaseElement> &bases)
    {
      std::vector<std::unique_ptr<dealii::FiniteElement<2>>> twins;
      std::vector<const dealii::FiniteElement<2> *> pointers;
      for (const BaseElement &base : bases)
      {
        if (!base.has_edge_unknowns())
          twins.push_back(base.fe->clone());
        else if (base.element->n_corners == 3)
          twins.push_back(std::make_unique<dealii::FE_SimplexDGP<2>>(1));
        else
          twins.push_back(std::make_unique<dealii::FE_DGQ<2>>(base.element->degree()));
        pointers.push_back(twins.back().get());
      }
      return std::make_unique<dealii::FESystem<2>>(pointers,
                                                   std::vector<unsigned int>(bases.size(), 1));
    }

    std::vector<double>
    to_twin(const BaseElement &base,
            const BaseElement &twin,
            const CellGeometry &cell,
            std::vector<double> unknowns)
    {
      if (!base.has_edge_unknowns())
        return unknowns;
      LocalVector local{};
      std::copy(unknowns.begin(), unknowns.end(), local.begin());
      const CellFunction u{{*base.element, cell},
                           OwnCellBasis(*base.element, cell).view().to_modes(local)};
      const std::vector<Point> &nodes = twin.fe->get_unit_support_points();
      std::vector<double> values(nodes.size());
      std::transform(nodes.begin(), nodes.end(), values.begin(),
                     [&](const Point &node) { return u.value(node); });
      return values;
    }

    std::vector<double>
    from_twin(const BaseElement &base,
              const BaseElement &twin,
              const CellGeometry &cell,
              std::vector<double> values)
    {
      if (!base.has_edge_unknowns())
        return values;
      const Element &element = *base.element;
      std::vector<double> unknowns(element.n_unknowns());
      for (unsigned int i = 0; i < unknowns.size(); ++i)
        for_points_of(element.functional(i), element, cell, i, element.degree() / 2 + 2,
                      [&](const Point &unit, const Point & /*x*/, const double weight) {
                        for (unsigned int node = 0; node < values.size(); ++node)
                          unknowns[i] += weight * values[node] * twin.fe->shape_value(node, unit);
                      });
      return unknowns;
    }

    void
    check_size(const dealii::DoFHandler<2> &dof_handler, const dealii::types::global_dof_index size)
    {
      AssertThrow(size == dof_handler.n_dofs(),
                  dealii::ExcMessage("MeshTransfer got a vector of " + std::to_string(size) +
                                     " entries for " + std::to_string(dof_handler.n_dofs()) +
                                     " unknowns."));
    }

    /** For all unknowns of the owned cells. The caller's own ghost entries may be stale. */
    internal::EntryReader
    with_ghosts(const dealii::DoFHandler<2> &dof_handler, const internal::EntryReader &read_owned)
    {
      if (dynamic_cast<const dealii::parallel::TriangulationBase<2> *>(
            &dof_handler.get_triangulation()) == nullptr)
        return read_owned;
      const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
      const dealii::IndexSet active = dealii::DoFTools::extract_locally_active_dofs(dof_handler);
      std::vector<double> of_owned;
      std::transform(owned.begin(), owned.end(), std::back_inserter(of_owned), read_owned);
      std::vector<double> entries(active.n_elements());
      mpi::NoncontiguousPartitioner(owned, active, communicator_of(dof_handler.get_triangulation()))
        .export_to_ghosted_array<double>(of_owned, entries);
      return [active, entries](const auto i) { return entries[active.index_within_set(i)]; };
    }

    class TwinTransfer
    {
    public:
      TwinTransfer(const dealii::DoFHandler<2> &dof_handler, const internal::EntryReader &read)
        : dof_handler(dof_handler)
        , communicator(communicator_of(dof_handler.get_triangulation()))
        , fe(dof_handler.get_fe().clone())
        , bases(base_elements_of(*fe))
        , twin_fe(twin_of(bases))
        , twin_bases(base_elements_of(*twin_fe))
        , twins(dof_handler.get_triangulation())
      {
        twins.distribute_dofs(*twin_fe);
        if (dynamic_cast<const dealii::parallel::DistributedTriangulationBase<2> *>(
              &dof_handler.get_triangulation()) != nullptr)
        {
          reinit(distributed_before);
          fill(distributed_before, read);
          distributed_before.update_ghost_values();
          distributed.emplace(twins).prepare_for_coarsening_and_refinement(distributed_before);
          return;
        }
        // On a shared triangulation, each rank transfers all cells.
        before.reinit(twins.n_dofs());
        fill(before, read);
        mpi::sum(before, communicator, before);
        serial.emplace(twins).prepare_for_coarsening_and_refinement(before);
      }

      void
      finish(const internal::EntryWriter &write)
      {
        AssertThrow(!std::exchange(is_finished, true),
                    dealii::ExcMessage("A MeshTransfer serves once."));
        twins.distribute_dofs(*twin_fe);
        if (distributed)
        {
          DistributedVector after;
          reinit(after);
          distributed->interpolate(after);
          after.update_ghost_values();
          return average(after, write);
        }
        dealii::Vector<double> after(twins.n_dofs());
        finish_serial_transfer(*serial, before, after);
        average(after, write);
      }

    private:
      using DistributedVector = dealii::LinearAlgebra::distributed::Vector<double>;
      using Indices = std::vector<dealii::types::global_dof_index>;

      void
      reinit(DistributedVector &vector) const
      {
        vector.reinit(twins.locally_owned_dofs(),
                      dealii::DoFTools::extract_locally_relevant_dofs(twins), communicator);
      }

      /** The cell's in the caller's DoFHandler, and its twin's. */
      std::pair<Indices, Indices>
      indices_of(const dealii::DoFHandler<2>::active_cell_iterator &twin) const
      {
        std::pair indices{Indices(fe->n_dofs_per_cell()), Indices(twin_fe->n_dofs_per_cell())};
        dealii::DoFHandler<2>::active_cell_iterator(&twins.get_triangulation(), twin->level(),
                                                    twin->index(), &dof_handler)
          ->get_dof_indices(indices.first);
        twin->get_dof_indices(indices.second);
        return indices;
      }

      template <typename Read>
      static std::vector<double>
      entries_at(const Indices &indices, const Read &read)
      {
        std::vector<double> entries(indices.size());
        std::transform(indices.begin(), indices.end(), entries.begin(), read);
        return entries;
      }

      template <typename VectorType>
      void
      fill(VectorType &vector, const internal::EntryReader &read) const
      {
        for (const auto &cell : twins.active_cell_iterators())
          if (cell->is_locally_owned())
          {
            const auto [given, own] = indices_of(cell);
            for (std::size_t b = 0; b < bases.size(); ++b)
            {
              const std::vector<double> values =
                to_twin(bases[b], twin_bases[b], CellGeometry::of(cell),
                        entries_at(bases[b].own_of(given), read));
              for (std::size_t i = 0; i < values.size(); ++i)
                if (const auto index = own[twin_bases[b].unknowns[i]];
                    twins.locally_owned_dofs().is_element(index))
                  vector(index) = values[i];
            }
          }
      }

      /** All cells at an owned unknown are owned ones or ghosts. */
      template <typename VectorType>
      void
      average(const VectorType &vector, const internal::EntryWriter &write) const
      {
        const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
        std::vector<std::pair<double, unsigned int>> offers(owned.n_elements());
        for (const auto &cell : twins.active_cell_iterators())
          if (!cell->is_artificial())
          {
            const auto [given, own] = indices_of(cell);
            for (std::size_t b = 0; b < bases.size(); ++b)
            {
              const std::vector<double> unknowns = from_twin(
                bases[b], twin_bases[b], CellGeometry::of(cell),
                entries_at(twin_bases[b].own_of(own), [&](const auto i) { return vector(i); }));
              for (std::size_t i = 0; i < unknowns.size(); ++i)
                if (const auto index = given[bases[b].unknowns[i]]; owned.is_element(index))
                {
                  auto &[sum, count] = offers[owned.index_within_set(index)];
                  sum += unknowns[i];
                  ++count;
                }
            }
          }
        for (std::size_t k = 0; k < offers.size(); ++k)
          write(owned.nth_index_in_set(k), offers[k].first / offers[k].second);
      }

      const dealii::DoFHandler<2> &dof_handler;
      MPI_Comm communicator;
      /** A copy, since distribute_dofs() may replace the DoFHandler's own. */
      const std::unique_ptr<dealii::FiniteElement<2>> fe;
      const std::vector<BaseElement> bases;
      const std::unique_ptr<dealii::FiniteElement<2>> twin_fe;
      const std::vector<BaseElement> twin_bases;
      dealii::DoFHandler<2> twins;
      dealii::Vector<double> before;
      std::optional<dealii::SolutionTransfer<2, dealii::Vector<double>>> serial;
      DistributedVector distributed_before;
      std::optional<dealii::parallel::distributed::SolutionTransfer<2, DistributedVector>>
        distributed;
      bool is_finished = false;
    };
  } // namespace

  internal::PreparedTransfer
  internal::prepare_transfer(const dealii::DoFHandler<2> &dof_handler,
                             const dealii::types::global_dof_index size,
                             const EntryReader &read)
  {
    AssertThrow(dof_handler.get_fe_collection().size() == 1,
                dealii::ExcMessage("MeshTransfer needs a DoFHandler with one element, not hp."));
    check_size(dof_handler, size);
    const auto transfer =
      std::make_shared<TwinTransfer>(dof_handler, with_ghosts(dof_handler, read));
    return [&dof_handler, transfer](const auto new_size, const EntryWriter &write) {
      check_size(dof_handler, new_size);
      transfer->finish(write);
    };
  }
} // namespace midside
