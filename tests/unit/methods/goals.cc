#include "support.h"

namespace midside::test
{
  namespace
  {
    void
    expect_published(const std::string &file,
                     const std::vector<double> &errors,
                     const std::vector<Point> &effectivities)
    {
      SCOPED_TRACE(file);
      const Result result = solve("papers/" + file);
      expect_column(result, "goal_error", errors, 1e-4);
      for (std::size_t i = 0; i < errors.size(); ++i)
      {
        const Row &row = result.table[i];
        EXPECT_NEAR(row.at("dwr_patch") / row.at("goal_error"), effectivities[i][0], 0.002);
        EXPECT_NEAR(row.at("dwr_q2") / row.at("goal_error"), effectivities[i][1], 0.002);
        EXPECT_NEAR(row.at("goal_estimate") / row.at("goal_error"), 1,
                    row.at("cells") >= 1024 ? 0.005 : 0.01);
      }
    }

    /** A point value, a mean and a flux of u = exp(x) sin(x + 2y + 1/2), with a Neumann side. */
    Result
    smooth_goal(const std::string &quantity, Settings settings)
    {
      const auto antiderivative = [](const double x, const double y) {
        return -std::exp(x) * (std::sin(x + 2 * y + 0.5) + std::cos(x + 2 * y + 0.5)) / 4;
      };
      const double mean = 16 * (antiderivative(0.5, 0.75) - antiderivative(0.25, 0.75) -
                                antiderivative(0.5, 0.5) + antiderivative(0.25, 0.5));
      const double flux =
        -pi / (pi * pi - 4) * (std::sin(0.5) + std::sin(2.5) + std::cos(0.5) + std::cos(2.5));
      const std::map<std::string, double> exact = {
        {"point", std::exp(0.5) * std::sin(2.)}, {"mean", mean}, {"flux", flux}};

      settings.insert(
        settings.begin(),
        {"Discretization/Element=park_sheen", "Problem/Exact solution=exp(x) * sin(x + 2*y + 1/2)",
         "Problem/Source=exact", "Problem/Neumann=right: exact", "Problem/Dirichlet=rest: exact",
         "Mesh/Initial refinement=4",
         "Mesh/Regions=box: abs(x - 0.375) < 0.125 && abs(y - 0.625) < 0.125",
         "Goal/Quantity=" + quantity, "Goal/Point=0.5, 0.5", "Goal/Region=box",
         "Goal/Boundary=left", quantity == "flux" ? "Goal/Weight=sin(pi*y)" : "Goal/Weight=1",
         "Goal/Exact value=" + exact_text(exact.at(quantity)), "Estimation/Estimators=dwr",
         "Refinement/Strategy=uniform", "Refinement/Maximum cycles=2", "Solver/Tolerance=1e-13"});
      return solve("", settings);
    }

    double
    remainder_of(const Row &row)
    {
      return row.at("goal_error") - row.at("goal_estimate");
    }

    void
    expect_interval(const Result &result, const double exact, const double accuracy = 0)
    {
      EXPECT_TRUE(result.guaranteed);
      EXPECT_EQ(result.status, Status::tolerance_met);
      for (const Row &row : result.table)
      {
        EXPECT_LE(row.at("goal_lower"), exact + accuracy);
        EXPECT_GE(row.at("goal_upper"), exact - accuracy);
      }
    }
  } // namespace

  TEST(Goals, PublishedEstimatorsMatchTheIndependentValues)
  {
    expect_published("grajewski_square_point", {7.6925e-4, 1.9944e-4, 5.0308e-5, 1.2605e-5},
                     {{.431, .485}, {.482, .496}, {.495, .499}, {.499, .500}});
    expect_published("grajewski_skew_point", {6.5678e-4, 1.7090e-4, 4.3182e-5, 1.0829e-5},
                     {{.371, .382}, {.396, .389}, {.398, .389}, {.395, .388}});
    expect_published("grajewski_channel_point", {1.4044e-4, 3.9398e-5, 1.0159e-5, 2.5543e-6},
                     {{-2.034, 1.503}, {1.613, 1.545}, {1.560, 1.555}, {1.570, 1.571}});
    expect_published("grajewski_channel_flux", {1.5158e-2, 8.5692e-3, 4.5796e-3, 2.3731e-3},
                     {{.247, 1.095}, {.321, 1.076}, {.334, 1.044}, {.336, 1.023}});
  }

