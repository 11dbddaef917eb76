#include "support.h"

namespace midside::test
{
  namespace
  {
    void
    expect_no_guarantee(const Settings &settings, const std::string &reason)
    {
      Settings all = {"Refinement/Maximum cycles=2", "Mesh/Subdivisions=2, 2"};
      all.insert(all.end(), settings.begin(), settings.end());
      const Result result = solve("", all);
      EXPECT_FALSE(result.guaranteed) << joined(settings);
      EXPECT_THAT(joined(result.assumptions), HasSubstr(reason));
      EXPECT_THAT(result.verdict, testing::Not(HasSubstr("guaranteed")));
    }
  } // namespace

  TEST(Bounds, CertifyTheLShapeSharplyOnAnOptimalMesh)
  {
    const Result result = solve("l_shape");
    expect_bracket(result);
    expect_column(result, "error_energy", {2.069758e-1}, 1e-6);
    const Row &last = result.table.back();
    EXPECT_EQ(result.status, Status::tolerance_met);
    EXPECT_LE(last.at("upper_bound"), 5e-3);
    EXPECT_LE(bounds_ratio(last), 1.02);
    EXPECT_LE(last.at("error_energy") * std::sqrt(last.at("cells")), 0.55);
  }

  TEST(Bounds, AreReachedWithLessWorkByTheAutomaticStrategy)
  {
    const auto work = [](const std::string &strategy) {
      const Result result =
        solve("l_shape", {"Refinement/Strategy=" + strategy, "Refinement/Tolerance=3e-3",
                          "Problem/Exact solution=", "Problem/Dirichlet=r^(2/3) * sin(2*phi/3)"});
      EXPECT_EQ(result.status, Status::tolerance_met);
      return std::accumulate(
        result.table.begin(), result.table.end(), 0.,
        [](const double sum, const Row &row) { return sum + row.at("cells"); });
    };
    EXPECT_LT(work("automatic"), 0.8 * work("bulk"));
  }

  TEST(Bounds, AreSharpOnTheLShapeForParkSheenAndCrouzeixRaviart)
  {
    for (const std::string element : {"park_sheen", "crouzeix_raviart"})
    {
      const Result result = solve(
        "l_shape", {"Discretization/Element=" + element, "Refinement/Maximum unknowns=26000"});
      expect_bracket(result);
      EXPECT_GE(result.table.back().at("cells"), 10000);
      EXPECT_LE(bounds_ratio(result.table.back()), 1.03);
    }
  }

  TEST(Bounds, HoldForKelloggsProblemDownToTheGreatestDepth)
  {
    const Result result =
      solve("kellogg", {"Refinement/Tolerance=1e-3", "Refinement/Maximum cycles=100",
                        "Refinement/Fraction=0.2", "Estimation/Descent steps=10"});
    expect_bracket(result);
    EXPECT_EQ(result.status, Status::limit_reached);
    EXPECT_THAT(result.stop, HasSubstr("depth"));
  }

  TEST(Bounds, AreSharpForATensorOnADistortedMesh)
  {
    const Result result = solve("distorted_tensor", {"Refinement/Maximum cycles=3"});
    expect_bracket(result);
    EXPECT_LE(bounds_ratio(result.table.back()), 1.1);
  }

  TEST(Bounds, StayCloseOnStretchedCells)
  {
    const Result result =
      solve("stretched_cells", {"Mesh/Initial refinement=4", "Refinement/Maximum cycles=2"});
    expect_bracket(result);
    for (const Row &row : result.table)
      EXPECT_LE(bounds_ratio(row), 2);
  }

  TEST(Bounds, HoldAfterALooseSolveWithEverySolver)
  {
    for (const std::string method : {"automatic", "ml", "direct"})
      for (const std::string tolerance : {"1e-1", "discretization"})
        expect_bracket(solve("l_shape", {"Solver/Method=" + method, "Solver/Tolerance=" + tolerance,
                                         "Refinement/Maximum cycles=7"}));
  }

