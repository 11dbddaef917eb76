#include "discretization/averaging.h"

#include "base/collective.h"
#include "discretization/boundary_values.h"
#include "discretization/loads.h"
#include "fe/cell_polynomial.h"
#include "geometry/gauss.h"
#include "problem/diffusion.h"

namespace midside
{
  NodeWeights
  diffusion_weights(const Mesh &mesh, const Operator &op)
  {
    std::vector<double> weights(mesh.n_owned);
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        weights[c] = std::sqrt(
          eigenvalues(typical_diffusion(op.diffusion[mesh.cells[c].region], mesh.geometry(c)))
            .high);
    });
    return [weights = std::move(weights)](const unsigned int cell, unsigned int /*node*/) {
      return weights[cell];
    };
  }

  NodeWeights
  angle_weights(const Mesh &mesh)
  {
    return [&mesh](const unsigned int cell, const unsigned int node) {
      return mesh.geometry(cell).angle(node);
    };
  }

  Vector
  summed_weights(const Space &conforming, const NodeWeights &weights)
  {
    Vector sums = conforming.zero_vector();
    for (unsigned int c = 0; c < conforming.mesh.n_owned; ++c)
      for (unsigned int i = 0; i < conforming.n_per_cell; ++i)
        sums[conforming.indices(c)[i]] += weights(c, i);
    conforming.sum_over_ranks(sums);
    return sums;
  }

  Vector
  averaged(const Space &conforming, const Solution &solution, const NodeWeights &weights)
  {
    Assert(conforming.element.unknowns == Unknowns::nodal_values, dealii::ExcInternalError());
    const std::vector<LaneVector> nodes = nodes_in_lanes(conforming.element);
    Vector function = conforming.zero_vector();
    Vector sums = conforming.zero_vector();
    for (unsigned int c = 0; c < conforming.mesh.n_owned; ++c)
    {
      const LocalVector values = CellPolynomial(solution.on(c)).values(nodes);
      for (unsigned int i = 0; i < conforming.n_per_cell; ++i)
      {
        const double weight = weights(c, i);
        function[conforming.indices(c)[i]] += weight * values[i];
        sums[conforming.indices(c)[i]] += weight;
      }
    }
    conforming.sum_over_ranks(function);
    conforming.sum_over_ranks(sums);
    std::transform(function.begin(), function.end(), sums.begin(), function.begin(),
                   std::divides<>());
    conforming.distribute(function);
    return function;
  }

  double
  impose_dirichlet(const Space &conforming,
                   const Problem &problem,
                   const RightHandSides &data,
                   Vector &function)
  {
    const Vector mask = on_dirichlet_boundary(conforming, problem.op);
    const DirichletValues given = dirichlet_values(conforming, problem, data);
    for (std::size_t i = 0; i < mask.size(); ++i)
      if (mask[i] != 0)
        function[i] = given.values[i];
    conforming.distribute(function);
    return given.largest_jump;
  }

  Vector
  vertex_interpolant(const Space &linear, const Space &quadratic, const Vector &function)
  {
    Vector result = linear.zero_vector();
    for (unsigned int c = 0; c < linear.mesh.n_owned; ++c)
      for (unsigned int v = 0; v < linear.n_per_cell; ++v)
        result[linear.indices(c)[v]] = function[quadratic.indices(c)[v]];
    linear.distribute(result);
    return result;
  }

  void
  subtract_mean(const Space &space, const Operator &op, Vector &function)
  {
    double integral = 0;
    for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
    {
      const CellFunction u = space.function(c, function);
      const CellGeometry &cell = space.mesh.geometry(c);
      for_gauss_points(cell,
                       (space.element.degree() + (op.is_axisymmetric ? 1 : 0)) / 2 + 2 +
                         points_for_curves(cell),
                       [&](const Point &unit, const double area) {
                         integral += area * op.weight(cell.map(unit)) * u.value(unit);
                       });
    }
    const double mean = mpi::sum(integral, space.mesh.communicator) / volume_of(space.mesh, op);
    for (double &unknown : function)
      unknown -= mean;
  }
} // namespace midside
