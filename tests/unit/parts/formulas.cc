#include "formula/expansion.h"
#include "formula/formula.h"
#include "formula/parser.h"
#include "formula/specialisation.h"
#include "support.h"

#include <deal.II/base/function_parser.h>

#include <complex>

namespace midside::test
{
  namespace
  {
    Expression
    parsed(const std::string &text)
    {
      return parse_expression(
        text, with_position(parse_constants("k = 2*pi, half = 1/2", "Constants")), "Key");
    }

    double
    value_of(const std::string &text, const Point &x = {0.3, 0.4})
    {
      return Formula("Key", {parsed(text)})({x, {}})[0];
    }

    const std::vector<std::string> varied_formulas = {
      "sin(3*x) * cos(x*y)",
      "exp(-x^2) / (2 + y)",
      "r^(2/3) * sin(2*phi/3)",
      "log(3 + x) * sqrt(2 + y)",
      "tanh(x - y) + sinh(x) * cosh(y)",
      "asin(x/2) - acos(y/2) + atan(3*x)",
      "erf(x) * erfc(y) + tan(x/2)",
      "abs(x - y) + min(x, y^2) * max(x, 0.2)",
      "if(x < y, x^3, 1/(1 + y^2))",
      "atan2(y, x) + (2 + x)^y",
      "floor(3*x) * y + sign(x)",
      "-x*x + x*(1 - x) + 1/cosh(3*y)^2 + 2/(3 + exp(5*x))",
      "asinh(5*x - y) + acosh(3 + x) * atanh(y/2)",
      "sec(x/2) + cot(1.5 + y/2) * csc(1.5 + x/2) + int(3*x) * rint(2*y) + min(x, y, 0.1)",
      "sech(4*x) + (floor(3*y) == 1)"};
  } // namespace

#ifdef DEAL_II_WITH_MUPARSER
  TEST(Formulas, MeanWhatTheyMeanToDealII)
  {
    for (const std::string text :
         {"cot(x) + 2*sec(y) + 3*csc(x)", "asinh(3*x) + 2*acosh(3 + y) + 3*atanh(x/3)",
          "int(x) + 10*rint(y)", "min(x, y, 0.2, -x*y) + 2*max(x) + 3*max(x, 0, y)",
          "sum(x, y, 1) * avg(x, 2, y, y)", "(x | y) + 2*(x & y) + 4*(x > 0 & y > 0 | x < -1)",
          "_e^x + _pi"})
    {
      const dealii::FunctionParser<2> theirs(text);
      for (const double x : {-2.5, -0.5, -0.4, 0.3, 0.5, 1.5})
        for (const double y : {-1.5, -0.5, 0.2, 0.5, 2.5})
          EXPECT_NEAR(value_of(text, {x, y}), theirs.value({x, y}), 1e-11)
            << text << " at " << x << ", " << y;
    }
  }
#endif

  TEST(Formulas, LetAConstantShareTheNameOfARarerFunction)
  {
    EXPECT_EQ(parse_numbers("sum(sum, sec)", parse_constants("sum = 2, sec = 60", "Constants"),
                            "Key", {1})[0],
              62);
    EXPECT_THAT(refusal([] { parsed("rand()"); }), HasSubstr("random numbers"));
  }

  TEST(Formulas, FollowTheUsualRules)
  {
    for (const auto &[text, value] :
         std::vector<std::pair<std::string, double>>{{"-x^2", -0.09},
                                                     {"2^3^2", 512},
                                                     {"2**-1", 0.5},
                                                     {"1 - 2 - 3", -4},
                                                     {"8 / 4 / 2", 1},
                                                     {"k * half", 3.141592653589793},
                                                     {"erf(1)", 0.8427007929497149},
                                                     {"r", 0.5},
                                                     {"x<y&&y<1", 1},
                                                     {"x > y || !(y < 1)", 0},
                                                     {"x == 0.1 + 0.2", 1},
                                                     {"x >= 0.3 ? 1e2 : .5", 100},
                                                     {"if(0.4, 1, 2)", 1},
                                                     {"log10(1000)", 3},
                                                     {"ceil(y)", 1}})
      EXPECT_DOUBLE_EQ(value_of(text), value) << text;
  }

