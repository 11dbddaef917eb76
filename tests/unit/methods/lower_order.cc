// Robin boundaries, reaction and convection, against independently computed errors and against
// solutions by separation of variables.

#include "support.h"

namespace midside::test
{
  namespace
  {
    const Settings smooth_wave = {"Problem/Exact solution=exp(x) * sin(x + 3*y)",
                                  "Problem/Source=exact"};
    const Settings held_on_left = {"Problem/Dirichlet=left: exact", "Problem/Neumann=rest: exact"};
    const Settings oblique_flow = {"Problem/Convection=1, 0.5",
                                   "Problem/Dirichlet=left, bottom: exact",
                                   "Problem/Neumann=rest: exact"};

    /** The error of u_h, and the three bounds over the errors that they are about. */
    struct Sharpness
    {
      Settings settings;
      double error;
      double lower;
      double upper;
      double enhanced;
      double digits_of_error = 1e-5;
    };

    std::string
    why_estimated(const Settings &settings)
    {
      const Result result = solve(
        "", Settings{"Problem/Source=1", "Mesh/Subdivisions=2, 2", "Refinement/Maximum cycles=1"} +
              settings);
      EXPECT_TRUE(result.table.back().find("residual"));
      return result.guaranteed ? "" : joined(result.assumptions);
    }

    /** The inflow at the bottom, the loss on the right, the mean on the top, and the mean. */
    void
    expect_references(const Settings &problem, const std::array<double, 4> &truths)
    {
      const std::array<Settings, 4> goals = {
        {{"Goal/Quantity=flux", "Goal/Boundary=bottom"},
         {"Goal/Quantity=flux", "Goal/Boundary=right", "Goal/Weight=-1"},
         {"Goal/Quantity=boundary_mean", "Goal/Boundary=top"},
         {"Goal/Quantity=mean"}}};
      for (unsigned int g = 0; g < goals.size(); ++g)
        expect_goal(
          solve("", problem + goals[g] +
                      Settings{"Problem/Neumann=left: 0", "Refinement/Relative tolerance=1e-6"}),
          truths[g], 2.001e-6);
    }
  } // namespace

  TEST(LowerOrder, BoundsAreAsSharpAsComputedIndependently)
  {
    const Settings layer = {"Problem/Exact solution=exp(-1000*x)", "Problem/Source=0",
                            "Problem/Reaction=1e6", "Mesh/Subdivisions=8, 8"};
    const std::vector<Sharpness> cases = {
      {{"Problem/Robin=1e-6, exact"}, 2.054847e-1, 0.995, 1.008, 1.34},
      {{"Problem/Robin=1, exact"}, 2.055104e-1, 0.994, 1.008, 1.34},
      {{"Problem/Robin=1e3, exact"}, 2.676039e-1, 0.964, 1.031, 1.16},
      {{"Problem/Robin=1e6, exact"}, 4.766010, 0.976, 1.015, 1},
      {{"Problem/Robin=1, exact", "Discretization/Element=crouzeix_raviart",
        "Mesh/Diagonals=rising"},
       2.987367e-1,
       0.992,
       1.008,
       1.28},
      {held_on_left + Settings{"Problem/Reaction=1"}, 2.054402e-1, 0.994, 1.008, 1.33},
      {held_on_left + Settings{"Problem/Reaction=1e4"}, 2.979693e-1, 0.983, 1.017, 1.14},
      {held_on_left + Settings{"Problem/Reaction=1e8"}, 2.157530e1, 0.989, 1.010, 1},
      {{"Problem/Neumann=exact", "Problem/Reaction=1e4 * (x > 0.5)"},
       2.761004e-1,
       0.978,
       1.021,
       1.18},
      // These two errors are known to five and to four digits.
      {held_on_left + layer, 1.3536e2, 0.473, 1.038, 1.03, 4e-5},
      {Settings{"Problem/Neumann=exact"} + layer, 3.079e1, 0.128, 3.96, 3.97, 2e-4},
      {oblique_flow + Settings{"Problem/Diffusion=0.1"}, 6.517422e-2, 0.970, 1.028, 1.38},
      {oblique_flow + Settings{"Problem/Diffusion=1e-2"}, 2.126934e-2, 0.948, 1.050, 2.53},
      {oblique_flow + Settings{"Problem/Diffusion=1e-3"}, 8.750878e-3, 0.619, 1.369, 7.94},
      {oblique_flow + Settings{"Problem/Diffusion=1e-4"}, 6.575049e-3, 0.219, 3.88, 35.2},
      {{"Problem/Robin=1, exact", "Problem/Geometry=axisymmetric",
        "Problem/Exact solution=cos(2*r) * exp(z)"},
       6.192013e-2 * std::sqrt(2 * pi),
       0.986,
       1.017,
       1.91}};
    for (const auto &[settings, error, lower, upper, enhanced, digits] : cases)
    {
      SCOPED_TRACE(joined(settings));
      const Result result =
        solve("", smooth_wave +
                    Settings{"Mesh/Subdivisions=16, 16", "Refinement/Maximum cycles=1",
                             "Estimation/Estimators=certificate, enhanced"} +
                    settings);
      const Row &row = result.table.back();
      expect_bracket(result);
      expect_column(result, "error_full_energy", {error}, digits);
      EXPECT_GE(row.at("lower_bound") / error, lower - 0.02);
      EXPECT_LE(row.at("upper_bound") / error, upper + 0.02);
      EXPECT_THAT(row.at("enhanced_bound") / row.at("enhanced_error"),
                  testing::AllOf(testing::Ge(1), testing::Le(enhanced + 0.02)));
    }
  }

