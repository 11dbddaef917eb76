// certify(), against errors that deal.II integrates.

#include "library/caller.h"

#include <midside/driver/cycle_view.h>

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/trilinos_vector.h>

namespace midside::test
{
  class GivenSolutions : public testing::Test
  {
  protected:
    GivenSolutions()
    {
      smooth.problem.source = "3*exp(x)*sin(2*y)";
      smooth.problem.dirichlet = "exp(x)*sin(2*y)";
    }

    double
    error_of(const Dofs &dofs, const GhostedVector &vector) const
    {
      return root_of_integral(dofs, vector,
                              [](const auto &, const Point &x, double, const Vector2 &gradient) {
                                return (gradient - gradient_at(x)).norm_square();
                              });
    }

    static Vector2
    gradient_at(const Point &x)
    {
      return std::exp(x[0]) * Point(std::sin(2 * x[1]), 2 * std::cos(2 * x[1]));
    }

    static void
    expect_around(const Certification &found, const double error, const double sharpness = infinity)
    {
      EXPECT_TRUE(found.guaranteed) << joined(found.assumptions);
      EXPECT_LE(found.lower, error);
      EXPECT_GE(found.upper, error);
      EXPECT_LE(found.upper, sharpness * error);
    }

    static std::vector<const Element *>
    all_elements()
    {
      std::vector<const Element *> all = internal::elements();
      all.insert(all.end(), {&internal::linear_element(3), &internal::quadratic_element(3),
                             &internal::quadratic_element(4)});
      return all;
    }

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

    const Lambda u{[](const Point &x) { return std::exp(x[0]) * std::sin(2 * x[1]); }};
    CertifyParameters smooth;
  };

  TEST_F(GivenSolutions, AreBracketedForEachElementOnEachKindOfTriangulation)
  {
    for (const Element *element : all_elements())
    {
      std::optional<double> on_first;
      for (const Kind kind : kinds_for(element->n_corners))
      {
        SCOPED_TRACE(element->name + " " + std::to_string(static_cast<int>(kind)));
        const auto mesh = graded_square(kind, element->n_corners, 0.2);
        Dofs dofs(*mesh);
        dofs.distribute_dofs(*element->make_fe());
        const GhostedVector vector = interpolant(dofs, u);
        const Certification found = certify(dofs, vector, smooth);
        const bool is_quadratic = element == &internal::quadratic_element(element->n_corners);
        expect_around(found, error_of(dofs, vector),
                      is_quadratic            ? 2.2
                      : element->degree() > 2 ? 1.5
                                              : 1.1);
        if (kind != Kind::distributed) // whose balance adds cells
        {
          EXPECT_NEAR(found.upper, on_first.value_or(found.upper), 0.01 * found.upper);
        }
        on_first = found.upper;

        ASSERT_EQ(found.indicators.size(), mesh->n_active_cells());
        const double own = found.indicators.norm_sqr();
        EXPECT_NEAR(std::sqrt(kind == Kind::distributed ? mpi::sum(own, MPI_COMM_WORLD) : own),
                    found.upper, 1e-5 * found.upper);
      }
    }
  }

  TEST_F(GivenSolutions, KeepTrueBoundsWhicheverEntryIsWrong)
  {
    // Boundary values and hanging entries are among them.
    for (const Element *element : all_elements())
    {
      const auto mesh = empty_mesh(element->n_corners == 4 ? Kind::distributed : Kind::shared);
      fill_square(*mesh, element->n_corners, 0.2);
      flag_near(*mesh, {0.2, 0.2}, 0.2);
      mesh->execute_coarsening_and_refinement();
      Dofs dofs(*mesh);
      dofs.distribute_dofs(*element->make_fe());
      for (dealii::types::global_dof_index i = 0; i < dofs.n_dofs();
           i += element->name == "q1" || element->name == "rotated_q1" ? 1 : 5)
      {
        SCOPED_TRACE(element->name + " " + std::to_string(i));
        GhostedVector vector = interpolant(dofs, u);
        if (vector.in_local_range(i))
          vector(i) += i % 2 == 0 ? 100 : -0.3;
        vector.update_ghost_values();
        expect_around(certify(dofs, vector, smooth), error_of(dofs, vector), 2.5);
      }
    }
  }

  TEST_F(GivenSolutions, GetTheProgramsOwnBoundsAndIntervals)
  {
    for (const std::string element : {"rotated_q1", "park_sheen", "q1", "crouzeix_raviart"})
      for (const Settings &more :
           {Settings{}, Settings{"Goal/Quantity=point", "Goal/Point=0.3, 0.4"},
            Settings{"Estimation/Estimators=residual"},
            Settings{"Problem/Reaction=10", "Problem/Convection=1, 2"}})
      {
        const Parameters parameters =
          example("", Settings{"Discretization/Element=" + element, "Mesh/Initial refinement=2",
                               "Problem/Source=exp(3*x)", "Problem/Dirichlet=300 + x*y^3",
                               "Refinement/Maximum cycles=3"} +
                        more);
        RunOptions options;
        options.write_files = false;
        unsigned int n_compared = 0;
        options.on_cycle = [&](const CycleView &view) {
          const Certification found =
            certify(view.solution().dof_handler, view.solution().vector,
                    {parameters.problem, parameters.goal, parameters.estimation, {}});
          for (const char *name :
               {"lower_bound", "upper_bound", "goal_lower", "goal_upper", "residual"})
            if (const std::optional<double> value = view.columns().find(name))
            {
              EXPECT_NEAR(found.columns.at(name), *value, 1e-8 * *value) << element << " " << name;
              ++n_compared;
            }
          dealii::Vector<float> difference = view.indicators();
          difference -= found.indicators;
          EXPECT_LE(difference.linfty_norm(), 1e-4 * found.indicators.linfty_norm());
        };
        run(parameters, options);
        EXPECT_GE(n_compared, 3U);
      }
  }

