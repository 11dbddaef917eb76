#include "descriptions.h"
#include "geometry_files.h"

namespace midside::test
{
  namespace
  {
    const std::string disc =
      "SetFactory(\"OpenCASCADE\");\nDisk(1) = {0, 0, 0, 100};\nMesh.MeshSizeMin = 60;\n";
    const std::string doubling = "Dilate{{0, 0, 0}, 2}{Surface{1};}\n";
  } // namespace

  TEST(GmshFiles, AreScaledWithTheirCurves)
  {
    EXPECT_NEAR(area_of(sample_with("scaling_factor.geo")), 0.01, 1e-15);
    EXPECT_NEAR(area_of(disc + "Mesh.ScalingFactor = 0.01;"), pi, 1e-12);
  }

  TEST(GmshFiles, EndAtExit)
  {
    EXPECT_NEAR(area_of(sample_with("exit.geo")), 2, 1e-12);
    EXPECT_NEAR(area_of(disc + "Exit;\nDon't Merge this"), 1e4 * pi, 1e-8);
    EXPECT_NEAR(area_of(disc + "If (1) Exit; EndIf\n" + doubling), 1e4 * pi, 1e-8);
    EXPECT_NEAR(area_of(disc + "If (0) Exit; EndIf\n" + doubling), 4e4 * pi, 1e-8);
  }

  TEST(GmshFiles, MayPrintButNotReadShapes)
  {
    EXPECT_NEAR(area_of(sample_with("printf_newline.geo")), 1, 1e-12);
    EXPECT_NEAR(area_of(disc + "Printf(\"two\nlines %g\", 2 > 1);\n" + doubling), 4e4 * pi, 1e-8);
    EXPECT_THAT(outcome_of(disc + "a() = ShapeFromFile(\"a.step\");", "a.geo"),
                HasSubstr("'ShapeFromFile' could"));
    EXPECT_THAT(outcome_of(disc + "NewerCommand{1};", "a.geo"), HasSubstr("linked with Gmsh 4."));
  }

  TEST(GmshFiles, MayLieInAnyCoordinatePlane)
  {
    for (const std::string axis : {"1, 0, 0", "0, 1, 0"})
    {
      const Result result = first_cycle(
        "a.geo", joined({disc, "Rotate{{", axis, "}, {0, 0, 0}, Pi/2}{Surface{1};}"}, ""));
      EXPECT_NEAR(result.area, 1e4 * pi, 1e-8);
      EXPECT_THAT(joined(result.warnings), HasSubstr("-z plane"));
    }
  }

  TEST(GmshFiles, MayHaveSurfacesOutsideThePlaneThatAreLeftOut)
  {
    EXPECT_NEAR(area_of(disc + "Rectangle(2) = {0, 0, 50, 300, 100};\nPhysical Surface(1) = {1};"),
                1e4 * pi, 1e-8);
  }

  TEST(GmshFiles, KeepTheirGroupsOrSayWhyNot)
  {
    expect_parts(description_of(sample_path("partitioned_2_2.msh")),
                 {"plate (7): 4 cells, area 2", "in (1): 2 edges", "out (2): 2 edges"});
    EXPECT_THAT(description_of(sample_path("gmsh22_save_all.msh")),
                HasSubstr("named groups are empty"));
  }

  TEST(GmshFiles, MayHaveAnyNames)
  {
    const Settings flow = {"Problem/Source=0", "Problem/Neumann=rest: 0"};
    const std::string script = sample_with("names_with_comma.geo", "\"cold\"", "\"cold (a; b\"");
    for (const std::string brick : {"Ziegel, 24 cm", "\"Ziegel, 24 cm\""})
    {
      const Result result = first_cycle(
        "a.geo", script,
        flow +
          Settings{"Problem/Diffusion=" + brick + ": 1; \"Stahl: S235\": 4",
                   "Problem/Dirichlet=Außen: 1; \"cold (a; b\": 0",
                   R"(Goal/List=q: flux("cold (a; b"); T: mean("Stahl: S235", "Ziegel, 24 cm"))"});
      EXPECT_NEAR(result.goals.at(0).value, -0.8, 1e-9);
      EXPECT_NEAR(result.goals.at(1).value, 0.35, 1e-9);
    }

    const Settings mean =
      flow + Settings{"Problem/Dirichlet=hot: 1; cold: 0", "Goal/Quantity=mean"};
    const std::string named_all = sample_with("group_named_all.geo");
    expect_goal(first_cycle("a.geo", named_all, mean + Settings{"Problem/Diffusion=1"}), 0.5, 1e-9);
    expect_goal(first_cycle("a.geo", named_all, mean + Settings{"Goal/Region=all"}), 0.75, 1e-9);
    expect_goal(
      first_cycle("a.geo", named_all, mean + Settings{"Problem/Diffusion=all: 1; \"rest\": 4"}),
      0.35, 1e-9);
  }
} // namespace midside::test
