#include "fe/base_elements.h"

#include <midside/fe/fe_nonconforming.h>

#include <deal.II/fe/fe_system.h>

#include <numeric>

namespace midside
{
  std::vector<BaseElement>
  base_elements_of(const dealii::FiniteElement<2> &fe)
  {
    if (dynamic_cast<const dealii::FESystem<2> *>(&fe) == nullptr)
    {
      const auto *ours = dynamic_cast<const FE_Nonconforming *>(&fe);
      std::vector<unsigned int> unknowns(fe.n_dofs_per_cell());
      std::iota(unknowns.begin(), unknowns.end(), 0);
      return {{&fe, ours != nullptr ? &ours->internal_element() : nullptr, 0, unknowns}};
    }
    std::vector<BaseElement> bases;
    unsigned int component = 0;
    for (unsigned int b = 0; b < fe.n_base_elements(); ++b)
      for (unsigned int copy = 0; copy < fe.element_multiplicity(b); ++copy)
      {
        std::vector<unsigned int> in_system(fe.base_element(b).n_dofs_per_cell());
        for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
          if (const auto [which, index] = fe.system_to_base_index(i); which == std::pair(b, copy))
            in_system[index] = i;
        for (const BaseElement &inner : base_elements_of(fe.base_element(b)))
          bases.push_back(
            {inner.fe, inner.element, component + inner.component, inner.own_of(in_system)});
        component += fe.base_element(b).n_components();
      }
    return bases;
  }

  bool
  has_edge_unknowns(const dealii::FiniteElement<2> &fe)
  {
    const std::vector<BaseElement> bases = base_elements_of(fe);
    return std::any_of(bases.begin(), bases.end(), std::mem_fn(&BaseElement::has_edge_unknowns));
  }
} // namespace midside
