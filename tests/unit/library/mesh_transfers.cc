// The elements between meshes.

#include "library/caller.h"

#include <midside/fe/transfer.h>

#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/numerics/solution_transfer.h>

namespace midside::test
{
  class MeshTransfers : public testing::Test
  {
  protected:
    /** Refines in one place and, where deal.II can, coarsens in another. */
    static void
    flag(Tria &mesh)
    {
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->center()[0] > 0.45)
          cell->set_refine_flag();
        else if (cell->n_vertices() == 4)
          cell->set_coarsen_flag();
      mesh.prepare_coarsening_and_refinement();
    }

    template <typename VectorType>
    static void
    expect_interpolant(const Dofs &dofs,
                       const VectorType &vector,
                       const dealii::Function<2> &u,
                       const double tolerance = 1e-12)
    {
      dealii::Vector<double> expected(dofs.n_dofs());
      midside::interpolate(dofs, u, expected);
      for (const auto i : dofs.locally_owned_dofs())
        ASSERT_NEAR(vector(i), expected(i), tolerance) << dofs.get_fe().get_name();
    }

    /** One matrix for all cells keeps linear functions only on parallelograms and triangles. */
    static double
    distortion_for_matrices(const Element &element)
    {
      return element.n_corners == 4 && element.has_edge_unknowns() ? 0 : 0.2;
    }
  };

  TEST_F(MeshTransfers, OfDealIIKeepAPlaneInSerial)
  {
    for (const Element *element : our_elements())
    {
      const auto mesh =
        graded_square(Kind::serial, element->n_corners, distortion_for_matrices(*element));
      Tria old_mesh;
      old_mesh.copy_triangulation(*mesh);
      Dofs dofs(*mesh);
      Dofs old_dofs(old_mesh);
      dofs.distribute_dofs(*element->make_fe());
      old_dofs.distribute_dofs(dofs.get_fe());
      dealii::Vector<double> before(dofs.n_dofs());
      // deal.II's Debug mode compares what two cells offer relatively, which fails at a zero.
      const Lambda lifted([&](const Point &x) { return 5 + plane.value(x); });
      midside::interpolate(dofs, lifted, before);

      flag(*mesh);
      dealii::SolutionTransfer<2> transfer(dofs);
      transfer.prepare_for_coarsening_and_refinement(before);
      mesh->execute_coarsening_and_refinement();
      dofs.distribute_dofs(*element->make_fe());
      dealii::Vector<double> after(dofs.n_dofs());
      finish_serial_transfer(transfer, before, after);
      expect_interpolant(dofs, after, lifted);

      after = 0;
      dealii::VectorTools::interpolate_to_different_mesh(old_dofs, before, dofs, after);
      expect_interpolant(dofs, after, lifted);
    }
  }

  TEST_F(MeshTransfers, OfDealIIKeepAPlaneOnHalvedCells)
  {
    for (const Element *element : our_elements())
      for (const auto cut : {dealii::RefinementCase<2>::cut_x, dealii::RefinementCase<2>::cut_y})
        if (element->n_corners == 4)
        {
          std::array<Tria, 2> meshes;
          fill_square(meshes[0], 4, 0);
          fill_square(meshes[1], 4, 0);
          meshes[1].begin_active()->set_refine_flag(cut);
          meshes[1].execute_coarsening_and_refinement();
          std::array<Dofs, 2> dofs = {{Dofs(meshes[0]), Dofs(meshes[1])}};
          for (Dofs &one : dofs)
            one.distribute_dofs(*element->make_fe());
          for (const unsigned int from : {0, 1})
          {
            dealii::Vector<double> before(dofs[from].n_dofs());
            dealii::Vector<double> after(dofs[1 - from].n_dofs());
            midside::interpolate(dofs[from], plane, before);
            dealii::VectorTools::interpolate_to_different_mesh(dofs[from], before, dofs[1 - from],
                                                               after);
            expect_interpolant(dofs[1 - from], after, plane);
          }
        }
  }

  TEST_F(MeshTransfers, OfDealIIKeepAPlaneWhenDistributed)
  {
    for (const Element *element : our_elements())
      if (element->n_corners == 4)
      {
        const auto mesh = graded_square(Kind::distributed, 4, distortion_for_matrices(*element));
        Dofs dofs(*mesh);
        dofs.distribute_dofs(*element->make_fe());
        const GhostedVector before = interpolant(dofs, plane);
        flag(*mesh);
        dealii::parallel::distributed::SolutionTransfer<2, GhostedVector> transfer(dofs, true);
        transfer.prepare_for_coarsening_and_refinement(before);
        mesh->execute_coarsening_and_refinement();
        dofs.distribute_dofs(*element->make_fe());
        GhostedVector after = vector_for(dofs);
        transfer.interpolate(after);
        expect_interpolant(dofs, after, plane);
      }
  }

  TEST_F(MeshTransfers, OfMidsideKeepAPlaneOnDistortedCellsAndFollowACurvedFunction)
  {
    const Lambda wave([](const Point &x) { return std::sin(x[0] + 2 * x[1]); });
    for (const Element *element : our_elements())
      for (const Kind kind : kinds_for(element->n_corners))
      {
        const auto mesh = graded_square(kind, element->n_corners, distortion_for(*element));
        Dofs dofs(*mesh);
        dofs.distribute_dofs(*element->make_fe());
        flag(*mesh);
        MeshTransfer of_plane(dofs, interpolant(dofs, plane));
        GhostedVector before = interpolant(dofs, wave);
        dealii::AffineConstraints<double> hanging;
        make_hanging_constraints(dofs, hanging);
        hanging.close();
        before.zero_out_ghost_values();
        hanging.distribute(before);
        before.update_ghost_values();
        MeshTransfer of_wave(dofs, before);
        mesh->execute_coarsening_and_refinement();
        dofs.distribute_dofs(*element->make_fe());
        GhostedVector after(dofs.locally_owned_dofs(), communicator_of(*mesh));
        of_plane.interpolate(after);
        expect_interpolant(dofs, after, plane);
        of_wave.interpolate(after);
        expect_interpolant(dofs, after, wave, 0.04); // h^2 times the curvature
      }
  }

  TEST_F(MeshTransfers, OfMidsideTakeSystemsInAnyNumberingAndNeedNoGhosts)
  {
    const dealii::FunctionParser<2> planes("1 + x; 2*y - x; 3*x + y; 4");
    const dealii::FESystem<2> fe(FE_RotatedQ1(), 2, dealii::FE_Q<2>(2), 1, dealii::FE_DGQ<2>(0), 1);
    const auto mesh = graded_square(Kind::distributed, 4, 0.2);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(fe);
    dealii::DoFRenumbering::component_wise(dofs);
    dealii::Vector<double> before(dofs.n_dofs()); // with only the locally owned entries
    midside::interpolate(dofs, planes, before);
    flag(*mesh);
    MeshTransfer transfer(dofs, before);
    mesh->execute_coarsening_and_refinement();
    dofs.distribute_dofs(fe);
    dealii::DoFRenumbering::component_wise(dofs);
    EXPECT_THAT(complaint([&] { transfer.interpolate(before); }), HasSubstr("entries for"));
    EXPECT_THAT(complaint([&] { MeshTransfer(dofs, before); }), HasSubstr("entries for"));
    dealii::Vector<double> after(dofs.n_dofs());
    transfer.interpolate(after);
    expect_interpolant(dofs, after, planes);
    EXPECT_THAT(complaint([&] { transfer.interpolate(after); }), HasSubstr("serves once"));
  }
} // namespace midside::test
