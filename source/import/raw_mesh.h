#pragma once

#include "base/files.h"
#include "mesh/coarse_mesh.h"

namespace midside
{
  /** What a mesh file says, before any check. */
  struct RawMesh
  {
    /** A number, and a name if the file gives one. */
    using Group = std::pair<long, std::string>;

    /** A line, a triangle or a quadrilateral, by its corners in their order around it. */
    struct Item
    {
      std::vector<unsigned int> nodes;
      /** Indices into `groups`. */
      std::vector<unsigned int> groups;
      /** By which a user can find it in the file. */
      std::size_t number = 0;

      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &nodes &groups &number;
      }
    };

    std::vector<std::array<double, 3>> nodes;
    std::vector<Item> cells;
    std::vector<Item> lines;
    std::vector<Group> groups;
    /** Of the edges that follow curves, by their nodes. */
    EdgeBends bends;
    /** Whether there are curves that the reader was told not to follow. */
    bool has_dropped_curves = false;
    Messages warnings;

    Point
    position(const unsigned int node) const
    {
      return {nodes[node][0], nodes[node][1]};
    }

    unsigned int
    group(const long number, const std::string &name = "")
    {
      const unsigned int index =
        std::find(groups.begin(), groups.end(), Group(number, name)) - groups.begin();
      if (index == groups.size())
        groups.emplace_back(number, name);
      return index;
    }

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int /*version*/)
    {
      archive &nodes &cells &lines &groups &bends.by_key &has_dropped_curves &warnings;
    }
  };

  inline const char *const mesh_file_key = "Mesh/File";
  constexpr std::uintmax_t max_mesh_megabytes = 4096;

  /** An InputError about the mesh file. */
  [[noreturn]] void
  refuse_mesh(const Path &file, const std::string &cause);

  /** From the content of a .msh file; @p scratch is an empty directory. */
  RawMesh
  read_gmsh_mesh(const std::string &content, const Path &file, const Path &scratch, Curves curves);

  /** Meshes a .geo script. */
  RawMesh
  mesh_gmsh_script(const Path &file, const Path &scratch, Curves curves);

  /**
   * The script with its includes in place, and without comments. Refuses one that could act on the
   * machine.
   */
  std::string
  safe_gmsh_script(const Path &file, Curves curves, Messages &warnings);

  /** UCD, Abaqus, UNV or legacy VTK, as the text shows; nothing if it is none of them. */
  std::optional<RawMesh>
  read_by_deal_ii(const std::string &text, const Path &file);

  /** The names under which the parameters may mean curves inside the domain; or lists of them. */
  struct CurveUses
  {
    /** In boundary conditions: the mesh is cut along these, and both sides become boundaries. */
    std::vector<std::string> cuts;
    std::vector<std::string> circles;
  };

  /** Orients and checks the cells, finds the boundary and names the parts. */
  CoarseMesh
  clean_up(const RawMesh &raw, const CurveUses &uses, const Path &file, Messages &warnings);
} // namespace midside
