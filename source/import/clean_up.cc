// From what a mesh file says to a valid CoarseMesh.

#include "base/text.h"
#include "import/raw_mesh.h"
#include "mesh/overlap.h"

#include <boost/container_hash/hash.hpp>

#include <set>
#include <unordered_map>

namespace midside
{
  namespace
  {
    using GroupSet = std::set<unsigned int>;

    class CleanUp
    {
    public:
      CleanUp(const RawMesh &raw, const CurveUses &uses, const Path &file, Messages &warnings)
        : raw(raw)
        , file(file)
        , warnings(warnings)
      {
        if (raw.cells.empty())
          refuse_mesh(file, "it has no triangles or quadrilaterals. In Gmsh, put the surfaces into "
                            "a physical group, and mesh in 2D.");
        add_cells();
        match_edges();
        const LineGroups lines = sorted_lines();
        name_boundaries(lines);
        if (const auto cells = find_overlap(mesh))
          refuse_overlap((*cells)[0], (*cells)[1]);
        warn_of_cracks();
        name_inner_curves(lines, uses);
        mesh.bend_edges(raw.bends);
        mesh.has_dropped_curves = raw.has_dropped_curves;
        mesh.remove_unused_vertices();
      }

      CoarseMesh mesh;

    private:
      struct EdgeUse
      {
        unsigned int cell;
        unsigned int start;
        /** The cell on the other side. */
        unsigned int opposite = no_index;

        bool
        is_inner() const
        {
          return opposite != no_index;
        }
      };

      /** Names, then numbers. A number that is another group's name stays with that group. */
      std::vector<std::string>
      names_of(const GroupSet &groups, const std::string &if_none) const
      {
        std::vector<std::string> names;
        for (const unsigned int g : groups)
          if (!raw.groups[g].second.empty())
            add_once(names, raw.groups[g].second);
        for (const unsigned int g : groups)
        {
          const auto &[number, name] = raw.groups[g];
          const std::string digits = std::to_string(number);
          if (number == RawMesh::no_number)
            continue;
          if (name.empty() ||
              std::none_of(raw.groups.begin(), raw.groups.end(),
                           [&](const RawMesh::Group &other) { return other.second == digits; }))
            add_once(names, digits);
        }
        return groups.empty() ? std::vector{if_none, std::string("0")} : names;
      }

      /**
       * A part without a number also answers to 0 and to @p if_none, as long as no other does. So
       * a parameter file need not know the sets of an Abaqus deck.
       */
      unsigned int
      add_part(Names &names, const GroupSet &groups, const std::string &if_none) const
      {
        const unsigned int part = names.add(names_of(groups, if_none));
        if (std::all_of(groups.begin(), groups.end(), [&](const unsigned int g) {
              return raw.groups[g].first == RawMesh::no_number || raw.groups[g].first == 0;
            }))
          for (const std::string &name : {if_none, std::string("0")})
            names.add_spare_name(part, name);
        return part;
      }

      void
      add_cells()
      {
        for (const auto &[x, y, z] : raw.nodes)
          mesh.vertices.emplace_back(x, y);
        using Corners = std::array<unsigned int, 4>;
        std::unordered_map<Corners, unsigned int, boost::hash<Corners>> known(raw.cells.size());
        std::vector<GroupSet> groups;
        for (const RawMesh::Item &item : raw.cells)
        {
          if (item.nodes.size() != 3 && item.nodes.size() != 4)
            refuse_mesh(file, "the cell " + std::to_string(item.number) +
                                " is neither a triangle nor a quadrilateral.");
          Corners corners = {{no_index, no_index, no_index, no_index}};
          std::copy(item.nodes.begin(), item.nodes.end(), corners.begin());
          std::sort(corners.begin(), corners.end());
          const auto [entry, is_new] = known.emplace(corners, mesh.cells.size());
          if (is_new)
          {
            CoarseCell &cell = mesh.cells.emplace_back();
            cell.n_corners = item.nodes.size();
            std::copy(item.nodes.begin(), item.nodes.end(), cell.vertices.begin());
            if (mesh.geometry(cell).area() < 0)
              cell.reverse();
            check_cell(mesh.geometry(cell), mesh_file_key,
                       in_quotes(file) + ": the cell " + std::to_string(item.number));
            groups.emplace_back();
            numbers.push_back(item.number);
          }
          groups[entry->second].insert(item.groups.begin(), item.groups.end());
        }
        if (mesh.cells.size() < raw.cells.size())
          warnings.push_back("The mesh lists cells twice (" +
                             std::to_string(raw.cells.size() - mesh.cells.size()) +
                             " repeats). Each counts once, with all its groups.");
        std::map<GroupSet, unsigned int> regions;
        for (std::size_t c = 0; c < groups.size(); ++c)
        {
          if (regions.count(groups[c]) == 0)
            regions[groups[c]] = add_part(mesh.regions, groups[c], "domain");
          mesh.cells[c].region = regions[groups[c]];
        }
      }