  TEST(Bounds, HoldWhenTheLoadIsIntegratedBadly)
  {
    // The error column would use the one point too, so the truth comes from a finer interval.
    const Settings problem = {"Problem/Source=exp(4*x) * sin(9*y)", "Mesh/Initial refinement=2",
                              "Refinement/Maximum cycles=1", "Goal/Quantity=integral"};
    Settings careless = problem;
    careless.emplace_back("Discretization/Quadrature points=1");
    Settings careful = problem;
    careful.emplace_back("Mesh/Initial refinement=5");
    const Row coarse = solve("", careless).table[0];
    const Row fine = solve("", careful).table[0];
    EXPECT_LE(coarse.at("goal_lower"), fine.at("goal_lower"));
    EXPECT_GE(coarse.at("goal_upper"), fine.at("goal_upper"));
  }

  TEST(Bounds, SeeANarrowSourceOnOneCell)
  {
    const Result result =
      solve("", {"Problem/Exact solution=exp(-5000*((x - 0.37)^2 + (y - 0.61)^2))",
                 "Problem/Source=exact", "Refinement/Tolerance=0.2"});
    expect_bracket(result);
    EXPECT_EQ(result.status, Status::tolerance_met);
    expect_column(result, "error_energy", {std::sqrt(pi)}, 1e-6);
  }

  TEST(Bounds, HoldForAStrongerSingularityAndForALargeOffset)
  {
    expect_bracket(
      solve("l_shape", {"Problem/Exact solution=r^(1/3) * sin(phi/3)",
                        "Mesh/Boundaries=free: x == 0 && y < 0", "Problem/Dirichlet=rest: exact",
                        "Problem/Neumann=free: 0", "Refinement/Maximum cycles=5"}));
    const Result warm =
      solve("l_shape", {"Problem/Exact solution=300 + 1e-3 * r^(2/3) * sin(2*phi/3)",
                        "Refinement/Tolerance=0"});
    expect_bracket(warm);
    expect_column(warm, "error_energy", {2.069758e-4}, 1e-6);
  }

  TEST(Bounds, HoldForDataThatHaveOnlyALimitAtAVertex)
  {
    expect_bracket(
      solve("", {"Problem/Exact solution=r^2 * log(r)", "Problem/Source=4 * (-1 - log(r))",
                 "Problem/Dirichlet=left, bottom: exact", "Problem/Neumann=rest: exact"}));
  }

  TEST(Bounds, AreNotCalledGuaranteedOutsideTheTheorem)
  {
    expect_no_guarantee({"Problem/Dirichlet=top: 1; rest: 0"}, "Dirichlet data jump");
    expect_no_guarantee({"Problem/Dirichlet=if(x < 0.3, 1, 0)"}, "Dirichlet data jump");
    expect_no_guarantee({"Problem/Dirichlet=if(x < 0.5, 1, 0)"}, "Dirichlet data jump");
    expect_no_guarantee({"Problem/Dirichlet=sqrt(r)"}, "square integrable");
    expect_no_guarantee({"Problem/Source=1/r"}, "square integrable");
    expect_no_guarantee({"Problem/Dirichlet=abs(x - 0.3) < 1e-9"}, "Dirichlet data jump");
    expect_no_guarantee({"Problem/Dirichlet=atan(1 / (x - 0.3))"}, "Dirichlet");
    expect_no_guarantee(
      {"Problem/Dirichlet=left: min(1, y / 1e-17); bottom: 0", "Problem/Neumann=rest: 0"},
      "Dirichlet data jump");
    expect_no_guarantee(
      {"Problem/Source=1", "Problem/Diffusion=((x^2 - 0.2)^2 + (y^2 - 0.3)^2)^0.25"},
      "positive definite");
    expect_no_guarantee({"Problem/Source=1", "Mesh/Circles=all: 0.5, 0.5", "Mesh/Curves=polygon",
                         "Mesh/Subdivisions=1, 1"},
                        "curved");
    expect_no_guarantee({"Problem/Source=1", "Problem/Reaction=-1"}, "is negative");
  }

