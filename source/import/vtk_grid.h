#pragma once

#include "import/raw_mesh.h"

namespace midside
{
  /** The arrays of an unstructured grid, which VTK's legacy and XML formats share. */
  struct VtkGrid
  {
    /** Three coordinates each. */
    std::vector<double> points;
    std::vector<double> connectivity;
    /** Where each cell's points end in `connectivity`. */
    std::vector<double> ends;
    std::vector<double> types;
    /** The cell data that have one component, by name. */
    std::map<std::string, std::vector<double>> cell_arrays;
  };

  /** The groups are the numbers in the array of cell data that has one of the usual names. */
  RawMesh
  mesh_of(const VtkGrid &grid, const Path &file);

  /** The cause for a dataset of another @p type. */
  std::string
  no_unstructured_grid(const std::string &type);
} // namespace midside
