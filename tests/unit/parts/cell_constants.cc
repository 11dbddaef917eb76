#include "geometry/cell_constants.h"

#include "geometry/gauss.h"
#include "support.h"

namespace midside::test
{
  namespace
  {
    /** ||v|| / ||grad v|| on the cell and each edge, for v = cos(k . x + phase) less its mean. */
    std::pair<double, std::vector<double>>
    wave_quotients(const CellGeometry &cell, const Vector2 &k, const double phase)
    {
      const auto over_cell = [&](const auto &integrand) {
        double sum = 0;
        for_gauss_points(cell, 20, [&](const Point &unit, const double weight) {
          sum += weight * integrand(k * cell.map(unit) + phase);
        });
        return sum;
      };
      const double mean = over_cell([](const double a) { return std::cos(a); }) / cell.area();
      const double gradient =
        over_cell([&](const double a) { return k.norm_square() * square(std::sin(a)); });
      std::vector<double> on_edges;
      for (unsigned int e = 0; e < cell.n_corners; ++e)
      {
        double sum = 0;
        for (const GaussPoint &q : gauss(20))
          sum += q.weight * cell.edge(e).norm() *
                 square(std::cos(k * cell.on_edge(e, q.t) + phase) - mean);
        on_edges.push_back(std::sqrt(sum / gradient));
      }
      return {
        std::sqrt(over_cell([&](const double a) { return square(std::cos(a) - mean); }) / gradient),
        on_edges};
    }
  } // namespace

  TEST(CellConstants, BoundTheQuotientsOfWaves)
  {
    Random random(7);
    for (unsigned int trial = 0; trial < 400; ++trial)
    {
      CellGeometry cell = CellGeometry::unit_cell(trial % 2 == 0 ? 3 : 4);
      const double height = std::pow(10, random.real(-2, 0));
      for (Point &corner : cell.corners)
        corner = {corner[0] + random.real(-0.2, 0.2),
                  height * (corner[1] + random.real(-0.2, 0.2))};
      cell.corners[3] = cell.corners[cell.n_corners - 1];
      const auto [on_cell, on_edges] =
        wave_quotients(cell, Point(random.real(-5, 5), random.real(-5, 5)), random.real(0, pi));
      EXPECT_LE(on_cell, poincare_constant(cell));
      for (unsigned int e = 0; e < cell.n_corners; ++e)
        EXPECT_LE(on_edges[e], trace_constant(cell, e));
    }
  }

  TEST(CellConstants, PoincaresIsAttainedOnAThinRectangle)
  {
    const CellGeometry thin{{{{0, 0}, {1, 0}, {0, 1e-3}, {1, 1e-3}}}, 4};
    EXPECT_NEAR(wave_quotients(thin, Point(pi, 0), 0).first, poincare_constant(thin), 1e-6);
  }
} // namespace midside::test
