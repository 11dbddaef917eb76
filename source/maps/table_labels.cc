// Labels of rows and columns would pass for values.

#include "base/text.h"
#include "maps/table_layout.h"

#include <set>

namespace midside
{
  namespace
  {
    using TableCells = std::vector<std::string>;

    /** How strongly the first row or column looks like labels. */
    enum class Evidence
    {
      none,
      slight,    ///< it is read as values, with a warning
      ambiguous, ///< it is refused, unless the shape decides
      clear
    };

    /** Whether the @p cells count up by one from @p start. */
    bool
    count_from(const long start, const TableCells &cells)
    {
      long next = start;
      return std::all_of(cells.begin(), cells.end(),
                         [&](const std::string &cell) { return to_integer(cell) == next++; });
    }

    bool
    are_counted(const TableCells &cells)
    {
      return count_from(0, cells) || count_from(1, cells);
    }

    bool
    have_equal_steps(const TableCells &cells)
    {
      std::vector<double> x;
      for (const std::string &cell : cells)
        x.push_back(to_number(cell).value_or(std::numeric_limits<double>::quiet_NaN()));
      for (std::size_t i = 2; i < x.size(); ++i)
        if (!(std::abs(x[i] - x[i - 1] - x[1] + x[0]) < 1e-6 * std::abs(x[1] - x[0])))
          return false;
      return x.size() > 2;
    }

    TableCells
    column_of(const std::vector<TableRow> &rows,
              const std::size_t c,
              const std::size_t first_row = 0)
    {
      TableCells column;
      for (std::size_t r = first_row; r < rows.size(); ++r)
        column.push_back(c < rows[r].cells.size() ? rows[r].cells[c] : "");
      return column;
    }

    bool
    is_name_of_labels(const std::string &name)
    {
      static const std::set<std::string> names = {
        "",  "unnamed:0", "index", "idx", "id",  "row", "rows",  "rowname", "rownames", "row.names",
        "#", "no",        "no.",   "nr",  "nr.", "j",   "layer", "label",   "line",     "...1"};
      return names.count(canonical(name)) > 0;
    }

    Evidence
    evidence_in_first_row(const NamedRows &table, const MapSource &source)
    {
      const TableCells &first = table.rows[0].cells;
      if (table.rows.size() < 2 || first.size() < 2 || table.rows[1].cells[0].empty())
        return Evidence::none;
      if (count_from(0, first)) // 0 is no value of A, though it may stand for a phase
      {
        if (source.has_labels)
          return first.size() > 2 ? Evidence::ambiguous : Evidence::none;
        return count_from(0, column_of(table.rows, 0)) ? Evidence::ambiguous : Evidence::clear;
      }
      const TableCells after_corner(first.begin() + 1, first.end());
      // gnuplot puts the number of columns into the corner, between the coordinates.
      if (to_integer(first[0]) == static_cast<long>(after_corner.size()) &&
          have_equal_steps(after_corner) && have_equal_steps(column_of(table.rows, 0, 1)))
        return Evidence::ambiguous;
      if (looks_like_value(first[0]))
        return first.size() > 3 && count_from(1, first) && table.names.empty() ? Evidence::slight
                                                                               : Evidence::none;
      if (is_name_of_labels(first[0]) &&
          (are_counted(after_corner) || to_integer(table.rows[1].cells[0]) == 0))
        return Evidence::clear;
      if (is_name_of_labels(first[0]))
        return have_equal_steps(after_corner) ? Evidence::ambiguous : Evidence::none;
      if (!are_counted(after_corner))
        return Evidence::none;
      return are_counted(column_of(table.rows, 0, 1)) ? Evidence::clear : Evidence::ambiguous;
    }

    /** By what stands above it. Between blanks, the words of any title would pass for names. */
    Evidence
    evidence_in_names(const NamedRows &table, const TableCells &column)
    {
      const TableCells &names = table.names;
      const std::size_t width = table.rows[0].cells.size();
      const bool is_of_r = std::count(names.begin(), names.end(), "V1") +
                             std::count(names.begin(), names.end(), "X1") >
                           0;
      if (names.size() + 1 == width && count_from(1, column)) // R leaves out the name of the labels
        return is_of_r || has_coordinates(names) ? Evidence::clear : Evidence::slight;
      if (table.is_between_blanks ? names.size() != width : names.size() < width)
        return Evidence::none;
      if (names[0] == "X" && is_of_r && are_counted(column))
        return Evidence::clear;
      if (!is_name_of_labels(names[0]))
        return have_equal_steps(column) && !has_coordinates(names) ? Evidence::slight
                                                                   : Evidence::none;
      if (has_coordinates(names))
        return Evidence::clear;
      if (table.is_between_blanks)
        return are_counted(column) ? Evidence::ambiguous : Evidence::none;
      return count_from(to_integer(column[0]).value_or(0), column) ? Evidence::clear
                                                                   : Evidence::ambiguous;
    }

