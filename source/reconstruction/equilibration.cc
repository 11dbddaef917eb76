#include "reconstruction/equilibration.h"

#include "base/collective.h"
#include "reconstruction/axis.h"
#include "reconstruction/imbalance.h"
#include "reconstruction/lift.h"
#include "reconstruction/offers.h"
#include "reconstruction/site_terms.h"

namespace midside
{
  namespace
  {
    /**
     * An overflow shows in the results. Squares that underflow would give the bound 0 in silence.
     */
    void
    check_scale(const Solution &solution,
                const Problem &problem,
                const Vector &load,
                const std::vector<double> &conductivity)
    {
      constexpr double largest_root = 1e50; // of A, by which the gradients are divided
      const auto largest = [&](const Vector &values) {
        double size = 0;
        for (const double value : values)
          size = std::max(size, std::abs(value));
        return mpi::max(size, solution.space->mesh.communicator);
      };
      const double root = std::sqrt(largest(conductivity));
      const double size = std::max(largest(load) / root, largest(solution.unknowns) * root);
      if ((size > 0 && size < least_energy_norm) || root > largest_root)
        problem.adaptive_quadrature.record({Caveat::Kind::underflow});
    }

    /**
     * Hands the balanced fluxes to the cells. If the halves of a hanging edge carry unequal ones,
     * no constant trace on the coarse cell matches both. All three cells then take the one linear
     * trace that does: on a half, its edge bubble has a quarter of the coarse cell's factor.
     */
    void
    set_traces(const Mesh &mesh, const FluxNetwork &network, std::vector<CellFlux> &flux)
    {
      std::vector<EdgeValues> coarse_bubbles(mesh.n_owned);
      for (std::size_t f = 0; f < mesh.facets.size(); ++f)
      {
        const Facet &facet = mesh.facets[f];
        const auto [first, second] = facet.sides;
        if (mesh.is_owned(first.cell))
          flux[first.cell].edge_fluxes[first.edge] = network.facet_fluxes[f];
        if (mesh.is_owned(second.cell))
          flux[second.cell].edge_fluxes[second.edge] -= network.facet_fluxes[f];
        if (mesh.is_owned(second.cell) && facet.is_hanging())
          coarse_bubbles[second.cell][second.edge] +=
            (facet.half == 0 ? -0.5 : 0.5) * network.facet_fluxes[f];
      }
      mesh.exchange(coarse_bubbles);
      for (const Facet &facet : mesh.facets)
        if (const auto [fine, coarse] = facet.sides; facet.is_hanging())
        {
          const double bubble = coarse_bubbles[coarse.cell][coarse.edge];
          if (mesh.is_owned(fine.cell))
            flux[fine.cell].edge_bubbles[fine.edge] = bubble / 4;
          if (mesh.is_owned(coarse.cell))
            flux[coarse.cell].edge_bubbles[coarse.edge] = bubble;
        }
      for (std::size_t b = 0; b < mesh.boundary_edges.size(); ++b)
        flux[mesh.boundary_edges[b].cell].edge_fluxes[mesh.boundary_edges[b].edge] =
          network.boundary_fluxes[b];
    }

    /** Takes the data through the steps that Equilibration describes. */
    class Equilibrator
    {
    public:
      Equilibrator(ProjectedData projected,
                   const Solution &solution,
                   const Sites &sites,
                   const Pieces &pieces)
        : data(std::move(projected))
        , solution(solution)
        , sites(sites)
        , pieces(pieces)
        , mesh(sites.mesh)
        , levels(pieces.conductances.size())
      {}

      /** Moves k(s, .) to the data. */
      void
      freeze_convection(const Potential &s)
      {
        const double sign = &s.data == &sites.problem.data ? 1 : -1; // the dual problem has -k
        collectively(mesh.communicator, [&] {
          for (const Site &site : sites.all)
            data.on_sites[sites.index_of(site)].add(
              -sign, skew_term(sites, site, sites.values(s.space, site.cell, s.nodal)));
          for (const BoundaryEdge &edge : mesh.boundary_edges)
            data.oscillation[edge.cell] += Lift(edge, sites.problem, s, 2).convected(edge, sites);
        });
      }