  TEST(Goals, TheConsistencyErrorHasOrderFour)
  {
    const Settings settings = {"Estimation/Estimators=dwr_patch"};
    expect_column(solve("papers/grajewski_square_point", settings), "dwr_consistency",
                  {-6.4433e-6, -3.9479e-7, -2.4543e-8, -1.5319e-9}, 1e-3);
    expect_column(solve("papers/grajewski_square_flux", settings), "dwr_consistency",
                  {5.3471e-5, 3.4354e-6, 2.1738e-7, 1.3667e-8}, 1e-3);
  }

  TEST(Goals, TheCorrectedValueHasOrderFour)
  {
    for (const auto &[quantity, error, remainder] : {std::tuple("point", -6.7616e-4, -5.06e-8),
                                                     {"mean", 1.5325e-3, -4.78e-8},
                                                     {"flux", 8.5114e-4, -6.89e-7}})
    {
      const Result result = smooth_goal(quantity, {});
      expect_column(result, "goal_error", {error}, 1e-4);
      EXPECT_NEAR(remainder_of(result.table[0]) / remainder, 1, 0.005) << quantity;
      EXPECT_NEAR(remainder_of(result.table[0]) / remainder_of(result.table[1]), 16, 1) << quantity;
      EXPECT_NEAR(result.table[1].at("effectivity"), 1, 0.005) << quantity;
    }
  }

  TEST(Goals, TheRemainderStaysSmallOnDistortedMeshes)
  {
    for (const auto &[quantity, largest] :
         {std::pair("point", 4.4e-7), {"mean", 6.4e-9}, {"flux", 5.3e-8}})
      for (const std::string seed : {"1", "2", "3"})
      {
        const Result result =
          smooth_goal(quantity, {"Mesh/Initial refinement=5", "Refinement/Maximum cycles=1",
                                 "Mesh/Distortion=0.2", "Mesh/Seed=" + seed});
        EXPECT_LE(std::abs(remainder_of(result.table[0])), 3 * largest) << quantity;
      }
  }

  TEST(Goals, DwrServesEveryElementAndTheGeneralOperatorAdaptively)
  {
    // The remainder is of the order h^4 of the start mesh.
    for (const std::string &element : element_names())
      for (const std::string quantity : {"point", "mean", "flux"})
      {
        const Result result =
          smooth_goal(quantity, {"Discretization/Element=" + element, "Mesh/Initial refinement=3",
                                 "Refinement/Strategy=bulk", "Refinement/Maximum cycles=3",
                                 "Problem/Convection=1 + y, 2 - x", "Problem/Reaction=1",
                                 "Problem/Neumann=", "Problem/Robin=right: 2, exact"});
        EXPECT_LE(std::abs(remainder_of(result.table.back())), std::pow(1. / 8, 4))
          << element << ", " << quantity;
      }
  }

  TEST(Goals, APointNeedNotBeAVertex)
  {
    const Result result =
      smooth_goal("point", {"Goal/Point=0.31, 0.47", "Goal/Exact value=exp(0.31) * sin(1.75)"});
    // Between the nodes the corrected value has order 3, against the plain value's 2.
    EXPECT_NEAR(result.table.back().at("effectivity"), 1, 2. / 32);
    EXPECT_THAT(refusal("", {"Goal/Quantity=point", "Goal/Point=2, 0"}),
                HasSubstr("outside the mesh"));
  }

