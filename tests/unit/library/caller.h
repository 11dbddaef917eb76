// What a deal.II program of a user has: a triangulation, a vector, and the true error.

#pragma once

#include "base/collective.h"
#include "base/deal_ii_versions.h"
#include "support.h"

#include <midside/driver/certify.h>
#include <midside/fe/elements.h>
#include <midside/fe/tools.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

namespace midside::test
{
  using Tria = dealii::Triangulation<2>;
  using Dofs = dealii::DoFHandler<2>;
  using GhostedVector = dealii::LinearAlgebra::distributed::Vector<double>;
  using Lambda = dealii::ScalarFunctionFromFunctionObject<2>;

  inline const Lambda plane([](const Point &x) { return 1 + 2 * x[0] - 3 * x[1]; });

  enum class Kind
  {
    serial,
    shared,
    shared_with_artificial_cells,
    distributed
  };

  inline std::vector<Kind>
  kinds_for(const unsigned int n_corners)
  {
    std::vector<Kind> kinds = {Kind::serial, Kind::shared, Kind::shared_with_artificial_cells,
                               Kind::distributed};
    kinds.resize(n_corners); // p4est takes no triangles
    return kinds;
  }

  inline std::unique_ptr<Tria>
  empty_mesh(const Kind kind)
  {
    using Shared = dealii::parallel::shared::Triangulation<2>;
    using Distributed = dealii::parallel::distributed::Triangulation<2>;
    if (kind == Kind::serial)
      return std::make_unique<Tria>();
    if (kind == Kind::distributed)
      return std::make_unique<Distributed>(MPI_COMM_WORLD);
    return std::make_unique<Shared>(MPI_COMM_WORLD, Tria::none, kind != Kind::shared,
                                    Shared::partition_zorder);
  }

  /** The unit square in 3 x 3 cells, whose inner vertices move by the given share of a cell. */
  inline void
  fill_square(Tria &mesh, const unsigned int n_corners, const double distortion)
  {
    Tria coarse(mesh.get_mesh_smoothing());
    if (n_corners == 3)
      dealii::GridGenerator::subdivided_hyper_cube_with_simplices(coarse, 3);
    else
      dealii::GridGenerator::subdivided_hyper_cube(coarse, 3);
    Random random(5);
    dealii::GridTools::transform(
      [&](const Point &x) {
        const bool is_inner = std::max(std::abs(x[0] - 0.5), std::abs(x[1] - 0.5)) < 0.4;
        return x + (is_inner ? distortion / 3 : 0) * Point(random.real(-1, 1), random.real(-1, 1));
      },
      coarse);
    mesh.copy_triangulation(coarse);
  }

  inline void
  flag_near(Tria &mesh, const Point &place, const double radius)
  {
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->center().distance(place) < radius)
        cell->set_refine_flag();
  }

  /** With hanging nodes on two levels. */
  inline std::unique_ptr<Tria>
  graded_square(const Kind kind, const unsigned int n_corners = 4, const double distortion = 0)
  {
    std::unique_ptr<Tria> mesh = empty_mesh(kind);
    fill_square(*mesh, n_corners, distortion);
    mesh->refine_global();
    for (const double radius : {0.4, 0.2})
    {
      flag_near(*mesh, {0.3, 0.4}, radius);
      mesh->execute_coarsening_and_refinement();
    }
    return mesh;
  }

  inline GhostedVector
  vector_for(const Dofs &dofs)
  {
    return {dofs.locally_owned_dofs(), dealii::DoFTools::extract_locally_relevant_dofs(dofs),
            communicator_of(dofs.get_triangulation())};
  }

  /** By the element's own functionals, and with the ghost entries. */
  inline GhostedVector
  interpolant(const Dofs &dofs, const dealii::Function<2> &u)
  {
    GhostedVector vector = vector_for(dofs);
    dealii::Vector<double> all(dofs.n_dofs());
    if (dynamic_cast<const FE_Nonconforming *>(&dofs.get_fe().base_element(0)) != nullptr)
      midside::interpolate(dofs, u, all);
    else
      dealii::VectorTools::interpolate(linear_mapping(dofs.begin()->n_vertices()), dofs, u, all);
    for (const auto i : dofs.locally_owned_dofs())
      vector(i) = all(i);
    vector.update_ghost_values();
    return vector;
  }

  /** The root of the integral of density(cell, x, u_h, grad u_h), by deal.II's means alone. */
  template <typename Density>
  double
  root_of_integral(const Dofs &dofs,
                   const GhostedVector &vector,
                   const Density &density,
                   const dealii::Mapping<2> *mapping = nullptr)
  {
    const unsigned int n_corners = dofs.begin()->n_vertices();
    const dealii::Quadrature<2> rule =
      n_corners == 4 ? reference_gauss_rule(4, 9) : reference_gauss_rule(3, 4);
    dealii::FEValues<2> values(mapping != nullptr ? *mapping : linear_mapping(n_corners),
                               dofs.get_fe(), rule,
                               dealii::update_values | dealii::update_gradients |
                                 dealii::update_quadrature_points | dealii::update_JxW_values);
    std::vector<double> u(rule.size());
    std::vector<Vector2> gradients(rule.size());
    double sum = 0;
    for (const auto &cell : dofs.active_cell_iterators())
      if (cell->is_locally_owned())
      {
        values.reinit(cell);
        values.get_function_values(vector, u);
        values.get_function_gradients(vector, gradients);
        for (unsigned int q = 0; q < rule.size(); ++q)
          sum += values.JxW(q) * density(cell, values.quadrature_point(q), u[q], gradients[q]);
      }
    return std::sqrt(mpi::sum(sum, communicator_of(dofs.get_triangulation())));
  }

  /** The text of any exception that @p action throws; empty if it throws none. */
  inline std::string
  complaint(const std::function<void()> &action)
  {
    try
    {
      action();
    }
    catch (const std::exception &error)
    {
      // deal.II breaks its messages into lines.
      std::istringstream words(error.what());
      return joined({std::istream_iterator<std::string>(words), {}}, " ");
    }
    return "";
  }

  inline std::vector<const Element *>
  our_elements()
  {
    std::vector<const Element *> ours = internal::elements();
    ours.pop_back(); // q1 is deal.II's
    return ours;
  }

  /** Mapped frames hold the linear functions only on parallelograms. */
  inline double
  distortion_for(const Element &element)
  {
    return element.frame == Frame::mapped && element.has_edge_unknowns() ? 0 : 0.2;
  }
} // namespace midside::test