      Equilibration
      run()
      {
        if (!pieces.all_have_outlets())
          choose_levels();
        for (const Site &site : sites.all)
          if (site.kind != Site::Kind::strong)
            hand_over(site);

        std::vector<double> conductivity(mesh.n_owned);
        std::vector<bool> is_sink(mesh.n_owned);
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
        {
          conductivity[c] = sites.diffusion.lowest_eigenvalue(c);
          is_sink[c] = sites.kind_of(c) == Site::Kind::strong;
        }
        mesh.exchange(conductivity);
        check_scale(solution, sites.problem, data.load, conductivity);
        std::vector<bool> is_outlet;
        for (const BoundaryEdge &edge : mesh.boundary_edges)
          is_outlet.push_back(sites.is_outlet(edge));

        FluxNetwork network = offered_fluxes(solution, sites, conductivity, data);
        const FluxTree tree(mesh, conductivity, is_outlet, is_sink);
        tree.balance(network);
        set_traces(mesh, network, data.flux);

        add_remaining_defects(is_sink);
        add_inner_loads();
        const double of_levels = pieces.all_have_outlets() ? 0 : spread_errors();
        const double oscillation = root_sum_of_squares(data.oscillation, mesh.communicator);
        constexpr double negligible_share = 1e-3; // as much as the integrals may add anyway
        const double imbalance = of_levels + imbalance_bound(tree, sites, data.mean_errors,
                                                             negligible_share * oscillation);

        Equilibration result;
        static_cast<Loads &>(result) = std::move(static_cast<Loads &>(data));
        result.flux = std::move(data.flux);
        result.oscillation = std::move(data.oscillation);
        result.imbalance = imbalance;
        result.on_sites = std::move(data.on_sites);
        for (const Site &site : sites.all)
          if (!site.is_open() && site.coefficient.high > 0)
            result.references.try_emplace(site.cell, reference(site.cell));
        return result;
      }

    private:
      CellValues
      reference(const unsigned int cell) const
      {
        CellValues t = sites.values(*solution.space, cell, solution.unknowns);
        t.quadratic[0] += levels[pieces.of_cell(cell)];
        t.size_of_terms += std::abs(levels[pieces.of_cell(cell)]);
        return t;
      }

      /** f - c0 t0 */
      Projected
      rest_on(const Site &site) const
      {
        Projected rest = data.on_sites[sites.index_of(site)];
        rest.add(-1, reaction_term(sites, site, reference(site.cell)));
        return rest;
      }

      /** No flux can leave a piece without an outlet, so its defects must add up to zero. */
      void
      choose_levels()
      {
        std::vector<double> defects = data.source_integrals;
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
          defects[c] += data.flux[c].outflow();
        for (const Site &site : sites.all)
          defects[site.cell] += integral_of(site, rest_on(site));
        const std::vector<double> sums = pieces.sums_of(defects);
        for (std::size_t piece = 0; piece < sums.size(); ++piece)
          if (pieces.conductances[piece] > 0)
            levels[piece] = sums[piece] / pieces.conductances[piece];
      }

      /** Makes the linear part of f - c0 t0 the flux's task. */
      void
      hand_over(const Site &site)
      {
        Projected rest = rest_on(site);
        CellFlux &flux = data.flux[site.cell];
        cancel_linear_part(site, rest, flux);
        if (!site.is_edge())
          data.source_integrals[site.cell] += integral_of(site, rest);
        // Of an open site, site_residual() accounts for all but the errors in the data.
        const Projected &charged = site.is_open() ? data.on_sites[sites.index_of(site)] : rest;
        data.mean_errors[site.cell] += charged.error;
        double norm = charged.norm_of_error();
        if (!site.is_open())
        {
          if (sites.problem.op.is_axisymmetric && site.is_edge())
            fit_trace_to_axis(flux, mesh.geometry(site.cell), site.edge);
          else if (sites.problem.op.is_axisymmetric)
            fit_moments_to_axis(flux, mesh.geometry(site.cell));
          // The mean is the tree's task, so the cell's outflow does not matter.
          rest.add(1, flux_term(sites, site,
                                site.is_edge() ? flux : CellFlux{{}, {}, flux.source_moments}));
          norm += std::sqrt(rest.squared_norm(1));
        }
        data.oscillation[site.cell] += site.constant * norm / std::sqrt(site.density.low);
      }

