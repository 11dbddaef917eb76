#pragma once

#include "base/files.h"
#include "mesh/coarse_mesh.h"

namespace midside
{
  /** What a mesh file says, before any check. */
  struct RawMesh
  {
    /** A number or no_number, and a name if the file gives one. */
    using Group = std::pair<long, std::string>;
    static constexpr long no_number = std::numeric_limits<long>::min();

    /** A line, a triangle or a quadrilateral, by its corners in their order around it. */
    struct Item
    {
      std::vector<unsigned int> nodes;
      /** Indices into `groups`. */
      std::vector<unsigned int> groups;
      /** By which a user can find it in the file. */
      std::size_t number = 0;
      /** Of a cell of higher order: the inner nodes of each edge in turn. For bend_cells(). */
      std::vector<unsigned int> edge_nodes{};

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
    /** The file's name for the type of its cells, if that makes them rings about an axis. */
    std::string axisymmetric_type;
    /** The names of the sets of nodes that make no boundary. */
    std::vector<std::string> other_node_sets;
    Messages warnings;

    Point
    position(const unsigned int node) const
    {
      return {nodes[node][0], nodes[node][1]};
    }

    unsigned int
    group(const long number, const std::string &name = "")
    {
      const auto [entry, is_new] = group_indices.try_emplace({number, name}, groups.size());
      if (is_new)
        groups.emplace_back(number, name);
      return entry->second;
    }

    template <typename Archive>
    void
    serialize(Archive &archive, unsigned int /*version*/)
    {
      archive &nodes &cells &lines &groups &bends
        .by_key &has_dropped_curves &axisymmetric_type &other_node_sets &warnings;
    }

  private:
    std::map<Group, unsigned int> group_indices;
  };

  inline const char *const mesh_file_key = "Mesh/File";
  constexpr std::uintmax_t max_mesh_megabytes = 4096;

  /** An InputError about the mesh file. */
  [[noreturn]] void
  refuse_mesh(const Path &file, const std::string &cause);

  /** The causes that many formats share. */
  inline const char *const truncated_mesh =
    "it is truncated: it has less data than it announces. Copy or export it again.";
  inline const char *const solid_mesh =
    "it is a 3D mesh, and Midside solves in two dimensions. Export one planar surface.";
  inline const char *const differing_thicknesses =
    "its sections differ in thickness, and Midside takes one for all. Make them equal, and "
    "multiply each region's Problem/Diffusion and Problem/Source by its own.";

  /** The cause for a @p thing that a reader does not know, such as "the keyword *TIE". */
  inline std::string
  not_understood(const std::string &thing)
  {
    return thing + " is not supported, and could change the problem. Remove it if it does not, or "
                   "export the plain mesh.";
  }

  /** deal.II gives this number to the edges inside the domain, signed or not. */
  inline bool
  marks_inner_edge(const long number)
  {
    return number == -1 || number == std::numeric_limits<std::uint32_t>::max();
  }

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
