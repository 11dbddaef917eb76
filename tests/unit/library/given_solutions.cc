// certify(), against errors that deal.II integrates.

#include "library/smooth_problem.h"

#include <midside/driver/cycle_view.h>

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/lac/trilinos_vector.h>

namespace midside::test
{
  class GivenSolutions : public SmoothProblem
  {
  protected:
    static std::vector<const Element *>
    all_elements()
    {
      std::vector<const Element *> all = internal::elements();
      all.insert(all.end(), {&internal::linear_element(3), &internal::quadratic_element(3),
                             &internal::quadratic_element(4)});
      return all;
    }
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

  TEST_F(GivenSolutions, GetGoalsAndTheResidualInOneCall)
  {
    const auto mesh = graded_square(Kind::distributed);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FE_Q<2>(1));
    smooth.goal.list = "A: point(0.5, 0.5); core: mean(0)";
    smooth.estimation.estimators = {"goal_interval", "residual"};
    const Certification found = certify(dofs, interpolant(dofs, u), smooth);
    EXPECT_TRUE(found.guaranteed);
    EXPECT_LE(std::abs(found.goals.at(0).value - u.value({0.5, 0.5})),
              found.goals[0].margin.value());
    EXPECT_GT(found.columns.at("residual"), 0);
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
} // namespace midside::test
