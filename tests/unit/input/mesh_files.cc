// The files in tests/meshes are the rectangle (0, 2) x (0, 1), or have the fault that their name
// says.

#include "descriptions.h"

#include <boost/algorithm/string/replace.hpp>

namespace midside::test
{
  namespace
  {
    std::string
    mesh_path(const std::string &name)
    {
      return MIDSIDE_ROOT "/tests/meshes/" + name;
    }
  } // namespace

  TEST(MeshFiles, OfEveryFormatGiveTheSameCertifiedFlow)
  {
    for (const auto &[name, inlet, outlet] : {std::tuple("untidy.msh", "inlet", "outlet"),
                                              {"ascii_4_1.msh", "inlet", "outlet"},
                                              {"binary_4_1.msh", "inlet", "outlet"},
                                              {"rectangle.geo", "inlet", "outlet"},
                                              {"ucd.inp", "1", "2"},
                                              {"abaqus.inp", "1", "2"},
                                              {"rectangle.unv", "1", "2"},
                                              {"rectangle.vtk", "1", "2"}})
      for (const std::string element : {"rotated_q1", "crouzeix_raviart"})
      {
        const Result result =
          solve("", {"Mesh/File=" + mesh_path(name), "Discretization/Element=" + element,
                     "Problem/Neumann=rest: 0", "Goal/Quantity=flux",
                     "Problem/Dirichlet=" + std::string(inlet) + ": 1; " + outlet + ": 0",
                     "Goal/Boundary=" + std::string(inlet), "Refinement/Maximum cycles=1"});
        EXPECT_TRUE(result.guaranteed) << name;
        EXPECT_NEAR(result.area, 2, 1e-12) << name;
        expect_column(result, "goal_lower", {0.5}, 1e-9);
      }
  }

  TEST(MeshFiles, MayBeUntidy)
  {
    // Mixed shapes and orientations, an inner curve, an edge in two groups, an unused node, a
    // repeated cell.
    const std::string text = description_of(mesh_path("untidy.msh"));
    for (const char *part : {"Mesh: 10 cells (quadrilaterals), area 2", "split into three",
                             "cells twice", "'interface' has edges that are not on the boundary",
                             "inlet (open, 1, 3): 2 edges, length 1, Dirichlet", "untagged",
                             "sand (11): 4 cells, area 1", "Worst cell quality"})
      EXPECT_THAT(text, HasSubstr(part));
    EXPECT_THAT(
      refusal_of(mesh_path("untidy.msh"), {"Goal/Quantity=flux", "Goal/Boundary=interface"}),
      HasSubstr("inside the domain"));
    EXPECT_THAT(refusal_of(mesh_path("untidy.msh"),
                           {"Problem/Dirichlet=inlet: 1; rest: 0", "Problem/Neumann=open: 0"}),
                HasSubstr("more than one condition"));
    EXPECT_THAT(
      description_of(mesh_path("untidy.msh"), {"Problem/Dirichlet=interface: 1; rest: 0"}),
      HasSubstr("interface (4): 4 edges, length 2, Dirichlet"));
    EXPECT_THAT(description_of(mesh_path("crack.msh")), HasSubstr("crack"));
  }

  TEST(MeshFiles, MayComeFromWindows)
  {
    const ScratchFiles scratch;
    for (const std::string name :
         {"untidy.msh", "rectangle.geo", "ucd.inp", "abaqus.inp", "rectangle.unv", "rectangle.vtk"})
      EXPECT_EQ(description_of(scratch.write(
                  name, "\uFEFF" + boost::algorithm::replace_all_copy(
                                     content_of("tests/meshes/" + name), "\n", "\r\n"))),
                description_of(mesh_path(name)));
  }

  TEST(MeshFiles, WithAFaultAreRefused)
  {
    EXPECT_THAT(
      refusal_of(mesh_path("non_convex.msh")),
      HasSubstr("the cell 7 with the corners (0, 0), (2, 0), (0.5, 0.25), (0, 1) is not convex"));
    EXPECT_THAT(refusal_of(mesh_path("degenerate.msh")), HasSubstr("degenerate"));
    EXPECT_THAT(refusal_of(mesh_path("tetrahedron.msh")), HasSubstr("3D"));
    EXPECT_THAT(refusal_of(mesh_path("tilted.msh")), HasSubstr("not planar"));
    EXPECT_THAT(
      refusal_of(mesh_path("crack.msh"), {"Mesh/Boundaries=left: x == 0",
                                          "Problem/Dirichlet=left: 0", "Problem/Neumann=rest: 0"}),
      HasSubstr("disconnected"));
    EXPECT_THAT(refusal_of(mesh_path("missing.msh")), HasSubstr("No such file"));
    const ScratchFiles scratch;
    EXPECT_THAT(refusal_of(scratch.write("notes.msh", "System \"true\";\n")),
                HasSubstr("format is not known"));
    for (const auto &[name, cut_before] : {std::pair("untidy.msh", "$EndEl"),
                                           {"binary_4_1.msh", "$EndNodes"},
                                           {"ucd.inp", "line"},
                                           {"rectangle.unv", "2467"},
                                           {"rectangle.vtk", "CELL_TYPES"},
                                           {"abaqus.inp", ", 6, 5"}})
    {
      const std::string whole = content_of("tests/meshes/" + std::string(name));
      EXPECT_THAT(refusal_of(scratch.write(name, whole.substr(0, whole.find(cut_before)))),
                  HasSubstr("truncated"))
        << name;
    }
  }

  TEST(MeshFiles, ThatAreScriptsCannotActOnTheMachine)
  {
    const ScratchFiles scratch;
    const std::string rectangle = content_of("tests/meshes/rectangle.geo");
    const std::string witness = Path(scratch.write("a", "")).replace_filename("witness");
    const std::string command = "\"touch " + witness + "\";\n";
    scratch.write("inner.geo", "SystemCall " + command);
    for (const std::string &attempt :
         {"SystemCall " + command, "System " + command, "/* */NonBlockingSystemCall " + command,
          std::string("Include \"inner.geo\";"), std::string(R"(Include StrCat("inner", ".geo");)"),
          std::string("Merge \"inner.geo\";"), std::string("Field[1] = ExternalProcess;"),
          R"(Printf("x") > ")" + witness + "\";"})
      EXPECT_THAT(refusal_of(scratch.write("a.geo", rectangle + attempt)), HasSubstr("Remove it"))
        << attempt;

    // Gmsh would run a file of this name too, were the mesh opened where it lies.
    scratch.write("b.geo.opt", "SystemCall " + command);
    scratch.write("plain.geo", rectangle);
    EXPECT_THAT(
      description_of(scratch.write(
        "b.geo", "// System\nInclude \"plain.geo\";\nPhysical Curve(\"System\") = {1};\nSave \"" +
                   witness + "\";\n")),
      HasSubstr("area 2"));
    EXPECT_FALSE(std::filesystem::exists(witness));
  }
} // namespace midside::test
