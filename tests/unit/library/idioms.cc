// The elements in systems, in collections and under mappings.

#include "library/caller.h"

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/fe/mapping_q_eulerian.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/matrix_free/matrix_free.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>

namespace midside::test
{
  class Idioms : public testing::Test
  {
  protected:
    /** That the vector satisfies the constraints, and returns how many there are. */
    static std::size_t
    expect_satisfied(dealii::AffineConstraints<double> &constraints,
                     const dealii::Vector<double> &vector)
    {
      constraints.close();
      for (const auto &line : constraints.get_lines())
      {
        double value = line.inhomogeneity;
        for (const auto &[master, weight] : line.entries)
          value += weight * vector(master);
        EXPECT_NEAR(vector(line.index), value, 1e-12);
      }
      return constraints.n_constraints();
    }

    static void
    expect_plane_under(const dealii::Mapping<2> &mapping, const Dofs &dofs)
    {
      GhostedVector vector = vector_for(dofs);
      midside::interpolate(mapping, dofs, plane, vector);
      EXPECT_LT(root_of_integral(
                  dofs, vector,
                  [&](const auto &, const Point &x, const double u, const Vector2 &gradient) {
                    return square(u - plane.value(x)) + (gradient - Point(2, -3)).norm_square();
                  },
                  &mapping),
                1e-10)
        << dofs.get_fe().get_name();
      dealii::AffineConstraints<double> constraints;
      midside::interpolate_boundary_values(mapping, dofs, 0, plane, constraints);
      dealii::Vector<double> all(dofs.n_dofs());
      std::copy(vector.begin(), vector.end(), all.begin());
      EXPECT_GT(expect_satisfied(constraints, all), 0U);
    }
  };

  TEST_F(Idioms, SystemsHaveTheConstraintsOfTheirParts)
  {
    const dealii::FunctionParser<2> planes("1 + x; 2*y - x; 3*x + y; 4 - y");
    for (const Element *element : our_elements())
    {
      const auto mesh = graded_square(Kind::serial, element->n_corners, 0.2);
      const auto count = [&](const dealii::FiniteElement<2> &fe) {
        Dofs dofs(*mesh);
        dofs.distribute_dofs(fe);
        dealii::AffineConstraints<double> constraints;
        make_hanging_constraints(dofs, constraints);
        return constraints.n_constraints();
      };
      const auto ours = element->make_fe();
      const auto linear = internal::linear_element(element->n_corners).make_fe();
      const auto quadratic = internal::quadratic_element(element->n_corners).make_fe();
      const dealii::FESystem<2> fe(*quadratic, 1, dealii::FESystem<2>(*ours, 2), 1, *linear, 1);
      EXPECT_EQ(count(fe), count(*quadratic) + 2 * count(*ours) + count(*linear));

      Dofs dofs(*mesh);
      dofs.distribute_dofs(fe);
      dealii::Vector<double> vector(dofs.n_dofs());
      midside::interpolate(dofs, planes, vector);
      dealii::AffineConstraints<double> constraints;
      make_hanging_constraints(dofs, constraints);
      const dealii::ComponentMask mask(std::vector<bool>{true, false, true, false});
      midside::interpolate_boundary_values(dofs, 0, planes, constraints, mask);
      EXPECT_EQ(expect_satisfied(constraints, vector),
                count(fe) + 3 * std::count_if(mesh->begin_active_face(),
                                              Tria::active_face_iterator(mesh->end_face()),
                                              [](const auto &face) { return face.at_boundary(); }));

      dealii::Vector<double> errors(mesh->n_active_cells());
      dealii::VectorTools::integrate_difference(
        linear_mapping(element->n_corners), dofs, vector, planes, errors,
        reference_gauss_rule(element->n_corners, 2), dealii::VectorTools::L2_norm);
      if (element->frame != Frame::mapped)
      {
        EXPECT_LT(errors.l2_norm(), 1e-12) << element->name;
      }
    }
  }

  TEST_F(Idioms, SystemsSayWhichComponentsCannotBeInterpolated)
  {
    const auto mesh = graded_square(Kind::serial);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(dealii::FESystem<2>(FE_RotatedQ1(), 1, dealii::FE_DGP<2>(0), 1));
    dealii::Vector<double> vector(dofs.n_dofs());
    EXPECT_THAT(
      complaint([&] { midside::interpolate(dofs, dealii::Functions::ZeroFunction<2>(2), vector); }),
      HasSubstr("no support points"));
    EXPECT_EQ(complaint([&] {
                midside::interpolate(dofs, plane, vector,
                                     dealii::ComponentMask(std::vector<bool>{true, false}));
              }),
              "");
    dofs.distribute_dofs(dealii::FESystem<2>(FE_RotatedQ1(), 2));
    vector.reinit(dofs.n_dofs());
    EXPECT_THAT(complaint([&] { midside::interpolate(dofs, plane, vector); }),
                HasSubstr("fewer components"));
  }

