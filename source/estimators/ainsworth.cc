#include "estimators/ainsworth.h"

#include "base/collective.h"
#include "discretization/boundary_data.h"
#include "discretization/cell_residual.h"
#include "discretization/traces.h"
#include "geometry/gauss.h"
#include "problem/diffusion.h"
#include "reconstruction/ainsworth_fields.h"
#include "reconstruction/flux_field.h"
#include "reconstruction/lift.h"
#include "reconstruction/upper_bound.h"

#include <midside/fe/elements.h>

namespace midside
{
  namespace
  {
    /** The explicit field of the conforming term, on each owned cell. */
    using ExplicitField = std::function<Vector2(unsigned int cell, const Point &unit)>;

    /**
     * -f (x - centroid) / 2 with the mean of f: (34) of 2003, whose norm is the closed form (16).
     */
    ExplicitField
    field_on_triangles(const Mesh &mesh, const Equilibration &equilibration)
    {
      return [&](const unsigned int c, const Point &unit) {
        const CellGeometry &cell = mesh.geometry(c);
        const double mean_source = -equilibration.flux[c].outflow() / cell.area();
        return -mean_source / 2 * (cell.jacobian(unit) * (unit - cell.unit_centre()));
      };
    }

    /**
     * The jump J of the normal flux on the edges of each owned cell; twice the misfit on Neumann
     * edges.
     */
    std::vector<std::array<std::vector<QuadraturePoint>, 4>>
    flux_jumps(const SolvedMesh &solved)
    {
      const Mesh &mesh = solved.mesh;
      const Problem &problem = solved.problem;
      const Traces traces(solved.space, solved.solution.unknowns, problem.op);
      std::vector<std::array<std::vector<QuadraturePoint>, 4>> jumps(mesh.n_owned);
      const auto record = [&](const CellEdge &side, const double along, const double weight,
                              const double jump) {
        if (mesh.is_owned(side.cell))
          jumps[side.cell][side.edge].push_back(
            {mesh.geometry(side.cell).unit_on_edge(side.edge, along), {}, along, weight, {{jump}}});
      };
      collectively(mesh.communicator, [&] {
        for (const Facet &facet : mesh.facets)
          for (const GaussPoint &q : gauss(traces.n_points()))
          {
            const auto [first, second] = facet.sides;
            const double weight = q.weight * mesh.geometry(first.cell).speed(first.edge, q.t);
            const double jump = traces(first, q.t).flux + traces(second, facet.on_second(q.t)).flux;
            record(first, q.t, weight, jump);
            record(second, facet.on_second(q.t), weight, jump);
          }
        for (const BoundaryEdge &edge : mesh.boundary_edges)
          if (const Cell &cell = mesh.cells[edge.cell];
              problem.op.conditions[edge.boundary] == Condition::neumann)
            for (const QuadraturePoint &g : problem.adaptive_quadrature.on_edge(
                   cell.geometry, edge.edge, boundary_data(problem.data, cell, edge.edge).value, 6))
              record(edge, g.along, g.weight, 2 * (traces(edge, g.along).flux - g.value()));
      });
      return jumps;
    }

    /** sigma_K + curl chi_K / 2: (40) of 2005. */
    ExplicitField
    field_on_quadrilaterals(const SolvedMesh &solved)
    {
      const Mesh &mesh = solved.mesh;
      const auto jumps = flux_jumps(solved);
      const StrongResidual strong(solved.problem);
      std::vector<std::pair<CellFlux, CellFlux>> fields;
      collectively(mesh.communicator, [&] {
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
        {
          const AinsworthFields representation(solved.space.element, mesh.geometry(c));
          fields.emplace_back(representation.of_volume_residual(
                                strong.on_cell(mesh.cells[c], solved.solution.on(c), 4).points),
                              representation.of_edge_residual(jumps[c]));
        }
      });
      return [&mesh, fields = std::move(fields)](const unsigned int c, const Point &unit) {
        return fields[c].first(mesh.geometry(c), unit) +
               fields[c].second(mesh.geometry(c), unit) / 2;
      };
    }

    /** Squared norms on one cell. The last three include the errors of their integrals. */
    struct AinsworthTerms
    {
      double conforming = 0;
      double equilibrated = 0;
      double nonconforming = 0;
      double lift = 0;
    };

