// Meshes a .geo script through Gmsh's API, and makes the edges follow its curves.

#include "base/configuration.h"
#include "base/text.h"
#include "import/formats.h"
#include "import/gmsh_model.h"

#ifdef MIDSIDE_WITH_GMSH

#include <gmsh.h>

namespace midside
{
  namespace
  {
    /** If any surface is in a group, the others are left out in the end, and may lie anywhere. */
    CoordinatePlane
    turn_kept_cells_into_plane(RawMesh &mesh, const Path &file)
    {
      std::vector<RawMesh::Item> grouped;
      std::copy_if(mesh.cells.begin(), mesh.cells.end(), std::back_inserter(grouped),
                   [](const RawMesh::Item &cell) { return !cell.groups.empty(); });
      if (grouped.empty())
        return turn_into_plane(mesh, file);
      std::vector<RawMesh::Item> all = std::exchange(mesh.cells, std::move(grouped));
      const CoordinatePlane plane = turn_into_plane(mesh, file);
      mesh.cells = std::move(all);
      return plane;
    }

    class ScriptMesh : public GmshModel
    {
    public:
      ScriptMesh(const Path &file, const Curves curves)
        : GmshModel(file, false)
        , plane(turn_kept_cells_into_plane(mesh, file))
        , curves(curves)
      {
        bend_cells(mesh, curves, file);
      }

      /** The script's own curves take the place of those of any cells of higher order. */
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

      const CoordinatePlane plane;
      /** Where the curves need smaller cells. */
      std::vector<SizeRequest> requests;
      /** Why the mesh cannot be used without these, if so. */
      std::optional<std::string> fault;
      bool has_lost_edges = false;

    private:
      const Curves curves;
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
      std::optional<GmshCurves> of_script;
      SizeField sizes;
      unsigned int n_losses = 0;
      std::size_t n_nodes_before = 0;
      for (unsigned int round = 0;; ++round)
      {
        ScriptMesh model(file, curves);
        if (!of_script)
          of_script.emplace(copy.parent_path(), model.plane);
        const bool has_changed =
          std::exchange(n_nodes_before, model.mesh.nodes.size()) != model.mesh.nodes.size();
        model.follow_curves(*of_script);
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
          gmsh::model::mesh::setSizeCallback(
            [&, factor, plane = model.plane](const int dimension, const int entity, const double x,
                                             const double y, const double z, const auto... own) {
              const double share = dimension == 1 ? of_script->share_of_length(entity) : 1;
              return std::min({share * sizes(plane({x, y, z})) / factor, own...});
            });
          gmsh::model::mesh::clear();
          gmsh::model::mesh::generate(2);
        });
      }
    }
  } // namespace

  RawMesh
  mesh_gmsh_script(const Path &file, const Path &scratch, const Curves curves)
  {
    Messages warnings;
    const Path copy = scratch / "script.geo";
    write_file(copy, safe_gmsh_script(file, curves, warnings));
    gmsh::vectorpair volumes;
    gmsh::vectorpair surface_groups;
    double factor = 1;
    start_gmsh();
    in_gmsh(file, copy, [&] {
      gmsh::open(copy);
      gmsh::option::getNumber("Mesh.ScalingFactor", factor);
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
    scale(mesh, factor);         // as Gmsh does when it saves
    turn_into_plane(mesh, file); // for its check of the scaled nodes
    mesh.warnings.insert(mesh.warnings.end(), warnings.begin(), warnings.end());
    return mesh;
  }
} // namespace midside

#else

namespace midside
{
  RawMesh
  mesh_gmsh_script(const Path &file, const Path & /*scratch*/, Curves /*curves*/)
  {
    refuse_mesh(file, "this build of Midside has no Gmsh. Rebuild it with -DGMSH_DIR=..., or "
                      "export the mesh as UNV or VTK.");
  }
} // namespace midside

#endif
