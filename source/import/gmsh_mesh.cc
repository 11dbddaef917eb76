// Gmsh's meshes and scripts, through its API.

#include "base/configuration.h"
#include "base/text.h"
#include "import/gmsh_curves.h"

#ifdef MIDSIDE_WITH_GMSH

#include <boost/algorithm/string/replace.hpp>
#include <gmsh.h>

#include <unordered_set>

namespace midside
{
  namespace
  {
    /** Gmsh is never shut down: this runs in a process that ends afterwards. */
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
      catch (...) // its versions throw different types; the log has the cause
      {
        has_thrown = true;
      }
      std::vector<std::string> log;
      gmsh::logger::get(log);
      for (const std::string &line : log)
        if (line.rfind("Error", 0) == 0)
          refuse_mesh(file, "Gmsh cannot read it. " +
                              in_quotes(boost::algorithm::replace_all_copy(
                                line, copy.string(), file.filename().string())) +
                              ". Mend the file, or export it again.");
      if (has_thrown)
        refuse_mesh(file, "Gmsh cannot read it. Export it again.");
    }

    class GmshModel
    {
    public:
      GmshModel(const Path &file, const bool entities_are_groups, const Curves curves)
        : file(file)
        , entities_are_groups(entities_are_groups)
        , curves(curves)
      {
        std::vector<std::size_t> tags;
        std::vector<double> coordinates;
        std::vector<double> ignored;
        gmsh::model::mesh::getNodes(tags, coordinates, ignored, -1, -1, false, false);
        for (std::size_t n = 0; n < tags.size(); ++n)
        {
          node_of_tag[tags[n]] = n;
          mesh.nodes.push_back(
            {{coordinates[3 * n], coordinates[3 * n + 1], coordinates[3 * n + 2]}});
        }
        gmsh::vectorpair entities;
        gmsh::model::getEntities(entities);
        for (const auto &[dimension, tag] : entities)
          if (dimension > 0)
            add_entity(dimension, tag);
      }

      /** For a script: its own curves take the place of those of any cells of higher order. */
      void
      follow_curves(const GmshCurves &of_script)
      {
        mesh.bends = {};
        std::vector<MeshedCurve> meshed;
        for (const auto &[entity, nodes] : nodes_on_curves)
          if (std::optional<MeshedCurve> curve = of_script.meshed(entity, mesh, nodes, node_of_tag))
            meshed.push_back(std::move(*curve));
        if (std::all_of(meshed.begin(), meshed.end(), std::mem_fn(&MeshedCurve::is_straight)))
          return;
        mesh.has_dropped_curves = curves == Curves::polygon;
        if (mesh.has_dropped_curves)
          return;

        requests = find_lost_edges(mesh, meshed);
        if (!requests.empty())
        {
          fault = "Gmsh's mesh has lost the hole, surface or inner curve at " +
                  short_text(requests[0].first);
          has_lost_edges = true;
          return;
        }
        CurveFollower follower(mesh, file);
        for (const MeshedCurve &curve : meshed)
          if (!curve.is_straight)
            follower.follow(curve.curve, curve.nodes);
        requests = follower.finish();
        if (follower.inverted_cell)
          fault = "a curve runs through the cells around " + short_text(*follower.inverted_cell);
      }

      RawMesh mesh;
      /** Where the curves need smaller cells. */
      std::vector<SizeRequest> requests;
      /** Why the mesh cannot be used without these, if so. */
      std::optional<std::string> fault;
      bool has_lost_edges = false;

    private:
      /** After the corners, Gmsh lists the inner nodes of each edge in turn. */
      void
      bend_edges(const RawMesh::Item &cell, const std::size_t *tags, const std::size_t order)
      {
        const std::size_t n = cell.nodes.size();
        for (std::size_t e = 0; e < n; ++e)
        {
          std::vector<Point> points = {mesh.position(cell.nodes[e])};
          for (std::size_t k = 0; k + 1 < order; ++k)
            points.push_back(mesh.position(node_of_tag.at(tags[n + e * (order - 1) + k])));
          points.push_back(mesh.position(cell.nodes[(e + 1) % n]));
          const Bend bend = bend_through(points);
          if (curves == Curves::exact)
            bend_edge(cell.nodes[e], cell.nodes[(e + 1) % n], bend);
          else if (!bend.is_straight())
            mesh.has_dropped_curves = true;
        }
      }

