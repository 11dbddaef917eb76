#include "reconstruction/certificate.h"

#include "base/collective.h"
#include "reconstruction/error_forms.h"

namespace midside
{
  namespace
  {
    constexpr unsigned int first_steps = 5;
    constexpr unsigned int max_steps = 1280;
    /** Of upper / lower. */
    constexpr double close_enough = 1.1;
    /** A doubling of the steps that leaves more of the gap was not worth its time. */
    constexpr double stalled = 0.97;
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
    steepest_descent(const Space &space, const std::vector<CellDistance> &distances)
    {
      Vector direction = space.zero_vector();
      for (unsigned int c = 0; c < distances.size(); ++c)
        space.scatter(c, distances[c].slope, direction);
      std::transform(direction.begin(), direction.end(), direction.begin(), std::negate<>());
      return direction;
    }

    /** The four descents. Bounds are evaluated from the iterates, not from CG's own recurrences. */
    class BoundMinimiser
    {
    public:
      BoundMinimiser(const Solution &solution,
                     const Potential &start,
                     const ErrorForms &forms,
                     const Equilibration &equilibration,
                     const DescentSpaces &spaces)
        : potential(spaces.potentials, steepest_descent(spaces.potentials.space, forms.potential))
        , stream(spaces.streams, steepest_descent(spaces.streams.space, forms.flux))
        , conforming(spaces.potentials, forms.conforming_residual)
        , nonconforming(spaces.streams, forms.nonconforming_residual)
        , solution(solution)
        , start(start)
        , forms(forms)
        , equilibration(equilibration)
        , stiffness(spaces.stiffness)
        , space(spaces.potentials.space)
      {}

      void
      advance(const unsigned int n_more)
      {
        Vector scratch;
        for (PreconditionedCG *descent : {&potential, &stream, &conforming, &nonconforming})
          descent->advance(n_more, scratch);
        n_steps += n_more;
        upper = evaluate_upper();
        lower = evaluate_lower();
      }

      double lower = 0;
      double upper = 0;
      unsigned int n_steps = 0;
      std::vector<double> indicators;

      PreconditionedCG potential;
      PreconditionedCG stream;
      PreconditionedCG conforming;
      PreconditionedCG nonconforming;

    private:
      double
      gradient_bound(const unsigned int cell, const PreconditionedCG &descent) const
      {
        return space.function(cell, descent.iterate()).gradient_bound();
      }

      double
      distance(const Form form,
               const unsigned int cell,
               const CellDistance &from,
               const PreconditionedCG &descent) const
      {
        const LocalVector x = space.gather(cell, descent.iterate());
        const double energy = stiffness.energy_bound(form, cell, x);
        const double size = std::abs(from.value);
        const double noise = stiffness.noise(form, cell, x);
        const double computed = from.value + 2 * dot(from.slope, x) + energy;
        const double of_terms = (2 * forms.relative_error + rounding_of_sums) * (size + energy) +
                                2 * noise * std::sqrt(size);
        // The two fields themselves are rounded, and x jumps by its noise at hanging nodes.
        const double of_fields =
          stiffness.rounding(cell) * (std::sqrt(size) + std::sqrt(energy)) + noise;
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
        return upper_bound(solution, start, equilibration, of_flux, of_potential, indicators);
      }

      double
      evaluate_lower() const
      {
        // The errors of R(v) and of |||v|||^2; the same for Q and w.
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
          of_v[0] += equilibration.load_error(space, c, conforming.iterate());

        const double relative =
          mpi::max(forms.relative_error, space.mesh.communicator) + rounding_of_sums;
        const double sum =
          std::hypot(dual_norm(Form::gradient, forms.conforming_residual, conforming, of_v),
                     dual_norm(Form::curl, forms.nonconforming_residual, nonconforming, of_w));
        return std::max(0., sum - relative * (sum + solution.energy_norm) - solution.rounding -
                              start.total_rounding);
      }

      /**
       * As far as one test function shows it, given the @p errors of its residual and of its
       * energy.
       */
      double
      dual_norm(const Form form,
                const Vector &residual,
                const PreconditionedCG &descent,
                const Point &errors) const
      {
        const Vector &test = descent.iterate();
        LongSums own = {std::inner_product(residual.begin(), residual.end(), test.begin(), 0.L),
                        errors[0], errors[1]};
        for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
        {
          // The residual's entries are rounded with the field that they come from. That error meets
          // the values of the test function, which may be far larger than its differences.
          const LocalVector x = space.gather(c, test);
          const double noise = stiffness.noise(form, c, x);
          const double tested =
            form == Form::gradient ? forms.energies[c] : forms.potential[c].value;
          own[1] += noise * std::sqrt(std::abs(tested));
          own[2] += square(
            (1 + stiffness.rounding(c)) * std::sqrt(stiffness.energy_bound(form, c, x)) + noise);
        }
        const std::vector<double> sums = over_ranks(own, space.mesh.communicator);
        return sums[2] > 0 ? std::max(0., std::abs(sums[0]) - sums[1]) / std::sqrt(sums[2]) : 0;
      }

