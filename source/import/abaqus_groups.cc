#include "import/abaqus_groups.h"

#include "base/text.h"

#include <boost/algorithm/string/predicate.hpp>

#include <regex>
#include <unordered_set>

namespace midside
{
  namespace
  {
    bool
    is_section(const AbaqusBlock &block)
    {
      return boost::algorithm::ends_with(block.keyword, "SECTION");
    }

    /**
     * The number by which deal.II knows a surface: all digits of its name. For a material it is the
     * number after the first hyphen.
     */
    std::optional<long>
    number_in(const std::string &name, const bool is_material)
    {
      std::string digits;
      if (!is_material)
        std::copy_if(name.begin(), name.end(), std::back_inserter(digits),
                     [](const unsigned char letter) { return std::isdigit(letter) != 0; });
      else if (const std::size_t hyphen = name.find('-'); hyphen != std::string::npos)
        digits =
          name.substr(hyphen + 1, name.find_first_not_of("0123456789", hyphen + 1) - hyphen - 1);
      return to_integer(digits) == 0 ? std::nullopt : to_integer(digits); // 0 stands for no group
    }

    class AbaqusGroups
    {
    public:
      AbaqusGroups(const std::deque<AbaqusPart> &parts, RawMesh &mesh, const Path &file)
        : mesh(mesh)

        , has_section(mesh.cells.size())
      {
        for (const AbaqusPart &part : parts)
          count_names(part);
        for (const AbaqusPart &part : parts)
          for (const AbaqusBlock *block : part.blocks)
            if (is_section(*block))
              add_section(part, *block);
            else if (block->keyword == "SURFACE")
              add_surface(part, *block);
        if (thicknesses.size() > 1)
          refuse_mesh(file, differing_thicknesses);
        for (const AbaqusPart &part : parts)
        {
          add_sets(part);
          if (parts.size() > 2 &&
              !part.name.empty()) // the last holds what is outside all instances
            for (const auto &[label, element] : part.elements)
              if (!element.is_line)
                item(element).groups.push_back(group_named(mesh, part.name));
        }
        add_boundaries(mesh, node_sets);
      }

    private:
      RawMesh::Item &
      item(const AbaqusElement &element)
      {
        return (element.is_line ? mesh.lines : mesh.cells)[element.index];
      }

      void
      count_names(const AbaqusPart &part)
      {
        for (const AbaqusBlock *block : part.blocks)
          for (const char *parameter : {"NSET", "ELSET", "NAME"})
            if (block->has(parameter))
              owners[abaqus_name(block->value(parameter))].insert(part.name);
      }

      /** Spellings that Abaqus takes for the same name get one group. */
      unsigned int
      group(const std::string &name)
      {
        return group_named(mesh, spellings.try_emplace(abaqus_name(name), name).first->second);
      }

      /** Whether a part's name is also one of the assembly, which then keeps it to itself. */
      bool
      is_hidden(const AbaqusPart &part, const std::string &name)
      {
        return !part.name.empty() && owners[abaqus_name(name)].count("") > 0;
      }

      /** Where a name occurs more than once, "instance.name" tells its owners apart. */
      std::vector<unsigned int>
      groups_for(const AbaqusPart &part, const std::string &name)
      {
        std::vector<unsigned int> groups;
        if (!is_hidden(part, name))
          groups.push_back(group(name));
        if (!part.name.empty() && owners[abaqus_name(name)].size() > 1)
          groups.push_back(group(part.name + "." + name));
        return groups;
      }

      void
      add_section(const AbaqusPart &part, const AbaqusBlock &block)
      {
        const std::string &material = block.value("MATERIAL");
        std::vector<unsigned int> groups;
        if (const std::optional<long> number = number_in(material, true))
          groups.push_back(group(std::to_string(*number)));
        groups.push_back(
          group_named(mesh, materials.try_emplace(abaqus_name(material), material).first->second));
        const double thickness = block.data.empty() ? 0 : block.data[0].reals(0, 1)[0];
        thicknesses.insert(thickness == 0 ? 1 : thickness);
        sets_of_sections.insert(abaqus_name(block.value("ELSET")));
        for (const AbaqusElement &element : part.elements_named(block.value("ELSET"), block.start))
        {
          if (element.is_line)
            block.start.refuse(
              not_understood("a section for line elements, which makes them conduct,"));
          if (has_section[element.index] && item(element).groups != groups)
            block.start.refuse("the element " + std::to_string(item(element).number) +
                               " has two sections with different materials. Keep one.");
          has_section[element.index] = true;
          item(element).groups = groups;
        }
      }

