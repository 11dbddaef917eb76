// Inputs whose bounds are as narrow as their rounding, each against a truth in closed form.

#include "support.h"

namespace midside::test
{
  namespace
  {
    /** For a u_h that is the same on every mesh, so that its error is known. */
    void
    expect_error(const Result &result, const double truth, const double width = infinity)
    {
      expect_guarantee(result);
      for (const Row &row : result.table)
      {
        EXPECT_LE(row.at("lower_bound"), truth);
        EXPECT_GE(row.at("upper_bound"), truth);
        EXPECT_LE(row.at("upper_bound") - row.at("lower_bound"), width * truth);
      }
    }

    /** The heat flow out of the right end of a strip of triangles, between the values 0 and 1. */
    Result
    flow_along_strip(Settings settings)
    {
      settings.insert(settings.begin(),
                      {"Discretization/Element=crouzeix_raviart",
                       "Problem/Dirichlet=left: 0; right: 1", "Problem/Neumann=rest: 0",
                       "Goal/Quantity=flux", "Goal/Boundary=right", "Estimation/Descent steps=300",
                       "Refinement/Fraction=0.2", "Refinement/Maximum cycles=4"});
      return solve("", settings);
    }
  } // namespace

  TEST(Rounding, IsChargedForAWeightThatThePureNeumannProblemCancels)
  {
    for (const std::string element : {"rotated_q1", "crouzeix_raviart", "q1"})
    {
      const auto floating = [&](Settings settings) {
        settings.insert(settings.end(), {"Discretization/Element=" + element,
                                         "Mesh/Subdivisions=3, 3", "Refinement/Maximum cycles=3"});
        return solve("", settings);
      };
      // The solution has the mean 0, so a constant in the weight has no effect.
      const Result mean =
        floating({"Problem/Source=1", "Problem/Neumann=-0.25", "Goal/Quantity=mean"});
      expect_goal(mean, 0);
      EXPECT_LT(mean.table.back().at("goal_upper"), 1e-13);
      expect_goal(
        floating({"Problem/Source=1e20", "Problem/Neumann=-0.25e20", "Goal/Quantity=integral"}), 0);
      for (const std::string constant : {"0", "1e8", "1e13", "1e15", "1e17"})
        expect_goal(floating({"Problem/Source=x - 0.5", "Problem/Neumann=0",
                              "Goal/Quantity=integral", "Goal/Weight=x + " + constant}),
                    1. / 120);
    }
  }

  TEST(Rounding, IsChargedForALargeOffsetAtHangingNodes)
  {
    for (const std::string element : {"rotated_q1", "park_sheen", "crouzeix_raviart"})
    {
      const auto flux = [&](Settings settings) {
        settings.insert(settings.begin(),
                        {"Discretization/Element=" + element, "Mesh/Subdivisions=3, 3",
                         "Mesh/Distortion=0.25", "Problem/Dirichlet=left: 0; right: 1",
                         "Problem/Neumann=rest: 0", "Goal/Quantity=flux", "Goal/Boundary=right",
                         "Refinement/Maximum cycles=5"});
        return solve("", settings);
      };
      expect_goal(flux({"Problem/Dirichlet=left, right: 101325", "Problem/Source=1"}), -0.5, 1e-2);
      expect_goal(flux({"Problem/Dirichlet=left: 2^44; right: 2^44 + 1"}), 1);
      expect_goal(flux({"Goal/Boundary=left, right", "Goal/Weight=2^45 + x"}), 1);
      // A good conductor at the temperature 1 has an offset too.
      expect_goal(flux({"Mesh/Subdivisions=4, 4", "Mesh/Regions=good: x > 0.5",
                        "Problem/Diffusion=good: 2^40; rest: 1", "Goal/Weight=2*y"}),
                  2 / (1 + std::ldexp(1, -40)));
    }
  }

  TEST(Rounding, MakesNoDataConstantThatALargeOffsetHides)
  {
    for (const std::string offset : {"2^46", "1e15", "2^53", "2^60"})
      for (const std::string conditions :
           {"Problem/Dirichlet=left: 0; right: 1", "Problem/Neumann=left: -1; right: 1; rest: 0"})
        expect_goal(solve("", {"Mesh/Subdivisions=2, 2", "Problem/Neumann=rest: 0", conditions,
                               "Goal/Quantity=flux", "Goal/Boundary=left, right",
                               "Goal/Weight=x*y + " + offset, "Refinement/Maximum cycles=3"}),
                    0.5);
    // The one cell's four values all round to 2^60, so the whole of u is the error.
    const Result flat =
      solve("", {"Discretization/Element=q1", "Problem/Dirichlet=2^60 + (x^2 - y^2)",
                 "Refinement/Maximum cycles=1"});
    expect_guarantee(flat);
    EXPECT_LE(flat.table[0].at("lower_bound"), std::sqrt(8. / 3));
    EXPECT_GE(flat.table[0].at("upper_bound"), std::sqrt(8. / 3));
  }

