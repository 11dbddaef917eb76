// Coefficient maps in the keyword format of the reservoir simulator Eclipse. A map has equal cells,
// all active, and nothing between them; a grid that says otherwise is refused.

#include "base/text.h"
#include "maps/eclipse_deck.h"

#include <midside/base/errors.h>

#include <boost/algorithm/string/case_conv.hpp>

#include <set>

namespace midside
{
  namespace
  {
    bool
    is_deck(const std::vector<std::string> &lines)
    {
      static const std::set<std::string> signs = {"PERMX",    "PERMY",   "PERMZ",   "DIMENS",
                                                  "SPECGRID", "RUNSPEC", "INCLUDE", "EQUALS"};
      const auto has_sign = [](const std::string &line) {
        const std::vector<std::string> words = words_of(boost::algorithm::to_upper_copy(
          line.substr(0, std::min<std::size_t>(line.find("--"), 80))));
        return !words.empty() && signs.count(words[0]) > 0 &&
               (words.size() == 1 || std::isalpha(static_cast<unsigned char>(words[1][0])) == 0);
      };
      return std::any_of(lines.begin(), lines.end(), has_sign) && !is_gslib(lines);
    }

    /** Files round their coordinates, so @p a and @p b may differ by a little of the @p step. */
    bool
    nearly_agree(const double a, const double b, const double step)
    {
      return std::abs(a - b) <= 1e-3 * std::abs(step);
    }

    void
    check_cell_arrays(EclipseGrid &grid, const MapSource &source)
    {
      const auto refuse_any = [&](const std::string &name, const auto &is_wrong,
                                  const std::string &cause) {
        if (std::any_of(grid.arrays[name].begin(), grid.arrays[name].end(), is_wrong))
          source.refuse(name + " " + cause);
      };
      for (const char *name : {"MULTX", "MULTY", "MULTZ", "MULTX-", "MULTY-", "MULTZ-", "NTG"})
        refuse_any(
          name, [](const double value) { return value != 1; },
          "is not 1 everywhere, and is not applied. Export permeabilities that include it.");
      for (const char *name : {"ACTNUM", "PORO"})
        refuse_any(
          name, [](const double value) { return value == 0; },
          "makes cells inactive, and a map has no holes. Make them active, with a small "
          "permeability.");
      for (const char *name : {"DX", "DY", "DZ", "DXV", "DYV", "DZV"})
      {
        const std::vector<double> &sizes = grid.arrays[name];
        // A deck may give the top layer alone.
        refuse_any(
          name, [&](const double size) { return std::abs(size - sizes[0]) > 1e-6 * sizes[0]; },
          "is uneven, and the cells of a map are equal. Resample the model on a regular grid.");
      }
      const std::vector<double> &tops = grid.arrays["TOPS"];
      const std::size_t in_layer =
        grid.size.empty() ? tops.size() : std::size_t(grid.size[0] * grid.size[1]);
      for (std::size_t c = 0; c < tops.size(); ++c)
        if (const double first = tops[c - c % in_layer];
            std::abs(tops[c] - first) > 1e-9 * std::abs(first))
          source.refuse("TOPS makes the layers dip, and those of a map are level. Remove it if "
                        "that does not matter.");
    }

    /** Returns whether y falls as J rises. */
    bool
    check_pillars(const std::vector<double> &pillars,
                  const std::vector<double> &size,
                  const MapSource &source)
    {
      const auto [nx, ny] = std::pair(std::size_t(size[0]), std::size_t(size[1]));
      if (pillars.size() != 6 * (nx + 1) * (ny + 1))
        source.refuse("COORD does not fit the size of the grid.");
      const double dx = (pillars[6 * nx] - pillars[0]) / size[0];
      const double dy = (pillars[6 * (nx + 1) * ny + 1] - pillars[1]) / size[1];
      for (std::size_t end = 0; end < pillars.size() / 3; ++end)
      {
        const std::size_t i = end / 2 % (nx + 1);
        const std::size_t j = end / 2 / (nx + 1);
        if (dx <= 0 || !nearly_agree(pillars[3 * end], pillars[0] + double(i) * dx, dx) ||
            !nearly_agree(pillars[3 * end + 1], pillars[1] + double(j) * dy, dy))
          source.refuse("COORD is no regular grid along x and y, and the cells of a map are equal. "
                        "Resample the model on one.");
      }
      return dy < 0;
    }

