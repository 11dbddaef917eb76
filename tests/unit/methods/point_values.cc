// Values that are no closed forms come from an independent computation in Python.

#include "driver/setup.h"
#include "estimators/goal_interval.h"
#include "support.h"

namespace midside::test
{
  namespace
  {
    Settings
    at(const std::string &point)
    {
      return {"Goal/Quantity=point", "Goal/Point=" + point};
    }

    /** Up to 1024 squares. */
    const Settings uniformly = {"Mesh/Subdivisions=8", "Refinement/Strategy=uniform",
                                "Refinement/Maximum cycles=3"};
    const Settings adaptively = {"Refinement/Maximum cycles=100",
                                 "Refinement/Maximum unknowns=3000"};
    const Settings centred = {"Mesh/X coordinates=-1, 1", "Mesh/Y coordinates=-1, 1",
                              "Problem/Source=exact"};
    const Settings mixed_wave = {"Problem/Exact solution=exp(x) * sin(x + 3*y)",
                                 "Problem/Source=exact", "Problem/Neumann=right, bottom: exact",
                                 "Problem/Dirichlet=rest: exact"};

    double
    wave_at(const double x, const double y)
    {
      return std::exp(x) * std::sin(x + 3 * y);
    }

    /** The order is in cells^(-1/2), over the last factor of 4 in the cells. */
    void
    expect_point(const Settings &settings,
                 const double truth,
                 const Interval &order,
                 const double largest_radius)
    {
      SCOPED_TRACE(joined(settings));
      const Result result = solve("", settings);
      expect_goal(result, truth);
      const Row &last = result.table.back();
      const Row &before =
        *std::find_if(result.table.rbegin(), result.table.rend(), [&](const Row &row) {
          return 4 * row.at("cells") <= last.at("cells") || &row == result.table.data();
        });
      const auto width = [](const Row &row) { return row.at("goal_upper") - row.at("goal_lower"); };
      const double found =
        2 * std::log(width(before) / width(last)) / std::log(last.at("cells") / before.at("cells"));
      EXPECT_GE(found, order.low);
      EXPECT_LE(found, order.high);
      EXPECT_LE(width(last) / 2, largest_radius);
    }

    constexpr Interval fourth{3.8, 4.5};
    constexpr Interval third{2.7, 3.3};
    /** Adaptive runs are faster still while they grade the mesh. */
    constexpr Interval at_least_fourth{3.8, infinity};

    const Settings two_tensors = {"Mesh/Subdivisions=8", "Mesh/Regions=other: x > 0",
                                  "Problem/Diffusion=other: 2, 0.7, 1; rest: 1, -0.5, 4"};
  } // namespace

  TEST(PointValues, InsideAMaterial)
  {
    expect_point(uniformly + at("0.5, 0.5") + Settings{"Problem/Source=1"}, 0.0736713532815, fourth,
                 2e-8);
    expect_point(uniformly + at("0.3, 0.6") + Settings{"Problem/Source=1"}, 0.0612986870425, fourth,
                 3e-8);
    expect_goal(solve("", adaptively + at("0.3, 0.6") +
                            Settings{"Problem/Source=1", "Solver/Tolerance=1e-2",
                                     "Estimation/Descent steps=5"}),
                0.0612986870425, 1e-3);
    expect_point(adaptively + mixed_wave + at("0.999, 0.3"), wave_at(0.999, 0.3), at_least_fourth,
                 1e-5);
  }

  TEST(PointValues, ACutOffKeepsTheOrder)
  {
    // A second material limits the radius, though it is too like the first to change the value.
    const Settings centre =
      uniformly + at("0.5, 0.5") +
      Settings{"Problem/Source=1", "Problem/Diffusion=other: 1 + 1e-14; rest: 1"};
    expect_point(centre + Settings{"Mesh/Regions=other: x + y < 0.2"}, 0.0736713532815, fourth,
                 3e-8);
    expect_point(centre + Settings{"Mesh/Regions=other: x < 0.375"}, 0.0736713532815, fourth, 1e-6);
  }

