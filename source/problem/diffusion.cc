#include "problem/diffusion.h"

#include "base/text.h"

#include <midside/base/errors.h>

#include <deque>

namespace midside
{
  namespace
  {
    double
    checked_lowest(const Formula &diffusion, const Values &a, const Point &x)
    {
      const double lowest = eigenvalues(a).low;
      if (!(lowest > 0))
        throw InputError(diffusion.key(), "the coefficient is not positive definite at " +
                                            short_text(x) + ": its smaller eigenvalue is " +
                                            short_text(lowest) + ".");
      return lowest;
    }
  } // namespace

  Interval
  eigenvalues(const Values &a)
  {
    if (a[1] == 0)
      return {std::min(a[0], a[2]), std::max(a[0], a[2])};
    const double high = (a[0] + a[2]) / 2 + std::hypot((a[0] - a[2]) / 2, a[1]);
    return {high > 0 ? (a[0] * a[2] - square(a[1])) / high : a[0] + a[2] - high, high};
  }

  EigenvalueBound
  lowest_eigenvalue(const Formula &diffusion, const CellGeometry &cell)
  {
    if (diffusion.is_constant())
      return {checked_lowest(diffusion, diffusion.unchecked({}), cell.centre()), true};

    std::deque<Piece> pieces = {Piece(cell)};
    double seen = infinity;
    double proven = infinity;
    for (unsigned int n_examined = 0; !pieces.empty(); ++n_examined, pieces.pop_front())
    {
      const Piece &piece = pieces.front();
      const auto look_at = [&](const Point &own) {
        seen =
          std::min(seen, checked_lowest(diffusion, piece.limit(diffusion, own), piece.site(own).x));
      };
      look_at({0.47, 0.53});
      const auto range = piece.enclose(diffusion).range;
      const double bound = eigenvalues({{range[0].low, range[1].magnitude(), range[2].low}}).low;
      const bool is_positive = bound > 0;
      for (unsigned int v = 0; v < 4 && !is_positive; ++v)
        look_at(CellGeometry::unit_corner(v));
      // A coefficient that changes in one direction needs halving in that one alone.
      const auto change = [&](const unsigned int d) {
        const auto on_line = piece.enclose_line(diffusion, d).range;
        return on_line[0].width() + on_line[1].width() + on_line[2].width();
      };
      const bool is_final = bound >= seen / 2 || n_examined >= (is_positive ? 100 : 20000);
      const unsigned int direction = is_final || change(0) == change(1)
                                       ? piece.depth() % 2
                                       : static_cast<unsigned int>(change(1) > change(0));
      if (is_final || !piece.can_halve(direction))
        proven = is_positive ? std::min(proven, bound) : 0;
      else
        for (const Piece &half : piece.halves(direction))
          pieces.push_back(half);
    }
    return {proven > 0 ? proven : seen, proven > 0};
  }

  Values
  typical_diffusion(const Formula &diffusion, const CellGeometry &cell)
  {
    return diffusion({cell.centre(), {}});
  }
} // namespace midside
