#include "support.h"

namespace midside::test
{
  namespace
  {
    /** The last mesh splits every cell of the one before, and both meet the tolerance. */
    void
    expect_confirmed(const Result &result, const std::string &column, const double tolerance)
    {
      EXPECT_EQ(result.status, Status::tolerance_met);
      EXPECT_THAT(result.stop, HasSubstr("is estimated to be met."));
      ASSERT_GE(result.table.size(), 2);
      const Row &before = result.table[result.table.size() - 2];
      EXPECT_EQ(result.table.back().at("cells"), 4 * before.at("cells"));
      EXPECT_LE(before.at(column), tolerance);
      EXPECT_LE(result.table.back().at(column), tolerance);
    }
  } // namespace

  TEST(Stopping, IgnoresAnEstimateThatIsSmallByCancellation)
  {
    for (const std::string strategy : {"bulk", "automatic"})
    {
      const Result result = solve("../tests/guarantee/point_stops_early",
                                  {"Estimation/Estimators=dwr", "Refinement/Strategy=" + strategy});
      EXPECT_LE(std::abs(result.table[0].at("goal_estimate")), 0.1);
      expect_confirmed(result, "dwr_absolute", 0.1);
      EXPECT_EQ(result.stop, "The tolerance 0.1 is estimated to be met.");
      EXPECT_NEAR(result.table.back().at("goal_value"), 16.3, 0.1);
      EXPECT_NEAR(result.table.back().at("goal_corrected"), 16.3, 0.1);
    }
  }

  TEST(Stopping, ConfirmsEverySignedEstimator)
  {
    for (const std::string name : {"dwr", "dwr_patch", "dwr_q2"})
    {
      const Result result = solve("papers/grajewski_square_point",
                                  {"Estimation/Estimators=" + name, "Refinement/Tolerance=3e-3"});
      expect_confirmed(result, name + "_absolute", 3e-3);
      EXPECT_LE(std::abs(result.table.back().at("goal_error")), 3e-3);
    }
  }

  TEST(Stopping, LooksBeyondIndicatorsThatVanishByLuck)
  {
    // u - 1 is orthogonal to cubics in x, so on one cell no local term sees it.
    for (const std::string strategy : {"bulk", "maximum", "uniform", "automatic"})
    {
      Settings settings = {
        "Mesh/X coordinates=-1, 1",
        "Problem/Exact solution=1 + (1 - x^2) * (21*x^4 - 14*x^2 + 1) * y * (1 - y)",
        "Problem/Source=exact",
        "Problem/Dirichlet=1",
        "Estimation/Estimators=dwr",
        "Goal/Quantity=point",
        "Goal/Point=0, 0.5",
        "Refinement/Strategy=" + strategy};
      EXPECT_EQ(solve("", settings).table.size(), 6);
      settings.emplace_back("Refinement/Tolerance=1e-2");
      const Result result = solve("", settings);
      EXPECT_LE(result.table[0].at("dwr_absolute"), 1e-13);
      expect_confirmed(result, "dwr_absolute", 1e-2);
      EXPECT_NEAR(result.table.back().at("goal_corrected"), 1.25, 1e-2);
    }
  }

  TEST(Stopping, TakesTwoCyclesForAnExactSolution)
  {
    for (const auto &[tolerance, status] :
         {std::pair("0", Status::finished), {"1e-6", Status::tolerance_met}})
    {
      const Result result =
        solve("", {"Problem/Source=0", "Problem/Dirichlet=1 + x", "Estimation/Estimators=dwr",
                   "Goal/Quantity=point", "Goal/Point=0.3, 0.4",
                   "Refinement/Tolerance=" + std::string(tolerance)});
      EXPECT_EQ(result.status, status);
      EXPECT_EQ(result.table.size(), 2);
    }
  }

  TEST(Stopping, MakesNoClaimWithoutTheFurtherMesh)
  {
    EXPECT_EQ(solve("sensor", {"Refinement/Tolerance=1", "Refinement/Maximum cycles=1"}).status,
              Status::limit_reached);
    EXPECT_EQ(solve("sensor", {"Refinement/Tolerance=1", "Refinement/Maximum unknowns=600"}).status,
              Status::limit_reached);
  }

  TEST(Stopping, SaysEstimatedUnlessThereIsAGuarantee)
  {
    EXPECT_EQ(solve("l_shape", {"Refinement/Tolerance=0.2"}).stop, "The tolerance 0.2 is met.");
    EXPECT_EQ(
      solve("convection", {"Estimation/Estimators=residual", "Refinement/Relative tolerance=10"})
        .stop,
      "The relative tolerance 10 is estimated to be met.");
    EXPECT_EQ(
      solve("papers/grajewski_cylinder_point",
            {"Estimation/Estimators=certificate", "Refinement/Tolerance=10", "Mesh/Curves=polygon"})
        .stop,
      "The tolerance 10 is estimated to be met.");
  }
} // namespace midside::test
