// Known values on the geometries in tests/curved.

#include "support.h"

namespace midside::test
{
  namespace
  {
    Settings
    on_geometry(const std::string &name, Settings settings, const Settings &more = {})
    {
      settings.insert(settings.begin(), "Mesh/File=" MIDSIDE_ROOT "/tests/curved/" + name + ".geo");
      settings.insert(settings.end(), more.begin(), more.end());
      return settings;
    }

    const Settings torsion = {"Problem/Source=1", "Goal/Quantity=integral"};
    const Settings conductance = {"Problem/Dirichlet=core: 1; shield: 0", "Goal/Quantity=flux",
                                  "Goal/Boundary=core"};
    const Settings between_plates = {"Problem/Dirichlet=left: 0; right: 1",
                                     "Problem/Neumann=rest: 0", "Goal/Quantity=flux",
                                     "Goal/Boundary=right"};

    class CurvedDomains : public testing::TestWithParam<std::string>
    {
    protected:
      static Result
      run(Settings settings, const double tolerance)
      {
        settings.insert(settings.begin(),
                        {"Discretization/Element=" + GetParam(),
                         "Refinement/Relative tolerance=" + exact_text(tolerance)});
        return solve("", settings);
      }

      static void
      expect_value(const Settings &settings, const double truth, const double tolerance = 1e-7)
      {
        SCOPED_TRACE(joined(settings));
        const Result result = run(settings, tolerance);
        expect_goal(result, truth, 2.001 * tolerance);
        EXPECT_THAT(result.verdict, testing::Not(HasSubstr("polygon")));
      }
    };

    INSTANTIATE_TEST_SUITE_P(Of,
                             CurvedDomains,
                             testing::Values("rotated_q1", "crouzeix_raviart"),
                             name_of_test);
  } // namespace

  TEST_P(CurvedDomains, HoldTheirTorsionalRigidity)
  {
    expect_value(on_geometry("disc", torsion), pi / 8);
    expect_value(on_geometry("disc", torsion, {"Mesh/Circles=rim: 0, 0"}), pi / 8);
    expect_value(on_geometry("disc", torsion, {"Mesh/Transformation=-2*x, y"}), 2 * pi / 5);
    expect_value(on_geometry("ellipse", torsion), 2 * pi / 5);
    expect_value(on_geometry("ellipse_built_in", torsion), 2 * pi / 5);
  }

  TEST_P(CurvedDomains, HoldTheirConductance)
  {
    expect_value(on_geometry("annulus", conductance), 2 * pi / std::log(2));
    expect_value(on_geometry("round_coax", conductance), 2 * pi / std::log(2.3));
    expect_value(on_geometry("eccentric", conductance), 2 * pi / std::acosh(1.5));
    expect_value(on_geometry("hollow_sphere", conductance, {"Problem/Geometry=axisymmetric"}),
                 8 * pi);
  }

  TEST_P(CurvedDomains, MayBeThinnerThanTheirArcsBulge)
  {
    const bool is_cheap = GetParam() == "rotated_q1";
    expect_value(on_geometry("coating", conductance), 2 * pi / std::log(1.01),
                 is_cheap ? 1e-7 : 1e-5);
    if (!is_cheap)
      expect_value(on_geometry("coating_of_triangles", conductance), 2 * pi / std::log(1.01), 1e-4);
  }

  TEST_P(CurvedDomains, MayHaveRoundInclusions)
  {
    const Settings inclusion = {"Problem/Dirichlet=x * (1 - 9 / (44 * r^2))",
                                "Goal/Quantity=integral"};
    expect_value(on_geometry("inclusion", inclusion,
                             {"Problem/Diffusion=inclusion: 10; matrix: 1", "Goal/Region=inclusion",
                              "Goal/Weight=x"}),
                 pi / 352);
    expect_value(on_geometry("inclusion", inclusion,
                             {"Problem/Diffusion=if(r < 0.5, 10, 1)", "Goal/Weight=x * (r < 0.5)"}),
                 pi / 352, 1e-4);
    // From Rayleigh's series; see W. T. Perrins, D. R. McKenzie and R. C. McPhedran (1979).
    for (const auto &[name, contrast, truth] : {std::tuple("cylinder_array", "10", 2.4154673802),
                                                {"cylinder_array", "0.1", 0.4139985529},
                                                {"dense_array", "50", 6.3359209117}})
      expect_value(on_geometry(name, between_plates,
                               {"Problem/Diffusion=matrix: 1; fibre: " + std::string(contrast)}),
                   truth);
  }

  TEST_P(CurvedDomains, TakeFormulasThatSwitchAlongTheirEdges)
  {
    // The solutions are (1 - r^2) / 4, and the same plus 1.
    expect_value(on_geometry("disc", torsion, {"Problem/Dirichlet=max(0, 1 - r^2)"}), pi / 8, 1e-5);
    expect_value(on_geometry("disc", torsion, {"Problem/Dirichlet=r <= 1.000001"}), 9 * pi / 8,
                 1e-5);
  }

