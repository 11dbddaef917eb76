// The universal file format of I-DEAS, as Salome, Gmsh and others write it: numbered datasets,
// each between two lines "-1".

#include "base/text.h"
#include "import/formats.h"
#include "import/mesh_builder.h"
#include "import/scanner.h"

namespace midside
{
  namespace
  {
    /** Headers, units, materials, properties, loads, results and what is only displayed. */
    bool
    is_harmless_dataset(const long number)
    {
      static const std::set<long> numbers = {55,   56,   57,   58,   82,   151,  156,  164,
                                             180,  748,  755,  773,  775,  776,  789,  790,
                                             791,  792,  800,  1700, 1703, 1705, 1710, 1714,
                                             1716, 2400, 2414, 2415, 2431, 2437, 2448, 2470};
      return numbers.count(number) > 0;
    }

    class UnvReader
    {
    public:
      UnvReader(const std::string &text, const Path &file)
        : in(text, file, '#')
        , builder(mesh, file)
      {
        while (!in.at_end())
        {
          if (in.word() != "-1")
            in.refuse("a dataset must start with -1 here. The file is damaged.");
          read_dataset(in.integer());
        }
        builder.check_nodes();
        for (const long system : used_systems)
          if (moved_systems.count(system) > 0)
            refuse_mesh(file, "it has nodes in the coordinate system " + std::to_string(system) +
                                ", which is not the global one. Export them in that.");
        assign_groups();
        orient_as_deal_ii(mesh);
      }

      RawMesh mesh;

    private:
      struct Members
      {
        unsigned int group;
        std::vector<long> nodes{};
        std::vector<long> elements{};
      };

      void
      read_dataset(const long number)
      {
        in.line();
        if (is_harmless_dataset(number))
        {
          while (in.word() != "-1" || !words_of(in.line()).empty())
            if (in.at_end())
              refuse_mesh(in.file, truncated_mesh);
          return;
        }
        if (number == 2420) // the part's number and name
          for (unsigned int n = 0; n < 2; ++n)
            in.line();
        while (in.peek() != "-1")
          if (number == 2411 || number == 781)
            read_node();
          else if (number == 2412)
            read_element();
          else if (number == 2420)
            read_system();
          else if (std::set<long>{2435, 2452, 2467, 2477}.count(number) > 0)
            read_group(4);
          else if (std::set<long>{2417, 2429, 2430, 2432}.count(number) > 0)
            read_group(2);
          else
            in.refuse(in.at_end() ? truncated_mesh
                                  : not_understood("the dataset " + std::to_string(number)));
        in.word();
      }

      void
      read_node()
      {
        const std::vector<long> head = in.integers(4);
        used_systems.insert(head[1]);
        builder.add_node(head[0], in.coordinates(3));
      }

      void
      read_system()
      {
        const std::vector<long> head = in.integers(3);
        in.line();
        in.line(); // its name
        bool is_global = head[1] == 0;
        for (unsigned int i = 0; i < 12; ++i) // three axes and the origin
          is_global = in.number() == (i % 4 == 0 ? 1 : 0) && is_global;
        if (!is_global)
          moved_systems.insert(head[0]);
      }