  TEST(PointValues, TheKnownPartHasItsClosedForm)
  {
    for (const bool is_cut_off : {false, true})
    {
      const midside::Setup setup(
        example("", at("0.5, 0.5") + Settings{"Mesh/Subdivisions=8", "Problem/Source=1",
                                              "Mesh/Regions=other: x < 0.25",
                                              is_cut_off ? "Problem/Diffusion=other: 2; rest: 1"
                                                         : "Problem/Diffusion=1"}),
        MPI_COMM_WORLD);
      const PointExtraction &extraction = setup.description.goals[0].extraction.value();
      const double radius = extraction.singular_part.value().support.radius;
      EXPECT_NEAR(extraction.on(setup.make_cycle()->mesh, setup.description.problem).known,
                  is_cut_off ? radius * radius / 16 : 0.168891314676 + std::log(radius) / (2 * pi),
                  1e-12);
    }
  }

  TEST(PointValues, OnSidesAndCorners)
  {
    expect_point(uniformly + mixed_wave + at("1, 0.3"), wave_at(1, 0.3), fourth, 3e-7);
    expect_point(uniformly + mixed_wave + at("1, 0"), wave_at(1, 0), fourth, 6e-8);
    // With this tensor, the dual solution is singular at the mixed corners.
    expect_point(uniformly + mixed_wave + at("1, 0") + Settings{"Problem/Diffusion=2, 0.7, 1"},
                 wave_at(1, 0), third, 3e-5);
    const Settings robin = {"Problem/Source=1", "Problem/Robin=2, 0"};
    for (const auto &[point, truth] :
         {std::pair("0.3, 0", 0.132660406935), {"0, 0", 0.0950947190058}})
    {
      expect_point(uniformly + robin + at(point), truth, third, 3e-6);
      expect_point(adaptively + robin + at(point), truth, at_least_fourth, 4e-8);
    }
    for (const double y : {0.3, 1.}) // on the Dirichlet boundary, and at its end
      expect_goal(solve("", mixed_wave + at(joined({exact_text(y), "1"}))), wave_at(y, 1), 1e-11);
  }

  TEST(PointValues, WhereMaterialsMeet)
  {
    expect_point(
      uniformly + centred + at("0, 0.3") +
        Settings{"Mesh/Regions=other: x > 0", "Problem/Diffusion=other: 10; rest: 1",
                 "Problem/Exact solution=other: (1 + x/10 + x^2) * cos(y); rest: (1 + x) * cos(y)"},
      std::cos(0.3), fourth, 4e-8);
    expect_point(uniformly + centred + at("0, 0") +
                   Settings{"Mesh/Regions=a: x > 0 && y > 0; b: y > 0; c: x < 0; d: 1",
                            "Problem/Diffusion=a: 1; b: 4; c: 2; d: 7",
                            "Problem/Exact solution=cos(x) * cos(2*y)"},
                 1, fourth, 2e-7);
    // The normal flux is 2 u_x + 0.7 u_y on one side, and u_x - 0.5 u_y on the other.
    expect_point(
      uniformly + centred + two_tensors + at("0, 0.3") +
        Settings{
          "Problem/Exact solution=other: sin(y) - 0.35*x*cos(y); rest: sin(y) + 0.5*x*cos(y)"},
      std::sin(0.3), {third.low, fourth.high}, 1e-5);
    expect_point(Settings{"Mesh/File=" MIDSIDE_ROOT "/tests/curved/inclusion.geo",
                          "Refinement/Strategy=uniform", "Refinement/Maximum cycles=3",
                          "Problem/Diffusion=inclusion: 10; rest: 1",
                          "Problem/Exact solution=inclusion: 2*x/11; rest: x * (1 - 9/44/r^2)"} +
                   at("0.3, 0.4"),
                 3. / 55, fourth, 1e-7);
  }