      const Solution &solution;
      /** The potential that the first descent corrects. */
      const Potential &start;
      const ErrorForms &forms;
      const Equilibration &equilibration;
      const Stiffness &stiffness;
      const Space &space;
    };

    /**
     * Doubles the number of steps while the bounds are far apart and that still brings them closer.
     */
    void
    descend_while_useful(BoundMinimiser &minimiser, const double noise)
    {
      minimiser.advance(first_steps);
      double previous_gap = infinity;
      while (minimiser.upper > close_enough * minimiser.lower && minimiser.upper > noise &&
             minimiser.n_steps < max_steps)
      {
        const double gap = minimiser.upper - minimiser.lower;
        if (gap > stalled * std::exchange(previous_gap, gap))
          break;
        minimiser.advance(minimiser.n_steps);
      }
    }

    Vector
    sum_of(Vector a, const Vector &b)
    {
      std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::plus<>());
      return a;
    }

    double
    noise_of_stream(const DescentSpaces &spaces, const Vector &stream)
    {
      const Space &space = spaces.streams.space;
      std::vector<double> by_cell(space.mesh.n_owned);
      for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
        by_cell[c] = spaces.stiffness.noise(Form::curl, c, space.gather(c, stream));
      return root_sum_of_squares(by_cell, space.mesh.communicator);
    }
  } // namespace

  double
  upper_bound(const Solution &solution,
              const Potential &potential,
              const Equilibration &equilibration,
              const std::vector<double> &flux_squares,
              const std::vector<double> &potential_squares,
              std::vector<double> &indicators)
  {
    AssertDimension(flux_squares.size(), equilibration.oscillation.size());
    AssertDimension(potential_squares.size(), flux_squares.size());
    LongSums own(2);
    indicators.resize(flux_squares.size());
    for (std::size_t c = 0; c < indicators.size(); ++c)
    {
      const double of_flux =
        square(std::sqrt(std::max(flux_squares[c], 0.)) + equilibration.oscillation[c]);
      const double of_potential = std::max(potential_squares[c], 0.);
      indicators[c] = std::sqrt(of_flux + of_potential);
      own[0] += of_flux;
      own[1] += of_potential;
    }
    const std::vector<double> sums = over_ranks(own, solution.space->mesh.communicator);
    const double bound =
      std::hypot(std::sqrt(sums[0]) + equilibration.imbalance, std::sqrt(sums[1]));

    // The imbalance flows along a tree that depends on the ranks, so it must not choose the cells
    // to refine.
    if (sums[0] + sums[1] > 0)
      for (double &indicator : indicators)
        indicator *= bound / std::sqrt(sums[0] + sums[1]);
    return bound + rounding_of_sums * (bound + solution.energy_norm) + potential.total_rounding +
           solution.rounding;
  }

  Field
  flux_field(const Space &quadratic, const Equilibration &equilibration, Vector stream)
  {
    return {"equilibrated_flux", true,
            [&, stream = std::move(stream)](const unsigned int cell, const Point &unit) {
              return equilibration.flux[cell](quadratic.mesh.geometry(cell), unit) +
                     rotate_clockwise(quadratic.function(cell, stream)(unit).gradient);
            }};
  }

  Certificate
  certify(const Solution &solution,
          Potential potential,
          const Equilibration &equilibration,
          const DescentSpaces &spaces,
          const Problem &problem,
          const std::optional<unsigned int> n_steps)
  {
    Assert(&potential.space == &spaces.potentials.space, dealii::ExcInternalError());
    Assert(&potential.data == solution.data, dealii::ExcInternalError());
    const ErrorForms forms =
      integrate_error_forms(solution, potential, equilibration, spaces.stiffness, problem);
    BoundMinimiser minimiser(solution, potential, forms, equilibration, spaces);
    if (n_steps)
      minimiser.advance(*n_steps);
    else
      descend_while_useful(minimiser, solver_noise * solution.energy_norm);
    potential.add(sum_of(minimiser.potential.finish(), minimiser.conforming.iterate()), problem,
                  spaces.stiffness);
    Vector stream = sum_of(minimiser.stream.finish(), minimiser.nonconforming.iterate());
    const double stream_noise = noise_of_stream(spaces, stream);
    return {minimiser.lower,
            minimiser.upper,
            minimiser.n_steps,
            std::move(minimiser.indicators),
            {std::move(potential), equilibration, std::move(stream), stream_noise}};
  }
} // namespace midside
