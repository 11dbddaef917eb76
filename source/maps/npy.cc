// NumPy's .npy: a version, a header in Python's syntax, and the numbers.

#include "base/binary_numbers.h"
#include "base/text.h"
#include "maps/map_file.h"

#include <regex>

namespace midside
{
  namespace
  {
    /** What the groups of the @p pattern match in the @p header. */
    std::smatch
    npy_entry(const std::string &header, const std::string &pattern, const MapSource &source)
    {
      std::smatch match;
      if (!std::regex_search(header, match, std::regex(pattern)))
        source.refuse("its header is damaged, or the array holds no plain numbers. Save it again, "
                      "as floats.");
      return match;
    }
  } // namespace

  MapValues
  read_npy(const std::string &bytes, const MapSource &source)
  {
    constexpr std::size_t after_version = 8;
    constexpr double longest_header = 4096;
    const std::size_t start = after_version + (bytes[6] == 1 ? 2 : 4);
    if (bytes.size() < start)
      source.refuse("it is truncated. Copy or save it again.");
    const std::size_t n_bytes = start - after_version;
    const double length =
      numbers_in(bytes.substr(after_version, n_bytes), {'u', n_bytes, false})[0];
    const std::string header = bytes.substr(start, std::size_t(std::min(length, longest_header)));

    const std::smatch descr = npy_entry(header, R"('descr': *'([<>|])([fiub])(\d\d?)')", source);
    const NumberType type{descr.str(2) == "b" ? 'u' : descr.str(2)[0], std::stoul(descr.str(3)),
                          descr.str(1) == ">"};
    if (!is_supported(type))
      source.refuse("numbers of the type " + in_quotes(descr.str(2) + descr.str(3)) +
                    " cannot be read. Save the array as float64.");
    std::vector<double> shape;
    for (const std::string &n :
         split(npy_entry(header, R"('shape': *\(([\d, ]*)\))", source).str(1), ','))
      if (!n.empty())
        shape.push_back(to_number(n).value_or(0));
    for (std::size_t d = shape.size(); d-- > 0;)
      if (shape.size() > 2 && shape[d] == 1)
        shape.erase(shape.begin() + static_cast<std::ptrdiff_t>(d));
    if (shape.empty() || shape.size() > 2)
      source.refuse("the array has " + std::to_string(shape.size()) +
                    " dimensions. Save one with rows and columns.");

    const std::string_view data = std::string_view(bytes).substr(start + header.size());
    if (static_cast<double>(data.size()) !=
        shape[0] * (shape.size() == 2 ? shape[1] : 1) * static_cast<double>(type.n_bytes))
      source.refuse("its size does not fit its header. It is truncated, or holds several arrays.");
    if (data.size() / type.n_bytes > max_map_values)
      source.refuse("it has more than the limit of " + std::to_string(max_map_values) + " values.");
    MapValues map{numbers_in(data, type)};
    if (shape.size() == 1)
      return map;
    map.dimensions = {shape[1], shape[0]};
    if (npy_entry(header, R"('fortran_order': *(True|False))", source).str(1) == "True")
    {
      const std::vector<double> by_columns = map.in_x;
      const auto n_columns = static_cast<std::size_t>(shape[1]);
      for (std::size_t i = 0; i < by_columns.size(); ++i)
        map.in_x[i] =
          by_columns[i % n_columns * static_cast<std::size_t>(shape[0]) + i / n_columns];
    }
    return map;
  }
} // namespace midside
