#include "reconstruction/equilibration.h"

#include "base/collective.h"
#include "base/text.h"
#include "discretization/loads.h"
#include "reconstruction/balance.h"

namespace midside
{
  namespace
  {
    /** C with ||v - mean on K||_E <= C ||grad v||_K, by way of the largest triangle over E. */
    double
    trace_constant(const CellGeometry &cell, const unsigned int edge)
    {
      double triangle = 0;
      for (const Point &corner : cell.corners)
        triangle = std::max(triangle, cross(cell.edge(edge), corner - cell.on_edge(edge, 0)) / 2);
      return cell.diameter() *
             std::sqrt(cell.edge(edge).norm() / triangle * (1 / square(pi) + 1 / pi));
    }

    /** Integrates the data: sets each flux's moments and Neumann traces, the oscillation and the
     * load. */
    class Projection
    {
    public:
      Projection(const Problem &problem,
                 const Data &data,
                 const Space &space,
                 Equilibration &result)
        : source_integrals(space.mesh.n_owned)
        , problem(problem)
        , data(data)
        , space(space)
        , result(result)
      {}

      void
      on_cell(const unsigned int c)
      {
        const Cell &cell = space.mesh.cells[c];
        const Formula &source = data.source[cell.region];
        if (source.is_zero() && result.shift == 0)
          return;
        const Rule rule =
          problem.accurate.on_cell(cell.geometry, source, source.is_constant() ? 2 : 4);
        note(rule, source);
        CellFlux projection;
        for (const Sample &sample : rule)
        {
          const double weighted = sample.weight * (sample.data[0] + result.shift);
          projection.through[0] -= weighted;
          projection.add_source(cell.geometry, sample.unit, weighted);
        }
        double misfit = 0;
        for (const Sample &sample : rule)
          misfit += sample.weight * square(sample.data[0] + result.shift +
                                           projection.divergence(cell.geometry, sample.unit));
        result.flux[c].moments = projection.moments;
        source_integrals[c] = -projection.through[0];
        result.oscillation[c] +=
          cell.geometry.diameter() / pi * std::sqrt(misfit); // Payne and Weinberger
        add_load(c, rule, result.shift);
      }

      void
      on_neumann_edge(const BoundaryEdge &edge)
      {
        const Cell &cell = space.mesh.cells[edge.cell];
        const Formula &given = data.boundary[edge.boundary][cell.region].value;
        const Rule rule = problem.accurate.on_edge(cell.geometry, edge.edge, given, 4);
        note(rule, given);
        CellFlux &flux = result.flux[edge.cell];
        for (const Sample &sample : rule)
          flux.add_trace(edge.edge, sample.along, sample.weight * sample.data[0]);
        const double length = cell.geometry.edge(edge.edge).norm();
        double misfit = 0;
        for (const Sample &sample : rule)
          misfit += sample.weight *
                    square(sample.data[0] - flux.scaled_trace(edge.edge, sample.along) / length);
        result.oscillation[edge.cell] +=
          trace_constant(cell.geometry, edge.edge) * std::sqrt(misfit);
        add_load(edge.cell, rule, 0);
      }

      std::vector<double> source_integrals;

    private:
      void
      note(const Rule &rule, const Formula &formula)
      {
        if (!rule.resolved)
          add_once(result.caveats, formula.key() +
                                     " could not be integrated accurately on some cell: it is too "
                                     "rough there, or not square integrable.");
      }

      void
      add_load(const unsigned int cell, const Rule &rule, const double shift)
      {
        space.scatter(cell, space.basis(cell).to_shapes(moments(space.modes(cell), rule, shift)),
                      result.load);
      }

      const Problem &problem;
      const Data &data;
      const Space &space;
      Equilibration &result;
    };