  TEST(Rounding, IsChargedForTheCancellationWithinAnObliqueAnisotropy)
  {
    // u = x - y has the flux (2, -2), however large the other eigenvalue is.
    for (const std::string size : {"2^14", "2^26", "2^34", "2^40"})
      for (const Settings &mesh :
           {Settings{"Mesh/Subdivisions=2, 2", "Mesh/Distortion=0.25", "Solver/Tolerance=0.1",
                     "Estimation/Descent steps=1000"},
            Settings{"Mesh/Subdivisions=3, 3", "Solver/Tolerance=0.01"}})
      {
        Settings settings = {"Discretization/Element=crouzeix_raviart",
                             "Problem/Constants=k = " + size,
                             "Problem/Diffusion=k + 1, k - 1, k + 1",
                             "Problem/Dirichlet=x - y",
                             "Goal/Quantity=flux",
                             "Goal/Boundary=all",
                             "Goal/Weight=x - y",
                             "Refinement/Maximum cycles=3"};
        settings.insert(settings.end(), mesh.begin(), mesh.end());
        expect_goal(solve("", settings), 4);
      }
    EXPECT_FALSE(solve("", {"Problem/Diffusion=2^48 + 1, 2^48 - 1, 2^48 + 1", "Problem/Source=1",
                            "Mesh/Subdivisions=2, 2", "Refinement/Maximum cycles=1"})
                   .guaranteed);
  }

  TEST(Rounding, IsChargedForTheEnergyAlongAStretchedCell)
  {
    // u_h = 0 on one cell, and the quadratic u is what the lower bound's test function finds.
    const auto one_cell = [](const std::string &setting) {
      return solve("", {"Discretization/Element=q1", "Problem/Source=1",
                        "Problem/Dirichlet=left, right: 0", "Problem/Neumann=rest: 0",
                        "Refinement/Maximum cycles=1", setting});
    };
    for (const double height : {1e-3, 3e-6, 5e-7})
      expect_error(one_cell("Mesh/Y coordinates=0, " + short_text(height)), std::sqrt(height / 12),
                   0.1);
    for (const std::string across : {"1e6", "1e9", "1e12"})
      expect_error(one_cell("Problem/Diffusion=1, 0, " + across), std::sqrt(1. / 12), 0.1);
  }

  TEST(Rounding, IsChargedForASourceThatALargeFluxAcrossItsCellHides)
  {
    // u = y + f x (2 L - x) / 2. No bilinear function is nearer to it than f (L^3 / 12)^(1/2).
    for (const int exponent : {10, 14, 17})
    {
      const double length = std::ldexp(1, exponent);
      const Result result =
        solve("", {"Discretization/Element=q1", "Mesh/X coordinates=0, " + std::to_string(length),
                   "Problem/Source=2^-55", "Problem/Dirichlet=left: y",
                   "Problem/Neumann=top: 1; bottom: -1; right: 0", "Solver/Method=direct",
                   "Refinement/Maximum cycles=1"});
      expect_guarantee(result);
      EXPECT_GE(result.table[0].at("upper_bound"),
                std::ldexp(length * std::sqrt(length / 12), -55));
    }
  }

  TEST(Rounding, IsChargedForThinTrianglesThatAreObliqueToTheAxes)
  {
    // Turned by the angle of the 3-4-5 triangle, so that all corners are exact.
    for (const int exponent : {-8, -14, -20})
      expect_goal(flow_along_strip({"Problem/Constants=h = 2^" + std::to_string(exponent),
                                    "Mesh/Transformation=3*x - 4*y*h, 4*x + 3*y*h",
                                    "Solver/Method=direct", "Refinement/Maximum cycles=1"}),
                  std::ldexp(1, exponent), 1e-6);
  }

