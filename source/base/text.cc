#include "base/text.h"

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/trim.hpp>

#include <algorithm>
#include <charconv>
#include <numeric>
#include <sstream>

namespace midside
{
  namespace
  {
    std::size_t
    edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1);
      std::iota(row.begin(), row.end(), 0);
      for (const char letter : a)
      {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j)
        {
          const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
          diagonal = row[j];
          row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
      }
      return row.back();
    }
  } // namespace

  std::string
  trimmed(const std::string &text)
  {
    return boost::algorithm::trim_copy(text, std::locale::classic());
  }

  std::string
  canonical(const std::string &name)
  {
    std::string result;
    for (const unsigned char letter : name)
      if (std::isspace(letter) == 0 && letter != '_' && letter != '-')
        result += static_cast<char>(std::tolower(letter));
    return result;
  }

  std::vector<std::string>
  split(const std::string &text, const char separator)
  {
    if (trimmed(text).empty())
      return {};
    const std::string masked = with_quotes_masked(text);
    std::vector<std::string> parts(1);
    int depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at)
    {
      if (masked[at] == '(')
        ++depth;
      if (masked[at] == ')')
        --depth;
      if (masked[at] == separator && depth <= 0)
        parts.emplace_back();
      else
        parts.back() += text[at];
    }
    std::transform(parts.begin(), parts.end(), parts.begin(), trimmed);
    return parts;
  }

  std::string
  with_quotes_masked(std::string text)
  {
    // A quote within a name, as in 2" pipe, opens nothing.
    bool may_open = true;
    for (std::size_t at = 0; at < text.size(); ++at)
    {
      const std::size_t end =
        may_open && text[at] == '"' ? text.find('"', at + 1) : std::string::npos;
      if (end != std::string::npos)
      {
        text.replace(at, end - at, end - at, '"');
        at = end;
      }
      if (text[at] != ' ')
        may_open = std::string_view(",;(").find(text[at]) != std::string::npos;
    }
    return text;
  }

  std::string
  unquoted(const std::string &name)
  {
    const bool is_quoted =
      name.size() > 1 && name[0] == '"' && name.find('"', 1) == name.size() - 1;
    return is_quoted ? name.substr(1, name.size() - 2) : name;
  }

  std::vector<std::string>
  lines_of(const std::string &text)
  {
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);)
      lines.push_back(line);
    return lines;
  }

  std::vector<std::string>
  words_of(const std::string_view text)
  {
    constexpr std::string_view blanks = " \t\n\v\f\r";
    std::vector<std::string> words;
    for (std::size_t at = text.find_first_not_of(blanks); at != std::string::npos;)
    {
      const std::size_t end = text.find_first_of(blanks, at);
      words.emplace_back(text.substr(at, end - at));
      at = text.find_first_not_of(blanks, end);
    }
    return words;
  }

  std::string
  joined(const std::vector<std::string> &parts, const std::string &separator)
  {
    return boost::algorithm::join(parts, separator);
  }

  std::string
  in_quotes(const std::string &text)
  {
    std::size_t length = std::min<std::size_t>(text.size(), 300);
    while (length < text.size() && (text[length] & 0xC0) == 0x80) // inside a UTF-8 character
      ++length;
    std::string shown = text.substr(0, length);
    std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' '; }, ' ');
    return "'" + shown + (length < text.size() ? "...'" : "'");
  }

  std::string
  suggestion(const std::string &name, const std::vector<std::string> &valid)
  {
    if (valid.empty())
      return "";
    const auto distance = [&](const std::string &other) {
      return edit_distance(canonical(name), canonical(other));
    };
    const auto nearest =
      std::min_element(valid.begin(), valid.end(),
                       [&](const auto &a, const auto &b) { return distance(a) < distance(b); });
    const bool list = valid.size() > 1 && valid.size() <= 16;
    return "Did you mean " + in_quotes(*nearest) + "?" +
           (list ? " Valid are: " + joined(valid) + "." : "");
  }

  std::string
  exact_text(const double value)
  {
    std::array<char, 32> buffer{};
    const auto format = is_whole(value) ? std::chars_format::fixed : std::chars_format::general;
    return {buffer.data(), std::to_chars(buffer.begin(), buffer.end(), value, format).ptr};
  }

  std::string
  short_text(const double value, const int n_digits)
  {
    std::ostringstream text;
    text.precision(n_digits);
    text << value + 0.0; // no "-0"
    return text.str();
  }

  std::string
  short_text(const Point &point)
  {
    return "(" + short_text(point[0]) + ", " + short_text(point[1]) + ")";
  }

  std::string
  scientific_text(const double value, const int n_digits, const Rounding rounding)
  {
    const auto print = [&](const double number) {
      std::ostringstream text;
      text.precision(n_digits - 1);
      text << std::scientific << number + 0.0;
      return text.str();
    };
    const double shown = to_number(print(value)).value_or(value);
    const bool is_on_wrong_side =
      rounding == Rounding::down ? shown > value : rounding == Rounding::up && shown < value;
    if (!is_on_wrong_side)
      return print(value);
    const double last_digit = std::pow(10., std::floor(std::log10(std::abs(value))) - n_digits + 1);
    return print(shown + (rounding == Rounding::up ? last_digit : -last_digit));
  }

  std::optional<double>
  to_number(const std::string_view text)
  {
    const char *begin = text.data() + (text.size() > 1 && text[0] == '+' && text[1] != '-' ? 1 : 0);
    const char *end = text.data() + text.size();
    double value = 0;
    const auto result = std::from_chars(begin, end, value);
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value))
      return std::nullopt;
    return value;
  }

  std::optional<double>
  to_fortran_number(const std::string_view text)
  {
    if (const std::optional<double> plain = to_number(text))
      return plain;
    std::string mended(text);
    const std::size_t mark = mended.find_first_of("DdQq+-", 1);
    if (mark == std::string::npos)
      return std::nullopt;
    if (std::isalpha(static_cast<unsigned char>(mended[mark])) != 0)
      mended[mark] = 'e';
    else if (mended.find('.') < mark && mark + 4 == mended.size()) // three digits leave no room
      mended.insert(mark, "e");
    return to_number(mended);
  }

  bool
  is_whole(const double value)
  {
    return value == std::floor(value) && std::abs(value) < 1e15;
  }

  std::optional<long>
  to_integer(const std::string_view text)
  {
    const std::optional<double> value = to_number(text);
    if (!value || !is_whole(*value))
      return std::nullopt;
    return static_cast<long>(*value);
  }

  void
  add_once(Messages &messages, const std::string &message)
  {
    if (std::find(messages.begin(), messages.end(), message) == messages.end())
      messages.push_back(message);
  }
} // namespace midside