      void
      add_surface(const AbaqusPart &part, const AbaqusBlock &block)
      {
        const std::string &name = block.value("NAME");
        const std::string type = block.has("TYPE") ? abaqus_name(block.value("TYPE")) : "ELEMENT";
        if (type != "ELEMENT" && type != "NODE")
          block.start.refuse(not_understood("a surface of the type " + in_quotes(type)));
        std::vector<unsigned int> groups;
        const std::optional<long> number = number_in(name, false);
        if (number && type == "ELEMENT" && !is_hidden(part, name))
          groups.push_back(group(std::to_string(*number)));
        for (const unsigned int named : groups_for(part, name))
          groups.push_back(named);
        surfaces.emplace(&part, abaqus_name(name));
        std::vector<unsigned int> nodes;
        for (const AbaqusLine &line : block.data)
        {
          std::vector<std::string> fields = line.fields();
          fields.resize(2);
          if (type == "NODE")
          {
            const std::vector<unsigned int> more = part.nodes_named(fields[0], line);
            nodes.insert(nodes.end(), more.begin(), more.end());
            continue;
          }
          sets_of_surfaces.insert(abaqus_name(fields[0]));
          const std::string face = abaqus_name(fields[1]);
          for (const AbaqusElement &element : part.elements_named(fields[0], line))
          {
            if (element.is_shell && face.size() == 2 && face[0] == 'S')
              doubt_face_of_shell(number.has_value(), line);
            add_face(element, face, groups, line);
          }
        }
        if (type == "NODE")
          for (const unsigned int of_nodes : groups)
            node_sets.push_back({of_nodes, nodes});
      }

      /** A surface with a number is taken to be meant for deal.II. */
      void
      doubt_face_of_shell(const bool has_number, const AbaqusLine &line)
      {
        const std::string cause = "a shell's first edge is the face S1 to deal.II, and S3 to "
                                  "CalculiX. Write its edges as E1 to E4.";
        if (!has_number)
          line.refuse(cause);
        add_once(mesh.warnings, "The deck's faces are counted as in deal.II: " + cause);
      }

      /** S1 or E1 is the edge from the first corner on. No @p face means all on the boundary. */
      void
      add_face(const AbaqusElement &element,
               const std::string &face,
               const std::vector<unsigned int> &groups,
               const AbaqusLine &line)
      {
        if (element.is_line || face == "SPOS" || face == "SNEG")
        {
          item(element).groups.insert(item(element).groups.end(), groups.begin(), groups.end());
          return;
        }
        const std::vector<unsigned int> &corners = mesh.cells[element.index].nodes;
        if (face.empty() && !outer)
          outer = outer_edges(mesh);
        bool is_known = face.empty();
        for (std::size_t e = 0; e < corners.size(); ++e)
        {
          const std::vector ends = {corners[e], corners[(e + 1) % corners.size()]};
          const bool is_named =
            face == "S" + std::to_string(e + 1) || face == "E" + std::to_string(e + 1);
          is_known = is_known || is_named;
          if (ends[0] != ends[1] &&
              (is_named || (face.empty() && outer->count(edge_key(ends[0], ends[1])) > 0)))
            mesh.lines.push_back({ends, groups});
        }
        if (!is_known)
          line.refuse("the element " + std::to_string(item(element).number) + " has no face " +
                      in_quotes(face) + ".");
      }

      /**
       * Abaqus/CAE and Gmsh write a set both by its nodes and by its elements. For an edge, CAE
       * lists the cells beside it, whose nodes are then not all in the set.
       */
      bool
      is_set_of_an_edge(const AbaqusPart &part, const std::string &key)
      {
        if (part.node_sets.count(key) == 0 || part.element_sets.count(key) == 0)
          return part.node_sets.count(key) > 0;
        const std::vector<unsigned int> &listed = part.node_sets.at(key).members;
        const std::unordered_set<unsigned int> nodes(listed.begin(), listed.end());
        for (const AbaqusElement &element : part.element_sets.at(key).members)
          for (const unsigned int node : item(element).nodes)
            if (nodes.count(node) == 0)
              return true;
        return part.element_sets.at(key).members.empty();
      }

