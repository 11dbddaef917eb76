// Labels of rows and columns would pass for values.

#include "base/text.h"
#include "maps/table_layout.h"

#include <set>

namespace midside
{
  namespace
  {
    /** Whether the @p cells count up by one from @p start. */
    bool
    count_from(const long start, const std::vector<std::string> &cells)
    {
      long next = start;
      return std::all_of(cells.begin(), cells.end(),
                         [&](const std::string &cell) { return to_integer(cell) == next++; });
    }

    bool
    are_counted(const std::vector<std::string> &cells)
    {
      return count_from(0, cells) || count_from(1, cells);
    }

    std::vector<std::string>
    first_column(const std::vector<TableRow> &rows, const std::size_t first_row = 0)
    {
      std::vector<std::string> column;
      for (std::size_t r = first_row; r < rows.size(); ++r)
        column.push_back(rows[r].cells[0]);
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

    /** The first row may be the numbers of the columns. */
    void
    take_counted_names(NamedRows &table, const MapSource &source)
    {
      const std::vector<std::string> &first = table.rows[0].cells;
      if (table.rows.size() < 2 || table.rows[1].cells[0].empty())
        return;
      // 0 is no value of A, though it may be a label.
      const bool starts_at_0 = !source.has_labels && count_from(0, first);
      const bool follows_corner = first.size() > 1 && !looks_like_value(first[0]) &&
                                  are_counted({first.begin() + 1, first.end()});
      const bool is_corner =
        is_name_of_labels(first[0]) || are_counted(first_column(table.rows, 1));
      if (starts_at_0 ? count_from(0, first_column(table.rows))
                      : follows_corner && !is_corner && !looks_like_value(table.rows[1].cells[0]))
        source.refuse(table.rows[0].line,
                      "this row could hold the numbers of the columns, or a label and values. Save "
                      "the table without labels, or with an empty corner.");
      if (starts_at_0 || (follows_corner && is_corner))
      {
        table.names = first;
        table.rows.erase(table.rows.begin());
      }
    }
  } // namespace

  void
  remove_labels(NamedRows &table, const MapSource &source, Messages &warnings)
  {
    take_counted_names(table, source);
    const std::vector<std::string> column = first_column(table.rows);
    const std::size_t width = table.rows[0].cells.size();
    const bool has_names = table.names.size() == width;
    const bool is_named_so = has_names && is_name_of_labels(table.names[0]);
    const bool is_text = std::none_of(column.begin(), column.end(), [](const std::string &cell) {
      return cell.empty() || looks_like_value(cell);
    });
    // R leaves out the name of the labels.
    const bool lacks_name = table.names.size() + 1 == width && width > 1 && count_from(1, column) &&
                            (table.names[0] == "V1" || table.names[0] == "X1");
    const bool is_numbered = (is_named_so && are_counted(column)) || lacks_name ||
                             (!source.has_labels && column.size() > 1 && count_from(0, column));
    const bool has_values = std::all_of(table.rows.begin(), table.rows.end(),
                                        [](const TableRow &row) { return row.cells.size() > 1; });
    if (has_values && (is_text || is_numbered))
    {
      for (TableRow &row : table.rows)
        row.cells.erase(row.cells.begin());
      if (has_names)
        table.names.erase(table.names.begin());
    }
    else if (width > 1 && is_named_so)
      source.refuse(table.rows[0].line,
                    "the first column seems to hold labels, but these do not count up from 0 or 1. "
                    "Save the table without them; for values, give the column another name.");
    else if (width > 1 && column.size() > 2 && are_counted(column) &&
             source.given_dimensions.empty())
      warnings.push_back("The map's first column counts up, and is read as values. If it numbers "
                         "the rows, remove it; else " +
                         std::string(map_shape_key) + " silences this.");
  }
} // namespace midside