  TEST_P(CurvedDomains, TakeEveryKindOfCondition)
  {
    // The resistances of the ring and of the film add up.
    const Settings convective = {"Problem/Dirichlet=core: 1", "Problem/Transfer=shield: 3, 0",
                                 "Goal/Quantity=flux", "Goal/Boundary=core"};
    expect_value(on_geometry("annulus", convective), 2 * pi / (std::log(2) + 1. / 6));
    expect_value(on_geometry("hollow_sphere", convective, {"Problem/Geometry=axisymmetric"}),
                 4 * pi / (0.5 + 1. / 12), 1e-6);
    // Each has the solution u = x on the disc.
    for (const char *condition : {"Problem/Dirichlet=nx", "Problem/Dirichlet=cos(phi)",
                                  "Problem/Neumann=nx", "Problem/Robin=2 + ny, (3 + ny) * nx"})
      expect_value(on_geometry("disc", {condition, "Goal/Quantity=integral", "Goal/Weight=x"}),
                   pi / 4, 1e-6);
    // A rotation along the wall does not change a radial solution.
    expect_value(
      on_geometry("disc", torsion, {"Problem/Convection=-3*y, 3*x", "Problem/Robin=1, 0"}),
      pi / 8 + pi / 2, 1e-6);
    expect_value(on_geometry("annulus", {"Problem/Convection=-y, x", "Problem/Dirichlet=core: 0",
                                         "Problem/Neumann=shield: 1", "Goal/Quantity=boundary_mean",
                                         "Goal/Boundary=shield"}),
                 2 * std::log(2), 1e-6);
  }

  TEST_P(CurvedDomains, ComeFromGridsWithCircles)
  {
    // A single square: each of its corners opens to 180 degrees.
    expect_value({"Mesh/X coordinates=-1, 1", "Mesh/Y coordinates=-1, 1", "Mesh/Circles=all: 0, 0",
                  "Problem/Source=1", "Goal/Quantity=integral"},
                 pi / 2);
    for (const char *more : {"Mesh/Distortion=0", "Mesh/Distortion=0.1"})
      expect_value(
        {"Problem/Constants=a = 0.5 / sqrt(2)", "Mesh/X coordinates=-1, -a, a, 1",
         "Mesh/Y coordinates=-1, -a, a, 1", "Mesh/Regions=inclusion: max(abs(x), abs(y)) < a",
         "Mesh/Circles=inclusion: 0, 0", "Mesh/Initial refinement=2", more,
         "Problem/Diffusion=inclusion: 10; rest: 1", "Problem/Dirichlet=x * (1 - 9 / (44 * r^2))",
         "Goal/Quantity=integral", "Goal/Region=inclusion", "Goal/Weight=x"},
        pi / 352, 1e-5);
  }

  TEST_P(CurvedDomains, KeepTheOrders)
  {
    for (const Settings &settings :
         {on_geometry("annulus", conductance, {"Problem/Exact solution=1 - log(r) / log(2)"}),
          on_geometry("ellipse", torsion,
                      {"Problem/Exact solution=exp(x) * sin(x + 2*y)", "Problem/Source=exact"})})
    {
      Settings uniform = {"Refinement/Strategy=uniform", "Refinement/Maximum cycles=4",
                          "Estimation/Estimators=enhanced, goal_interval, certificate, residual"};
      uniform.insert(uniform.end(), settings.begin(), settings.end());
      SCOPED_TRACE(joined(uniform));
      Result result = run(uniform, 0);
      for (Row &row : result.table)
        row.set("width", row.at("goal_upper") - row.at("goal_lower"));
      expect_bracket(result);
      EXPECT_GE(last_order(result, "enhanced_error"), 1.9);
      EXPECT_GE(last_order(result, "enhanced_bound"), 1.9);
      EXPECT_GE(last_order(result, "width"), 3.8);
      EXPECT_NEAR(last_order(result, "residual"), 1, 0.2);
    }
  }

  TEST_P(CurvedDomains, HavePointsBeyondTheirChords)
  {
    const Result result =
      run(on_geometry("disc", {"Problem/Source=1", "Goal/Quantity=point",
                               "Goal/Point=0.99 * cos(0.24), 0.99 * sin(0.24)"}),
          1e-2);
    EXPECT_NEAR(result.table.back().at("goal_corrected"), (1 - square(0.99)) / 4, 1e-6);
    EXPECT_THAT(
      refusal("", on_geometry("disc", {"Goal/Quantity=point",
                                       "Goal/Point=1.001 * cos(0.24), 1.001 * sin(0.24)"})),
      HasSubstr("outside the mesh"));
  }

  TEST_P(CurvedDomains, AreCutAlongAnInnerCurveThatHasACondition)
  {
    const Result result =
      run(on_geometry("strip_in_box", {"Problem/Dirichlet=strip: 1; box: 0", "Goal/Quantity=flux",
                                       "Goal/Boundary=strip"}),
          1e-4);
    expect_guarantee(result);
    EXPECT_GE(result.table.back().at("goal_lower"), 3.7705);
    EXPECT_LE(result.table.back().at("goal_upper"), 3.7763);
    // A round electrode between the two parts of a disc. The flux leaves on both of its sides.
    expect_value(on_geometry("inclusion", {"Problem/Source=inclusion: 1; matrix: 0",
                                           "Problem/Dirichlet=border: 1; untagged: 0",
                                           "Goal/Quantity=flux", "Goal/Boundary=border"}),
                 2 * pi / std::log(2) - pi / 4, 1e-6);
  }
} // namespace midside::test
