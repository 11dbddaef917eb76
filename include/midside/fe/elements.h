#pragma once

// The frames, and what all these elements support, are described with FE_Nonconforming.
#include <midside/fe/fe_nonconforming.h>

namespace midside
{
  /**
   * Rannacher and Turek's nonparametric rotated Q1: 1, s, t, s^2 - t^2 in the isotropic frame, with
   * edge means as unknowns. First order on all convex cells, stretched ones too.
   */
  class FE_RotatedQ1 : public FE_Nonconforming
  {
  public:
    FE_RotatedQ1(); ///< The element has no parameters.
  };

  /** Rotated Q1 in the mapped frame, with edge means. */
  class FE_RotatedQ1Parametric : public FE_Nonconforming
  {
  public:
    FE_RotatedQ1Parametric(); ///< The element has no parameters.
  };

  /** Rotated Q1 in the mapped frame, with the values at the edge midpoints. */
  class FE_RotatedQ1Midpoint : public FE_Nonconforming
  {
  public:
    FE_RotatedQ1Midpoint(); ///< The element has no parameters.
  };

  /** Apel's 1, s, t, s^2 in the affine frame, s along the cell's first axis, with edge means. */
  class FE_ModifiedRotatedQ1 : public FE_Nonconforming
  {
  public:
    FE_ModifiedRotatedQ1(); ///< The element has no parameters.
  };

  /**
   * Park and Sheen's linear functions on quadrilaterals. The unknowns are vertex coefficients: the
   * value at an edge's midpoint is the mean of the two at its ends. Without a Dirichlet boundary,
   * coefficients that alternate like a checkerboard can form the zero function.
   */
  class FE_ParkSheen : public FE_Nonconforming
  {
  public:
    FE_ParkSheen(); ///< The element has no parameters.
  };

  /** Hu and Shi's constrained rotated Q1: as FE_ParkSheen, but 1, s, t in the mapped frame. */
  class FE_ConstrainedRotatedQ1 : public FE_Nonconforming
  {
  public:
    FE_ConstrainedRotatedQ1(); ///< The element has no parameters.
  };

  /** Han's 1, s, t, p(s), p(t) with p = s^2 - 5/3 s^4, in the affine frame; edge and cell means. */
  class FE_Han : public FE_Nonconforming
  {
  public:
    FE_Han(); ///< The element has no parameters.
  };

  /**
   * Douglas, Santos, Sheen and Ye's 1, s, t, p(s) - p(t) with p = s^2 - 5/3 s^4, in the affine
   * frame. The unknowns are edge means, which equal the midpoint values on parallelograms.
   */
  class FE_DSSY1 : public FE_Nonconforming
  {
  public:
    FE_DSSY1(); ///< The element has no parameters.
  };

  /** As FE_DSSY1, with p = s^2 - 25/6 s^4 + 7/2 s^6. */
  class FE_DSSY2 : public FE_Nonconforming
  {
  public:
    FE_DSSY2(); ///< The element has no parameters.
  };

  /** Mao, Chen and Shi's 1, s, t, s^2, t^2, in the affine frame; edge and cell means. */
  class FE_FiveNode : public FE_Nonconforming
  {
  public:
    FE_FiveNode(); ///< The element has no parameters.
  };

  /** Crouzeix and Raviart's linear functions on triangles, with edge means. */
  class FE_CrouzeixRaviart : public FE_Nonconforming
  {
  public:
    FE_CrouzeixRaviart(); ///< The element has no parameters.
  };
} // namespace midside
