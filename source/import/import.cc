#include "import/import.h"

#include "base/child_process.h"
#include "base/scratch_directory.h"
#include "base/text.h"
#include "import/formats.h"
#include "mesh/keys.h"

#include <midside/base/errors.h>

#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

namespace midside
{
  namespace
  {
    constexpr unsigned int meshing_seconds = 600;

    std::vector<char>
    read_packed(const Path &file, const Curves curves)
    {
      const std::string bytes = read_bytes(file, mesh_file_key, max_mesh_megabytes);
      const bool is_script = canonical(file.extension().string()) == ".geo";
      // Gmsh reads from files alone, and runs any script that lies beside the one it opens.
      const ScratchDirectory scratch;
      const std::optional<std::string> packed = in_child_process(
        [&] {
          const std::vector<char> buffer =
            dealii::Utilities::pack(is_script ? mesh_gmsh_script(file, scratch.path, curves)
                                              : read_any_format(bytes, file, scratch.path, curves),
                                    false);
          return std::string(buffer.begin(), buffer.end());
        },
        is_script ? meshing_seconds : 10 + (bytes.size() >> 20U));
      if (!packed)
        refuse_mesh(file, is_script
                            ? "Gmsh could not mesh it within the limits of time and "
                              "memory, or crashed on it. Try it in Gmsh, with another mesh size."
                            : "it is damaged: its reader failed on it. Export it again.");
      return {packed->begin(), packed->end()};
    }
  } // namespace

  void
  refuse_mesh(const Path &file, const std::string &cause)
  {
    throw InputError(mesh_file_key, in_quotes(file) + ": " + cause);
  }

  CoarseMesh
  import_mesh(const MeshParameters &parameters,
              const std::vector<std::string> &conditions,
              const bool is_axisymmetric,
              const MemoryLimit &limit,
              MPI_Comm communicator,
              Messages &warnings)
  {
    const MeshParameters defaults;
    if (parameters.x_coordinates != defaults.x_coordinates ||
        parameters.y_coordinates != defaults.y_coordinates ||
        parameters.subdivisions != defaults.subdivisions || !parameters.exclude.empty())
      warnings.emplace_back(
        "Mesh/File is set, so the grid's coordinates, subdivisions and exclusion have no effect.");
    std::vector<char> packed;
    on_root(communicator, [&] { packed = read_packed(parameters.file, curves_of(parameters)); });
    const auto raw =
      dealii::Utilities::unpack<RawMesh>(mpi::broadcast(communicator, packed), false);
    limit.check_replicated(static_cast<double>(raw.cells.size()), mesh_file_key);
    if (!raw.axisymmetric_type.empty() && !is_axisymmetric)
      refuse_mesh(parameters.file,
                  "its cells of the type " + in_quotes(raw.axisymmetric_type) +
                    " are axisymmetric. Set Problem/Geometry = axisymmetric, or give them a plane "
                    "type.");
    warnings.insert(warnings.end(), raw.warnings.begin(), raw.warnings.end());
    CurveUses uses{conditions, {}};
    for (const NamedValue &circle : parse_named_values(parameters.circles, "Mesh/Circles"))
      uses.circles.push_back(circle.name);
    return clean_up(raw, uses, parameters.file, warnings);
  }
} // namespace midside
