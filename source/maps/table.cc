// Coefficient maps as spreadsheets and scripts write them.

#include "base/text.h"
#include "maps/table_layout.h"

#include <regex>

namespace midside
{
  namespace
  {
    bool
    holds(const std::string &text, const char letter)
    {
      return text.find(letter) != std::string::npos;
    }

    bool
    is_digit(const unsigned char letter)
    {
      return std::isdigit(letter) != 0;
    }

    /** From the last line that holds a digit, since titles come first and may hold anything. */
    char
    separator_of(const std::vector<std::string> &lines)
    {
      const auto last = std::find_if(lines.rbegin(), lines.rend(), [](const std::string &line) {
        return std::any_of(line.begin(), line.end(), is_digit) && trimmed(line)[0] != '#';
      });
      std::string bare; // each quoted cell as one digit
      bool is_quoted = false;
      for (const char letter : last == lines.rend() ? "" : trimmed(*last))
        if (letter == '"' ? std::exchange(is_quoted, !is_quoted) : !is_quoted)
          bare += letter == '"' ? '0' : letter;
      for (const char separator : {';', '|'})
        if (holds(bare, separator))
          return separator;
      // In "1,5 2,5" white space separates; in "1, 5" and "1 ,5" it only pads.
      for (std::size_t at = bare.find_first_of(" \t"); at != std::string::npos;)
      {
        const std::size_t next = bare.find_first_not_of(" \t", at);
        if (bare[at - 1] != ',' && bare[next] != ',')
          return holds(bare, '\t') && !holds(bare, ' ') ? '\t' : ' ';
        at = bare.find_first_of(" \t", next);
      }
      return ',';
    }

    std::vector<std::string>
    cells_of(const std::string &line, const char separator)
    {
      std::vector<std::string> cells(1);
      bool is_quoted = false;
      for (const char letter : line)
        if (letter == '"')
          is_quoted = !is_quoted;
        else if (is_quoted || (letter != separator && (separator != ' ' || letter != '\t')))
          cells.back() += letter;
        else if (separator != ' ' || !cells.back().empty())
          cells.emplace_back();
      std::transform(cells.begin(), cells.end(), cells.begin(), trimmed);
      while (!cells.empty() && cells.back().empty())
        cells.pop_back();
      return cells;
    }

    /** A spreadsheet's errors, such as #DIV/0! and ####, start like comments. */
    bool
    is_comment(const std::vector<std::string> &cells)
    {
      const std::string &first = cells[0];
      if (first[0] != '#' || holds(first, ' '))
        return first[0] == '#';
      return !looks_like_value(first) &&
             (first.size() == 1 || cells.size() == 1 ||
              !std::all_of(cells.begin() + 1, cells.end(), looks_like_value));
    }

    /** As "a,b"; or as "# x [m] y [m]", which NumPy also writes above commas. */
    NamedRows
    names_in_title(const std::string &line, const char separator, const std::size_t width)
    {
      static const std::regex marks(R"(^ *[#%]| [\[(][^\])]{0,20}[\])])");
      const std::string bare = std::regex_replace(line, marks, "");
      for (const char candidate : {separator, ',', ' '})
        if (std::vector<std::string> names = cells_of(bare, candidate); names.size() == width)
          return {names, {}, candidate == ' '};
      return {cells_of(bare, separator), {}, separator == ' '};
    }

    /** From the last title, unless one before it names coordinates, as above a row of units. */
    NamedRows
    names_above(const TableRow &first,
                const std::vector<std::string> &lines,
                const char separator,
                const MapSource &source)
    {
      NamedRows nearest;
      for (std::size_t line = first.line; line-- > 0;)
      {
        if (const std::vector<std::string> words = words_of(lines[line]);
            words.size() == 2 && words[1] == "*" && to_number(words[0]))
          source.refuse(line,
                        "a factor for the whole table is not applied. Save the values themselves.");
        NamedRows title = names_in_title(lines[line], separator, first.cells.size());
        if (has_coordinates(title.names))
          return title;
        if (nearest.names.empty())
          nearest = std::move(title);
      }
      return nearest;
    }