  TEST(LowerOrder, HoldsWhereTheTermsAreAsStrongAsDiffusion)
  {
    // Polynomial data have no oscillation that could hide a bound that is too small.
    const Settings parabola = {"Problem/Exact solution=x^2 + y", "Problem/Source=exact",
                               "Problem/Dirichlet=left: exact", "Problem/Neumann=top: exact",
                               "Refinement/Maximum cycles=3"};
    const Result result =
      solve("", parabola + Settings{"Problem/Robin=rest: 3, exact", "Discretization/Element=q1"});
    expect_column(result, "error_full_energy", {0.6397616}, 1e-6);
    expect_bracket(result);
    for (const std::string &element : element_names())
      for (const std::string strength : {"1", "3", "10", "100"})
        for (const Settings &terms :
             {Settings{"Problem/Robin=rest: " + strength + ", exact"},
              Settings{"Problem/Neumann=rest: exact", "Problem/Reaction=" + strength}})
        {
          SCOPED_TRACE(element + ", " + joined(terms));
          expect_bracket(solve("", parabola + terms +
                                     Settings{"Discretization/Element=" + element,
                                              "Problem/Exact solution=x^2*y + x^3"}));
        }
  }

  TEST(LowerOrder, DescendsOnOnlyWhereThatCanCloseTheGap)
  {
    const auto last_row = [](const Settings &settings) {
      return solve("", Settings{"Problem/Source=1", "Mesh/Subdivisions=32, 32",
                                "Refinement/Maximum cycles=1"} +
                         settings)
        .table.back();
    };
    // The layer is as thin as the cells, and each site is weak.
    const Row of_layer = last_row({"Problem/Reaction=900"});
    const Row converged = last_row({"Problem/Reaction=900", "Estimation/Descent steps=40"});
    EXPECT_GT(bounds_ratio(of_layer), 1.1);
    EXPECT_EQ(of_layer.at("descent_steps"), 5);
    EXPECT_NEAR(bounds_ratio(of_layer), bounds_ratio(converged), 0.01);

    const Settings stretched = {"Problem/Reaction=900", "Mesh/Y coordinates=0, 0.01"};
    EXPECT_NEAR(bounds_ratio(last_row(stretched)),
                bounds_ratio(last_row(stretched + Settings{"Estimation/Descent steps=40"})), 0.02);
  }

  TEST(LowerOrder, ProvesTheSignsAgainOnAStartMeshThatIsMadeAnew)
  {
    const Result result =
      solve("", {"Mesh/Transformation=x, y * (1 + sin(pi*x))", "Problem/Reaction=y > 1.1 ? -30 : 0",
                 "Problem/Source=1", "Refinement/Strategy=uniform", "Refinement/Maximum cycles=2"});
    expect_column(result, "guaranteed", {1, 0}, 0);
    EXPECT_THAT(joined(result.assumptions), HasSubstr("the reaction c is negative"));
  }

