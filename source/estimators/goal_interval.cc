// A guaranteed interval for a goal. With admissible pairs (s, sigma) and (s*, sigma*) for the
// primal and the dual problem, d = sigma - A grad s and e = ||A^(-1/2) d||, and likewise d* and e*:
//
//   | J(u) - J0(s) - R_s(s*) - (A^-1 d, d*) / 2 | <= e e* / 2 + osc e* + e osc* + osc osc*,
//
// where R_s(v) = (f, v) + (g, v) - (A grad s, grad v).

#include "base/collective.h"
#include "base/text.h"
#include "estimators/estimator.h"

namespace midside
{
  namespace
  {
    /** The admissible pair that is nearest to the exact solution of one of the two problems. */
    struct Admissible
    {
      Admissible(Cycle &cycle, const Solution &solution, const Equilibration &equilibration)
        : equilibration(equilibration)
        , potential(cycle.quadratic(), solution, cycle.problem, cycle.vertex_weights())
        , certificate(certify(solution,
                              potential,
                              equilibration,
                              cycle.descent_spaces(),
                              cycle.problem,
                              cycle.task.estimation.descent_steps))
      {
        potential.nodal = std::move(certificate.best_potential);
      }

      const Equilibration &equilibration;
      Potential potential;
      Certificate certificate;
    };

    /** An admissible pair on one cell, without the lifts. */
    struct CellPair
    {
      CellPair(const Admissible &pair, const unsigned int c)
        : cell(pair.potential.space.mesh.geometry(c))
        , flux(pair.equilibration.flux[c])
        , s(pair.potential.space.function(c, pair.potential.nodal))
        , stream(pair.potential.space.function(c, pair.certificate.best_stream))
      {}

      Vector2
      sigma(const Point &unit) const
      {
        return flux(cell, unit) + turned(stream(unit).gradient);
      }

      const CellGeometry &cell;
      const CellFlux &flux;
      CellFunction s;
      CellFunction stream;
    };

    /** The integrals of the theorem, on one rank. */
    class IntervalTerms
    {
    public:
      IntervalTerms(const Problem &problem, const Admissible &primal, const Admissible &dual)
        : problem(problem)
        , pairs{{&primal, &dual}}
        , mesh(primal.potential.space.mesh)
      {
        // The loads are those of the equilibrations, summed over the owned cells like these
        // products.
        add_products(primal.equilibration.load, dual.potential.nodal);
        add_products(dual.equilibration.load, primal.potential.nodal);
        collectively(mesh.communicator, [&] {
          for (unsigned int c = 0; c < mesh.n_owned; ++c)
          {
            const std::array<CellPair, 2> local = {{{primal, c}, {dual, c}}};
            for (const Sample &sample : problem.accurate.on_cell(
                   mesh.geometry(c), problem.op.diffusion[mesh.cells[c].region], 4,
                   Integrand::tensor))
              add_point(local, sample.unit, as_tensor(sample.data), sample.weight, {});
          }
          for (const BoundaryEdge &edge : mesh.boundary_edges)
            add_lifts(edge);
        });
      }

      /** In extended precision, so that the rounding of a long sum stays below that of its terms.
       */
      long double centre = 0;
      /** The sum of the sizes of the centre's terms, which may cancel. */
      double size = 0;
      /** e^2 and e*^2 */
      std::array<double, 2> misfits{};
      /** Bounds the sources' integrals against the other problem's lifts, which are of higher
       * order. */
      double lifted_sources = 0;
      Sentences caveats;

    private:
      void
      add_to_centre(const double term)
      {
        centre += term;
        size += std::abs(term);
      }

      void
      add_products(const Vector &load, const Vector &function)
      {
        for (std::size_t i = 0; i < load.size(); ++i)
          add_to_centre(load[i] * function[i]);
      }

      void
      add_point(const std::array<CellPair, 2> &local,
                const Point &unit,
                const Matrix2 &a,
                const double weight,
                const std::array<Jet, 2> &lifts)
      {
        std::array<Vector2, 2> gradient;
        std::array<Vector2, 2> d;
        const Matrix2 inverse = invert(a);
        for (const unsigned int p : {0, 1})
        {
          gradient[p] = local[p].s(unit).gradient + lifts[p].gradient;
          d[p] = local[p].sigma(unit) - a * gradient[p];
          misfits[p] += weight * (inverse * d[p] * d[p]);
        }
        add_to_centre(weight * (inverse * d[0] * d[1] / 2 - a * gradient[0] * gradient[1]));
      }

