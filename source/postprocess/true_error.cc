#include "postprocess/true_error.h"

#include "base/collective.h"

namespace midside
{
  namespace
  {
    Vector2
    exact_gradient(const Sample &sample)
    {
      return Point(sample.data[1], sample.data[2]);
    }

    /** The integrals of 1, e and e^2, kept so that a large constant in e cannot cancel the rest. */
    struct Spread
    {
      double measure = 0;
      double mean = 0;
      double squares = 0; ///< of e - mean

      void
      add(const double weight, const double value)
      {
        if (weight <= 0)
          return;
        measure += weight;
        const double step = value - mean;
        mean += step * weight / measure;
        squares += weight * step * (value - mean);
      }
    };
  } // namespace

  TrueError
  true_error(const Solution &solution, const Problem &problem)
  {
    const Mesh &mesh = solution.space->mesh;
    const unsigned int degree = 2 * solution.space->element.degree();
    TrueError error{0, 0, std::vector<double>(mesh.n_owned)};
    Spread spread;
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const Cell &cell = mesh.cells[c];
        const CellFunction u = solution.on(c);
        const Formula &diffusion = problem.op.diffusion[cell.region];
        const std::optional<Values> constant = constant_values(diffusion, Piece(cell.geometry));
        const ExactSolution &exact = problem.exact[cell.region];
        const auto add_energy = [&](const Sample &sample, const Values &a, const Vector2 &gap) {
          error.by_cell[c] += sample.weight * (as_tensor(a) * gap * gap);
        };

        for (const Sample &sample :
             problem.for_errors.on_cell(cell.geometry, exact.with_gradient, degree))
        {
          const Jet jet = u(sample.unit);
          spread.add(sample.weight, sample.data[0] - jet.value);
          if (constant)
            add_energy(sample, *constant, exact_gradient(sample) - jet.gradient);
        }
        if (!constant)
          for (const Sample &sample :
               problem.for_errors.on_cell(cell.geometry, exact.gradient_and_diffusion, degree))
            add_energy(sample, diffusion({sample.x, {}}),
                       exact_gradient(sample) - u(sample.unit).gradient);
        error.by_cell[c] = std::sqrt(error.by_cell[c]);
      }
    });
    error.energy = root_sum_of_squares(error.by_cell, mesh.communicator);
    const double offset = problem.op.is_floating()
                            ? mpi::sum(spread.measure * spread.mean, mesh.communicator) / mesh.area
                            : 0;
    error.l2 = std::sqrt(
      mpi::sum(spread.squares + spread.measure * square(spread.mean - offset), mesh.communicator));
    return error;
  }

  double
  gradient_error(const Mesh &mesh,
                 const Problem &problem,
                 const std::function<Vector2(unsigned int, const Point &)> &gradient)
  {
    double sum = 0;
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        for (const Sample &sample : problem.for_errors.on_cell(
               mesh.geometry(c), problem.exact[mesh.cells[c].region].with_gradient, 8))
          sum += sample.weight * (exact_gradient(sample) - gradient(c, sample.unit)).norm_square();
    });
    return std::sqrt(mpi::sum(sum, mesh.communicator));
  }
} // namespace midside