  TEST(PointValues, EachRegionMayHaveItsOwnConstantSource)
  {
    // u is quadratic in x alone. The third region is hotter, and cuts the singular part off.
    const Settings layers = {
      "Mesh/X coordinates=0, 1, 2, 3",     "Mesh/Regions=a: x < 1; b: x < 2; c: 1",
      "Problem/Diffusion=a, b: 2; c: 5",   "Problem/Source=a: 4; b: 0; c: 10",
      "Problem/Dirichlet=left: 0",         "Problem/Neumann=rest: 0",
      "Refinement/Relative tolerance=1e-6"};
    for (const auto &[point, truth] : {std::pair("0.5, 0.3", 3.25),
                                       {"1, 1", 6.},
                                       {"1.5, 0", 8.5},
                                       {"2, 0.7", 11.},
                                       {"3, 0.2", 12.}})
      expect_goal(solve("", layers + at(point)), truth, 2.1e-6);
  }

  TEST(PointValues, EncloseTheFiguresOfStep14)
  {
    // deal.II's tutorial has 0.0334473 +- 1e-7 and -0.0528223 +- 5e-7.
    const Settings frame = {"Mesh/X coordinates=-1, -0.5, 0, 0.5, 1",
                            "Mesh/Y coordinates=-1, -0.5, 0, 0.5, 1",
                            "Mesh/Exclude=abs(x) < 0.5 && abs(y) < 0.5", "Problem/Source=1"};
    expect_point(adaptively + frame + at("0.75, 0.75"), 0.033447228, at_least_fourth, 2e-6);
    expect_point(adaptively + frame + at("0.75, 0.75") + Settings{"Goal/Quantity=derivative"},
                 -0.052822176, at_least_fourth, 1e-5);
  }

  TEST(PointValues, ADerivativeHasAnIntervalInsideAMaterial)
  {
    const Settings slope = uniformly + mixed_wave + at("0.25, 0.6") +
                           Settings{"Goal/Quantity=derivative", "Goal/Direction=1, 2"};
    const double truth = std::exp(0.25) * (std::sin(2.05) + 7 * std::cos(2.05));
    expect_point(slope, truth, fourth, 2e-5);
    for (const char *diffusion :
         {"Problem/Diffusion=2, 0.7, 1", "Problem/Diffusion=1 + max(x - 0.7, 0)^2"})
      expect_goal(solve("", slope + Settings{diffusion}), truth, 1e-4);
    const Result on_side = solve("", slope + Settings{"Goal/Point=1, 0.5"});
    EXPECT_FALSE(on_side.guaranteed);
    EXPECT_NEAR(on_side.goals.at(0).value, std::exp(1) * (std::sin(2.5) + 7 * std::cos(2.5)), 0.02);
  }

  TEST(PointValues, OnAndBesideTheAxis)
  {
    const Settings body = {
      "Problem/Geometry=axisymmetric", "Problem/Exact solution=cos(r) * exp(z) + r^2*z",
      "Problem/Source=exact",          "Problem/Robin=top: 3, exact",
      "Problem/Neumann=bottom: exact", "Problem/Dirichlet=right: exact",
      "Refinement/Maximum cycles=100", "Refinement/Maximum unknowns=1500"};
    for (const auto &[r, z] : {std::pair(0., 0.4), {0., 1.}, {0.3, 0.4}, {0.3, 1.}})
      expect_point(body + at(joined({exact_text(r), exact_text(z)})),
                   std::cos(r) * std::exp(z) + r * r * z, at_least_fourth, 1e-5);
  }

  TEST(PointValues, TheAnglesAreThoseOfTheTensors)
  {
    const auto expect_part = [](const Settings &settings, const double theta,
                                const double ratio_of_factors) {
      const midside::Setup setup(example("", settings + at("0, 0")), MPI_COMM_WORLD);
      const SingularPart &part =
        setup.description.goals[0].extraction.value().singular_part.value();
      // Only the ratio of the factors matters, and the materials may come in either order.
      const double ratio = part.support.materials[0].factor / part.support.materials.back().factor;
      EXPECT_NEAR(part.theta, theta, 1e-10);
      EXPECT_NEAR(std::max(ratio, 1 / ratio), ratio_of_factors, 1e-7);
    };
    expect_part(two_tensors + Settings{"Mesh/X coordinates=-1, 1", "Mesh/Y coordinates=-1, 1"},
                9.9441216979, 6.10341344 / 1.22882057);
    expect_part({"Mesh/X coordinates=-1, 0", "Problem/Diffusion=2, 0.7, 1", "Problem/Robin=1, 0"},
                1.2939364612, 1);
  }

