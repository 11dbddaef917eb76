#include "reconstruction/certificate.h"

#include "base/collective.h"
#include "reconstruction/error_forms.h"
#include "reconstruction/hypercircle.h"
#include "reconstruction/site_terms.h"
#include "reconstruction/upper_bound.h"

namespace midside
{
  namespace
  {
    constexpr unsigned int first_steps = 5;
    constexpr unsigned int max_jacobi_steps = 10;
    constexpr unsigned int max_multigrid_steps = 100;
    /** Of upper / lower. */
    constexpr double close_enough = 1.1;
    constexpr double beyond_hypercircle = 1.04;

    /** Of the solution's norm: below it, the error is the solver's, and no descent helps. */
    constexpr double solver_noise = 1e-9;

    /** In extended precision, since the roundings of many equal terms add up. */
    using LongSums = std::vector<long double>;

    std::vector<double>
    over_ranks(const LongSums &own, MPI_Comm communicator)
    {
      std::vector<double> sums(own.begin(), own.end());
      mpi::sum(sums, communicator, sums);
      return sums;
    }

    Vector
    steepest_descent(const ExtendedSpace &space,
                     const std::vector<CellDistance> &distances,
                     const Vector &of_sites)
    {
      Vector direction = of_sites.empty() ? space.zero_vector() : of_sites;
      for (unsigned int c = 0; c < distances.size(); ++c)
        space.scatter(c, distances[c].slope, direction);
      std::transform(direction.begin(), direction.end(), direction.begin(), std::negate<>());
      return direction;
    }

    /** Where a descent has got to. */
    struct Iterate
    {
      const CorrectionSpace &corrections;
      Vector values{};
    };

    struct DualNorm
    {
      double value;
      /** Against the test function's gradient term alone. */
      double without_sites;
    };

    /** The four descents. Bounds are evaluated from the iterates, not from CG's own recurrences. */
    class BoundMinimiser
    {
    public:
      BoundMinimiser(const Solution &solution,
                     const AdmissiblePair &pair,
                     const ErrorForms &forms,
                     const DescentSpaces &spaces)
        : potential{spaces.potentials}
        , stream{spaces.streams}
        , conforming{spaces.potentials}
        , nonconforming{spaces.streams}
        , solution(solution)
        , start(pair.potential)
        , first_stream(pair.stream)
        , forms(forms)
        , equilibration(*pair.equilibration)
        , sites(spaces.sites)
        , stiffness(spaces.stiffness)
        , diffusion(stiffness.diffusion)
        , space(stiffness.space)
      {}

      /**
       * Each descent takes @p n_more steps, unless it could gain no more than a @p share of the
       * squared error, for which its gain stands in between the bounds. Jacobi's start afresh,
       * and the multigrid's go on from the iterates. Returns the most that one took.
       */
      unsigned int
      advance(const Preconditioning kind, const unsigned int n_more, const double share = 0)
      {
        Vector scratch;
        unsigned int most = 0;
        // One after the other, so that only one holds CG's vectors.
        const auto run = [&](Iterate &iterate, Vector right_hand_side) {
          if (kind == Preconditioning::jacobi)
            iterate.values = &iterate == &stream ? first_stream : Vector();
          Descent descent(iterate.corrections, std::move(right_hand_side), kind,
                          std::move(iterate.values));
          unsigned int n = 0;
          while (n < n_more &&
                 descent.prospect() >
                   share * std::min(std::max(descent.gain(), square(lower)), square(upper)) &&
                 descent.step(scratch))
            ++n;
          most = std::max(most, n);
          iterate.values = descent.finish();
        };
        run(stream,
            steepest_descent(stream.corrections.space, forms.flux, forms.site_slopes_of_flux));
        run(nonconforming, forms.nonconforming_residual);
        if (sites.problem.op.has_convection)
          potential.values = conforming.values = space.zero_vector();
        else
        {
          run(potential, steepest_descent(potential.corrections.space, forms.potential,
                                          forms.site_slopes_of_potential));
          run(conforming, forms.conforming_residual);
        }
        return most;
      }

