#include "support.h"

#include <boost/algorithm/string/replace.hpp>

namespace midside::test
{
  namespace
  {
    const std::string clean_prm = "# Wärme\nsubsection Mesh\n  set Initial refinement = "
                                  "2\nend\nsubsection Problem\n  set Source = 1 - x\nend\n"
                                  "subsection Discretization\n  set Element = park_sheen\nend\n";

    std::string
    understood(const std::string &content)
    {
      const ScratchFiles scratch;
      return print_parameters(read_parameters(scratch.write("case.prm", content)));
    }

    std::string
    replaced(const std::string &from, const std::string &to)
    {
      return boost::algorithm::replace_all_copy(clean_prm, from, to);
    }

    std::string
    widened(const std::string &latin1, const bool is_little_endian)
    {
      std::string wide;
      for (const char letter : latin1)
        wide += is_little_endian ? std::string{letter, '\0'} : std::string{'\0', letter};
      return wide;
    }
  } // namespace

  TEST(ParameterFiles, MeanTheSameHoweverTheyWereSaved)
  {
    const std::string expected =
      print_parameters(example("", {"Mesh/Initial refinement=2", "Problem/Source=1 - x",
                                    "Discretization/Element=park_sheen"}));
    const std::string latin1 = replaced("ä", "\xE4");
    for (
      const std::string &variant :
      {clean_prm, "\uFEFF" + clean_prm, latin1, "\xFF\xFE" + widened(latin1, true),
       "\xFE\xFF" + widened(latin1, false), widened(latin1, true), replaced("\n", "\r\n"),
       replaced("\n", "\r"), replaced(" ", "\u00A0"), replaced("-", "\u2212"),
       replaced("set Initial refinement", "Set\tINITIAL   Refinement"),
       replaced("park_sheen", "Park-Sheen  # cheap"), replaced("1 - x", "1 - \\\n   x"),
       replaced("= 2", "=2.0"),
       std::string(
         R"({"mesh": {"initial_refinement": 2}, "Problem": {"Source": {"value": "1 - x"}}, "Discretization": {"Element": ["park_sheen"]}})")})
      EXPECT_EQ(understood(variant), expected) << variant;
  }

  TEST(ParameterFiles, ReadBackWhatIsPrinted)
  {
    const Parameters parameters =
      example("darcy",
              {"Output/Directory=run #1", "Refinement/Fraction=1/3", "Estimation/Descent steps=7"});
    EXPECT_EQ(understood(print_parameters(parameters, "prm")), print_parameters(parameters));
    EXPECT_EQ(understood(print_parameters(parameters, "json")), print_parameters(parameters));
  }

  TEST(ParameterFiles, NameTheLineAndTheCure)
  {
    for (const auto &fault : std::vector<std::pair<std::string, std::string>>{
           {replaced("Source", "Sorce"),
            "line 6: there is no key 'Sorce' in the section Problem. Did you mean 'Source'?"},
           {replaced("park_sheen", "park_shen"), "line 9: Discretization/Element: 'park_shen' is "
                                                 "not a valid choice. Did you mean 'park_sheen'?"},
           {replaced("Source = 1 - x", "Element = han"),
            "It belongs in the section Discretization"},
           {replaced("Mesh", "Mash"), "Did you mean 'Mesh'?"},
           {replaced("= 2", "= 2,5"), "decimals take a point"},
           {replaced("= 2", "= -1"), "a whole number from 0"},
           {replaced("= 2", "2"), "has no '='"},
           {clean_prm.substr(0, clean_prm.size() - 4), "ends inside the section"},
           {"", "sets no key"},
           {std::string("\1\2\0\0\3", 5), "not a text file"},
           {"{\"Mesh\": {\n\"Seed\": 1,\n\"Sed\": 2}}", "line 3: there is no key 'Sed'"},
           {"{\"Mesh\":\n{\"Seed\" 1}}", "line 2: this is not valid JSON"}})
      EXPECT_THAT(refusal([&] { understood(fault.first); }), HasSubstr(fault.second));

    const ScratchFiles scratch;
    const Parameters late_fault =
      read_parameters(scratch.write("a.prm", replaced("Source = 1 - x", "Dirichlet = lefft: 0")));
    EXPECT_THAT(refusal([&] { check(late_fault); }),
                HasSubstr("a.prm, line 6: Problem/Dirichlet: the mesh has no boundary 'lefft'. Did "
                          "you mean 'left'?"));
  }