  TEST(Rounding, IsChargedForHangingCornersBesideTheirEdges)
  {
    // For f = 1, a strip of the length L and the height h has the flow h / L - h L / 2.
    expect_goal(flow_along_strip({"Mesh/Subdivisions=3, 1", "Mesh/Y coordinates=1000.1, 1000.101",
                                  "Problem/Source=1"}),
                (1000.101 - 1000.1) / 2, 1e-6);
    const double aspect = std::ldexp(262145, -32);
    expect_goal(flow_along_strip({"Problem/Constants=h = 262145 * 2^-32",
                                  "Mesh/Transformation=2^20 + 3*x - 4*y*h, 2^20 + 4*x + 3*y*h",
                                  "Problem/Source=1"}),
                aspect * (1 - 12.5), 1e-3);
  }

  TEST(Rounding, IsChargedForNeumannDataOnAMisplacedEdge)
  {
    // u = x^2 / 2 has the flux -rise / 2 through the top, nearly along which it flows.
    const double rise = (5000001 + 0.003) - 5000001;
    const Settings slanted = {"Mesh/Y coordinates=5000000, 5000001",
                              "Mesh/Transformation=x, y + 0.003*x*(y - 5000000)",
                              "Estimation/Estimators=certificate, goal_interval",
                              "Problem/Exact solution=x^2/2",
                              "Problem/Source=-1",
                              "Problem/Dirichlet=bottom: exact",
                              "Problem/Neumann=rest: exact",
                              "Goal/Quantity=flux",
                              "Goal/Boundary=top",
                              "Refinement/Maximum cycles=3"};
    expect_goal(solve("", slanted), -rise / 2, 1e-3);
    // The new vertices of the top all round to y = 1, where the data vanish.
    expect_goal(
      solve("", {"Mesh/Transformation=x, y * (1 + x * 2^-52)", "Problem/Dirichlet=bottom: 0",
                 "Problem/Neumann=top: y - 1; rest: 0", "Goal/Quantity=flux",
                 "Goal/Boundary=bottom", "Refinement/Maximum cycles=7"}),
      -epsilon / 2);
  }

  TEST(Rounding, IsChargedForTheNormalOfASlantedEdge)
  {
    const auto downwards = [](Settings settings) {
      settings.insert(settings.begin(),
                      {"Problem/Dirichlet=bottom: 0", "Goal/Quantity=flux", "Goal/Boundary=bottom",
                       "Estimation/Estimators=certificate, goal_interval", "Refinement/Fraction=1",
                       "Refinement/Maximum cycles=6"});
      return solve("", settings);
    };
    // The integral of 1 - ny is the top's length less 1.
    const double rise = (1 + 1e-5) - 1;
    expect_goal(downwards({"Mesh/Transformation=x, y + 1e-5*x*y",
                           "Problem/Neumann=top: 1 - ny; rest: 0", "Refinement/Maximum cycles=1"}),
                -square(rise) / (std::hypot(1, rise) + 1), 1e-3);
    // The top has exactly 45 degrees, but its refined edges do not.
    const double width = 0.7000000000000455 - 0.10000000000002274;
    const double area = width * (0.7000000000000455 + 0.10000000000002274) / 2;
    for (const std::string condition : {"-nx == ny", "ny >= -nx"})
      expect_goal(downwards({"Mesh/X coordinates=0.10000000000002274, 0.7000000000000455",
                             "Mesh/Transformation=x, 1000 + y*x", "Problem/Source=1",
                             "Problem/Neumann=top: " + condition + "; rest: 0"}),
                  -area - std::sqrt(2) * width);
  }

  TEST(Rounding, IsChargedForThePlaceOfAnEdgesMiddleNode)
  {
    // The data vanish on the exact edge.
    expect_goal(
      solve("",
            {"Mesh/Transformation=x, y + 0.3*x*y",
             "Problem/Dirichlet=top: (y - 1 - 0.30000000000000004*x) * exp(-2000*(x - 0.5)^2)",
             "Problem/Neumann=rest: 0", "Goal/Quantity=integral", "Refinement/Maximum cycles=1"}),
      0);
  }

  TEST(Rounding, IsNotMagnifiedByAnAngleAlongARayFromItsCentre)
  {
    for (const std::string shear : {"x, y + 0.1*x", "x, y + 0.5*x", "x + y, y"})
    {
      const auto polar = [&](const std::string &solution) {
        return solve("", {"Mesh/Transformation=" + shear, "Problem/Exact solution=" + solution,
                          "Refinement/Maximum cycles=3"});
      };
      const Result corner = polar("r^(2/3) * sin(2*phi/3)");
      expect_bracket(corner);
      EXPECT_LT(bounds_ratio(corner.table.back()), 5) << shear;
      EXPECT_LT(polar("r * sin(phi)").table[0].at("upper_bound"), 1e-5) << shear;
    }
    // The centre is a little before the ray's end.
    const Result beside = solve("", {"Mesh/X coordinates=0.300000001, 1",
                                     "Mesh/Transformation=x, y + x", "Refinement/Maximum cycles=3",
                                     "Problem/Exact solution=((x - 0.3)^2 + (y - 0.3)^2)^(1/3) * "
                                     "sin(2/3 * atan2(y - 0.3, x - 0.3))"});
    expect_bracket(beside);
    EXPECT_LT(bounds_ratio(beside.table.back()), 5);
  }