  TEST(Formulas, TakeTheAngleFromTheSideOfTheCell)
  {
    EXPECT_EQ(value_of("phi", {1, 0.}), 0);
    EXPECT_EQ(value_of("phi", {1, -0.}), 2 * pi);
    EXPECT_DOUBLE_EQ(value_of("phi", {0, -1}), 1.5 * pi);
  }

  TEST(Formulas, AreRefusedWithThePositionOfTheFault)
  {
    for (const auto &fault : std::vector<std::pair<std::string, std::string>>{
           {"1,5", "decimals take a point"},
           {"(1,5)", "position 3"},
           {"if(x=1, 2, 3)", "position 5: '=' does not compare"},
           {"2x", "position 2"},
           {"sin(x", "position 6: ')' is expected"},
           {"SQRT(x)", "Did you mean 'sqrt'"},
           {"0 < x < 1", "cannot be chained"},
           {"pow(x)", "takes 2"},
           {"1/0", "not finite"},
           {"nx", "unknown here"},
           {"", "position 1"},
           {"1e999", "not a number"},
           {std::string(300, '('), "nested too deeply"}})
      EXPECT_THAT(refusal([&] { parsed(fault.first); }), HasSubstr(fault.second));
    EXPECT_THAT(refusal([] { value_of("if(sqrt(x - 1) > 0, 1, 2)"); }),
                HasSubstr("Key: the formula is not finite"));
    EXPECT_THAT(refusal([] { parse_constants("a = 0,5", "Key"); }),
                HasSubstr("Decimals take a point"));
    EXPECT_THAT(refusal([] { parse_constants("r = 1", "Key"); }), HasSubstr("is taken"));
  }

  TEST(Formulas, HaveDerivativesThatMatchDifferences)
  {
    const Point x(0.3, 0.45);
    const Point direction(0.6, -0.8);
    for (const std::string &text : varied_formulas)
    {
      const double difference =
        (value_of(text, x + 1e-6 * direction) - value_of(text, Point(x - 1e-6 * direction))) / 2e-6;
      EXPECT_NEAR(Formula("", {parsed(text).derivative(direction[0], direction[1])})({x, {}})[0],
                  difference, 1e-8)
        << text;
    }
  }

  TEST(Formulas, StayWithinTheirEnclosures)
  {
    Random random(1);
    for (const std::string &text : varied_formulas)
      for (unsigned int trial = 0; trial < 200; ++trial)
      {
        const Formula formula("", {parsed(text)});
        const Point a(random.real(-1, 1), random.real(-1, 1));
        const auto near = [&] {
          return between(a, {random.real(-1, 1), random.real(-1, 1)}, random.real(0, 1));
        };
        const std::array<Point, 4> corners = {{a, near(), near(), near()}};
        const Interval range =
          enclose(*formula.program(), {corners, {}})[formula.program()->results[0]];
        const double value =
          formula({between(between(a, corners[1], random.real(0, 1)),
                           between(corners[2], corners[3], random.real(0, 1)), random.real(0, 1)),
                   {}})[0];
        ASSERT_TRUE(range.low - 1e-12 <= value && value <= range.high + 1e-12)
          << text << " in trial " << trial;
      }
  }

  TEST(Formulas, HaveThinLayersWhoseDerivativesDoNotOverflow)
  {
    for (const std::string text :
         {"1 / (1 + exp(1e3*x))", "5 / (2*cosh(1e3*x)^2)", "(exp(1e3*x) + 2)^(-2)"})
    {
      const Formula curvature("", {parsed(text).derivative(1, 0).derivative(1, 0)});
      for (double x = 0.3; x < 0.8; x += 1e-3)
        ASSERT_LT(std::abs(curvature({{x, 0}, {}})[0]), 1e-100) << text;
    }
    EXPECT_DOUBLE_EQ(value_of("2 / (3 + exp(x))"), 2 / (3 + std::exp(0.3)));
    EXPECT_DOUBLE_EQ(value_of("5 / (2*cosh(x)^2)"), 2.5 / square(std::cosh(0.3)));
  }