    /** Each layer has the depths of all its top corners, and then of all its bottom ones. */
    void
    check_depths(const std::vector<double> &depths,
                 const std::vector<double> &size,
                 const MapSource &source)
    {
      const auto on_face = static_cast<std::size_t>(4 * size[0] * size[1]);
      if (static_cast<double>(depths.size()) != 2 * double(on_face) * size[2])
        source.refuse("ZCORN does not fit the size of the grid.");
      const double dz = (depths.back() - depths[0]) / size[2];
      for (std::size_t i = 0; i < depths.size(); ++i)
        if (const std::size_t level = (i / on_face + 1) / 2;
            !nearly_agree(depths[i], depths[0] + double(level) * dz, dz))
          source.refuse("ZCORN makes the layers dip or differ, and the cells of a map are equal. "
                        "Resample the model on a regular grid.");
    }

    /** The keywords of the permeabilities across and up. */
    std::array<std::string, 2>
    directions_of(EclipseGrid &grid, const MapSource &source)
    {
      const std::vector<double> &size = grid.size;
      if (size.empty() && !grid.arrays["PERMY"].empty() && !grid.arrays["PERMZ"].empty() &&
          grid.arrays["PERMY"] != grid.arrays["PERMZ"])
        throw InputError(map_shape_key,
                         in_quotes(source.file) +
                           " has a PERMY and a PERMZ that differ. Give the shape as 'nx, ny, 1' to "
                           "take the first, or as 'nx, 1, nz' for the second.");
      if (size.empty())
        return {{"PERMX", grid.arrays["PERMY"].empty() ? "PERMZ" : "PERMY"}};
      if (size[0] > 1 && size[1] > 1 && size[2] > 1)
        source.refuse("it is a 3D model. Export one layer, or one vertical section.");
      const bool is_along_y = size[1] > 1 && size[2] > 1 && !grid.arrays["PERMY"].empty();
      return {{is_along_y ? "PERMY" : "PERMX", size[2] > 1 ? "PERMZ" : "PERMY"}};
    }

    void
    check_values(const std::vector<double> &values,
                 const std::string &name,
                 const MapSource &source)
    {
      for (std::size_t c = 0; c < values.size(); ++c)
        if (const std::string fault = source.fault_of(values[c]); !fault.empty())
          source.refuse(joined(
            {"in the cell", std::to_string(c + 1) + ",", name,
             std::isnan(values[c]) ? "has no value." : "= " + short_text(values[c]) + " " + fault},
            " "));
    }
  } // namespace

  std::optional<MapValues>
  read_eclipse(const std::vector<std::string> &lines, const MapSource &source, Messages &warnings)
  {
    if (!is_deck(lines))
      return std::nullopt;
    EclipseGrid grid = read_eclipse_grid(lines, source);
    const std::vector<double> &size = grid.size;
    check_cell_arrays(grid, source);
    if (size.empty() && !(grid.arrays["COORD"].empty() && grid.arrays["ZCORN"].empty()))
      source.refuse("COORD and ZCORN need SPECGRID, or " + std::string(map_shape_key) +
                    " = nx, ny, nz.");
    const bool y_falls =
      !grid.arrays["COORD"].empty() && check_pillars(grid.arrays["COORD"], size, source);
    if (!grid.arrays["ZCORN"].empty())
      check_depths(grid.arrays["ZCORN"], size, source);

    const auto [across, up] = directions_of(grid, source);
    MapValues map{grid.arrays[across], grid.arrays[up]};
    if (map.in_x.empty())
      source.refuse("it has no " + across + ".");
    check_values(map.in_x, across, source);
    check_values(map.in_y, up, source);
    if (!map.in_y.empty() && map.in_y.size() != map.in_x.size())
      source.refuse("it has " + std::to_string(map.in_x.size()) + " values of " + across +
                    ", but " + std::to_string(map.in_y.size()) + " of " + up + ".");
    if (size.empty())
    {
      warnings.push_back("The map's file does not say whether it is a layer or a section, and is "
                         "read as a section: the first row is the top. " +
                         std::string(map_shape_key) +
                         " = 'nx, 1, nz' confirms that; 'nx, ny, 1' puts it at the lowest y.");
      return map;
    }
    const bool is_y_z = size[1] > 1 && size[2] > 1;
    if (is_y_z && y_falls)
      source.refuse("in COORD, y falls as J rises. Export the section with a rising y.");
    map.dimensions = columns_and_rows(size);
    map.starts_at_bottom = size[2] == 1 && !y_falls;
    return map;
  }
} // namespace midside
