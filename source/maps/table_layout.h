#pragma once

#include "maps/map_file.h"

namespace midside
{
  struct TableRow
  {
    std::size_t line;
    std::vector<std::string> cells;
  };

  /** The rows of a table, with decimal points; and the names of its columns, if it has them. */
  struct NamedRows
  {
    std::vector<std::string> names;
    std::vector<TableRow> rows;
    /** Whether blanks separate the names, which may then be the words of a title. */
    bool is_between_blanks = false;
    /** Whether the first cell of each row is a whole number, and alone stands in quotes. */
    bool has_quoted_labels = false;
  };

  /** Generous, so that a first row with a fault is reported and not taken for a title. */
  bool
  looks_like_value(const std::string &cell);

  /** Removes the numbers or names of the rows and columns, as pandas, R and people write them. */
  void
  remove_labels(NamedRows &table, const MapSource &source, Messages &warnings);

  /** Whether two of the @p names are those of coordinates. */
  bool
  has_coordinates(const std::vector<std::string> &names);

  /** Whether the first row has a corner such as "y" or "y\x", and then values of x. */
  bool
  has_x_above(const NamedRows &table);

  /**
   * From columns x, y and value, or from values with their x above and their y beside them. Nothing
   * if the table has no coordinates.
   */
  std::optional<MapValues>
  map_of_points(const NamedRows &table, const MapSource &source);
} // namespace midside
