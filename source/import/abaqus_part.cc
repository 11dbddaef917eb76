#include "import/abaqus_part.h"

#include "base/text.h"

#include <deal.II/physics/transformations.h>

#include <regex>

namespace midside
{
  namespace
  {
    struct AbaqusType
    {
      bool is_line;
      std::size_t n_nodes;
      bool is_axisymmetric;
      bool is_shell = false;
    };

    /** The digit after a family's letters counts the nodes; for beams it gives the order. */
    AbaqusType
    abaqus_type_of(const AbaqusBlock &block)
    {
      static const std::regex cell(
        R"((CPS|CPEG?|DCC?2D|AC2D|EMC2D|WARP2D|M3D|SFM3D|R3D|STRI|D?S|(CG?AX|DCC?AX|ACAX)))"
        R"(([34689])([A-Z]*|[A-Z]*5))");
      static const std::regex line(R"((T[23]D|DC1D|R2D|RB[23]D|RAX)([23])[A-Z]*)");
      static const std::regex beam(R"(B[23]([123])[A-Z]*)");
      const std::string type = abaqus_name(block.value("TYPE")).substr(0, 20);
      std::smatch match;
      if (std::regex_match(type, match, cell))
        return {false, std::stoul(match.str(3)), match[2].matched, match.str(1) == "S"};
      if (std::regex_match(type, match, line))
        return {true, std::stoul(match.str(2)), false};
      if (std::regex_match(type, match, beam))
        return {true, match.str(1) == "2" ? 3U : 2U, false};
      block.start.refuse(type.find("C3D") != std::string::npos
                           ? solid_mesh
                           : not_understood("the element type " + in_quotes(type)));
    }

    /** An instance is first shifted, and then turned about the axis through two points. */
    class Placement
    {
    public:
      explicit Placement(const AbaqusBlock *instance)
      {
        const std::size_t n_lines = instance == nullptr ? 0 : instance->data.size();
        if (n_lines > 2)
          instance->data[2].refuse("an instance has one translation and one rotation at most.");
        if (n_lines > 0)
          shift = vector_at(instance->data[0], 0);
        if (n_lines < 2)
          return;
        const AbaqusLine &line = instance->data[1];
        pivot = vector_at(line, 0);
        const dealii::Tensor<1, 3> axis = vector_at(line, 3) - pivot;
        double degrees = line.reals(6, 1)[0];
        // Abaqus/CAE writes a right angle in single precision, as 89.9999990194245.
        if (std::abs(std::remainder(degrees, 90)) < 2e-5)
          degrees = std::round(degrees);
        if (degrees == 0)
          return;
        if (axis.norm() == 0)
          line.refuse("the axis of the rotation needs two different points.");
        rotation = dealii::Physics::Transformations::Rotations::rotation_matrix_3d(
          axis / axis.norm(), degrees * pi / 180);
        // So that right angles keep the edges along the axes.
        for (unsigned int i = 0; i < 9; ++i)
          if (double &entry = (*rotation)[i / 3][i % 3];
              std::abs(entry - std::round(entry)) < 4 * epsilon)
            entry = std::round(entry);
      }

      std::array<double, 3>
      operator()(const AbaqusLine &node) const
      {
        dealii::Tensor<1, 3> x = vector_at(node, 1) + shift;
        if (rotation)
          x = pivot + *rotation * (x - pivot);
        return {{x[0], x[1], x[2]}};
      }

    private:
      static dealii::Tensor<1, 3>
      vector_at(const AbaqusLine &line, const std::size_t first)
      {
        const std::vector<double> x = line.reals(first, 3);
        return dealii::Point<3>(x[0], x[1], x[2]);
      }

      dealii::Tensor<1, 3> shift;
      dealii::Tensor<1, 3> pivot;
      std::optional<dealii::Tensor<2, 3>> rotation;
    };

