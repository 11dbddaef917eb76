// The elements between the levels of a multigrid.

#include "library/caller.h"

#include <midside/fe/transfer.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/multigrid/mg_coarse.h>
#include <deal.II/multigrid/mg_matrix.h>
#include <deal.II/multigrid/mg_smoother.h>
#include <deal.II/multigrid/mg_tools.h>
#include <deal.II/multigrid/mg_transfer_matrix_free.h>
#include <deal.II/multigrid/multigrid.h>

namespace midside::test
{
  class LevelTransfers : public testing::Test
  {
  protected:
    /** Its values at the support points; for a cell mean, at the centre of gravity. */
    static GhostedVector
    plane_on_level(const Dofs &dofs, const unsigned int level)
    {
      GhostedVector vector(dofs.locally_owned_mg_dofs(level),
                           communicator_of(dofs.get_triangulation()));
      std::vector<dealii::types::global_dof_index> indices(dofs.get_fe().n_dofs_per_cell());
      for (const auto &cell : dofs.mg_cell_iterators_on_level(level))
        if (cell->is_locally_owned_on_level())
        {
          cell->get_mg_dof_indices(indices);
          for (unsigned int i = 0; i < indices.size(); ++i)
            if (vector.in_local_range(indices[i]))
              vector(indices[i]) = plane.value(
                i == 4 ? cell->barycenter()
                       : linear_mapping(cell->n_vertices())
                           .transform_unit_to_real_cell(cell, dofs.get_fe().unit_support_point(i)));
        }
      return vector;
    }
  };

  TEST_F(LevelTransfers, KeepAPlaneAndHaveTheirTranspose)
  {
    using Distributed = dealii::parallel::distributed::Triangulation<2>;
    for (const Element *element : our_elements())
    {
      if (element->n_corners == 3) // deal.II 9.4 has no levels for triangles
        continue;
      const auto mesh =
        std::make_unique<Distributed>(MPI_COMM_WORLD, Tria::limit_level_difference_at_vertices,
                                      Distributed::construct_multigrid_hierarchy);
      fill_square(*mesh, 4, distortion_for(*element));
      mesh->refine_global(2);
      Dofs dofs(*mesh);
      dofs.distribute_dofs(*element->make_fe());
      dofs.distribute_mg_dofs();
      const LevelTransfer<GhostedVector> transfer(dofs);
      for (const unsigned int level : {1, 2})
      {
        const GhostedVector on_coarse = plane_on_level(dofs, level - 1);
        const GhostedVector on_fine = plane_on_level(dofs, level);
        GhostedVector prolongated = on_fine;
        transfer.prolongate(level, prolongated, on_coarse);
        GhostedVector restricted = on_coarse;
        transfer.restrict_and_add(level, restricted, on_fine);
        EXPECT_NEAR(restricted * on_coarse, on_coarse * on_coarse + on_fine * prolongated, 1e-9);
        prolongated -= on_fine;
        EXPECT_LT(prolongated.linfty_norm(), 1e-12) << element->name;
      }
    }
  }

