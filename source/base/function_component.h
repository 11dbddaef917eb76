#pragma once

#include "base/types.h"

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

namespace midside
{
  /** A function with several components may override only vector_value(); its value() is then 0. */
  inline double
  component_of(const dealii::Function<2> &function, const Point &x, const unsigned int component)
  {
    if (function.n_components == 1)
      return function.value(x);
    dealii::Vector<double> values(function.n_components);
    function.vector_value(x, values);
    return values[component];
  }
} // namespace midside