    template <typename Member>
    AbaqusSet<Member> &
    set_named(std::map<std::string, AbaqusSet<Member>> &sets, const std::string &name)
    {
      return sets.try_emplace(abaqus_name(name), AbaqusSet<Member>{name, {}, name[0] == '_'})
        .first->second;
    }

    template <typename Member>
    std::vector<Member>
    members_named(const std::string &name,
                  const std::unordered_map<long, Member> &by_label,
                  const std::map<std::string, AbaqusSet<Member>> &sets,
                  const AbaqusLine &line)
    {
      if (const std::optional<long> label = to_integer(name); label && by_label.count(*label) > 0)
        return {by_label.at(*label)};
      const auto set = sets.find(abaqus_name(name));
      if (set == sets.end())
        line.refuse(std::string(std::is_same_v<Member, AbaqusElement> ? "no element" : "no node") +
                    " or set " + in_quotes(name) +
                    " is defined. The file is truncated, or lacks an include.");
      return set->second.members;
    }

    /** From a line "first, last, step". The labels may have gaps. */
    template <typename Member>
    std::vector<Member>
    members_in_range(const AbaqusLine &line, const std::unordered_map<long, Member> &by_label)
    {
      std::vector<std::string> fields = line.fields();
      fields.resize(3);
      const long first = line.integer(fields[0]);
      const long last = line.integer(fields[1]);
      const long step = fields[2].empty() ? 1 : line.integer(fields[2]);
      if (step < 1 || last < first)
        line.refuse("GENERATE needs 'first, last, step' in rising order.");
      std::vector<Member> members;
      if ((last - first) / step > static_cast<long>(by_label.size()))
      {
        for (const auto &[label, member] : by_label)
          if (label >= first && label <= last && (label - first) % step == 0)
            members.push_back(member);
        return members;
      }
      for (long label = first; label <= last; label += step)
        if (const auto found = by_label.find(label); found != by_label.end())
          members.push_back(found->second);
      return members;
    }

    template <typename Member>
    void
    append_to(std::vector<Member> &members, const std::vector<Member> &more)
    {
      members.insert(members.end(), more.begin(), more.end());
    }
  } // namespace

  AbaqusPart::AbaqusPart(std::vector<const AbaqusBlock *> all_blocks,
                         const AbaqusBlock *instance,
                         Instances instances,
                         RawMesh &mesh,
                         const Path &file)
    : blocks(std::move(all_blocks))
    , name(instance == nullptr ? "" : instance->value("NAME"))
    , instances(std::move(instances))
    , mesh(mesh)
    , builder(mesh, file)
  {
    for (const AbaqusBlock *block : blocks)
      if (block->keyword == "SYSTEM" && !block->data.empty())
        block->start.refuse(not_understood("the local coordinate system of *SYSTEM"));
      else if (block->keyword == "NODE")
        read_nodes(*block, instance);
    for (const AbaqusBlock *block : blocks)
      if (block->keyword == "ELEMENT")
        read_elements(*block);
    builder.check_nodes();
    for (const AbaqusBlock *block : blocks)
      if (block->keyword == "ELSET" || block->keyword == "NSET")
        read_set(*block);
  }

  void
  AbaqusPart::read_nodes(const AbaqusBlock &block, const AbaqusBlock *instance)
  {
    const Placement placed(instance);
    std::vector<unsigned int> added;
    for (const AbaqusLine &line : block.data)
      if (const std::vector<std::string> fields = line.fields(); !fields.empty())
        added.push_back(builder.add_node(line.integer(fields[0]), placed(line)));
    if (block.has("NSET"))
      append_to(set_named(node_sets, block.value("NSET")).members, added);
  }