  TEST(PointValues, TheSelfCheckFindsAWrongAngle)
  {
    const midside::Setup setup(
      example("", at("0.5, 0.5") + Settings{"Mesh/Subdivisions=4", "Problem/Source=1"}),
      MPI_COMM_WORLD);
    const Problem &problem = setup.description.problem;
    const std::unique_ptr<Cycle> cycle = setup.make_cycle();
    cycle->assemble();
    cycle->solve();
    PosedGoal goal = setup.description.goals[0];
    for (const bool is_right : {true, false})
    {
      DualProblem dual(goal, cycle->dual_solvers());
      estimate_by_interval(cycle->reconstructor(), dual);
      EXPECT_EQ(allow_guarantee(problem.adaptive_quadrature.caveats()), is_right);
      goal.location.value().sectors[0].to[0] += 1e-5;
      goal.location.value().sectors[0].to[1] += 2e-5;
      goal.extraction.emplace(goal.location.value(), std::nullopt, setup.forest.coarse(), problem);
    }
  }

  TEST(PointValues, OutsideTheHypothesesAutomaticTakesDwrAndSaysWhy)
  {
    const Settings quadrants = {"Mesh/Regions=a: x > 0.5 && y > 0.5"};
    const std::vector<std::tuple<Settings, std::string, bool>> cases = {
      {{"Problem/Diffusion=1 + x"}, "one constant for each region", true},
      {{"Problem/Diffusion=x > 0.5 ? 2 : 1"}, "one constant for each region", true},
      {{"Problem/Reaction=1"}, "reaction or convection", true},
      {{"Problem/Convection=1, 0"}, "reaction or convection", true},
      {{"Problem/Neumann=0", "Problem/Source=x - 0.5"}, "fixes the solution's level", true},
      {quadrants + Settings{"Problem/Diffusion=a: 1, 0, 3; rest: 1"}, "tensors that meet", true},
      {{"Mesh/Exclude=(x - 0.5) * (y - 0.5) > 0"}, "two parts of the domain touch", true},
      {{"Problem/Geometry=axisymmetric", "Problem/Diffusion=1, 0, 2", "Goal/Point=0, 0.5"},
       "not isotropic",
       true},
      {{"Goal/Quantity=derivative", "Problem/Source=((x - 0.5)^2 + (y - 0.5)^2)^(-0.1)"},
       "bounded",
       true},
      {{"Problem/Dirichlet=top: 1; rest: 0"}, "the Dirichlet data jump", false},
      {{"Problem/Dirichlet=x > 0.3"}, "the Dirichlet data jump", false},
      {quadrants + Settings{"Problem/Diffusion=a: 2; rest: 1", "Goal/Point=0.5 + 1e-10, 0.7"},
       "1e-10 beside", false}};
    for (const auto &[changes, cause, is_refused] : cases)
    {
      SCOPED_TRACE(joined(changes));
      const Settings settings =
        at("0.5, 0.5") +
        Settings{"Mesh/Subdivisions=2", "Problem/Source=1", "Refinement/Maximum cycles=1"} +
        changes;
      const Result result = solve("", settings);
      EXPECT_FALSE(result.guaranteed || result.goals.at(0).guaranteed || result.goals.at(0).lower);
      EXPECT_THAT(joined(result.assumptions), HasSubstr(cause));
      EXPECT_EQ(refusal("", settings + Settings{"Estimation/Estimators=goal_interval"}).empty(),
                !is_refused);
    }
  }

  TEST(PointValues, FurtherAwayAnythingGoes)
  {
    for (const char *term :
         {"Problem/Diffusion=1 + max(x - 0.6, 0)^2", "Problem/Reaction=x > 0.6 ? 50 : 0",
          "Problem/Convection=0, 3 * max(x - 0.6, 0)^2"})
      expect_goal(
        solve("", uniformly + at("0.2, 0.3") + Settings{mixed_wave[0], mixed_wave[1], term}),
        wave_at(0.2, 0.3), 1e-4);
  }

