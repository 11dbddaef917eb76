#include "fe/element.h"

#include <midside/fe/elements.h>

#include <deal.II/fe/fe_tools.templates.h> // deal.II 9.4 does not instantiate add_fe_name()

namespace midside::internal
{
  namespace
  {
    template <typename... FEs>
    std::vector<const Element *>
    all_elements()
    {
      return {&FEs().internal_element()..., &linear_element(4)};
    }

    class Factory : public dealii::FETools::FEFactoryBase<2>
    {
    public:
      explicit Factory(const Element &element)
        : element(element)
      {}

      std::unique_ptr<dealii::FiniteElement<2>>
      get(const unsigned int degree) const override
      {
        AssertThrow(degree == 1, dealii::ExcMessage("Midside's elements have the degree 1 only."));
        return element.make_fe();
      }

      std::unique_ptr<dealii::FiniteElement<2>>
      get(const dealii::Quadrature<1> & /*nodes*/) const override
      {
        throw dealii::ExcMessage("Midside's elements take no support points.");
      }

    private:
      const Element &element;
    };

    /** deal.II's matrix-free transfers ask for an element's one-dimensional factor by its name. */
    class NoFactor : public dealii::FETools::FEFactoryBase<1>
    {
    public:
      std::unique_ptr<dealii::FiniteElement<1>>
      get(const unsigned int /*degree*/) const override
      {
        return get(dealii::Quadrature<1>());
      }

      std::unique_ptr<dealii::FiniteElement<1>>
      get(const dealii::Quadrature<1> & /*nodes*/) const override
      {
        AssertThrow(
          false, dealii::ExcMessage("Midside's elements are no tensor products, as the matrix-free "
                                    "classes need. For multigrid, take midside::LevelTransfer."));
        return nullptr;
      }
    };
  } // namespace

  const std::vector<const Element *> &
  elements()
  {
    static const auto all =
      all_elements<FE_RotatedQ1, FE_RotatedQ1Parametric, FE_RotatedQ1Midpoint, FE_ModifiedRotatedQ1,
                   FE_ParkSheen, FE_ConstrainedRotatedQ1, FE_Han, FE_DSSY1, FE_DSSY2, FE_FiveNode,
                   FE_CrouzeixRaviart>();
    return all;
  }

  const Element &
  element_named(const std::string_view name)
  {
    const auto found = std::find_if(elements().begin(), elements().end(),
                                    [&](const Element *element) { return element->name == name; });
    AssertThrow(found != elements().end(), dealii::ExcInternalError());
    return **found;
  }

  bool
  register_elements()
  {
    static const bool done = [] {
      for (const Element *element : elements())
        if (element->unknowns != Unknowns::nodal_values)
        {
          const std::string name = element->make_fe()->get_name();
          const std::string stem = name.substr(0, name.find('<'));
          dealii::FETools::add_fe_name<2, 2>(stem, new Factory(*element)); // takes ownership
          dealii::FETools::add_fe_name<1, 1>(stem, new NoFactor());
        }
      return true;
    }();
    return done;
  }
} // namespace midside::internal
