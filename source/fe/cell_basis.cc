#include "fe/cell_basis.h"

#include "fe/functionals.h"

namespace midside
{
  namespace
  {
    /** z^k and its derivative, for the powers that a span may hold. */
    struct Powers
    {
      explicit Powers(const double z)
      {
        const double z2 = z * z;
        value = {{1, z, z2, z2 * z, z2 * z2, z2 * z2 * z, z2 * z2 * z2}};
      }

      double
      slope(const unsigned int k) const
      {
        return k < 1 ? 0 : k * value[k - 1];
      }

      double
      curvature(const unsigned int k) const
      {
        return k < 2 ? 0 : k * (k - 1) * value[k - 2];
      }

      std::array<double, 7> value;
    };

    /** The gradient is with respect to s and t. */
    inline Jet
    frame_jet(const internal::Polynomial &polynomial, const Powers &s, const Powers &t)
    {
      Jet jet;
      for (const auto &[coefficient, i, j] : polynomial)
      {
        jet.value += coefficient * s.value[i] * t.value[j];
        jet.gradient[0] += coefficient * s.slope(i) * t.value[j];
        jet.gradient[1] += coefficient * s.value[i] * t.slope(j);
      }
      return jet;
    }

    inline Vector2
    in_plane(const Vector2 &frame_gradient, const Matrix2 &axes)
    {
      return frame_gradient[0] * axes[0] + frame_gradient[1] * axes[1];
    }
  } // namespace

  CellModes::CellModes(const Element &element, const CellGeometry &cell)
    : element(&element)
    , cell(&cell)
  {
    const Matrix2 jacobian = cell.jacobian({0.5, 0.5});
    axes = 2 * invert(jacobian);
    axes_vary =
      cell.is_curved() || (element.frame == Frame::mapped && cell.twist().norm_square() != 0);
    if (element.frame == Frame::mapped)
      return;
    if (element.frame == Frame::isotropic)
    {
      const Matrix2 sides = transpose(jacobian);
      const double ratio = std::sqrt(sides[0].norm_square() / sides[1].norm_square());
      scale = ratio < 1 ? Point(ratio, 1) : Point(1, 1 / ratio);
      axes[0] *= scale[0];
      axes[1] *= scale[1];
    }
    bend = axes * cell.twist() / 4;
    // The corners of a thin curved cell need not make a convex one, on which the unknowns are
    // independent.
    if (cell.is_curved() && !(std::abs(bend[0]) / scale[0] + std::abs(bend[1]) / scale[1] < 1))
      bend = Vector2();
  }

  Point
  CellModes::coordinates(const Point &unit) const
  {
    const double xi = 2 * unit[0] - 1;
    const double eta = 2 * unit[1] - 1;
    return Point(scale[0] * xi, scale[1] * eta) + (xi * eta) * bend;
  }

  Matrix2
  CellModes::axes_at(const Point &unit) const
  {
    if (!axes_vary)
      return axes;
    const Matrix2 of_unit = 2 * invert(cell->jacobian(unit));
    if (element->frame == Frame::mapped)
      return of_unit;
    const auto of_s = chained(1., 0., 2 * unit[0] - 1, 2 * unit[1] - 1);
    const auto of_t = chained(0., 1., 2 * unit[0] - 1, 2 * unit[1] - 1);
    return Matrix2({{of_s[0], of_s[1]}, {of_t[0], of_t[1]}}) * of_unit;
  }

  std::array<Jet, max_local_size>
  CellModes::at(const Point &unit) const
  {
    const Point z = coordinates(unit);
    const Powers s(z[0]);
    const Powers t(z[1]);
    const Matrix2 directions = axes_at(unit);
    std::array<Jet, max_local_size> jets;
    for (unsigned int m = 0, n = size(); m < n; ++m)
    {
      const Jet jet = frame_jet(element->span[m], s, t);
      jets[m] = {jet.value, in_plane(jet.gradient, directions)};
    }
    return jets;
  }

  LocalVector
  CellModes::values(const Point &unit) const
  {
    if (element->unknowns == Unknowns::nodal_values)
    {
      LocalVector values = quadratic_modes(2 * unit[0] - 1, 2 * unit[1] - 1);
      std::fill(values.begin() + size(), values.end(), 0);
      return values;
    }
    const Point z = coordinates(unit);
    const Powers s(z[0]);
    const Powers t(z[1]);
    LocalVector result{};
    for (unsigned int m = 0, n = size(); m < n; ++m)
      result[m] = frame_jet(element->span[m], s, t).value;
    return result;
  }

  Jet
  CellModes::jet(const LocalVector &coefficients, const Point &unit) const
  {
    const Point z = coordinates(unit);
    if (element->unknowns == Unknowns::nodal_values)
    {
      const auto [by_s, by_t] = quadratic_slopes(coefficients, z[0], z[1]);
      return {dot(coefficients, quadratic_modes(z[0], z[1])),
              in_plane(Point(by_s, by_t), axes_at(unit))};
    }
    const Powers s(z[0]);
    const Powers t(z[1]);
    Jet sum;
    for (unsigned int m = 0, n = size(); m < n; ++m)
    {
      const Jet mode = frame_jet(element->span[m], s, t);
      sum.value += coefficients[m] * mode.value;
      sum.gradient += coefficients[m] * mode.gradient;
    }
    return {sum.value, in_plane(sum.gradient, axes_at(unit))};
  }

