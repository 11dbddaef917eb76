#include "import/gmsh_model.h"

#include "base/binary_numbers.h"
#include "base/configuration.h"
#include "base/text.h"
#include "import/formats.h"

#ifdef MIDSIDE_WITH_GMSH

#include <boost/algorithm/string/replace.hpp>
#include <gmsh.h>

#include <regex>

namespace midside
{
  namespace
  {
    /**
     * Where two partitions of a surface meet, Gmsh adds a curve with the surface's groups, and
     * perhaps ghosts of the cells beside it.
     */
    bool
    lies_between_partitions(const int dimension, const int entity)
    {
      std::string type;
      gmsh::model::getType(dimension, entity, type);
      int parent_dimension = -1;
      int parent = -1;
      gmsh::model::getParent(dimension, entity, parent_dimension, parent);
      return parent_dimension > dimension || type.rfind("Ghost", 0) == 0;
    }

    /** A file may hold just one of the partitions that it counts. */
    void
    check_partitions(const std::string &content, const bool is_binary, const Path &file)
    {
      const std::string mark = "$PartitionedEntities\n";
      const std::size_t at = content.find(mark);
      if (at == std::string::npos)
        return;
      const std::string_view head = std::string_view(content).substr(at + mark.size(), 8);
      const double n_partitions = is_binary
                                    ? numbers_in(head, {'u', 8, is_big_endian_machine()}).at(0)
                                    : to_number(head.substr(0, head.find('\n'))).value_or(0);
      gmsh::vectorpair surfaces;
      gmsh::model::getEntities(surfaces, 2);
      std::set<int> present;
      for (const auto &[dimension, tag] : surfaces)
      {
        std::vector<int> types;
        std::vector<int> partitions;
        gmsh::model::mesh::getElementTypes(types, dimension, tag);
        gmsh::model::getPartitions(dimension, tag, partitions);
        if (!types.empty())
          present.insert(partitions.begin(), partitions.end());
      }
      if (static_cast<double>(present.size()) < n_partitions)
        refuse_mesh(file, "it has cells in only " + std::to_string(present.size()) + " of its " +
                            exact_text(n_partitions) +
                            " partitions. Save the whole mesh in one file, without partitions.");
    }

    /** deal.II counts its groups through, and keeps their true numbers in the names. */
    std::optional<long>
    number_by_deal_ii(const std::string &name)
    {
      static const std::regex ids(
        R"((?:(?:Material|Boundary)ID: *(-?\d+))?,? *(?:ManifoldID: *-?\d+)?)");
      std::smatch match;
      if (name.empty() || name.size() > 60 || !std::regex_match(name, match, ids))
        return std::nullopt;
      return to_integer(match.str(1)).value_or(0);
    }

    /** If one group has its number in its name, those that have no name are deal.II's 0. */
    void
    renumber_as_deal_ii(RawMesh &mesh)
    {
      const std::vector<RawMesh::Group> given = mesh.groups;
      const auto is_marked = [](const RawMesh::Group &g) {
        return number_by_deal_ii(g.second).has_value();
      };
      const auto is_named_otherwise = [&](const RawMesh::Group &g) {
        return !g.second.empty() && !is_marked(g);
      };
      if (std::none_of(given.begin(), given.end(), is_marked) ||
          std::any_of(given.begin(), given.end(), is_named_otherwise))
        return;
      for (auto *items : {&mesh.cells, &mesh.lines})
        for (RawMesh::Item &item : *items)
          for (const unsigned int group : std::exchange(item.groups, {}))
            if (const long number = number_by_deal_ii(given[group].second).value_or(0);
                !marks_inner_edge(number))
              item.groups.push_back(mesh.group(number));
    }
  } // namespace

  void
  start_gmsh()
  {
    gmsh::initialize(0, nullptr, false);
    gmsh::logger::start();
  }

  void
  in_gmsh(const Path &file, const Path &copy, const std::function<void()> &work)
  {
    bool has_thrown = false;
    try
    {
      work();
    }
    catch (const std::bad_alloc &)
    {
      throw;
    }
    catch (...) // its versions throw different types; the log has the cause
    {
      has_thrown = true;
    }
    std::string version;
    gmsh::option::getString("General.Version", version);
    const std::string failure = "Gmsh cannot read it. ";
    const std::string linked = " Midside is linked with Gmsh " + version +
                               ": if the file needs a newer one, mesh it there and give the .msh "
                               "file, in format 4.1.";
    std::vector<std::string> log;
    gmsh::logger::get(log);
    const auto error = std::find_if(
      log.begin(), log.end(), [](const std::string &line) { return line.rfind("Error", 0) == 0; });
    if (error != log.end())
      refuse_mesh(file, failure +
                          in_quotes(boost::algorithm::replace_all_copy(*error, copy.string(),
                                                                       file.filename().string())) +
                          ". Mend the file, or export it again." + linked);
    if (has_thrown)
      refuse_mesh(file, failure + "Export it again." + linked);
  }

