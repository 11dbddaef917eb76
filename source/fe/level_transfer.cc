#include "base/deal_ii_versions.h"
#include "fe/base_elements.h"
#include "fe/embedding.h"

#include <midside/fe/transfer.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace midside
{
  namespace
  {
    /** From one level to the next. Each rank has the terms of the parents that it owns. */
    class Prolongation
    {
    public:
      Prolongation(const dealii::DoFHandler<2> &dof_handler,
                   const unsigned int level,
                   const dealii::MGConstrainedDoFs *constraints)
      {
        const std::vector<BaseElement> bases = base_elements_of(dof_handler.get_fe());
        std::vector<Index> offers; // each time that a child has an unknown
        std::array<std::vector<Index>, 2> indices;
        indices.fill(std::vector<Index>(dof_handler.get_fe().n_dofs_per_cell()));
        if (level < dof_handler.get_triangulation().n_levels())
          for (const auto &parent : dof_handler.cell_iterators_on_level(level))
            for (unsigned int c = 0;
                 c < parent->n_children() && parent->is_locally_owned_on_level(); ++c)
            {
              parent->get_mg_dof_indices(indices[coarse]);
              parent->child(c)->get_mg_dof_indices(indices[fine]);
              offers.insert(offers.end(), indices[fine].begin(), indices[fine].end());
              for (const BaseElement &base : bases)
                add(base.has_edge_unknowns()
                      ? embedding(*base.element, CellGeometry::of(parent),
                                  CellGeometry::of(parent->child(c)))
                      : base.fe->get_prolongation_matrix(c, parent->refinement_case()),
                    base.own_of(indices[coarse]), base.own_of(indices[fine]));
            }
        if (constraints != nullptr && constraints->have_boundary_indices())
          drop_boundary(*constraints, level);
        lay_out(dof_handler, level, offers);
        take_means(offers);
      }

      enum Side
      {
        coarse,
        fine
      };

      std::vector<double>
      apply(const Side from, const std::vector<double> &owned)
      {
        const Side to = from == coarse ? fine : coarse;
        AssertThrow(
          owned.size() == vectors[from].locally_owned_size(),
          dealii::ExcMessage("The vector does not have the level's locally owned unknowns."));
        std::copy(owned.begin(), owned.end(), vectors[from].begin());
        vectors[from].update_ghost_values();
        vectors[to] = 0;
        for (const auto &[places, weight] : terms)
          vectors[to].local_element(places[to]) +=
            weight * vectors[from].local_element(places[from]);
        vectors[to].compress(dealii::VectorOperation::add);
        return {vectors[to].begin(), vectors[to].end()};
      }

    private:
      using Index = dealii::types::global_dof_index;

      void
      add(const dealii::FullMatrix<double> &matrix,
          const std::vector<Index> &columns,
          const std::vector<Index> &rows)
      {
        for (std::size_t i = 0; i < rows.size(); ++i)
          for (std::size_t j = 0; j < columns.size(); ++j)
            if (matrix(i, j) != 0)
              terms.push_back({{{columns[j], rows[i]}}, matrix(i, j)});
      }

      /** A coarse function with zero boundary unknowns may still slope along the boundary. */
      void
      drop_boundary(const dealii::MGConstrainedDoFs &constraints, const unsigned int level)
      {
        const auto is_fixed = [&](const Term &term) {
          return constraints.is_boundary_index(level, term.places[coarse]) ||
                 constraints.is_boundary_index(level + 1, term.places[fine]);
        };
        terms.erase(std::remove_if(terms.begin(), terms.end(), is_fixed), terms.end());
      }

      /** The terms' global indices become places in the vectors. */
      void
      lay_out(const dealii::DoFHandler<2> &dof_handler,
              const unsigned int level,
              const std::vector<Index> &offers)
      {
        for (const Side side : {coarse, fine})
        {
          const dealii::IndexSet &owned = dof_handler.locally_owned_mg_dofs(level + side);
          AssertThrow(owned.is_contiguous(),
                      dealii::ExcMessage(
                        "LevelTransfer needs each rank's unknowns on a level in one range."));
          std::vector<Index> needed = side == fine ? offers : std::vector<Index>();
          for (const Term &term : terms)
            needed.push_back(term.places[side]);
          std::sort(needed.begin(), needed.end());
          dealii::IndexSet ghosts(owned.size());
          ghosts.add_indices(needed.begin(), std::unique(needed.begin(), needed.end()));
          vectors[side].reinit(owned, ghosts, communicator_of(dof_handler.get_triangulation()));
          for (Term &term : terms)
            term.places[side] = vectors[side].get_partitioner()->global_to_local(term.places[side]);
        }
      }

      void
      take_means(const std::vector<Index> &offers)
      {
        for (const Index i : offers)
          vectors[fine](i) += 1;
        vectors[fine].compress(dealii::VectorOperation::add);
        vectors[fine].update_ghost_values();
        for (Term &term : terms)
          term.weight /= vectors[fine].local_element(term.places[fine]);
      }

      struct Term
      {
        /** By Side. */
        std::array<Index, 2> places;
        double weight;
      };

      std::vector<Term> terms;
      std::array<dealii::LinearAlgebra::distributed::Vector<double>, 2> vectors;
    };
  } // namespace

  std::vector<std::pair<internal::LevelMap, internal::LevelMap>>
  internal::make_level_maps(const dealii::DoFHandler<2> &dof_handler,
                            const dealii::MGConstrainedDoFs *constraints)
  {
    const dealii::Triangulation<2> &triangulation = dof_handler.get_triangulation();
    AssertThrow(dof_handler.has_level_dofs(),
                dealii::ExcMessage("Call distribute_mg_dofs() first."));
    AssertThrow(triangulation.get_periodic_face_map().empty(),
                dealii::ExcMessage("LevelTransfer does not support periodic faces."));
    AssertThrow(!has_edge_unknowns(dof_handler.get_fe()) || !triangulation.has_hanging_nodes(),
                dealii::ExcMessage(
                  "deal.II's local smoothing takes the fine unknowns of a hanging edge to follow "
                  "the coarse one, but edge unknowns need the reverse. Refine globally, or take "
                  "algebraic multigrid."));
    std::vector<std::pair<LevelMap, LevelMap>> maps;
    for (unsigned int level = 0; level + 1 < triangulation.n_global_levels(); ++level)
    {
      const auto prolongation = std::make_shared<Prolongation>(dof_handler, level, constraints);
      const auto from = [&](const Prolongation::Side side) {
        return [=](const std::vector<double> &owned) { return prolongation->apply(side, owned); };
      };
      maps.emplace_back(from(Prolongation::coarse), from(Prolongation::fine));
    }
    return maps;
  }
} // namespace midside