  TEST(LowerOrder, EnclosesThePlateOfNafemsT4)
  {
    expect_references({"Mesh/X coordinates=0, 0.6", "Mesh/Subdivisions=3, 5",
                       "Problem/Diffusion=52", "Problem/Dirichlet=bottom: 100",
                       "Problem/Transfer=right, top: 750, 0"},
                      {{10287.94916, 9217.97840, 2.37771280, 33.2273632}});
  }

  TEST(LowerOrder, EnclosesAFinAndAPin)
  {
    const Settings cooled = {"Mesh/Y coordinates=0, 2", "Mesh/Subdivisions=2, 4",
                             "Problem/Dirichlet=bottom: 1", "Problem/Robin=right, top: 2, 0"};
    expect_references(cooled + Settings{"Problem/Reaction=4"},
                      {{2.36289524, 0.62848010, 0.010915640, 0.21407298}});
    expect_references(cooled + Settings{"Problem/Geometry=axisymmetric"},
                      {{2 * pi * 0.88102177, 2 * pi * 0.84642008, 0.034601697, 0.28968223}});
  }

  TEST(LowerOrder, GuaranteesTheHeatFlowOfIso10211)
  {
    const Result result = solve("../tests/inputs/iso10211_case2", {"Refinement/Tolerance=9e-4"});
    expect_guarantee(result);
    EXPECT_GE(result.table.back().at("goal_lower"), 9.4905);
    EXPECT_LE(result.table.back().at("goal_upper"), 9.4925);
  }

  TEST(LowerOrder, KeepsTheOrders)
  {
    expect_orders(smooth_wave + Settings{"Problem/Robin=1, exact"});
    expect_orders(smooth_wave + Settings{"Problem/Robin=1e3, exact"});
    expect_orders(smooth_wave + held_on_left + Settings{"Problem/Reaction=100"});
    expect_orders(smooth_wave + oblique_flow);
  }

  TEST(LowerOrder, StaysSharpForEveryElementWithATensor)
  {
    for (const std::string &element : element_names())
    {
      SCOPED_TRACE(element);
      const Result result =
        solve("convection", {"Discretization/Element=" + element, "Mesh/Initial refinement=3",
                             "Refinement/Maximum cycles=2"});
      expect_bracket(result);
      EXPECT_LT(bounds_ratio(result.table.back()), 1.3);
    }
  }

  TEST(LowerOrder, HoldsOnAMeshOfTrianglesAndQuadrilaterals)
  {
    const ScratchFiles files;
    const std::string mesh = files.write(
      "mixed.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
      "$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1.2 1 0\n6 2 1 0\n$EndNodes\n"
      "$Elements\n3\n1 3 2 1 1 1 2 5 4\n2 2 2 1 1 2 3 6\n3 2 2 1 1 2 6 5\n$EndElements\n");
    for (const char *element :
         {"Discretization/Element=rotated_q1", "Discretization/Element=crouzeix_raviart"})
      expect_bracket(
        solve("", smooth_wave + Settings{"Mesh/File=" + mesh, element, "Problem/Robin=5, exact",
                                         "Problem/Reaction=50"}));
  }

  TEST(LowerOrder, FixesTheLevelOfEachPieceWithoutADirichletBoundary)
  {
    // In each of two separate squares, the mean of u is that of f / c.
    const Settings pieces = {"Mesh/X coordinates=0, 1, 2, 3",
                             "Mesh/Exclude=x > 1 && x < 2",
                             "Mesh/Initial refinement=2",
                             "Problem/Neumann=0",
                             "Problem/Reaction=x < 1.5 ? 1e-3 : 2",
                             "Problem/Source=1 + cos(pi*y)",
                             "Goal/Quantity=integral",
                             "Refinement/Maximum cycles=2"};
    expect_goal(solve("", pieces), 1000.5, 1e-7);
    expect_goal(solve("", pieces + Settings{"Solver/Tolerance=0.5", "Estimation/Descent steps=0"}),
                1000.5);
  }

