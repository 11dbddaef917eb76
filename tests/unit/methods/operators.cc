#include "driver/setup.h"
#include "support.h"

namespace midside::test
{
  namespace
  {
    /** -Laplace u + u = f with Neumann data alone, for Park-Sheen. */
    Settings
    without_dirichlet(Settings settings)
    {
      settings.insert(settings.end(),
                      {"Discretization/Element=park_sheen", "Problem/Reaction=1",
                       "Problem/Exact solution=exp(x) * sin(x + 2*y + 1/2)", "Problem/Source=exact",
                       "Problem/Neumann=exact", "Refinement/Strategy=uniform",
                       "Refinement/Maximum cycles=2", "Estimation/Estimators=none"});
      return settings;
    }

    /** n x (4n + 1) cells between the radii 0.5 and 1: an odd ring has no checkerboard. */
    std::string
    odd_ring(const unsigned int n)
    {
      const unsigned int around = 4 * n + 1;
      std::ostringstream ucd;
      ucd.precision(17);
      ucd << (n + 1) * around << " " << n * around << " 0 0 0\n";
      const auto node = [&](const unsigned int i, const unsigned int j) {
        return 1 + i + (n + 1) * (j % around);
      };
      for (unsigned int j = 0; j < around; ++j)
        for (unsigned int i = 0; i <= n; ++i)
          ucd << node(i, j) << " "
              << (0.5 + 0.5 * i / n) *
                   Point(std::cos(2 * pi * j / around), std::sin(2 * pi * j / around))
              << " 0\n";
      for (unsigned int j = 0; j < around; ++j)
        for (unsigned int i = 0; i < n; ++i)
          ucd << node(i, j) << " 0 quad " << node(i, j) << " " << node(i + 1, j) << " "
              << node(i + 1, j + 1) << " " << node(i, j + 1) << "\n";
      return ucd.str();
    }

    double
    l2_error(const Settings &settings, const bool refine_left_half)
    {
      midside::Setup setup(example("", without_dirichlet(settings)), MPI_COMM_WORLD);
      setup.forest.refine(
        [&](const CellIterator &cell) { return refine_left_half && cell->center()[0] < 0.5; });
      Cycle cycle(setup.description, setup.forest.triangulation(), setup.solver,
                  setup.reconstruction);
      cycle.assemble();
      cycle.solve();
      return cycle.true_error().l2;
    }
  } // namespace

  TEST(Operators, KeepTheirOrdersOnShearedAnisotropicMeshes)
  {
    // The solution and the coefficients are those of the unsheared square, whose x is X.
    for (const auto &[a12, shear, l2] :
         {std::tuple("0", "0", 2.987795e-5), {"0.5", "0", 3.177981e-5}, {"0", "0.5", 3.418115e-5}})
    {
      const Result result = solve(
        "papers/mao_chen_shi_cosine",
        {"Problem/Constants=eps = 0.05, s = " + std::string(shear), "Mesh/Subdivisions=32, 32",
         "Mesh/Transformation=(1 - cos(pi*x))/2 + s*(1 - cos(pi*y))/2, (1 - cos(pi*y))/2",
         "Refinement/Maximum cycles=2", "Estimation/Recovery=",
         "Problem/Exact solution=(1 - exp(-(x - s*y)*(1 - x + s*y)/eps)) * (1 - exp(-y*(1 - "
         "y)/eps))",
         "Problem/Diffusion=2 + (x - s*y)*y, " + std::string(a12) + ", 1 + (x - s*y)^2 + y",
         "Problem/Convection=1 + y, 2 - (x - s*y)", "Problem/Reaction=1 + (x - s*y)*y"});
      EXPECT_NEAR(last_order(result, "error_energy"), 1, 0.05);
      EXPECT_NEAR(last_order(result, "error_l2"), 2, 0.05);
      EXPECT_NEAR(result.table.back().at("error_l2") / 4, l2,
                  0.01 * l2); // known for n = 128, one refinement on
    }
  }

  TEST(Operators, ParkSheenConvergesOnADomainWithAHole)
  {
    const Result result = solve(
      "papers/grajewski_channel_point",
      {"Mesh/Initial refinement=4", "Refinement/Maximum cycles=2", "Estimation/Estimators=none"});
    expect_column(result, "error_l2", {1.2823e-4, 3.2082e-5}, 1e-4);
    expect_column(result, "error_energy", {1.6639e-2, 8.3237e-3}, 1e-4);
  }

  TEST(Operators, ParkSheenConvergesWithoutADirichletBoundary)
  {
    expect_column(solve("", without_dirichlet({"Mesh/Initial refinement=5"})), "error_l2",
                  {4.938e-4, 1.235e-4}, 5e-4);
    EXPECT_NEAR(l2_error({"Mesh/Initial refinement=5"}, true), 4.319e-4, 1e-7);
    EXPECT_NEAR(l2_error({"Mesh/Initial refinement=6", "Solver/Method=direct"}, true), 1.080e-4,
                1e-7);
    const ScratchFiles scratch;
    EXPECT_NEAR(l2_error({"Mesh/File=" + scratch.write("ring.inp", odd_ring(32))}, false), 6.549e-4,
                1e-7);
    EXPECT_NEAR(l2_error({"Mesh/File=" + scratch.write("ring.inp", odd_ring(64))}, false), 1.653e-4,
                1e-7);
  }

  TEST(Operators, RefuseIncompatibleNeumannDataWithTheMismatch)
  {
    EXPECT_THAT(refusal("", {"Problem/Source=1", "Problem/Neumann=top: 0.25; rest: 0"}),
                HasSubstr("The mismatch is 1.25"));
  }

  TEST(Operators, RefuseAinsworthsBoundWithTheReason)
  {
    EXPECT_THAT(refusal("convection", {"Estimation/Estimators=ainsworth"}),
                HasSubstr("convection and a reaction term and a Robin boundary"));
  }

  TEST(Operators, WarnWhereConvectionOutrunsTheMesh)
  {
    const Settings flow = {"Mesh/Initial refinement=3", "Problem/Source=1",
                           "Refinement/Maximum cycles=1"};
    for (const auto &[speed, is_outrun] : {std::pair("200", true), {"10", false}})
    {
      Settings settings = flow;
      settings.push_back("Problem/Convection=0, " + std::string(speed));
      EXPECT_EQ(joined(solve("", settings).warnings).find("Peclet") != std::string::npos,
                is_outrun);
    }
  }

  TEST(Operators, FollowCirclesByAPolygon)
  {
    for (const std::string element : {"rotated_q1", "crouzeix_raviart"})
    {
      const Result result =
        solve("", {"Discretization/Element=" + element, "Mesh/X coordinates=-1, 1",
                   "Mesh/Y coordinates=-1, 1", "Mesh/Diagonals=crossed", "Mesh/Circles=all: 0, 0",
                   "Mesh/Curves=polygon", "Mesh/Initial refinement=3", "Problem/Source=1",
                   "Refinement/Maximum cycles=1"});
      EXPECT_NEAR(result.area, 32 * std::sin(2 * pi / 32), 1e-12);
    }
    EXPECT_THAT(refusal("", {"Mesh/Circles=top: 0, 0"}), HasSubstr("no short chord"));
  }
} // namespace midside::test
