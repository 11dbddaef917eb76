#include "reconstruction/error_forms.h"

#include "base/collective.h"
#include "fe/cell_polynomial.h"
#include "reconstruction/lift.h"
#include "reconstruction/site_residual.h"
#include "reconstruction/site_terms.h"

namespace midside
{
  namespace
  {
    /** The forms of one cell, on the modes of the quadratic element. */
    struct CellForms
    {
      CellDistance potential;
      CellDistance flux;
      LocalVector conforming{};
      LocalVector nonconforming{};
      /** |||u_h|||^2, and the integral of |grad (s - u_h)|^2. */
      double energy = 0;
      double gap_square = 0;

      /** @p gap is what a lift adds to grad (s - u_h). */
      void
      add_gap(const std::array<Jet, max_local_size> &modes,
              const Matrix2 &a,
              const Vector2 &gap,
              const double weight)
      {
        const Vector2 weighted = weight * gap;
        const Vector2 conducted = a * weighted;
        for (unsigned int m = 1; m < max_local_size; ++m)
        {
          potential.slope[m] += conducted * modes[m].gradient;
          nonconforming[m] += cross(weighted, modes[m].gradient);
        }
      }

      void
      add_to(ErrorForms &forms, const ExtendedSpace &streams, const unsigned int cell) const
      {
        const Space &space = streams.quadratic;
        const CellBasis basis = space.basis(cell);
        forms.potential[cell].value += potential.value;
        forms.flux[cell].value += flux.value;
        add(forms.potential[cell].slope, 1, basis.to_shapes(potential.slope));
        add(forms.flux[cell].slope, 1, basis.to_shapes(flux.slope));
        space.scatter(cell, basis.to_shapes(conforming), forms.conforming_residual);
        streams.scatter(cell, basis.to_shapes(nonconforming), forms.nonconforming_residual);
      }
    };

    /** Without the lifts. */
    CellForms
    integrate_on_cell(const CellGeometry &cell,
                      const CellDiffusion::Rule &rule,
                      const CellPolynomial &u,
                      const LocalVector &s,
                      const CellFlux &flux)
    {
      GradientMoments of_potential;
      GradientMoments of_flux;
      GradientMoments conforming;
      GradientMoments nonconforming;
      std::array<Lanes, 4> squares{};
      for (const DiffusionPoints &points : rule)
      {
        const LaneVector gradient = u.gradient(points);
        const LaneVector gap = points.gradient(unit_gradient(s, points.unit)) - gradient;
        const LaneVector discrete_flux = points.conducted(gradient);
        const LaneVector conducted_gap = points.conducted(gap);
        const auto [x, y] = flux.on_unit_cell(cell, points.unit.x, points.unit.y);
        const LaneVector misfit = points.flux({x, y}) - discrete_flux;
        const LaneVector resisted_misfit = points.resisted(misfit);
        squares[0] += points.weight * (conducted_gap * gap);
        squares[1] += points.weight * (resisted_misfit * misfit);
        squares[2] += points.weight * (discrete_flux * gradient);
        squares[3] += points.weight * (gap * gap);
        of_potential.add(points, conducted_gap);
        of_flux.add(points, against_curl(resisted_misfit));
        conforming.add(points, LaneVector{} - discrete_flux);
        nonconforming.add(points, against_curl(gap));
      }
      return {{sum_of_lanes(squares[0]), of_potential.values()},
              {sum_of_lanes(squares[1]), of_flux.values()},
              conforming.values(),
              nonconforming.values(),
              sum_of_lanes(squares[2]),
              sum_of_lanes(squares[3])};
    }

    /**
     * Of a gradient whose square has the given integral. Times det J it is a polynomial, and one of
     * degree k is below (k + 1)^2 times its root mean square. On a curved cell, the polynomial is
     * the gradient on the unit cell.
     */
    double
    largest_length(const CellGeometry &cell, const unsigned int degree, const double integral)
    {
      const Interval determinants = cell.determinants();
      return square(degree + 1) *
             std::sqrt(determinants.high * std::abs(integral) / cell.unit_area()) /
             determinants.low * (cell.is_curved() ? cell.condition() : 1);
    }

