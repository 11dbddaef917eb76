// Every part of a communicator, one rank included, must get the same meshes and numbers.

#include "base/collective.h"
#include "support.h"

namespace midside::test
{
  namespace
  {
    void
    expect_same_as_on_one_rank(const std::string &file, const Settings &settings)
    {
      SCOPED_TRACE(file + ": " + joined(settings));
      const Result shared = solve(file, settings);
      const Result alone = solve(file, settings, MPI_COMM_SELF);
      ASSERT_EQ(shared.table.size(), alone.table.size());
      for (std::size_t i = 0; i < alone.table.size(); ++i)
        for (const auto &[name, value] : alone.table[i].entries)
          if (name != "iterations" && value)
          {
            EXPECT_NEAR(shared.table[i].at(name), *value, 1e-6 * std::abs(*value) + 1e-9)
              << name << " in cycle " << i;
          }
    }
  } // namespace

  TEST(Ranks, AgreeForEveryElementFromOneCellOn)
  {
    for (const std::string &element : element_names())
      expect_same_as_on_one_rank(
        "", {"Discretization/Element=" + element, "Problem/Exact solution=sqrt(0.01 + x + 2*y)",
             "Problem/Source=exact", "Problem/Neumann=top: exact", "Problem/Dirichlet=rest: exact",
             "Estimation/Estimators=certificate, residual", "Refinement/Maximum cycles=7"});
  }

  TEST(Ranks, AgreeForEveryEstimatorAndSolver)
  {
    for (const std::string method : {"automatic", "ml", "direct"})
      expect_same_as_on_one_rank("l_shape", {"Solver/Method=" + method, "Mesh/Initial refinement=0",
                                             "Estimation/Estimators=ainsworth",
                                             "Refinement/Maximum cycles=8"});
    expect_same_as_on_one_rank("kellogg", {"Refinement/Maximum cycles=10"});
    expect_same_as_on_one_rank("checkerboard", {"Refinement/Maximum cycles=8"});
    expect_same_as_on_one_rank("convection", {});
    expect_same_as_on_one_rank("sensor", {"Refinement/Tolerance=2e-3"});
    expect_same_as_on_one_rank("papers/ainsworth_2003_4_3", {"Refinement/Strategy=bulk"});
    expect_same_as_on_one_rank("papers/grajewski_skew_distorted", {"Refinement/Maximum cycles=2"});
    expect_same_as_on_one_rank("papers/grajewski_cylinder_point", {"Refinement/Maximum cycles=4"});
    expect_same_as_on_one_rank(
      "papers/grajewski_cylinder_flux",
      {"Refinement/Maximum cycles=4", "Discretization/Element=crouzeix_raviart"});
  }
} // namespace midside::test
