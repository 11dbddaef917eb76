#include "descriptions.h"
#include "geometry_files.h"

namespace midside::test
{
  namespace
  {
    /** The rectangle (0, 2) x (0, 1) in two cells, with the nodes 1 to 3 at the bottom. */
    const std::string strip_nodes = "*NODE\n1, 0, 0\n2, 1, 0\n3, 2, 0\n4, 0, 1\n5, 1, 1\n6, 2, 1\n";
    const std::string strip = strip_nodes + "*ELEMENT, TYPE=DC2D4\n1, 1, 2, 5, 4\n2, 2, 3, 6, 5\n";

    double
    mean_of(const std::string &formula, const std::string &deck)
    {
      // The solution is the formula itself.
      return first_cycle("a.inp", deck,
                         {"Problem/Source=0", "Problem/Dirichlet=" + formula, "Goal/Quantity=mean"})
        .goals.at(0)
        .value;
    }
  } // namespace

  TEST(AbaqusDecks, GiveTheirCellsAndNames)
  {
    for (const auto &[name, parts] : std::map<std::string, std::vector<std::string>>{
           {"cells_out_of_order",
            {"1 (Material-1, A): 1 cells, area 1", "7 (SS7): 1 edges, length 1"}},
           {"gaps_in_numbers",
            {"2 (Material-2, B): 1 cells, area 2", "7 (SS7): 1 edges, length 1"}},
           {"comment_in_block", {"2 cells (quadrilaterals), area 2"}},
           {"include", {"2 cells (quadrilaterals), area 2"}},
           {"digits", {"area 0.12600000"}},
           {"triangles", {"6 cells (quadrilaterals), area 1"}},
           {"two_parts", {"A-1: 1 cells, area 1", "B-1: 1 cells, area 2", "crack"}},
           {"material_names",
            {"MAT1 (A): 1 cells, area 1", "MAT2 (B): 1 cells, area 2", "INLET: 1", "OUTLET: 1"}}})
      expect_parts(description_of(sample_path("abaqus_" + name + ".inp")), parts);
  }

  TEST(AbaqusDecks, GiveTheFlowThroughTwoLayers)
  {
    for (const std::string name : {"named_sets", "nsets", "with_step", "from_gmsh"})
    {
      Parameters parameters = read_parameters(sample_path("slab.prm"));
      parameters.mesh.file = sample_path("abaqus_" + name + ".inp");
      RunOptions options;
      options.write_files = false;
      expect_goal(run(parameters, options), 0.8, 1e-9);
    }
  }

  TEST(AbaqusDecks, PlaceTheirInstances)
  {
    EXPECT_NEAR(mean_of("x", sample_with("abaqus_moved_instance.inp")), 10.5, 1e-9);
    // The centre (10.5, 0.5) turns by a right angle about (1, 2).
    const std::string turned = sample_with("abaqus_moved_instance.inp", "*End Instance",
                                           "1, 2, 0, 1, 2, 5, 89.9999990194245\n*End Instance");
    EXPECT_NEAR(mean_of("x", turned), 2.5, 1e-9);
    EXPECT_NEAR(mean_of("y", turned), 11.5, 1e-9);
    expect_parts(outcome_of("*Part, name=P\n" + strip +
                            "*Nset, nset=End\n1, 4\n*End Part\n*Part, name=Unused\n" + strip +
                            "*End Part\n*Assembly\n*Instance, name=A, part=p\n*End Instance\n"
                            "*Instance, name=B, part=P\n0, 5\n*End Instance\n*Surface, "
                            "name=Top\nB.2, S3\n*End Assembly\n"),
                 {"4 cells (quadrilaterals), area 4", "End (A.End): 1 edges",
                  "End (B.End): 1 edges", "Top: 1 edges"});
  }

  TEST(AbaqusDecks, FollowTheRulesOfTheirSyntax)
  {
    const ScratchFiles scratch;
    scratch.write("parts/nodes.txt", "1,,\n2, 1.D0\n3, 2\n4, , 1\n");
    scratch.write("more nodes.txt", "5, 1, 1\n6, 2, 1,\n");
    expect_parts(
      description_of(scratch.write(
        "a.inp",
        "*el set, elset = \"Wall, inner\",\n generate\n 1, 99999999999, 10\n"
        "*element, type=cps4r,\n elset=both\n1, 1, 2,\n** between\n\n 5, 4\n2, 2, 3, 6, 5\n"
        "*node, input=parts\\nodes.txt\n*include, input=\"more nodes.txt\"\n"
        "*nset, nset=a\n1\n*nset, nset=A\n2\n*nset, nset=floor\na, 3\n*surface, name=free\n2\n")),
      {"both (Wall, inner): 1 cells, area 1", "a (floor): 1 edges", "free (floor): 1 edges",
       "free: 2 edges"});
  }

  TEST(AbaqusDecks, FollowSecondOrderEdgesAndTakeCollapsedCells)
  {
    // A parabola that rises by 0.3 adds two thirds of that.
    const std::string nodes =
      "*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,.5,0\n6,1,.5\n7,.5,1.3\n8,0,.5\n9,.5,.5\n";
    const std::string top = "*ELEMENT,TYPE=T3D3,ELSET=top\n9,3,7,4\n";
    expect_parts(outcome_of(nodes + "*ELEMENT,TYPE=DC2D8\n1,1,2,3,4,5,6,7,8\n" + top),
                 {"area 1.2\n", "top: 1 edges"});
    EXPECT_THAT(outcome_of(nodes + "*ELEMENT,TYPE=DC2D6\n1,1,2,3,5,6,9\n2,1,3,4,9,7,8\n"),
                HasSubstr("area 1.2\n"));
    EXPECT_THAT(outcome_of(nodes + "*ELEMENT,TYPE=CPE4\n1,1,2,3,3\n"), HasSubstr("area 0.5\n"));
  }

