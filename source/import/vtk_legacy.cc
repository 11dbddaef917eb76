// VTK's legacy format, up to version 5.1, as text or binary.

#include "base/binary_numbers.h"
#include "base/text.h"
#include "import/formats.h"
#include "import/scanner.h"
#include "import/vtk_grid.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/predicate.hpp>

namespace midside
{
  namespace
  {
    class LegacyVtkReader
    {
    public:
      LegacyVtkReader(const std::string &content, const Path &file)
        : in(content, file)
      {
        in.at_end();
        in.line();                                                   // the version
        if (in.line() != "ASCII" || Scanner(in).peek() != "DATASET") // the title may be left out
          is_binary = keyword() == "BINARY";
        if (keyword() != "DATASET")
          in.refuse("DATASET must stand here. The file is damaged.");
        if (const std::string type = keyword(); type != "UNSTRUCTURED_GRID")
          refuse_mesh(file, no_unstructured_grid(type));
        while (!in.at_end())
          read_section(keyword());
        if (grid.types.empty())
          refuse_mesh(file, truncated_mesh);
      }

      VtkGrid grid;

    private:
      std::string
      keyword()
      {
        return boost::algorithm::to_upper_copy(std::string(in.word()));
      }

      void
      read_section(const std::string &name)
      {
        static const std::map<std::string, std::size_t> components = {
          {"VECTORS", 3},  {"NORMALS", 3},    {"TENSORS", 9},
          {"TENSORS6", 6}, {"GLOBAL_IDS", 1}, {"PEDIGREE_IDS", 1}};
        if (name == "POINTS")
        {
          const std::size_t n = in.count();
          last_n_components = 3;
          grid.points = values(3 * n, keyword());
        }
        else if (name == "CELLS")
          read_cells();
        else if (name == "CELL_TYPES")
          grid.types = values(in.count(), "INT");
        else if (name == "CELL_DATA" || name == "POINT_DATA")
        {
          is_of_cells = name == "CELL_DATA";
          n_tuples = in.count();
          if (in.at_end() && is_of_cells)
            refuse_mesh(in.file, truncated_mesh);
        }
        else if (name == "SCALARS")
          read_scalars();
        else if (name == "FIELD")
          read_field();
        else if (name == "METADATA")
          skip_metadata();
        else
        {
          if (components.count(name) == 0 && name != "LOOKUP_TABLE" && name != "COLOR_SCALARS" &&
              name != "TEXTURE_COORDINATES")
            in.refuse(not_understood("the keyword " + in_quotes(name)));
          in.word(); // the array's name
          const std::size_t n = components.count(name) > 0 ? components.at(name) : in.count();
          last_n_components = n;
          const bool is_colour = name == "LOOKUP_TABLE" || name == "COLOR_SCALARS";
          values(n * (name == "LOOKUP_TABLE" ? 4 : n_tuples),
                 is_colour ? "UNSIGNED_CHAR" : keyword());
        }
      }

      void
      read_cells()
      {
        const std::size_t n = in.count();
        const std::size_t size = in.count();
        if (Scanner(in).peek() == "OFFSETS")
        {
          in.word();
          grid.ends = values(n, keyword());
          grid.ends.erase(grid.ends.begin(), grid.ends.begin() + (n > 0 ? 1 : 0));
          in.word(); // CONNECTIVITY
          grid.connectivity = values(size, keyword());
          return;
        }
        // Each cell has its number of points, and then these. Some writers get the size wrong.
        const std::vector<double> list = is_binary ? values(size, "INT") : std::vector<double>();
        std::size_t at = 0;
        const auto next = [&] {
          if (is_binary && at == list.size())
            refuse_mesh(in.file, truncated_mesh);
          return is_binary ? list[at++] : static_cast<double>(in.integer());
        };
        for (std::size_t c = 0; c < n; ++c)
        {
          for (auto n_points = static_cast<long>(next()); n_points > 0; --n_points)
            grid.connectivity.push_back(next());
          grid.ends.push_back(static_cast<double>(grid.connectivity.size()));
        }
      }