      /** Gmsh names each block of elements after its entity, beside the user's own sets. */
      static bool
      is_entity_of_gmsh(const AbaqusPart &part, const std::string &name)
      {
        static const std::regex entity(R"((Line|Surface)\d+)");
        const auto is_own = [](const auto &set) {
          return set.second.name.size() > 30 || !std::regex_match(set.second.name, entity);
        };
        return name.size() <= 30 && std::regex_match(name, entity) && part.name.empty() &&
               std::any_of(part.element_sets.begin(), part.element_sets.end(), is_own) &&
               std::none_of(part.blocks.begin(), part.blocks.end(), [&](const AbaqusBlock *block) {
                 return block->keyword == "ELSET" && block->value("ELSET") == name;
               });
      }

      /** Whether a set has the name of a material, and cells that are not made of it. */
      bool
      is_of_other_material(const std::string &key, const AbaqusSet<AbaqusElement> &set)
      {
        if (materials.count(key) == 0)
          return false;
        const unsigned int material = group_named(mesh, materials.at(key));
        return std::any_of(
          set.members.begin(), set.members.end(), [&](const AbaqusElement &element) {
            const std::vector<unsigned int> &groups = item(element).groups;
            return !element.is_line && std::count(groups.begin(), groups.end(), material) == 0;
          });
      }

      /** As `*NODE, NSET=NALL` does, which means no boundary even on a mesh without inner nodes. */
      bool
      lists_all_nodes(const AbaqusPart &part, const std::string &name) const
      {
        return std::any_of(part.blocks.begin(), part.blocks.end(), [&](const AbaqusBlock *block) {
          return block->keyword == "NODE" && block->has("NSET") && block->value("NSET") == name &&
                 block->data.size() == mesh.nodes.size();
        });
      }

      void
      add_sets(const AbaqusPart &part)
      {
        for (const auto &[key, set] : part.element_sets)
        {
          const bool only_lists_faces =
            sets_of_surfaces.count(key) > 0 &&
            std::all_of(set.members.begin(), set.members.end(), [&](const AbaqusElement &element) {
              return !element.is_line && has_section[element.index];
            });
          if (set.is_internal || (sets_of_sections.count(key) == 0 &&
                                  (only_lists_faces || is_set_of_an_edge(part, key) ||
                                   is_entity_of_gmsh(part, set.name))))
            continue;
          if (is_of_other_material(key, set))
          {
            add_once(mesh.warnings, in_quotes(set.name) +
                                      " means the material. The element set of that name has "
                                      "other cells, and is left out.");
            continue;
          }
          for (const unsigned int named : groups_for(part, set.name))
            for (const AbaqusElement &element : set.members)
              item(element).groups.push_back(named);
        }
        for (const auto &[key, set] : part.node_sets)
        {
          if (!set.is_internal && !lists_all_nodes(part, set.name) &&
              surfaces.count({&part, key}) == 0 && is_set_of_an_edge(part, key))
            for (const unsigned int named : groups_for(part, set.name))
              node_sets.push_back({named, set.members});
        }
      }

      RawMesh &mesh;
      /** Only a surface without faces needs these. */
      std::optional<std::set<std::uint64_t>> outer;
      std::vector<bool> has_section;
      std::set<double> thicknesses;
      std::vector<NodeSet> node_sets;
      // All by abaqus_name().
      std::map<std::string, std::set<std::string>> owners; ///< the instances that have a name
      std::map<std::string, std::string> spellings;
      std::map<std::string, std::string> materials;
      std::set<std::string> sets_of_sections;
      std::set<std::string> sets_of_surfaces;
      std::set<std::pair<const AbaqusPart *, std::string>> surfaces;
    };
  } // namespace

  void
  add_abaqus_groups(const std::deque<AbaqusPart> &parts, RawMesh &mesh, const Path &file)
  {
    const AbaqusGroups added(parts, mesh, file);
  }
} // namespace midside
