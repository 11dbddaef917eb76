// Inputs that are hard on the integrator, each against a truth in closed form or from mpmath.

#include "support.h"

namespace midside::test
{
  namespace
  {
    Result
    solve_case(const std::string &name, const Settings &settings = {})
    {
      return solve("../tests/guarantee/" + name, settings);
    }

    /**
     * Minus the integrals of the data. The dual solution is constant, so only their errors are
     * left.
     */
    Result
    total_flux(Settings settings)
    {
      settings.insert(settings.begin(),
                      {"Problem/Dirichlet=left: 0", "Problem/Neumann=rest: 0", "Goal/Quantity=flux",
                       "Goal/Boundary=left", "Refinement/Maximum cycles=1"});
      return solve("", settings);
    }
  } // namespace

  TEST(Guarantee, HoldsForAnyNumberOfComparisons)
  {
    expect_goal(solve_case("seventeen_heaters"), -2.72, 1e-8);
  }

  TEST(Guarantee, HoldsForConditionsWhoseArgumentsJump)
  {
    double mean = 0;
    for (unsigned int k = 0; k < 10; ++k)
      for (const double end : {0., 1.})
      {
        const double x = k / 10. + end / 1000;
        mean += (2 * end - 1) * 1000 * (x * x / 2 - x * x * x / 6);
      }
    expect_goal(solve_case("floor_wires"), mean, 2e-3);
    expect_goal(
      solve_case("floor_wires", {"Problem/Neumann=rest: 0",
                                 "Problem/Source=if(10*x - floor(10*x) < 0.01, 1000, 0)"}),
      mean, 2e-3);
    expect_goal(solve_case("floor_barrier"), 1 / (0.99 + 0.01 / 1e-4));
    expect_goal(solve_case("phi_wedge"), -1.5 * std::tan(0.005), 1e-8);
  }

  TEST(Guarantee, HoldsWhereTheCoefficientIsSmallInAThinPlace)
  {
    expect_goal(solve_case("small_A_goal"), 4.1353087e-05);
    for (const auto &[a, flux] :
         {std::pair("1e-6 + x^1.1", 0.0390719), {"max(1e-10, (x - 0.3)^2)", 2.50003e-6}})
      expect_goal(solve_case("small_A_goal",
                             {"Mesh/Subdivisions=1, 1", std::string("Problem/Diffusion=") + a}),
                  flux);

    const Result result = solve_case("small_A_energy");
    expect_guarantee(result);
    EXPECT_LE(result.table[0].at("lower_bound"), 33.436827752145294);
    EXPECT_GE(result.table[0].at("upper_bound"), 33.436827752145294);
    EXPECT_LE(result.table[0].at("upper_bound"), 33.44);
  }

  TEST(Guarantee, HoldsWhereTheCoefficientJumpsInsideACell)
  {
    for (const std::string element : {"rotated_q1", "crouzeix_raviart"})
      expect_goal(
        solve_case("floor_barrier", {"Discretization/Element=" + element,
                                     "Problem/Diffusion=if((x - 0.125)^2 < 1e-10, 1e-5, 1)"}),
        1 / (3 - 2e-5));
  }

  TEST(Guarantee, HoldsForDirichletDataUnderAThinLayerOfTheCoefficient)
  {
    const Result result =
      solve("", {"Problem/Diffusion=1 + 1e6*exp(-y/1e-5)", "Problem/Exact solution=sin(8*pi*x)",
                 "Problem/Source=exact", "Mesh/Subdivisions=2, 2", "Refinement/Maximum cycles=2"});
    expect_bracket(result);
  }

  TEST(Guarantee, HoldsNoMoreDigitsThanTheIntegrals)
  {
    expect_goal(solve_case("too_many_digits"), 20000400, 1e-10);
  }

  TEST(Guarantee, IsWidenedByWhatCannotBeIntegrated)
  {
    // The dual solution is constant, so the interval is the integral's error alone.
    const Settings comb = {"Problem/Source=1e7*x - floor(1e7*x) < 0.25",
                           "Refinement/Maximum cycles=1"};
    expect_goal(solve_case("seventeen_heaters", comb), -0.25);

    // u' = (1 - x) / 4 to seven digits, and u_h is linear. No slope that it can take does better
    // than 1 / 8.
    Settings energy = comb;
    energy.insert(energy.end(), {"Problem/Dirichlet=left: 0", "Problem/Neumann=rest: 0",
                                 "Discretization/Element=q1"});
    const Result result = solve("", energy);
    expect_guarantee(result);
    EXPECT_GE(result.table[0].at("upper_bound"), 0.25 / std::sqrt(12.));
  }

