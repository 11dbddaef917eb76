#include "mesh/grading.h"

#include "support.h"

namespace midside::test
{
  TEST(Grading, KeepsTheLinesAndBoundsTheRatioOfNeighbours)
  {
    Random random(3);
    for (unsigned int i = 0; i < 300; ++i)
    {
      std::array<std::vector<double>, 2> lines;
      for (std::vector<double> &own : lines)
      {
        own = {random.real(-5, 5)};
        for (unsigned int n = 1 + random.below(6); n > 0; --n)
          own.push_back(own.back() + std::pow(10, random.real(-4, 0)));
      }
      const std::array<std::vector<double>, 2> finer = graded(lines);
      for (const unsigned int d : {0, 1})
      {
        const std::vector<double> &x = finer[d];
        EXPECT_TRUE(std::includes(x.begin(), x.end(), lines[d].begin(), lines[d].end()));
        EXPECT_LE(x.size(), 1100 + 30 * lines[d].size());
        for (std::size_t k = 1; k + 1 < x.size(); ++k)
          EXPECT_LE(std::abs(std::log((x[k + 1] - x[k]) / (x[k] - x[k - 1]))),
                    std::log(2.2) + 1e-9);
      }
    }
  }

  TEST(Grading, MakesSquaresOfAStripAndLeavesSquaresAlone)
  {
    EXPECT_THAT(graded({{{0, 4}, {0, 1}}}), testing::ElementsAre(std::vector<double>{0, 1, 2, 3, 4},
                                                                 std::vector<double>{0, 1}));
    const std::array<std::vector<double>, 2> squares = {{{0, 1, 2, 3}, {0, 1, 2}}};
    EXPECT_EQ(graded(squares), squares);
  }

  TEST(Grading, CellsAreAboutSquareWhereAThinLayerMeetsALine)
  {
    const auto [x, y] = graded({{{0, 1, 2}, {0, 0.001, 1}}});
    const auto middle = std::find(x.begin(), x.end(), 1.);
    EXPECT_LT(middle[1] - middle[0], 0.002);
    EXPECT_LT(x.size() * y.size(), 1000);
  }

  TEST(Grading, ARegionOffTheLinesGetsAWarning)
  {
    const auto warnings_with = [](const std::string &condition) {
      return solve("", {"Mesh/X coordinates=0, 0.14, 1", "Mesh/Subdivisions=automatic",
                        "Mesh/Regions=layer: " + condition, "Refinement/Maximum cycles=1"})
        .warnings;
    };
    EXPECT_THAT(warnings_with("x < 0.14"), testing::IsEmpty());
    EXPECT_THAT(warnings_with("x < 0.12"), testing::ElementsAre(HasSubstr("Add the missing line")));
  }
} // namespace midside::test
