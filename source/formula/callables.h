#pragma once

#include "formula/expression.h"

#include <functional>
#include <map>

namespace midside
{
  using Arguments = std::vector<Expression>;

  /** What a formula may call by name. */
  struct Callable
  {
    static constexpr std::size_t any_number = 0;

    std::size_t n_arguments;
    std::function<Expression(const Arguments &)> build;
    /** Whether no constant may have its name. */
    bool is_reserved = true;
  };

  /** All those of deal.II's FunctionParser but its random numbers, and a few more. */
  const std::map<std::string, Callable> &
  callables();
} // namespace midside
