#include "base/deal_ii_versions.h"
#include "base/function_component.h"
#include "fe/base_elements.h"
#include "fe/functionals.h"
#include "fe/mapped_cell.h"

#include <midside/fe/tools.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/mapping.h>

namespace midside
{
  namespace
  {
    using DofCell = dealii::DoFHandler<2>::active_cell_iterator;

    /** Applies the functionals of the unknowns to a function, cell by cell. */
    class Interpolator
    {
    public:
      /** Without a @p mapping, it is the linear one. */
      Interpolator(const dealii::Mapping<2> *mapping,
                   const dealii::DoFHandler<2> &dof_handler,
                   const dealii::Function<2> &function,
                   const dealii::ComponentMask &mask,
                   const bool is_boundary_data)
        : mapping(mapping)
        , function(function)
        , is_boundary_data(is_boundary_data)
      {
        bool has_ours = false;
        for (unsigned int i = 0; i < dof_handler.get_fe_collection().size(); ++i)
        {
          AssertThrow(mask.represents_n_components(dof_handler.get_fe(i).n_components()),
                      dealii::ExcMessage("The mask must have as many components as the element."));
          std::vector<BaseElement> &chosen = bases.emplace_back();
          for (const BaseElement &base : base_elements_of(dof_handler.get_fe(i)))
          {
            has_ours = has_ours || base.element != nullptr;
            if (mask[base.component])
              chosen.push_back(base);
          }
        }
        AssertThrow(has_ours, dealii::ExcMessage(
                                dof_handler.get_fe().get_name() +
                                " is not one of Midside's elements. Use deal.II's VectorTools."));
      }

      /** Calls visit(index, value) for the cell's unknowns whose index @p is_wanted. */
      template <typename Predicate, typename Visitor>
      void
      on(const DofCell &cell, const Predicate &is_wanted, const Visitor &visit) const
      {
        std::vector<dealii::types::global_dof_index> indices(cell->get_fe().n_dofs_per_cell());
        cell->get_dof_indices(indices);
        const dealii::Mapping<2> &own_mapping =
          mapping != nullptr ? *mapping : linear_mapping(cell->n_vertices());
        const CellGeometry geometry = mapped_cell(own_mapping, cell);
        for (const BaseElement &base : bases[cell->active_fe_index()])
          for (unsigned int i = 0; i < base.unknowns.size(); ++i)
            if (const auto index = indices[base.unknowns[i]]; is_wanted(index))
              visit(index,
                    base.element != nullptr
                      ? by_functional(base, i, geometry)
                      : value(own_mapping.transform_unit_to_real_cell(cell, support_point(base, i)),
                              base.component));
      }

    private:
      double
      by_functional(const BaseElement &base, const unsigned int i, const CellGeometry &cell) const
      {
        constexpr unsigned int n_mean_points = 8;
        const Element &element = *base.element;
        double sum = 0;
        for_points_of(is_boundary_data && !cell.is_curved() ? element.boundary_functional()
                                                            : element.functional(i),
                      element, cell, i, n_mean_points,
                      [&](const Point & /*unit*/, const Point &x, const double weight) {
                        sum += weight * value(x, base.component);
                      });
        return sum;
      }

      static Point
      support_point(const BaseElement &base, const unsigned int i)
      {
        AssertThrow(base.fe->has_support_points() && base.fe->n_components() == 1,
                    dealii::ExcMessage(base.fe->get_name() +
                                       " has no support points. Leave it out by a ComponentMask."));
        return base.fe->unit_support_point(i);
      }

      double
      value(const Point &x, const unsigned int component) const
      {
        AssertThrow(component < function.n_components,
                    dealii::ExcMessage("The function has fewer components than the element. Leave "
                                       "the others out by a ComponentMask."));
        return component_of(function, x, component);
      }

      const dealii::Mapping<2> *mapping;
      const dealii::Function<2> &function;
      const bool is_boundary_data;
      /** By the elements of the collection: those that the mask leaves. */
      std::vector<std::vector<BaseElement>> bases;
    };

    void
    constrain_boundary(const Interpolator &interpolator,
                       const dealii::DoFHandler<2> &dof_handler,
                       const dealii::types::boundary_id boundary,
                       dealii::AffineConstraints<double> &constraints)
    {
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (!cell->is_artificial() && cell->at_boundary(f) &&
              cell->face(f)->boundary_id() == boundary && cell->get_fe().n_dofs_per_face(f) > 0)
          {
            std::vector<dealii::types::global_dof_index> on_face(cell->get_fe().n_dofs_per_face(f));
            cell->face(f)->get_dof_indices(on_face, cell->active_fe_index());
            interpolator.on(
              cell,
              [&](const auto i) {
                return std::count(on_face.begin(), on_face.end(), i) > 0 &&
                       constraints.can_store_line(i) && !constraints.is_constrained(i);
              },
              [&](const auto i, const double value) {
                constraints.add_line(i);
                constraints.set_inhomogeneity(i, value);
              });
          }
    }
  } // namespace

  void
  interpolate_boundary_values(const dealii::DoFHandler<2> &dof_handler,
                              const dealii::types::boundary_id boundary,
                              const dealii::Function<2> &function,
                              dealii::AffineConstraints<double> &constraints,
                              const dealii::ComponentMask &mask)
  {
    constrain_boundary({nullptr, dof_handler, function, mask, true}, dof_handler, boundary,
                       constraints);
  }

  void
  interpolate_boundary_values(const dealii::Mapping<2> &mapping,
                              const dealii::DoFHandler<2> &dof_handler,
                              const dealii::types::boundary_id boundary,
                              const dealii::Function<2> &function,
                              dealii::AffineConstraints<double> &constraints,
                              const dealii::ComponentMask &mask)
  {
    constrain_boundary({&mapping, dof_handler, function, mask, true}, dof_handler, boundary,
                       constraints);
  }

  void
  internal::for_each_interpolated_unknown(
    const dealii::Mapping<2> *mapping,
    const dealii::DoFHandler<2> &dof_handler,
    const dealii::Function<2> &function,
    const dealii::ComponentMask &mask,
    const std::function<void(dealii::types::global_dof_index, double)> &visit)
  {
    const Interpolator interpolator(mapping, dof_handler, function, mask, false);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        interpolator.on(
          cell, [&](const auto i) { return dof_handler.locally_owned_dofs().is_element(i); },
          visit);
  }
} // namespace midside