    /** Each facet takes the mean of what its two cells offer; a coarse cell offers half its flux.
     */
    FluxNetwork
    averaged_fluxes(const Solution &solution,
                    const std::vector<bool> &is_outlet,
                    const std::vector<CellFlux> &projected,
                    std::vector<double> source_integrals)
    {
      const Mesh &mesh = solution.space->mesh;
      std::vector<EdgeValues> offers = solution.edge_fluxes;
      mesh.exchange(offers);
      FluxNetwork network{{}, {}, std::move(source_integrals)};
      network.facet_fluxes.reserve(mesh.facets.size());
      for (const Facet &facet : mesh.facets)
      {
        const auto [first, second] = facet.sides;
        const double flux = (offers[first.cell][first.edge] -
                             offers[second.cell][second.edge] / (facet.is_hanging() ? 2 : 1)) /
                            2;
        network.facet_fluxes.push_back(flux);
        if (mesh.is_owned(first.cell))
          network.defects[first.cell] += flux;
        if (mesh.is_owned(second.cell))
          network.defects[second.cell] -= flux;
      }
      for (std::size_t b = 0; b < is_outlet.size(); ++b)
      {
        const BoundaryEdge &edge = mesh.boundary_edges[b];
        network.boundary_fluxes.push_back(
          (is_outlet[b] ? offers[edge.cell] : projected[edge.cell].through)[edge.edge]);
        network.defects[edge.cell] += network.boundary_fluxes.back();
      }
      return network;
    }

    /** Where the halves of a hanging edge carry unequal fluxes, all three cells take one linear
     * trace. */
    void
    set_traces(const Mesh &mesh, const FluxNetwork &network, std::vector<CellFlux> &flux)
    {
      std::vector<EdgeValues> coarse_tilts(mesh.n_owned);
      for (std::size_t f = 0; f < mesh.facets.size(); ++f)
      {
        const Facet &facet = mesh.facets[f];
        const auto [first, second] = facet.sides;
        if (mesh.is_owned(first.cell))
          flux[first.cell].through[first.edge] = network.facet_fluxes[f];
        if (mesh.is_owned(second.cell))
          flux[second.cell].through[second.edge] -= network.facet_fluxes[f];
        if (mesh.is_owned(second.cell) && facet.is_hanging())
          coarse_tilts[second.cell][second.edge] +=
            (facet.half == 0 ? -0.5 : 0.5) * network.facet_fluxes[f];
      }
      mesh.exchange(coarse_tilts);
      for (const Facet &facet : mesh.facets)
        if (const auto [fine, coarse] = facet.sides; facet.is_hanging())
        {
          const double tilt = coarse_tilts[coarse.cell][coarse.edge];
          if (mesh.is_owned(fine.cell))
            flux[fine.cell].tilt[fine.edge] = tilt / 4;
          if (mesh.is_owned(coarse.cell))
            flux[coarse.cell].tilt[coarse.edge] = tilt;
        }
      for (std::size_t b = 0; b < mesh.boundary_edges.size(); ++b)
        flux[mesh.boundary_edges[b].cell].through[mesh.boundary_edges[b].edge] =
          network.boundary_fluxes[b];
    }
  } // namespace

  Equilibration
  equilibrate(const Solution &solution,
              const Problem &problem,
              const Space &quadratic,
              const Stiffness &stiffness)
  {
    const Mesh &mesh = quadratic.mesh;
    Equilibration result{std::vector<CellFlux>(mesh.n_owned),
                         std::vector<double>(mesh.n_owned),
                         quadratic.zero_vector(),
                         balancing_shift(mesh, problem.op, *solution.data, problem.accurate),
                         {}};
    Projection projection(problem, *solution.data, quadratic, result);
    std::vector<bool> is_outlet;
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        projection.on_cell(c);
      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        is_outlet.push_back(problem.op.conditions[edge.boundary] == Condition::dirichlet);
        if (!is_outlet.back())
          projection.on_neumann_edge(edge);
      }
    });

    std::vector<double> conductivity(mesh.n_owned);
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
    {
      conductivity[c] = stiffness.lowest_eigenvalue(c);
      result.oscillation[c] /= std::sqrt(conductivity[c]);
    }
    mesh.exchange(conductivity);
    FluxNetwork network =
      averaged_fluxes(solution, is_outlet, result.flux, std::move(projection.source_integrals));
    balance(mesh, conductivity, is_outlet, network);
    set_traces(mesh, network, result.flux);
    return result;
  }
} // namespace midside
