#include "reconstruction/hypercircle.h"

#include "base/collective.h"
#include "reconstruction/lift.h"
#include "reconstruction/site_terms.h"

namespace midside
{
  namespace
  {
    /**
     * Holds the squared norm of a difference of fields, from its value by the cell's rule and the
     * sum of the fields' @p norms, with which its rounding goes.
     */
    Interval
    enclosed_square(const AdmissiblePair &pair,
                    const CellDiffusion &diffusion,
                    const unsigned int c,
                    const double computed,
                    const double norms,
                    const double rule_error)
    {
      const double error = diffusion.relative_error(c) * computed + rule_error;
      const double high = std::sqrt(computed + error);
      const double rounding = (diffusion.rounding(c) + rounding_of_sums) * (high + norms) +
                              pair.streams.noise(c, pair.stream);
      return {square(std::max(std::sqrt(std::max(computed - error, 0.)) - rounding, 0.)),
              square(high + rounding)};
    }

    /** On one cell: a bound for ||A^(-1/2) (sigma - A grad s_h)||^2, and ||A^(1/2) grad s_h||^2. */
    std::pair<double, double>
    squared_misfit_and_energy(const AdmissiblePair &pair,
                              const CellDiffusion &diffusion,
                              const unsigned int c)
    {
      const CellPair local(pair, c);
      Lanes misfits{};
      Lanes energies{};
      for (const DiffusionPoints &points : diffusion.rule(c))
      {
        const LaneVector gradient = local.gradient(points);
        const LaneVector conducted = points.conducted(gradient);
        const LaneVector misfit = local.sigma(points) - conducted;
        misfits += points.weight * (points.resisted(misfit) * misfit);
        energies += points.weight * (conducted * gradient);
      }
      const double energy = std::abs(sum_of_lanes(energies));
      const FormErrors errors = diffusion.errors(c);
      const double error = errors.of_one > 0 ? errors.of_misfits(local.sizes(), local.sizes()) : 0;
      return {enclosed_square(pair, diffusion, c, std::abs(sum_of_lanes(misfits)),
                              std::sqrt(energy), error)
                .high,
              energy};
    }

    /** The gradient term of the squared distance between u_h and the centre, on one cell. */
    Interval
    distance_in_gradient(const CellFunction &solution,
                         const AdmissiblePair &pair,
                         const CellDiffusion &diffusion,
                         const unsigned int c)
    {
      const CellPair local(pair, c);
      const CellPolynomial u(solution);
      std::array<Lanes, 3> squares{};
      for (const DiffusionPoints &points : diffusion.rule(c))
      {
        const LaneVector of_s = local.gradient(points);
        const LaneVector of_u = u.gradient(points);
        // Twice the distance, as a flux.
        const LaneVector gap = local.sigma(points) + points.conducted(of_s - of_u - of_u);
        squares[0] += points.weight * (points.resisted(gap) * gap);
        squares[1] += points.weight * (points.conducted(of_s) * of_s);
        squares[2] += points.weight * (points.conducted(of_u) * of_u);
      }
      const auto norm = [&](const unsigned int k) {
        return std::sqrt(std::abs(sum_of_lanes(squares[k])));
      };
      double error = 0;
      if (const FormErrors errors = diffusion.errors(c); errors.of_one > 0)
      {
        const Point sizes = local.sizes() + Point(0, 2 * solution.gradient_bound());
        error = errors.of_misfits(sizes, sizes);
      }
      const Interval twice =
        enclosed_square(pair, diffusion, c, square(norm(0)), norm(1) + 2 * norm(2), error);
      return {twice.low / 4, twice.high / 4};
    }