    Evidence
    evidence_in_first_column(const NamedRows &table, const MapSource &source)
    {
      const TableCells column = column_of(table.rows, 0);
      if (std::any_of(table.rows.begin(), table.rows.end(),
                      [](const TableRow &row) { return row.cells.size() < 2; }))
        return Evidence::none;
      const bool is_text = std::none_of(column.begin(), column.end(), [](const std::string &cell) {
        return cell.empty() || looks_like_value(cell);
      });
      if (is_text || table.has_quoted_labels ||
          (!source.has_labels && column.size() > 1 && count_from(0, column) &&
           !has_coordinates(table.names)))
        return Evidence::clear;
      Evidence by_count = Evidence::none;
      if (column.size() > 2 && are_counted(column) && !has_coordinates(table.names))
        by_count = count_from(0, column) ? Evidence::ambiguous : Evidence::slight;
      return std::max(by_count, evidence_in_names(table, column));
    }

    /** Whether the table has just the values that the given shape asks for. */
    bool
    fits_shape(const NamedRows &table, const MapSource &source)
    {
      double n = 0;
      for (const TableRow &row : table.rows)
        n += static_cast<double>(row.cells.size());
      return n == n_cells_in(source.given_dimensions);
    }

    /** @p part is "row" or "column". */
    bool
    are_labels(const Evidence evidence,
               const std::string &part,
               const NamedRows &table,
               const MapSource &source,
               Messages &warnings)
    {
      if (evidence == Evidence::none || fits_shape(table, source))
        return false;
      if (evidence == Evidence::clear || !source.given_dimensions.empty())
        return true;
      const std::string remedy =
        " Save the table without labels, or give the columns and rows of its values in " +
        std::string(map_shape_key) + ".";
      if (evidence == Evidence::ambiguous)
        source.refuse(table.rows[0].line,
                      "the first " + part + " could hold labels or values." + remedy);
      warnings.push_back("The map's first " + part +
                         " counts up as labels do, and is read as values." + remedy);
      return false;
    }
  } // namespace

  void
  remove_labels(NamedRows &table, const MapSource &source, Messages &warnings)
  {
    // With a shape, the width tells whether a doubtful first row is a row of values.
    const Evidence in_row = evidence_in_first_row(table, source);
    const std::vector<double> &given = source.given_dimensions;
    if ((given.size() != 2 || in_row == Evidence::clear ||
         given[1] != static_cast<double>(table.rows.size())) &&
        are_labels(in_row, "row", table, source, warnings))
    {
      table.names = table.rows[0].cells;
      table.rows.erase(table.rows.begin());
      table.is_between_blanks = false;
    }
    // A table that was read and saved again has two columns of labels.
    for (unsigned int n = 0; n < 2 && are_labels(evidence_in_first_column(table, source), "column",
                                                 table, source, warnings);
         ++n)
    {
      const bool has_name = table.names.size() >= table.rows[0].cells.size();
      if (has_name)
        table.names.erase(table.names.begin());
      for (TableRow &row : table.rows)
        row.cells.erase(row.cells.begin());
      table.has_quoted_labels = false;
      if (!has_name || (table.names[0] != "X" && !is_name_of_labels(table.names[0])))
        break;
    }
    // An empty last name is not among the names.
    for (std::size_t c = 1; c <= table.names.size() && !table.is_between_blanks; ++c)
      if ((c == table.names.size() ? c > 1 : is_name_of_labels(table.names[c])) &&
          table.rows.size() > 1 && are_counted(column_of(table.rows, c)) &&
          !has_coordinates(table.names) && !fits_shape(table, source))
        source.refuse(table.rows[0].line, "the column " + std::to_string(c + 1) +
                                            " seems to number the rows. Remove it.");
  }
} // namespace midside
