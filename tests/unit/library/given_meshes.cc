// certify() on what a program may do to its triangulation, and what it refuses.

#include "library/smooth_problem.h"

namespace midside::test
{
  class GivenMeshes : public SmoothProblem
  {
  protected:
    /** Gives ids by the places of the active cells, so that the coarse ones do not show them. */
    static void
    label_fine_cells(Tria &mesh)
    {
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned())
        {
          cell->set_material_id(cell->center()[0] < 0.5 ? 7 : 1000);
          for (const auto &face : cell->face_iterators())
            if (face->at_boundary())
              face->set_boundary_id(face->center()[0] == 0                              ? 3
                                    : face->center()[0] == 1 && face->center()[1] < 0.5 ? 4
                                                                                        : 99);
        }
    }

    /** The material 1 borders on the upper half of the hanging edge x = 0.5, y < 0.5. */
    static std::unique_ptr<Tria>
    with_one_odd_cell()
    {
      auto mesh = empty_mesh(Kind::distributed);
      dealii::GridGenerator::subdivided_hyper_cube(*mesh, 2);
      flag_near(*mesh, {0.25, 0.25}, 0.1);
      mesh->execute_coarsening_and_refinement();
      for (const auto &cell : mesh->active_cell_iterators())
        cell->set_material_id(cell->center() == Point(0.375, 0.375) ? 1 : 0);
      return mesh;
    }
  };

  TEST_F(GivenMeshes, GiveDataByTheIdsOfFineCells)
  {
    // Two layers in series. The flux is 1 in both.
    const Lambda layers([](const Point &x) { return x[0] < 0.5 ? x[0] : 0.5 + (x[0] - 0.5) / 10; });
    const Lambda guess([&](const Point &x) { return layers.value(x) + 0.1 * x[0] * x[1]; });
    CertifyParameters parameters;
    parameters.problem.diffusion = "7: 1; 1000: 10";
    parameters.problem.dirichlet = "3: 0; 4: 0.55";
    parameters.problem.neumann = "99: nx";
    for (const unsigned int n_corners : {3, 4})
      for (const Kind kind : kinds_for(n_corners))
      {
        const auto mesh = graded_square(kind, n_corners);
        label_fine_cells(*mesh);
        Dofs dofs(*mesh);
        dofs.distribute_dofs(*internal::linear_element(n_corners).make_fe());
        const GhostedVector vector = interpolant(dofs, guess);
        parameters.goal.list = "";
        expect_around(
          certify(dofs, vector, parameters),
          root_of_integral(dofs, vector,
                           [](const auto &cell, const Point &, double, const Vector2 &gradient) {
                             const double a = cell->material_id() == 7 ? 1 : 10;
                             return a * (gradient - Point(1 / a, 0)).norm_square();
                           }),
          1.1);

        parameters.goal.list =
          "in: flux(3); hot: mean(1000); on: point(0.5, 0.3); near: point(0.45, 0.7)";
        const std::vector<double> truths = {-1, 0.525, 0.5, 0.45};
        const Certification found = certify(dofs, vector, parameters);
        EXPECT_TRUE(found.guaranteed) << joined(found.assumptions);
        for (std::size_t g = 0; g < truths.size(); ++g)
        {
          EXPECT_LE(found.goals.at(g).lower.value(), truths[g]);
          EXPECT_GE(found.goals[g].upper.value(), truths[g]);
          EXPECT_LT(found.goals[g].margin.value(), 0.01);
        }
      }
  }

  TEST_F(GivenMeshes, GivePointValuesWhereTheHalvesOfAHangingEdgeBorderOnTwoRegions)
  {
    // The singular part crosses the lower half of the edge x = 0.5 into the coarse cell.
    const auto mesh = with_one_odd_cell();
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    // Once they differ in the operator, and once only in name, where the source is a constant.
    for (const auto &[reaction, source] :
         {std::pair("0: 0; 1: 50", "0: -2; 1: -2 + 50*(x^2 - 2*y)"), {"0", "-2"}})
    {
      CertifyParameters parameters;
      parameters.problem.reaction = reaction;
      parameters.problem.source = source;
      parameters.problem.dirichlet = "x^2 - 2*y";
      parameters.goal.list = "value: point(0.45, 0.13); slope: derivative(0.45, 0.13; 0, 1)";
      const Certification found = certify(dofs, vector_for(dofs), parameters);
      EXPECT_TRUE(found.guaranteed) << joined(found.assumptions);
      EXPECT_LE(std::abs(found.goals.at(0).value + 0.0575), found.goals[0].margin.value());
      EXPECT_LE(std::abs(found.goals.at(1).value + 2), found.goals[1].margin.value());
      EXPECT_LT(found.goals[1].margin.value(), 0.05);
    }
  }

  TEST_F(GivenMeshes, GiveADerivativeOnAHangingEdgeWhoseOtherHalfIsAnInterface)
  {
    const auto mesh = with_one_odd_cell();
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    CertifyParameters parameters;
    parameters.problem.reaction = "0: 0; 1: 50";
    parameters.problem.source = "0: -2; 1: -2 + 50*(x^2 - 2*y)";
    parameters.problem.dirichlet = "x^2 - 2*y";
    parameters.goal.list =
      "on: derivative(0.5, 0.125; 1, 0); beside: derivative(0.501, 0.125; 1, 0)";
    const Certification found = certify(dofs, vector_for(dofs), parameters);
    EXPECT_TRUE(found.guaranteed) << joined(found.assumptions);
    for (const auto &[g, truth] : {std::pair(0, 1.), {1, 1.002}})
    {
      EXPECT_LE(std::abs(found.goals.at(g).value - truth), found.goals[g].margin.value());
      EXPECT_LT(found.goals[g].margin.value(), 0.05);
    }
  }

  TEST_F(GivenMeshes, MayChangeTheirBoundaryIdsWithinACoarseEdge)
  {
    Tria left;
    Tria right;
    dealii::GridGenerator::hyper_cube(left);
    dealii::GridGenerator::hyper_rectangle(right, {2, 0}, {3, 1});
    Tria both;
    dealii::GridGenerator::merge_triangulations(left, right, both);
    const auto labelled = [](const Tria &coarse) {
      std::unique_ptr<Tria> mesh = empty_mesh(Kind::distributed);
      mesh->copy_triangulation(coarse);
      mesh->refine_global(2);
      for (const auto &face : mesh->active_face_iterators())
        if (face->center()[1] == 0 && std::fmod(face->center()[0], 2) < 0.25)
          face->set_boundary_id(1);
      return mesh;
    };
    const Lambda saddle([](const Point &x) { return x[0] * x[1] + x[1]; });
    const auto certified = [&](const Tria &coarse, const CertifyParameters &parameters) {
      const auto mesh = labelled(coarse);
      Dofs dofs(*mesh);
      dofs.distribute_dofs(dealii::FE_Q<2>(1));
      return certify(dofs, interpolant(dofs, saddle), parameters);
    };

    // Each piece is held on a quarter of an edge.
    CertifyParameters parameters;
    parameters.problem.dirichlet = "1: x*y + y";
    parameters.problem.neumann = "0: nx*y + ny*(x + 1)";
    const Certification of_pieces = certified(both, parameters);
    EXPECT_TRUE(of_pieces.guaranteed);
    EXPECT_LT(of_pieces.upper, 1e-6);

    // The flux's weight jumps at a fine vertex, so it has an estimate but no interval.
    parameters = {};
    parameters.problem.dirichlet = "x*y + y";
    parameters.goal.list = "F: flux(1)";
    const GoalResult flux = certified(left, parameters).goals.at(0);
    EXPECT_FALSE(flux.guaranteed);
    EXPECT_NEAR(flux.value, -0.28125, 1e-8);
  }

  TEST_F(GivenMeshes, HaveTheirHypothesesCheckedWhereOnlyFineCellsShowAFault)
  {
    const auto mesh = graded_square(Kind::distributed);
    for (const auto &cell : mesh->active_cell_iterators())
      cell->set_material_id(cell->center().distance({0.3, 0.4}) < 0.05 ? 1 : 0);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(FE_RotatedQ1());
    for (const auto &[field, text, fault] :
         {std::tuple(&ProblemParameters::reaction, "0: 1; 1: -1", "negative"),
          {&ProblemParameters::convection, "0: 1, 0; 1: 2, 0", "continuous"}})
    {
      CertifyParameters parameters = smooth;
      parameters.problem.*field = text;
      const Certification found = certify(dofs, interpolant(dofs, u), parameters);
      EXPECT_FALSE(found.guaranteed);
      EXPECT_EQ(found.upper, infinity);
      EXPECT_THAT(joined(found.assumptions), HasSubstr(fault));
    }
  }

  TEST_F(GivenMeshes, WithAManifoldCountAsThePolygon)
  {
    const auto mesh = empty_mesh(Kind::distributed);
    dealii::GridGenerator::hyper_ball(*mesh);
    mesh->refine_global(2);
    flag_near(*mesh, {1, 0}, 0.5);
    mesh->execute_coarsening_and_refinement();
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    const GhostedVector vector = interpolant(dofs, u);
    const Certification found = certify(dofs, vector, smooth);
    expect_around(found, error_of(dofs, vector), 1.1);
    EXPECT_THAT(found.verdict, HasSubstr("polygon"));

    smooth.goal.list = "p: point(0.9, 0.1)"; // outside the coarse cells
    const GoalResult goal = certify(dofs, vector, smooth).goals.at(0);
    EXPECT_TRUE(goal.guaranteed);
    EXPECT_LE(std::abs(goal.value - u.value({0.9, 0.1})), goal.margin.value());
  }

  TEST_F(GivenMeshes, AboutAnAxisLeaveItsPartOfABoundaryAlone)
  {
    const auto mesh = graded_square(Kind::distributed, 4, 0.1);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    CertifyParameters parameters;
    parameters.problem.geometry = "axisymmetric";
    parameters.problem.dirichlet = "0: r^2 - 2*z^2";
    const GhostedVector vector =
      interpolant(dofs, Lambda([](const Point &x) { return square(x[0]) - 2 * square(x[1]); }));
    expect_around(certify(dofs, vector, parameters),
                  root_of_integral(
                    dofs, vector,
                    [](const auto &, const Point &x, double, const Vector2 &gradient) {
                      return 2 * pi * x[0] * (gradient - Point(2 * x[0], -4 * x[1])).norm_square();
                    }),
                  1.1);
  }

  TEST_F(GivenMeshes, AreRefusedWithTheCause)
  {
    const auto refusal_on = [&](const Tria &mesh,
                                const dealii::FiniteElement<2> &fe = dealii::FE_Q<2>(1)) {
      Dofs dofs(mesh);
      dofs.distribute_dofs(fe);
      return refusal([&] { certify(dofs, vector_for(dofs), smooth); });
    };
    const auto mesh = graded_square(Kind::distributed);
    EXPECT_THAT(refusal_on(*mesh, dealii::FE_Q<2>(3)), HasSubstr("FE_Q<2>(3) is not supported"));
    smooth.problem.diffusion = "1: 2";
    EXPECT_THAT(refusal_on(*mesh), HasSubstr("no region '1'"));
    smooth.problem.diffusion = "1";
    smooth.estimation.estimators = {"ainsworth"};
    EXPECT_THAT(refusal_on(*mesh, FE_RotatedQ1()), HasSubstr("solutions that Midside computes"));
    smooth.estimation = {};

    Dofs dofs(*mesh);
    EXPECT_THAT(refusal([&] { certify(dofs, dealii::Vector<double>(), smooth); }),
                HasSubstr("distribute_dofs"));
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    dealii::Vector<double> vector(dofs.n_dofs());
    EXPECT_THAT(refusal([&] { certify(dofs, dealii::Vector<double>(3), smooth); }),
                HasSubstr("3 entries"));
    vector(dofs.n_dofs() - 1) = std::nan("");
    EXPECT_THAT(refusal([&] { certify(dofs, vector, smooth); }), HasSubstr("not finite"));
    mesh->refine_global();
    EXPECT_THAT(refusal([&] { certify(dofs, vector, smooth); }), HasSubstr("mesh has changed"));

    Tria ring;
    dealii::GridGenerator::hyper_shell(ring, Point(), 1, 2);
    ring.refine_global();
    ring.begin_active()->set_refine_flag();
    ring.execute_coarsening_and_refinement();
    EXPECT_THAT(refusal_on(ring), HasSubstr("hanging vertex"));

    Tria halved;
    dealii::GridGenerator::hyper_cube(halved);
    halved.begin_active()->set_refine_flag(dealii::RefinementCase<2>::cut_x);
    halved.execute_coarsening_and_refinement();
    EXPECT_THAT(refusal_on(halved), HasSubstr("anisotropically"));

    Tria periodic;
    dealii::GridGenerator::hyper_cube(periodic, 0, 1, true);
    std::vector<dealii::GridTools::PeriodicFacePair<Tria::cell_iterator>> pairs;
    dealii::GridTools::collect_periodic_faces(periodic, 0, 1, 0, pairs);
    periodic.add_periodicity(pairs);
    EXPECT_THAT(refusal_on(periodic), HasSubstr("periodic"));

    Tria dented;
    dealii::GridGenerator::hyper_cube(dented);
    dented.refine_global();
    dented.begin_active()->vertex(3) = Point(0.1, 0.1);
    EXPECT_THAT(refusal_on(dented), HasSubstr("not convex"));
  }
} // namespace midside::test