  TEST(Goals, AFluxMayLeaveThroughARobinSideOrPartOfTheDirichletBoundary)
  {
    const Settings plain = {"Goal/Weight=1", "Discretization/Element=rotated_q1"};
    Settings robin = plain;
    robin.insert(robin.end(),
                 {"Problem/Neumann=", "Problem/Robin=top: 3, exact", "Goal/Boundary=top",
                  "Goal/Exact value=exp(1) * (sin(3.5) + cos(3.5)) - sin(2.5) - cos(2.5)"});
    EXPECT_NEAR(smooth_goal("flux", robin).table.back().at("effectivity"), 1, 0.005);
    Settings part = plain;
    part.emplace_back("Goal/Exact value=-(sin(2.5) - sin(0.5) - cos(2.5) + cos(0.5)) / 2");
    EXPECT_LE(std::abs(remainder_of(smooth_goal("flux", part).table.back())), 1e-3);
  }

  TEST(Goals, TheCylinderConvergesToItsSeriesSolution)
  {
    for (const auto &[file, n_cycles, exact] :
         {std::tuple("point", "10", 0.058005958139), {"flux", "13", -0.552210637131}})
    {
      for (const std::string curves : {"polygon", "exact"})
      {
        const Result result =
          solve("papers/grajewski_cylinder_" + std::string(file),
                {"Refinement/Maximum cycles=" + std::string(n_cycles), "Mesh/Curves=" + curves});
        EXPECT_NEAR(result.table.back().at("goal_corrected") / exact, 1, 1e-5);
        EXPECT_EQ(joined(result.assumptions).find("polygon") != std::string::npos,
                  curves == "polygon");
        EXPECT_EQ(result.table.back().at("dwr_arc") == 0, curves == "exact");
      }
    }
    expect_goal(solve("papers/grajewski_cylinder_flux", {"Refinement/Maximum cycles=8"}),
                -0.552210637131);
  }

  TEST(Goals, IntervalsHoldKnownValuesOnEveryCycle)
  {
    const Result checkerboard = solve("checkerboard");
    expect_interval(checkerboard, std::sqrt(10.));
    EXPECT_LE(checkerboard.table.back().at("cells"), 20000);
    expect_interval(solve("l_shape_integral"), 0.2140758, 5e-8);
  }

  TEST(Goals, IntervalsWidenWhereTheirCentreLosesDigits)
  {
    const Result result = solve("", {"Mesh/Subdivisions=4, 4", "Problem/Source=1e-3 * cos(pi*x)",
                                     "Problem/Dirichlet=left: 1e9", "Problem/Neumann=rest: 0",
                                     "Goal/Quantity=integral", "Goal/Weight=cos(pi*x)",
                                     "Mesh/Initial refinement=2", "Refinement/Tolerance=1e-4"});
    expect_interval(result, 0.5e-3 / square(pi));
  }

  TEST(Goals, WithoutAnIntervalPointToDwr)
  {
    const Settings torsion = {"Problem/Source=1",          "Problem/Diffusion=1 + x",
                              "Mesh/Initial refinement=2", "Refinement/Maximum cycles=1",
                              "Goal/Point=0.5, 0.5",       "Goal/Boundary=top"};
    for (const std::string quantity : {"point", "flux"})
    {
      Settings settings = torsion;
      settings.push_back("Goal/Quantity=" + quantity);
      const Result result = solve("", settings);
      EXPECT_FALSE(result.guaranteed);
      EXPECT_TRUE(result.table[0].find("goal_corrected"));
      settings.emplace_back("Estimation/Estimators=goal_interval");
      EXPECT_THAT(refusal("", settings), HasSubstr("Take dwr"));
    }
  }

  TEST(Goals, RefiningForTheGoalTakesFewerCells)
  {
    const auto cells_for = [](const std::string &estimator) {
      const Table table =
        solve("sensor", {"Estimation/Estimators=" + estimator, "Refinement/Maximum unknowns=12000"})
          .table;
      // From where on the error stays below the target.
      const auto last_miss = std::find_if(table.rbegin(), table.rend(), [](const Row &row) {
        return std::abs(row.at("goal_error")) > 1.5e-4;
      });
      return last_miss == table.rbegin() ? table.back().at("cells")
                                         : std::prev(last_miss)->at("cells");
    };
    EXPECT_LT(3 * cells_for("dwr"), cells_for("certificate"));
  }
} // namespace midside::test
