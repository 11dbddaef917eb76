#include "reconstruction/goal_enclosure.h"

#include "base/collective.h"
#include "reconstruction/lift.h"

namespace midside
{
  namespace
  {
    /** An admissible pair on one cell, without the lifts. */
    struct CellPair
    {
      CellPair(const AdmissiblePair &pair, const unsigned int c)
        : cell(pair.potential.space.mesh.geometry(c))
        , flux(pair.equilibration.flux[c])
        , s(pair.potential.space.function(c, pair.potential.nodal))
        , stream(pair.potential.space.function(c, pair.stream))
      {}

      /** sigma and grad s. Both pairs have the same @p modes. */
      std::pair<Vector2, Vector2>
      at(const Point &unit, const std::array<Jet, max_local_size> &modes) const
      {
        return {flux(cell, unit) + rotate_clockwise(gradient_of(stream.coefficients, modes)),
                gradient_of(s.coefficients, modes)};
      }

      /** At least the lengths of sigma and of grad s. */
      Point
      sizes() const
      {
        return {flux.bound(cell) + stream.gradient_bound(), s.gradient_bound()};
      }

      const CellGeometry &cell;
      const CellFlux &flux;
      CellFunction s;
      CellFunction stream;
    };

    /** The integrals of the theorem, on one rank. Index 0 is the primal problem, and 1 the dual. */
    class IntervalTerms
    {
    public:
      IntervalTerms(const Problem &problem,
                    const AdmissiblePair &primal,
                    const AdmissiblePair &dual)
        : problem(problem)
        , pairs{{&primal, &dual}}
        , space(primal.potential.space)
        , mesh(space.mesh)
        , errors(mesh.n_owned)
      {
        Assert(&dual.potential.space == &space, dealii::ExcInternalError());
        // (f, s*) + (g, s*) and (j, s). Each rank's load holds its own cells' integrals.
        add_products(primal.equilibration.load, dual.potential.nodal);
        add_products(dual.equilibration.load, primal.potential.nodal);
        collectively(mesh.communicator, [&] {
          for (unsigned int c = 0; c < mesh.n_owned; ++c)
            add_cell(c);
          for (const BoundaryEdge &edge : mesh.boundary_edges)
            add_lifts(edge);
        });
      }

      double
      centre() const
      {
        return mpi::sum(static_cast<double>(sum), mesh.communicator);
      }

      /** For the error of (j, s - @p constant) in place of that of (j, s). */
      GoalEnclosure
      enclosure(const double constant) const
      {
        GoalEnclosure result{centre(), 0, errors};
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
          result.integration_errors[c] +=
            pairs[0]->equilibration.load_error(space, c, pairs[1]->potential.nodal) +
            pairs[1]->equilibration.load_error(space, c, pairs[0]->potential.nodal, constant);
        std::vector<double> &by_cell = result.integration_errors;
        const auto total = [&](const double own) { return mpi::sum(own, mesh.communicator); };
        const auto misfit_norm = [&](const unsigned int p) {
          return std::sqrt(std::max(0., total(static_cast<double>(misfits[p])))) +
                 pairs[p]->potential.total_rounding + pairs[p]->stream_noise +
                 std::sqrt(total(roundings[p]));
        };
        const double e = misfit_norm(0);
        const double e_dual = misfit_norm(1);
        const double osc = pairs[0]->equilibration.total_oscillation;
        const double osc_dual = pairs[1]->equilibration.total_oscillation;
        const double of_integration = total(std::accumulate(by_cell.begin(), by_cell.end(), 0.));
        const double size_of_terms = total(size);
        result.radius = e * e_dual / 2 + osc * e_dual + e * osc_dual + osc * osc_dual +
                        of_integration + total(left_out) + rounding_of_sums * size_of_terms;

        // Refining for these errors pays only if they show in the radius, and are not just
        // rounding.
        constexpr double visible_share = 0.01;
        constexpr double above_rounding = 1e-8;
        if (of_integration <=
            std::max(visible_share * result.radius, above_rounding * size_of_terms))
          std::fill(by_cell.begin(), by_cell.end(), 0);
        return result;
      }

    private:
      void
      add_to_centre(const double term)
      {
        sum += term;
        size += std::abs(term);
      }

      void
      add_products(const Vector &load, const Vector &function)
      {
        for (std::size_t i = 0; i < load.size(); ++i)
          add_to_centre(load[i] * function[i]);
      }

