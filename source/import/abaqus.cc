// Abaqus decks: the parts are placed as the assembly says, and then their groups are named.

#include "base/text.h"
#include "import/abaqus_groups.h"
#include "import/formats.h"

namespace midside
{
  namespace
  {
    using AbaqusBlocks = std::vector<const AbaqusBlock *>;

    /** A deck's blocks, sorted by where they stand. */
    struct AbaqusOutline
    {
      explicit AbaqusOutline(const AbaqusDeck &deck)
      {
        const AbaqusBlock *open = nullptr;
        AbaqusBlocks *target = &outside;
        for (const AbaqusBlock &block : deck.blocks)
          if (block.keyword == "PART" || block.keyword == "INSTANCE")
          {
            if (std::exchange(open, &block) != nullptr)
              block.start.refuse("the part or instance before this one has no end.");
            target = &(block.keyword == "PART" ? parts : instances).emplace_back(1, &block);
          }
          else if (block.keyword == "ENDPART" || block.keyword == "ENDINSTANCE")
            std::tie(open, target) = std::pair(nullptr, &outside);
          else
            target->push_back(&block);
        if (open != nullptr)
          open->start.refuse("this has no end. The file is truncated: copy or export it again.");
      }

      /** The blocks of an instance's part, and then its own. */
      AbaqusBlocks
      with_part(const AbaqusBlocks &instance) const
      {
        const std::string &name = instance[0]->value("PART");
        for (AbaqusBlocks blocks : parts)
          if (abaqus_name(blocks[0]->value("NAME")) == abaqus_name(name))
          {
            blocks.insert(blocks.end(), instance.begin(), instance.end());
            return blocks;
          }
        instance[0]->start.refuse("no part " + in_quotes(name) + " is defined.");
      }

      /** Each starts with the block that opens it. */
      std::vector<AbaqusBlocks> parts;
      std::vector<AbaqusBlocks> instances;
      AbaqusBlocks outside;
    };

    /** meshio gives all quadrilaterals the type CAX4P, whatever they stand for. */
    bool
    is_by_meshio(const AbaqusDeck &deck)
    {
      return std::any_of(deck.blocks.begin(), deck.blocks.end(), [](const AbaqusBlock &block) {
        return block.keyword == "HEADING" && !block.data.empty() &&
               block.data.back().text.rfind("written by meshio", 0) == 0;
      });
    }

    std::string
    axisymmetric_type_in(const std::deque<AbaqusPart> &parts, const Path &file)
    {
      std::map<bool, std::string> examples;
      for (const AbaqusPart &part : parts)
        for (const auto &[type, is_axisymmetric] : part.cell_types)
          examples[is_axisymmetric] = type;
      if (examples.size() > 1)
        refuse_mesh(file, "it has both axisymmetric cells (" + examples[true] +
                            ") and plane ones (" + examples[false] + "). Give all one kind.");
      return examples[true];
    }

    /** Abaqus allows a triangle to be written as a quadrilateral with a repeated node. */
    void
    make_triangles_of_collapsed_cells(RawMesh &mesh)
    {
      for (RawMesh::Item &cell : mesh.cells)
        for (std::ptrdiff_t e = 0; e < 4 && cell.nodes.size() == 4; ++e)
          if (cell.nodes[e] == cell.nodes[(e + 1) % 4])
          {
            cell.nodes.erase(cell.nodes.begin() + e);
            if (!cell.edge_nodes.empty())
              cell.edge_nodes.erase(cell.edge_nodes.begin() + e);
          }
    }
  } // namespace

  RawMesh
  read_abaqus(const std::string &text, const Path &file)
  {
    const AbaqusDeck deck(text, file);
    const AbaqusOutline outline(deck);
    if (outline.instances.empty() && outline.parts.size() > 1)
      refuse_mesh(file,
                  "it has several parts, but no *INSTANCE that places them. Is it truncated?");
    RawMesh mesh;
    std::deque<AbaqusPart> parts;
    AbaqusPart::Instances instances;
    for (const AbaqusBlocks &blocks : outline.instances)
    {
      parts.emplace_back(outline.with_part(blocks), blocks[0], AbaqusPart::Instances(), mesh, file);
      if (!instances.emplace(abaqus_name(parts.back().name), &parts.back()).second)
        blocks[0]->start.refuse("two instances have this name.");
    }
    AbaqusBlocks others = outline.outside;
    if (outline.instances.empty() && !outline.parts.empty())
      others.insert(others.begin(), outline.parts[0].begin(), outline.parts[0].end());
    parts.emplace_back(others, nullptr, instances, mesh, file);

    if (!is_by_meshio(deck))
      mesh.axisymmetric_type = axisymmetric_type_in(parts, file);
    add_abaqus_groups(parts, mesh, file);
    for (RawMesh::Item &cell : mesh.cells)
      if (cell.groups.empty())
        cell.groups = {mesh.group(0)};
    make_triangles_of_collapsed_cells(mesh);
    orient_as_deal_ii(mesh);
    return mesh;
  }
} // namespace midside
