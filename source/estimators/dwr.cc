// For the indicators the sum in dwr.h is regrouped into terms that are small one by one:
// - rho(u_h)(z - I z), with the vertex interpolant I, by a partition of unity;
// - rho(u_h)(I z), the consistency error: by Galerkin orthogonality only what the element's space
//   misses of I z counts, and the part that a flux goal has on the Dirichlet boundary;
// - the dual residual tested with u_h - s, less the mean dual flux times the jump's zero mean.

#include "estimators/dwr.h"

#include "base/collective.h"
#include "discretization/averaging.h"
#include "discretization/boundary_values.h"
#include "discretization/traces.h"
#include "estimators/arc_error.h"
#include "estimators/partition_of_unity.h"
#include "geometry/gauss.h"
#include "postprocess/dirichlet_jumps.h"

namespace midside
{
  namespace
  {
    /**
     * The mean conormal flux of z over each inner edge, the same from both sides but for its sign.
     */
    std::vector<EdgeValues>
    mean_dual_fluxes(const Space &space, const Vector &z, const Operator &op)
    {
      const Mesh &mesh = space.mesh;
      const Traces traces(space, z, op);
      const auto at_midpoint = [&](const CellEdge &side) {
        const Cell &cell = mesh.cells[side.cell];
        const Trace trace = traces(side, 0.5);
        const LowerOrder terms(
          from_inside(op.lower_order[cell.region], cell.geometry, side.edge, 0.5));
        return trace.flux + terms.convection * cell.geometry.normal(side.edge, 0.5) * trace.value;
      };
      std::vector<EdgeValues> fluxes(mesh.cells.size());
      collectively(mesh.communicator, [&] {
        for (const Facet &facet : mesh.facets)
        {
          const auto [first, second] = facet.sides;
          const double flux = facet.is_hanging() ? at_midpoint(second)
                                                 : (at_midpoint(second) - at_midpoint(first)) / 2;
          fluxes[first.cell][first.edge] = -flux;
          fluxes[second.cell][second.edge] = flux;
        }
      });
      return fluxes;
    }

    class WeightedResiduals
    {
    public:
      WeightedResiduals(const SolvedMesh &solved,
                        const ConformingSpaces &spaces,
                        DualProblem &dual_problem)
        : partition(spaces.linear())
        , cell_terms(solved.mesh.n_owned)
        , solved(solved)
        , goal(dual_problem.functional)
        , linear(spaces.linear())
        , quadratic(spaces.quadratic())
        , degree(3 + std::max(2U, solved.space.element.degree()))
        , s(averaged(quadratic, solved.solution, equal_weights))
        , z(dual_problem.solvers.on_quadratic_space()
              .solve(goal.dual_data, goal.point_load(quadratic))
              .unknowns)
        , z_linear(vertex_interpolant(linear, quadratic, z))
        , z_inner(z_linear)
        , layer(linear.zero_vector())
        , dual_fluxes(mean_dual_fluxes(quadratic, z, solved.problem.op))
        , has_jumping_weight(
            find_weight_jump(goal.goal, *dual_problem.goal.mesh, solved.problem.op))
      {
        impose_dirichlet(quadratic, solved.problem, solved.problem.data, s);
        if (solved.problem.op.is_floating())
          subtract_mean(quadratic, solved.problem.op, s);
        const Vector on_dirichlet = on_dirichlet_boundary(linear, solved.problem.op);
        for (std::size_t i = 0; i < z_inner.size(); ++i)
          z_inner[i] *= 1 - on_dirichlet[i];
        linear.distribute(z_inner);

        const double value = dual_problem.goal_value();
        collectively(solved.mesh.communicator, [&] {
          for (unsigned int c = 0; c < solved.mesh.n_owned; ++c)
            add_cell(c, value);
          for (const BoundaryEdge &edge : solved.mesh.boundary_edges)
            add_boundary(edge, value);
        });
        // The layer's residual is a flux, which J(u_h) cancels at each vertex.
        linear.condense(layer);
        for (unsigned int i = 0; i < linear.n_owned(); ++i)
          partition.add(i, (z_linear[i] - z_inner[i]) * layer[i]);
      }

      /** This rank's part of J(u), less the goal's known part; and the arcs' share in that. */
      double corrected = 0;
      double of_arcs = 0;
      PartitionOfUnity partition;
      std::vector<double> cell_terms;

    private:
      /** The element's function that agrees with a conforming linear one in its functionals. */
      CellFunction
      in_element(const unsigned int c, const CellFunction &function) const
      {
        LocalVector unknowns{};
        for (unsigned int i = 0; i < solved.space.n_per_cell; ++i)
          unknowns[i] = function.value(solved.space.element.node(i));
        return {solved.space.modes(c), solved.space.basis(c).to_modes(unknowns)};
      }

