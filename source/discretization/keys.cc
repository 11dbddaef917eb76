#include "discretization/keys.h"

#include "fe/element.h"

namespace midside
{
  void
  declare(Keys &keys, DiscretizationParameters &p)
  {
    Keys::Choices names;
    for (const Element *element : internal::elements())
      names.push_back(element->name);
    keys.section("Discretization");
    keys.choice("Element", p.element, names, "The finite element.");
    keys.number("Quadrature points", p.quadrature_points, {1, 32},
                "Gauss points per direction for the load, the boundary data, the interpolant and "
                "the errors. Automatic: adaptive integration, which the bounds always use.");
  }

  void
  declare(Keys &keys, SolverParameters &p)
  {
    keys.section("Solver");
    keys.choice("Method", p.method, {"automatic", "ml", "boomeramg", "direct"},
                "The preconditioner of CG, or of GMRES with convection. Automatic: `boomeramg` "
                "where deal.II has it, else `ml`; `direct` if that does not converge.");
    keys.text("Tolerance", p.tolerance,
              "The relative residual, between 0 and 1. `automatic`: 1e-10, and tighter for a high "
              "contrast. `discretization`: stops once the solver's error is small against the "
              "estimated one, which is faster but lets results depend on the number of ranks. The "
              "bounds hold for any value.");
  }
} // namespace midside
