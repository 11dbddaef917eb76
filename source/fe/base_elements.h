#pragma once

#include "fe/element.h"

namespace midside
{
  /** One of the elements that an FESystem is made of; or a plain element itself. */
  struct BaseElement
  {
    const dealii::FiniteElement<2> *fe;
    /** Null unless it is one of Midside's. */
    const Element *element;
    /** The first that it has in the whole. */
    unsigned int component;
    /** The numbers that its unknowns have in the whole. */
    std::vector<unsigned int> unknowns;

    bool
    has_edge_unknowns() const
    {
      return element != nullptr && element->has_edge_unknowns();
    }

    /** Of the values of all unknowns on a cell. */
    template <typename Values>
    auto
    own_of(const Values &values) const
    {
      std::vector<typename Values::value_type> own(unknowns.size());
      std::transform(unknowns.begin(), unknowns.end(), own.begin(),
                     [&](const unsigned int i) { return values[i]; });
      return own;
    }
  };

  /** In the order of the components, each copy on its own, and nested systems too. */
  std::vector<BaseElement>
  base_elements_of(const dealii::FiniteElement<2> &fe);

  /** Whether one of them has edge unknowns. */
  bool
  has_edge_unknowns(const dealii::FiniteElement<2> &fe);
} // namespace midside