      void
      evaluate()
      {
        own_upper = evaluate_upper();
        upper = std::min(own_upper, known.high);
        lower = std::max(evaluate_lower(), known.low);
      }

      /** Bounds of another origin. */
      void
      include(const Interval &bounds)
      {
        known = bounds;
        upper = std::min(upper, known.high);
        lower = std::max(lower, known.low);
      }

      double lower = 0;
      double upper = 0;
      /** That to which the indicators and the oscillation belong. */
      double own_upper = 0;
      double oscillation = 0;
      /** What the two would be without the sites and the oscillation. They bound nothing. */
      Interval of_diffusion;
      std::vector<double> indicators;

      Iterate potential;
      Iterate stream;
      Iterate conforming;
      Iterate nonconforming;

    private:
      double
      gradient_bound(const unsigned int cell, const Iterate &iterate) const
      {
        return space.modes(cell).gradient_bound(
          iterate.corrections.space.coefficients(cell, iterate.values));
      }

      double
      distance(const Form form,
               const unsigned int cell,
               const CellDistance &from,
               const Iterate &iterate) const
      {
        const LocalVector x = iterate.corrections.space.gather(cell, iterate.values);
        const double energy = stiffness.energy_bound(form, cell, x);
        const double size = std::abs(from.value);
        const double noise = iterate.corrections.noise(cell, iterate.values);
        const double computed = from.value + 2 * dot(from.slope, x) + energy;
        const double of_terms =
          (2 * diffusion.largest_relative_error + rounding_of_sums) * (size + energy) +
          2 * noise * std::sqrt(size);
        // The two fields themselves are rounded, and x jumps by its noise at hanging nodes.
        const double of_fields =
          diffusion.rounding(cell) * (std::sqrt(size) + std::sqrt(energy)) + noise;
        return square(std::sqrt(std::max(computed + of_terms, 0.)) + of_fields);
      }

      double
      evaluate_upper()
      {
        std::vector<double> of_flux(space.mesh.n_owned);
        std::vector<double> of_potential(space.mesh.n_owned);
        for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
        {
          of_flux[c] = distance(Form::curl, c, forms.flux[c], stream);
          of_potential[c] = distance(Form::gradient, c, forms.potential[c], potential);
        }
        for (const CellErrors &errors : forms.errors)
        {
          const Point sizes(errors.flux + gradient_bound(errors.cell, stream), errors.gradient);
          const double gap = errors.gap + gradient_bound(errors.cell, potential);
          of_flux[errors.cell] += errors.forms.of_misfits(sizes, sizes);
          of_potential[errors.cell] += errors.forms.of_tensor * square(gap) + errors.lift_energy +
                                       2 * errors.lift_with_gradient * gap;
        }
        of_diffusion.high =
          std::sqrt(mpi::sum(std::accumulate(of_flux.begin(), of_flux.end(), 0.) +
                               std::accumulate(of_potential.begin(), of_potential.end(), 0.),
                             space.communicator));
        sites.for_cells([&](const unsigned int c) { of_potential[c] += gap_on_sites(c); });
        const std::vector<CellResidual> of_sites =
          cell_residuals(sites, equilibration, stream.corrections.space, stream.values,
                         *solution.space, solution.unknowns);
        oscillation = total_oscillation(of_sites);
        return upper_bound(solution, start, equilibration, of_flux, of_potential, of_sites,
                           indicators);
      }

      /** It holds the rounding of the data's integrals, so it is 0 only if there are no data. */
      double
      total_oscillation(const std::vector<CellResidual> &of_sites) const
      {
        double own = 0;
        for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
          own +=
            square(equilibration.oscillation[c] + (of_sites.empty() ? 0 : of_sites[c].of_gradient));
        const double sum = mpi::sum(own, space.communicator);
        return sum > 0 ? std::sqrt(sum) + equilibration.imbalance : 0;
      }

