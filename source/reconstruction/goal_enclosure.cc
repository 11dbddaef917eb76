#include "reconstruction/goal_enclosure.h"

#include "base/collective.h"
#include "discretization/boundary_data.h"
#include "discretization/loads.h"
#include "reconstruction/lift.h"
#include "reconstruction/site_terms.h"

namespace midside
{
  namespace
  {
    /** The integrals of the theorem, on one rank. Index 0 is the primal problem, and 1 the dual. */
    class IntervalTerms
    {
    public:
      IntervalTerms(const Sites &sites, const AdmissiblePair &primal, const AdmissiblePair &dual)
        : sites(sites)
        , problem(sites.problem)
        , pairs{{&primal, &dual}}
        , space(primal.potential.space)
        , mesh(space.mesh)
        , diffusion(primal.streams.stiffness.diffusion)
        , misfits{{std::vector<double>(mesh.n_owned), std::vector<double>(mesh.n_owned)}}
        , oscillations{{primal.equilibration->oscillation, dual.equilibration->oscillation}}
        , errors(mesh.n_owned)
        , of_lifts(mesh.n_owned)
      {
        Assert(&dual.potential.space == &space, dealii::ExcInternalError());
        // (f, s*) + (g, s*) and (j, s). Each rank's load holds its own cells' integrals.
        add_products(primal.equilibration->load, dual.potential.nodal);
        add_products(dual.equilibration->load, primal.potential.nodal);
        collectively(mesh.communicator, [&] {
          for (unsigned int c = 0; c < mesh.n_owned; ++c)
            add_cell(c);
          sites.for_cells([&](const unsigned int c) { add_sites(c); });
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
        GoalEnclosure result{centre(), 0, {}};
        std::vector<double> by_cell = errors;
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
          by_cell[c] +=
            pairs[0]->equilibration->load_error(space, c, pairs[1]->potential.nodal) +
            pairs[1]->equilibration->load_error(space, c, pairs[0]->potential.nodal, constant);
        const auto total = [&](const double own) { return mpi::sum(own, mesh.communicator); };
        const auto misfit_norm = [&](const unsigned int p) {
          const long double own = std::accumulate(misfits[p].begin(), misfits[p].end(), 0.L);
          return std::sqrt(std::max(0., total(static_cast<double>(own)))) +
                 pairs[p]->potential.total_rounding + std::sqrt(total(noises[p])) +
                 std::sqrt(total(roundings[p]));
        };
        const double e = misfit_norm(0);
        const double e_dual = misfit_norm(1);
        const auto oscillation = [&](const unsigned int p) {
          return root_sum_of_squares(oscillations[p], mesh.communicator) +
                 pairs[p]->equilibration->imbalance;
        };
        const double osc = oscillation(0);
        const double osc_dual = oscillation(1);
        const double of_integration = total(std::accumulate(by_cell.begin(), by_cell.end(), 0.));
        const double lifted = total(std::accumulate(of_lifts.begin(), of_lifts.end(), 0.));
        const double size_of_terms = total(size);
        result.radius = e * e_dual / 2 + osc * e_dual + e * osc_dual + osc * osc_dual +
                        of_integration + lifted + total(left_out) +
                        rounding_of_sums * size_of_terms;

        // Refining for these errors pays only if they show in the radius, and are not just
        // rounding.
        constexpr double visible_share = 0.01;
        constexpr double above_rounding = 1e-8;
        if (of_integration <=
            std::max(visible_share * result.radius, above_rounding * size_of_terms))
          std::fill(by_cell.begin(), by_cell.end(), 0);
        if (lifted > visible_share * result.radius)
          std::transform(by_cell.begin(), by_cell.end(), of_lifts.begin(), by_cell.begin(),
                         std::plus<>());
        result.indicators = indicators(std::move(by_cell));
        return result;
      }

    private:
      /**
       * The radius is about (e + 2 osc) (e* + 2 osc*) / 2, so a relative gain counts the same in
       * either factor. Each cell gets its share of both, and its errors of integration.
       */
      std::vector<double>
      indicators(std::vector<double> squares) const
      {
        std::array<std::vector<double>, 2> parts = misfits;
        std::array<double, 2> norms{};
        double product = 0.5;
        for (const unsigned int p : {0, 1})
        {
          for (unsigned int c = 0; c < mesh.n_owned; ++c)
            parts[p][c] = std::sqrt(std::max(parts[p][c], 0.)) + 2 * oscillations[p][c];
          norms[p] = root_sum_of_squares(parts[p], mesh.communicator);
          product *= norms[p] > 0 ? norms[p] + 2 * pairs[p]->equilibration->imbalance : 0;
        }
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
        {
          if (product > 0)
            squares[c] +=
              product / 2 * (square(parts[0][c] / norms[0]) + square(parts[1][c] / norms[1]));
          squares[c] = std::sqrt(squares[c]);
        }
        return squares;
      }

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
        const std::array<CellPair, 2> local = {{{*pairs[0], c}, {*pairs[1], c}}};
        std::array<Lanes, 2> misfit_sums{};
        std::array<Lanes, 2> energy_sums{};
        for (const DiffusionPoints &points : diffusion.rule(c))
        {
          std::array<LaneVector, 2> gradient{};
          std::array<LaneVector, 2> d{};
          for (const unsigned int p : {0, 1})
          {
            gradient[p] = local[p].gradient(points);
            d[p] = local[p].sigma(points) - points.conducted(gradient[p]);
            misfit_sums[p] += points.weight * (points.resisted(d[p]) * d[p]);
            energy_sums[p] += points.weight * (points.conducted(gradient[p]) * gradient[p]);
          }
          const Lanes term = points.weight * (points.resisted(d[0]) * d[1] / 2. -
                                              points.conducted(gradient[0]) * gradient[1]);
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
            add_to_centre(term[lane]);
        }
        const std::array misfit = {sum_of_lanes(misfit_sums[0]), sum_of_lanes(misfit_sums[1])};
        const std::array energy = {sum_of_lanes(energy_sums[0]), sum_of_lanes(energy_sums[1])};

        // The misfit is a difference of fields as large as A grad s, and has their rounding.
        const double rounding = diffusion.rounding(c) + rounding_of_sums;
        std::array<double, 2> norms{};
        for (const unsigned int p : {0, 1})
        {
          norms[p] = std::sqrt(misfit[p]) + std::sqrt(energy[p]);
          misfits[p][c] += (1 + diffusion.relative_error(c)) * misfit[p];
          roundings[p] += square(rounding * norms[p]);
          noises[p] += square(pairs[p]->streams.noise(c, pairs[p]->stream));
        }
        left_out += (diffusion.relative_error(c) + rounding) * norms[0] * norms[1];
        // The w that makes s exactly admissible would add -a(w, s*) - (grad w, d*) / 2 to the
        // centre.
        for (const unsigned int p : {0, 1})
          left_out += pairs[p]->potential.rounding[c] *
                      (std::sqrt(energy[1 - p]) +
                       (std::sqrt(misfit[1 - p]) + pairs[1 - p]->potential.rounding[c]) / 2);
        const FormErrors forms = diffusion.errors(c);
        if (forms.of_one == 0)
          return;
        const std::array<Point, 2> sizes = {{local[0].sizes(), local[1].sizes()}};
        for (const unsigned int p : {0, 1})
          misfits[p][c] += forms.of_misfits(sizes[p], sizes[p]);
        errors[c] +=
          forms.of_misfits(sizes[0], sizes[1]) / 2 + forms.of_tensor * sizes[0][1] * sizes[1][1];
      }

      /**
       * Each adds (p, p* / c0) / 2 - (c0 s, s*) - k(s, s*) to the centre, with the excesses p and
       * p*.
       */
      void
      add_sites(const unsigned int c)
      {
        const std::array<CellValues, 2> s = {{sites.values(space, c, pairs[0]->potential.nodal),
                                              sites.values(space, c, pairs[1]->potential.nodal)}};
        std::array<CellResidual, 2> sums;
        for (const Site &site : sites.of_cell(c))
        {
          Projected term = reaction_term(sites, site, s[0]);
          term.add(1, skew_term(sites, site, s[0]));
          add_to_centre(-dot(term.coefficients, expansion_of(sites, site, s[1]).coefficients));
          errors[c] += term.error * s[1].largest();

          const std::array<SiteResidual, 2> residuals = {
            {pairs[0]->residual_on(site, sites), pairs[1]->residual_on(site, sites)}};
          for (const unsigned int p : {0, 1})
            sums[p].add(residuals[p]);
          if (!site.is_open())
            continue;
          const Interval resistance = site.resistance();
          const auto &[primal, dual] = residuals;
          add_to_centre(resistance.middle() *
                        dot(primal.excess.coefficients, dual.excess.coefficients) / 2);
          left_out += (resistance.middle() * primal.excess.remainder * dual.excess.remainder +
                       resistance.width() / 2 *
                         std::sqrt(primal.excess.squared_norm() * dual.excess.squared_norm())) /
                      2;
        }
        for (const unsigned int p : {0, 1})
        {
          misfits[p][c] += sums[p].squared_norm;
          oscillations[p][c] = sums[p].with_oscillation(oscillations[p][c]);
          if (const double rounding = pairs[p]->potential.rounding[c]; rounding > 0)
            left_out += rounding * (sites.largest_norm(c) * s[1 - p].largest() +
                                    std::sqrt(sums[1 - p].squared_norm) / 2);
        }
      }

      /**
       * The lifts' terms of lower order are only bounded: in the residual, as an oscillation, and
       * in the centre. There k(l, s*) is integrated by parts, since the gradient of l is less
       * small.
       */
      void
      add_lower_order(const BoundaryEdge &edge, const std::array<Lift, 2> &lifts)
      {
        const Site *site = sites.find(edge.cell);
        if (site == nullptr || lifts[0].norm + lifts[1].norm == 0)
          return;
        const auto [speed, spreading] = sites.convection_on(edge.cell);
        const double of_value = site->coefficient.high + spreading;
        for (const unsigned int p : {0, 1})
        {
          oscillations[p][edge.cell] += lifts[p].reaction_norm(edge, sites);
          const CellValues other = sites.values(space, edge.cell, pairs[1 - p]->potential.nodal);
          errors[edge.cell] += lifts[p].norm * std::sqrt(site->measure) *
                               (of_value * other.largest() +
                                speed * space.modes(edge.cell).gradient_bound(other.quadratic));
        }
        const double slope = std::sqrt((lifts[0].energy + lifts[0].energy_error) /
                                       diffusion.lowest_eigenvalue(edge.cell));
        left_out += lifts[1].norm * (of_value * lifts[0].norm + speed * slope);
        if (speed > 0 && lifts[0].norm > 0)
          add_convected_data(edge);
      }

      /** What that integration leaves on the edge: the integral of -b . n (u_D - s_h) s*_h. */
      void
      add_convected_data(const BoundaryEdge &edge)
      {
        const Cell &cell = mesh.cells[edge.cell];
        const Formula &given = boundary_data(problem.data, cell, edge.edge).value;
        const Expression inflow =
          2 * problem.op.split.skew_on_boundary[cell.region].components()[0];
        const QuadratureRule rule = problem.adaptive_quadrature.on_edge(
          cell.geometry, edge.edge, Formula(given.key(), {inflow * given.components()[0], inflow}),
          4);
        const CellValues s = sites.values(space, edge.cell, pairs[0]->potential.nodal);
        const CellValues dual = sites.values(space, edge.cell, pairs[1]->potential.nodal);
        for (const QuadraturePoint &point : rule)
        {
          add_to_centre(point.weight * point.values[0] * dual(point.unit));
          add_to_centre(-point.weight * point.values[1] * s(point.unit) * dual(point.unit));
        }
        errors[edge.cell] +=
          (rule.error.of_components[0] + rule.error.of_components[1] * s.largest()) *
          dual.largest();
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
        const std::array<Lift, 2> lifts = {
          {{edge, problem, pairs[0]->potential, 2}, {edge, problem, pairs[1]->potential, 2}}};
        add_lower_order(edge, lifts);
        double product = 0.5;
        for (const unsigned int p : {0, 1})
        {
          const CellPair &own = local[p];
          const CellPair &other = local[1 - p];
          const Lift &lift = lifts[p];
          for (const auto &[unit, weight, a, gradient] : lift.nodes)
          {
            const auto modes = space.modes(edge.cell).at(unit);
            const auto [sigma, slope] = own.at(unit, modes);
            const auto [other_sigma, other_slope] = other.at(unit, modes);
            misfits[p][edge.cell] -= 2 * weight * (gradient * (sigma - a * slope));
            add_to_centre(-weight / 2 * (gradient * (other_sigma + a * other_slope)));
          }
          const Point error(lift.error_with_flux, lift.error_with_gradient);
          misfits[p][edge.cell] += lift.energy + lift.energy_error + 2 * (error * own.sizes());
          errors[edge.cell] += error * other.sizes() / 2;
          const double lift_norm = std::sqrt(lift.energy + lift.energy_error);
          product *= lift_norm;
          left_out += lift_norm * pairs[1 - p]->potential.rounding[edge.cell] / 2;
          if (lift.norm > 0)
            of_lifts[edge.cell] +=
              lift.norm *
              problem.adaptive_quadrature
                .on_cell(cell.geometry, pairs[1 - p]->potential.data.source[cell.region], 2)
                .norm_bound();
        }
        left_out += product;
      }

      const Sites &sites;
      const Problem &problem;
      const std::array<const AdmissiblePair *, 2> pairs;
      const Space &space;
      const Mesh &mesh;
      const CellDiffusion &diffusion;

      /**
       * The centre: in extended precision, so that the rounding of a long sum stays below that of
       * its terms.
       */
      long double sum = 0;
      /** By owned cell: upper bounds for e^2 and e*^2. */
      std::array<std::vector<double>, 2> misfits;
      /** By owned cell: its share in osc and in osc*. */
      std::array<std::vector<double>, 2> oscillations;
      /**
       * The squares of what rounding may add to e and e*: that of the fields, and that of the
       * stream functions.
       */
      std::array<double, 2> roundings{};
      std::array<double, 2> noises{};
      /** By owned cell: of the centre's integrals, but for the loads. */
      std::vector<double> errors;
      /** By owned cell: bounds for the lifts' terms with the sources. */
      std::vector<double> of_lifts;
      /** The sum of the sizes of the centre's terms, which may cancel. */
      double size = 0;
      /** Bounds the terms that the centre lacks. */
      double left_out = 0;
    };
  } // namespace

  GoalEnclosure
  enclose_goal(const Sites &sites, const AdmissiblePair &primal, const AdmissiblePair &dual)
  {
    return IntervalTerms(sites, primal, dual).enclosure(0);
  }

  GoalEnclosure
  enclose_mean(const Sites &sites, const AdmissiblePair &primal, const AdmissiblePair &dual)
  {
    const Mesh &mesh = primal.potential.space.mesh;
    const Problem &problem = sites.problem;
    const Loads &loads = *dual.equilibration;
    const auto [shifted_weight, weight_error] = loads.total(mesh.communicator);
    const double weight = shifted_weight - loads.shift * volume_of(mesh, problem.op);

    // The mean is c + (j, u - c) / (j, 1) for any c. With c near the mean, a large offset in u does
    // not magnify the errors of j's integrals. A floating solution has no offset.
    const IntervalTerms terms(sites, primal, dual);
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
