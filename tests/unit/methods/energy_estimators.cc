// The published estimators, against independently computed values.

#include "support.h"

namespace midside::test
{
  namespace
  {
    double
    published_square(const Row &row)
    {
      return square(row.at("ainsworth_conforming")) + square(row.at("ainsworth_nonconforming"));
    }

    double
    effectivity_square(const Row &row)
    {
      return published_square(row) / square(row.at("error_energy"));
    }

    Result
    cross_point(const std::string &alpha,
                const std::string &weights,
                const std::string &n_cycles = "1")
    {
      return solve("papers/ainsworth_2003_4_3",
                   {"Problem/Constants=alpha = " + alpha, "Estimation/Vertex weights=" + weights,
                    "Refinement/Maximum cycles=" + n_cycles, "Solver/Method=direct"});
    }
  } // namespace

  TEST(EnergyEstimators, CrouzeixRaviartOnFixedMeshes)
  {
    const Result result = solve(
      "papers/ainsworth_2003_4_1",
      {"Mesh/Initial refinement=0", "Refinement/Strategy=uniform", "Refinement/Maximum cycles=4"});
    expect_column(result, "unknowns", {13, 44, 160, 608}, 0);
    const std::array<Point, 4> squares = {{{1.6336291e-1, 3.7953904e-1},
                                           {8.1883373e-2, 1.9947078e-1},
                                           {3.6176131e-2, 8.7890531e-2},
                                           {1.5202199e-2, 3.6836997e-2}}};
    for (unsigned int i = 0; i < 4; ++i)
    {
      EXPECT_NEAR(square(result.table[i].at("error_energy")) / squares[i][0], 1, 1e-6);
      EXPECT_NEAR(published_square(result.table[i]) / squares[i][1], 1, 1e-6);
    }
    const Result with_source = solve("papers/ainsworth_2003_4_2", {"Refinement/Maximum cycles=1"});
    expect_column(with_source, "error_energy", {std::sqrt(3.8416530e-1)}, 5e-7);
    expect_column(with_source, "ainsworth_conforming", {std::sqrt(1.3034688e-1)}, 5e-7);
    expect_column(with_source, "ainsworth_nonconforming", {std::sqrt(7.4825736e-1)}, 5e-7);
  }

  TEST(EnergyEstimators, CrouzeixRaviartAdaptively)
  {
    const Result result = solve("papers/ainsworth_2003_4_1", {"Refinement/Maximum unknowns=14000"});
    for (const Row &row : result.table)
    {
      EXPECT_NEAR(std::sqrt(effectivity_square(row)), 1.48, 0.09);
      EXPECT_GE(square(row.at("ainsworth")), published_square(row));
    }
    EXPECT_LE(
      result.table.back().at("error_energy") * std::sqrt(result.table.back().at("unknowns")), 1.8);
  }

  TEST(EnergyEstimators, PermeabilityWeightsAreRobustAndEqualOnesAreNot)
  {
    EXPECT_NEAR(effectivity_square(cross_point("100", "equal").table[0]) / 1e8, 3. / 8, 1e-3);
    EXPECT_NEAR(effectivity_square(cross_point("0.01", "equal").table[0]) / 1e8, 15. / 32, 1e-3);
    // These limits are approached like 1 / alpha and alpha.
    EXPECT_NEAR(effectivity_square(cross_point("300", "diffusion").table[0]), 27. / 4, 0.05);
    EXPECT_NEAR(effectivity_square(cross_point("1/300", "diffusion").table[0]), 39. / 8, 0.05);
    for (const auto &[weights, values] :
         {std::pair("equal", std::array{49.89005022, 10.52380813, 5.36626221}),
          {"diffusion", {{4.39726826, 3.26087861, 3.09918174}}}})
    {
      const Result result = cross_point("sqrt(0.1)", weights, "3");
      for (unsigned int i = 0; i < 3; ++i)
        EXPECT_NEAR(effectivity_square(result.table[i]) / values[i], 1, 1e-7);
    }
  }

  TEST(EnergyEstimators, TheConformingTermCannotBeDropped)
  {
    const Result result = solve("papers/ainsworth_2003_4_4", {"Solver/Method=direct"});
    expect_column(result, "ainsworth_conforming", {2, 1, 0.5, 0.25, 0.125}, 1e-7);
    expect_column(result, "ainsworth_nonconforming", {0, 0, std::sqrt(8.2284433e-4)}, 1e-7, 1e-12);
    EXPECT_NEAR(square(result.table[2].at("error_energy")), 2.0475260e-1, 2e-8);

    // With the other diagonal the published terms alone fall short, and the full bound does not.
    const Row other =
      solve("papers/ainsworth_2003_4_4", {"Mesh/Diagonals=falling", "Refinement/Maximum cycles=1"})
        .table[0];
    EXPECT_NEAR(effectivity_square(other), 4 / (52. / 9), 1e-7);
    EXPECT_GE(other.at("ainsworth"), other.at("error_energy"));
  }

