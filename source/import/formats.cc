// Recognises a mesh file's format by its content.

#include "import/formats.h"

#include "base/text.h"
#include "import/raw_geometry.h"
#include "import/scanner.h"

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>

namespace midside
{
  namespace
  {
    using boost::algorithm::contains;
    using boost::algorithm::starts_with;

    std::string
    shell_word(const Path &file)
    {
      const std::string name = file;
      const bool is_plain = std::all_of(name.begin(), name.end(), [](const unsigned char letter) {
        return std::isalnum(letter) != 0 || contains("/._-", std::string(1, char(letter)));
      });
      return is_plain ? name : "'" + boost::algorithm::replace_all_copy(name, "'", R"('\'')") + "'";
    }

    /** For a shell. The new file gets the @p extension after the whole old name. */
    std::string
    conversion_command(const Path &file, const std::string &extension, const std::string &format)
    {
      return "meshio convert --input-format " + format + " " + shell_word(file) + " " +
             shell_word(file.string() + extension);
    }

    void
    refuse_other_binary_formats(const std::string &bytes, const Path &file)
    {
      const bool is_hdf5 = starts_with(bytes, "\x89HDF");
      if ((starts_with(bytes, "CDF") && bytes[3] < ' ') ||
          (is_hdf5 && contains(bytes, "num_el_blk")))
        refuse_mesh(file, "it is an Exodus file, which Midside does not read. This keeps its cells "
                          "and node sets, but not its blocks and side sets: " +
                            conversion_command(file, ".inp", "exodus"));
      if (is_hdf5)
        refuse_mesh(file, "it is an HDF5 file, such as MED or the data of XDMF, which Midside does "
                          "not read. Export the mesh as UNV or in Gmsh's format.");
      if (starts_with(bytes, "\x1F\x8B") || starts_with(bytes, "PK\x03\x04"))
        refuse_mesh(file, "it is compressed. Unpack it first.");
    }

    /** The words of the first line that is neither blank nor a comment. */
    std::vector<std::string>
    first_words(const std::string &text, const Path &file)
    {
      Scanner scanner(text, file, '#');
      return scanner.at_end() ? std::vector<std::string>()
                              : words_of(scanner.line().substr(0, 200));
    }

    bool
    is_nastran(const std::string &text)
    {
      using boost::algorithm::icontains;
      return boost::algorithm::istarts_with(text, "GRID") || icontains(text, "BEGIN BULK") ||
             (icontains(text, "\nGRID") && (text[0] == '$' || icontains(text, "\nENDDATA")));
    }

    RawMesh
    read_text_format(const std::string &text, const Path &file, const Path &scratch)
    {
      const std::size_t start = text.find_first_not_of(" \t\n");
      if (start == std::string::npos)
        refuse_mesh(file, "it is empty.");
      const std::string_view begun = std::string_view(text).substr(start);
      if (begun[0] == '$' && (contains(text, "$MeshFormat") || starts_with(begun, "$NOD")))
        return read_gmsh_mesh(text + "\n", file, scratch);
      if (starts_with(begun, "# vtk"))
        return read_legacy_vtk(text, file);
      if (begun[0] == '<' && contains(text, "<VTKFile"))
        return read_vtu(text, file);
      if (begun[0] == '<' && contains(text, "<Xdmf"))
        refuse_mesh(file, "it is an XDMF file, which Midside does not read. This keeps its cells "
                          "and their data: " +
                            conversion_command(file, ".vtu", "xdmf"));

      const std::vector<std::string> words = first_words(text, file);
      const bool are_counts = std::all_of(words.begin(), words.end(), [](const std::string &word) {
        return to_integer(word).value_or(-1) >= 0;
      });
      if (!words.empty() && words[0][0] == '*')
        return read_abaqus(text, file);
      if (words == std::vector<std::string>{"-1"})
        return read_unv(text, file);
      if (!words.empty() && words[0] == "MeshVersionFormatted")
        return read_medit(text, file);
      if (are_counts && words.size() == 5)
        return read_ucd(text, file);
      if (are_counts && words.size() == 3)
        return read_freefem(text, file);
      if (is_nastran(text))
        return read_nastran(text, file);
      refuse_mesh(file, "its format is not known. Midside reads Gmsh (.msh, .geo), Abaqus, UNV, "
                        "VTK, VTU, UCD, Medit, Nastran and FreeFEM.");
    }

    /** Decoding a text would spoil the binary parts of these formats. */
    RawMesh
    read_unbent(const std::string &bytes, const Path &file, const Path &scratch)
    {
      refuse_other_binary_formats(bytes, file);
      if (starts_with(bytes, "$MeshFormat") && contains(bytes.substr(0, 24), " 1 "))
        return read_gmsh_mesh(bytes, file, scratch);
      if (starts_with(bytes, "# vtk") && contains(bytes.substr(0, 400), "\nBINARY"))
        return read_legacy_vtk(bytes, file);
      if (contains(bytes.substr(0, 400), "<VTKFile") && contains(bytes, "<AppendedData"))
        return read_vtu(bytes, file);
      return read_text_format(decoded(bytes), file, scratch);
    }
  } // namespace

  RawMesh
  read_any_format(const std::string &bytes,
                  const Path &file,
                  const Path &scratch,
                  const Curves curves)
  {
    RawMesh mesh = read_unbent(bytes, file, scratch);
    turn_into_plane(mesh, file);
    bend_cells(mesh, curves, file);
    return mesh;
  }
} // namespace midside
