#include "reconstruction/best_pair.h"

#include "reconstruction/flux_corrections.h"

namespace midside
{
  namespace
  {
    constexpr unsigned int max_descent_steps = 300;

    /** While the descent could gain more than negligible(). Returns the number of steps. */
    template <typename Callable>
    unsigned int
    descend_until(Descent &descent, const DescentRule &rule, const Callable &negligible)
    {
      Vector scratch;
      unsigned int n_steps = 0;
      while (n_steps < rule.n_steps.value_or(max_descent_steps) &&
             descent.prospect() > (rule.n_steps ? 0 : negligible()) && descent.step(scratch))
        ++n_steps;
      return n_steps;
    }

    /** The misfit d = sigma - A grad s of a pair, summed over the owned cells. */
    struct MisfitForms
    {
      /** The two forms on potentials stay empty, unless the @p potential_moves. */
      MisfitForms(const AdmissiblePair &pair,
                  const CellDiffusion &diffusion,
                  const bool potential_moves)
        : for_potential(potential_moves ? pair.equilibration->load : Vector())
        , for_stream(pair.streams.space.zero_vector())
        , of_oscillation(for_potential)
      {
        const Space &space = pair.potential.space;
        collectively(space.communicator, [&] {
          for (unsigned int c = 0; c < space.n_cells(); ++c)
          {
            const CellPair local(pair, c);
            GradientMoments of_potential;
            GradientMoments of_flux;
            GradientMoments of_misfit;
            Lanes sum{};
            for (const DiffusionPoints &points : diffusion.rule(c))
            {
              const LaneVector sigma = local.sigma(points);
              const LaneVector conducted = points.conducted(local.gradient(points));
              const LaneVector resisted = points.resisted(conducted - sigma);
              sum += points.weight * (resisted * (conducted - sigma));
              of_misfit.add(points, against_curl(resisted));
              if (!potential_moves)
                continue;
              of_potential.add(points, LaneVector{} - conducted);
              of_flux.add(points, LaneVector{} - sigma);
            }
            square += sum_of_lanes(sum);
            const CellBasis basis = space.basis(c);
            pair.streams.space.scatter(c, basis.to_shapes(of_misfit.values()), for_stream);
            if (!potential_moves)
              continue;
            space.scatter(c, basis.to_shapes(of_potential.values()), for_potential);
            space.scatter(c, basis.to_shapes(of_flux.values()), of_oscillation);
          }
        });
      }

      /** ||A^(-1/2) d||^2 */
      double square = 0;
      /** (f, v) + (g, v) - (A grad s, grad v) */
      Vector for_potential;
      /** -(A^-1 d, curl w) */
      Vector for_stream;
      /** (f, v) + (g, v) - (sigma, grad v) */
      Vector of_oscillation;
    };
  } // namespace

  Corrections
  best_corrections(const AdmissiblePair &start,
                   const DescentSpaces &spaces,
                   const DescentRule &rule)
  {
    MisfitForms forms(start, spaces.stiffness.diffusion, /*potential_moves=*/true);
    std::array<Descent, 2> descents = {
      {{spaces.potentials, std::move(forms.for_potential), Preconditioning::multigrid},
       {spaces.streams, std::move(forms.for_stream), Preconditioning::multigrid}}};
    // Only to decide when to stop: the bounds integrate it afresh.
    const auto squared_misfit = [&] {
      const Vector &v = descents[0].iterate();
      const double own = forms.square + 2 * std::transform_reduce(v.begin(), v.end(),
                                                                  forms.of_oscillation.begin(), 0.);
      return mpi::sum(own, start.potential.space.communicator) - descents[0].gain() -
             descents[1].gain();
    };

    const double share = rule.negligible_share(spaces.is_same_on_any_ranks());
    std::array<unsigned int, 2> n_steps{};
    Vector scratch;
    for (bool has_stepped = true; std::exchange(has_stepped, false);)
    {
      const double misfit = rule.n_steps ? 0 : squared_misfit();
      // One error may be dwarfed by the other, and still decide one end of a goal's interval.
      constexpr double least_share = 1e-6;
      const auto negligible = [&](const Descent &descent) {
        return share * std::min(std::max(descent.gain(), least_share * misfit), misfit);
      };
      for (const unsigned int d : {0, 1})
        if (n_steps[d] < rule.n_steps.value_or(max_descent_steps) &&
            descents[d].prospect() > negligible(descents[d]) && descents[d].step(scratch))
        {
          ++n_steps[d];
          has_stepped = true;
        }
    }
    return {descents[0].finish(), descents[1].finish(), std::max(n_steps[0], n_steps[1])};
  }

  unsigned int
  descend_to_galerkin(Potential &potential,
                      const Loads &loads,
                      const double energy_norm,
                      const DescentSpaces &spaces,
                      const DescentRule &rule)
  {
    Vector residual = loads.load;
    spaces.potentials.matrices().add_product(potential.space, -1, potential.nodal, residual);
    Descent descent(spaces.potentials, std::move(residual), Preconditioning::multigrid);
    // There is no flux yet to tell the error. Each order divides its square by about the number of
    // cells; the gain is of the first order, unless the solve was loose.
    const auto n_cells =
      static_cast<double>(spaces.sites.mesh.triangulation.n_global_active_cells());
    const double share = rule.negligible_share(spaces.is_same_on_any_ranks());
    const unsigned int n_steps = descend_until(descent, rule, [&] {
      return share * std::min(descent.gain(), square(energy_norm) / n_cells) / n_cells;
    });
    potential.add(descent.finish(), spaces.stiffness, spaces.sites);
    return n_steps;
  }

  unsigned int
  descend_to_best_flux(AdmissiblePair &pair,
                       Equilibration &equilibration,
                       const DescentSpaces &spaces,
                       const DescentRule &rule)
  {
    Assert(pair.equilibration.get() == &equilibration, dealii::ExcInternalError());
    const Sites &sites = spaces.sites;
    MisfitForms forms(pair, sites.diffusion, /*potential_moves=*/false);
    for (const Site &site : sites.all)
    {
      const SiteResidual residual = pair.residual_on(site, sites);
      forms.square += square(residual.norm);
      if (!site.is_edge() || !site.is_open())
        continue;
      LocalVector slope{};
      add(slope, -1, residual.slope_among_curls(sites, site));
      pair.streams.space.scatter(site.cell, slope, forms.for_stream);
    }
    const FluxCorrections corrections(spaces);
    corrections.complete_descent(pair, forms.for_stream);
    Descent descent(corrections, std::move(forms.for_stream), Preconditioning::multigrid);

    // The tree that has balanced this flux depends on the ranks, and only a converged descent
    // undoes that. Where some cells take up a divergence, not even that one would.
    const double share = rule.negligible_share(corrections.has_divergence());
    const double misfit = mpi::sum(forms.square, corrections.communicator);
    const unsigned int n_steps =
      descend_until(descent, rule, [&] { return share * (misfit - descent.gain()); });
    Vector found = descent.finish();
    corrections.move_to(equilibration.flux, found);
    std::transform(found.begin(), found.end(), pair.stream.begin(), pair.stream.begin(),
                   std::plus<>());
    return n_steps;
  }
} // namespace midside