  TEST(Guarantee, IsGivenWhereTheTheoremGivesIt)
  {
    expect_goal(solve_case("map_triangles"), std::sqrt(10.), 0.05);
    expect_goal(solve_case("utm_sine"), 2 * std::tanh(pi / 2) / square(pi), 1e-4);
    expect_guarantee(
      solve("darcy", {"Discretization/Element=crouzeix_raviart", "Refinement/Maximum cycles=2"}));
    for (const std::string name : {"harmonic_exact_source", "nist10_slanted"})
      expect_bracket(solve_case(name));
    for (const std::string name :
         {"hertz_source", "rotating_tensor", "slow_kink", "sqrt_diffusion"})
    {
      const Result result = solve_case(name);
      expect_guarantee(result);
      EXPECT_LE(bounds_ratio(result.table.back()), 2) << name;
    }
  }

  TEST(Guarantee, IsGivenForDirichletDataInPolarFormThatThePotentialMatches)
  {
    for (const std::string data : {"r^2", "r*r", "r^2 * cos(2*phi)", "r * cos(phi)"})
      expect_guarantee(solve("l_shape", {"Problem/Exact solution=", "Problem/Dirichlet=" + data,
                                         "Refinement/Maximum cycles=3"}));
  }

  TEST(Guarantee, IsWithheldForASingularWeight)
  {
    const Result result = solve_case("singular_flux_weight");
    EXPECT_FALSE(result.guaranteed);
    EXPECT_THAT(joined(result.assumptions), HasSubstr("Goal/Weight"));
  }

  TEST(Guarantee, SaysWhereItRestsOnObservedConvergence)
  {
    const Result result = solve_case("singular_flux_weight", {"Goal/Weight=(1 - y)^(-0.25)"});
    expect_goal(result, 4. / 3, 1e-5);
    EXPECT_THAT(joined(result.assumptions), HasSubstr("Goal/Weight has a singularity"));
  }

  TEST(Guarantee, SeesAnAngleJumpAtItsCentre)
  {
    for (const std::string data : {"phi", "sin(phi)", "atan2(x, y)", "1e7*atan2(1e-7*y, x + y)",
                                   "atan2(y, x - 0.3)", "x + 1e-6*atan2(y, x - 1)"})
    {
      const Result result = solve("", {"Problem/Dirichlet=" + data, "Refinement/Maximum cycles=1"});
      EXPECT_FALSE(result.guaranteed) << data;
      EXPECT_THAT(joined(result.assumptions), HasSubstr("Dirichlet data jump")) << data;
    }
    EXPECT_FALSE(solve("", {"Mesh/X coordinates=-1, 2", "Problem/Dirichlet=bottom: 0",
                            "Problem/Neumann=top: 1; rest: 0", "Goal/Quantity=flux",
                            "Goal/Boundary=bottom", "Goal/Weight=phi"})
                   .guaranteed);
  }

  TEST(Guarantee, ChargesAJumpThatItTakesForTypedDigits)
  {
    // With u = x y, the fluxes at the top and the bottom cancel, and the right side has 1/2.
    const Settings flux = {"Mesh/Subdivisions=2", "Problem/Dirichlet=x*y", "Goal/Quantity=flux",
                           "Goal/Boundary=all", "Refinement/Maximum cycles=4"};
    for (const auto &[jumps, total] : {std::pair("5e-11 * (x > 0.3)", 5e-11),
                                       {"5e-11 * (x > 0.5)", 5e-11},
                                       {"1e-12 * floor(50 * min(x, 0.41))", 2e-11}})
      expect_goal(solve("", flux + Settings{std::string("Goal/Weight=x + ") + jumps}),
                  (1 + total) / 2, 1e-8);
    // With the weight x, the flux is the integral of du/dx. The angle is harmonic.
    const auto along_side = [](const double a) {
      return std::atan2(1, a) - a / 2 * std::log1p(1 / (a * a));
    };
    for (const double place : {0.3, 0.5})
      expect_goal(solve("", flux + Settings{"Goal/Weight=x",
                                            "Problem/Dirichlet=x + 2.5e-11 * atan2(abs(y), x - " +
                                              exact_text(place) + ")"}),
                  1 + 2.5e-11 * (along_side(1 - place) - along_side(-place)), 1e-8);
    // Beside an angle's centre rounding excuses more: inside an edge, and one unit off a vertex.
    for (const double place : {0.3, std::nextafter(0.5, 1)})
      expect_goal(
        solve("",
              flux + Settings{"Goal/Weight=x",
                              "Mesh/Subdivisions=" + std::to_string(place < 0.5 ? 2 : 4),
                              "Refinement/Maximum cycles=1",
                              "Problem/Dirichlet=exp(2*x) * cos(2*y) + 1e-7 * atan2(abs(y), x - " +
                                exact_text(place) + ")"}),
        std::expm1(2) * std::sin(2) / 2 + 1e-7 * (along_side(1 - place) - along_side(-place)),
        1e-5);
    // A jump that ends the guarantee still counts in the estimate.
    const GoalResult estimated = solve("", flux + Settings{"Goal/Weight=x > 0.3"}).goals.at(0);
    EXPECT_FALSE(estimated.guaranteed);
    EXPECT_NEAR(estimated.value, 0.5, estimated.margin.value());
  }