  GmshModel::GmshModel(const Path &file, const bool entities_are_groups)
    : file(file)
    , entities_are_groups(entities_are_groups)
  {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<double> ignored;
    gmsh::model::mesh::getNodes(tags, coordinates, ignored, -1, -1, false, false);
    for (std::size_t n = 0; n < tags.size(); ++n)
    {
      node_of_tag[tags[n]] = n;
      mesh.nodes.push_back({{coordinates[3 * n], coordinates[3 * n + 1], coordinates[3 * n + 2]}});
    }
    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities);
    for (const auto &[dimension, tag] : entities)
      if (dimension > 0 && !lies_between_partitions(dimension, tag))
        add_entity(dimension, tag);
  }

  std::vector<unsigned int>
  GmshModel::groups_of(const int dimension, const int entity)
  {
    std::vector<int> tags;
    if (!entities_are_groups)
      gmsh::model::getPhysicalGroupsForEntity(dimension, entity, tags);
    else if (entity != 0)
      tags = {entity};
    std::vector<unsigned int> groups;
    for (const int tag : tags)
    {
      std::string name;
      gmsh::model::getPhysicalName(dimension, std::abs(tag), name);
      groups.push_back(mesh.group(std::abs(tag), trimmed(decoded(name))));
    }
    return groups;
  }

  void
  GmshModel::add_entity(const int dimension, const int entity)
  {
    std::vector<int> types;
    std::vector<std::vector<std::size_t>> numbers;
    std::vector<std::vector<std::size_t>> nodes;
    gmsh::model::mesh::getElements(types, numbers, nodes, dimension, entity);
    if (dimension == 3 && !types.empty())
      refuse_mesh(file, solid_mesh);
    const std::vector<unsigned int> groups = groups_of(dimension, entity);
    for (std::size_t t = 0; t < types.size(); ++t)
    {
      std::string name;
      std::vector<double> ignored;
      int own_dimension = 0;
      int order = 0;
      int n_nodes = 0;
      int n_corners = 0;
      gmsh::model::mesh::getElementProperties(types[t], name, own_dimension, order, n_nodes,
                                              ignored, n_corners);
      // After the corners, Gmsh lists the inner nodes of each edge in turn.
      const bool is_bent = dimension == 2 && order > 1 && n_nodes >= n_corners * order;
      for (std::size_t e = 0; e < numbers[t].size(); ++e)
      {
        RawMesh::Item &item = (dimension == 1 ? mesh.lines : mesh.cells)
                                .emplace_back(RawMesh::Item{{}, groups, numbers[t][e]});
        for (int v = 0; v < n_corners * (is_bent ? order : 1); ++v)
          (v < n_corners ? item.nodes : item.edge_nodes)
            .push_back(node_of_tag.at(nodes[t].at(e * n_nodes + v)));
        if (dimension == 1)
          nodes_on_curves[entity].insert(item.nodes.begin(), item.nodes.end());
      }
    }
  }

  RawMesh
  read_gmsh_mesh(const std::string &content, const Path &file, const Path &scratch)
  {
    // Gmsh would take any other start for a script.
    const bool is_format_1 = content.find("$MeshFormat") == std::string::npos;
    const std::size_t start = content.find(is_format_1 ? "$NOD" : "$MeshFormat");
    const std::string end = is_format_1 ? "$ENDELM" : "$EndElements";
    if (content.find(end) == std::string::npos)
      refuse_mesh(file, "it is truncated: it ends before " + end + ". Copy or export it again.");
    const Path copy = scratch / "mesh.msh";
    write_file(copy, content.substr(start));
    // Formats 1 and 2 give each element its own group, while the API gives groups per entity only.
    const bool is_by_element =
      is_format_1 || trimmed(content.substr(start + 11, 8)).rfind('2', 0) == 0;
    start_gmsh();
    in_gmsh(file, copy, [&] {
      gmsh::option::setNumber("Mesh.SwitchElementTags", is_by_element ? 1 : 0);
      gmsh::option::setNumber("Mesh.PartitionConvertMsh2", 0);
      gmsh::merge(copy);
    });
    check_partitions(content, content.substr(start, 24).find(" 1 ") != std::string::npos, file);
    RawMesh mesh = GmshModel(file, is_by_element).mesh;
    renumber_as_deal_ii(mesh);
    if (mesh.groups.empty() && content.find("$PhysicalNames") != std::string::npos)
      mesh.warnings.emplace_back(
        "The mesh's named groups are empty. Gmsh drops their members if it saves format 2.2 with "
        "Mesh.SaveAll: save format 4.1, or leave that option off.");
    return mesh;
  }
} // namespace midside

#else

namespace midside
{
  RawMesh
  read_gmsh_mesh(const std::string & /*content*/, const Path &file, const Path &scratch)
  {
    return mesh_gmsh_script(file, scratch, Curves::exact); // which says that Gmsh is missing
  }
} // namespace midside

#endif