      /** An edge is known by its ends, so the cells on its two sides must agree on it. */
      void
      bend_edge(const unsigned int start, const unsigned int end, const Bend &bend)
      {
        const Point a = mesh.position(start);
        const Point b = mesh.position(end);
        const double rounding = 1e3 * epsilon * (a.norm() + b.norm());
        if (!seen_edges.insert(edge_key(start, end)).second)
          for (const double t : {0.3, 0.5})
            if ((mesh.bends.get(start, end).offset(t) - bend.offset(t)).norm() > rounding)
              refuse_mesh(file, "two different edges run from " + short_text(a) + " to " +
                                  short_text(b) + ". Mesh more finely there.");
        mesh.bends.set(start, end, bend);
      }

      std::vector<unsigned int>
      groups_of(const int dimension, const int entity)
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
      add_entity(const int dimension, const int entity)
      {
        std::vector<int> types;
        std::vector<std::vector<std::size_t>> numbers;
        std::vector<std::vector<std::size_t>> nodes;
        gmsh::model::mesh::getElements(types, numbers, nodes, dimension, entity);
        if (dimension == 3 && !types.empty())
          refuse_mesh(
            file,
            "it is a 3D mesh, and Midside solves in two dimensions. Export one planar surface.");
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
          if (order > 1 && curves == Curves::polygon)
            add_once(mesh.warnings,
                     "The mesh has second-order or higher cells. Only their corners are used.");
          for (std::size_t e = 0; e < numbers[t].size(); ++e)
          {
            RawMesh::Item &item = (dimension == 1 ? mesh.lines : mesh.cells)
                                    .emplace_back(RawMesh::Item{{}, groups, numbers[t][e]});
            for (int v = 0; v < n_corners; ++v)
              item.nodes.push_back(node_of_tag.at(nodes[t].at(e * n_nodes + v)));
            if (dimension == 1)
              nodes_on_curves[entity].insert(item.nodes.begin(), item.nodes.end());
            else if (order > 1 && n_nodes >= n_corners * order)
              bend_edges(item, &nodes[t][e * n_nodes], order);
          }
        }
      }