  TEST(Guarantee, BlamesAJumpOnlyOnDataThatHaveOne)
  {
    const Result weight =
      solve("", {"Mesh/Subdivisions=3, 3", "Problem/Source=1", "Goal/Quantity=flux",
                 "Goal/Boundary=all", "Goal/Weight=x < 0.4", "Refinement/Maximum cycles=1"});
    EXPECT_FALSE(weight.guaranteed);
    EXPECT_THAT(weight.assumptions, testing::ElementsAre(HasSubstr("Goal/Weight jumps")));
    const Result steep =
      solve("", {"Mesh/X coordinates=4, 5", "Mesh/Y coordinates=2, 3",
                 "Problem/Dirichlet=((x - 5)^2 + (y - 3)^2)^0.2", "Refinement/Maximum cycles=1"});
    EXPECT_FALSE(steep.guaranteed);
    EXPECT_THAT(joined(steep.assumptions), testing::Not(HasSubstr("jump")));
  }

  TEST(Guarantee, KeepsThePrecisionOfASmallCoordinateBesideALargeOne)
  {
    const std::string far = "Mesh/X coordinates=5e6, 5000001";
    expect_goal(total_flux({far, "Problem/Neumann=right: 1e8*exp(-y/1e-8); rest: 0"}), -1, 1e-6);
    expect_goal(total_flux({far, "Problem/Neumann=right: 1/(y + 1e-9); rest: 0"}), -std::log1p(1e9),
                1e-6);
    expect_goal(total_flux({"Problem/Neumann=right: log(y); rest: 0"}), 1, 1e-6);
    expect_guarantee(
      solve("", {"Problem/Dirichlet=x^0.75 + y^0.75", "Refinement/Maximum cycles=2"}));
    expect_goal(
      solve_case("small_A_goal", {"Mesh/Subdivisions=1, 1", "Mesh/Y coordinates=5e6, 5000001",
                                  "Problem/Diffusion=if(x < 2e-8, 1e-9, 1)"}),
      1 / (21 - 2e-8));
  }

  TEST(Guarantee, LetsNothingHideInTheRoundingAroundARemovableSingularity)
  {
    expect_goal(total_flux({"Problem/Source=sin(x) / x"}), -0.94608307036718301, 1e-8); // Si(1)
    for (const std::string source :
         {"(1 - cos(x)) / x^2 + 1e9*exp(-(x/1e-9)^2)", "(1 - cos(x) + 1e-7*x) / x^2"})
      EXPECT_FALSE(total_flux({"Problem/Source=" + source}).guaranteed) << source;
  }

  TEST(Guarantee, TakesNothingThatUnderflowsForZero)
  {
    expect_goal(total_flux({"Problem/Source=exp(-x^2/1e-3) > 0"}), -1);
    expect_goal(total_flux({"Problem/Source=exp(-1000*x)^0.001"}), std::exp(-1.) - 1);
    expect_goal(total_flux({"Problem/Source=sqrt(1 + x^2) - 1", "Mesh/X coordinates=0, 1e-8"}),
                -1e-24 / 6);
    expect_goal(total_flux({"Problem/Source=tanh(100*x) < 1"}), -1);
    expect_goal(
      total_flux({"Problem/Source=exp(x) * log(1 + exp(-x))", "Mesh/X coordinates=100, 101"}), -1);
    EXPECT_FALSE(total_flux({"Problem/Source=1", "Problem/Diffusion=1e160"}).guaranteed);
    const Result tiny =
      solve("", {"Problem/Source=1e-170*sin(2*pi*x)*sin(2*pi*y)", "Refinement/Maximum cycles=1"});
    EXPECT_FALSE(tiny.guaranteed);
    EXPECT_THAT(joined(tiny.assumptions), HasSubstr("underflow"));
  }

  TEST(Guarantee, IsSharpWhereTwoConditionsShareTheirCurve)
  {
    expect_goal(
      total_flux({"Problem/Source=(y > 0.3 + 0.1*sin(5*x)) + 2*(y < 0.3 + 0.1*sin(5*x))"}),
      -1.3 - 0.02 * (1 - std::cos(5.)), 1e-6);
    expect_goal(total_flux({"Problem/Source=(x < y) + 2*(y < x)", "Mesh/Subdivisions=4, 4",
                            "Mesh/Distortion=0.2"}),
                -1.5, 1e-8);
  }

  TEST(Guarantee, RefusesALoadWithoutAnIntegral)
  {
    EXPECT_THAT(refusal([] { solve_case("nist7_garbage"); }),
                HasSubstr("Problem/Source: it is not integrable"));
    EXPECT_THAT(refusal("", {"Problem/Dirichlet=left: 0", "Problem/Neumann=rest: 1 / (1 - x*y)"}),
                HasSubstr("not integrable"));
  }
} // namespace midside::test
