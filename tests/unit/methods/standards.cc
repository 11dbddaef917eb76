// The files of parameter_files/standards, against references that come from elsewhere.

#include "support.h"

namespace midside::test
{
  namespace
  {
    /** ISO 10211's first case by its Fourier series, for y < 2. */
    double
    column_temperature(const double x, const double y)
    {
      double sum = 0;
      for (unsigned int n = 1; n < 400; n += 2)
      {
        const double k = n * pi / 2;
        sum += 80 / (n * pi) * std::sin(k * x) * std::exp(k * (y - 2)) * std::expm1(-2 * k * y) /
               std::expm1(-4 * k);
      }
      return sum;
    }

    /** Of the goal with this number. */
    Point
    column_point(const std::size_t g)
    {
      const std::size_t row = g / 4;
      return {0.25 * static_cast<double>(g % 4 + 1), 1.75 - 0.25 * static_cast<double>(row)};
    }
  } // namespace

  TEST(Standards, IsoCase1IsEstimatedAndSaysSo)
  {
    const std::vector<double> references = {9.7, 13.4, 14.7, 15.1, 5.3, 8.6, 10.3, 10.8, 3.2, 5.6,
                                            7.0, 7.5,  2.0,  3.6,  4.7, 5.0, 1.3,  2.3,  3.0, 3.2,
                                            0.7, 1.4,  1.8,  1.9,  0.3, 0.6, 0.8,  0.9};
    const Result result = solve("standards/iso10211_case1");
    EXPECT_EQ(result.status, Status::tolerance_met);
    EXPECT_EQ(result.verdict, "None of the 28 goals is guaranteed: their margins are estimates.");
    EXPECT_THAT(result.assumptions.at(0), HasSubstr("the Dirichlet data jump near (0, 2)"));
    ASSERT_EQ(result.goals.size(), references.size());
    for (std::size_t g = 0; g < references.size(); ++g)
    {
      EXPECT_NEAR(result.goals[g].value, references[g], 0.1);
      EXPECT_NEAR(result.goals[g].value, column_temperature(column_point(g)[0], column_point(g)[1]),
                  1e-3);
    }
  }

  TEST(Standards, IsoCase1IsGuaranteedOnceTheJumpIsSubtracted)
  {
    const Result result = solve("standards/iso10211_case1",
                                {"Problem/Dirichlet=top, left: 0; bottom: -40/pi * atan(x/2)",
                                 "Problem/Neumann=right: -40/pi * (2 - y) / (1 + (2 - y)^2)"});
    EXPECT_TRUE(result.guaranteed);
    for (std::size_t g = 0; g < result.goals.size(); ++g)
    {
      const Point x = column_point(g);
      EXPECT_NEAR(result.goals[g].value + 40 / pi * std::atan2(x[0], 2 - x[1]),
                  column_temperature(x[0], x[1]), result.goals[g].margin.value());
    }
  }

  TEST(Standards, IsoCase2IsGuaranteedFromTheLinesOfTheDrawing)
  {
    const std::vector<double> references = {9.5, 7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3};
    const Result result = solve("standards/iso10211_case2");
    EXPECT_TRUE(result.guaranteed);
    ASSERT_EQ(result.goals.size(), references.size());
    for (std::size_t g = 0; g < references.size(); ++g)
    {
      EXPECT_LE(result.goals[g].margin.value(), 0.005);
      EXPECT_NEAR(result.goals[g].value, references[g], 0.1 - 0.005);
    }
    // From an independent computation in Python, to 4e-4.
    for (const auto &[g, value] : {std::pair(1, 7.0642), {4, 6.2723}, {7, 16.3336}, {8, 16.7672}})
      EXPECT_NEAR(result.goals[g].value, value, result.goals[g].margin.value() + 4e-4);
    EXPECT_NEAR(result.boundaries.at(1).lowest.value, 16.7672, 1e-3);
  }

  TEST(Standards, ExactValuesLieInTheirIntervals)
  {
    expect_goal(solve("standards/nafems_t4"), 18.253757, 1.1e-5);
    expect_goal(solve("standards/round_coax"), 2 * pi / std::log(2.3), 2e-6);
    expect_goal(solve("standards/square_coax"), 10.2340926, 2e-6);
    expect_goal(solve("standards/sheet_pile"), 0.5, 2e-6);
  }

  TEST(Standards, RoundedValuesAgreeToTheirDigits)
  {
    for (const auto &[file, reference, half_digit] :
         {std::tuple("standards/nafems_cylinder", 332.97, 0.005),
          {"standards/cylinder_array", 2.4155, 5e-5}})
    {
      const GoalResult goal = solve(file).goals.at(0);
      EXPECT_TRUE(goal.guaranteed);
      EXPECT_NEAR(goal.value, reference, half_digit - goal.margin.value());
    }
  }
} // namespace midside::test