      void
      add_cell(const unsigned int c)
      {
        const CellGeometry &cell = mesh.geometry(c);
        const std::array<CellPair, 2> local = {{{*pairs[0], c}, {*pairs[1], c}}};
        const QuadratureRule rule = problem.adaptive_quadrature.on_cell(
          cell, problem.op.diffusion[mesh.cells[c].region], 4, Integrand::tensor);
        std::array<double, 2> misfit{};
        std::array<double, 2> energy{};
        for (const QuadraturePoint &point : rule)
        {
          const Matrix2 a = as_tensor(point.values);
          const Matrix2 inverse = invert(a);
          const auto modes = local[0].s.modes.at(point.unit);
          std::array<Vector2, 2> gradient;
          std::array<Vector2, 2> d;
          for (const unsigned int p : {0, 1})
          {
            std::tie(d[p], gradient[p]) = local[p].at(point.unit, modes);
            d[p] -= a * gradient[p];
            misfit[p] += point.weight * (inverse * d[p] * d[p]);
            energy[p] += point.weight * (a * gradient[p] * gradient[p]);
          }
          add_to_centre(point.weight * (inverse * d[0] * d[1] / 2 - a * gradient[0] * gradient[1]));
        }

        // The misfit is a difference of fields as large as A grad s, and has their rounding.
        const double rounding = rule.error.rounding + rounding_of_sums;
        std::array<double, 2> norms{};
        for (const unsigned int p : {0, 1})
        {
          norms[p] = std::sqrt(misfit[p]) + std::sqrt(energy[p]);
          misfits[p] += (1 + rule.error.relative) * misfit[p];
          roundings[p] += square(rounding * norms[p]);
        }
        left_out += (rule.error.relative + rounding) * norms[0] * norms[1];
        // The w that makes s exactly admissible would add -a(w, s*) - (grad w, d*) / 2 to the
        // centre.
        for (const unsigned int p : {0, 1})
          left_out += pairs[p]->potential.rounding[c] *
                      (std::sqrt(energy[1 - p]) +
                       (std::sqrt(misfit[1 - p]) + pairs[1 - p]->potential.rounding[c]) / 2);
        if (rule.error.of_one == 0)
          return;
        const FormErrors forms(rule.error);
        const std::array<Point, 2> sizes = {{local[0].sizes(), local[1].sizes()}};
        for (const unsigned int p : {0, 1})
          misfits[p] += forms.of_misfits(sizes[p], sizes[p]);
        errors[c] +=
          forms.of_misfits(sizes[0], sizes[1]) / 2 + forms.of_tensor * sizes[0][1] * sizes[1][1];
      }

      /**
       * A lift l of s adds
       *
       *   |||l|||^2 - 2 (grad l, d)                    to e^2,
       *   (j, l) - (grad l, sigma* + A grad s*) / 2    to the centre,
       *
       * and likewise for the dual. The product of the two lifts adds -(A grad l, grad l*) / 2.
       * That, and the terms with the sources, are of higher order and only bounded.
       */
      void
      add_lifts(const BoundaryEdge &edge)
      {
        const std::array<CellPair, 2> local = {{{*pairs[0], edge.cell}, {*pairs[1], edge.cell}}};
        const Cell &cell = mesh.cells[edge.cell];
        double product = 0.5;
        for (const unsigned int p : {0, 1})
        {
          const CellPair &own = local[p];
          const CellPair &other = local[1 - p];
          const Lift lift(edge, problem, pairs[p]->potential, 2);
          for (const auto &[unit, weight, a, gradient] : lift.nodes)
          {
            const auto modes = own.s.modes.at(unit);
            const auto [sigma, slope] = own.at(unit, modes);
            const auto [other_sigma, other_slope] = other.at(unit, modes);
            misfits[p] -= 2 * weight * (gradient * (sigma - a * slope));
            add_to_centre(-weight / 2 * (gradient * (other_sigma + a * other_slope)));
          }
          const Point error(lift.error_with_flux, lift.error_with_gradient);
          misfits[p] += lift.energy + lift.energy_error + 2 * (error * own.sizes());
          errors[edge.cell] += error * other.sizes() / 2;
          const double lift_norm = std::sqrt(lift.energy + lift.energy_error);
          product *= lift_norm;
          left_out += lift_norm * pairs[1 - p]->potential.rounding[edge.cell] / 2;
          if (lift.norm > 0)
            left_out += lift.norm * problem.adaptive_quadrature
                                      .on_cell(cell.geometry,
                                               pairs[1 - p]->potential.data.source[cell.region], 2)
                                      .norm_bound();
        }
        left_out += product;
      }

      const Problem &problem;
      const std::array<const AdmissiblePair *, 2> pairs;
      const Space &space;
      const Mesh &mesh;

      /**
       * The centre: in extended precision, so that the rounding of a long sum stays below that of
       * its terms.
       */
      long double sum = 0;
      /** Upper bounds for e^2 and e*^2. */
      std::array<long double, 2> misfits{};
      /** The squares of what rounding may add to e and e*. */
      std::array<double, 2> roundings{};
      /** By owned cell: of the centre's integrals, but for the loads. */
      std::vector<double> errors;
      /** The sum of the sizes of the centre's terms, which may cancel. */
      double size = 0;
      /** Bounds the terms that the centre lacks. */
      double left_out = 0;
    };
  } // namespace

  GoalEnclosure
  enclose_goal(const Problem &problem, const AdmissiblePair &primal, const AdmissiblePair &dual)
  {
    return IntervalTerms(problem, primal, dual).enclosure(0);
  }

  GoalEnclosure
  enclose_mean(const Problem &problem, const AdmissiblePair &primal, const AdmissiblePair &dual)
  {
    const Mesh &mesh = primal.potential.space.mesh;
    const Equilibration &loads = dual.equilibration;
    const double weight =
      mpi::sum(static_cast<double>(std::accumulate(loads.load.begin(), loads.load.end(), 0.L)),
               mesh.communicator) -
      loads.shift * mesh.area;
    const double weight_error = mpi::sum(
      std::accumulate(loads.load_errors.begin(), loads.load_errors.end(), 0.), mesh.communicator);

    // The mean is c + (j, u - c) / (j, 1) for any c. With c near the mean, a large offset in u does
    // not magnify the errors of j's integrals. A floating solution has no offset.
    const IntervalTerms terms(problem, primal, dual);
    const double mean = terms.centre() / weight;
    const double constant = problem.op.is_floating() ? 0 : mean;
    GoalEnclosure enclosure = terms.enclosure(constant);
    double least_weight = std::abs(weight) - weight_error;
    if (!(least_weight > 0))
    {
      problem.adaptive_quadrature.record({Caveat::Kind::weight_may_vanish});
      least_weight = std::abs(weight);
    }
    enclosure.centre = mean;
    enclosure.radius = (enclosure.radius + std::abs(mean - constant) * weight_error) / least_weight;
    return enclosure;
  }
} // namespace midside
