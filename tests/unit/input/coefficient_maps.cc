#include "maps.h"

namespace midside::test
{
  namespace
  {
    /** The map's a11 and a22 in each of 3 x 2 cells, top row first. */
    std::vector<double>
    map_values(const std::string &content, const std::string &shape = "")
    {
      ReadMap map(content, shape);
      map.across.insert(map.across.end(), map.up.begin(), map.up.end());
      return map.across;
    }
  } // namespace

  TEST(CoefficientMaps, MeanTheSameHoweverTheyWereSaved)
  {
    const std::vector<double> expected = {1.5, 2, 30, 4, 0.5, 0.5, 1.5, 2, 30, 4, 0.5, 0.5};
    for (const char *table :
         {"1.5,2,30\n4,0.5,0.5\n", "1.5, 2, 3e1\r\n4, .5, .5", "1,5;2;30\n4;0,5;0,5\n",
          "1,5\t2\t30\n4\t0,5\t0,5\n", " 1.5  2   30\n 4    0.5 0.5\n", "1,5 2 30\n4 0,5 0,5\n",
          "\"1,5\",2,30\n4,\"0,5\",\"0,5\"\n",
          "\uFEFFsep=;\nLayer 7, in mD;;\n\na;b;c\n1.5;2;30;\n;;;\n4;0.5;0.5;\n\n",
          "# made in 2026\n,1.5,2,30\n,4,0.5,0.5\n",
          "-- a section\nDIMENS\n3 1 2 /\nPORO\n6*0.2 /\nPERMX\n1.5 2 0.3D2 -- top\n4 2*.5/ the "
          "end\n"})
      EXPECT_EQ(map_values(table), expected) << table;
    EXPECT_EQ(map_values("1.5 2 30 4\n0.5 0.5\n", "3, 2"), expected);
  }

  TEST(CoefficientMaps, TakeTheSecondDirectionFromPermyOrPermz)
  {
    const std::string all = "PERMX\n6*1 /\nPERMY\n6*2 /\nPERMZ\n6*3 /\n";
    EXPECT_EQ(map_values(all, "3, 2, 1").back(), 2);
    EXPECT_EQ(map_values(all, "3, 1, 2").back(), 3);
    EXPECT_EQ(map_values("PERMX\n6*1 /\nPERMZ\n6*3 /\n", "3, 2").back(), 3);
    EXPECT_THAT(refusal([&] { map_values(all, "3, 2"); }),
                HasSubstr("PERMY and a PERMZ that differ"));
  }

  TEST(CoefficientMaps, AreRefusedWithTheLineAndTheCause)
  {
    for (const auto &fault : std::vector<std::array<std::string, 3>>{
           {{"1,2,3\n4,5\n", "", "line 2: this row has 2 values"}},
           {{"1,2,x\n4,5,6\n", "", "line 1: 'x' is not a plain number"}},
           {{"1,2,3\n4,,6\n", "", "line 2: a cell is empty"}},
           {{"1,2,3\n4,0,6\n", "", "not positive"}},
           {{"1;2.5;3\n1,234;5;6\n", "", "decimals or thousands"}},
           {{"1,234\t2\t3\n4\t5\t6\n", "", "decimals or thousands"}},
           {{"nan,nan,nan\n4,5,6\n", "", "line 1"}},
           {{"#DIV/0!,2,3\n4,5,6\n", "", "line 1: '#DIV/0!'"}},
           {{"1,2,3\n####,5,6\n", "", "line 2"}},
           {{"1,2,3\n4,5,6\n", "2, 3", "the other way round"}},
           {{"1,2,3\n4,5,6\n", "4, 2", "do not fit the 6 values"}},
           {{"no numbers\n", "", "no table"}},
           {{"PERMX\n6*1 /\n", "", "Give 'columns, rows'"}},
           {{"PERMX\n1 2 3\n", "3, 2", "truncated"}},
           {{"PERMX\n9999999*1 /\n", "3, 2", "more values than"}},
           {{"PERMX\n99999999999*1 /\n", "3, 2", "limit"}},
           {{"PERMX\n6*1 /\nMULTIREG\nPERMX 2 /\n/\n", "3, 2", "MULTIREG"}}})
      EXPECT_THAT(refusal([&] { map_values(fault[0], fault[1]); }), HasSubstr(fault[2]));
  }

  TEST(CoefficientMaps, GiveTheHarmonicMeanAcrossLayersAndSayWhenTheMeshDoesNotFollow)
  {
    const ScratchFiles scratch;
    const Settings layers = {"Problem/Diffusion file=" + scratch.write("layers.csv", "1,2,4\n"),
                             "Refinement/Maximum cycles=1"};
    Settings following = layers;
    following.emplace_back("Mesh/Subdivisions=3, 1");
    const Result exact = solve("darcy", following);
    EXPECT_TRUE(exact.guaranteed);
    expect_column(exact, "goal_lower", {12. / 7}, 1e-9);
    expect_column(exact, "goal_upper", {12. / 7}, 1e-9);

    Settings cutting = layers;
    cutting.emplace_back("Mesh/Subdivisions=4, 1");
    const Result inexact = solve("darcy", cutting);
    EXPECT_TRUE(inexact.guaranteed);
    EXPECT_LE(inexact.table.back().at("goal_lower"), 12. / 7);
    EXPECT_GE(inexact.table.back().at("goal_upper"), 12. / 7);
    EXPECT_THAT(joined(inexact.warnings), HasSubstr("does not follow"));
  }
} // namespace midside::test