  TEST(ParameterFiles, IncludeOthersByRelativePaths)
  {
    const ScratchFiles scratch;
    const Path mesh = scratch.write("shared/plate.msh", "");
    scratch.write("shared/base.prm", "subsection Mesh\nset File = plate.msh\nset Seed = 2\nend\n");
    const Parameters parameters = read_parameters(scratch.write(
      "runs/a.prm", "include ..\\shared\\base.prm\nsubsection Mesh\nset Seed = 3\nend\n"));
    EXPECT_TRUE(std::filesystem::equivalent(parameters.mesh.file, mesh));
    EXPECT_EQ(parameters.mesh.seed, 3);
    EXPECT_THAT(parameters.warnings, testing::IsEmpty());

    scratch.write("b.prm", "include c.prm\n");
    EXPECT_THAT(refusal([&] { read_parameters(scratch.write("c.prm", "include ./b.prm\n")); }),
                HasSubstr("loop"));
  }

  TEST(ParameterFiles, WarnOfAKeyThatIsSetTwice)
  {
    const ScratchFiles scratch;
    for (const std::string &content : {clean_prm + "subsection Problem\nset source = 2\nend\n",
                                       std::string(R"({"Problem": {"Source": 1, "Source": 2}})")})
    {
      const Parameters parameters = read_parameters(scratch.write("a.prm", content));
      EXPECT_EQ(parameters.problem.source, "2");
      EXPECT_THAT(joined(parameters.warnings), HasSubstr("Problem/Source is set twice"));
    }
  }

  TEST(ParameterFiles, AreCheckedEvenWhenFilledFromCode)
  {
    Parameters parameters;
    parameters.refinement.fraction = 2;
    EXPECT_THAT(refusal([&] { check(parameters); }), HasSubstr("Refinement/Fraction"));
  }

  TEST(ParameterFiles, NameEveryBoundaryWithoutOrWithTwoConditions)
  {
    const std::string message =
      refusal("", {"Problem/Dirichlet=left: 0; top: 1", "Problem/Neumann=top: 0"});
    for (const char *part : {"no condition", "right", "bottom", "more than one condition", "top"})
      EXPECT_THAT(message, HasSubstr(part));
  }

  TEST(ParameterFiles, CannotAskForMoreThanFitsInMemory)
  {
    EXPECT_THAT(refusal("", {"Mesh/Initial refinement=20"}), HasSubstr("GB of memory"));
    EXPECT_THAT(refusal("", {"Mesh/Subdivisions=1e6, 1e6"}), HasSubstr("GB of memory"));
  }

  TEST(ParameterFiles, LabelTheStartMeshAfterItsRefinement)
  {
    const Result result =
      solve("", {"Mesh/Initial refinement=2", "Mesh/Regions=corner: x < 0.25 && y < 0.5",
                 "Mesh/Boundaries=inlet: x == 0 && y > 0.75", "Problem/Dirichlet=rest: 1",
                 "Problem/Neumann=inlet: 0", "Goal/Quantity=integral", "Goal/Region=corner"});
    expect_column(result, "goal_value", {0.125}, 1e-12);
  }

  TEST(ParameterFiles, ContinueCommentsAsDealIIDoes)
  {
    EXPECT_EQ(read_parameters(MIDSIDE_ROOT "/tests/files/continued_comment.prm").problem.diffusion,
              "1");
    const ScratchFiles scratch;
    const Parameters read = read_parameters(scratch.write(
      "a.prm",
      "subsection Problem\nset Reaction = 1 + \\ # one\n 2 # in C:\\\n set Source = 5\nend\n"));
    EXPECT_EQ(read.problem.reaction, "1 + 2");
    EXPECT_EQ(read.problem.source, "0");
    EXPECT_THAT(joined(read.warnings), HasSubstr("line 4: 'set Source = 5' has no effect"));
  }

  TEST(ParameterFiles, RefuseNull)
  {
    const ScratchFiles scratch;
    for (const std::string &text : {content_of("tests/files/null_source.json"),
                                    std::string(R"({"Problem": {"Source": [1, null]}})"),
                                    std::string(R"({"Problem": {"Source": {"value": null}}})")})
      EXPECT_THAT(refusal([&] { read_parameters(scratch.write("a.json", text)); }),
                  HasSubstr("Problem/Source is null"));
  }
} // namespace midside::test