  TEST(Rounding, IsNotChargedForCornersThatMayLieAnywhere)
  {
    // A wall in map coordinates. Its new vertices are rounded, but stay on the wall's sides.
    const Result wall =
      solve("", {"Mesh/X coordinates=500000, 500010", "Mesh/Y coordinates=5000000, 5000000.1",
                 "Mesh/Subdivisions=8, 8", "Problem/Source=1",
                 "Problem/Dirichlet=bottom: 280; top: 300", "Problem/Neumann=rest: 0",
                 "Refinement/Strategy=uniform", "Refinement/Maximum cycles=4"});
    expect_guarantee(wall);
    EXPECT_LT(bounds_ratio(wall.table.back()), 1.01);
  }

  TEST(Rounding, IsChargedForLinearDirichletDataWithAnOffset)
  {
    const auto one_cell = [](const std::string &offset, Settings settings) {
      settings.insert(settings.end(),
                      {"Discretization/Element=q1", "Problem/Dirichlet=" + offset + " + (x + y)",
                       "Refinement/Maximum cycles=1"});
      return solve("", settings);
    };
    // The flux with the weight y is the integral of du/dy, which is the area.
    for (const std::string offset : {"300", "101325", "2^40"})
      for (const double height : {0.1, 1e-4})
        expect_goal(one_cell(offset, {"Mesh/Y coordinates=0, " + short_text(height),
                                      "Goal/Quantity=flux", "Goal/Boundary=all", "Goal/Weight=y"}),
                    height);
    // The upper corners' values are rounded alike, so u_h has only a wrong slope in y.
    for (const auto &[offset, height] : {std::pair(1e9, 0.01), {101325., 0.001}})
      expect_error(
        one_cell(std::to_string(offset), {"Mesh/Y coordinates=0, " + short_text(height)}),
        std::abs((offset + height) - offset - height) / std::sqrt(height));
  }

  TEST(Rounding, IsChargedForACancellingFormulaThatIsConstantOnAnEdgeOrACell)
  {
    const auto downwards = [](Settings settings) {
      settings.insert(settings.begin(), {"Problem/Dirichlet=bottom: 0", "Problem/Neumann=rest: 0",
                                         "Goal/Quantity=flux", "Goal/Boundary=bottom",
                                         "Refinement/Maximum cycles=1"});
      return solve("", settings);
    };
    const std::string far = "Mesh/Y coordinates=5e6, 5000000.1";
    const double inflow = std::fma(0.3, 5000000.1, -1500000);
    expect_goal(downwards({far, "Problem/Neumann=top: 0.3*y - 1500000; rest: 0"}), -inflow, 1e-6);
    expect_goal(downwards({far, "Problem/Neumann=top: x * (0.3*y - 1500000); rest: 0"}),
                -inflow / 2, 1e-6);
    expect_goal(downwards({"Problem/Neumann=top: 1 - cos(1e-8*y); rest: 0"}), -5e-17);
    expect_goal(downwards({"Problem/Neumann=top: (2^53 + y) - 2^53; rest: 0"}), -1);
    const std::string tenth = "(x + 0.1 + 1e6) - 1e6 - x";
    expect_goal(downwards({"Problem/Source=" + tenth}), -0.1, 1e-6);
    expect_goal(downwards({"Problem/Diffusion=" + tenth, "Problem/Dirichlet=bottom: 0; top: 1"}),
                -0.1, 1e-6);
  }

  TEST(Rounding, WithholdsTheGuaranteeWhereItLeavesNoDigit)
  {
    const Result result = solve("", {"Discretization/Element=q1", "Problem/Diffusion=1, 0, 1e30",
                                     "Problem/Source=1", "Refinement/Maximum cycles=1"});
    EXPECT_FALSE(result.guaranteed);
    EXPECT_THAT(joined(result.assumptions), HasSubstr("Rounding leaves no digit"));
  }
} // namespace midside::test