      void
      add_lifts(const BoundaryEdge &edge)
      {
        const std::array<CellPair, 2> local = {{{*pairs[0], edge.cell}, {*pairs[1], edge.cell}}};
        std::array<double, 2> lift_squares{};
        for (const auto &[unit, weight, a, lifts] :
             sample_lifts(edge, problem, {&pairs[0]->potential, &pairs[1]->potential}, 2, caveats))
        {
          add_point(local, unit, a, -weight, {});
          add_point(local, unit, a, weight, lifts);
          for (const unsigned int p : {0, 1})
            lift_squares[p] += weight * square(lifts[p].value);
        }
        const Cell &cell = mesh.cells[edge.cell];
        for (const unsigned int p : {0, 1})
          if (lift_squares[1 - p] > 0)
          {
            double source_square = 0;
            for (const Sample &sample : problem.accurate.on_cell(
                   cell.geometry, pairs[p]->potential.data.source[cell.region], 0))
              source_square += sample.weight * square(sample.data[0]);
            lifted_sources += std::sqrt(source_square * lift_squares[1 - p]);
          }
      }

      const Problem &problem;
      const std::array<const Admissible *, 2> pairs;
      const Mesh &mesh;
    };

    /** The product of the two errors falls fastest where each is refined in proportion to its size.
     */
    std::vector<double>
    balanced_indicators(const Certificate &primal, const Certificate &dual)
    {
      std::vector<double> indicators(primal.indicators.size());
      if (primal.upper > 0 && dual.upper > 0)
        for (std::size_t c = 0; c < indicators.size(); ++c)
          indicators[c] =
            std::sqrt(primal.upper * dual.upper / 2) *
            std::hypot(primal.indicators[c] / primal.upper, dual.indicators[c] / dual.upper);
      return indicators;
    }

    Estimate
    estimate_by_interval(Cycle &cycle)
    {
      MPI_Comm communicator = cycle.mesh.communicator;
      const Solution dual_solution = cycle.discrete_problem().solve(cycle.goal().dual_data);
      const Equilibration dual_equilibration = cycle.equilibrate(dual_solution);
      Admissible primal(cycle, cycle.solution(), cycle.equilibration());
      const Admissible dual(cycle, dual_solution, dual_equilibration);
      const IntervalTerms terms(cycle.problem, primal, dual);

      const double e = std::sqrt(std::max(0., mpi::sum(terms.misfits[0], communicator)));
      const double e_dual = std::sqrt(std::max(0., mpi::sum(terms.misfits[1], communicator)));
      const double osc = primal.certificate.oscillation;
      const double osc_dual = dual.certificate.oscillation;
      const double centre =
        cycle.goal().known + mpi::sum(static_cast<double>(terms.centre), communicator);
      // No interval can be narrower than its centre is accurate: each term has a few dozen
      // operations.
      const double rounding =
        64 * epsilon * (std::abs(cycle.goal().known) + mpi::sum(terms.size, communicator));
      const double radius = e * e_dual / 2 + osc * e_dual + e * osc_dual + osc * osc_dual +
                            mpi::sum(terms.lifted_sources, communicator) + rounding;

      Estimate estimate;
      estimate.columns = {{{"goal_lower", centre - radius}, {"goal_upper", centre + radius}}};
      estimate.total = radius;
      estimate.indicators = balanced_indicators(primal.certificate, dual.certificate);
      estimate.goal = centre;
      estimate.is_bound = true;
      estimate.caveats =
        merged({primal.certificate.caveats, dual.certificate.caveats, terms.caveats}, communicator);
      const int n_digits = static_cast<int>(
        std::clamp(3 + std::log10((std::abs(centre) + 1e-300) / (radius + 1e-300)), 4., 14.));
      estimate.subject = "The goal";
      const auto plain = [&](const double end, const Rounding outwards) {
        return short_text(to_number(scientific_text(end, n_digits, outwards)).value_or(end),
                          n_digits);
      };
      estimate.predicate = "lie between " + plain(centre - radius, Rounding::down) + " and " +
                           plain(centre + radius, Rounding::up);
      estimate.fields = {flux_field(cycle.quadratic(), cycle.equilibration(),
                                    std::move(primal.certificate.best_stream))};
      return estimate;
    }

    std::string
    obstacle_to_interval(const Task &task, const CoarseMesh &mesh)
    {
      if (!task.goal)
        return unless_goal(task);
      if (task.goal->kind == Goal::Kind::point)
        return "the energy does not bound a point value, so no guaranteed interval exists. Take "
               "dwr, or the mean over a small region.";
      if (const std::optional<Point> jump = task.goal->dirichlet_jump(mesh, task.problem.op))
        return "the flux's boundary touches the rest of the Dirichlet boundary at " +
               short_text(*jump) +
               ", so no guaranteed interval exists. Take dwr, or a weight that vanishes there.";
      return unless_pure_diffusion(task);
    }
  } // namespace

  Estimator
  goal_interval_estimator()
  {
    return {"goal_interval", "a guaranteed interval for an integral, a mean or a flux.",
            obstacle_to_interval, estimate_by_interval};
  }
} // namespace midside
