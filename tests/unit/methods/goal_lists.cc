#include "output/goal_table.h"
#include "support.h"

namespace midside::test
{
  namespace
  {
    /** u = exp(x) sin(y) is harmonic. */
    Result
    solve_list(const std::string &list, const Settings &more = {})
    {
      Settings settings = {"Mesh/Subdivisions=2",
                           "Mesh/Regions=east: x > 0.5",
                           "Problem/Exact solution=exp(x) * sin(y)",
                           "Problem/Dirichlet=left, bottom: exact",
                           "Problem/Neumann=rest: exact",
                           "Goal/List=" + list};
      settings.insert(settings.end(), more.begin(), more.end());
      return solve("", settings);
    }

    const double of_sine = 1 - std::cos(1);
  } // namespace

  TEST(GoalLists, EveryKindMeetsTheToleranceOnOneMesh)
  {
    const Result result =
      solve_list("p: point(0.3, 0.4); m: mean(east); i: integral(all; x); b: boundary_mean(right); "
                 "q: Flux(left, bottom); d: derivative(0.5, 0.5; 0, 2);",
                 {"Refinement/Tolerance=1e-5"});
    const double e = std::exp(1);
    const std::vector<double> truths = {std::exp(0.3) * std::sin(0.4),
                                        2 * (e - std::sqrt(e)) * of_sine,
                                        of_sine,
                                        e * of_sine,
                                        1 - e - of_sine,
                                        2 * std::sqrt(e) * std::cos(0.5)};
    EXPECT_EQ(result.status, Status::tolerance_met);
    EXPECT_EQ(result.verdict, "All 6 goals are guaranteed to lie within their margins.");
    ASSERT_EQ(result.goals.size(), truths.size());
    for (std::size_t g = 0; g < truths.size(); ++g)
    {
      const GoalResult &goal = result.goals[g];
      EXPECT_TRUE(goal.guaranteed);
      EXPECT_LE(goal.margin.value(), 1e-5);
      EXPECT_EQ(goal.value, result.table.back().at("goal_corrected_" + goal.name));
      for (const Row &row : result.table)
      {
        EXPECT_LE(row.at("goal_lower_" + goal.name), truths[g]) << goal.name;
        EXPECT_GE(row.at("goal_upper_" + goal.name), truths[g]) << goal.name;
      }
    }
  }

  TEST(GoalLists, AGoalHasTheIntervalThatItHasAlone)
  {
    const Settings uniform = {"Refinement/Strategy=uniform", "Refinement/Maximum cycles=3"};
    const Result many = solve_list("a: mean(east); b: point(1, 0.3); c: flux(top)", uniform);
    const Result one =
      solve_list("", {uniform[0], uniform[1], "Goal/Quantity=point", "Goal/Point=1, 0.3"});
    EXPECT_EQ(one.goals.at(0).name, "goal");
    EXPECT_EQ(many.goals.at(1).lower, one.goals.at(0).lower);
    EXPECT_EQ(many.goals.at(1).upper, one.goals.at(0).upper);
  }

  TEST(GoalLists, OneEstimateSpoilsNoOtherGuarantee)
  {
    // The first weight is not square integrable, and the flux's boundary touches another.
    const Result result =
      solve_list("rough: integral(all; x^(-0.6)); p: point(0.3, 0.4); q: flux(left)",
                 {"Refinement/Maximum cycles=2"});
    EXPECT_FALSE(result.guaranteed);
    EXPECT_EQ(result.verdict,
              "The margins of 1 of the 3 goals are guaranteed. Only estimated: rough, q.");
    const Row &last = result.table.back();
    EXPECT_EQ((std::vector{last.at("guaranteed_rough"), last.at("guaranteed_p"),
                           last.at("guaranteed_q"), last.at("guaranteed")}),
              (std::vector<double>{0, 1, 0, 0}));
    EXPECT_FALSE(result.goals[2].lower);
    EXPECT_THAT(
      joined(result.assumptions),
      HasSubstr(
        "rough: Goal/List (the weight of 'rough') could not be shown to be square integrable"));
    EXPECT_THAT(joined(result.assumptions), HasSubstr("q: The estimator dwr is taken"));
  }

  TEST(GoalLists, AFaultInTheProblemSpoilsThemAll)
  {
    for (const char *fault : {"Problem/Source=x^(-0.6)", "Problem/Dirichlet=left: 1; bottom: 0",
                              "Problem/Dirichlet=left, bottom: x > 0.3"})
      for (const GoalResult &goal :
           solve_list("a: mean(east); b: integral(); c: point(0.3, 0.4)",
                      {fault, "Estimation/Estimators=goal_interval", "Refinement/Maximum cycles=1"})
             .goals)
        EXPECT_FALSE(goal.guaranteed) << fault << ", " << goal.name;
  }

  TEST(GoalLists, MarkingServesTheGoalThatIsFurthestOff)
  {
    // A goal that has met the tolerance must cost the other no cells.
    const Settings tolerance = {"Refinement/Tolerance=1e-6"};
    const Result alone = solve_list("hard: point(0.99, 0.99)", tolerance);
    const Result both = solve_list("easy: integral(all; 1e-4); hard: point(0.99, 0.99)", tolerance);
    EXPECT_EQ(both.status, Status::tolerance_met);
    EXPECT_LE(both.table.back().at("cells"), 1.1 * alone.table.back().at("cells"));
  }

