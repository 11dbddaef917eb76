// The elements as a plain deal.II program uses them.

#include "base/deal_ii_versions.h"
#include "support.h"

#include <midside/fe/elements.h>
#include <midside/fe/tools.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

namespace midside::test
{
  class FiniteElements : public testing::TestWithParam<std::string>
  {
  protected:
    void
    build(const double distortion)
    {
      if (element.n_corners == 3)
        dealii::GridGenerator::subdivided_hyper_cube_with_simplices(triangulation, 3);
      else
        dealii::GridGenerator::subdivided_hyper_cube(triangulation, 3);
      Random random(2);
      dealii::GridTools::transform(
        [&](const Point &x) {
          return Point(2 * x[0] + 0.3 * x[1], x[1]) +
                 distortion / 3 * Point(random.real(-1, 1), random.real(-1, 1));
        },
        triangulation);
      std::next(triangulation.begin_active(), 4)->set_refine_flag();
      triangulation.execute_coarsening_and_refinement();
      dof_handler.distribute_dofs(*fe);
    }

    const dealii::Mapping<2> &
    mapping() const
    {
      return fe->reference_cell().get_default_linear_mapping<2>();
    }

    /** A plane, checked against the function that has its unknowns. */
    void
    expect_plane(const dealii::FEValuesBase<2> &values,
                 const dealii::Vector<double> &unknowns) const
    {
      std::vector<double> u(values.n_quadrature_points);
      std::vector<Vector2> gradients(u.size());
      values.get_function_values(unknowns, u);
      values.get_function_gradients(unknowns, gradients);
      for (std::size_t q = 0; q < u.size(); ++q)
      {
        EXPECT_NEAR(u[q], plane.value(values.quadrature_point(q)), 1e-12);
        EXPECT_LT((gradients[q] - Point(2, -3)).norm(), 1e-11);
      }
    }

    const Element &element = internal::element_named(GetParam());
    const std::unique_ptr<dealii::FiniteElement<2>> fe = element.make_fe();
    dealii::Triangulation<2> triangulation;
    dealii::DoFHandler<2> dof_handler{triangulation};
    const dealii::ScalarFunctionFromFunctionObject<2> plane{
      [](const Point &x) { return 1 + 2 * x[0] - 3 * x[1]; }};
  };

  TEST_P(FiniteElements, AreKnownByName)
  {
    EXPECT_EQ((dealii::FETools::get_fe_by_name<2, 2>(fe->get_name())->get_name()), fe->get_name());
    EXPECT_EQ(fe->clone()->get_name(), fe->get_name());
  }

  TEST_P(FiniteElements, InterpolatePlanesOnCellsFacesAndSubfaces)
  {
    build(element.frame == Frame::mapped ? 0 : 0.2);
    dealii::Vector<double> unknowns(dof_handler.n_dofs());
    midside::interpolate(dof_handler, plane, unknowns);
    const auto flags =
      dealii::update_values | dealii::update_gradients | dealii::update_quadrature_points;
    dealii::FEValues<2> on_cell(mapping(), *fe, reference_gauss_rule(element.n_corners, 2), flags);
    dealii::FEFaceValues<2> on_face(mapping(), *fe, dealii::QGauss<1>(2), flags);
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      on_cell.reinit(cell);
      expect_plane(on_cell, unknowns);
      for (const unsigned int f : cell->face_indices())
      {
        on_face.reinit(cell, f);
        expect_plane(on_face, unknowns);
        if (element.n_corners == 4 && cell->face(f)->has_children())
        {
          dealii::FESubfaceValues<2> on_subface(mapping(), *fe, dealii::QGauss<1>(2), flags);
          on_subface.reinit(cell, f, 1);
          expect_plane(on_subface, unknowns);
        }
      }
    }
  }

  TEST_P(FiniteElements, HaveConstraintsThatAPlaneSatisfies)
  {
    build(0.2);
    dealii::AffineConstraints<double> constraints;
    make_hanging_constraints(dof_handler, constraints);
    const unsigned int n_hanging =
      element.n_corners == 4 ? 4 : 2; // the refined triangle has a boundary edge
    EXPECT_EQ(constraints.n_constraints(), n_hanging);
    midside::interpolate_boundary_values(dof_handler, 0, plane, constraints);
    EXPECT_EQ(constraints.n_constraints(), n_hanging + (element.n_corners == 4 ? 12 : 13));
    constraints.close();
    dealii::Vector<double> unknowns(dof_handler.n_dofs());
    midside::interpolate(dof_handler, plane, unknowns);
    dealii::Vector<double> constrained = unknowns;
    constraints.set_zero(constrained);
    constraints.distribute(constrained);
    constrained -= unknowns;
    EXPECT_LT(constrained.linfty_norm(), 1e-13);

    if (element.has_edge_unknowns())
    {
      dealii::AffineConstraints<double> reversed;
      dealii::deal_II_exceptions::disable_abort_on_exception();
      EXPECT_ANY_THROW(dealii::DoFTools::make_hanging_node_constraints(dof_handler, reversed));
    }
  }

  TEST_P(FiniteElements, HaveDerivativesThatMatchDifferences)
  {
    build(0.2);
    const Point unit(0.3, 0.2);
    const Point step(6e-6, 8e-6);
    dealii::FEValues<2> values(
      mapping(), *fe, dealii::Quadrature<2>({unit, unit + step, Point(unit - step)}, {1, 1, 1}),
      dealii::update_values | dealii::update_gradients | dealii::update_hessians |
        dealii::update_quadrature_points);
    values.reinit(dof_handler.begin_active());
    const Vector2 span = values.quadrature_point(1) - values.quadrature_point(2);
    for (const unsigned int i : values.dof_indices())
    {
      EXPECT_NEAR(values.shape_value(i, 1) - values.shape_value(i, 2),
                  values.shape_grad(i, 0) * span, 1e-11);
      EXPECT_LT(
        (values.shape_grad(i, 1) - values.shape_grad(i, 2) - values.shape_hessian(i, 0) * span)
          .norm(),
        1e-9);
    }
  }

  TEST_P(FiniteElements, WorkWithDataOutAndVectorTools)
  {
    build(0);
    dealii::Vector<double> unknowns(dof_handler.n_dofs());
    dealii::VectorTools::interpolate(mapping(), dof_handler, plane, unknowns);
    dealii::DataOut<2> out;
    out.attach_dof_handler(dof_handler);
    out.add_data_vector(unknowns, "u");
    out.build_patches(mapping());
    ASSERT_EQ(out.get_patches().size(), triangulation.n_active_cells());
    for (const auto &patch : out.get_patches())
      EXPECT_NEAR(patch.data(0, 1), plane.value(patch.vertices[1]), 1e-5);
  }

  INSTANTIATE_TEST_SUITE_P(Ours,
                           FiniteElements,
                           testing::ValuesIn([] {
                             std::vector<std::string> names = element_names();
                             names.erase(std::find(names.begin(), names.end(), "q1"));
                             return names;
                           }()),
                           name_of_test);
} // namespace midside::test