      const Path &file;
      const bool entities_are_groups;
      const Curves curves;
      /** By entity: the ends of its lines. */
      std::map<int, std::set<unsigned int>> nodes_on_curves;
      NodeOfTag node_of_tag;
      /** Those of the cells of higher order, by their keys. */
      std::unordered_set<std::uint64_t> seen_edges;
    };

    /** A script may mesh its model and then change it. Gmsh would keep the old nodes. */
    bool
    is_mesh_outdated()
    {
      gmsh::vectorpair entities;
      gmsh::model::getEntities(entities);
      return std::any_of(entities.begin(), entities.end(), [](const std::pair<int, int> &entity) {
        const auto [dimension, tag] = entity;
        if (dimension == 1)
        {
          std::vector<int> types;
          gmsh::model::mesh::getElementTypes(types, dimension, tag);
          return types.empty();
        }
        if (dimension != 0)
          return false;
        std::vector<std::size_t> tags;
        std::vector<double> of_node;
        std::vector<double> of_point;
        std::vector<double> ignored;
        gmsh::model::mesh::getNodes(tags, of_node, ignored, dimension, tag, false, false);
        gmsh::model::getValue(dimension, tag, {}, of_point);
        return of_node != of_point;
      });
    }

    /** Gmsh sees only chords, so it must mesh more finely where the curves would fold its cells. */
    RawMesh
    mesh_along_curves(const Path &file, const Path &copy, const Curves curves)
    {
      constexpr unsigned int most_rounds = 12;
      constexpr unsigned int most_rounds_for_lost_edges = 6;
      constexpr std::size_t many_cells = 200000;
      const GmshCurves of_script(copy.parent_path());
      SizeField sizes;
      unsigned int n_losses = 0;
      std::size_t n_nodes_before = 0;
      for (unsigned int round = 0;; ++round)
      {
        GmshModel model(file, false, curves);
        const bool has_changed =
          std::exchange(n_nodes_before, model.mesh.nodes.size()) != model.mesh.nodes.size();
        model.follow_curves(of_script);
        n_losses += model.has_lost_edges ? 1 : 0;
        if (model.requests.empty() || !has_changed || round == most_rounds ||
            n_losses > most_rounds_for_lost_edges || model.mesh.cells.size() > many_cells)
        {
          if (model.fault)
            refuse_mesh(file,
                        *model.fault + ". Mesh more finely there, or set Mesh/Curves = polygon.");
          return std::move(model.mesh);
        }
        sizes.add(model.requests);
        in_gmsh(file, copy, [&] {
          double factor = 1;
          gmsh::option::getNumber("Mesh.MeshSizeFactor", factor);
          gmsh::option::setNumber("Mesh.MeshSizeMin", 0);
          gmsh::option::setNumber("Mesh.SecondOrderLinear", 0);
          // Gmsh shakes the nodes by this share of the model. Its default tangles a sharp tip.
          gmsh::option::setNumber("Mesh.RandomFactor", 1e-11);
          // Newer versions pass their own size too, and take the answer as it is.
          gmsh::model::mesh::setSizeCallback([&, factor](const int dimension, const int entity,
                                                         const double x, const double y, double,
                                                         const auto... own) {
            const double share = dimension == 1 ? of_script.share_of_length(entity) : 1;
            return std::min({share * sizes({x, y}) / factor, own...});
          });
          gmsh::model::mesh::clear();
          gmsh::model::mesh::generate(2);
        });
      }
    }
  } // namespace

  RawMesh
  read_gmsh_mesh(const std::string &content,
                 const Path &file,
                 const Path &scratch,
                 const Curves curves)
  {
    // Gmsh would take any other start for a script.
    const std::size_t start = content.find("$MeshFormat");
    if (start == std::string::npos)
      refuse_mesh(file, "it has no $MeshFormat. Export it in Gmsh's format 2.2 or 4.1.");
    if (content.find("$EndElements") == std::string::npos)
      refuse_mesh(file, "it is truncated: it ends before $EndElements. Copy or export it again.");
    const Path copy = scratch / "mesh.msh";
    write_file(copy, content.substr(start));
    // Format 2 gives each element its own group, while the API gives groups per entity only.
    const bool is_format_2 = trimmed(content.substr(start + 11, 8)).rfind('2', 0) == 0;
    start_gmsh();
    in_gmsh(file, copy, [&] {
      gmsh::option::setNumber("Mesh.SwitchElementTags", is_format_2 ? 1 : 0);
      gmsh::merge(copy);
    });
    return GmshModel(file, is_format_2, curves).mesh;
  }

  RawMesh
  mesh_gmsh_script(const Path &file, const Path &scratch, const Curves curves)
  {
    Messages warnings;
    const Path copy = scratch / "script.geo";
    write_file(copy, safe_gmsh_script(file, curves, warnings));
    gmsh::vectorpair volumes;
    gmsh::vectorpair surface_groups;
    start_gmsh();
    in_gmsh(file, copy, [&] {
      gmsh::open(copy);
      gmsh::model::getEntities(volumes, 3);
      gmsh::model::getPhysicalGroups(surface_groups, 2);
      if (!volumes.empty())
        return;
      if (is_mesh_outdated())
        gmsh::model::mesh::clear();
      gmsh::model::mesh::generate(2);
    });
    if (!volumes.empty())
      refuse_mesh(
        file,
        "it describes a 3D body, and Midside solves in two dimensions. Keep one planar surface.");
    RawMesh mesh = mesh_along_curves(file, copy, curves);
    // Gmsh itself saves only the surfaces in physical groups, if there are any.
    const auto ungrouped =
      std::stable_partition(mesh.cells.begin(), mesh.cells.end(),
                            [](const RawMesh::Item &cell) { return !cell.groups.empty(); });
    if (!surface_groups.empty() && ungrouped != mesh.cells.end())
    {
      mesh.cells.erase(ungrouped, mesh.cells.end());
      warnings.emplace_back("The surfaces that are in no physical group are left out, as Gmsh does "
                            "when it saves a mesh.");
    }
    mesh.warnings.insert(mesh.warnings.end(), warnings.begin(), warnings.end());
    return mesh;
  }
} // namespace midside

#else

namespace midside
{
  RawMesh
  read_gmsh_mesh(const std::string & /*content*/,
                 const Path &file,
                 const Path &scratch,
                 const Curves curves)
  {
    return mesh_gmsh_script(file, scratch, curves);
  }

  RawMesh
  mesh_gmsh_script(const Path &file, const Path & /*scratch*/, Curves /*curves*/)
  {
    refuse_mesh(file, "this build of Midside has no Gmsh. Rebuild it with -DGMSH_DIR=..., or "
                      "export the mesh as UNV or VTK.");
  }
} // namespace midside

#endif