  TEST(GoalLists, AnEnergyEstimatorMayLead)
  {
    const Result result =
      solve_list("a: mean(east); b: point(1, 0.3)",
                 {"Estimation/Estimators=certificate, goal_interval", "Refinement/Tolerance=0.1"});
    expect_bracket(result);
    EXPECT_THAT(result.verdict, HasSubstr("The energy error is guaranteed"));
    EXPECT_TRUE(result.goals.at(1).guaranteed);
    EXPECT_FALSE(solve_list("a: mean(east)",
                            {"Estimation/Estimators=certificate", "Refinement/Maximum cycles=1"})
                   .goals.at(0)
                   .margin);
  }

  TEST(GoalLists, BadEntriesAreRefusedByName)
  {
    for (const auto &[list, cause] : std::vector<std::pair<std::string, std::string>>{
           {"a: point(0, 0); a: mean()", "the name 'a' is repeated"},
           {"a: point(0, 0); b: point(2, 0)", "in the goal 'b', (2, 0) lies outside the mesh"},
           {"point(0, 0)", "is not of the form 'name: kind(place)'"},
           {"a: point 0, 0", "is not of the form 'kind(place)'"},
           {"a: piont(0, 0)", "The kinds are point, "},
           {"a: flux(top), b: point(0, 0)", "put a ';' between two goals"},
           {"a: flux(top; b: point(0, 0)", "Check its brackets"},
           {"a: mean(top)", "is a boundary, not a region"},
           {"a: mean(all; sqrt(x - 0.5))", "'a'"},
           {"a: none()", "is no kind of goal"},
           {"a: point(0)", "in the goal 'a'"},
           {"a: point(0, 0; 2)", "takes no weight"},
           {"a: flux()", "needs the name of a boundary"},
           {"a: flux(lift)", "Did you mean 'left'?"},
           {"a: mean(all; x - 0.5)", "in the goal 'a', the weight's integral is zero"},
           {";", "names no goal"}})
      EXPECT_THAT(refusal("", {"Goal/List=" + list}),
                  testing::AllOf(HasSubstr("Goal/List"), HasSubstr(cause)));
  }

  TEST(GoalLists, TakeThePlaceOfTheQuantityWithAWarning)
  {
    const Result result = solve_list(
      "a: mean()", {"Goal/Quantity=flux", "Goal/Weight=2", "Refinement/Maximum cycles=1"});
    EXPECT_THAT(joined(result.warnings), HasSubstr("no effect: Quantity, Weight."));
  }

  TEST(GoalLists, ThePrintedMarginCoversTheTrueOne)
  {
    Random random(1);
    for (unsigned int i = 0; i < 2000; ++i)
    {
      GoalResult goal;
      goal.value = random.real(-1, 1) * std::pow(10, random.real(-9, 9));
      goal.margin = std::abs(goal.value) * std::pow(10, random.real(-12, 2));
      const std::vector<std::string> row = goal_table({goal}).at(1);
      const double value = to_number(row[1]).value();
      const double margin = to_number(row[2].substr(row[2].find(' ') + 1)).value();
      EXPECT_LE(std::abs(value - goal.value) + *goal.margin, margin) << joined(row);
      EXPECT_LE(margin, 1.2 * *goal.margin) << joined(row);
    }
  }

  TEST(GoalLists, BoundariesHaveTheirFluxesAndExtremes)
  {
    for (const char *estimator : {"enhanced", "certificate", "residual"})
      for (const char *element : {"rotated_q1", "park_sheen"})
      {
        const Result result =
          solve_list("", {std::string("Estimation/Estimators=") + estimator,
                          std::string("Discretization/Element=") + element,
                          "Problem/Neumann=top: exact", "Problem/Robin=right: 3, exact",
                          "Mesh/Subdivisions=32", "Refinement/Maximum cycles=1"});
        const double e = std::exp(1);
        const std::vector<double> fluxes = {-of_sine, e * of_sine, 1 - e, (e - 1) * std::cos(1)};
        ASSERT_EQ(result.boundaries.size(), fluxes.size());
        for (std::size_t b = 0; b < fluxes.size(); ++b)
          EXPECT_NEAR(result.boundaries[b].flux, fluxes[b], 0.01)
            << estimator << ", " << element << ", " << b;
        const auto &[name, flux, lowest, highest] = result.boundaries[3];
        EXPECT_EQ(name, "top");
        EXPECT_EQ((std::array{lowest.x, lowest.y, highest.x, highest.y}),
                  (std::array{0., 1., 1., 1.}));
        EXPECT_NEAR(highest.value, e * std::sin(1), 0.002);
      }
  }

  TEST(GoalLists, DataThatAreInfiniteAtASampleStillGiveAReading)
  {
    const Result result = solve("", {"Problem/Dirichlet=log(abs(x - 0.0625))",
                                     "Estimation/Estimators=none", "Refinement/Maximum cycles=1"});
    EXPECT_NEAR(result.boundaries.at(2).highest.value, std::log(0.9375), 1e-8);
  }
} // namespace midside::test
