// Tables that give each value its coordinates.

#include "base/text.h"
#include "maps/table_layout.h"

#include <map>
#include <set>

namespace midside
{
  namespace
  {
    struct MapPoint
    {
      std::array<double, 2> place;
      /** One, or one for each direction. */
      std::vector<double> values;
      std::size_t line;
    };

    /** 'x' for "X", "x [m]", "x_m" or "xcoord"; likewise 'y' and 'z'; else 0. */
    char
    axis_named(const std::string &name)
    {
      static const std::map<std::string, char> of_maps = {
        {"easting", 'x'}, {"northing", 'y'}, {"pointx", 'x'}, {"pointy", 'y'}};
      if (of_maps.count(canonical(name)) > 0)
        return of_maps.at(canonical(name));
      const std::string word = canonical(name.substr(0, name.find_first_of("[(/_ ")));
      static const std::set<std::string> endings = {"",    "c",      "coord", "coordinate",
                                                    "pos", "centre", "center"};
      return !word.empty() && word[0] >= 'x' && word[0] <= 'z' && endings.count(word.substr(1)) > 0
               ? word[0]
               : '\0';
    }

    double
    coordinate_in(const std::string &cell, const std::size_t line, const MapSource &source)
    {
      const std::optional<double> value = to_fortran_number(cell);
      if (!value)
        source.refuse(line, "the coordinate " + in_quotes(cell) + " is not a plain number.");
      return *value;
    }

    /** Whether only their digits keep the sorted @p places from having equal steps. */
    bool
    are_evenly_spaced(const std::vector<double> &places)
    {
      if (places.size() < 3)
        return true;
      const double step = (places.back() - places[0]) / static_cast<double>(places.size() - 1);
      double last_digit = std::pow(10, std::ceil(std::log10(step)));
      const auto is_multiple = [&](const double x) {
        return std::abs(std::remainder(x, last_digit)) < 1e-3 * last_digit;
      };
      while (last_digit > 1e-4 * step && !std::all_of(places.begin(), places.end(), is_multiple))
        last_digit /= 10;
      const double allowed = std::clamp(last_digit, 1e-3 * step, 0.05 * step);
      for (std::size_t i = 0; i < places.size(); ++i)
        if (std::abs(places[i] - places[0] - static_cast<double>(i) * step) > allowed)
          return false;
      return true;
    }

    using GridLines = std::array<std::vector<double>, 2>;

    GridLines
    lines_through(const std::vector<MapPoint> &points)
    {
      GridLines lines;
      for (const unsigned int d : {0, 1})
      {
        std::set<double> places;
        for (const MapPoint &point : points)
          places.insert(point.place[d]);
        lines[d].assign(places.begin(), places.end());
      }
      return lines;
    }

    MapValues
    on_grid(const std::vector<MapPoint> &points, const MapSource &source)
    {
      const GridLines lines = lines_through(points);
      const std::array<std::size_t, 2> n = {{lines[0].size(), lines[1].size()}};
      if (n[0] * n[1] != points.size())
        source.refuse("its " + std::to_string(points.size()) +
                      " points do not fill the grid of their " + std::to_string(n[0]) +
                      " values of x and " + std::to_string(n[1]) +
                      " of y. Give one value for each cell of a regular grid.");
      if (!are_evenly_spaced(lines[0]) || !are_evenly_spaced(lines[1]))
        source.refuse("its coordinates are not evenly spaced, as the cells of a map must be. "
                      "Resample it on a regular grid.");
      MapValues map{std::vector<double>(points.size()),
                    std::vector<double>(points.size()),
                    {double(n[0]), double(n[1])},
                    true,
                    {{{{lines[0][0], lines[0].back()}, {lines[1][0], lines[1].back()}}}}};
      std::vector<bool> is_given(points.size());
      for (const MapPoint &point : points)
      {
        const auto index = [&](const unsigned int d) {
          return std::lower_bound(lines[d].begin(), lines[d].end(), point.place[d]) -
                 lines[d].begin();
        };
        const std::size_t i = index(1) * n[0] + index(0);
        if (is_given[i])
          source.refuse(point.line, "this point is given twice. Keep one.");
        is_given[i] = true;
        map.in_x[i] = point.values[0];
        map.in_y[i] = point.values.back();
      }
      if (!source.given_dimensions.empty() && source.given_dimensions != map.dimensions)
        source.refuse("its coordinates make " + std::to_string(n[0]) + " columns and " +
                      std::to_string(n[1]) + " rows. Leave " + map_shape_key + " empty.");
      return map;
    }

    std::vector<MapPoint>
    points_in_columns(const NamedRows &table,
                      const std::array<std::size_t, 2> &of_place,
                      const std::vector<std::size_t> &of_values,
                      const MapSource &source)
    {
      std::vector<MapPoint> points;
      for (const auto &[line, cells] : table.rows)
      {
        MapPoint point{{{coordinate_in(cells[of_place[0]], line, source),
                         coordinate_in(cells[of_place[1]], line, source)}},
                       {},
                       line};
        for (const std::size_t c : of_values)
          point.values.push_back(source.value_of(cells[c], line));
        points.push_back(point);
      }
      return points;
    }

    /** The share of their grid that the points in two columns fill; 0 if they make none. */
    double
    share_of_grid(const NamedRows &table, const std::size_t a, const std::size_t b)
    {
      std::vector<MapPoint> points;
      std::set<std::array<double, 2>> places;
      for (const auto &[line, cells] : table.rows)
      {
        points.push_back(
          {{{to_fortran_number(cells[a]).value_or(0), to_fortran_number(cells[b]).value_or(0)}},
           {},
           line});
        if (!places.insert(points.back().place).second)
          return 0;
      }
      const GridLines lines = lines_through(points);
      if (std::min(lines[0].size(), lines[1].size()) < 2)
        return 0;
      return static_cast<double>(points.size()) /
             static_cast<double>(lines[0].size() * lines[1].size());
    }

