#include "estimators/residual.h"

#include "base/collective.h"
#include "discretization/boundary_data.h"
#include "discretization/cell_residual.h"
#include "discretization/traces.h"
#include "geometry/gauss.h"
#include "problem/diffusion.h"

namespace midside
{
  namespace
  {
    /** The squared L2 distance of a rule's data component from the affine functions. */
    double
    misfit_to_affine(const QuadratureRule &rule,
                     const unsigned int component,
                     const CellGeometry &cell)
    {
      const Matrix2 axes = invert(cell.jacobian(cell.unit_centre()));
      const Point centre = cell.centre();
      const auto place_of = [&](const QuadraturePoint &point) { return axes * (point.x - centre); };
      double area = 0;
      Vector2 first_moments;
      Matrix2 second_moments;
      double integral = 0;
      Vector2 moments;
      for (const QuadraturePoint &point : rule)
      {
        const Vector2 z = place_of(point);
        const Vector2 weighted = point.weight * z;
        area += point.weight;
        first_moments += weighted;
        second_moments[0] += z[0] * weighted;
        second_moments[1] += z[1] * weighted;
        integral += point.weight * point.values[component];
        moments += point.values[component] * weighted;
      }
      // About the centre of gravity, the mean and the slope are independent.
      const Vector2 gravity = first_moments / area;
      const Vector2 slope = invert(second_moments - outer_product(gravity, first_moments)) *
                            (moments - integral * gravity);
      const double at_centre = integral / area - slope * gravity;
      return rule.squared_distance(
        [&](const QuadraturePoint &point) { return at_centre + slope * place_of(point); },
        component);
    }

    double
    misfit_to_constant(const QuadratureRule &rule,
                       const unsigned int component,
                       const double length)
    {
      const double mean = rule.integral(component) / length;
      return rule.squared_distance([=](const QuadraturePoint &) { return mean; }, component);
    }

    /** The squared terms on one rank. */
    class ResidualTerms
    {
    public:
      explicit ResidualTerms(const SolvedMesh &solved)
        : cellwise(solved.mesh.n_owned)
        , mesh(solved.mesh)
        , problem(solved.problem)
        , solution(solved.solution)
        , strong(problem)
        , traces(solved.space, solution.unknowns, problem.op)
        , degree(2 * solved.space.element.degree())
      {
        collectively(mesh.communicator, [&] {
          eigenvalues_on.reserve(mesh.cells.size());
          for (unsigned int c = 0; c < mesh.cells.size(); ++c)
            eigenvalues_on.push_back(
              eigenvalues(typical_diffusion(diffusion_on(c), mesh.geometry(c))));
          for (unsigned int c = 0; c < mesh.n_owned; ++c)
            add_cell(c);
          for (const Facet &facet : mesh.facets)
            add_facet(facet);
          for (const BoundaryEdge &edge : mesh.boundary_edges)
            add_boundary(edge);
        });
      }

      /** Each cell takes half of each of its edges, as in the paper's section 5.2. */
      std::vector<double> cellwise;
      double other_halves_of_boundary = 0;
      double source_oscillation = 0;
      double dirichlet_oscillation = 0;
      double neumann_oscillation = 0;

    private:
      const Formula &
      diffusion_on(const unsigned int c) const
      {
        return problem.op.diffusion[mesh.cells[c].region];
      }

      void
      add_cell(const unsigned int c)
      {
        const double weight = square(mesh.geometry(c).diameter()) / eigenvalues_on[c].low;
        const CellFunction u = solution.on(c);
        // Where the residual is f plus a constant, the load's own rule serves.
        const bool is_plain = diffusion_on(c).is_constant() && u.modes.has_constant_hessian() &&
                              problem.op.lower_order[mesh.cells[c].region].is_zero();
        const QuadratureRule rule = strong.on_cell(mesh.cells[c], u, is_plain ? 2 : degree);
        for (const QuadraturePoint &point : rule)
          cellwise[c] +=
            weight * point.weight * square(point.values[StrongResidual::residual_component]);
        if (!rule.constant)
          source_oscillation +=
            weight * misfit_to_affine(rule, StrongResidual::source_component, mesh.geometry(c));
      }

