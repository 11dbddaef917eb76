#include "formula/parser.h"
#include "geometry/curve_fitting.h"
#include "geometry/hull.h"
#include "quadrature/gauss_order.h"
#include "quadrature/integrator.h"
#include "support.h"

namespace midside::test
{
  namespace
  {
    /** The part of the ring between the radii 1 and @p outer, from the x axis to the angle. */
    CellGeometry
    ring_sector(const double outer, const double angle)
    {
      const Point end = angle == pi / 2 ? Point(0, 1) : Point(std::cos(angle), std::sin(angle));
      const CellGeometry cell{{{{1, 0}, {outer, 0}, end, outer * end}}};
      return cell.with_bends(
        {{Bend::of_arc(end, {1, 0}, {}), Bend::of_arc({outer, 0}, outer * end, {})}});
    }

    CellGeometry
    quarter_disc()
    {
      return CellGeometry::unit_cell(3).with_bends({{{}, Bend::of_arc({1, 0}, {0, 1}, {})}});
    }

    CellGeometry
    random_curved_cell(Random &random)
    {
      CellGeometry cell = CellGeometry::unit_cell(3 + random.below(2));
      for (unsigned int v = 0; v < 4; ++v)
        cell.corners[v] = v < cell.n_corners ? cell.corners[v] + Point(random.real(-0.2, 0.2),
                                                                       random.real(-0.2, 0.2))
                                             : cell.corners[2];
      std::array<Bend, 4> bends;
      for (unsigned int e = 0; e < cell.n_corners; ++e)
        for (unsigned int k = 0, n = e == 0 ? 3 : random.below(3); k < n; ++k)
          bends[e].coefficients.push_back(Point(random.real(-0.6, 0.6), random.real(-0.6, 0.6)) /
                                          (1 + 2 * k));
      return cell.with_bends(bends);
    }

    Formula
    boundary_formula(const std::string &text)
    {
      return Formula("test", {parse_expression(text, with_normal(with_position({})), "test")});
    }

    /** Whether the point is a convex combination of three of the corners. */
    bool
    lies_in_hull(const Point &x, const HullCorners &corners)
    {
      for (unsigned int omitted = 0; omitted < 4; ++omitted)
      {
        Interval sides = Interval::empty();
        for (unsigned int i = 0; i < 3; ++i)
          sides.include(cross(corners[(omitted + 1 + i) % 4] - x,
                              corners[(omitted + 1 + (i + 1) % 3) % 4] - x));
        if (sides.magnitude() > 1e-13 && (sides.low >= -1e-14 || sides.high <= 1e-14))
          return true;
      }
      return false;
    }
  } // namespace

  TEST(CurvedGeometry, MatchesAnIndependentComputation)
  {
    const CellGeometry ring = ring_sector(2, pi / 2);
    EXPECT_LT(ring.map({0.25, 0.25}).distance({1.1548494156, 0.4783542905}), 1e-10);
    EXPECT_NEAR(determinant(ring.jacobian({0.25, 0.25})), 5 * pi / 8, 1e-14);
    EXPECT_NEAR(ring.condition(), 8.0229, 1e-4);
    EXPECT_NEAR(ring.area(), 3 * pi / 4, 1e-14);
    EXPECT_NEAR(ring.length(1), pi, 1e-14);

    const CellGeometry disc = quarter_disc();
    EXPECT_LT(disc.map({0.5, 0.25}).distance({0.6101171266, 0.3463041243}), 1e-10);
    EXPECT_NEAR(determinant(disc.jacobian({0.5, 0.25})), 1.6947946959, 1e-10);
    EXPECT_NEAR(disc.condition(), 4.5634, 1e-4);
    EXPECT_NEAR(disc.area(), pi / 4, 1e-14);
  }

  TEST(CurvedGeometry, BoundsHoldAtEveryPoint)
  {
    Random random(1);
    std::array<unsigned int, 3> counts{}; // of the valid cells, the folded, and the wrongly refused
    for (unsigned int trial = 0; trial < 300; ++trial)
    {
      const CellGeometry cell = random_curved_cell(random);
      Interval seen = Interval::empty();
      for_gauss_points(cell, 30, [&](const Point &unit, double) {
        seen.include(determinant(cell.jacobian(unit)));
      });
      if (!cell.jacobian_bounds().is_valid)
      {
        ++counts[seen.low <= 0 ? 1 : 2];
        continue;
      }
      ++counts[0];
      ASSERT_GT(cell.determinants().low, 0);
      ASSERT_LE(cell.determinants().low, seen.low);
      ASSERT_GE(cell.determinants().high, seen.high);
      const Subcell part = Subcell(cell).split(0, 0.3)[trial % 2].split(1, 0.6)[trial / 2 % 2];
      const Subcell edge = Subcell(cell, 0).split(0, 0.8)[trial % 2];
      for (unsigned int sample = 0; sample < 20; ++sample)
      {
        const Point local(random.real(0, 1), random.real(0, 1));
        const Point unit = unit_from_square(cell, local[0], local[1]);
        const Matrix2 jacobian = cell.jacobian(unit);
        ASSERT_LE(jacobian.norm_square() / determinant(jacobian),
                  cell.condition() + 1 / cell.condition());
        ASSERT_LE((jacobian * Point(1, -1)).norm(), cell.diameter());
        ASSERT_LE(cell.speeds(0).low, cell.speed(0, local[0]));
        ASSERT_GE(cell.speeds(0).high, cell.speed(0, local[0]));
        for (const Subcell &subcell : {Subcell(cell), part, edge})
          ASSERT_TRUE(lies_in_hull(subcell.evaluation_point(local).x, subcell.closure().corners))
            << trial;
        ASSERT_LT(cell.unit_point(cell.map(unit)).distance(unit), 1e-9) << trial;
      }
    }
    EXPECT_GT(counts[0], 100);
    EXPECT_GT(counts[1], 10);
    EXPECT_LT(counts[2], 30);
  }

