// deal.II's Lagrange elements, described like ours so that the same loops serve them.

#include "fe/element.h"

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>

namespace midside::internal
{
  namespace
  {
    template <typename FE, unsigned int degree>
    std::unique_ptr<dealii::FiniteElement<2>>
    make_lagrange()
    {
      return std::make_unique<FE>(degree);
    }
  } // namespace

  const Element &
  linear_element(const unsigned int n_corners)
  {
    static const Element p1{"p1",
                            Frame::mapped,
                            Unknowns::nodal_values,
                            linears_and({}),
                            make_lagrange<dealii::FE_SimplexP<2>, 1>,
                            3};
    static const Element q1{"q1", Frame::mapped, Unknowns::nodal_values, linears_and({{{1, 1, 1}}}),
                            make_lagrange<dealii::FE_Q<2>, 1>};
    return n_corners == 3 ? p1 : q1;
  }

  const Element &
  quadratic_element(const unsigned int n_corners)
  {
    static const Element p2{"p2",
                            Frame::mapped,
                            Unknowns::nodal_values,
                            linears_and({{{1, 1, 1}}, {{1, 2, 0}}, {{1, 0, 2}}}),
                            make_lagrange<dealii::FE_SimplexP<2>, 2>,
                            3};
    static const Element q2{
      "q2", Frame::mapped, Unknowns::nodal_values,
      linears_and({{{1, 1, 1}}, {{1, 2, 0}}, {{1, 0, 2}}, {{1, 2, 1}}, {{1, 1, 2}}, {{1, 2, 2}}}),
      make_lagrange<dealii::FE_Q<2>, 2>};
    return n_corners == 3 ? p2 : q2;
  }
} // namespace midside::internal