  TEST(EnergyEstimators, AinsworthOnSquares)
  {
    for (const std::string element : {"rotated_q1", "rotated_q1_parametric", "rotated_q1_midpoint"})
    {
      const Result result =
        solve("papers/ainsworth_2005_squares", {"Discretization/Element=" + element});
      expect_column(result, "error_energy",
                    {7.04636643e-1, 3.55213026e-1, 1.77954593e-1, 8.90203556e-2}, 1e-5);
      expect_column(result, "ainsworth_conforming",
                    {4.89003932e-1, 2.49914418e-1, 1.25672198e-1, 6.29267053e-2}, 1e-5);
      expect_column(result, "ainsworth_nonconforming",
                    {5.24091619e-1, 2.54878758e-1, 1.26312635e-1, 6.30073976e-2}, 1e-5);
    }
    EXPECT_THAT(refusal("papers/ainsworth_2005_squares", {"Discretization/Element=han"}),
                HasSubstr("does not apply"));
  }

  TEST(EnergyEstimators, ResidualOnTheLShape)
  {
    const Result uniform = solve("papers/carstensen_hu_orlando_uniform");
    expect_column(uniform, "error_energy",
                  {1.3038659e-1, 8.5028155e-2, 5.4591707e-2, 3.4774060e-2, 2.2053017e-2}, 1e-6);
    expect_column(uniform, "residual_cellwise",
                  {2.7635359e-1, 1.9097627e-1, 1.2588600e-1, 8.1310705e-2, 5.1976715e-2}, 1e-6);
    expect_column(uniform, "effectivity", {2.3237, 2.4263, 2.4758, 2.5025, 2.5180}, 0, 1e-4);
    const Result adaptive = solve("papers/carstensen_hu_orlando_adaptive");
    expect_column(adaptive, "cells", {12, 27, 42, 81, 111, 186}, 0);
    expect_column(
      adaptive, "error_energy",
      {1.3038659e-1, 8.9299495e-2, 6.6294120e-2, 4.5030212e-2, 3.6530745e-2, 2.6580615e-2}, 1e-6);
    expect_column(
      adaptive, "residual_cellwise",
      {2.7635359e-1, 2.0034217e-1, 1.5806593e-1, 1.1335362e-1, 9.6727105e-2, 7.4889266e-2}, 1e-6);
    EXPECT_FALSE(adaptive.guaranteed);
  }

  TEST(EnergyEstimators, ResidualHasItsThreeOscillations)
  {
    // On one cell: x^2 is 1/180 from the affine functions, and x is 1/12 from the constants.
    const Result result =
      solve("", {"Problem/Source=x^2", "Problem/Dirichlet=bottom: x^2",
                 "Problem/Neumann=top: x; rest: 0", "Estimation/Estimators=residual"});
    expect_column(result, "residual_oscillation_source", {std::sqrt(2. / 180)}, 1e-10);
    expect_column(result, "residual_oscillation_dirichlet", {std::sqrt(4. / 12)}, 1e-10);
    expect_column(result, "residual_oscillation_neumann", {std::sqrt(1. / 12)}, 1e-10);
  }

  TEST(EnergyEstimators, ResidualScalesLikeTheError)
  {
    const auto scaled = [](const std::string &k) {
      return solve("distorted_tensor",
                   {"Problem/Constants=k = " + k, "Problem/Diffusion=k*(2 + x*y), k/2, k",
                    "Estimation/Estimators=residual", "Refinement/Strategy=bulk"});
    };
    const Result plain = scaled("1");
    const Result large = scaled("1e6");
    for (std::size_t i = 0; i < plain.table.size(); ++i)
    {
      EXPECT_EQ(large.table[i].at("cells"), plain.table[i].at("cells"));
      EXPECT_NEAR(large.table[i].at("residual") / plain.table[i].at("residual"), 1e3, 1e-4);
    }
  }

  TEST(EnergyEstimators, MarkingByTheTrueErrorIsOptimal)
  {
    const Result result = solve(
      "l_shape", {"Estimation/Estimators=true_error, certificate", "Refinement/Tolerance=0.02"});
    EXPECT_LE(result.table.back().at("error_energy") * std::sqrt(result.table.back().at("cells")),
              0.55);
    EXPECT_FALSE(result.guaranteed);
    EXPECT_THAT(refusal("", {"Estimation/Estimators=true_error"}), HasSubstr("Exact solution"));
  }
} // namespace midside::test