      void
      add_cell(const unsigned int c, const double goal_value)
      {
        const CellGeometry &cell = solved.mesh.geometry(c);
        const WeakResidual residual(solved.problem, solved.mesh.cells[c], degree);
        const CellFunction u = solved.solution.on(c);
        const CellFunction smooth = quadratic.function(c, s);
        const CellFunction dual = quadratic.function(c, z);
        const CellFunction inner = linear.function(c, z_inner);
        const double term = residual(smooth, dual) + goal.on_cell(c, smooth, degree);
        corrected += term;

        partition.add_residual(c, residual, u, difference(dual, linear.function(c, z_linear)));

        add_dirichlet_layer(c, residual, u);
        const double of_solution = goal.goal.kind == Goal::Kind::point
                                     ? goal.point_share(c) * goal_value
                                     : goal.on_cell(c, u, degree);
        // The rest of this cell's J(u) - J(u_h): the terms in s - u_h, and the consistency error.
        cell_terms[c] += term - of_solution - residual(u, dual) +
                         residual(u, difference(inner, in_element(c, inner)));
        for (unsigned int e = 0; e < cell.n_corners; ++e)
          for (const GaussPoint &q : gauss(degree / 2))
          {
            const Point unit = cell.unit_on_edge(e, q.t);
            cell_terms[c] -= q.weight * cell.speed(e, q.t) * dual_fluxes[c][e] *
                             (u.value(unit) - smooth.value(unit));
          }
      }

      void
      add_dirichlet_layer(const unsigned int c, const WeakResidual &residual, const CellFunction &u)
      {
        for (unsigned int v = 0; v < linear.n_per_cell; ++v)
          if (const unsigned int i = linear.indices(c)[v]; z_linear[i] != z_inner[i])
            layer[i] += residual(u, partition.hat(c, v));
      }

      void
      add_boundary(const BoundaryEdge &edge, const double goal_value)
      {
        const CellFunction smooth = quadratic.function(edge.cell, s);
        const CellFunction dual = quadratic.function(edge.cell, z);
        for (const unsigned int v : linear.element.on_edge(edge.edge))
        {
          const CellFunction hat = partition.hat(edge.cell, v);
          partition.add(linear.indices(edge.cell)[v],
                        -goal.direct_flux(edge, solved.solution.on(edge.cell),
                                          [&](const Point &unit) { return hat.value(unit); }));
        }
        const double of_arc =
          arc_error(solved.mesh, edge, solved.problem, goal, goal_value, smooth, dual);
        const double of_weight = has_jumping_weight ? missed_flux(edge, smooth, dual) : 0;
        of_arcs += of_arc;
        corrected += of_arc + of_weight;
        cell_terms[edge.cell] += of_arc + of_weight;
      }

      /** Where the weight psi jumps, z cannot equal -psi, and would measure another flux. */
      double
      missed_flux(const BoundaryEdge &edge,
                  const CellFunction &smooth,
                  const CellFunction &dual) const
      {
        if (solved.problem.op.conditions[edge.boundary] != Condition::dirichlet)
          return 0;
        const Cell &cell = solved.mesh.cells[edge.cell];
        double sum = goal.direct_flux(edge, smooth);
        for (const GaussPoint &q : gauss(6))
        {
          const Point unit = cell.geometry.unit_on_edge(edge.edge, q.t);
          const Matrix2 a = as_tensor(
            from_inside(solved.problem.op.diffusion[cell.region], cell.geometry, edge.edge, q.t));
          sum +=
            q.weight * dual.value(unit) *
            (rotate_clockwise(cell.geometry.tangent(edge.edge, q.t)) * a * smooth(unit).gradient);
        }
        return sum;
      }

      const SolvedMesh &solved;
      const GoalFunctional &goal;
      const Space &linear;
      const Space &quadratic;
      const unsigned int degree;
      Vector s;
      const Vector z;
      const Vector z_linear;
      /** z_linear, with its values on the Dirichlet boundary set to zero. */
      Vector z_inner;
      /** rho(u_h) of the hats in which the two differ. */
      Vector layer;
      const std::vector<EdgeValues> dual_fluxes;
      const bool has_jumping_weight;
    };

  } // namespace

  Estimate
  estimate_by_dwr(const SolvedMesh &solved,
                  const ConformingSpaces &spaces,
                  DualProblem &dual_problem)
  {
    MPI_Comm communicator = solved.mesh.communicator;
    const WeightedResiduals terms(solved, spaces, dual_problem);
    const double corrected =
      dual_problem.functional.known + mpi::sum(terms.corrected, communicator);
    const double correction = corrected - dual_problem.goal_value();
    std::vector<double> indicators = terms.partition.indicators(terms.cell_terms);
    GoalCorrection found{
      corrected, correction, absolute_estimate(correction, indicators, communicator), {}};
    if (!solved.mesh.coarse.circles.empty())
      found.of_arcs = mpi::sum(terms.of_arcs, communicator);
    return {found, std::move(indicators)};
  }
} // namespace midside
