#include "discretization/stiffness.h"

#include "base/collective.h"
#include "quadrature/rounding.h"

namespace midside
{
  FormErrors::FormErrors(const QuadratureError &error)
    : of_tensor(error.of_components[0] + 2 * error.of_components[1] + error.of_components[2])
    , of_inverse(error.of_derived[0] + 2 * error.of_derived[1] + error.of_derived[2])
    , of_one(error.of_one)
  {}

  Stiffness::Stiffness(const Space &space, const Problem &problem, const bool with_curl)
    : space(space)
    , lowest(space.mesh.n_owned)
    , roundings(space.mesh.n_owned)
  {
    const Mesh &mesh = space.mesh;
    const unsigned int degree = 2 * space.element.degree();
    std::vector<Entry> &gradient = by_form[static_cast<int>(Form::gradient)];
    std::vector<Entry> &curl = by_form[static_cast<int>(Form::curl)];
    gradient.resize(mesh.n_owned);
    curl.resize(with_curl ? mesh.n_owned : 0);
    // In two dimensions the matrix does not change with the size of the cell.
    std::map<std::tuple<unsigned int, double, double>, std::size_t> shared;
    double shared_anisotropy = 0; // the largest ratio of eigenvalues among them

    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const Cell &cell = mesh.cells[c];
        const Formula &diffusion = problem.op.diffusion[cell.region];
        if (const std::optional<Values> a = constant_values(diffusion, Subcell(cell.geometry)))
        {
          const Interval eigenvalues = checked_eigenvalues(diffusion, *a, cell.geometry.centre());
          lowest[c] = eigenvalues.low;
          roundings[c] = CellRounding(cell.geometry).of_fields(*a);
          const double size = (*a)[0];
          const auto compute = [&] {
            QuadratureRule rule = problem.adaptive_quadrature.on_cell(cell.geometry, diffusion,
                                                                      degree, Integrand::tensor);
            note_errors(c, rule);
            for (QuadraturePoint &point : rule.points)
              point.weight /= size;
            return integrate(Form::gradient, c, rule);
          };
          const std::tuple key(cell.similarity_class, (*a)[1] / size, (*a)[2] / size);
          const auto known = shared.find(key);
          gradient[c] = {known != shared.end() ? known->second : compute(), size};
          if (known == shared.end() && cell.similarity_class != no_index)
          {
            shared[key] = gradient[c].offset;
            shared_anisotropy = std::max(shared_anisotropy, eigenvalues.high / eigenvalues.low);
          }
          if (with_curl) // turning A^-1 by a right angle gives A / det A
            curl[c] = {gradient[c].offset, size / determinant(as_tensor(*a))};
          continue;
        }

        const QuadratureRule rule =
          problem.adaptive_quadrature.on_cell(cell.geometry, diffusion, degree, Integrand::tensor);
        gradient[c] = {integrate(Form::gradient, c, rule), 1};
        if (with_curl)
          curl[c] = {integrate(Form::curl, c, rule), 1};
        lowest[c] = rule.eigenvalues.low;
        roundings[c] = rule.error.rounding;
        note_errors(c, rule);
      }
    });
    // Beyond this, a first-order estimate of the rounding means nothing.
    constexpr double one_digit = 0.1;
    if (std::any_of(roundings.begin(), roundings.end(),
                    [](const double r) { return !(r <= one_digit); }))
      problem.adaptive_quadrature.record({Caveat::Kind::digits_lost});
    // A shared matrix is a nearly similar cell's, and an anisotropy magnifies the difference.
    relative_error += 10 * Mesh::similarity_resolution * std::sqrt(shared_anisotropy);
  }

  void
  Stiffness::note_errors(const unsigned int cell, const QuadratureRule &rule)
  {
    relative_error = std::max(relative_error, rule.error.relative);
    if (rule.error.of_one == 0)
      return;
    form_errors.resize(lowest.size());
    form_errors[cell] = FormErrors(rule.error);
  }

  std::size_t
  Stiffness::integrate(const Form form, const unsigned int cell, const QuadratureRule &rule)
  {
    const CellModes modes = space.modes(cell);
    const unsigned int n_modes = modes.size();
    LocalMatrix on_modes{};
    for (const QuadraturePoint &point : rule)
    {
      const Matrix2 a = as_tensor(point.values);
      const Matrix2 weighted =
        a * (form == Form::curl ? point.weight / determinant(a) : point.weight);
      const auto jets = modes.at(point.unit);
      for (unsigned int i = 1; i < n_modes; ++i)
      {
        const Vector2 flux = weighted * jets[i].gradient;
        for (unsigned int j = 1; j <= i; ++j)
          on_modes[i][j] += flux * jets[j].gradient;
      }
    }
    for (unsigned int i = 0; i < n_modes; ++i)
      for (unsigned int j = 0; j < i; ++j)
        on_modes[j][i] = on_modes[i][j];

    const LocalMatrix on_shapes = space.basis(cell).to_shapes(on_modes);
    const std::size_t offset = pool.size();
    for (unsigned int i = 0; i < space.n_per_cell; ++i)
      pool.insert(pool.end(), on_shapes[i].begin(), on_shapes[i].begin() + space.n_per_cell);
    return offset;
  }

  LocalMatrix
  Stiffness::matrix(const Form form, const unsigned int cell) const
  {
    const auto [offset, factor] = entries(form)[cell];
    LocalMatrix result{};
    for (unsigned int i = 0, k = 0; i < space.n_per_cell; ++i)
      for (unsigned int j = 0; j < space.n_per_cell; ++j, ++k)
        result[i][j] = factor * pool[offset + k];
    return result;
  }

  double
  Stiffness::energy(const Form form, const unsigned int cell, const LocalVector &unknowns) const
  {
    // Constants have no energy; taking one out avoids cancellation.
    const auto [offset, factor] = entries(form)[cell];
    const unsigned int n = space.n_per_cell;
    double sum = 0;
    for (unsigned int i = 1; i < n; ++i)
    {
      const double *row = &pool[offset + std::size_t{i} * n];
      double half_row = row[i] * (unknowns[i] - unknowns[0]) / 2;
      for (unsigned int j = 1; j < i; ++j)
        half_row += row[j] * (unknowns[j] - unknowns[0]);
      sum += half_row * (unknowns[i] - unknowns[0]);
    }
    return 2 * factor * sum;
  }

  double
  Stiffness::diagonal_energy(const Form form,
                             const unsigned int cell,
                             const LocalVector &unknowns,
                             const double constant) const
  {
    const auto [offset, factor] = entries(form)[cell];
    double sum = 0;
    for (std::size_t i = 0; i < space.n_per_cell; ++i)
      sum += pool[offset + i * (space.n_per_cell + 1)] * square(unknowns[i] - constant);
    return factor * sum;
  }

  double
  Stiffness::energy_bound(const Form form,
                          const unsigned int cell,
                          const LocalVector &unknowns) const
  {
    // An entry of the matrix is rounded in proportion to the roots of its two diagonal entries.
    return (1 + relative_error) * std::max(energy(form, cell, unknowns), 0.) +
           rounding_of_sums * diagonal_energy(form, cell, unknowns, unknowns[0]);
  }

  double
  Stiffness::noise(const Form form, const unsigned int cell, const LocalVector &unknowns) const
  {
    return rounding_of_sums * std::sqrt(diagonal_energy(form, cell, unknowns, 0));
  }

  double
  Stiffness::largest_energy_norm(const unsigned int cell) const
  {
    const auto [offset, factor] = entries(Form::gradient)[cell];
    double sum = 0;
    for (std::size_t i = 0; i < space.n_per_cell; ++i)
      sum += std::sqrt(factor * pool[offset + i * (space.n_per_cell + 1)]);
    return sum;
  }

  /** With the size known to the compiler, which then unrolls and vectorises. */
  template <unsigned int n>
  void
  Stiffness::apply_cells(const Form form, const Vector &source, Vector &result) const
  {
    for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
    {
      const auto [offset, factor] = entries(form)[c];
      const unsigned int *indices = space.indices(c);
      std::array<double, n> sum{};
#pragma GCC unroll 9
      for (unsigned int j = 0; j < n; ++j)
      {
        const double value = source[indices[j]];
#pragma GCC unroll 9
        for (unsigned int i = 0; i < n; ++i)
          sum[i] += pool[offset + std::size_t{j} * n + i] * value;
      }
#pragma GCC unroll 9
      for (unsigned int i = 0; i < n; ++i)
        result[indices[i]] += factor * sum[i];
    }
  }

  void
  Stiffness::apply(const Form form, Vector &source, Vector &result) const
  {
    AssertThrow(space.n_per_cell == 6 || space.n_per_cell == 9, dealii::ExcNotImplemented());
    space.distribute(source);
    result.assign(source.size(), 0);
    if (space.n_per_cell == 6)
      apply_cells<6>(form, source, result);
    else
      apply_cells<9>(form, source, result);
    space.condense(result);
  }

  Vector
  Stiffness::diagonal(const Form form) const
  {
    Vector result = space.zero_vector();
    for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
    {
      const auto [offset, factor] = entries(form)[c];
      for (std::size_t i = 0; i < space.n_per_cell; ++i)
        result[space.indices(c)[i]] += factor * pool[offset + i * (space.n_per_cell + 1)];
    }
    space.condense(result, true);
    return result;
  }
} // namespace midside
