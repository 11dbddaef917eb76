// What Gmsh's meshes and scripts share. Only for a build with Gmsh.
#pragma once

#include "import/gmsh_curves.h"

namespace midside
{
  /** Gmsh is never shut down: this runs in a process that ends afterwards. */
  void
  start_gmsh();

  /** Refuses the @p file if Gmsh reports an error in its @p copy during the @p work. */
  void
  in_gmsh(const Path &file, const Path &copy, const std::function<void()> &work);

  /** The mesh that Gmsh has open. */
  class GmshModel
  {
  public:
    /** With @p entities_are_groups, Gmsh has read each element's group as its entity. */
    GmshModel(const Path &file, bool entities_are_groups);

    RawMesh mesh;
    NodeOfTag node_of_tag;
    /** By entity: the ends of its lines. */
    std::map<int, std::set<unsigned int>> nodes_on_curves;

  protected:
    const Path &file;

  private:
    std::vector<unsigned int>
    groups_of(int dimension, int entity);
    void
    add_entity(int dimension, int entity);

    const bool entities_are_groups;
  };
} // namespace midside
