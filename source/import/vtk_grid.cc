#include "import/vtk_grid.h"

#include "base/text.h"
#include "import/mesh_builder.h"

namespace midside
{
  namespace
  {
    /** Empty if the grid has none. Warns of other arrays that look like groups. */
    std::string
    name_of_group_array(const VtkGrid &grid, const Path &file, Messages &warnings)
    {
      // Of deal.II, MFEM, Gmsh, meshio, OpenGeoSys, FEniCS, ParaView and others, by preference.
      static const std::vector<std::string> usual = words_of(
        "MaterialID material gmsh:physical CellEntityIds MaterialIDs materials mat_id attribute "
        "medit:ref nastran:ref avsucd:material tetgen:ref region regions RegionId subdomains "
        "subdomain_id cell_tags name_to_read PhysicalIds physical marker markers label labels "
        "ElementBlockIds ObjectId BlockId gmsh:geometrical");
      for (const std::string &wanted : usual)
        for (const auto &[name, values] : grid.cell_arrays)
          if (canonical(name) == canonical(wanted))
          {
            if (!std::all_of(values.begin(), values.end(), is_whole))
              refuse_mesh(file, "its cell data " + in_quotes(name) +
                                  " must be whole numbers, since they give the regions.");
            return name;
          }
      for (const auto &[name, values] : grid.cell_arrays)
        if (std::all_of(values.begin(), values.end(), is_whole) &&
            std::adjacent_find(values.begin(), values.end(), std::not_equal_to<>()) != values.end())
          warnings.push_back("The mesh's cell data " + in_quotes(name) +
                             " are not used. If they give the regions, rename them to MaterialID.");
      return "";
    }

    /** The dimension of a cell of VTK's @p type with @p n_points. */
    unsigned int
    dimension_of_vtk_cell(const long type, const std::size_t n_points, const Path &file)
    {
      static const std::set<std::pair<long, std::size_t>> lines = {
        {3, 2}, {21, 3}, {68, 2}, {68, 3}};
      static const std::set<std::pair<long, std::size_t>> cells = {
        {5, 3},  {7, 3},  {7, 4},  {8, 4},  {9, 4},  {22, 6}, {23, 8},
        {28, 9}, {34, 7}, {69, 3}, {69, 6}, {70, 4}, {70, 9}};
      if (type == 1 || type == 2)
        return 0;
      if (type == 4 || lines.count({type, n_points}) > 0)
        return 1;
      if ((type >= 10 && type <= 16) || (type >= 24 && type <= 27) || type == 29)
        refuse_mesh(file, solid_mesh);
      if (cells.count({type, n_points}) == 0)
        refuse_mesh(file, "it has a cell of the type " + std::to_string(type) + " with " +
                            std::to_string(n_points) +
                            " points. Only lines, triangles and quadrilaterals of first and "
                            "second order can be read.");
      return 2;
    }

    void
    check_sizes(const VtkGrid &grid, const Path &file)
    {
      const std::size_t n = grid.types.size();
      if (grid.ends.size() != n ||
          (n > 0 && grid.ends.back() != double(grid.connectivity.size())) ||
          std::any_of(grid.cell_arrays.begin(), grid.cell_arrays.end(),
                      [&](const auto &array) { return array.second.size() != n; }))
        refuse_mesh(file,
                    "its arrays disagree on the number of cells. It is truncated or damaged.");
      const auto are_whole = [](const std::vector<double> &array) {
        return std::all_of(array.begin(), array.end(), is_whole);
      };
      if (!are_whole(grid.connectivity) || !are_whole(grid.ends) || !are_whole(grid.types) ||
          !std::is_sorted(grid.ends.begin(), grid.ends.end()) || (n > 0 && grid.ends[0] < 0))
        refuse_mesh(file, "its list of cells is damaged. Export it again.");
    }
  } // namespace

  RawMesh
  mesh_of(const VtkGrid &grid, const Path &file)
  {
    constexpr long poly_line = 4;
    constexpr long pixel = 8;
    check_sizes(grid, file);
    RawMesh mesh;
    MeshBuilder builder(mesh, file);
    for (std::size_t i = 0; i + 2 < grid.points.size(); i += 3)
      builder.add_node(static_cast<long>(i / 3),
                       {{grid.points[i], grid.points[i + 1], grid.points[i + 2]}});
    const std::string array = name_of_group_array(grid, file, mesh.warnings);
    for (std::size_t c = 0; c < grid.types.size(); ++c)
    {
      std::vector<long> labels(grid.connectivity.begin() + (c == 0 ? 0 : long(grid.ends[c - 1])),
                               grid.connectivity.begin() + long(grid.ends[c]));
      const auto type = static_cast<long>(grid.types[c]);
      const unsigned int dimension = dimension_of_vtk_cell(type, labels.size(), file);
      const long group = array.empty() ? 0 : static_cast<long>(grid.cell_arrays.at(array)[c]);
      // Gmsh, too, writes -1 for what is in no group.
      const std::vector<unsigned int> groups =
        marks_inner_edge(group) ? std::vector<unsigned int>() : std::vector{mesh.group(group)};
      const long number = static_cast<long>(c) + 1;
      if (type == pixel)
        std::swap(labels[2], labels[3]);
      if (type == poly_line)
        for (std::size_t i = 1; i < labels.size(); ++i)
          builder.add_item(1, number, {labels[i - 1], labels[i]}).groups = groups;
      else if (dimension > 0)
        builder.add_item(dimension, number, labels).groups = groups;
    }
    builder.check_nodes();
    orient_as_deal_ii(mesh);
    return mesh;
  }

  std::string
  no_unstructured_grid(const std::string &type)
  {
    return "it is a VTK dataset of the type " + in_quotes(type) +
           ", and only one unstructured grid can be read. In ParaView, apply Append Datasets and "
           "save the result as VTU.";
  }
} // namespace midside
