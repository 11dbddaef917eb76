#pragma once

#include "import/abaqus_syntax.h"
#include "import/mesh_builder.h"

namespace midside
{
  /** A line or a cell, by its place in a RawMesh. */
  struct AbaqusElement
  {
    bool is_line;
    unsigned int index;
    bool is_shell;
  };

  template <typename Member>
  struct AbaqusSet
  {
    /** As it was first spelled. */
    std::string name;
    std::vector<Member> members;
    /** Whether a program made it for its own use. */
    bool is_internal = false;
  };

  /**
   * The nodes, elements and sets of one instance of a part, or of all that stands outside the
   * parts. Each has its own labels.
   */
  class AbaqusPart
  {
  public:
    using Instances = std::map<std::string, const AbaqusPart *>;

    /**
     * Adds the nodes and elements of the @p blocks to the @p mesh. @p instance, if any, moves them.
     * Sets may refer to the @p instances.
     */
    AbaqusPart(std::vector<const AbaqusBlock *> blocks,
               const AbaqusBlock *instance,
               Instances instances,
               RawMesh &mesh,
               const Path &file);

    /** What a label or the name of a set stands for. Both may follow an instance and a point. */
    std::vector<AbaqusElement>
    elements_named(std::string full_name, const AbaqusLine &line) const;
    std::vector<unsigned int>
    nodes_named(std::string full_name, const AbaqusLine &line) const;

    const std::vector<const AbaqusBlock *> blocks;
    /** Of the instance; empty outside. */
    const std::string name;
    /** By abaqus_name(). */
    std::map<std::string, AbaqusSet<AbaqusElement>> element_sets;
    std::map<std::string, AbaqusSet<unsigned int>> node_sets;
    std::unordered_map<long, AbaqusElement> elements;
    /** The types of its cells, and whether each is axisymmetric. */
    std::map<std::string, bool> cell_types;

  private:
    void
    read_nodes(const AbaqusBlock &block, const AbaqusBlock *instance);
    void
    read_elements(const AbaqusBlock &block);
    void
    read_set(const AbaqusBlock &block);
    const AbaqusPart &
    owner_of(std::string &full_name) const;

    const Instances instances;
    RawMesh &mesh;
    MeshBuilder builder;
  };
} // namespace midside