  TEST(CurvedGeometry, AThinCellHasSharpBounds)
  {
    const CellGeometry cell = ring_sector(1.0001, 0.4);
    ASSERT_TRUE(cell.jacobian_bounds().is_valid);
    EXPECT_THAT(cell.determinants().low / 0.4e-4,
                testing::AllOf(testing::Le(1), testing::Gt(0.999)));
    EXPECT_THAT(cell.determinants().high / 0.4e-4,
                testing::AllOf(testing::Ge(1.0001), testing::Lt(1.001)));
    EXPECT_GE(cell.condition(), 4000.4);
    EXPECT_FALSE(ring_sector(0.9999, 0.4).jacobian_bounds().is_valid);
  }

  TEST(CurvedGeometry, IntegralsLieWithinTheirErrors)
  {
    // Over the quarter of the unit disc, from polar coordinates.
    const Integrator integrator;
    for (const auto &[text, truth] : {std::pair("1", pi / 4),
                                      {"exp(-30 * r^2)", pi / 120 * (1 - std::exp(-30))},
                                      {"r^2 * sin(8 * phi)^2", pi / 16},
                                      {"x < 0.5", pi / 12 + std::sqrt(3.) / 8},
                                      {"r < 0.7", pi * 0.49 / 4},
                                      {"r < 1", pi / 4},
                                      {"sqrt(1 - r^2)", pi / 6},
                                      {"r^(-1/2)", pi / 3}})
    {
      const QuadratureRule rule = integrator.on_cell(quarter_disc(), boundary_formula(text), 2);
      ASSERT_TRUE(rule.has_error_bound()) << text;
      EXPECT_NEAR(rule.integral(), truth, rule.error.of_components[0]) << text;
      EXPECT_LT(rule.error.of_components[0], 1e-4 * truth) << text;
    }
    for (const auto &[text, truth] : {std::pair("1", pi / 2),
                                      {"nx", 1},
                                      {"nx * y + ny^3", 7. / 6},
                                      {"nx > 0.5", pi / 3},
                                      {"abs(x - y)", 2 * std::sqrt(2.) - 2}})
    {
      const CellGeometry cell = quarter_disc();
      const QuadratureRule rule = integrator.on_edge(cell, 1, boundary_formula(text), 2);
      EXPECT_NEAR(rule.integral(), truth, rule.error.of_components[0]) << text;
      EXPECT_LT(rule.error.of_components[0], 1e-4 * truth) << text;
    }
  }

  TEST(CurvedGeometry, GradientsGetEnoughPoints)
  {
    // The first unit coordinate of a sector is (r - 1) / thickness, and the second the angle's
    // share.
    for (const auto &[outer, angle] :
         {std::pair(2., pi / 2), {1.2, 0.3}, {1.01, 0.1}, {1.001, 0.001}})
    {
      const CellGeometry cell = ring_sector(outer, angle);
      const QuadratureRule rule =
        Integrator().on_cell(cell, Formula("A", {1., 0., 1.}), 4, Integrand::tensor);
      const double energy = rule.integrate([&](const QuadraturePoint &point) {
        return invert(cell.jacobian(point.unit))[1].norm_square();
      });
      const double truth = std::log(outer) / angle;
      const double error =
        rule.error.relative * truth + 2 * rule.error.of_components[0] / square(angle);
      EXPECT_NEAR(energy, truth, error + rule.error.rounding * truth);
      EXPECT_LT(error, 1e-9 * truth);
    }
  }

  TEST(CurvedGeometry, FitsFindTheKnots)
  {
    Curve spline{[](const double t) {
      return Point(t, t * t + std::pow(std::max(t - 0.37, 0.), 3) + std::max(t - 0.8, 0.));
    }};
    spline.noise = noise_of(spline, 0, 1);
    EXPECT_FALSE(fit_bend(spline, 0, 1));
    EXPECT_THAT(
      find_knots(spline, 0, 1).value(),
      testing::ElementsAre(testing::DoubleNear(0.37, 1e-4), testing::DoubleNear(0.8, 1e-13)));
    EXPECT_TRUE(is_straight({[](const double t) { return std::exp(t) * Point(1, 2); }}, 0, 1));
  }
} // namespace midside::test