      void
      add_facet(const Facet &facet)
      {
        const auto [first, second] = facet.sides;

        const Interval a = eigenvalues_on[first.cell];
        const Interval b = eigenvalues_on[second.cell];
        const std::array<CellFunction, 2> u = {{traces.on(first.cell), traces.on(second.cell)}};
        const auto is_linear = [&](const unsigned int k) {
          return diffusion_on(facet.sides[k].cell).is_constant() &&
                 u[k].modes.has_constant_hessian();
        };
        double term = 0;
        for (const GaussPoint &q : gauss(is_linear(0) && is_linear(1) ? 2 : traces.n_points()))
        {
          std::array<Vector2, 2> jumps{}; // of the gradient, and of the flux
          for (const unsigned int k : {0, 1})
          {
            const auto [c, e] = facet.sides[k];
            const double t = k == 0 ? q.t : facet.on_second(q.t);
            const Vector2 gradient =
              (k == 0 ? 1. : -1.) * u[k](mesh.geometry(c).unit_on_edge(e, t)).gradient;
            jumps[0] += gradient;
            jumps[1] += as_tensor(from_inside(diffusion_on(c), mesh.geometry(c), e, t)) * gradient;
          }
          const Vector2 edge = mesh.geometry(first.cell).tangent(first.edge, q.t);
          term += q.weight * (square(rotate_clockwise(edge) * jumps[1]) / std::max(a.low, b.low) +
                              square(edge * jumps[0]) * std::min(a.high, b.high));
        }
        for (const CellEdge &side : facet.sides)
          if (mesh.is_owned(side.cell))
            cellwise[side.cell] += term / 2;
      }

      /** Its values are those of BoundaryData::with_slope, on a curved edge too. */
      QuadratureRule
      rule_for_slope(const BoundaryData &data, const CellGeometry &cell, const unsigned int e) const
      {
        if (!cell.is_curved(e))
          return problem.adaptive_quadrature.on_edge(cell, e, data.with_slope, degree + 2);
        QuadratureRule rule = problem.adaptive_quadrature.on_edge(
          cell, e,
          Formula(data.value.key(), {data.value.components()[0], data.derivative_along(cell, e)}),
          degree + 2);
        for (QuadraturePoint &point : rule.points)
          point.values[BoundaryData::slope_component] /= cell.speed(e, point.along);
        return rule;
      }

      void
      add_boundary(const BoundaryEdge &edge)
      {
        const Cell &cell = mesh.cells[edge.cell];
        const BoundaryData &data = boundary_data(problem.data, cell, edge.edge);
        const double length = cell.geometry.length(edge.edge);
        const bool is_dirichlet = problem.op.conditions[edge.boundary] == Condition::dirichlet;
        const double weight = is_dirichlet ? length * eigenvalues_on[edge.cell].high
                                           : length / eigenvalues_on[edge.cell].low;
        const QuadratureRule rule =
          is_dirichlet
            ? rule_for_slope(data, cell.geometry, edge.edge)
            : problem.adaptive_quadrature.on_edge(cell.geometry, edge.edge, data.value, degree + 2);
        double term = 0;
        for (const QuadraturePoint &point : rule)
        {
          const Trace u = traces(edge, point.along);
          const Vector2 normal = cell.geometry.normal(edge.edge, point.along);
          const double alpha = problem.op.robin_coefficient[edge.boundary]({point.x, normal})[0];
          const double misfit =
            is_dirichlet ? point.values[BoundaryData::slope_component] - cross(normal, u.gradient)
                         : point.value() - u.flux - alpha * u.value;
          term += weight * point.weight * square(misfit);
        }
        cellwise[edge.cell] += term / 2;
        other_halves_of_boundary += term / 2;
        double &oscillation = is_dirichlet ? dirichlet_oscillation : neumann_oscillation;
        oscillation += weight * misfit_to_constant(
                                  rule, is_dirichlet ? BoundaryData::slope_component : 0, length);
      }

      const Mesh &mesh;
      const Problem &problem;
      const Solution &solution;
      const StrongResidual strong;
      const Traces traces;
      const unsigned int degree;
      /** Of A, by cell. */
      std::vector<Interval> eigenvalues_on;
    };

  } // namespace

  Estimate
  estimate_by_residual(const SolvedMesh &solved)
  {
    const ResidualTerms terms(solved);
    const auto root_of = [&](const double local) {
      return std::sqrt(mpi::sum(local, solved.mesh.communicator));
    };
    const double cellwise = std::accumulate(terms.cellwise.begin(), terms.cellwise.end(), 0.);

    std::vector<double> indicators(terms.cellwise.size());
    std::transform(terms.cellwise.begin(), terms.cellwise.end(), indicators.begin(),
                   [](const double term) { return std::sqrt(term); });
    return {ResidualEstimate{root_of(cellwise + terms.other_halves_of_boundary), root_of(cellwise),
                             root_of(terms.source_oscillation),
                             root_of(terms.dirichlet_oscillation),
                             root_of(terms.neumann_oscillation)},
            std::move(indicators)};
  }
} // namespace midside