  TEST(AbaqusDecks, TellSetsOfEdgesFromSetsOfCells)
  {
    // As Abaqus/CAE writes them, each by its nodes and its elements.
    const std::string deck =
      strip + "*Nset, nset=Hot\n1, 4\n*Elset, elset=Hot\n1\n*Nset, nset=Right\n2, 3, 5, 6\n"
              "*Elset, elset=Right\n2\n*Nset, nset=Probes\n1, 4, 3\n";
    expect_parts(outcome_of(deck),
                 {"  0: 1 cells", "Right: 1 cells", "Hot: 1 edges", "untagged (0): 5 edges"});
    EXPECT_THAT(outcome_of(deck, "a.inp", {"Problem/Dirichlet=Probes: 1; rest: 0"}),
                HasSubstr("cannot fix single nodes"));
  }

  TEST(AbaqusDecks, KeepApartWhatOnlySharesAName)
  {
    expect_parts(outcome_of("*Part, name=P\n" + strip +
                            "*Surface, name=Surf-1\n1, S4\n*End Part\n*Assembly\n"
                            "*Instance, name=A, part=P\n*End Instance\n*Surface, name=Surf-1\nA.2, "
                            "S2\n*End Assembly\n"),
                 {"  A.Surf-1: 1 edges", "  1 (Surf-1): 1 edges"});
    expect_parts(
      outcome_of(
        strip +
        "*ELSET, ELSET=Steel\n1\n*ELSET, ELSET=B\n2\n*SOLID SECTION, ELSET=Steel, MATERIAL=Alu\n"
        "*SOLID SECTION, ELSET=B, MATERIAL=Steel\n"),
      {"'Steel' means the material", "  Alu: 1 cells", "  Steel (B): 1 cells"});
    const std::string shell = strip_nodes + "*ELEMENT, TYPE=S4R\n1, 1, 3, 6, 4\n*SURFACE, NAME=";
    EXPECT_THAT(outcome_of(shell + "top\n1, E3\n"), HasSubstr("top: 1 edges, length 2"));
    EXPECT_THAT(outcome_of(shell + "top\n1, S3\n"), HasSubstr("line 11: a shell's first edge"));
    expect_parts(outcome_of(shell + "SS4\n1, S3\n"),
                 {"counted as in deal.II", "4 (SS4): 1 edges, length 2"});
  }

  TEST(AbaqusDecks, AnswerToZeroWhereTheyHaveNoNumbers)
  {
    EXPECT_THAT(outcome_of(strip + "*ELSET, ELSET=EALL\n1, 2\n*SURFACE, NAME=SKIN\nEALL\n", "a.inp",
                           {"Problem/Diffusion=0: 5", "Problem/Dirichlet=untagged: 1"}),
                HasSubstr("The input is valid"));
  }

  TEST(AbaqusDecks, NeedTheGeometryOfTheirCells)
  {
    const std::string path = sample_path("abaqus_axisymmetric.inp");
    EXPECT_THAT(refusal_of(path), HasSubstr("Problem/Geometry = axisymmetric"));
    EXPECT_EQ(refusal_of(path, {"Problem/Geometry=axisymmetric"}), "");
  }

  TEST(AbaqusDecks, AreRefusedByTheNameOfWhatCouldChangeTheProblem)
  {
    const std::string sets = "*ELSET, ELSET=A\n1\n*ELSET, ELSET=B\n2\n";
    for (const auto &[addition, cause] : std::map<std::string, std::string>{
           {"*Equation\n2\n", "line 11: the keyword '*Equation'"},
           {"*TIE, NAME=T\n", "Merge the parts"},
           {"*NGEN\n1, 3\n", "*NGEN"},
           {"*SYSTEM\n1, 1, 0\n", "*SYSTEM"},
           {"*NODE, SYSTEM=C\n", "the parameter SYSTEM"},
           {"*NODE\n1, 5, 5\n", "the node 1 is defined twice"},
           {"*STEP\n*MODEL CHANGE, REMOVE\n1\n*END STEP\n", "*MODEL CHANGE"},
           {"*STEP\n", "truncated"},
           {"*ELEMENT, TYPE=DC3D8\n", "3D"},
           {"*ELEMENT, TYPE=CINPE4\n", "CINPE4"},
           {"*ELEMENT, TYPE=DCAX3\n3, 1, 2, 4\n", "both axisymmetric"},
           {"*ELSET, ELSET=A\n3\n", "no element or set '3'"},
           {"*SURFACE, NAME=S\n1, S5\n", "no face 'S5'"},
           {"*INCLUDE, INPUT=mesh\n", "loop"},
           {"*INCLUDE, INPUT=missing.inp\n", "missing.inp"},
           {"*ELEMENT, TYPE=DC1D2, ELSET=L\n3, 1, 2\n*SOLID SECTION, ELSET=L, MATERIAL=M\n",
            "line elements"},
           {sets + "*SOLID SECTION, ELSET=A, MATERIAL=M\n2.\n*SOLID SECTION, ELSET=B, MATERIAL=M\n",
            "thickness"}})
      EXPECT_THAT(outcome_of(strip + addition), HasSubstr(cause));
  }
} // namespace midside::test
