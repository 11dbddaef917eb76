// VTK's XML format for unstructured grids: as text, base64 or raw bytes, and perhaps compressed.

#include "base/binary_numbers.h"
#include "base/text.h"
#include "import/formats.h"
#include "import/vtk_grid.h"

#include <boost/archive/iterators/dataflow_exception.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <zlib.h>

namespace midside
{
  namespace
  {
    using XmlTree = boost::property_tree::ptree;

    std::string
    attribute_of(const XmlTree &element, const std::string &name, const std::string &otherwise = "")
    {
      return element.get("<xmlattr>." + name, otherwise);
    }

    class VtuReader
    {
    public:
      VtuReader(const std::string &content, const Path &file)
        : file(file)
      {
        // Appended data are no XML.
        const std::size_t tag = content.find("<AppendedData");
        const std::size_t start = content.find('_', tag);
        const std::size_t end = content.rfind("</AppendedData>");
        if (content.find("</VTKFile>") == std::string::npos ||
            (tag != std::string::npos && (end == std::string::npos || start > end)))
          refuse_mesh(file, "it is truncated: it ends before </VTKFile>. Copy or export it again.");
        std::istringstream xml(
          tag == std::string::npos ? content : content.substr(0, start) + content.substr(end));
        if (tag != std::string::npos)
          appended = std::string_view(content).substr(start + 1, end - start - 1);
        XmlTree document;
        boost::property_tree::read_xml(xml, document);
        read_file(document.get_child("VTKFile"));
      }

      VtkGrid grid;

    private:
      void
      read_file(const XmlTree &root)
      {
        if (attribute_of(root, "type") != "UnstructuredGrid")
          refuse_mesh(file, no_unstructured_grid(attribute_of(root, "type")));
        if (root.get_child("UnstructuredGrid").count("Piece") > 1)
          refuse_mesh(file, no_unstructured_grid("UnstructuredGrid in several pieces"));
        const std::string compressor = attribute_of(root, "compressor");
        is_compressed = !compressor.empty();
        if (is_compressed && compressor != "vtkZLibDataCompressor")
          refuse_mesh(file, "it is compressed by " + in_quotes(compressor) +
                              ". Save it with zlib, or without compression.");
        is_big_endian = attribute_of(root, "byte_order") == "BigEndian";
        header_type = type_named(attribute_of(root, "header_type", "UInt32"));
        is_raw = root.get("AppendedData.<xmlattr>.encoding", "") == "raw";

        const XmlTree &piece = root.get_child("UnstructuredGrid.Piece");
        grid.points = values(piece.get_child("Points.DataArray"));
        for (const auto &[tag, array] : piece.get_child("Cells"))
          for (const auto &[name, target] : {std::pair("connectivity", &grid.connectivity),
                                             {"offsets", &grid.ends},
                                             {"types", &grid.types}})
            if (attribute_of(array, "Name") == name)
              *target = values(array);
        const XmlTree none;
        for (const auto &[tag, array] : piece.get_child("CellData", none))
          if (tag == "DataArray" && attribute_of(array, "type") != "String" &&
              attribute_of(array, "type") != "Bit" &&
              to_integer(attribute_of(array, "NumberOfComponents")).value_or(1) == 1)
            grid.cell_arrays[attribute_of(array, "Name")] = values(array);
        if (grid.points.size() != 3 * piece.get<std::size_t>("<xmlattr>.NumberOfPoints") ||
            grid.types.size() != piece.get<std::size_t>("<xmlattr>.NumberOfCells"))
          refuse_mesh(file, truncated_mesh);
      }

      /** Such as Float64 or UInt8. */
      NumberType
      type_named(const std::string &name) const
      {
        const std::size_t digits = std::min(name.find_first_of("123456789"), name.size());
        const NumberType type{
          canonical(name)[0],
          static_cast<std::size_t>(to_integer(name.substr(digits)).value_or(0)) / 8, is_big_endian};
        if (!is_supported(type))
          refuse_mesh(file, "data of the type " + in_quotes(name) + " cannot be read.");
        return type;
      }

      std::vector<double>
      values(const XmlTree &array) const
      {
        const std::string format = attribute_of(array, "format");
        if (format == "ascii")
        {
          std::vector<double> numbers;
          for (const std::string &word : words_of(array.data()))
            numbers.push_back(to_number(word).value_or(std::numeric_limits<double>::quiet_NaN()));
          return numbers;
        }
        const NumberType type = type_named(attribute_of(array, "type"));
        if (format != "appended")
          return numbers_in(unpacked(from_base64(array.data())), type);
        const std::string_view rest =
          appended.substr(std::min(array.get<std::size_t>("<xmlattr>.offset"), appended.size()));
        return numbers_in(is_raw ? unpacked(rest) : unpacked(from_base64(rest)), type);
      }

      /**
       * Plain data follow their size. Compressed blocks follow their number, the sizes of a whole
       * and of the last block, and the compressed size of each.
       */
      std::string
      unpacked(std::string_view bytes) const
      {
        const auto take = [&](const double n) {
          if (!(n >= 0 && n <= static_cast<double>(bytes.size())))
            refuse_mesh(file, truncated_mesh);
          const std::string_view taken = bytes.substr(0, static_cast<std::size_t>(n));
          bytes.remove_prefix(taken.size());
          return taken;
        };
        const auto sizes = [&](const double n) {
          return numbers_in(take(n * static_cast<double>(header_type.n_bytes)), header_type);
        };
        if (!is_compressed)
          return std::string(take(sizes(1)[0]));
        constexpr double best_compression = 1100; // zlib's is 1032
        const std::vector<double> head = sizes(3);
        const std::vector<double> packed_sizes = sizes(head[0]);
        std::string data;
        for (const double packed_size : packed_sizes)
        {
          const std::string_view packed = take(packed_size);
          std::vector<Bytef> block(
            static_cast<std::size_t>(std::clamp(head[1], 0., best_compression * packed_size)));
          uLongf size = block.size();
          if (uncompress(block.data(), &size, reinterpret_cast<const Bytef *>(packed.data()),
                         packed.size()) != Z_OK)
            refuse_mesh(file, "its compressed data are damaged. Copy or export it again.");
          data.append(block.begin(), block.begin() + static_cast<std::ptrdiff_t>(size));
        }
        return data;
      }

      const Path &file;
      std::string_view appended;
      NumberType header_type{};
      bool is_compressed = false;
      bool is_big_endian = false;
      bool is_raw = false;
    };
  } // namespace

  RawMesh
  read_vtu(const std::string &content, const Path &file)
  {
    try
    {
      return mesh_of(VtuReader(content, file).grid, file);
    }
    catch (const boost::property_tree::ptree_error &error)
    {
      refuse_mesh(file, "its XML is damaged: " + in_quotes(error.what()) + ". Export it again.");
    }
    catch (const boost::archive::iterators::dataflow_exception &)
    {
      refuse_mesh(file, "its base64 data are damaged. Copy or export it again.");
    }
  }
} // namespace midside
