#include "maps/map_file.h"

#include "base/text.h"

#include <midside/base/errors.h>

#include <boost/algorithm/string/predicate.hpp>

#include <numeric>

namespace midside
{
  namespace
  {
    /**
     * Columns and rows. Where a table's rows are wrapped, the given shape overrides what they show.
     */
    std::vector<double>
    dimensions_of(const MapValues &map, const MapSource &source)
    {
      std::vector<double> given = source.given_dimensions;
      if (given.empty() && map.dimensions.empty())
        throw InputError(map_shape_key, in_quotes(source.file) + " does not show how its " +
                                          std::to_string(map.in_x.size()) +
                                          " values are arranged. Give 'columns, rows'.");
      if (given.size() == 3 && given[0] > 1 && given[1] > 1 && given[2] > 1)
        throw InputError(map_shape_key, "it is that of a 3D model. One of its numbers must be 1.");
      if (given.size() == 3)
        given = columns_and_rows(given);
      std::vector<double> dimensions = given.empty() ? map.dimensions : given;
      const std::string in_words =
        short_text(dimensions[0]) + " columns and " + short_text(dimensions[1]) + " rows";
      if (dimensions[0] * dimensions[1] != static_cast<double>(map.in_x.size()))
        throw InputError(given.empty() ? map_file_key : map_shape_key,
                         in_words + " do not fit the " + std::to_string(map.in_x.size()) +
                           " values in " + in_quotes(source.file) + ".");
      if (!map.dimensions.empty() && dimensions[0] != dimensions[1] &&
          map.dimensions[0] == dimensions[1] && std::min(dimensions[0], dimensions[1]) > 1)
        throw InputError(map_shape_key, "it asks for " + in_words + ", and " +
                                          in_quotes(source.file) +
                                          " has them the other way round. Columns come first.");
      return dimensions;
    }

    MapValues
    read_binary_map(const std::string &bytes, const MapSource &source, Messages &warnings)
    {
      const bool is_image = bytes[1] == 'P';
      MapValues map = is_image ? read_png(bytes, source) : read_npy(bytes, source);
      for (std::size_t i = 0; i < map.in_x.size(); ++i)
        if (const std::string fault = source.fault_of(map.in_x[i]); !fault.empty())
          source.refuse(joined({"the value", short_text(map.in_x[i]), "at the place",
                                std::to_string(i + 1), "of the map, counted row by row,", fault},
                               " ") +
                        (is_image ? " Give the value of each grey level in Problem/Phases." : ""));
      if (is_image && !source.has_labels)
        warnings.emplace_back("The image's grey levels are taken as the values of A. "
                              "Problem/Phases gives each level its own value.");
      return map;
    }

    MapValues
    read_as_stored(const MapSource &source, Messages &warnings)
    {
      using boost::algorithm::starts_with;
      const std::string bytes = read_bytes(source.file, map_file_key, max_map_megabytes);
      if (starts_with(bytes, "\x89PNG") || starts_with(bytes, "\x93NUMPY"))
        return read_binary_map(bytes, source, warnings);
      if (starts_with(bytes, "PK\x03\x04"))
        source.refuse("it is an archive, such as a workbook or NumPy's .npz. Save one table as "
                      "CSV, or one array as .npy.");
      const std::string text = decoded(bytes);
      if (text.find('\0') != std::string::npos)
        source.refuse("it is not a text file, a PNG image or a .npy array. Save it as one.");
      const std::vector<std::string> lines = lines_of(text);
      std::optional<MapValues> deck = read_eclipse(lines, source, warnings);
      return deck ? std::move(*deck) : read_table(lines, source, warnings);
    }

    void
    reverse_rows(std::vector<double> &values, const std::ptrdiff_t n_columns)
    {
      std::reverse(values.begin(), values.end());
      for (auto row = values.begin(); row != values.end(); row += n_columns)
        std::reverse(row, row + n_columns);
    }
  } // namespace

  void
  MapSource::refuse(const std::string &cause) const
  {
    throw InputError(map_file_key, in_quotes(file) + ": " + cause);
  }

  void
  MapSource::refuse(const std::size_t line, const std::string &cause) const
  {
    throw InputError(map_file_key,
                     in_quotes(file) + ", line " + std::to_string(line + 1) + ": " + cause);
  }

  std::string
  MapSource::fault_of(const double value) const
  {
    constexpr Interval safe{1e-100, 1e100}; // their squares neither underflow nor overflow
    if (has_labels)
      return is_whole(value) ? "" : "is no whole number, and so no label for Problem/Phases.";
    return value >= safe.low && value <= safe.high
             ? ""
             : "is not positive, or not between 1e-100 and 1e100. For a barrier, take a small "
               "positive value.";
  }

  double
  MapSource::value_of(const std::string &cell, const std::size_t line) const
  {
    const std::optional<double> value = to_fortran_number(cell);
    if (!value)
      refuse(line, (cell.empty() ? "a cell is empty" : in_quotes(cell) + " is not a plain number") +
                     ". Every cell of the map needs one, without a unit.");
    if (const std::string fault = fault_of(*value); !fault.empty())
      refuse(line, "the value " + in_quotes(cell) + " " + fault);
    return *value;
  }

  double
  n_cells_in(const std::vector<double> &shape)
  {
    return shape.empty() ? 0 : std::accumulate(shape.begin(), shape.end(), 1., std::multiplies<>());
  }

  std::vector<double>
  columns_and_rows(const std::vector<double> &size)
  {
    return size[1] > 1 && size[2] > 1 ? std::vector{size[1], size[2]}
                                      : std::vector{size[0], size[1] * size[2]};
  }

  MapValues
  read_map(const MapSource &source, Messages &warnings)
  {
    MapValues map = read_as_stored(source, warnings);
    if (map.in_x.empty())
      source.refuse("it holds no values.");
    map.dimensions = dimensions_of(map, source);
    if (std::exchange(map.starts_at_bottom, false))
      for (std::vector<double> *values : {&map.in_x, &map.in_y})
        reverse_rows(*values, static_cast<std::ptrdiff_t>(map.dimensions[0]));
    return map;
  }
} // namespace midside