    std::vector<AinsworthTerms>
    integrate_terms(const SolvedMesh &solved,
                    const Equilibration &equilibration,
                    const Potential &smoothed)
    {
      const Mesh &mesh = solved.mesh;
      // The lemmas need edge means. For the midpoint variant the equilibrated flux stands in.
      ExplicitField field;
      if (solved.space.element.unknowns == Unknowns::edge_means)
        field = mesh.n_corners == 3 ? field_on_triangles(mesh, equilibration)
                                    : field_on_quadrilaterals(solved);

      std::vector<AinsworthTerms> terms(mesh.n_owned);
      collectively(mesh.communicator, [&] {
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
        {
          const Cell &cell = mesh.cells[c];
          const CellFunction u = solved.solution.on(c);
          const CellFunction s = smoothed.space.function(c, smoothed.nodal);
          const QuadratureRule rule = solved.problem.adaptive_quadrature.on_cell(
            cell.geometry, solved.problem.op.diffusion[cell.region], 4, Integrand::tensor);
          for (const QuadraturePoint &point : rule)
          {
            const Matrix2 a = as_tensor(point.values);
            const Vector2 gap = s(point.unit).gradient - u(point.unit).gradient;
            const Vector2 misfit =
              equilibration.flux[c](cell.geometry, point.unit) - a * u(point.unit).gradient;
            const Vector2 published = field ? field(c, point.unit) : misfit;
            terms[c].conforming += point.weight * (invert(a) * published * published);
            terms[c].equilibrated += point.weight * (invert(a) * misfit * misfit);
            terms[c].nonconforming += point.weight * (a * gap * gap);
          }
          const FormErrors errors(rule.error);
          const Point sizes(equilibration.flux[c].bound(cell.geometry), u.gradient_bound());
          const double relative = rule.error.relative + 2 * rule.error.rounding;
          terms[c].equilibrated +=
            relative * terms[c].equilibrated + errors.of_misfits(sizes, sizes);
          terms[c].nonconforming += relative * terms[c].nonconforming +
                                    errors.of_tensor * square(sizes[1] + s.gradient_bound());
        }
        for (const BoundaryEdge &edge : mesh.boundary_edges)
        {
          const Lift lift(edge, solved.problem, smoothed, 2);
          terms[edge.cell].lift += lift.energy + lift.energy_error;
        }
      });
      return terms;
    }

  } // namespace

  Estimate
  estimate_by_ainsworth(const SolvedMesh &solved,
                        const ConformingSpaces &spaces,
                        Reconstructor &reconstructor)
  {
    MPI_Comm communicator = solved.mesh.communicator;
    const Potential smoothed = reconstructor.potential(
      solved.mesh.n_corners == 3 ? spaces.linear() : spaces.quadratic(), solved.solution);
    const Equilibration &equilibration = *reconstructor.primal_equilibration();
    AinsworthTerms sums;
    std::vector<double> of_flux;
    std::vector<double> of_potential;
    for (const auto &[conforming, equilibrated, nonconforming, lift] :
         integrate_terms(solved, equilibration, smoothed))
    {
      of_flux.push_back(std::max(conforming, equilibrated));
      of_potential.push_back(square(std::sqrt(nonconforming) + std::sqrt(lift)));
      sums.conforming += conforming;
      sums.nonconforming += nonconforming;
    }
    std::vector<double> indicators;
    const AinsworthBound bound{
      upper_bound(solved.solution, smoothed, equilibration, of_flux, of_potential, {}, indicators),
      std::sqrt(mpi::sum(sums.conforming, communicator)),
      std::sqrt(mpi::sum(sums.nonconforming, communicator))};
    return {bound,
            std::move(indicators),
            {flux_field(solved.problem.op, reconstructor.stream_space(),
                        reconstructor.primal_equilibration(),
                        reconstructor.stream_space().zero_vector())}};
  }

  std::string
  why_not_ainsworth(const RunDescription &run)
  {
    if (!run.element.is_one_of<FE_CrouzeixRaviart, FE_RotatedQ1, FE_RotatedQ1Parametric,
                               FE_RotatedQ1Midpoint>())
      return "it is for crouzeix_raviart and the three rotated_q1 elements. The certificate "
             "serves every element.";
    return why_not_plane_diffusion(run);
  }
} // namespace midside