      void
      read_element()
      {
        static const std::set<long> linear = {41, 44, 51, 54, 61, 64, 71, 74, 81, 84, 91, 94};
        static const std::set<long> parabolic = {42, 45, 52, 55, 62, 65, 72, 75, 82, 85, 92, 95};
        const std::vector<long> head = in.integers(5);
        const long type = head[1];
        const std::size_t n_nodes = in.count();
        const bool is_line = type == 11 || (type >= 21 && type <= 24);
        if (type > 100 && type < 120)
          refuse_mesh(in.file, solid_mesh);
        // Gmsh writes nine nodes under the linear type, with the corners first.
        const bool alternates = n_nodes > 4 && !(type == 94 && n_nodes == 9);
        if (!is_line && (alternates ? parabolic : linear).count(type) == 0)
          in.refuse(not_understood("the element type " + std::to_string(type) + " with " +
                                   std::to_string(n_nodes) + " nodes"));
        if (type / 10 == 8)
          mesh.axisymmetric_type = std::to_string(type);
        in.integers(is_line ? 3 : 0); // a beam's orientation and cross sections
        std::vector<long> labels = in.integers(n_nodes);
        if (alternates) // between corners and middle nodes
          for (std::size_t i = 1; i < n_nodes / 2; ++i)
            std::rotate(&labels[i], &labels[2 * i], &labels[2 * i] + 1);
        if (n_nodes == 4) // deal.II's order, for orient_as_deal_ii()
          labels = {labels[1], labels[0], labels[3], labels[2]};
        const std::size_t index = (is_line ? mesh.lines : mesh.cells).size();
        if (!elements.try_emplace(head[0], is_line, index).second)
          in.refuse("the element " + std::to_string(head[0]) + " is defined twice.");
        builder.add_item(is_line ? 1 : 2, head[0], labels);
        if (!is_line)
          tables.push_back({{head[3], head[2]}});
      }

      void
      read_group(const std::size_t n_fields)
      {
        constexpr long node_code = 7;
        constexpr long element_code = 8;
        const long number = in.integers(7)[0];
        const std::size_t n_members = in.count();
        in.line();
        Members members{group_named(mesh, trimmed(std::string(in.line())), number)};
        for (std::size_t n = 0; n < n_members; ++n)
          if (const std::vector<long> entry = in.integers(n_fields); entry[0] == node_code)
            members.nodes.push_back(entry[1]);
          else if (entry[0] == element_code)
            members.elements.push_back(entry[1]);
        groups.push_back(std::move(members));
      }

      template <typename Map>
      const auto &
      member(const Map &map, const long label, const unsigned int group) const
      {
        const auto found = map.find(label);
        if (found == map.end())
          refuse_mesh(in.file, "the group " + in_quotes(mesh.groups[group].second) +
                                 " has the member " + std::to_string(label) +
                                 ", which is not defined. Export the file again.");
        return found->second;
      }

      void
      assign_groups()
      {
        std::vector<NodeSet> node_sets;
        bool has_regions = false;
        for (const auto &[group, nodes, labels] : groups)
        {
          // Gmsh lists the elements of a group of points, but does not write them.
          if (!labels.empty() && std::none_of(labels.begin(), labels.end(), [&](const long label) {
                return elements.count(label) > 0;
              }))
            continue;
          for (const long label : labels)
          {
            const auto [is_line, index] = member(elements, label, group);
            (is_line ? mesh.lines : mesh.cells)[index].groups.push_back(group);
            has_regions = has_regions || !is_line;
          }
          if (!labels.empty())
            continue;
          node_sets.push_back({group, {}});
          for (const long label : nodes)
            node_sets.back().nodes.push_back(member(builder.nodes, label, group));
        }
        if (!has_regions)
          take_regions_from_tables();
        add_boundaries(mesh, node_sets);
        put_others_into_group_0(mesh);
      }

      /** The numbers of the materials, or else of the physical properties, if they differ. */
      void
      take_regions_from_tables()
      {
        for (const unsigned int t : {0, 1})
          if (std::any_of(tables.begin(), tables.end(),
                          [&](const auto &of_cell) { return of_cell[t] != tables[0][t]; }))
          {
            for (std::size_t c = 0; c < tables.size(); ++c)
              mesh.cells[c].groups = {mesh.group(tables[c][t])};
            return;
          }
      }

      Scanner in;
      MeshBuilder builder;
      /** By label: whether it is a line, and its index among the lines or cells. */
      std::unordered_map<long, std::pair<bool, std::size_t>> elements;
      /** By cell: the numbers of its material and of its physical properties. */
      std::vector<std::array<long, 2>> tables;
      std::vector<Members> groups;
      std::set<long> used_systems;
      std::set<long> moved_systems;
    };
  } // namespace

  RawMesh
  read_unv(const std::string &text, const Path &file)
  {
    return std::move(UnvReader(text, file).mesh);
  }
} // namespace midside
