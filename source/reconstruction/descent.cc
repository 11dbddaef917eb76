#include "reconstruction/descent.h"

namespace midside
{
  double
  DescentRule::negligible_share(const bool may_stop_early) const
  {
    // Where its iterates depend on the ranks, only a converged descent marks the same cells on
    // any number of them.
    constexpr double for_sharpness = 1e-3;
    constexpr double for_equal_meshes = 1e-13;
    return may_depend_on_ranks || may_stop_early ? for_sharpness : for_equal_meshes;
  }

  Descent::Descent(const DescentSpace &corrections,
                   Vector right_hand_side,
                   const Preconditioning kind,
                   Vector start)
    : corrections(corrections)
    , kind(kind)
    , x(std::move(start))
    , residual(std::move(right_hand_side))
  {
    corrections.condense(residual);
    if (on_any_rank(!x.empty(), corrections.communicator))
    {
      corrections.apply(x, direction);
      gained = 2 * corrections.dot(x, residual) - corrections.dot(x, direction);
      std::transform(residual.begin(), residual.end(), direction.begin(), residual.begin(),
                     std::minus<>());
    }
    x.resize(residual.size());
    // Twice: if the form vanishes but for rounding, the first pass leaves as much as it finds.
    corrections.make_consistent(residual);
    corrections.make_consistent(residual);
    product = corrections.precondition(kind, residual, direction);
    first_product = std::max(product, gained);
  }

  bool
  Descent::step(Vector &scratch)
  {
    // Both are squared norms, so the first is a relative residual of 1e-10.
    constexpr double converged = 1e-20;
    constexpr double least_curvature = 1e-12;
    // A residual that was little but rounding keeps a part that no correction can remove. Once the
    // rest is gone, the iterates grow without end.
    constexpr double diverging = 1e6;
    least_product = std::min(least_product, product);
    has_ended =
      has_ended || !(product > converged * first_product) || product > diverging * least_product;
    if (has_ended)
      return false;
    corrections.apply(direction, scratch);
    const double curvature = corrections.dot(direction, scratch);
    // Without curvature, the direction is a constant that rounding has let in.
    has_ended = !(curvature > least_curvature * product);
    if (has_ended)
      return false;
    const double length = product / curvature;
    gained += length * product;
    longest_step = std::max(longest_step, length);
    for (std::size_t i = 0; i < x.size(); ++i)
      residual[i] -= length * scratch[i];
    const double previous =
      std::exchange(product, corrections.precondition(kind, residual, scratch));
    const double ratio = product / previous;
    for (std::size_t i = 0; i < x.size(); ++i)
    {
      x[i] += length * direction[i];
      direction[i] = scratch[i] + ratio * direction[i];
    }
    return true;
  }
} // namespace midside
