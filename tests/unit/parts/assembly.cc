// The fast assembly and the matrix-free product, against deal.II's plain way.

#include "spaces/assembly.h"

#include "base/deal_ii_versions.h"
#include "driver/setup.h"
#include "fe/cell_polynomial.h"
#include "support.h"

#include <midside/fe/tools.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

namespace midside::test
{
  namespace
  {
    /** Of -div(A grad u) with A = (2, 0.5, 1), on one rank. */
    dealii::FullMatrix<double>
    plain_matrix(const Triangulation &triangulation, const Element &element)
    {
      dealii::DoFHandler<2> dofs(triangulation);
      dofs.distribute_dofs(*element.make_fe());
      const dealii::FiniteElement<2> &fe = dofs.get_fe();
      dealii::AffineConstraints<double> constraints;
      make_hanging_constraints(dofs, constraints);
      constraints.close();
      dealii::FEValues<2> values(
        fe.reference_cell().get_default_linear_mapping<2>(), fe,
        reference_gauss_rule(element.n_corners, element.n_corners == 3 ? 3 : 12),
        dealii::update_gradients | dealii::update_JxW_values);
      dealii::FullMatrix<double> matrix(dofs.n_dofs());
      std::vector<dealii::types::global_dof_index> indices(fe.n_dofs_per_cell());
      for (const auto &cell : dofs.active_cell_iterators())
      {
        values.reinit(cell);
        dealii::FullMatrix<double> local(indices.size());
        for (const unsigned int q : values.quadrature_point_indices())
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              local(i, j) += as_tensor({{2, 0.5, 1}}) * values.shape_grad(i, q) *
                             values.shape_grad(j, q) * values.JxW(q);
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(local, indices, matrix);
      }
      return matrix;
    }

    void
    expect_plain_results(const Element &element, const std::string &distortion)
    {
      SCOPED_TRACE(element.name + " with the distortion " + distortion);
      midside::Setup setup(
        example("", {element.n_corners == 3 ? "Discretization/Element=crouzeix_raviart"
                                            : "Discretization/Element=q1",
                     "Mesh/Subdivisions=3, 2", "Mesh/Distortion=" + distortion,
                     "Problem/Diffusion=2, 0.5, 1"}),
        MPI_COMM_SELF);
      for (unsigned int pass = 0; pass < 2; ++pass)
        setup.forest.refine([](const CellIterator &cell) { return cell->center().norm() < 0.45; });
      const Mesh mesh(setup.forest.triangulation(), setup.forest.coarse());
      const Space space(mesh, element);
      const CellDiffusion diffusion(mesh, setup.description.problem, element.degree());
      const Stiffness stiffness(space, diffusion, false);
      const CellMatrices &matrices = stiffness.matrices(Form::gradient);
      const SparseRows rows = assemble_rows(
        space, [&](const unsigned int cell) { return matrices.matrix(cell); }, space.zero_vector());
      const dealii::FullMatrix<double> plain = plain_matrix(mesh.triangulation, element);

      Random random(4);
      const Vector is_free = space.not_hanging();
      Vector x = is_free;
      for (double &entry : x)
        entry *= random.real(-1, 1);
      Vector source = x;
      space.distribute(source);
      Vector product = space.zero_vector();
      matrices.add_product(space, 1, source, product);
      space.condense(product);
      for (unsigned int i = 0; i < x.size(); ++i)
      {
        const double expected = std::inner_product(x.begin(), x.end(), &plain(i, 0), 0.);
        double assembled = 0;
        for (std::size_t k = rows.starts[i]; k < rows.starts[i + 1]; ++k)
          assembled += rows.values[k] * x[rows.columns[k]];
        ASSERT_NEAR(assembled, expected, 1e-9);
        ASSERT_NEAR(product[i], expected, 1e-9);
      }
    }
  } // namespace

  TEST(Assembly, AgreesWithFEValuesAndAffineConstraints)
  {
    std::vector<const Element *> all = internal::elements();
    all.insert(all.end(), {&internal::quadratic_element(3), &internal::quadratic_element(4)});
    for (const Element *element : all)
      for (const char *distortion : {"0", "0.2"})
        expect_plain_results(*element, distortion);
  }

  TEST(Assembly, AFunctionKeepsItsValuesInTheModesOfTheUnitCell)
  {
    const CellGeometry quadrilateral{{{{0, 0}, {3, 0.4}, {0.2, 1}, {2.1, 1.7}}}, 4};
    const CellGeometry triangle{{{{0, 0}, {3, 0.4}, {0.2, 1}, {0.2, 1}}}, 3};
    Random random(5);
    for (const std::string &name : element_names())
    {
      const Element &element = internal::element_named(name);
      if (element.degree() > 2)
        continue;
      CellFunction u{{element, element.n_corners == 3 ? triangle : quadrilateral}, {}};
      std::generate_n(u.coefficients.begin(), u.modes.size(), [&] { return random.real(-1, 1); });
      const LocalVector of_modes = CellPolynomial(u).on_unit_cell();
      for (const Point &unit : {Point(0.1, 0.2), Point(0.7, 0.25), Point(0, 1)})
        EXPECT_NEAR(dot(of_modes, quadratic_modes(2 * unit[0] - 1, 2 * unit[1] - 1)), u.value(unit),
                    1e-14)
          << name;
    }
  }
} // namespace midside::test
