#include "base/formula_parser.h"
#include "base/integrator.h"
#include "problem/diffusion.h"
#include "support.h"

namespace midside::test
{
  namespace
  {
    const CellGeometry unit_square = CellGeometry::unit_cell(4);

    Formula
    formula_of(const std::string &text)
    {
      return Formula("Key",
                     parse_components(text, with_position(parse_constants("", "")), "Key", {}));
    }

    Rule
    rule_for(const std::string &text, const CellGeometry &cell = unit_square)
    {
      return Integrator().on_cell(cell, formula_of(text), 2);
    }

    double
    sum_of(const Rule &rule)
    {
      double sum = 0;
      for (const Sample &sample : rule)
        sum += sample.weight * sample.data[0];
      return sum;
    }
  } // namespace

  TEST(Integration, FindsWhatHidesBetweenGaussPoints)
  {
    for (const auto &[text, integral] : std::vector<std::pair<std::string, double>>{
           {"exp(-5000*((x - 0.37)^2 + (y - 0.61)^2))", pi / 5000},
           {"1e12 * exp(-1e12*((x - 0.37)^2 + (y - 0.61)^2))", pi},
           {"x + 1e6 * exp(-1e6*((x - 0.9)^2 + (y - 0.2)^2))", 0.5 + pi},
           {"exp(-1e5*y) * x", 0.5e-5},
           {"sin(40*pi*x)^2", 0.5},
           {"(x - 0.3)^2 + (y - 0.7)^2 < 1e-4", pi * 1e-4},
           {"x + 2*y < 1", 0.25},
           {"abs(x - 0.3)", 0.29},
           {"x^(-0.25)", 4. / 3},
           {"floor(3*x) == 1", 1. / 3},
           {"exp(-90 - 200*x) / (exp(-90 - 200*x) + exp(-150))", 0.3},
           {"max(x, 0.3) == 0.3", 0.3},
           {"(x - 0.4)^2 + (y - 0.3)^2 < 1e-10", pi * 1e-10},
           {"exp(50*x) > 2", 1 - std::log(2.) / 50},
           {"cos(7.5*x) > 0.999", 0.4 * std::acos(0.999)},
           {"(x - 0.2)*(x - 0.69)*(x - 0.71) < 0", 0.22},
           {"(x - 0.1) * ((x - 0.7)^2 + (y - 0.6)^2 - 0.02^2) < 0", 0.1 + pi * 4e-4},
           {"sech(200*(x + y - 1))^2", 0.01 - std::log(2.) / 2e4}})
    {
      const Rule rule = rule_for(text);
      EXPECT_NEAR(sum_of(rule), integral, 1e-8 * integral) << text;
      EXPECT_TRUE(rule.resolved) << text;
    }
  }

  TEST(Integration, ResolvesCornerSingularitiesAtEveryCornerOfATriangle)
  {
    std::array<Point, 3> v = {{{0, 0}, {1, 0}, {1, 1}}};
    for (unsigned int turn = 0; turn < 3; ++turn, std::rotate(v.begin(), v.begin() + 1, v.end()))
    {
      const Rule rule = rule_for("r^(-0.9)", {{{v[0], v[1], v[2], v[2]}}, 3});
      double square_integral = 0;
      for (const Sample &sample : rule)
        square_integral += sample.weight * square(sample.data[0]);
      double expected = 0; // in polar coordinates, by the midpoint rule
      for (unsigned int k = 0; k < 20000; ++k)
        expected += 5 * std::pow(std::cos((k + 0.5) * pi / 80000), -0.2) * pi / 80000;
      EXPECT_NEAR(square_integral, expected, 1e-7);
    }
  }

  TEST(Integration, SaysWhatIsNotSquareIntegrable)
  {
    EXPECT_FALSE(rule_for("1 / r").resolved);
    EXPECT_FALSE(rule_for("abs(x - 0.3)^(-0.5)").resolved);
    EXPECT_FALSE(Integrator().on_edge(unit_square, 2, formula_of("x^(-0.5)"), 2).resolved);
  }

  TEST(Integration, TellsJumpsFromKinksAndFromTheRim)
  {
    EXPECT_TRUE(rule_for("if(x < 0.999, 1, 2)").jumps[0]);
    EXPECT_FALSE(rule_for("if(x < 0.3, x, 0.3)").jumps[0]);
    EXPECT_TRUE(rule_for("if(x < 1e-9, 1, 2)").jumps[0]);
    EXPECT_TRUE(rule_for("if(x < 1 - 1e-12, 1, 2)").constant);
    EXPECT_TRUE(rule_for("if(x + y < 1, 1, 2)", CellGeometry::unit_cell(3)).constant);
  }

  TEST(Integration, HandlesTheRationalIntegrandsOfNearlyDegenerateCells)
  {
    for (const double top : {0.7, 0.1, 1e-3})
    {
      const CellGeometry trapezium{{{{0, 0}, {1, 0}, {0, 1}, {top, 1}}}, 4};
      double sum = 0;
      for (const Sample &sample : Integrator().on_cell(trapezium, formula_of("1"), 4))
        sum += sample.weight / square(determinant(trapezium.jacobian(sample.unit)));
      EXPECT_NEAR(sum, std::log(top) / (top - 1), 1e-8);
    }
  }

  TEST(Integration, BoundsTheCoefficientFromBelowAllOverTheCell)
  {
    const auto lowest = [](const std::string &a) {
      return lowest_eigenvalue(formula_of(a + ", 0, " + a), unit_square);
    };
    const std::string dip = "exp(-1e6*((x - 0.37)^2 + (y - 0.61)^2))";
    const EigenvalueBound bound = lowest("1 - 0.99*" + dip);
    EXPECT_TRUE(bound.is_proven);
    EXPECT_LE(bound.value, 0.01 + 1e-15);
    EXPECT_THAT(refusal([&] { lowest("1 - 1.5*" + dip); }), HasSubstr("not positive definite"));
    EXPECT_TRUE(
      lowest_eigenvalue(
        formula_of("1e-3*sin(x)^2 + cos(x)^2, 0.999*sin(x)*cos(x), sin(x)^2 + 1e-3*cos(x)^2"),
        unit_square)
        .is_proven);
    EXPECT_THAT(refusal([&] { lowest("x"); }), HasSubstr("not positive definite"));
  }
} // namespace midside::test
