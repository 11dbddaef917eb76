#pragma once

#include "base/types.h"

#include <functional>

namespace midside
{
  /** Something to look at: a scalar (in the first component) or a vector, on the owned cells. */
  struct Field
  {
    std::string name;
    bool is_vector;
    std::function<Vector2(unsigned int cell, const Point &unit)> value;
  };

  using Fields = std::vector<Field>;

  inline Field
  cellwise_field(const std::string &name, std::vector<double> values)
  {
    return {name, false, [values = std::move(values)](const unsigned int cell, const Point &) {
              return Point(values[cell], 0);
            }};
  }
} // namespace midside