  TEST(LowerOrder, TransferIsRobinWithAnAmbientValue)
  {
    // A wall passes the difference of temperatures over the sum of its resistances.
    const Settings wall = {"Problem/Diffusion=2", "Problem/Transfer=left: 8, 293; right: 25, 263",
                           "Problem/Neumann=rest: 0", "Refinement/Maximum cycles=1"};
    const double flow = 30 / (1. / 8 + 1. / 2 + 1. / 25);
    expect_goal(solve("", wall + Settings{"Goal/Quantity=flux", "Goal/Boundary=left"}), flow, 1e-8);
    expect_goal(solve("", wall + Settings{"Goal/Quantity=boundary_mean", "Goal/Boundary=left"}),
                293 - flow / 8, 1e-8);
    EXPECT_THAT(refusal("", {"Problem/Transfer=25"}),
                HasSubstr("must be of the form 'alpha, ambient'"));
    EXPECT_THAT(refusal("", wall + Settings{"Problem/Robin=left: 1, 0"}),
                HasSubstr("more than one condition"));
  }

  TEST(LowerOrder, TakesABoundaryMeanOverAnyKindOfBoundary)
  {
    // The means of x^2 - y^2 + 1 on the left, the top and the right are 2/3, 1/3 and 5/3.
    const Settings saddle = {"Problem/Exact solution=x^2 - y^2 + 1",
                             "Problem/Dirichlet=left, bottom: exact",
                             "Problem/Neumann=top: exact",
                             "Problem/Transfer=right: 3, exact",
                             "Goal/Quantity=boundary_mean",
                             "Goal/Boundary=left, top, right",
                             "Mesh/Subdivisions=4, 4",
                             "Refinement/Maximum cycles=1"};
    expect_goal(solve("", saddle), 8. / 9, 1e-6);
    expect_column(solve("", saddle + Settings{"Estimation/Estimators=dwr"}), "goal_corrected",
                  {8. / 9}, 1e-4);
  }

  TEST(LowerOrder, SaysWhichSignFailsAndWhere)
  {
    EXPECT_THAT(why_estimated({"Problem/Reaction=-1"}),
                HasSubstr("the reaction c is negative at ("));
    EXPECT_THAT(why_estimated({"Problem/Reaction=1 - 2*exp(-1e6*((x - 0.3)^2 + (y - 0.7)^2))"}),
                HasSubstr("the reaction c is negative at (0."));
    EXPECT_THAT(why_estimated({"Problem/Convection=x, 0"}),
                HasSubstr("c - div b / 2 is negative at ("));
    EXPECT_THAT(
      why_estimated(
        {"Problem/Convection=1, 0", "Problem/Neumann=left: 0", "Problem/Dirichlet=rest: 0"}),
      testing::ContainsRegex("alpha . b . n / 2 is negative at .0, .*on the boundary left"));
    EXPECT_THAT(why_estimated({"Problem/Robin=top: x - 0.1, 0", "Problem/Dirichlet=rest: 0"}),
                HasSubstr("the coefficient alpha is negative at ("));
    EXPECT_THAT(why_estimated({"Problem/Convection=x < 0.3, 0"}),
                HasSubstr("b may jump in the cell around"));
    EXPECT_THAT(why_estimated({"Problem/Convection=x < 0.5, 0"}),
                HasSubstr("b . n could not be shown to be continuous"));
    EXPECT_THAT(why_estimated({"Mesh/Regions=inlet: x < 0.5", "Problem/Convection=inlet: y, 0"}),
                HasSubstr("b . n could not be shown to be continuous"));
    EXPECT_THAT(why_estimated({"Problem/Convection=x < 1, 0"}),
                HasSubstr("continuous across the edge at (1, "));
    EXPECT_THAT(why_estimated({"Problem/Reaction=1 / sqrt(r)"}),
                HasSubstr("could not be shown to be bounded"));
    EXPECT_THAT(refusal("", {"Problem/Reaction=-1", "Estimation/Estimators=certificate"}),
                HasSubstr("is negative at"));
  }