  TEST_F(Idioms, MovedAndCurvedMappingsKeepAPlane)
  {
    for (const Element *element : our_elements())
      for (const bool is_curved : {false, true})
      {
        // A mapped frame needs parallelograms.
        const dealii::FunctionParser<2> shift(
          element->frame == Frame::mapped ? "3 + y/2; x/4" : "3 + x*y/2 + y^2/9; x^2/4 - y/3");
        const dealii::FunctionParser<2> place(
          element->frame == Frame::mapped ? "3 + x + y/2; y" : "3 + x + x*y/2; y + x^2/4");
        const auto mesh = graded_square(Kind::serial, element->n_corners);
        Dofs dofs(*mesh);
        dofs.distribute_dofs(*element->make_fe());
        Dofs of_shift(*mesh);
        of_shift.distribute_dofs(
          dealii::FESystem<2>(*(is_curved ? internal::quadratic_element(element->n_corners)
                                          : internal::linear_element(element->n_corners))
                                 .make_fe(),
                              2));
        const GhostedVector places = interpolant(of_shift, place);
        expect_plane_under(dealii::MappingFEField<2, 2, GhostedVector>(of_shift, places), dofs);
        const GhostedVector shifts = interpolant(of_shift, shift);
        if (element->n_corners == 4)
          expect_plane_under(
            dealii::MappingQEulerian<2, GhostedVector>(is_curved ? 2 : 1, of_shift, shifts), dofs);
      }
    Tria disc;
    dealii::GridGenerator::hyper_ball(disc);
    disc.refine_global();
    Dofs dofs(disc);
    dofs.distribute_dofs(FE_RotatedQ1());
    expect_plane_under(dealii::MappingQ<2>(3), dofs);
  }

  TEST_F(Idioms, CollectionsShareUnknownsOfOneKindAndRefuseOthers)
  {
    const auto n_unknowns = [&](const dealii::FiniteElement<2> &left,
                                const dealii::FiniteElement<2> &right, const bool hangs = false) {
      Tria mesh;
      dealii::GridGenerator::subdivided_hyper_rectangle(mesh, {2, 1}, Point(), Point(2, 1));
      if (hangs)
        flag_near(mesh, {0.5, 0.5}, 0.1);
      mesh.execute_coarsening_and_refinement();
      Dofs dofs(mesh);
      for (const auto &cell : dofs.active_cell_iterators())
        cell->set_active_fe_index(cell->center()[0] > 1 ? 1 : 0);
      dofs.distribute_dofs(dealii::hp::FECollection<2>(left, right));
      dealii::hp::FEValues<2> values(dofs.get_fe_collection(),
                                     dealii::hp::QCollection<2>(dealii::QGauss<2>(2)),
                                     dealii::update_values);
      for (const auto &cell : dofs.active_cell_iterators())
        values.reinit(cell);
      dealii::Vector<double> vector(dofs.n_dofs());
      midside::interpolate(dofs, plane, vector);
      dealii::AffineConstraints<double> constraints;
      make_hanging_constraints(dofs, constraints);
      midside::interpolate_boundary_values(dofs, 0, plane, constraints);
      expect_satisfied(constraints, vector);
      return dofs.n_dofs();
    };
    EXPECT_EQ(n_unknowns(FE_RotatedQ1(), FE_FiveNode()), 8U);
    EXPECT_EQ(n_unknowns(FE_ParkSheen(), FE_ConstrainedRotatedQ1()), 6U);
    EXPECT_EQ(n_unknowns(FE_RotatedQ1(), dealii::FE_Nothing<2>()), 4U);
    EXPECT_EQ(n_unknowns(dealii::FE_Nothing<2>(), FE_RotatedQ1()), 4U);
    EXPECT_THAT(complaint([&] { n_unknowns(FE_RotatedQ1(), FE_ParkSheen()); }),
                HasSubstr("another kind of unknowns"));
    EXPECT_THAT(complaint([&] { n_unknowns(FE_RotatedQ1(), dealii::FE_Q<2>(1)); }),
                HasSubstr("another kind of unknowns"));
    if (!aborts_at_unknown_elements) // FE_Q is asked first
    {
      EXPECT_THAT(complaint([&] { n_unknowns(dealii::FE_Q<2>(2), FE_RotatedQ1()); }),
                  HasSubstr("another kind of unknowns"));
    }
    EXPECT_THAT(complaint([&] { n_unknowns(FE_RotatedQ1(), FE_FiveNode(), true); }),
                HasSubstr("at a hanging edge"));
  }