  void
  AbaqusPart::read_elements(const AbaqusBlock &block)
  {
    const AbaqusType type = abaqus_type_of(block);
    if (!type.is_line && !block.data.empty())
      cell_types[block.value("TYPE")] = type.is_axisymmetric;
    std::vector<AbaqusElement> added;
    std::vector<long> labels;
    for (const AbaqusLine &line : block.data)
    {
      for (const std::string &field : line.fields())
        labels.push_back(line.integer(field));
      if (labels.size() <= type.n_nodes && line.text.back() == ',' && &line != &block.data.back())
        continue;
      // One more node may give a beam its orientation.
      if (type.is_line && labels.size() == type.n_nodes + 2)
        labels.pop_back();
      if (labels.size() != type.n_nodes + 1)
        line.refuse("an element of this type needs its label and " + std::to_string(type.n_nodes) +
                    " nodes. The line is truncated or damaged.");
      const long label = labels[0];
      labels.erase(labels.begin());
      const auto index = static_cast<unsigned int>((type.is_line ? mesh.lines : mesh.cells).size());
      added.push_back({type.is_line, index, type.is_shell});
      if (!elements.emplace(label, added.back()).second)
        line.refuse("the element " + std::to_string(label) + " is defined twice.");
      builder.add_item(type.is_line ? 1 : 2, label, std::exchange(labels, {}));
    }
    if (block.has("ELSET"))
      append_to(set_named(element_sets, block.value("ELSET")).members, added);
  }

  void
  AbaqusPart::read_set(const AbaqusBlock &block)
  {
    const std::string &set_name = block.value(block.keyword);
    if (set_name == "gmsh:bounding_entities") // meshio writes it as a set, but it holds no elements
      return;
    const std::string instance = block.has("INSTANCE") ? abaqus_name(block.value("INSTANCE")) : "";
    if (!instance.empty() && instances.count(instance) == 0)
      block.start.refuse("no instance " + in_quotes(block.value("INSTANCE")) + " is defined.");
    const AbaqusPart &source = instance.empty() ? *this : *instances.at(instance);
    const auto fill = [&](auto &sets, const auto &by_label, const auto named) {
      auto &set = set_named(sets, set_name);
      set.is_internal = set.is_internal || block.has("INTERNAL");
      for (const AbaqusLine &line : block.data)
        if (block.has("GENERATE"))
          append_to(set.members, members_in_range(line, by_label));
        else
          for (const std::string &field : line.fields())
            if (!field.empty())
              append_to(set.members, (source.*named)(field, line));
    };
    if (block.keyword == "ELSET")
      return fill(element_sets, source.elements, &AbaqusPart::elements_named);
    fill(node_sets, source.builder.nodes, &AbaqusPart::nodes_named);
    if (block.has("ELSET"))
      for (const auto [is_line, index, is_shell] :
           source.elements_named(block.value("ELSET"), block.start))
      {
        const RawMesh::Item &item = (is_line ? mesh.lines : mesh.cells)[index];
        append_to(set_named(node_sets, set_name).members, item.nodes);
        append_to(set_named(node_sets, set_name).members, item.edge_nodes);
      }
  }

  /** Takes the instance off the front of a @p full_name. */
  const AbaqusPart &
  AbaqusPart::owner_of(std::string &full_name) const
  {
    const std::size_t point = full_name.find('.');
    const auto instance = instances.find(abaqus_name(full_name.substr(0, point)));
    if (point == std::string::npos || instance == instances.end())
      return *this;
    full_name.erase(0, point + 1);
    return *instance->second;
  }

  std::vector<AbaqusElement>
  AbaqusPart::elements_named(std::string full_name, const AbaqusLine &line) const
  {
    const AbaqusPart &owner = owner_of(full_name);
    return members_named(full_name, owner.elements, owner.element_sets, line);
  }

  std::vector<unsigned int>
  AbaqusPart::nodes_named(std::string full_name, const AbaqusLine &line) const
  {
    const AbaqusPart &owner = owner_of(full_name);
    return members_named(full_name, owner.builder.nodes, owner.node_sets, line);
  }
} // namespace midside
