#pragma once

#include <string>

namespace midside
{
  /** The section Mesh. doc/parameters.md describes each field under its key. */
  struct MeshParameters
  {
    std::string file;
    std::string x_coordinates = "0, 1";
    std::string y_coordinates = "0, 1";
    std::string subdivisions = "1, 1";
    std::string exclude;
    std::string regions;
    std::string boundaries;
    std::string circles;
    std::string diagonals = "rising";
    unsigned int initial_refinement = 0;
    std::string transformation;
    double distortion = 0;
    unsigned int seed = 1;
  };
} // namespace midside
