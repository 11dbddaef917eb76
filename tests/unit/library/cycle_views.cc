#include "library/caller.h"

#include <midside/driver/cycle_view.h>

namespace midside::test
{
  class CycleViews : public testing::TestWithParam<std::string>
  {
  protected:
    static Result
    watch(const Settings &settings, const std::function<void(const CycleView &)> &on_cycle)
    {
      RunOptions options;
      options.write_files = false;
      options.on_cycle = on_cycle;
      return run(example("", Settings{"Discretization/Element=" + GetParam(),
                                      "Refinement/Maximum cycles=3"} +
                               settings),
                 options);
    }

    /** Against x^3 + y. */
    static double
    error_of(const CycleView &view, const CycleView::Function &function)
    {
      return root_of_integral(
        function.dof_handler, function.vector,
        [](const auto &, const Point &x, double, const Vector2 &gradient) {
          return (gradient - Point(3 * square(x[0]), 1)).norm_square();
        },
        &view.mapping());
    }

    const Settings cubic = {"Mesh/Initial refinement=2", "Problem/Exact solution=x^3 + y",
                            "Problem/Source=exact"};
  };

  TEST_P(CycleViews, HoldTheFunctionsWhoseErrorsTheTableHas)
  {
    double n_calls = 0;
    watch(cubic + Settings{"Estimation/Estimators=certificate, enhanced"},
          [&](const CycleView &view) {
            const Row &row = view.columns();
            EXPECT_EQ(row.at("cycle"), n_calls++);
            EXPECT_EQ(view.triangulation().n_global_active_cells(), row.at("cells"));
            EXPECT_NEAR(error_of(view, view.solution()), row.at("error_energy"), 1e-10);
            EXPECT_NEAR(error_of(view, view.enhanced_solution()), row.at("enhanced_error"), 1e-10);
            EXPECT_EQ(view.indicators().size(), view.triangulation().n_active_cells());

            const std::vector<Point> points = {{0.3, 0.6}, {1, 0.5}, {1.5, 0}};
            for (const auto &[function, tolerance] :
                 {std::pair(view.solution(), 0.05), {view.enhanced_solution(), 1e-3}})
            {
              const std::vector<double> values = function.values_at(points);
              EXPECT_NEAR(values.at(0), 0.627, tolerance);
              EXPECT_NEAR(values.at(1), 1.5, tolerance);
              EXPECT_TRUE(std::isnan(values.at(2)));
            }
          });
    EXPECT_EQ(n_calls, 3);
  }

  TEST_P(CycleViews, MakeTheEnhancedSolutionOnRequestWithoutChangingTheRun)
  {
    for (const std::string estimator : {"certificate", "residual"})
    {
      const Settings settings = cubic + Settings{"Estimation/Estimators=" + estimator};
      const Result watched = watch(settings, [&](const CycleView &view) {
        EXPECT_LT(error_of(view, view.enhanced_solution()),
                  0.2 * view.columns().at("error_energy"));
      });
      const Result alone = watch(settings, {});
      EXPECT_EQ(watched.verdict, alone.verdict);
      EXPECT_EQ(watched.table.back().at("error_energy"), alone.table.back().at("error_energy"));
    }
    watch({"Problem/Reaction=-1", "Problem/Source=1"}, [](const CycleView &view) {
      EXPECT_THAT(refusal([&] { view.enhanced_solution(); }), HasSubstr("no enhanced solution"));
    });
  }

  TEST_P(CycleViews, HaveAMappingThatFollowsCurves)
  {
    // The top is an arc about (0.5, 0), which adds a segment to the square.
    const double angle = 2 * std::atan(0.5);
    const double area = 1 + 1.25 * (angle - std::sin(angle)) / 2;
    watch(cubic + Settings{"Mesh/Circles=top: 0.5, 0"}, [&](const CycleView &view) {
      const CycleView::Function u = view.solution();
      EXPECT_NEAR(square(root_of_integral(
                    u.dof_handler, u.vector, [](const auto &...) { return 1.; }, &view.mapping())),
                  area, 1e-5);
      // On a curved cell, a run's nonconforming functions are polynomials in the unit coordinates.
      const double error = view.columns().at("error_energy");
      EXPECT_NEAR(error_of(view, u), error, (GetParam() == "q1" ? 1e-3 : 0.2) * error);
    });
  }

  INSTANTIATE_TEST_SUITE_P(Some,
                           CycleViews,
                           testing::Values("rotated_q1", "q1", "crouzeix_raviart"),
                           name_of_test);
} // namespace midside::test