  TEST_F(Idioms, PointValuesProjectionsAndKellysIndicatorKeepAPlane)
  {
    Tria mesh;
    fill_square(mesh, 4, 0.2);
    Dofs dofs(mesh);
    dofs.distribute_dofs(FE_RotatedQ1());
    dealii::AffineConstraints<double> none;
    none.close();
    dealii::Vector<double> vector(dofs.n_dofs());
    dealii::VectorTools::project(dofs, none, dealii::QGauss<2>(3), plane, vector);
    EXPECT_NEAR(dealii::VectorTools::point_value(dofs, vector, Point(0.4, 0.7)),
                plane.value({0.4, 0.7}), 1e-10);
    dealii::AffineConstraints<double> on_boundary;
    dealii::VectorTools::interpolate_boundary_values(dofs, 0, plane, on_boundary);
    dealii::Vector<double> by_means(dofs.n_dofs());
    midside::interpolate(dofs, plane, by_means);
    EXPECT_EQ(expect_satisfied(on_boundary, by_means), 12U);
    dealii::Vector<float> indicators(mesh.n_active_cells());
    dealii::KellyErrorEstimator<2>::estimate(dofs, dealii::QGauss<1>(2), {}, vector, indicators);
    EXPECT_LT(indicators.linfty_norm(), 1e-9);
  }

  TEST_F(Idioms, ProjectedBoundaryValuesMissTheOtherShapeFunctionsOnAnEdge)
  {
    Tria mesh;
    fill_square(mesh, 4, 0);
    Dofs dofs(mesh);
    dofs.distribute_dofs(FE_RotatedQ1());
    const dealii::Functions::ConstantFunction<2> one(1);
    std::map<dealii::types::global_dof_index, double> values;
    dealii::VectorTools::project_boundary_values(
      dofs, {{0, static_cast<const dealii::Function<2> *>(&one)}}, dealii::QGauss<1>(3), values);
    ASSERT_EQ(values.size(), 12U);
    for (const auto &[index, value] : values)
      EXPECT_NEAR(value, 80. / 81, 1e-10);

    dealii::AffineConstraints<double> constraints;
    constraints.close();
    dealii::Vector<double> vector(dofs.n_dofs());
    dealii::VectorTools::project(dofs, constraints, dealii::QGauss<2>(3), one, vector, false,
                                 dealii::QGauss<1>(3), true);
    EXPECT_NEAR(vector(values.begin()->first), 80. / 81, 1e-10);
  }

  TEST_F(Idioms, PeriodicFacesMayDifferInLevelOnlyForVertexUnknowns)
  {
    const Lambda height([](const Point &x) { return 1 + x[1]; });
    for (const Element *element : our_elements())
      for (const bool is_graded : {false, true})
      {
        if (element->n_corners == 3)
          continue;
        Tria mesh;
        dealii::GridGenerator::hyper_cube(mesh, 0, 1, true);
        mesh.refine_global();
        flag_near(mesh, {0.25, 0.25}, is_graded ? 0.1 : 0);
        mesh.execute_coarsening_and_refinement();
        Dofs dofs(mesh);
        dofs.distribute_dofs(*element->make_fe());
        dealii::AffineConstraints<double> constraints;
        const std::string fault = complaint(
          [&] { dealii::DoFTools::make_periodicity_constraints(dofs, 0, 1, 0, constraints); });
        if (is_graded && element->has_edge_unknowns())
        {
          EXPECT_THAT(fault, HasSubstr("refined alike"));
          continue;
        }
        EXPECT_EQ(fault, "");
        dealii::Vector<double> vector(dofs.n_dofs());
        midside::interpolate(dofs, height, vector);
        EXPECT_EQ(expect_satisfied(constraints, vector),
                  (element->has_edge_unknowns() ? 2U : 3U) + (is_graded ? 1 : 0));
      }
  }

  TEST_F(Idioms, ThatNeedAReferenceCellAreRefused)
  {
    const FE_RotatedQ1 fe;
    EXPECT_THAT(complaint([&] { fe.shape_value(0, Point()); }), HasSubstr("reference cell"));
    dealii::FullMatrix<double> matrix(4);
    EXPECT_THAT(
      complaint([&] { dealii::FETools::get_interpolation_matrix(fe, dealii::FE_Q<2>(1), matrix); }),
      HasSubstr("reference cell"));
    Tria squares;
    fill_square(squares, 4, 0);
    Dofs from(squares);
    Dofs to(squares);
    from.distribute_dofs(fe);
    to.distribute_dofs(dealii::FE_Q<2>(1));
    dealii::Vector<double> result(to.n_dofs());
    EXPECT_THAT(complaint([&] {
                  dealii::FETools::interpolate(from, dealii::Vector<double>(from.n_dofs()), to,
                                               result);
                }),
                HasSubstr("reference cell"));
    EXPECT_FALSE(dealii::MatrixFree<2>::is_supported(fe));

    // For quadrilaterals, MatrixFree fails before it calls any function of the element.
    const auto mesh = graded_square(Kind::serial, 3);
    Dofs dofs(*mesh);
    dofs.distribute_dofs(FE_CrouzeixRaviart());
    dealii::AffineConstraints<double> none;
    none.close();
    EXPECT_THAT(complaint([&] {
                  dealii::MatrixFree<2>().reinit(linear_mapping(3), dofs, none,
                                                 reference_gauss_rule(3, 2));
                }),
                HasSubstr("reference cell"));
  }
} // namespace midside::test