  TEST(Bounds, AreGuaranteedForJumpsThatTheTheoremAllows)
  {
    EXPECT_TRUE(solve("", {"Mesh/Subdivisions=2, 2", "Problem/Diffusion=if(x < 0.5, 1, 10)",
                           "Problem/Source=r < 0.6", "Problem/Dirichlet=abs(x - 0.3)"})
                  .guaranteed);
  }

  TEST(Bounds, ExposeAnExactSolutionThatIsNone)
  {
    const Result result =
      solve("", {"Problem/Exact solution=sin(x)", "Refinement/Maximum cycles=3"});
    EXPECT_THAT(joined(result.warnings), HasSubstr("outside the guaranteed bounds"));
    EXPECT_THAT(
      solve("checkerboard", {"Goal/Exact value=3", "Refinement/Maximum cycles=8"}).warnings,
      testing::Contains(HasSubstr("outside the guaranteed interval")));
  }

  TEST(Bounds, EndTheLoopWithTheReason)
  {
    const Result exact = solve("", {"Problem/Exact solution=1 + x", "Mesh/Subdivisions=3, 3"});
    EXPECT_EQ(exact.table.size(), 1);
    EXPECT_EQ(exact.status, Status::finished);
    EXPECT_THAT(solve("", {}).stop, HasSubstr("zero"));
    const Result limited = solve("l_shape", {"Refinement/Maximum unknowns=300"});
    EXPECT_EQ(limited.status, Status::limit_reached);
    EXPECT_LE(limited.table.back().at("unknowns"), 300);
    EXPECT_THAT(limited.stop, HasSubstr("unknowns"));
    EXPECT_THAT(solve("l_shape", {"Refinement/Maximum cycles=2"}).stop, HasSubstr("cycles"));
    EXPECT_THAT(solve("l_shape", {"Refinement/Maximum seconds=1e-6"}).stop, HasSubstr("wall-time"));
  }

  TEST(Bounds, ArePrintedRoundedOutwards)
  {
    EXPECT_EQ(scientific_text(1.23451, 4, Rounding::up), "1.235e+00");
    EXPECT_EQ(scientific_text(1.23499, 4, Rounding::down), "1.234e+00");
    EXPECT_EQ(scientific_text(-9.99999, 4, Rounding::up), "-9.999e+00");
    EXPECT_EQ(scientific_text(0, 4, Rounding::down), "0.000e+00");
  }

  TEST(Bounds, APinchConductsNothing)
  {
    // The squares touch in the origin, and each is at the temperature of its far side.
    for (const std::string element : {"rotated_q1", "park_sheen", "q1", "crouzeix_raviart"})
    {
      const Result result =
        solve("", {"Discretization/Element=" + element, "Mesh/X coordinates=-1, 0, 1",
                   "Mesh/Y coordinates=-1, 0, 1", "Mesh/Exclude=x * y < 0", "Problem/Source=0",
                   "Problem/Dirichlet=left: 0; right: 1", "Problem/Neumann=rest: 0",
                   "Mesh/Initial refinement=2", "Refinement/Maximum cycles=1"});
      EXPECT_LT(result.table.back().at("upper_bound"), 1e-8) << element;
    }
  }

  TEST(Bounds, OneSideOfAPinchIsRefinedAlone)
  {
    const Result result =
      solve("", {"Mesh/Subdivisions=3, 3", "Problem/Source=x < 0.3",
                 "Mesh/Exclude=(x < 0.33 && y > 0.33) || (x > 0.33 && y < 0.33)"});
    expect_guarantee(result);
    EXPECT_LT(bounds_ratio(result.table.back()), 1.1);
  }
} // namespace midside::test
