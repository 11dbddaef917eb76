#pragma once

#include <string>

namespace midside
{
  /** The section Mesh. doc/parameters.md describes each field under its key. */
  struct MeshParameters
  {
    /** A mesh file; empty for the grid of the next four fields. */
    std::string file;
    /** The grid lines in x, rising. */
    std::string x_coordinates = "0, 1";
    /** The grid lines in y, rising. */
    std::string y_coordinates = "0, 1";
    /** Cells per interval of the grid, in x and in y; or "automatic". */
    std::string subdivisions = "1, 1";
    /** A condition on the centres of the grid cells to drop. */
    std::string exclude;
    /** "name: condition; ..." on the centres of cells. */
    std::string regions;
    /** "name: condition; ..." on the midpoints of boundary edges. */
    std::string boundaries;
    /** "name: centre x, centre y; ..." for boundaries and interfaces that are arcs. */
    std::string circles;
    /** How quadrilaterals become triangles: "rising", "falling", "radial" or "crossed". */
    std::string diagonals = "rising";
    /** Uniform refinements that make the start mesh. */
    unsigned int initial_refinement = 0;
    /** "new x, new y": formulas that move the vertices. */
    std::string transformation;
    /** The random shift of each inner vertex, as a share of its shortest edge. */
    double distortion = 0;
    /** Of the distortion. */
    unsigned int seed = 1;
    /** "exact" to follow the curves of the file and the circles, or "polygon". */
    std::string curves = "exact";
  };
} // namespace midside