  TEST(PointValues, RoundingAtThePointWidensNothing)
  {
    // At a vertex on a slanted edge, also far from the origin, and with a source and a transfer.
    for (const std::string x0 : {"0", "1000"})
    {
      const Result result = solve(
        "", at(x0 + " + 1, 0.2") +
              Settings{"Problem/Constants=x0 = " + x0, "Mesh/Transformation=x0 + x, y + 0.2*x",
                       "Problem/Exact solution=(x - x0) - (x - x0)^2 / 2", "Problem/Source=1",
                       "Problem/Dirichlet=left: 0", "Problem/Robin=rest: 3, exact",
                       "Refinement/Tolerance=1e-6"});
      expect_goal(result, 0.5, 4e-6);
      EXPECT_THAT(joined(result.assumptions), testing::Not(HasSubstr("singularity")));
    }
  }

  TEST(PointValues, ANearbyVertexOnTheSameSideIsNoObstacle)
  {
    // Gmsh leaves its nodes about so far from round numbers.
    expect_goal(
      solve("", mixed_wave + at("0.5, 0") +
                  Settings{"Mesh/X coordinates=0, 0.5 - 1.3e-12, 1", "Refinement/Tolerance=1e-4"}),
      wave_at(0.5, 0), 1e-3);
  }

  TEST(PointValues, AtTheControlPointsOfASpline)
  {
    for (const auto &[x, y] : {std::pair(1.5, 1.4), {0.9, 0.7}, {0.5, 1.2}})
      expect_goal(
        solve("", at(joined({exact_text(x), exact_text(y)})) +
                    Settings{"Mesh/File=" MIDSIDE_ROOT "/tests/curved/wavy_top.geo",
                             "Problem/Dirichlet=floor: 1 + x + 2*y",
                             "Problem/Neumann=rest: nx + 2*ny", "Refinement/Maximum cycles=3"}),
        1 + x + 2 * y, 1e-2);
  }

  TEST(PointValues, AnExactPrimalSolutionNeitherDivergesNorStalls)
  {
    // u = 1 + x (1 - x), so the descents start from nothing but rounding.
    const Settings slab = {"Mesh/Subdivisions=2", "Problem/Source=2",
                           "Problem/Dirichlet=left, right: 1", "Problem/Neumann=rest: 0"};
    expect_goal(solve("", slab + Settings{"Goal/Quantity=mean", "Refinement/Maximum cycles=1"}),
                7. / 6, 1e-10);
    const Result result = solve("", slab + at("0.3, 0.4") + Settings{"Refinement/Tolerance=1e-9"});
    expect_goal(result, 1.21, 2e-9);
    EXPECT_LT(result.table[0].at("goal_upper"), 1.3);
  }

  TEST(PointValues, AHugeTransferDoesNotWidenAnInnerPoint)
  {
    expect_goal(solve("", uniformly + at("0.3, 0.6") +
                            Settings{"Problem/Source=1", "Problem/Transfer=1e12, 0"}),
                0.0612986870425, 1e-3);
  }

  TEST(PointValues, APointJustOutsideIsMovedWithAWarning)
  {
    const Result result = solve("", mixed_wave + at("1 + 1e-11, 0.3"));
    expect_goal(result, wave_at(1, 0.3));
    EXPECT_THAT(joined(result.warnings), HasSubstr("The result is for (1, 0.3)."));
    EXPECT_THAT(solve("kellogg", at("1e-16, 1e-16") + Settings{"Refinement/Maximum cycles=1"})
                  .goals.at(0)
                  .description,
                HasSubstr("moved to (0, 0)"));
  }

  TEST(PointValues, AStartMeshThatIsMadeAnewGetsItsOwnSingularPart)
  {
    // The boundary bulges more with each mesh.
    expect_goal(
      solve("", mixed_wave + at("0.7, 0.4") +
                  Settings{"Mesh/Transformation=x * (1 + y * (1 - y)), y", "Mesh/Subdivisions=2",
                           "Refinement/Strategy=uniform", "Refinement/Maximum cycles=5"}),
      wave_at(0.7, 0.4), 1e-4);
  }
} // namespace midside::test
