#include "import/scanner.h"

#include "base/text.h"

namespace midside
{
  namespace
  {
    bool
    is_blank(const char letter)
    {
      return letter == ' ' || (letter >= '\t' && letter <= '\r');
    }
  } // namespace

  Scanner::Scanner(const std::string_view text, Path file, const char comment)
    : file(std::move(file))
    , text(text)
    , comment(comment)
  {}

  bool
  Scanner::at_end()
  {
    while (position < text.size() && (is_blank(text[position]) || text[position] == comment))
      position =
        is_blank(text[position]) ? position + 1 : std::min(text.find('\n', position), text.size());
    return position == text.size();
  }

  std::string_view
  Scanner::peek()
  {
    std::size_t end = at_end() ? text.size() : position;
    while (end < text.size() && !is_blank(text[end]))
      ++end;
    return text.substr(position, end - position);
  }

  std::string_view
  Scanner::word()
  {
    return bytes(std::max<std::size_t>(peek().size(), 1));
  }

  std::string_view
  Scanner::line()
  {
    const std::size_t end = text.find('\n', position);
    const std::string_view rest = bytes(std::min(end, text.size()) - position);
    position += end == std::string::npos ? 0 : 1;
    return rest;
  }

  std::string_view
  Scanner::bytes(const std::size_t n)
  {
    if (n > text.size() - position)
      refuse_mesh(file, truncated_mesh);
    last_start = std::exchange(position, position + n);
    return text.substr(last_start, n);
  }

  double
  Scanner::number()
  {
    const std::string_view spelling = word();
    const std::optional<double> value = to_fortran_number(spelling);
    if (!value)
      refuse(in_quotes(std::string(spelling)) +
             " stands in the place of a number. The file is truncated or damaged.");
    return *value;
  }

  long
  Scanner::integer()
  {
    const std::string_view spelling = word();
    const std::optional<long> value = to_integer(spelling);
    if (!value)
      refuse(in_quotes(std::string(spelling)) +
             " stands in the place of a whole number. The file is truncated or damaged.");
    return *value;
  }

  std::size_t
  Scanner::count()
  {
    const long n = integer();
    if (n < 0)
      refuse("a count is negative. The file is damaged.");
    if (static_cast<std::size_t>(n) > text.size())
      refuse_mesh(file, truncated_mesh);
    return n;
  }

  std::array<double, 3>
  Scanner::coordinates(const std::size_t n)
  {
    std::array<double, 3> x{};
    for (std::size_t d = 0; d < n; ++d)
      x.at(d) = number();
    return x;
  }

  std::vector<long>
  Scanner::integers(const std::size_t n)
  {
    std::vector<long> values(n);
    std::generate(values.begin(), values.end(), [&] { return integer(); });
    return values;
  }

  void
  Scanner::refuse(const std::string &cause) const
  {
    const auto n_lines = std::count(text.begin(), text.begin() + last_start, '\n');
    refuse_mesh(file, "line " + std::to_string(n_lines + 1) + ": " + cause);
  }
} // namespace midside
