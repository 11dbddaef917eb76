#include "formula/parser.h"
#include "quadrature/integrator.h"
#include "quadrature/shells.h"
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

    QuadratureRule
    rule_for(const std::string &text, const CellGeometry &cell = unit_square)
    {
      return Integrator().on_cell(cell, formula_of(text), 2);
    }

    QuadratureRule
    tensor_rule(const std::string &text)
    {
      return Integrator().on_cell(unit_square, formula_of(text), 4, Integrand::tensor);
    }

    double
    jump_of(const std::string &text)
    {
      const Expression g = formula_of(text).components()[0];
      return Integrator()
        .on_edge(unit_square, 2, Formula("Key", {g, g.derivative(1, 0)}), 2, Integrand::trace)
        .jump;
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
           {"max(x, 0.3) == 0.3", 0.3 + 3e-13},
           {"(x - 0.4)^2 + (y - 0.3)^2 < 1e-10", pi * 1e-10},
           {"exp(50*x) > 2", 1 - std::log(2.) / 50},
           {"cos(7.5*x) > 0.999", 0.4 * std::acos(0.999)},
           {"(x - 0.2)*(x - 0.69)*(x - 0.71) < 0", 0.22},
           {"(x - 0.1) * ((x - 0.7)^2 + (y - 0.6)^2 - 0.02^2) < 0", 0.1 + pi * 4e-4},
           {"sech(200*(x + y - 1))^2", 0.01 - std::log(2.) / 2e4}})
    {
      const QuadratureRule rule = rule_for(text);
      EXPECT_NEAR(rule.integral(), integral, 1e-8 * integral) << text;
      EXPECT_NEAR(rule.integral(), integral, rule.error.of_components[0] + 4 * epsilon * integral)
        << text;
      EXPECT_LE(rule.error.of_components[0], 1e-4 * integral) << text;
      EXPECT_LE(rule.outcome, Outcome::observed) << text;
    }
  }

  TEST(Integration, ResolvesCornerSingularitiesAtEveryCornerOfATriangle)
  {
    std::array<Point, 3> v = {{{0, 0}, {1, 0}, {1, 1}}};
    for (unsigned int turn = 0; turn < 3; ++turn, std::rotate(v.begin(), v.begin() + 1, v.end()))
    {
      const QuadratureRule rule = rule_for("r^(-0.9)", {{{v[0], v[1], v[2], v[2]}}, 3});
      double square_integral = 0;
      for (const QuadraturePoint &point : rule)
        square_integral += point.weight * square(point.value());
      double expected = 0; // in polar coordinates, by the midpoint rule
      for (unsigned int k = 0; k < 20000; ++k)
        expected += 5 * std::pow(std::cos((k + 0.5) * pi / 80000), -0.2) * pi / 80000;
      EXPECT_NEAR(square_integral, expected, 1e-7);
    }
  }

  TEST(Integration, BoundsTheErrorsOfSquaresTimesPolynomialsOnEveryShapeOfCell)
  {
    // Each holds the disc, on which the mean of (x - 0.4)^2 is 0.01, and that of r^2 is 0.02.
    const std::string r2 = "((x - 0.4)^2 + (y - 0.3)^2)";
    for (const CellGeometry &cell :
         {unit_square, CellGeometry::unit_cell(3),
          CellGeometry{{{{0, 0}, {1, 0.05}, {-0.2, 0.8}, {0.7, 1.1}}}, 4}})
      for (const auto &[text, integral, of_square] :
           {std::tuple("3 * (" + r2 + " < 0.04)", 3 * pi * 4e-4, 9 * pi * 4e-4),
            {"sqrt(max(0, 1 - " + r2 + " / 0.04))", pi * 4e-4 * 8 / 15, pi * 4e-4 / 3}})
      {
        const QuadratureRule rule = rule_for(text, cell);
        Point sums;
        for (const QuadraturePoint &point : rule)
          sums +=
            point.weight * square(point.x[0] - 0.4) * Point(point.value(), square(point.value()));
        EXPECT_NEAR(sums[0], integral, 0.36 * rule.error.of_components[0]) << text;
        EXPECT_NEAR(sums[1], of_square, 0.36 * rule.error.of_derived[0]) << text;
        EXPECT_LE(rule.error.of_components[0], 1e-4) << text;
      }
  }

  TEST(Integration, ChargesWhatItCannotResolve)
  {
    const QuadratureRule rule = rule_for("1e7*x - floor(1e7*x) < 0.25");
    EXPECT_EQ(rule.outcome, Outcome::proven);
    EXPECT_NEAR(rule.integral(), 0.25, rule.error.of_components[0]);
    EXPECT_LE(rule.error.of_components[0], 2.001); // twice the range
  }

  TEST(Integration, SaysWhatItsBoundRestsOn)
  {
    for (const auto &[text, outcome] :
         {std::pair("sqrt(abs(x - 0.3))", Outcome::proven),
          {"log(r)", Outcome::observed},
          {"sin(x) / x", Outcome::observed},
          {"abs(x - 0.3)^(-0.25)", Outcome::observed},
          {"1 / r", Outcome::unbounded},
          {"abs(x - 0.3)^(-0.5)", Outcome::unbounded},
          {"x^(-0.5) / log(x / 2)", Outcome::unbounded},
          {"x^(-0.25) + 1e-20 * x^(-0.9)", Outcome::unbounded},
          {"abs(x - 0.3)^(-0.25) + 1e-4*abs(x - 0.3)^(-0.6)", Outcome::unbounded},
          {"1 / x", Outcome::divergent},
          {"abs(r - 0.5)^(-1.5)", Outcome::divergent}})
      EXPECT_EQ(rule_for(text).outcome, outcome) << text;
  }

  TEST(Integration, RecordsAFailureThoughNoCallerAsks)
  {
    const Integrator integrator;
    for (unsigned int mesh = 0; mesh < 2; ++mesh) // the second time from the cache
    {
      static const Formula singular = formula_of("x^(-0.5)");
      integrator.begin_mesh();
      integrator.unrecorded({}).on_edge(unit_square, 2, singular, 2);
      EXPECT_THAT(integrator.caveats(), testing::IsEmpty());
      integrator.on_edge(unit_square, 2, singular, 2);
      EXPECT_THAT(integrator.caveats(), testing::ElementsAre(testing::Field(
                                          &Caveat::kind, Caveat::Kind::not_square_integrable)));
    }
  }

  TEST(Integration, SeesNoDecayInOneOverratedShell)
  {
    // Equal shells are those of a divergent integral. One that passes close to the singularity
    // gets a far larger estimate.
    for (const double fall : {1., 0.7})
    {
      Shells shells;
      for (int i = 0; i < 60; ++i)
      {
        PerIntegrand shell{};
        shell[max_components] = std::pow(fall, i) * (i == 30 ? 1e7 : 1);
        shells = shells.with(shell);
      }
      EXPECT_EQ(shells.rest().first, fall < 1 ? Outcome::observed : Outcome::unbounded);
    }
  }

  TEST(Integration, TellsJumpsFromKinksAndFromTheRim)
  {
    EXPECT_NEAR(jump_of("if(x < 0.999, 1, 2)"), 1, 1e-12);
    EXPECT_NEAR(jump_of("if(x < 1e-13, 1, 2)"), 1, 1e-12);
    EXPECT_NEAR(jump_of("floor(3*x)"), 2, 1e-12);
    EXPECT_EQ(jump_of("if(x < 0.3, x, 0.3)"), 0);
    EXPECT_EQ(jump_of("abs(x - 0.3)^0.75"), 0);
    EXPECT_EQ(jump_of("if(abs(x - 0.31) < 0.054, sin(pi*(x - 0.31) / 0.054)^2, 0)"), 0);
    EXPECT_EQ(jump_of("580 * max(0, 1 - abs(x - 0.17976) / 0.0024)"), 0);
    EXPECT_TRUE(tensor_rule("if(x < 1 - 2e-16, 1, 2), 0, 1").constant);
    EXPECT_FALSE(tensor_rule("if(x < 1 - 1e-12, 1, 2), 0, 1").constant);
    EXPECT_TRUE(rule_for("if(x + y < 1, 1, 2)", CellGeometry::unit_cell(3)).constant);
  }

  TEST(Integration, HandlesTheRationalIntegrandsOfNearlyDegenerateCells)
  {
    for (const double top : {0.7, 0.1, 1e-3})
    {
      const CellGeometry trapezium{{{{0, 0}, {1, 0}, {0, 1}, {top, 1}}}, 4};
      double sum = 0;
      const QuadratureRule rule =
        Integrator().on_cell(trapezium, formula_of("1, 0, 1"), 4, Integrand::tensor);
      for (const QuadraturePoint &point : rule)
        sum += point.weight / square(determinant(trapezium.jacobian(point.unit)));
      EXPECT_NEAR(sum, std::log(top) / (top - 1), 1e-8);
      EXPECT_NEAR(sum, std::log(top) / (top - 1),
                  rule.error.relative * sum + rule.error.of_one / square(top));
    }
  }

  TEST(Integration, BoundsTheCoefficientFromBelowAllOverTheCell)
  {
    const auto scalar = [](const std::string &a) { return tensor_rule(a + ", 0, " + a); };
    const std::string dip = "exp(-1e6*((x - 0.37)^2 + (y - 0.61)^2))";
    const QuadratureRule rule = scalar("1 - 0.99*" + dip);
    EXPECT_EQ(rule.outcome, Outcome::proven);
    EXPECT_LE(rule.eigenvalues.low, 0.01 + 1e-15);
    EXPECT_GE(rule.eigenvalues.low, 0.005);
    EXPECT_THAT(refusal([&] { scalar("1 - 1.5*" + dip); }), HasSubstr("not positive definite"));
    EXPECT_THAT(refusal([&] { scalar("x"); }), HasSubstr("not positive definite"));
    for (const std::string k : {"1e-3", "1e-9"})
    {
      const QuadratureRule turning = tensor_rule(joined(
        {"", "*sin(x)^2 + cos(x)^2, (1 - ", ")*sin(x)*cos(x), sin(x)^2 + ", "*cos(x)^2"}, k));
      EXPECT_EQ(turning.outcome, Outcome::proven);
      EXPECT_LE(turning.eigenvalues.low, std::stod(k) * (1 + 1e-6));
      EXPECT_LE(turning.points.size(), 5000);
    }
  }

  TEST(Integration, BoundsTheErrorOfTheInverseWhereATensorIsSmall)
  {
    const QuadratureRule rule = tensor_rule("1e-12 + x^2, 0, 1");
    double sum = 0;
    for (const QuadraturePoint &point : rule)
      sum += point.weight / point.value();
    EXPECT_NEAR(sum, 1e6 * std::atan(1e6), rule.error.of_derived[0]);
    EXPECT_LE(rule.error.of_derived[0], 1e-6 * sum);
  }
} // namespace midside::test