    NamedRows
    data_rows(const std::vector<std::string> &lines, const char separator, const MapSource &source)
    {
      std::vector<TableRow> rows;
      for (std::size_t line = 0; line < lines.size(); ++line)
        if (auto cells = cells_of(lines[line], separator); !cells.empty() && !is_comment(cells))
          rows.push_back({line, std::move(cells)});
      const auto is_data = [&](const TableRow &row) {
        const std::size_t n_values =
          std::count_if(row.cells.begin(), row.cells.end(), looks_like_value);
        const std::size_t n_filled =
          row.cells.size() - std::count(row.cells.begin(), row.cells.end(), "");
        return n_values == n_filled ||
               (row.cells.size() == rows.back().cells.size() && 2 * n_values >= n_filled);
      };
      rows.erase(rows.begin(), std::find_if(rows.begin(), rows.end(), is_data));
      if (rows.empty())
        return {};
      NamedRows table = names_above(rows[0], lines, separator, source);
      table.has_quoted_labels =
        rows.size() > 1 && std::all_of(rows.begin(), rows.end(), [&](const TableRow &row) {
          const std::string &line = lines[row.line];
          return trimmed(line)[0] == '"' && std::count(line.begin(), line.end(), '"') == 2 &&
                 to_integer(row.cells[0]);
        });
      table.rows = std::move(rows);
      while (std::all_of(table.rows.begin(), table.rows.end(),
                         [](const TableRow &row) { return row.cells[0].empty(); }))
      {
        if (table.names.size() == table.rows[0].cells.size())
          table.names.erase(table.names.begin());
        for (TableRow &row : table.rows)
          row.cells.erase(row.cells.begin());
      }
      return table;
    }

    /** Commas in numbers are decimal ones, unless they could as well group thousands. */
    void
    check_commas(const MapSource &source, const std::vector<TableRow> &rows, const char separator)
    {
      const TableRow *row_with_comma = nullptr;
      std::string example;
      bool has_point = false;
      bool could_group = separator != ';';
      for (const TableRow &row : rows)
        for (const std::string &cell : row.cells)
        {
          if (!looks_like_value(cell))
            continue;
          has_point = has_point || holds(cell, '.');
          if (const std::size_t comma = cell.find(','); comma != std::string::npos)
          {
            could_group = could_group && comma <= 3 && cell[0] != '0' && cell.size() == comma + 4;
            if (row_with_comma == nullptr)
              std::tie(row_with_comma, example) = std::pair(&row, cell);
          }
        }
      if (row_with_comma != nullptr && (has_point || could_group))
        source.refuse(row_with_comma->line,
                      "the comma in " + in_quotes(example) +
                        " could mark decimals or thousands. Write all numbers "
                        "with a decimal point and without grouping.");
    }

    /** Rows may be wrapped only where the shape is given. */
    MapValues
    values_of(const std::vector<TableRow> &rows, const MapSource &source)
    {
      MapValues map;
      bool is_rectangular = true;
      for (const auto &[line, cells] : rows)
      {
        for (const std::string &cell : cells)
          map.in_x.push_back(source.value_of(cell, line));
        is_rectangular = is_rectangular && cells.size() == rows[0].cells.size();
        if (!is_rectangular && source.given_dimensions.empty())
          source.refuse(line, "this row has " + std::to_string(cells.size()) +
                                " values, but the first has " +
                                std::to_string(rows[0].cells.size()) + ". Mend it, or set " +
                                map_shape_key + " if the rows are wrapped.");
      }
      if (is_rectangular)
        map.dimensions = {static_cast<double>(rows[0].cells.size()),
                          static_cast<double>(rows.size())};
      return map;
    }