      /** The terms of a cell's sites in |||s - u_h|||^2. */
      double
      gap_on_sites(const unsigned int c) const
      {
        const CellValues gap = sites.values(space, c, start.nodal) -
                               (sites.values(*solution.space, c, solution.unknowns) -
                                sites.values(space, c, potential.values));
        const auto lifts = forms.lift_reactions.find(c);
        const double of_lifts = lifts == forms.lift_reactions.end() ? 0 : std::sqrt(lifts->second);
        double sum = 0;
        for (const Site &site : sites.of_cell(c))
          sum += square(reaction_norm(sites, site, gap).high + (site.is_edge() ? 0 : of_lifts));
        return sum;
      }

      double
      evaluate_lower()
      {
        // The error of R(v), and what |||v|||^2 has beyond the stiffness; the same for Q and w.
        Point of_v;
        Point of_w;
        for (const CellErrors &errors : forms.errors)
        {
          const double v = gradient_bound(errors.cell, conforming);
          const double w = gradient_bound(errors.cell, nonconforming);
          of_v += errors.forms.of_tensor * v * Point(errors.gradient, v);
          of_w += w * Point(errors.forms.of_one * errors.gap + errors.lift_with_flux,
                            errors.forms.of_inverse * w);
        }
        for (unsigned int c = 0; c < equilibration.load_errors.size(); ++c)
          of_v[0] += equilibration.load_error(space, c, conforming.values);
        std::array<double, 2> on_sites{}; // the terms of |||v|||^2, and those of w's norm
        for (const Site &site : sites.all)
        {
          of_v[0] += forms.site_errors[sites.index_of(site)] *
                     largest_distance(space, site.cell, conforming.values);
          on_sites[0] += square(
            reaction_norm(sites, site, sites.values(space, site.cell, conforming.values)).high);
          if (site.is_edge() && site.is_open())
            on_sites[1] +=
              site.resistance().high *
              flux_term(sites, site, {},
                        nonconforming.corrections.space.gather(site.cell, nonconforming.values))
                .squared_norm();
        }

        const double relative =
          mpi::max(diffusion.largest_relative_error, space.mesh.communicator) + rounding_of_sums;
        const DualNorm of_r =
          dual_norm(Form::gradient, forms.conforming_residual, conforming, of_v, on_sites[0]);
        const DualNorm of_q =
          dual_norm(Form::curl, forms.nonconforming_residual, nonconforming, of_w, on_sites[1]);
        of_diffusion.low = std::hypot(of_r.without_sites, of_q.without_sites);
        const double sum = std::hypot(of_r.value, of_q.value);
        return std::max(0., sum - relative * (sum + solution.energy_norm) - solution.rounding -
                              start.total_rounding - forms.site_rounding);
      }

      /**
       * As far as one test function shows it, given the @p errors of its residual and of its
       * energy, and the part of that energy @p on_sites.
       */
      DualNorm
      dual_norm(const Form form,
                const Vector &residual,
                const Iterate &iterate,
                const Point &errors,
                const double on_sites) const
      {
        const Vector &test = iterate.values;
        LongSums own = {std::inner_product(residual.begin(), residual.end(), test.begin(), 0.L),
                        errors[0], errors[1], on_sites};
        for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
        {
          // The residual's entries are rounded with the field that they come from. That error meets
          // the values of the test function, which may be far larger than its differences.
          const LocalVector x = iterate.corrections.space.gather(c, test);
          const double noise = iterate.corrections.noise(c, test);
          const double tested =
            form == Form::gradient ? forms.energies[c] : forms.potential[c].value;
          own[1] += noise * std::sqrt(std::abs(tested));
          own[2] += square(
            (1 + diffusion.rounding(c)) * std::sqrt(stiffness.energy_bound(form, c, x)) + noise);
        }
        const std::vector<double> sums = over_ranks(own, space.mesh.communicator);
        const auto over_root_of = [&](const double energy) {
          return energy > 0 ? std::max(0., std::abs(sums[0]) - sums[1]) / std::sqrt(energy) : 0;
        };
        return {over_root_of(sums[2] + sums[3]), over_root_of(sums[2])};
      }