  Matrix2
  CellModes::hessian(const LocalVector &coefficients, const Point &unit) const
  {
    if (cell->is_curved()) // only estimates need it, so differences of the gradient will do
    {
      constexpr double step = 1e-5;
      Matrix2 by_unit;
      for (const unsigned int d : {0, 1})
      {
        const Vector2 shift = step * Point::unit_vector(d);
        by_unit[d] =
          (jet(coefficients, unit + shift).gradient - jet(coefficients, unit - shift).gradient) /
          (2 * step);
      }
      return transpose(by_unit) * invert(cell->jacobian(unit));
    }
    const Point z = coordinates(unit);
    const Powers s(z[0]);
    const Powers t(z[1]);
    Matrix2 in_frame;
    for (unsigned int m = 0; m < size(); ++m)
      for (const auto &[coefficient, i, j] : element->span[m])
      {
        const double factor = coefficients[m] * coefficient;
        in_frame[0][0] += factor * s.curvature(i) * t.value[j];
        in_frame[0][1] += factor * s.slope(i) * t.slope(j);
        in_frame[1][1] += factor * s.value[i] * t.curvature(j);
      }
    if (axes_vary) // the map's own second derivative
      in_frame[0][1] -= jet(coefficients, unit).gradient * cell->twist() / 4;
    in_frame[1][0] = in_frame[0][1];
    const Matrix2 directions = axes_at(unit);
    return transpose(directions) * in_frame * directions;
  }

  bool
  CellModes::has_constant_hessian() const
  {
    const auto is_quadratic = [](const internal::Polynomial &mode) {
      return std::all_of(mode.begin(), mode.end(),
                         [](const internal::Term &term) { return term.i + term.j <= 2; });
    };
    return !axes_vary && std::all_of(element->span.begin(), element->span.end(), is_quadratic);
  }

  double
  CellModes::gradient_bound(const LocalVector &coefficients) const
  {
    const Powers s(scale[0] + std::abs(bend[0]));
    const Powers t(scale[1] + std::abs(bend[1]));
    Point in_frame;
    for (unsigned int m = 1, n = size(); m < n; ++m)
      for (const auto &[coefficient, i, j] : element->span[m])
        in_frame += std::abs(coefficients[m] * coefficient) *
                    Point(s.slope(i) * t.value[j], s.value[i] * t.slope(j));
    if (!axes_vary)
      return in_frame[0] * axes[0].norm() + in_frame[1] * axes[1].norm();
    const double of_bend = in_frame[0] * std::abs(bend[0]) + in_frame[1] * std::abs(bend[1]);
    return 2 *
           ((scale[0] * in_frame[0] + of_bend) * cell->longest_side(1) +
            (scale[1] * in_frame[1] + of_bend) * cell->longest_side(0)) /
           cell->determinants().low;
  }

  void
  CellBasis::append(const Element &element, const CellGeometry &cell, std::vector<double> &shapes)
  {
    const unsigned int n = element.n_unknowns();
    if (element.unknowns == Unknowns::vertex_coefficients)
    {
      for (unsigned int v = 0; v < n; ++v)
        shapes.insert(shapes.end(),
                      {0.25, element.node(v)[0] / 2 - 0.25, element.node(v)[1] / 2 - 0.25, 0.});
      return;
    }
    const CellModes modes(element, cell);
    const unsigned int n_points = element.degree() / 2 + 1;
    LocalMatrix functionals{}; // [functional][mode]
    for (unsigned int i = 0; i < n; ++i)
      for_points_of(element.functional(i), element, cell, i, n_points,
                    [&](const Point &unit, const Point & /*x*/, const double weight) {
                      add(functionals[i], weight, modes.values(unit));
                    });
    const LocalMatrix inverse = inverted(functionals, n);
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int m = 0; m < n; ++m)
        shapes.push_back(inverse[m][i]);
  }

  LocalVector
  CellBasis::to_modes(const LocalVector &unknowns) const
  {
    // The first mode is 1, the sum of the shape functions. Taking it out first keeps a large
    // offset from spoiling the gradient.
    return with_size(n, [&](const auto size) {
      std::array<double, size> differences;
      for (unsigned int i = 0; i < size; ++i)
        differences[i] = unknowns[i] - unknowns[0];
      const std::array<double, size> sum = combine_rows<size>(shapes, differences.data());
      LocalVector coefficients{};
      std::copy(sum.begin(), sum.end(), coefficients.begin());
      coefficients[0] += unknowns[0];
      return coefficients;
    });
  }

  LocalVector
  CellBasis::to_shapes(const LocalVector &form) const
  {
    return with_size(n, [&](const auto size) {
      constexpr unsigned int length = size;
      LocalVector result{};
#pragma GCC unroll 9
      for (unsigned int m = 0; m < length; ++m)
#pragma GCC unroll 9
        for (unsigned int i = 0; i < length; ++i)
          result[i] += shapes[i * length + m] * form[m];
      return result;
    });
  }

  LocalMatrix
  CellBasis::to_shapes(const LocalMatrix &form) const
  {
    // Twice: the rows are combined, and become columns.
    return with_size(n, [&](const auto size) {
      constexpr std::size_t length = size;
      std::array<std::array<double, length * length>, 2> packed;
      for (unsigned int i = 0; i < length; ++i)
        std::copy_n(form[i].begin(), length, &packed[0][i * length]);
      for (const unsigned int pass : {0, 1})
        for (unsigned int i = 0; i < length; ++i)
        {
          const std::array<double, length> row =
            combine_rows<length>(packed[pass].data(), &shapes[i * length]);
          for (unsigned int j = 0; j < length; ++j)
            packed[1 - pass][j * length + i] = row[j];
        }
      LocalMatrix result{};
      for (unsigned int i = 0; i < length; ++i)
        std::copy_n(&packed[0][i * length], length, result[i].begin());
      return result;
    });
  }
} // namespace midside
