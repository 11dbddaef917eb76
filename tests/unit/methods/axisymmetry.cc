// Bodies of revolution, against closed forms.

#include "support.h"

namespace midside::test
{
  namespace
  {
    Result
    solve_cylinder(const Settings &settings = {})
    {
      return solve("../tests/guarantee/solid_cylinder", settings);
    }

    std::string
    refusal_of_cylinder(const Settings &settings)
    {
      return refusal("../tests/guarantee/solid_cylinder", settings);
    }
  } // namespace

  TEST(Axisymmetry, EnclosesTheMeanOfASolidCylinder)
  {
    for (const std::string &element : element_names())
      expect_goal(solve_cylinder({"Discretization/Element=" + element}), 1. / 8, 2e-5 * 8);
  }

  TEST(Axisymmetry, TakesIntegralsOverTheWholeBody)
  {
    expect_goal(solve_cylinder({"Goal/Quantity=integral"}), pi / 8, 1e-4);
    expect_goal(solve_cylinder({"Goal/Quantity=flux", "Goal/Boundary=right"}), -pi, 1e-4);
    expect_goal(solve_cylinder({"Goal/Quantity=boundary_mean", "Goal/Boundary=top"}), 1. / 8, 2e-4);
    // Without a source, u_h is 0, so its errors are the norms of the given solution.
    const Result norms = solve_cylinder(
      {"Problem/Source=0", "Problem/Exact solution=(1 - r^2) / 4", "Goal/Quantity=none"});
    expect_column(norms, "error_energy", {std::sqrt(pi / 8)}, 1e-10);
    expect_column(norms, "error_l2", {std::sqrt(pi / 48)}, 1e-10);
  }

  TEST(Axisymmetry, EnclosesTheConductanceOfAPipe)
  {
    expect_goal(solve_cylinder({"Mesh/X coordinates=0.01, 1", "Problem/Source=0",
                                "Problem/Dirichlet=left: 1; right: 0", "Goal/Quantity=flux",
                                "Goal/Boundary=left", "Refinement/Tolerance=1e-4"}),
                2 * pi / std::log(100), 2e-4);
  }

  TEST(Axisymmetry, TakesTheSolutionWhoseMeanOverTheVolumeIsZero)
  {
    // u = 1/8 - r^2 / 4
    expect_goal(solve_cylinder({"Problem/Dirichlet=", "Problem/Neumann=right: -0.5; rest: 0",
                                "Goal/Quantity=boundary_mean", "Goal/Boundary=right"}),
                -1. / 8, 2e-4);
  }

  TEST(Axisymmetry, KeepsTheOrders)
  {
    expect_orders({"Problem/Geometry=axisymmetric", "Problem/Exact solution=cos(2*r) * exp(z)",
                   "Problem/Robin=1, exact"});
  }

  TEST(Axisymmetry, TakesTheDivergenceInTheBody)
  {
    const auto flow = [](const std::string &b) {
      return solve_cylinder({"Problem/Convection=" + b, "Problem/Dirichlet=0",
                             "Problem/Neumann=", "Refinement/Maximum cycles=1"});
    };
    EXPECT_TRUE(flow("r, -2*z").guaranteed);
    EXPECT_THAT(joined(flow("r, -z").assumptions), HasSubstr("c - div b / 2 is negative"));
  }

  TEST(Axisymmetry, RefusesWhatHasNoMeaning)
  {
    EXPECT_THAT(refusal_of_cylinder({"Mesh/X coordinates=-1, 1"}), HasSubstr("x is the radius"));
    EXPECT_THAT(refusal_of_cylinder({"Problem/Source=cos(phi)"}),
                HasSubstr("nothing depends on the angle"));
    EXPECT_THAT(refusal_of_cylinder({"Problem/Constants=z = 2"}), HasSubstr("is taken"));
    EXPECT_THAT(refusal_of_cylinder({"Problem/Dirichlet=left, right: 0"}),
                HasSubstr("'left' lies on the axis"));
    EXPECT_THAT(refusal_of_cylinder({"Goal/Quantity=boundary_mean", "Goal/Boundary=left"}),
                HasSubstr("off the axis"));
    EXPECT_THAT(refusal_of_cylinder({"Estimation/Estimators=ainsworth"}),
                HasSubstr("axial symmetry"));
    EXPECT_THAT(refusal_of_cylinder({"Estimation/Recovery=centre_gradient"}),
                HasSubstr("for plane problems"));
  }

  TEST(Axisymmetry, PutsVerticesWithinRoundingOnTheAxis)
  {
    for (const char *x : {"Mesh/X coordinates=-1e-16, 1", "Mesh/X coordinates=1e-16, 1"})
      expect_goal(solve_cylinder({x, "Problem/Neumann=top, bottom: 0"}), 1. / 8);
  }
} // namespace midside::test