  /** Of CG with deal.II's V-cycle, for Poisson's problem on a square of 3 x 2^n cells each way. */
  template <typename MakeTransfer>
  unsigned int
  multigrid_iterations(const Element &element,
                       const unsigned int n,
                       const MakeTransfer &make_transfer)
  {
    using Matrix = dealii::SparseMatrix<double>;
    using Column = dealii::Vector<double>;
    Tria mesh(Tria::limit_level_difference_at_vertices);
    fill_square(mesh, element.n_corners, 0);
    mesh.refine_global(n);
    Dofs dofs(mesh);
    dofs.distribute_dofs(*element.make_fe());
    dofs.distribute_mg_dofs();
    dealii::MGConstrainedDoFs fixed;
    fixed.initialize(dofs);
    fixed.make_zero_boundary_constraints(dofs, {0});

    dealii::MGLevelObject<dealii::SparsityPattern> patterns(0, n);
    dealii::MGLevelObject<Matrix> matrices(0, n);
    dealii::FEValues<2> values(linear_mapping(element.n_corners), dofs.get_fe(),
                               reference_gauss_rule(element.n_corners, 3),
                               dealii::update_gradients | dealii::update_JxW_values);
    std::vector<dealii::types::global_dof_index> indices(values.dofs_per_cell);
    for (unsigned int level = 0; level <= n; ++level)
    {
      dealii::DynamicSparsityPattern couplings(dofs.n_dofs(level));
      dealii::MGTools::make_sparsity_pattern(dofs, couplings, level);
      patterns[level].copy_from(couplings);
      matrices[level].reinit(patterns[level]);
      for (const auto &cell : dofs.mg_cell_iterators_on_level(level))
      {
        values.reinit(cell);
        cell->get_mg_dof_indices(indices);
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
            for (const unsigned int q : values.quadrature_point_indices())
              if (i == j || !(fixed.is_boundary_index(level, indices[i]) ||
                              fixed.is_boundary_index(level, indices[j])))
                matrices[level].add(indices[i], indices[j],
                                    values.shape_grad(i, q) * values.shape_grad(j, q) *
                                      values.JxW(q));
      }
    }
    const auto transfer = make_transfer(dofs, fixed);
    dealii::FullMatrix<double> coarsest;
    coarsest.copy_from(matrices[0]);
    const dealii::MGCoarseGridHouseholder<double, Column> bottom(&coarsest);
    dealii::mg::SmootherRelaxation<dealii::PreconditionSOR<Matrix>, Column> smoother;
    smoother.initialize(matrices);
    smoother.set_steps(2);
    smoother.set_symmetric(true);
    const dealii::mg::Matrix<Column> levels(matrices);
    dealii::Multigrid<Column> cycle(levels, bottom, *transfer, smoother, smoother);
    // Without adaptivity, the finest level has the active unknowns, in the same order.
    Column load(dofs.n_dofs());
    Column solution(dofs.n_dofs());
    load.add(1);
    dealii::ReductionControl control(200, 0, 1e-10);
    dealii::SolverCG<Column>(control).solve(
      matrices[n], solution, load,
      dealii::PreconditionMG<2, Column, std::decay_t<decltype(*transfer)>>(dofs, cycle, *transfer));
    return control.last_step();
  }

  TEST_F(LevelTransfers, MakeAMultigrid)
  {
    const auto of_midside = [](const Dofs &dofs, const auto &fixed) {
      return std::make_unique<LevelTransfer<dealii::Vector<double>>>(dofs, &fixed);
    };
    const auto of_deal_ii = [](const Dofs &dofs, const auto &fixed) {
      auto transfer = std::make_unique<dealii::MGTransferPrebuilt<dealii::Vector<double>>>(fixed);
      transfer->build(dofs);
      return transfer;
    };
    const Element &element = internal::element_named("rotated_q1");
    const unsigned int on_few_levels = multigrid_iterations(element, 2, of_midside);
    EXPECT_LE(on_few_levels, 10U);
    EXPECT_LE(multigrid_iterations(element, 5, of_midside), on_few_levels + 1);
    EXPECT_LE(multigrid_iterations(element, 5, of_deal_ii), 15U);
  }

  TEST_F(LevelTransfers, OfDealIIKeepAPlaneOnVerticesAndAConstantOnEdgeMeans)
  {
    for (const Element *element : our_elements())
      if (element->n_corners == 4)
      {
        Tria mesh(Tria::limit_level_difference_at_vertices);
        fill_square(mesh, 4, 0.2);
        mesh.refine_global();
        Dofs dofs(mesh);
        dofs.distribute_dofs(*element->make_fe());
        dofs.distribute_mg_dofs();
        dealii::MGTransferPrebuilt<GhostedVector> transfer;
        transfer.build(dofs);
        std::array<GhostedVector, 2> levels = {{plane_on_level(dofs, 0), plane_on_level(dofs, 1)}};
        for (GhostedVector &vector : levels)
          if (element->has_edge_unknowns())
            vector = 1.;
        GhostedVector prolongated = levels[1];
        transfer.prolongate(1, prolongated, levels[0]);
        prolongated -= levels[1];
        // A half edge gets its parent once, with the weight 15/16 at a midpoint, and the rest
        // twice.
        EXPECT_NEAR(prolongated.linfty_norm(), element->name == "rotated_q1_midpoint" ? 1. / 16 : 0,
                    1e-12)
          << element->name;
      }
  }

  TEST_F(LevelTransfers, SayWhatTheyCannotDo)
  {
    Tria mesh(Tria::limit_level_difference_at_vertices);
    fill_square(mesh, 4, 0);
    flag_near(mesh, {0.5, 0.5}, 0.1);
    mesh.execute_coarsening_and_refinement();
    Dofs dofs(mesh);
    dofs.distribute_dofs(FE_RotatedQ1());
    dofs.distribute_mg_dofs();
    EXPECT_THAT(complaint([&] { LevelTransfer<GhostedVector>{dofs}; }),
                HasSubstr("Refine globally"));
    EXPECT_THAT(complaint([&] { dealii::MGTransferMatrixFree<2, double>().build(dofs); }),
                HasSubstr("LevelTransfer"));
  }
} // namespace midside::test
