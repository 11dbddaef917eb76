#include "reconstruction/error_forms.h"

#include "base/collective.h"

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

    Vector2
    gradient_of(const LocalVector &coefficients, const std::array<Jet, max_local_size> &modes)
    {
      Vector2 sum;
      for (unsigned int m = 1; m < max_local_size; ++m)
        sum += coefficients[m] * modes[m].gradient;
      return sum;
    }
  } // namespace

  ErrorForms
  integrate_error_forms(const Solution &solution,
                        const Potential &potential,
                        const Equilibration &equilibration,
                        const Problem &problem)
  {
    const Space &space = potential.space;
    const Mesh &mesh = space.mesh;
    const unsigned int degree = std::max(2U, solution.space->element.degree());
    ErrorForms forms{std::vector<CellDistance>(mesh.n_owned),
                     std::vector<CellDistance>(mesh.n_owned),
                     equilibration.load,
                     space.zero_vector(),
                     {}};

    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const Cell &cell = mesh.cells[c];
        const CellFunction u = solution.on(c);
        const CellFunction s = space.function(c, potential.nodal);
        CellForms local;
        for (const Sample &sample : problem.accurate.on_cell(
               cell.geometry, problem.op.diffusion[cell.region], 2 * degree, Integrand::tensor))
        {
          const auto modes = s.modes.at(sample.unit);
          const Matrix2 a = as_tensor(sample.data);
          const Vector2 gradient = u(sample.unit).gradient;
          const Vector2 gap = gradient_of(s.coefficients, modes) - gradient;
          local.potential.value += sample.weight * (a * gap * gap);
          local.add_gap(modes, a, gap, sample.weight);
          local.add_flux(modes, a, equilibration.flux[c](cell.geometry, sample.unit), gradient,
                         sample.weight);
        }
        local.add_to(forms, space, c);
      }

      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        const CellFunction u = solution.on(edge.cell);
        const CellFunction s = space.function(edge.cell, potential.nodal);
        CellForms local;
        for (const auto &[unit, weight, a, lifts] :
             sample_lifts(edge, problem, {&potential}, degree, forms.caveats))
        {
          const Vector2 &lift = lifts[0].gradient;
          local.potential.value +=
            weight * (a * lift * (2 * (s(unit).gradient - u(unit).gradient) + lift));
          local.add_gap(s.modes.at(unit), a, lift, weight);
        }
        local.add_to(forms, space, edge.cell);
      }
    });
    return forms;
  }
} // namespace midside
