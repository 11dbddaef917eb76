#include "reconstruction/error_forms.h"

#include "base/collective.h"
#include "reconstruction/lift.h"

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

      /** @p gap is grad (s - u_h), or what the lift adds to it. */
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
      add_flux(const std::array<Jet, max_local_size> &modes,
               const Matrix2 &a,
               const Vector2 &sigma,
               const Vector2 &gradient,
               const double weight)
      {
        const Vector2 discrete_flux = a * gradient;
        const Vector2 weighted = weight * (invert(a) * (sigma - discrete_flux));
        flux.value += weighted * (sigma - discrete_flux);
        for (unsigned int m = 1; m < max_local_size; ++m)
        {
          flux.slope[m] += cross(weighted, modes[m].gradient);
          conforming[m] -= weight * (discrete_flux * modes[m].gradient);
        }
      }

      void
      add_to(ErrorForms &forms, const Space &space, const unsigned int cell) const
      {
        const CellBasis basis = space.basis(cell);
        forms.potential[cell].value += potential.value;
        forms.flux[cell].value += flux.value;
        add(forms.potential[cell].slope, 1, basis.to_shapes(potential.slope));
        add(forms.flux[cell].slope, 1, basis.to_shapes(flux.slope));
        space.scatter(cell, basis.to_shapes(conforming), forms.conforming_residual);
        space.scatter(cell, basis.to_shapes(nonconforming), forms.nonconforming_residual);
      }
    };

    /**
     * Of a gradient whose square has the given integral. Times det J it is a polynomial, and one of
     * degree k is below (k + 1)^2 times its root mean square.
     */
    double
    largest_length(const CellGeometry &cell, const unsigned int degree, const double integral)
    {
      const Interval determinants = cell.determinants();
      const double unit_area = cell.is_triangle() ? 0.5 : 1;
      return square(degree + 1) * std::sqrt(determinants.high * std::abs(integral) / unit_area) /
             determinants.low;
    }
  } // namespace

  ErrorForms
  integrate_error_forms(const Solution &solution,
                        const Potential &potential,
                        const Equilibration &equilibration,
                        const Stiffness &stiffness,
                        const Problem &problem)
  {
    const Space &space = potential.space;
    const Mesh &mesh = space.mesh;
    const unsigned int degree = std::max(2U, solution.space->element.degree());
    ErrorForms forms;
    forms.potential.resize(mesh.n_owned);
    forms.flux.resize(mesh.n_owned);
    forms.energies.resize(mesh.n_owned);
    forms.conforming_residual = equilibration.load;
    forms.nonconforming_residual = space.zero_vector();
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
        const Cell &cell = mesh.cells[c];
        const CellFunction u = solution.on(c);
        const CellFunction s = space.function(c, potential.nodal);
        CellForms local;
        const QuadratureRule rule = problem.adaptive_quadrature.on_cell(
          cell.geometry, problem.op.diffusion[cell.region], 2 * degree, Integrand::tensor);
        for (const QuadraturePoint &point : rule)
        {
          const auto modes = s.modes.at(point.unit);
          const Matrix2 a = as_tensor(point.values);
          const Vector2 gradient = u(point.unit).gradient;
          const Vector2 gap = gradient_of(s.coefficients, modes) - gradient;
          local.potential.value += point.weight * (a * gap * gap);
          forms.energies[c] += point.weight * (a * gradient * gradient);
          gap_squares[c] += point.weight * gap.norm_square();
          local.add_gap(modes, a, gap, point.weight);
          local.add_flux(modes, a, equilibration.flux[c](cell.geometry, point.unit), gradient,
                         point.weight);
        }
        local.add_to(forms, space, c);
        forms.relative_error = std::max(forms.relative_error, rule.error.relative);
        if (const FormErrors other = stiffness.errors(c); rule.error.of_one + other.of_one > 0)
        {
          const FormErrors own(rule.error);
          FormErrors &larger = add_errors(c, u, s, own.of_one).forms;
          larger.of_tensor = std::max(own.of_tensor, other.of_tensor);
          larger.of_inverse = std::max(own.of_inverse, other.of_inverse);
          larger.of_one = own.of_one;
        }
      }

      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        const Lift lift(edge, problem, potential, degree);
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
        local.add_to(forms, space, edge.cell);
        CellErrors &errors = add_errors(edge.cell, u, s, 0);
        errors.lift_energy = lift.energy_error;
        errors.lift_with_flux = lift.error_with_flux;
        errors.lift_with_gradient = lift.error_with_gradient;
      }
    });
    return forms;
  }
} // namespace midside
