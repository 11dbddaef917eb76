#include "output/vtu_file.h"

#include "base/binary_numbers.h"
#include "output/html.h"

#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace midside
{
  namespace
  {
    /** The number and the sizes of the compressed blocks, and then these; each part in base64. */
    template <typename Number>
    std::string
    packed_for_vtk(const std::vector<Number> &numbers)
    {
      constexpr std::size_t largest_block = 1U << 30U;
      const std::size_t size = numbers.size() * sizeof(Number);
      const std::size_t block = std::min(size, largest_block);
      const std::size_t n_blocks = (size + block - 1) / block;
      std::vector<std::uint32_t> head = {std::uint32_t(n_blocks), std::uint32_t(block),
                                         std::uint32_t(size - (n_blocks - 1) * block)};
      std::string packed;
      for (std::size_t start = 0; start < size; start += block)
      {
        uLongf n_bytes = compressBound(block);
        packed.resize(packed.size() + n_bytes);
        const std::size_t at = packed.size() - n_bytes;
        if (compress2(reinterpret_cast<Bytef *>(&packed[at]), &n_bytes,
                      reinterpret_cast<const Bytef *>(numbers.data()) + start,
                      std::min(block, size - start), Z_BEST_SPEED) != Z_OK)
          throw std::bad_alloc();
        packed.resize(at + n_bytes);
        head.push_back(n_bytes);
      }
      return to_base64({reinterpret_cast<const char *>(head.data()), 4 * head.size()}) +
             to_base64(packed);
    }

    std::string
    attributes_of(const VtuPiece::Array &array)
    {
      return R"(type="Float64" Name=")" + escaped(array.name) + '"' +
             (array.n_components > 1 ? R"( NumberOfComponents="3")" : "");
    }

    template <typename Number>
    void
    write_array(const std::string &attributes,
                const std::vector<Number> &numbers,
                std::ostream &out)
    {
      out << "<DataArray " << attributes << " format=\"binary\">\n"
          << packed_for_vtk(numbers) << "\n</DataArray>\n";
    }

    void
    begin_vtk_file(const std::string &type, std::ostream &out)
    {
      out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"" << type
          << R"(" version="0.1" byte_order=")"
          << (is_big_endian_machine() ? "BigEndian" : "LittleEndian")
          << "\" compressor=\"vtkZLibDataCompressor\">\n<" << type << ">\n";
    }
  } // namespace

  void
  VtuPiece::write(std::ostream &out) const
  {
    constexpr std::uint8_t triangle = 5;
    constexpr std::uint8_t quadrilateral = 9;
    std::vector<std::int32_t> connectivity(points.values.size() / 3);
    std::iota(connectivity.begin(), connectivity.end(), 0);
    std::vector<std::int32_t> ends(connectivity.size() / n_corners);
    for (std::size_t c = 0; c < ends.size(); ++c)
      ends[c] = static_cast<std::int32_t>((c + 1) * n_corners);

    begin_vtk_file("UnstructuredGrid", out);
    out << "<Piece NumberOfPoints=\"" << connectivity.size() << "\" NumberOfCells=\"" << ends.size()
        << "\">\n<Points>\n";
    write_array(attributes_of(points), points.values, out);
    out << "</Points>\n<Cells>\n";
    write_array(R"(type="Int32" Name="connectivity")", connectivity, out);
    write_array(R"(type="Int32" Name="offsets")", ends, out);
    write_array(R"(type="UInt8" Name="types")",
                std::vector(ends.size(), n_corners == 3 ? triangle : quadrilateral), out);
    out << "</Cells>\n<PointData>\n";
    for (const Array &field : fields)
      write_array(attributes_of(field), field.values, out);
    out << "</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
  }

  void
  VtuPiece::write_list(const std::vector<std::string> &files, std::ostream &out) const
  {
    begin_vtk_file("PUnstructuredGrid", out);
    out << "<PPointData>\n";
    for (const Array &field : fields)
      out << "<PDataArray " << attributes_of(field) << "/>\n";
    out << "</PPointData>\n<PPoints>\n<PDataArray " << attributes_of(points) << "/>\n</PPoints>\n";
    for (const std::string &file : files)
      out << "<Piece Source=\"" << escaped(file) << "\"/>\n";
    out << "</PUnstructuredGrid>\n</VTKFile>\n";
  }
} // namespace midside
