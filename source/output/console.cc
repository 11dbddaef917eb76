#include "output/console.h"

#include "output/columns.h"
#include "output/goal_table.h"

#include <iomanip>

namespace midside
{
  namespace
  {
    /** The heading if @p index is no_index. A star marks a row whose bounds are not guaranteed. */
    std::string
    table_line(const Table &table, const std::size_t index)
    {
      const bool is_heading = index == no_index;
      std::ostringstream line;
      for (const ColumnStyle &column : shown_columns(table.back()))
      {
        line << ' ' << std::setw(static_cast<int>(column.width()))
             << (is_heading ? column.name : column.format(table[index].find(column.name)));
        if (column.kind != ColumnStyle::Kind::error || column.name == "lower_bound")
          continue;
        const std::optional<double> order = is_heading || index == 0
                                              ? std::nullopt
                                              : rate(table[index - 1], table[index], column.name);
        line << std::setw(6);
        if (order && std::abs(*order) < 99)
          line << std::fixed << std::setprecision(std::abs(*order) < 9.9 ? 2 : 1) << *order;
        else
          line << (is_heading ? "rate" : "-");
      }
      return line.str() + (!is_heading && table[index].find("guaranteed") == 0. ? " *" : "");
    }
  } // namespace

  void
  Console::clear_stage()
  {
    if (std::exchange(shows_stage, false))
      *out << "\r\033[K" << std::flush;
  }

  void
  Console::line(const std::string &text)
  {
    clear_stage();
    if (out != nullptr)
      *out << text << std::endl;
  }

  void
  Console::warning(const std::string &text)
  {
    clear_stage();
    if (errors != nullptr)
      *errors << "Warning: " << text << std::endl;
  }

  void
  Console::stage(const std::string &text)
  {
    if (out == nullptr || !is_terminal)
      return line("   ... " + text);
    clear_stage();
    *out << "   ... " << text << std::flush;
    shows_stage = true;
  }

  void
  Console::aligned(const std::vector<std::vector<std::string>> &rows, const std::string &sides)
  {
    const auto width_of = [](const std::string &text) { // in UTF-8
      return static_cast<std::size_t>(std::count_if(
        text.begin(), text.end(), [](const unsigned char c) { return (c & 0xC0U) != 0x80U; }));
    };
    std::vector<std::size_t> widths(rows.empty() ? 0 : rows[0].size());
    for (const std::vector<std::string> &row : rows)
      for (std::size_t c = 0; c < row.size(); ++c)
        widths[c] = std::max(widths[c], width_of(row[c]));
    for (const std::vector<std::string> &row : rows)
    {
      std::vector<std::string> cells = row;
      for (std::size_t c = 0; c < row.size(); ++c)
        cells[c].insert(c < sides.size() && sides[c] == '<' ? row[c].size() : 0,
                        widths[c] - width_of(row[c]), ' ');
      const std::string text = joined(cells, "  ");
      line(text.substr(0, text.find_last_not_of(' ') + 1));
    }
  }

  void
  Console::show(const Table &whole)
  {
    const Table table = displayed(whole);
    if (n_rows_shown == 0)
      line(table_line(table, no_index));
    for (; n_rows_shown < table.size(); ++n_rows_shown)
      line(table_line(table, n_rows_shown));
  }

  void
  Console::conclude(const Result &result)
  {
    if (std::any_of(result.table.begin(), result.table.end(),
                    [](const Row &row) { return row.find("guaranteed") == 0.; }))
      line(result.goals.size() > 1 ? " * not all goals are guaranteed on this mesh"
                                   : " * not guaranteed on this mesh");
    line("");
    if (!result.goals.empty())
    {
      aligned(goal_table(result.goals), "<><<<");
      line("");
    }
    line(result.stop);
    if (!result.guaranteed)
      for (const std::string &assumption : result.assumptions)
        line(assumption);
    line(result.verdict);
  }
} // namespace midside