      void
      read_scalars()
      {
        const std::string name(in.word());
        const std::string type = keyword();
        const std::vector<std::string> rest = words_of(Scanner(in).line());
        const std::size_t n_components = rest.empty() || !to_integer(rest[0]) ? 1 : in.count();
        if (boost::algorithm::iequals(Scanner(in).peek(), "LOOKUP_TABLE"))
          for (unsigned int n = 0; n < 2; ++n)
            in.word();
        keep(name, n_components, values(n_components * n_tuples, type));
      }

      void
      read_field()
      {
        in.word(); // its name
        for (std::size_t n_arrays = in.count(); n_arrays > 0; --n_arrays)
        {
          std::string name(in.word());
          if (name == "METADATA")
          {
            skip_metadata();
            name = in.word();
          }
          if (name == "NULL_ARRAY")
            continue;
          const std::size_t n_components = in.count();
          const std::size_t n = in.count();
          keep(name, n_components, values(n_components * n, keyword()));
        }
      }

      /** It ends with an empty line. The name of a component may be empty too. */
      void
      skip_metadata()
      {
        in.line();
        for (auto words = words_of(in.line()); !words.empty(); words = words_of(in.line()))
          for (std::size_t c = 0;
               words[0] == "COMPONENT_NAMES" && c < last_n_components && !Scanner(in).at_end(); ++c)
            in.line();
      }

      /** Each is a line, or follows its length, whose first two bits say how many bytes that has.
       */
      void
      skip_strings(const std::size_t n)
      {
        in.line();
        for (std::size_t i = 0; i < n; ++i)
        {
          if (!is_binary)
          {
            if (Scanner(in).at_end())
              return;
            in.line();
            continue;
          }
          const auto first = static_cast<unsigned char>(in.bytes(1)[0]);
          std::size_t length = first & 0x3FU;
          for (const char byte : in.bytes((8U >> (first >> 6U)) - 1))
            length = length << 8U | static_cast<unsigned char>(byte);
          in.bytes(length);
        }
      }

      void
      keep(const std::string &name, const std::size_t n_components, std::vector<double> array)
      {
        last_n_components = n_components;
        if (is_of_cells && n_components == 1 && !array.empty())
          grid.cell_arrays[name] = std::move(array);
      }

      /** NaN for what is no finite number, as results may be. Nothing for strings and packed bits.
       */
      std::vector<double>
      values(const std::size_t n, const std::string &type)
      {
        if (type == "STRING" || type == "UTF8_STRING")
        {
          skip_strings(n);
          return {};
        }
        if (is_binary && type == "BIT")
        {
          in.line();
          in.bytes((n + 7) / 8);
          return {};
        }
        if (is_binary)
        {
          const NumberType stored = binary_type(type);
          in.line();
          return numbers_in(in.bytes(n * stored.n_bytes), stored);
        }
        std::vector<double> array;
        while (array.size() < n)
          array.push_back(to_number(in.word()).value_or(std::numeric_limits<double>::quiet_NaN()));
        return array;
      }

      NumberType
      binary_type(const std::string &type) const
      {
        static const std::map<std::string, std::size_t> sizes = {
          {"CHAR", 1},      {"SIGNED_CHAR", 1}, {"SHORT", 2}, {"INT", 4},
          {"VTKIDTYPE", 4}, {"LONG", 8},        {"INT8", 1},  {"INT16", 2},
          {"INT32", 4},     {"INT64", 8},       {"FLOAT", 4}, {"DOUBLE", 8}};
        std::string name = type;
        bool is_unsigned = false;
        for (const std::string prefix : {"UNSIGNED_", "VTKTYPEU", "VTKTYPE"})
          if (boost::algorithm::starts_with(name, prefix))
          {
            name.erase(0, prefix.size());
            is_unsigned = prefix != "VTKTYPE";
          }
        if (sizes.count(name) == 0)
          in.refuse("binary data of the type " + in_quotes(type) +
                    " cannot be read. Save the file as ASCII.");
        const char integer_kind = is_unsigned ? 'u' : 'i';
        return {name == "FLOAT" || name == "DOUBLE" ? 'f' : integer_kind, sizes.at(name), true};
      }

      Scanner in;
      bool is_binary = false;
      bool is_of_cells = false;
      std::size_t n_tuples = 0;
      std::size_t last_n_components = 0;
    };
  } // namespace

  RawMesh
  read_legacy_vtk(const std::string &content, const Path &file)
  {
    return mesh_of(LegacyVtkReader(content, file).grid, file);
  }
} // namespace midside