    /** Chance does not do that in a table of values, unless it is very short. */
    bool
    nearly_fill_grid(const NamedRows &table, const std::size_t a, const std::size_t b)
    {
      return table.rows.size() >= 6 && share_of_grid(table, a, b) > 0.7;
    }

    std::optional<MapValues>
    from_named_columns(const NamedRows &table, const MapSource &source)
    {
      std::map<char, std::size_t> axes;
      std::vector<std::size_t> of_values;
      for (std::size_t c = 0; c < table.names.size(); ++c)
      {
        const auto has_value = [&](const TableRow &row) { return looks_like_value(row.cells[c]); };
        if (const char axis = axis_named(table.names[c]);
            (axis == '\0' || !axes.emplace(axis, c).second) &&
            std::any_of(table.rows.begin(), table.rows.end(), has_value))
          of_values.push_back(c);
      }
      if (axes.size() == 3 && of_values.empty()) // as in an "xyz" file
        of_values = {axes.extract('z').mapped()};
      for (const char axis : {'z', 'y', 'x'}) // a plane has one coordinate that does not vary
        if (axes.size() == 3 &&
            std::all_of(table.rows.begin(), table.rows.end(), [&](const TableRow &row) {
              return row.cells[axes.at(axis)] == table.rows[0].cells[axes.at(axis)];
            }))
          axes.erase(axis);
      const auto ends_in = [&](const std::size_t v, const char axis) {
        const std::string name = canonical(table.names[of_values[v]]);
        return !name.empty() && name.back() == axis;
      };
      const auto [across, up] = std::pair(*axes.begin(), *axes.rbegin());
      const bool is_plain =
        axes.size() == 2 &&
        (of_values.size() == 1 ||
         (of_values.size() == 2 && ends_in(0, across.first) && ends_in(1, up.first)));
      if (!is_plain && table.is_between_blanks && axes.size() == 2 &&
          share_of_grid(table, across.second, up.second) < 1)
        return std::nullopt; // a title that speaks of x and y
      if (!is_plain)
        source.refuse("it has the columns " + in_quotes(joined(table.names)) +
                      ". Keep two coordinates and one value, or 'x, y, kx, ky'.");
      return on_grid(points_in_columns(table, {{across.second, up.second}}, of_values, source),
                     source);
    }

    /** Three columns without names may be coordinates and values, or values alone. */
    std::optional<MapValues>
    from_unnamed_columns(const NamedRows &table, const MapSource &source)
    {
      const std::vector<double> &given = source.given_dimensions;
      const std::size_t n = table.rows.size();
      const std::size_t width = table.rows[0].cells.size();
      const bool starts_with_grid = share_of_grid(table, 0, 1) == 1;
      bool has_grid = starts_with_grid;
      for (std::size_t c = 1; c < width; ++c)
        has_grid = has_grid || nearly_fill_grid(table, c - 1, c);
      if (!has_grid || (!given.empty() && n_cells_in(given) != static_cast<double>(n)))
        return std::nullopt;
      if (given.empty() || width > 3 || !starts_with_grid)
        source.refuse("two of its columns look like coordinates. If they are, put names such as "
                      "'x, y, value' above them. If they are values, set " +
                      std::string(map_shape_key) + " = " + std::to_string(width) + ", " +
                      std::to_string(n) + ".");
      return on_grid(points_in_columns(table, {{0, 1}}, {2}, source), source);
    }

    MapValues
    from_matrix(const NamedRows &table, const MapSource &source)
    {
      const TableRow &head = table.rows[0];
      std::vector<MapPoint> points;
      for (auto row = table.rows.begin() + 1; row != table.rows.end(); ++row)
        for (std::size_t c = 1; c < row->cells.size(); ++c)
          points.push_back({{{coordinate_in(head.cells[c], head.line, source),
                              coordinate_in(row->cells[0], row->line, source)}},
                            {source.value_of(row->cells[c], row->line)},
                            row->line});
      return on_grid(points, source);
    }
  } // namespace

  bool
  has_coordinates(const std::vector<std::string> &names)
  {
    std::set<char> axes = {'\0'};
    std::transform(names.begin(), names.end(), std::inserter(axes, axes.end()), axis_named);
    return axes.size() > 2;
  }

  bool
  has_x_above(const NamedRows &table)
  {
    const std::string &corner = table.rows[0].cells[0];
    return table.rows.size() > 1 && axis_named(corner.substr(0, corner.find('\\'))) == 'y';
  }

  std::optional<MapValues>
  map_of_points(const NamedRows &table, const MapSource &source)
  {
    const std::vector<std::string> &first = table.rows[0].cells;
    if (first.size() < 2 ||
        std::any_of(table.rows.begin(), table.rows.end(),
                    [&](const TableRow &row) { return row.cells.size() != first.size(); }))
      return std::nullopt;
    if (has_x_above(table))
      return from_matrix(table, source);
    if (has_coordinates(table.names) && table.names.size() > first.size() &&
        !table.is_between_blanks)
      source.refuse(table.rows[0].line,
                    "the column " + in_quotes(table.names.back()) + " is empty.");
    if (has_coordinates(table.names) && table.names.size() == first.size())
      if (std::optional<MapValues> map = from_named_columns(table, source))
        return map;
    return first.size() == 3 || first.size() == 4 ? from_unnamed_columns(table, source)
                                                  : std::nullopt;
  }
} // namespace midside