    /** A title, the number of variables, their names, and the values from the lowest y on. */
    MapValues
    read_gslib(const std::vector<std::string> &lines, const MapSource &source)
    {
      const std::vector<std::string> counts = words_of(lines[1]);
      const std::size_t n_variables = to_integer(counts[0]).value_or(0);
      NamedRows table;
      for (std::size_t line = 2; line < lines.size(); ++line)
        if (line < 2 + n_variables)
          table.names.push_back(trimmed(lines[line]));
        else if (std::vector<std::string> cells = words_of(lines[line]); !cells.empty())
          table.rows.push_back({line, std::move(cells)});
      if (table.rows.empty())
        source.refuse("it holds no values.");
      if (n_variables > 1)
      {
        std::optional<MapValues> map = map_of_points(table, source);
        if (!map)
          source.refuse("it has the variables " + in_quotes(joined(table.names)) +
                        ". Keep one, alone or with x and y.");
        return std::move(*map);
      }
      MapValues map{values_of(table.rows, source).in_x, {}, {}, true};
      if (counts.size() >= 4 && counts[3] == "1") // the size of the grid may follow the number
        map.dimensions = {to_number(counts[1]).value_or(0), to_number(counts[2]).value_or(0)};
      return map;
    }
  } // namespace

  bool
  looks_like_value(const std::string &cell)
  {
    const std::size_t start = cell.find_first_not_of("+-.,'=($ ");
    const std::string word = canonical(cell);
    return (start != std::string::npos && is_digit(cell[start])) ||
           (cell[0] == '#' && !holds(cell, ' ') && cell.size() > 1 &&
            (cell.back() == '!' || cell.back() == '?')) ||
           word == "nan" || word == "inf" || word == "na" || word == "n/a" || word == "#n/a" ||
           word == "null";
  }

  bool
  is_gslib(const std::vector<std::string> &lines)
  {
    const std::vector<std::string> counts = words_of(lines.size() > 3 ? lines[1] : "");
    const long n = counts.empty() ? 0 : to_integer(counts[0]).value_or(0);
    const auto is_name = [](const std::string &line) {
      return std::isalpha(static_cast<unsigned char>(trimmed(line)[0])) != 0 &&
             !looks_like_value(words_of(line).back());
    };
    return n > 0 && static_cast<std::size_t>(n) + 2 < lines.size() &&
           !to_number(trimmed(lines[0])) && lines[1].find('/') == std::string::npos &&
           std::all_of(lines.begin() + 2, lines.begin() + 2 + n, is_name) &&
           words_of(lines[2 + n]).size() == static_cast<std::size_t>(n);
  }

  MapValues
  read_table(const std::vector<std::string> &lines, const MapSource &source, Messages &warnings)
  {
    if (is_gslib(lines))
      return read_gslib(lines, source);
    const char separator = separator_of(lines);
    NamedRows table = data_rows(lines, separator, source);
    std::vector<TableRow> &rows = table.rows;
    if (rows.empty())
      source.refuse(0, "the file holds no table of numbers, and no keyword PERMX.");
    check_commas(source, rows, separator);
    for (TableRow &row : rows)
      for (std::string &cell : row.cells)
        std::replace(cell.begin(), cell.end(), ',', '.');
    const bool could_be_one_column =
      separator == ',' && table.names.size() != 2 &&
      std::all_of(rows.begin(), rows.end(), [&](const TableRow &row) {
        return row.cells.size() == 2 && lines[row.line].find_first_of(". \"") == std::string::npos;
      });
    if (!has_x_above(table))
      remove_labels(table, source, warnings);
    if (std::optional<MapValues> map = map_of_points(table, source))
      return std::move(*map);

    const std::string first_line = trimmed(lines[rows[0].line]);
    if (source.given_dimensions.empty() &&
        (first_line.front() == separator || first_line.back() == separator))
      warnings.push_back(
        "The map's rows start or end with empty cells. These are left out, which leaves " +
        std::to_string(rows[0].cells.size()) + " columns; " + map_shape_key + " silences this.");
    if (could_be_one_column && source.given_dimensions.empty())
      warnings.push_back("The map is read as two columns of whole numbers. If it is one column "
                         "with decimal commas, write points; " +
                         std::string(map_shape_key) + " silences this.");
    return values_of(rows, source);
  }
} // namespace midside
