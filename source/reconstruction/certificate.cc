#include "reconstruction/certificate.h"

#include "base/collective.h"
#include "reconstruction/error_forms.h"

namespace midside
{
  namespace
  {
    constexpr unsigned int first_steps = 5;
    constexpr unsigned int max_steps = 1280;
    constexpr double close_enough = 1.1;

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
    class Bracket
    {
    public:
      Bracket(const ErrorForms &forms,
              const std::vector<double> &oscillation,
              const DescentSpaces &spaces)
        : potential(spaces.potentials, steepest_descent(spaces.potentials.space, forms.potential))
        , stream(spaces.streams, steepest_descent(spaces.streams.space, forms.flux))
        , conforming(spaces.potentials, forms.conforming_residual)
        , nonconforming(spaces.streams, forms.nonconforming_residual)
        , forms(forms)
        , oscillation(oscillation)
        , stiffness(spaces.stiffness)
        , space(spaces.potentials.space)
      {}

      void
      advance(const unsigned int n_steps, Certificate &certificate)
      {
        Vector scratch;
        for (Descent *descent : {&potential, &stream, &conforming, &nonconforming})
          descent->advance(n_steps, scratch);
        certificate.n_steps += n_steps;

        double sum = 0;
        for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
        {
          const double summand =
            square(std::sqrt(distance(Form::curl, c, forms.flux[c], stream)) + oscillation[c]) +
            distance(Form::gradient, c, forms.potential[c], potential);
          certificate.indicators[c] = std::sqrt(summand);
          sum += summand;
        }
        certificate.upper = std::sqrt(mpi::sum(sum, space.mesh.communicator));
        certificate.lower = std::sqrt(
          dual_norm_square(Form::gradient, forms.conforming_residual, conforming.iterate()) +
          dual_norm_square(Form::curl, forms.nonconforming_residual, nonconforming.iterate()));
      }

      Descent potential;
      Descent stream;
      Descent conforming;
      Descent nonconforming;

    private:
      double
      distance(const Form form,
               const unsigned int cell,
               const CellDistance &from,
               const Descent &descent) const
      {
        const LocalVector x = space.gather(cell, descent.iterate());
        return std::max(0., from.value + 2 * dot(from.slope, x) + stiffness.energy(form, cell, x));
      }

      /** As far as one test function shows it. */
      double
      dual_norm_square(const Form form, const Vector &residual, const Vector &test) const
      {
        double energy = 0;
        for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
          energy += stiffness.energy(form, c, space.gather(c, test));
        energy = mpi::sum(energy, space.mesh.communicator);
        const double tested =
          mpi::sum(std::transform_reduce(residual.begin(), residual.end(), test.begin(), 0.),
                   space.mesh.communicator);
        return energy > 0 ? square(tested / std::sqrt(energy)) : 0;
      }

      const ErrorForms &forms;
      const std::vector<double> &oscillation;
      const Stiffness &stiffness;
      const Space &space;
    };

    /** Doubles the number of steps while the bounds are far apart and that still brings them
     * closer. */
    void
    descend_while_useful(Bracket &bracket, Certificate &certificate, const double noise)
    {
      bracket.advance(first_steps, certificate);
      double previous_gap = infinity;
      while (certificate.upper > close_enough * certificate.lower && certificate.upper > noise &&
             certificate.n_steps < max_steps)
      {
        const double gap = certificate.upper - certificate.lower;
        if (gap > 0.97 * std::exchange(previous_gap, gap))
          break;
        bracket.advance(certificate.n_steps, certificate);
      }
    }

    Vector
    sum_of(Vector a, const Vector &b)
    {
      std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::plus<>());
      return a;
    }
  } // namespace

  Field
  flux_field(const Space &quadratic, const Equilibration &equilibration, Vector stream)
  {
    return {"equilibrated_flux", true,
            [&, stream = std::move(stream)](const unsigned int cell, const Point &unit) {
              return equilibration.flux[cell](quadratic.mesh.geometry(cell), unit) +
                     turned(quadratic.function(cell, stream)(unit).gradient);
            }};
  }

  Certificate
  certify(const Solution &solution,
          const Potential &potential,
          const Equilibration &equilibration,
          const DescentSpaces &spaces,
          const Problem &problem,
          const std::optional<unsigned int> n_steps)
  {
    const Mesh &mesh = potential.space.mesh;
    const ErrorForms forms = integrate_error_forms(solution, potential, equilibration, problem);
    Certificate certificate;
    certificate.indicators.resize(mesh.n_owned);
    certificate.oscillation = root_sum_of_squares(equilibration.oscillation, mesh.communicator);

    Bracket bracket(forms, equilibration.oscillation, spaces);
    if (n_steps)
      bracket.advance(*n_steps, certificate);
    else
      descend_while_useful(bracket, certificate, 1e-9 * solution.energy_norm);
    certificate.best_potential =
      sum_of(sum_of(bracket.potential.finish(), bracket.conforming.iterate()), potential.nodal);
    certificate.best_stream = sum_of(bracket.stream.finish(), bracket.nonconforming.iterate());

    certificate.caveats =
      merged({spaces.stiffness.caveats, equilibration.caveats, potential.caveats, forms.caveats},
             mesh.communicator);
    return certificate;
  }
} // namespace midside