  TEST_F(GivenSolutions, MayBeInAnyVectorAndNumbering)
  {
    const auto mesh = graded_square(Kind::distributed);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FE_Q<2>(2));
    const double upper = certify(dofs, interpolant(dofs, u), smooth).upper;
    dealii::DoFRenumbering::Cuthill_McKee(dofs);
    const GhostedVector vector = interpolant(dofs, u);
    dealii::TrilinosWrappers::MPI::Vector without_ghosts(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    dealii::Vector<float> single(dofs.n_dofs());
    for (const auto i : dofs.locally_owned_dofs())
      single(i) = static_cast<float>(without_ghosts(i) = vector(i));
    without_ghosts.compress(dealii::VectorOperation::insert);
    EXPECT_NEAR(certify(dofs, without_ghosts, smooth).upper, upper, 1e-12);
    EXPECT_NEAR(certify(dofs, single, smooth).upper, upper, 1e-4 * upper);
  }

  TEST_F(GivenSolutions, TakeDataByTheIdsOfFineCells)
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

  TEST_F(GivenSolutions, GetPointValuesWhereTheHalvesOfAHangingEdgeBorderOnTwoRegions)
  {
    // The singular part crosses the lower half of the edge x = 0.5 into the coarse cell.
    const auto mesh = empty_mesh(Kind::distributed);
    dealii::GridGenerator::subdivided_hyper_cube(*mesh, 2);
    flag_near(*mesh, {0.25, 0.25}, 0.1);
    mesh->execute_coarsening_and_refinement();
    for (const auto &cell : mesh->active_cell_iterators())
      cell->set_material_id(cell->center() == Point(0.375, 0.375) ? 1 : 0);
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

  TEST_F(GivenSolutions, AreNotGuaranteedIfTheirSquaresUnderflow)
  {
    const auto mesh = graded_square(Kind::distributed);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    GhostedVector vector = interpolant(dofs, u);
    vector *= 1e-200;
    EXPECT_THAT(joined(certify(dofs, vector, {}).assumptions), HasSubstr("underflow"));
    EXPECT_TRUE(certify(dofs, vector_for(dofs), {}).guaranteed);
  }

  TEST_F(GivenSolutions, HaveTheirHypothesesCheckedWhereOnlyFineCellsShowAFault)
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

  TEST_F(GivenSolutions, OnAManifoldAreCertifiedForThePolygon)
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

  TEST_F(GivenSolutions, AboutAnAxisLeaveItsPartOfABoundaryAlone)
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

  TEST_F(GivenSolutions, RestOnQuadratureIfAFunctionVaries)
  {
    const auto mesh = graded_square(Kind::distributed, 4, 0.2);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    const GhostedVector vector = interpolant(dofs, u);
    const dealii::FunctionParser<2> scalar("1 + x*y");
    const dealii::FunctionParser<2> pair("1 + x*y; 2 - y^2/2");
    const dealii::Functions::ConstantFunction<2> three(3);
    for (const auto &[field, formula, text] :
         {std::tuple(&ProblemParameters::source, "1 + x*y", "f"),
          {&ProblemParameters::diffusion, "1 + x*y", "f"},
          {&ProblemParameters::reaction, "1 + x*y", "f"},
          {&ProblemParameters::convection, "1 + x*y, 2 - y^2/2", "b_0, b_1"},
          {&ProblemParameters::dirichlet, "exp(x)*sin(2*y)", "u"},
          {&ProblemParameters::source, "3*x", "three*x"}})
    {
      CertifyParameters parameters = smooth;
      parameters.functions = {{"f", &scalar}, {"b", &pair}, {"u", &u}, {"three", &three}};
      parameters.problem.*field = formula;
      const Certification by_formula = certify(dofs, vector, parameters);
      EXPECT_TRUE(by_formula.guaranteed); // functions that no formula names do no harm
      parameters.problem.*field = text;
      const Certification found = certify(dofs, vector, parameters);
      EXPECT_NEAR(found.upper, by_formula.upper, 0.01 * found.upper) << text;
      EXPECT_NEAR(found.lower, by_formula.lower, 0.05 * found.upper) << text;
      EXPECT_EQ(found.guaranteed, std::string(text) == "three*x");
      if (!found.guaranteed)
      {
        EXPECT_THAT(found.assumptions,
                    testing::AllOf(testing::Not(testing::IsEmpty()),
                                   testing::Each(HasSubstr("rests on quadrature"))));
      }
    }
  }

  TEST_F(GivenSolutions, RestOnQuadratureEvenIfNoSampleShowsTheFunctionToVary)
  {
    const auto mesh = graded_square(Kind::distributed);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    const Lambda one([](const Point &) { return 1.; });
    smooth.functions["one"] = &one;
    for (std::string *field : {&smooth.problem.diffusion, &smooth.problem.dirichlet})
    {
      const std::string before = std::exchange(*field, "one");
      EXPECT_FALSE(certify(dofs, vector_for(dofs), smooth).guaranteed);
      *field = before;
    }
    smooth.goal.quantity = "integral";
    smooth.goal.weight = "one";
    EXPECT_FALSE(certify(dofs, vector_for(dofs), smooth).goals.at(0).guaranteed);
  }

  TEST_F(GivenSolutions, AreRefusedWithTheCause)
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
