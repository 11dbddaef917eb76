// UCD, Medit and FreeFEM: lists of nodes, and of cells and lines that have one number each.

#include "base/text.h"
#include "import/formats.h"
#include "import/mesh_builder.h"
#include "import/scanner.h"

namespace midside
{
  namespace
  {
    /** Nodes that count from 1, each with a reference that says nothing of cells or edges. */
    void
    read_listed_nodes(Scanner &in,
                      const std::size_t n,
                      const std::size_t n_coordinates,
                      MeshBuilder &builder)
    {
      for (long label = 1; label <= static_cast<long>(n); ++label)
      {
        builder.add_node(label, in.coordinates(n_coordinates));
        in.integer();
      }
    }

    struct ListedShape
    {
      unsigned int dimension;
      std::size_t n_nodes;
    };

    void
    read_listed_items(Scanner &in,
                      const std::size_t n,
                      const ListedShape &shape,
                      MeshBuilder &builder,
                      RawMesh &mesh)
    {
      for (long number = 1; number <= static_cast<long>(n); ++number)
      {
        RawMesh::Item &item = builder.add_item(shape.dimension, number, in.integers(shape.n_nodes));
        item.groups = {mesh.group(in.integer())};
      }
    }

    /** Gmsh also writes cells of second order under the keywords of the first. */
    ListedShape
    shape_on_next_line(Scanner ahead, const ListedShape &announced)
    {
      const std::size_t n = ahead.at_end() ? 0 : words_of(ahead.line()).size() - 1;
      static const std::set<std::pair<std::size_t, std::size_t>> orders = {
        {2, 3}, {3, 6}, {4, 8}, {4, 9}};
      return {announced.dimension,
              orders.count({announced.n_nodes, n}) > 0 ? n : announced.n_nodes};
    }

    void
    expect_end_of_line(Scanner &in)
    {
      if (const std::string rest = trimmed(std::string(in.line())); !rest.empty() && rest[0] != '#')
        in.refuse(in_quotes(rest) + " is left over. The file is truncated or damaged.");
    }
  } // namespace

  RawMesh
  read_ucd(const std::string &text, const Path &file)
  {
    static const std::map<std::string, ListedShape, std::less<>> shapes = {
      {"pt", {0, 1}},    {"line", {1, 2}}, {"tri", {2, 3}},  {"quad", {2, 4}},
      {"line2", {1, 3}}, {"tri2", {2, 6}}, {"quad2", {2, 8}}};
    Scanner in(text, file, '#');
    RawMesh mesh;
    MeshBuilder builder(mesh, file);
    const std::size_t n_nodes = in.count();
    const std::size_t n_items = in.count();
    in.line(); // the sizes of the results, which follow the mesh
    for (std::size_t n = 0; n < n_nodes; ++n)
    {
      const long label = in.integer();
      builder.add_node(label, in.coordinates(3));
      expect_end_of_line(in);
    }
    for (std::size_t n = 0; n < n_items; ++n)
    {
      const long number = in.integer();
      const long material = in.integer();
      const std::string type(in.word());
      const auto shape = shapes.find(type);
      if (shape == shapes.end())
        in.refuse("the cell type " + in_quotes(type) +
                  " is no line, triangle or quadrilateral. A 3D mesh cannot be used.");
      const auto [dimension, n_labels] = shape->second;
      const std::vector<long> labels = in.integers(n_labels);
      expect_end_of_line(in);
      if (dimension == 2 || (dimension == 1 && !marks_inner_edge(material)))
        builder.add_item(dimension, number, labels).groups = {mesh.group(material)};
    }
    builder.check_nodes();
    orient_as_deal_ii(mesh);
    return mesh;
  }

  RawMesh
  read_medit(const std::string &text, const Path &file)
  {
    static const std::map<std::string, ListedShape> shapes = {
      {"Edges", {1, 2}},   {"Triangles", {2, 3}},   {"Quadrilaterals", {2, 4}},
      {"EdgesP2", {1, 3}}, {"TrianglesP2", {2, 6}}, {"QuadrilateralsQ2", {2, 9}}};
    // Hints for a mesher, with the numbers in each entry; 0 for a vector.
    static const std::map<std::string, std::size_t> hints = {{"Corners", 1},
                                                             {"Ridges", 1},
                                                             {"RequiredVertices", 1},
                                                             {"RequiredEdges", 1},
                                                             {"RequiredTriangles", 1},
                                                             {"RequiredQuadrilaterals", 1},
                                                             {"Normals", 0},
                                                             {"Tangents", 0},
                                                             {"NormalAtVertices", 2},
                                                             {"TangentAtVertices", 2},
                                                             {"TangentAtEdges", 3},
                                                             {"SubDomainFromMesh", 4},
                                                             {"SubDomainFromGeom", 4},
                                                             {"VertexOnGeometricVertex", 2},
                                                             {"VertexOnGeometricEdge", 3},
                                                             {"EdgeOnGeometricEdge", 2}};
    Scanner in(text, file, '#');
    RawMesh mesh;
    MeshBuilder builder(mesh, file);
    std::size_t n_coordinates = 3;
    for (std::string keyword(in.word()); keyword != "End"; keyword = in.word())
      if (keyword == "MeshVersionFormatted" || keyword == "AngleOfCornerBound")
        in.number();
      else if (keyword == "Identifier" || keyword == "Geometry")
      {
        in.at_end();
        in.line();
      }
      else if (keyword == "Dimension")
        n_coordinates = in.integer() == 2 ? 2 : 3;
      else if (keyword == "Vertices")
        read_listed_nodes(in, in.count(), n_coordinates, builder);
      else if (const auto shape = shapes.find(keyword); shape != shapes.end())
      {
        const std::size_t n = in.count();
        read_listed_items(in, n, shape_on_next_line(in, shape->second), builder, mesh);
      }
      else if (const auto hint = hints.find(keyword); hint != hints.end())
        for (std::size_t n = in.count() * (hint->second > 0 ? hint->second : n_coordinates); n > 0;
             --n)
          in.number();
      else if (in.peek() == "0")
        in.word();
      else
        in.refuse(keyword.find("hedra") != std::string::npos
                    ? solid_mesh
                    : not_understood("the keyword " + in_quotes(keyword)));
    builder.check_nodes();
    return mesh;
  }

  RawMesh
  read_freefem(const std::string &text, const Path &file)
  {
    Scanner in(text, file, '#');
    RawMesh mesh;
    MeshBuilder builder(mesh, file);
    const std::array<std::size_t, 3> counts = {{in.count(), in.count(), in.count()}};
    if (Scanner ahead = in; !ahead.at_end() && words_of(ahead.line()).size() != 3)
      ahead.refuse("the file starts like a mesh of FreeFEM, but its nodes are not 'x y label'. A "
                   "3D mesh cannot be used.");
    read_listed_nodes(in, counts[0], 2, builder);
    read_listed_items(in, counts[1], {2, 3}, builder, mesh);
    read_listed_items(in, counts[2], {1, 2}, builder, mesh);
    if (!in.at_end())
      in.refuse("more follows than the first line announces. The file is damaged.");
    builder.check_nodes();
    return mesh;
  }
} // namespace midside
