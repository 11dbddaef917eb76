#pragma once

#include "library/caller.h"

namespace midside::test
{
  /** A problem for certify(), with its solution, whose error deal.II integrates. */
  class SmoothProblem : public testing::Test
  {
  protected:
    SmoothProblem()
    {
      smooth.problem.source = "3*exp(x)*sin(2*y)";
      smooth.problem.dirichlet = "exp(x)*sin(2*y)";
    }

    static double
    error_of(const Dofs &dofs, const GhostedVector &vector)
    {
      return root_of_integral(dofs, vector,
                              [](const auto &, const Point &x, double, const Vector2 &gradient) {
                                return (gradient - gradient_at(x)).norm_square();
                              });
    }

    static Vector2
    gradient_at(const Point &x)
    {
      return std::exp(x[0]) * Point(std::sin(2 * x[1]), 2 * std::cos(2 * x[1]));
    }

    static void
    expect_around(const Certification &found, const double error, const double sharpness = infinity)
    {
      EXPECT_TRUE(found.guaranteed) << joined(found.assumptions);
      EXPECT_LE(found.lower, error);
      EXPECT_GE(found.upper, error);
      EXPECT_LE(found.upper, sharpness * error);
    }

    const Lambda u{[](const Point &x) { return std::exp(x[0]) * std::sin(2 * x[1]); }};
    CertifyParameters smooth;
  };
} // namespace midside::test
