#include "fe/element.h"

#include <midside/fe/elements.h>

namespace midside
{
  namespace
  {
    using internal::Polynomial;

    /** The one lasting description of the class FE; @p extras is its span beside 1, s and t. */
    template <typename FE>
    const Element &
    define(const char *name,
           const Frame frame,
           const Unknowns unknowns,
           const std::vector<Polynomial> &extras,
           const unsigned int n_corners = 4)
    {
      static const Element element{
        name, frame, unknowns, internal::linears_and(extras), internal::make_fe<FE>, n_corners};
      return element;
    }

    Polynomial
    quadratic()
    {
      return {{1, 2, 0}};
    }

    Polynomial
    quartic()
    {
      return {{1, 2, 0}, {-5. / 3, 4, 0}};
    }

    Polynomial
    sextic()
    {
      return {{1, 2, 0}, {-25. / 6, 4, 0}, {3.5, 6, 0}};
    }

    /** factor * p(t), from p(s). */
    Polynomial
    in_t(Polynomial p, const double factor = 1)
    {
      for (internal::Term &term : p)
        term = {factor * term.coefficient, term.j, term.i};
      return p;
    }

    /** p(s) - p(t) */
    Polynomial
    rotated(Polynomial p)
    {
      const Polynomial other = in_t(p, -1);
      p.insert(p.end(), other.begin(), other.end());
      return p;
    }
  } // namespace

  FE_RotatedQ1::FE_RotatedQ1()
    : FE_Nonconforming(
        "FE_RotatedQ1",
        define<FE_RotatedQ1>(
          "rotated_q1", Frame::isotropic, Unknowns::edge_means, {rotated(quadratic())}))
  {}

  FE_RotatedQ1Parametric::FE_RotatedQ1Parametric()
    : FE_Nonconforming(
        "FE_RotatedQ1Parametric",
        define<FE_RotatedQ1Parametric>(
          "rotated_q1_parametric", Frame::mapped, Unknowns::edge_means, {rotated(quadratic())}))
  {}

  FE_RotatedQ1Midpoint::FE_RotatedQ1Midpoint()
    : FE_Nonconforming(
        "FE_RotatedQ1Midpoint",
        define<FE_RotatedQ1Midpoint>(
          "rotated_q1_midpoint", Frame::mapped, Unknowns::edge_midpoints, {rotated(quadratic())}))
  {}

  FE_ModifiedRotatedQ1::FE_ModifiedRotatedQ1()
    : FE_Nonconforming("FE_ModifiedRotatedQ1",
                       define<FE_ModifiedRotatedQ1>(
                         "modified_rotated_q1", Frame::affine, Unknowns::edge_means, {quadratic()}))
  {}

  FE_ParkSheen::FE_ParkSheen()
    : FE_Nonconforming(
        "FE_ParkSheen",
        define<FE_ParkSheen>("park_sheen", Frame::affine, Unknowns::vertex_coefficients, {}))
  {}

  FE_ConstrainedRotatedQ1::FE_ConstrainedRotatedQ1()
    : FE_Nonconforming(
        "FE_ConstrainedRotatedQ1",
        define<FE_ConstrainedRotatedQ1>(
          "constrained_rotated_q1", Frame::mapped, Unknowns::vertex_coefficients, {}))
  {}

  FE_Han::FE_Han()
    : FE_Nonconforming(
        "FE_Han",
        define<FE_Han>("han", Frame::affine, Unknowns::edge_means, {quartic(), in_t(quartic())}))
  {}

  FE_DSSY1::FE_DSSY1()
    : FE_Nonconforming(
        "FE_DSSY1",
        define<FE_DSSY1>("dssy1", Frame::affine, Unknowns::edge_means, {rotated(quartic())}))
  {}

  FE_DSSY2::FE_DSSY2()
    : FE_Nonconforming(
        "FE_DSSY2",
        define<FE_DSSY2>("dssy2", Frame::affine, Unknowns::edge_means, {rotated(sextic())}))
  {}

  FE_FiveNode::FE_FiveNode()
    : FE_Nonconforming(
        "FE_FiveNode",
        define<FE_FiveNode>(
          "five_node", Frame::affine, Unknowns::edge_means, {quadratic(), in_t(quadratic())}))
  {}

  FE_CrouzeixRaviart::FE_CrouzeixRaviart()
    : FE_Nonconforming(
        "FE_CrouzeixRaviart",
        define<FE_CrouzeixRaviart>("crouzeix_raviart", Frame::affine, Unknowns::edge_means, {}, 3))
  {}
} // namespace midside
