#include "quadrature/eigenvalues.h"

#include "base/text.h"

#include <midside/base/errors.h>

namespace midside
{
  Interval
  eigenvalues(const Values &a)
  {
    if (a[1] == 0)
      return {std::min(a[0], a[2]), std::max(a[0], a[2])};
    const double high = (a[0] + a[2]) / 2 + std::hypot((a[0] - a[2]) / 2, a[1]);
    return {high > 0 ? (a[0] * a[2] - square(a[1])) / high : a[0] + a[2] - high, high};
  }

  Interval
  checked_eigenvalues(const Formula &tensor, const Values &a, const Point &x)
  {
    const Interval values = eigenvalues(a);
    if (!(values.low > 0))
      throw InputError(tensor.key(), "the coefficient is not positive definite at " +
                                       short_text(x) + ": its smaller eigenvalue is " +
                                       short_text(values.low) + ".");
    return values;
  }
} // namespace midside
