#pragma once

#include "formula/expression.h"

#include <map>

namespace midside
{
  /** What the names in a formula stand for. */
  struct Vocabulary : std::map<std::string, Expression>
  {
    /** It decides the names of the coordinates. */
    bool is_axisymmetric = false;
    /** Names that come with the position. Their functions live as long as some holder of these. */
    std::vector<std::shared_ptr<const SampledFunction>> sampled_functions{};
  };

  /** pi and the user's constants, from "eps = 0.05, k = 2*pi". */
  Vocabulary
  parse_constants(const std::string &text, const std::string &key, bool is_axisymmetric = false);

  /** An InputError about @p key unless the @p name is free to stand for something new. */
  void
  check_new_name(const std::string &name, const Vocabulary &constants, const std::string &key);

  /** Adds x, y and the sampled functions; and the polar r and phi, or about an axis r and z. */
  Vocabulary
  with_position(Vocabulary vocabulary);

  /** Adds nx and ny. */
  Vocabulary
  with_normal(Vocabulary vocabulary);

  /**
   * The comma-separated components of @p text. An InputError about @p key gives the position of a
   * fault, or says that the number of components is none of @p counts (empty: any).
   */
  std::vector<Expression>
  parse_components(const std::string &text,
                   const Vocabulary &vocabulary,
                   const std::string &key,
                   const std::vector<std::size_t> &counts);

  Expression
  parse_expression(const std::string &text, const Vocabulary &vocabulary, const std::string &key);

  /** As parse_components(), for a vocabulary of constants. */
  std::vector<double>
  parse_numbers(const std::string &text,
                const Vocabulary &constants,
                const std::string &key,
                const std::vector<std::size_t> &counts);
} // namespace midside