  // The coefficients come from Cauchy's formula, with the standard library's complex functions.
  TEST(Formulas, HaveSeriesWhoseTailsBoundTheirCoefficients)
  {
    using Complex = std::complex<double>;
    const auto erf = [](const Complex z) {
      Complex sum = 0;
      Complex term = z;
      for (int k = 0; k < 120; term *= -z * z / static_cast<double>(++k))
        sum += term / (2. * k + 1);
      return 2 / std::sqrt(pi) * sum;
    };
    const std::vector<std::pair<std::string, std::function<Complex(Complex)>>> all = {
      {"sin(x)", [](Complex z) { return std::sin(z); }},
      {"cos(x)", [](Complex z) { return std::cos(z); }},
      {"exp(x)", [](Complex z) { return std::exp(z); }},
      {"log(x)", [](Complex z) { return std::log(z); }},
      {"sqrt(x)", [](Complex z) { return std::sqrt(z); }},
      {"sinh(x)", [](Complex z) { return std::sinh(z); }},
      {"cosh(x)", [](Complex z) { return std::cosh(z); }},
      {"tanh(x)", [](Complex z) { return std::tanh(z); }},
      {"sech(x)", [](Complex z) { return 1. / std::cosh(z); }},
      {"asin(x)", [](Complex z) { return std::asin(z); }},
      {"acos(x)", [](Complex z) { return std::acos(z); }},
      {"atan(x)", [](Complex z) { return pi / 4 + std::atan((z - 1.) / (z + 1.)); }},
      {"erf(x)", erf},
      {"erfc(x)", [&](Complex z) { return 1. - erf(z); }},
      {"1 / (1 + exp(-x))", [](Complex z) { return 1. / (1. + std::exp(-z)); }},
      {"1 / (1 + (4*x)^2)", [](Complex z) { return 1. / (1. + 16. * z * z); }},
      {"x^7", [](Complex z) { return std::pow(z, 7); }},
      {"x^(-1)", [](Complex z) { return 1. / z; }},
      {"x^(-3.5)", [](Complex z) { return std::pow(z, -3.5); }},
      {"x^9.5", [](Complex z) { return std::pow(z, 9.5); }},
      {"atan2(x, 2)", [](Complex z) { return std::atan(z / 2.); }}};
    constexpr unsigned int n = 128;
    for (const auto &[text, function] : all)
    {
      unsigned int n_compared = 0;
      for (const double c : {0.1, 0.45, 0.8, 1.7, 2.6})
        for (const double w : {0.01, 0.07, 0.3, 0.7})
        {
          std::shared_ptr<const Program> program = Formula("", {parsed(text)}).program();
          const Point low(c - w / 3, 0);
          const Point high(c + w / 3, 0);
          const Ranges ranges = specialise(program, {{{low, high, low, high}}, {}});
          const Expansion e =
            expand(*program, ranges, {{c, {{w, 0}}}, {}, {}, 3})[program->results[0]];
          if (e.rough > 0 || !std::isfinite(e.remainder))
            continue;
          std::array<Complex, n / 2> coefficients{};
          for (unsigned int j = 0; j < n; ++j)
          {
            const Complex value = function(c + std::polar(w, 2 * pi * j / n));
            for (unsigned int k = 0; k < n / 2; ++k)
              coefficients[k] += value * std::polar(1. / n, -2 * pi * j * k / n);
          }
          const double rounding = 1e-11 * (1 + e.norm());
          double misfit = std::abs(coefficients[0] - e.value) +
                          std::abs(coefficients[1] - e.linear[0]) +
                          std::abs(coefficients[2] - e.quadratic[0]);
          EXPECT_LE(misfit, 1e4 * rounding) << text << " at " << c << " within " << w;
          for (unsigned int k = 3; k < n / 2; ++k)
            misfit += std::abs(coefficients[k]);
          EXPECT_LE(misfit, e.remainder + rounding) << text << " at " << c << " within " << w;
          ++n_compared;
        }
      EXPECT_GE(n_compared, 7) << text;
    }
  }
} // namespace midside::test