    void
    add_site_forms(ErrorForms &forms,
                   const Solution &solution,
                   const Potential &potential,
                   const Equilibration &equilibration,
                   const ExtendedSpace &streams,
                   const Sites &sites)
    {
      forms.site_slopes_of_potential = sites.space.zero_vector();
      forms.site_slopes_of_flux = streams.zero_vector();
      double rounding = 0;
      sites.for_cells([&](const unsigned int c) {
        const CellValues u = sites.values(*solution.space, c, solution.unknowns);
        const CellValues gap = sites.values(potential.space, c, potential.nodal) - u;
        for (const Site &site : sites.of_cell(c))
        {
          sites.space.scatter(c, tested_with_shapes(sites, site, reaction_term(sites, site, gap)),
                              forms.site_slopes_of_potential);
          Projected of_solution;
          of_solution.add(-1, reaction_term(sites, site, u));
          sites.space.scatter(c, tested_with_shapes(sites, site, of_solution),
                              forms.conforming_residual);
          forms.site_errors.push_back(of_solution.error);
          rounding +=
            site.coefficient.high * site.measure * square(site.rounding * gap.size_of_terms);
          if (!site.is_edge() || !site.is_open())
            continue;
          const SiteResidual residual(sites, site, equilibration, {}, u);
          streams.scatter(c, residual.slope_among_curls(sites, site), forms.site_slopes_of_flux);
          streams.scatter(
            c, tested_with_curls(sites, site, expansion_of(sites, site, gap).coefficients),
            forms.nonconforming_residual);
        }
      });
      forms.site_rounding = std::sqrt(mpi::sum(rounding, sites.mesh.communicator));
    }
  } // namespace

  ErrorForms
  integrate_error_forms(const Solution &solution,
                        const Potential &potential,
                        const Equilibration &equilibration,
                        const ExtendedSpace &streams,
                        const Sites &sites)
  {
    const Space &space = potential.space;
    const Mesh &mesh = space.mesh;
    const CellDiffusion &diffusion = sites.diffusion;
    const unsigned int degree = std::max(2U, solution.space->element.degree());
    ErrorForms forms;
    forms.potential.resize(mesh.n_owned);
    forms.flux.resize(mesh.n_owned);
    forms.energies.resize(mesh.n_owned);
    forms.conforming_residual = equilibration.load;
    forms.nonconforming_residual = streams.zero_vector();
    std::vector<double> gap_squares(mesh.n_owned); // the integrals of |grad (s - u_h)|^2
    const auto add_errors = [&](const unsigned int c, const CellFunction &u, const CellFunction &s,
                                const double error_of_one) -> CellErrors & {
      const CellGeometry &cell = mesh.geometry(c);
      const double gradient = u.gradient_bound();
      const double gap = gradient + s.gradient_bound();
      gap_squares[c] += error_of_one * square(gap);
      return forms.errors.emplace_back(
        CellErrors{c, gradient, std::min(gap, largest_length(cell, degree, gap_squares[c])),
                   equilibration.flux[c].bound(cell)});
    };

    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const CellFunction u = solution.on(c);
        const LocalVector s = space.coefficients(c, potential.nodal);
        const CellForms local = integrate_on_cell(mesh.geometry(c), diffusion.rule(c),
                                                  CellPolynomial(u), s, equilibration.flux[c]);
        local.add_to(forms, streams, c);
        forms.energies[c] = local.energy;
        gap_squares[c] = local.gap_square;
        if (const FormErrors errors = diffusion.errors(c); errors.of_one > 0)
          add_errors(c, u, {space.modes(c), s}, errors.of_one).forms = errors;
      }

      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        const Lift lift(edge, sites.problem, potential, degree);
        if (lift.norm == 0 && lift.nodes.empty())
          continue;
        const CellFunction u = solution.on(edge.cell);
        const CellFunction s = space.function(edge.cell, potential.nodal);
        CellForms local;
        local.potential.value = lift.energy;
        for (const auto &[unit, weight, a, gradient] : lift.nodes)
        {
          const auto modes = s.modes.at(unit);
          local.potential.value +=
            2 * weight * (a * gradient * (gradient_of(s.coefficients, modes) - u(unit).gradient));
          local.add_gap(modes, a, gradient, weight);
        }
        local.add_to(forms, streams, edge.cell);
        CellErrors &errors = add_errors(edge.cell, u, s, 0);
        errors.lift_energy = lift.energy_error;
        errors.lift_with_flux = lift.error_with_flux;
        errors.lift_with_gradient = lift.error_with_gradient;
        forms.lift_reactions[edge.cell] += square(lift.reaction_norm(edge, sites));
      }
    });
    if (!sites.problem.op.is_pure_diffusion())
      add_site_forms(forms, solution, potential, equilibration, streams, sites);
    return forms;
  }
} // namespace midside