      /**
       * By how much each cell's fluxes may miss its exact source. Their rounding counts too: a
       * large flux across a cell leaves a small defect, which may have a long or poor way to an
       * outlet.
       */
      void
      add_remaining_defects(const std::vector<bool> &is_sink)
      {
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
        {
          const CellFlux &flux = data.flux[c];
          if (!is_sink[c])
            data.mean_errors[c] += std::abs(flux.outflow() + data.source_integrals[c]);
          // The rounding of that sum, and of the sum over a hanging edge's halves.
          for (const double through_edge : flux.edge_fluxes)
            data.mean_errors[c] += 2 * epsilon * std::abs(through_edge);
        }
      }

      /** So far they were sources. As traces they leave each cell's balance as it is. */
      void
      add_inner_loads()
      {
        for (const auto &[c, traces] : data.inner_loads)
          for (unsigned int e = 0; e < mesh.n_corners; ++e)
          {
            data.flux[c].edge_fluxes[e] += traces.edge_fluxes[e];
            data.flux[c].edge_bubbles[e] += traces.edge_bubbles[e];
            data.mean_errors[c] += epsilon * std::abs(traces.edge_fluxes[e]);
          }
      }

      /**
       * Without an outlet, the sum E of a piece's errors leaves through the terms of lower order,
       * as the sink E c0 / (the integral of c0). That balances them. Returns a bound for the energy
       * norm of what the opposite source causes: E times the mean of v under the weight c0.
       */
      double
      spread_errors()
      {
        const std::vector<double> totals = pieces.sums_of(data.mean_errors);
        double squares = 0;
        for (std::size_t piece = 0; piece < totals.size(); ++piece)
          if (pieces.conductances[piece] > 0)
            squares += square(totals[piece]) / pieces.conductances[piece];
        for (const Site &site : sites.all)
          if (const unsigned int piece = pieces.of_cell(site.cell); pieces.conductances[piece] > 0)
          {
            const double level = totals[piece] / pieces.conductances[piece];
            const double integral = pieces.integrals[sites.index_of(site)];
            data.mean_errors[site.cell] += level * integral;
            data.oscillation[site.cell] +=
              site.constant * level *
              std::sqrt(site.coefficient.high * integral * site.density.high / site.density.low);
          }
        return std::sqrt(squares);
      }

      ProjectedData data;
      const Solution &solution;
      const Sites &sites;
      const Pieces &pieces;
      const Mesh &mesh;
      /** By piece: t0 less the solution. */
      std::vector<double> levels;
    };
  } // namespace

  Equilibration
  equilibrate(ProjectedData data,
              const Solution &solution,
              const Sites &sites,
              const Pieces &pieces)
  {
    Assert(!sites.problem.op.has_convection, dealii::ExcInternalError());
    return Equilibrator(std::move(data), solution, sites, pieces).run();
  }

  Equilibration
  equilibrate(ProjectedData data,
              const Potential &potential,
              const Sites &sites,
              const Pieces &pieces)
  {
    const Solution s{&potential.space, &potential.data, potential.nodal, 0, 0, {}};
    Equilibrator equilibrator(std::move(data), s, sites, pieces);
    if (sites.problem.op.has_convection)
      equilibrator.freeze_convection(potential);
    return equilibrator.run();
  }
} // namespace midside