  TEST(LowerOrder, DoesNotExcuseASignByTheRoundingElsewhere)
  {
    for (const std::string term : {"Reaction=1e-6 / (x + 1e-8)^2 - 19", "Reaction=exp(100*x) - 30",
                                   "Reaction=100 * (1 - x)^0.1 - 2", "Robin=exp(42*x) - 30, 0"})
      EXPECT_THAT(refusal("", {"Problem/" + term, "Estimation/Estimators=certificate"}),
                  testing::AnyOf(HasSubstr("is negative"), HasSubstr("at least 0")))
        << term;
  }

  TEST(LowerOrder, DoesNotExcuseASignThatMattersToTheWeakestLink)
  {
    EXPECT_THAT(
      why_estimated({"Mesh/Regions=good: x > 0.5", "Problem/Diffusion=good: 1e10; rest: 1",
                     "Problem/Robin=right: 1e16 * (1 - x) - 1, 0", "Problem/Dirichlet=left: 0",
                     "Problem/Neumann=rest: 0"}),
      HasSubstr("the coefficient alpha"));
    EXPECT_THAT(why_estimated({"Problem/Robin=left: 1e-9, 0; right: 1e7 * (1 - x) - 5e-10, 0",
                               "Problem/Neumann=rest: 0"}),
                HasSubstr("the coefficient alpha"));
    // However firmly a cell is held at one side, it resists within.
    for (const Settings &held :
         {Settings{"Problem/Reaction=if(x > 0.5, -3, 0)", "Problem/Robin=left: 1e10, 0"},
          Settings{"Problem/Reaction=if(x < 0.5, 1e10, -9)"}})
      EXPECT_THAT(why_estimated(held + Settings{"Mesh/Subdivisions=1", "Problem/Neumann=rest: 0"}),
                  HasSubstr("the reaction c"));
    // A disc on a wire, which conducts less than this alpha feeds in.
    EXPECT_THAT(why_estimated({"Problem/Geometry=axisymmetric", "Mesh/X coordinates=0, 5e-6, 1",
                               "Mesh/Y coordinates=0, 1, 2", "Mesh/Exclude=y < 1 && x > 5e-6",
                               "Problem/Robin=top: 1e7 * (2 - y) - 1e-10, 0",
                               "Problem/Dirichlet=bottom: 0", "Problem/Neumann=rest: 0"}),
                HasSubstr("the coefficient alpha"));
  }

  TEST(LowerOrder, KeepsAnExcusedTermInTheEquation)
  {
    // u = a x - x^2 / 2, with u'(1) + alpha u(1) = 0.
    const double alpha = -5e-10;
    const double slope = (1 + alpha / 2) / (1 + alpha);
    expect_goal(solve("", {"Problem/Robin=right: 1e7 * (1 - x) - 5e-10, 0", "Problem/Source=1",
                           "Problem/Dirichlet=left: 0", "Problem/Neumann=rest: 0",
                           "Goal/Quantity=mean", "Refinement/Maximum cycles=2"}),
                slope / 2 - 1. / 6);
  }

  TEST(LowerOrder, AFlowAlongASlantedWallDoesNotCrossIt)
  {
    const Settings turned = {"Mesh/Transformation=0.6*x - 0.8*y, 0.8*x + 0.6*y"};
    for (const Settings &flow :
         {Settings{"Mesh/Transformation=x, y + 0.3*x", "Problem/Convection=1, 0.3"},
          Settings{"Mesh/Transformation=x, y + 0.3*x",
                   "Problem/Convection=y - 0.3*x > 0.5, 0.3 * (y - 0.3*x > 0.5)"},
          Settings{"Mesh/Transformation=x + 1, 0.3 * (x + 1) * y",
                   "Problem/Convection=x / r^2, y / r^2"},
          Settings{"Problem/Geometry=axisymmetric",
                   "Mesh/Transformation=0.3 * (x + 1) * (1 - y), x + 1",
                   "Problem/Convection=x / y^3, 1 / y^2"},
          turned + Settings{"Problem/Convection=0.6, 0.8"},
          turned +
            Settings{"Mesh/Regions=channel: y > 0.5", "Problem/Convection=channel: 0.6, 0.8"}})
      for (const std::string n : {"4", "10", "20", "32"})
        EXPECT_EQ(
          why_estimated(flow + Settings{"Mesh/Subdivisions=" + n, "Problem/Dirichlet=left: 0",
                                        "Problem/Neumann=rest: 0"}),
          "")
          << joined(flow) << " on " << n;
  }