    /** A site's term in that: the square of c0^(1/2) (gap + p / (2 c0)), with the excess p. */
    Interval
    distance_on_site(const Sites &sites,
                     const Site &site,
                     const Projected &excess,
                     const CellValues &gap)
    {
      const Interval norm = reaction_norm(sites, site, gap);
      if (!site.is_open())
        return {square(norm.low), square(norm.high)};
      const Projected values = expansion_of(sites, site, gap);
      const double product = dot(excess.coefficients, values.coefficients);
      const double error = excess.remainder * values.remainder +
                           site.rounding * std::sqrt(excess.squared_norm()) * gap.size_of_terms;
      const Interval resistance = site.resistance();
      return {std::max(square(norm.low) + product - error +
                         resistance.low * dot(excess.coefficients, excess.coefficients) / 4,
                       0.),
              square(norm.high) + product + error + resistance.high * excess.squared_norm() / 4};
    }
  } // namespace

  PairMisfit::PairMisfit(const AdmissiblePair &pair, const Sites &sites)
    : of_flux(sites.mesh.n_owned)
    , of_lifts(sites.mesh.n_owned)
    , of_sites(cell_residuals(sites,
                              *pair.equilibration,
                              pair.streams.space,
                              pair.stream,
                              pair.potential.space,
                              pair.potential.nodal))
  {
    const Mesh &mesh = sites.mesh;
    double energy = 0;
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const auto [misfit, own_energy] = squared_misfit_and_energy(pair, sites.diffusion, c);
        of_flux[c] = misfit;
        energy += own_energy;
      }
      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        const Lift lift(edge, sites.problem, pair.potential, 2);
        of_lifts[edge.cell] +=
          lift.energy + lift.energy_error + square(lift.reaction_norm(edge, sites));
      }
    });
    energy_norm = std::sqrt(mpi::sum(energy, mesh.communicator));
  }

  bool
  hypercircle_may_help(const Sites &sites)
  {
    constexpr double least_strength = 0.1;
    const auto matters = [](const Site &site) { return site.largest_strength() > least_strength; };
    return on_any_rank(std::any_of(sites.all.begin(), sites.all.end(), matters),
                       sites.mesh.communicator);
  }

  Interval
  hypercircle_bounds(const Solution &solution, const AdmissiblePair &pair, const Sites &sites)
  {
    const PairMisfit misfit(pair, sites);
    // All are squares: the distance from below and from above, and the terms of the radius.
    long double low = 0;
    long double high = 0;
    long double of_misfit = 0;
    long double of_oscillation = 0;
    collectively(sites.mesh.communicator, [&] {
      const auto add_distance = [&](const Interval &part) {
        low += part.low;
        high += part.high;
      };
      for (unsigned int c = 0; c < sites.mesh.n_owned; ++c)
      {
        add_distance(distance_in_gradient(solution.on(c), pair, sites.diffusion, c));
        const CellResidual residual = misfit.of_sites.empty() ? CellResidual() : misfit.of_sites[c];
        of_misfit += misfit.of_flux[c] + residual.squared_norm;
        of_oscillation += square(residual.with_oscillation(pair.equilibration->oscillation[c]));
      }
      sites.for_cells([&](const unsigned int c) {
        const CellValues gap = sites.values(pair.potential.space, c, pair.potential.nodal) -
                               sites.values(*solution.space, c, solution.unknowns);
        for (const Site &site : sites.of_cell(c))
          add_distance(distance_on_site(sites, site, pair.residual_on(site, sites).excess, gap));
      });
    });
    const auto root = [&](const long double own) {
      return std::sqrt(std::max(mpi::sum(static_cast<double>(own), sites.mesh.communicator), 0.));
    };
    // A change of s, such as a lift, moves the centre by half of its norm, and the radius too.
    const double radius =
      root(of_misfit) / 2 + root(of_oscillation) + pair.equilibration->imbalance +
      root(std::accumulate(misfit.of_lifts.begin(), misfit.of_lifts.end(), 0.L)) +
      pair.potential.total_rounding;
    const Interval distance{root(low), root(high)};
    const double rounding = rounding_of_sums * (distance.high + radius);
    return {std::max(distance.low - radius - rounding, 0.), distance.high + radius + rounding};
  }
} // namespace midside