      [[noreturn]] void
      refuse_overlap(const unsigned int first, const unsigned int second) const
      {
        const auto describe = [&](const unsigned int c) {
          return "the cell " + std::to_string(numbers[c]) + " around " +
                 short_text(mesh.geometry(mesh.cells[c]).centre()) + " in the region " +
                 mesh.regions.label(mesh.cells[c].region);
        };
        refuse_mesh(file, describe(first) + " overlaps " + describe(second) +
                            ". Cut the surfaces so that each place is in only one (in Gmsh: "
                            "BooleanFragments), and mesh again." +
                            (raw.bends.by_key.empty()
                               ? ""
                               : " If only the chords of curves overlap, mesh more finely there."));
      }

      void
      match_edges()
      {
        for (unsigned int c = 0; c < mesh.cells.size(); ++c)
          for (unsigned int i = 0; i < mesh.cells[c].n_corners; ++i)
          {
            const unsigned int start = mesh.cells[c].vertices[i];
            const auto [entry, is_new] =
              edges.emplace(edge_key(start, mesh.cells[c].next_vertex(i)), EdgeUse{c, start});
            EdgeUse &use = entry->second;
            if (!is_new && (use.is_inner() || use.start == start))
              refuse_overlap(use.start == start ? use.cell : use.opposite, c);
            if (!is_new)
              use.opposite = c;
          }
      }

      /** The groups of the file's lines, by the edge that each lies on. */
      using LineGroups = std::map<std::uint64_t, GroupSet>;

      LineGroups
      sorted_lines() const
      {
        LineGroups lines;
        for (const RawMesh::Item &line : raw.lines)
          if (!line.groups.empty())
            lines[edge_key(line.nodes.at(0), line.nodes.at(1))].insert(line.groups.begin(),
                                                                       line.groups.end());
        return lines;
      }

      void
      name_boundaries(const LineGroups &lines)
      {
        for (CoarseCell &cell : mesh.cells)
          for (unsigned int i = 0; i < cell.n_corners; ++i)
            if (const std::uint64_t edge = edge_key(cell.vertices[i], cell.next_vertex(i));
                !edges.at(edge).is_inner())
              cell.boundaries[i] = add_part(
                mesh.boundaries, lines.count(edge) > 0 ? lines.at(edge) : GroupSet(), "untagged");
        mesh.boundaries.explain_absence(
          raw.other_node_sets,
          "it is a set of nodes, of which some lie on none of its edges of the boundary. A "
          "condition cannot fix single nodes.");
      }

      /** Those of the groups of lines that answer to one of the names. */
      GroupSet
      groups_named(const LineGroups &lines, const std::vector<std::string> &lists) const
      {
        Names names("curve");
        std::map<unsigned int, GroupSet> of_part;
        for (const auto &[edge, groups] : lines)
          for (const unsigned int group : groups)
            if (raw.groups[group] != RawMesh::Group(0, "")) // which stands for no group
              of_part[names.add(names_of({group}, ""))].insert(group);
        GroupSet found;
        for (const std::string &list : lists)
          for (const std::string &name :
               names.named(list).empty() ? split(list, ',') : std::vector{list})
            for (const unsigned int part : names.named(name))
              found.insert(of_part[part].begin(), of_part[part].end());
        return found;
      }

