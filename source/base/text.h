#pragma once

#include "base/types.h"

#include <optional>
#include <string_view>

namespace midside
{
  std::string
  trimmed(const std::string &text);

  /** Lower case without blanks, underscores and hyphens: the form in which names are compared. */
  std::string
  canonical(const std::string &name);

  /**
   * The trimmed parts between the separators that stand outside brackets and quotes; none for a
   * blank text.
   */
  std::vector<std::string>
  split(const std::string &text, char separator);

  /** With each name in double quotes overwritten by quotes, so that a search passes it over. */
  std::string
  with_quotes_masked(std::string text);

  /** Without the double quotes around it, if it is one name in quotes. */
  std::string
  unquoted(const std::string &name);

  std::vector<std::string>
  lines_of(const std::string &text);

  /** What stands between white space. */
  std::vector<std::string>
  words_of(std::string_view text);

  std::string
  joined(const std::vector<std::string> &parts, const std::string &separator = ", ");

  /** In quotes, and shortened if it would flood a message. */
  std::string
  in_quotes(const std::string &text);

  /** "Did you mean ...?" with the nearest of @p valid, and the list if it is short. */
  std::string
  suggestion(const std::string &name, const std::vector<std::string> &valid);

  /** The shortest text that reads back as the same number. */
  std::string
  exact_text(double value);

  std::string
  short_text(double value, int n_digits = 6);
  std::string
  short_text(const Point &point);

  enum class Rounding
  {
    nearest,
    down, ///< so that a printed lower bound is still one
    up
  };

  /** As 1.234e-05, with the given number of digits in all. */
  std::string
  scientific_text(double value, int n_digits, Rounding rounding = Rounding::nearest);

  /** The number that the whole of @p text spells, if it is finite. */
  std::optional<double>
  to_number(std::string_view text);

  /** Also with Fortran's exponents: 1.5D-03, and 1.5-100. */
  std::optional<double>
  to_fortran_number(std::string_view text);

  /** With at most 15 digits, so that it fits a long. */
  bool
  is_whole(double value);

  /** The whole number that all of @p text spells. */
  std::optional<long>
  to_integer(std::string_view text);

  void
  add_once(Messages &messages, const std::string &message);
} // namespace midside