  TEST(LowerOrder, ProvesSignsThatHoldWithEquality)
  {
    EXPECT_EQ(why_estimated({"Problem/Convection=sin(pi*x) * cos(pi*y), -cos(pi*x) * sin(pi*y)",
                             "Problem/Dirichlet=left: 0", "Problem/Neumann=rest: 0"}),
              "");
    EXPECT_EQ(why_estimated({"Problem/Convection=-(y + 1) / ((x + 1)^2 + (y + 1)^2), (x + 1) / ((x "
                             "+ 1)^2 + (y + 1)^2)"}),
              "");
    EXPECT_EQ(why_estimated({"Problem/Convection=x^2, 0", "Problem/Reaction=x"}), "");
    EXPECT_EQ(why_estimated({"Problem/Convection=y < 0.5, 0"}), "");
    EXPECT_EQ(
      why_estimated({"Mesh/X coordinates=1, 2", "Problem/Convection=x / (x^2 + y^2), y / r^2"}),
      "");
    EXPECT_EQ(why_estimated({"Problem/Reaction=x - x^2"}), "");
    EXPECT_EQ(why_estimated({"Problem/Reaction=10 * exp(-1e5*((x - 0.3)^2 + (y - 0.4)^2))"}), "");
    EXPECT_EQ(why_estimated(
                {"Mesh/Regions=channel: y < 0.5", "Problem/Convection=channel: y * (0.5 - y), 0"}),
              "");
    EXPECT_EQ(why_estimated(
                {"Problem/Convection=2, 0", "Problem/Robin=left: 1, 0", "Problem/Neumann=rest: 0"}),
              "");
    EXPECT_EQ(why_estimated({"Mesh/Transformation=x, y + 0.3*x", "Problem/Convection=1, 0.3",
                             "Problem/Dirichlet=left: 0", "Problem/Neumann=rest: 0"}),
              "");
  }

  TEST(LowerOrder, SaysWhenThePecletNumberKeepsTheBoundsApart)
  {
    const auto remarks = [](const std::string &diffusion) {
      return joined(solve("", smooth_wave + oblique_flow +
                                Settings{"Problem/Diffusion=" + diffusion,
                                         "Mesh/Subdivisions=16, 16", "Refinement/Maximum cycles=1"})
                      .assumptions);
    };
    EXPECT_THAT(remarks("1e-4"), HasSubstr("keeps the bounds apart"));
    EXPECT_THAT(remarks("1e-2"), testing::Not(HasSubstr("keeps the bounds apart")));
  }

  TEST(LowerOrder, AutomaticKeepsTheColumnsOfTheEstimates)
  {
    const Settings once = {"Refinement/Maximum cycles=1"};
    const Row both = solve("convection", once).table.back();
    const Result by_residual =
      solve("convection", once + Settings{"Estimation/Estimators=residual"});
    for (const auto &[name, value] : by_residual.table[0].entries)
      if (name != "effectivity")
      {
        EXPECT_EQ(both.find(name), value) << name;
      }

    const Settings goal = once + Settings{"Goal/Quantity=mean", "Goal/Exact value=1"};
    const Row interval = solve("convection", goal).table.back();
    const Result by_dwr = solve("convection", goal + Settings{"Estimation/Estimators=dwr"});
    for (const Row::Entry &entry : by_dwr.table[0].entries)
      EXPECT_TRUE(interval.find(entry.name)) << entry.name;
    EXPECT_DOUBLE_EQ(interval.at("goal_corrected"),
                     (interval.at("goal_lower") + interval.at("goal_upper")) / 2);
    EXPECT_DOUBLE_EQ(interval.at("goal_estimate"),
                     interval.at("goal_corrected") - interval.at("goal_value"));
    EXPECT_EQ(solve("convection", goal + Settings{"Estimation/Estimators=dwr, goal_interval"})
                .table[0]
                .at("goal_corrected"),
              by_dwr.table[0].at("goal_corrected"));
  }
} // namespace midside::test