      void
      name_inner_curves(const LineGroups &lines, const CurveUses &uses)
      {
        const GroupSet cuts = groups_named(lines, uses.cuts);
        const GroupSet circles = groups_named(lines, uses.circles);
        const auto is_cut = [&](const unsigned int group) { return cuts.count(group) > 0; };
        GroupSet ignored;
        for (const auto &[key, groups] : lines)
          if (const auto edge = edges.find(key); edge == edges.end())
            ignored.insert(groups.begin(), groups.end());
          else if (edge->second.is_inner() && std::none_of(groups.begin(), groups.end(), is_cut))
            std::set_difference(groups.begin(), groups.end(), circles.begin(), circles.end(),
                                std::inserter(ignored, ignored.end()));
        for (unsigned int c = 0; c < mesh.cells.size() && !lines.empty(); ++c)
          for (unsigned int i = 0; i < mesh.cells[c].n_corners; ++i)
          {
            CoarseCell &cell = mesh.cells[c];
            const auto line = lines.find(edge_key(cell.vertices[i], cell.next_vertex(i)));
            if (line == lines.end() || cell.boundaries[i] != no_index)
              continue;
            const std::vector<std::string> names = names_of(line->second, "");
            if (std::any_of(line->second.begin(), line->second.end(), is_cut))
              cell.boundaries[i] = mesh.boundaries.add(names);
            else
              mesh.inner_edges.push_back({c, i, mesh.inner_curves.add(names)});
          }

        for (const unsigned int group : circles)
          explain_absence(group);
        for (const unsigned int group : ignored)
        {
          explain_absence(group);
          warnings.push_back("The curve " + in_quotes(names_of({group}, "")[0]) +
                             " has edges that are not on the boundary. These are ignored, unless a "
                             "condition names it.");
        }
      }

      void
      explain_absence(const unsigned int group)
      {
        mesh.boundaries.explain_absence(
          names_of({group}, ""),
          "it is a curve inside the domain or beside it. One that runs along the cells' edges "
          "becomes a boundary if a condition names it. In Gmsh, embed it by Curve{...} In "
          "Surface{...}.");
      }

      /** A boundary node that lies on another boundary edge: a doubled node, or a hanging one. */
      void
      warn_of_cracks()
      {
        const Point oblique(0.8, 0.6); // along an axis, whole sides would have one position
        std::multimap<double, unsigned int> by_position;
        for (const auto &[key, use] : edges)
          if (!use.is_inner())
            by_position.emplace(oblique * mesh.vertices[use.start], use.start);
        for (const CoarseCell &cell : mesh.cells)
          for (unsigned int i = 0; i < cell.n_corners; ++i)
          {
            if (cell.boundaries[i] == no_index)
              continue;
            const Point &a = mesh.vertices[cell.vertices[i]];
            const Point &b = mesh.vertices[cell.next_vertex(i)];
            constexpr double digits_of_files = 1e-6;
            const double near = digits_of_files * a.distance(b);
            const auto end = by_position.upper_bound(std::max(oblique * a, oblique * b) + near);
            for (auto other = by_position.lower_bound(std::min(oblique * a, oblique * b) - near);
                 other != end; ++other)
            {
              const Point &x = mesh.vertices[other->second];
              if (other->second != cell.vertices[i] && other->second != cell.next_vertex(i) &&
                  x.distance(between(
                    a, b, std::clamp((x - a) * (b - a) / a.distance_square(b), 0., 1.))) <= near)
                return warnings.push_back(
                  "The mesh has coincident nodes, or a node on another cell's edge, such as at " +
                  short_text(x) +
                  ". They make a crack, whose sides are boundary. If that is not meant, merge them "
                  "(in Gmsh: Coherence).");
            }
          }
      }

      const RawMesh &raw;
      const Path &file;
      Messages &warnings;
      std::vector<std::size_t> numbers;
      std::unordered_map<std::uint64_t, EdgeUse> edges;
    };
  } // namespace

  CoarseMesh
  clean_up(const RawMesh &raw, const CurveUses &uses, const Path &file, Messages &warnings)
  {
    return CleanUp(raw, uses, file, warnings).mesh;
  }
} // namespace midside