      const Solution &solution;
      /** The potential that the first descent corrects. */
      const Potential &start;
      /** Empty if it is zero. */
      const Vector &first_stream;
      const ErrorForms &forms;
      const Equilibration &equilibration;
      const Sites &sites;
      const Stiffness &stiffness;
      const CellDiffusion &diffusion;
      const Space &space;
      Interval known{0, infinity};
    };

    /** Returns the number of steps. */
    unsigned int
    descend(BoundMinimiser &minimiser,
            const DescentSpaces &spaces,
            const DescentRule &rule,
            const std::function<Interval()> &by_hypercircle,
            const double noise)
    {
      const bool has_strong_terms = hypercircle_may_help(spaces.sites);
      // No descent closes the part of the gap that weak sites cause. With strong ones, the rest
      // cannot be told from it, since their test functions need hardly any gradient.
      const auto is_left_to_sites = [&] {
        return !spaces.sites.problem.op.is_pure_diffusion() && !has_strong_terms &&
               minimiser.of_diffusion.high <= close_enough * minimiser.of_diffusion.low;
      };
      const auto is_open = [&] {
        return !rule.n_steps && minimiser.upper > close_enough * minimiser.lower &&
               minimiser.upper > noise && !is_left_to_sites();
      };
      unsigned int n_steps = rule.n_steps.value_or(first_steps);
      minimiser.advance(Preconditioning::jacobi, std::min(n_steps, max_jacobi_steps));
      if (n_steps > max_jacobi_steps)
        minimiser.advance(Preconditioning::multigrid, n_steps - max_jacobi_steps);
      minimiser.evaluate();
      const bool has_convection = spaces.sites.problem.op.has_convection;
      if (has_convection ||
          (has_strong_terms && minimiser.upper > beyond_hypercircle * minimiser.lower))
        minimiser.include(by_hypercircle());
      if (is_open()) // a few more may still spare the multigrid's set-up
      {
        n_steps = max_jacobi_steps;
        minimiser.advance(Preconditioning::jacobi, n_steps);
        minimiser.evaluate();
      }
      // What is negligible goes with the upper bound, so a far smaller one calls for another round.
      // With convection, the flux has had its multigrid steps already.
      for (double before = infinity; is_open() && !has_convection && minimiser.upper < before / 2;)
      {
        before = minimiser.upper;
        n_steps += minimiser.advance(Preconditioning::multigrid, max_multigrid_steps,
                                     rule.negligible_share(spaces.is_same_on_any_ranks()));
        minimiser.evaluate();
      }
      return n_steps;
    }

    Vector
    sum_of(Vector a, const Vector &b)
    {
      std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::plus<>());
      return a;
    }
  } // namespace

  Certificate
  certify(const Solution &solution,
          const AdmissiblePair &start,
          const DescentSpaces &spaces,
          const DescentRule &rule,
          const std::function<Interval()> &by_hypercircle)
  {
    Assert(&start.potential.space == &spaces.stiffness.space, dealii::ExcInternalError());
    Assert(&start.potential.data == solution.data, dealii::ExcInternalError());
    const ErrorForms forms = integrate_error_forms(solution, start.potential, *start.equilibration,
                                                   spaces.streams.space, spaces.sites);
    BoundMinimiser minimiser(solution, start, forms, spaces);
    const unsigned int n_steps =
      descend(minimiser, spaces, rule, by_hypercircle, solver_noise * solution.energy_norm);
    if (minimiser.upper < minimiser.own_upper)
      for (double &indicator : minimiser.indicators)
        indicator *= minimiser.upper / minimiser.own_upper;
    return {minimiser.lower,
            minimiser.upper,
            minimiser.oscillation,
            n_steps,
            std::move(minimiser.indicators),
            start.equilibration,
            sum_of(std::move(minimiser.stream.values), minimiser.nonconforming.values)};
  }
} // namespace midside
