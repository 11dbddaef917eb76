#pragma once

#include <string>

namespace midside
{
  /** The section Problem, for -div(A grad u) + b . grad u + c u = f. The fields hold formulas. */
  struct ProblemParameters
  {
    std::string constants;
    std::string diffusion = "1";
    std::string diffusion_file;
    std::string diffusion_shape;
    std::string convection = "0, 0";
    std::string reaction = "0";
    std::string source = "0";
    std::string dirichlet;
    std::string neumann;
    std::string robin;
    std::string exact_solution;
    std::string exact_gradient;
    std::string singular_points;
  };
} // namespace midside
