#include "fe/base_elements.h"

#include <midside/fe/tools.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>

namespace midside
{
  namespace
  {
    using DofFace = dealii::DoFHandler<2>::face_iterator;

    /** The constraints of one base element on hanging edges. */
    class HangingRule
    {
    public:
      HangingRule(const dealii::FiniteElement<2> &whole,
                  const unsigned int fe_index,
                  BaseElement base)
        : fe_index(fe_index)
        , base(std::move(base))
      {
        for (const unsigned int i : this->base.unknowns)
          if (i < whole.n_dofs_per_vertex())
            of_vertex.push_back(i);
          else if (const unsigned int first = whole.get_first_line_index();
                   i >= first && i < first + whole.n_dofs_per_line())
            of_line.push_back(i - first);
      }

      /** @p is_known tells which halves belong to cells that are not artificial. */
      void
      apply(const DofFace &face,
            const bool is_owned,
            const std::array<bool, 2> &is_known,
            dealii::AffineConstraints<double> &constraints) const
      {
        if (base.has_edge_unknowns() && is_owned)
          constrain(face->dof_index(of_line[0], fe_index),
                    {{face->child(0)->dof_index(of_line[0], fe_index), 0.5},
                     {face->child(1)->dof_index(of_line[0], fe_index), 0.5}},
                    constraints);
        else if (!base.has_edge_unknowns() && base.fe->n_dofs_per_face() > 0)
          tie_fine_to_coarse(face, is_known, constraints);
      }

    private:
      using Index = dealii::types::global_dof_index;

      static void
      constrain(const Index hanging,
                const std::vector<std::pair<Index, double>> &terms,
                dealii::AffineConstraints<double> &constraints)
      {
        if (!constraints.can_store_line(hanging) || constraints.is_constrained(hanging))
          return;
        constraints.add_line(hanging);
        for (const auto &[master, weight] : terms)
          if (weight != 0)
            constraints.add_entry(hanging, master, weight);
      }

      /** As deal.II would, which cannot be asked for only some components. */
      void
      tie_fine_to_coarse(const DofFace &face,
                         const std::array<bool, 2> &is_known,
                         dealii::AffineConstraints<double> &constraints) const
      {
        AssertThrow(
          base.fe->constraints_are_implemented(),
          dealii::ExcMessage(base.fe->get_name() +
                             " has no matrix of constraints, and so cannot share a system with "
                             "Midside's elements where nodes hang."));
        std::vector<Index> masters;
        for (const unsigned int end : {0, 1})
          for (const unsigned int k : of_vertex)
            masters.push_back(face->vertex_dof_index(end, k, fe_index));
        for (const unsigned int k : of_line)
          masters.push_back(face->dof_index(k, fe_index));
        const auto follow_row = [&](const Index hanging, const std::size_t row) {
          std::vector<std::pair<Index, double>> terms(masters.size());
          for (unsigned int m = 0; m < masters.size(); ++m)
            terms[m] = {masters[m], base.fe->constraints()(row, m)};
          constrain(hanging, terms, constraints);
        };
        // The rows are for the vertex in the middle, and then for the two halves.
        for (const unsigned int half : {0, 1})
          if (is_known[half])
          {
            for (std::size_t k = 0; k < of_vertex.size(); ++k)
              follow_row(face->child(half)->vertex_dof_index(1 - half, of_vertex[k], fe_index), k);
            for (std::size_t k = 0; k < of_line.size(); ++k)
              follow_row(face->child(half)->dof_index(of_line[k], fe_index),
                         of_vertex.size() + half * of_line.size() + k);
          }
      }

      unsigned int fe_index;
      BaseElement base;
      /** Where its unknowns are among those of a vertex, and of an edge. */
      std::vector<unsigned int> of_vertex;
      std::vector<unsigned int> of_line;
    };

    /**
     * By face: the element of a cell that has it; none if only artificial cells do, whose faces
     * show the indices of some other face.
     */
    std::vector<unsigned int>
    elements_at_faces(const dealii::DoFHandler<2> &dof_handler)
    {
      std::vector<unsigned int> elements(dof_handler.get_triangulation().n_raw_faces(), no_index);
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (!cell->is_artificial())
          for (const unsigned int f : cell->face_indices())
            elements[cell->face_index(f)] = cell->active_fe_index();
      return elements;
    }
  } // namespace

  void
  make_hanging_constraints(const dealii::DoFHandler<2> &dof_handler,
                           dealii::AffineConstraints<double> &constraints)
  {
    const auto &collection = dof_handler.get_fe_collection();
    std::vector<std::vector<HangingRule>> rules(collection.size());
    bool has_ours = false;
    for (unsigned int i = 0; i < collection.size(); ++i)
      for (const BaseElement &base : base_elements_of(collection[i]))
      {
        rules[i].emplace_back(collection[i], i, base);
        has_ours = has_ours || base.element != nullptr;
      }
    if (!has_ours)
      return dealii::DoFTools::make_hanging_node_constraints(dof_handler, constraints);

    const std::vector<unsigned int> at_faces = elements_at_faces(dof_handler);
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (const auto face = cell->face(f); face->has_children() && !cell->is_artificial())
        {
          const std::array fine = {at_faces[face->child_index(0)], at_faces[face->child_index(1)]};
          for (const unsigned int fe_index : fine)
            AssertThrow(fe_index == no_index || fe_index == cell->active_fe_index(),
                        dealii::ExcMessage("Midside's elements cannot meet another element of an "
                                           "hp::FECollection at a hanging edge."));
          for (const HangingRule &rule : rules[cell->active_fe_index()])
            rule.apply(face, cell->is_locally_owned(), {{fine[0] != no_index, fine[1] != no_index}},
                       constraints);
        }
  }
} // namespace midside
