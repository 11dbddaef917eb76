#pragma once

#include <string>

namespace midside
{
  /** The section Problem, for -div(A grad u) + b . grad u + c u = f. The fields hold formulas. */
  struct ProblemParameters
  {
    /** Names for all formulas, as in "eps = 0.05, k = 2*pi". */
    std::string constants;
    /** A: a scalar, or "a11, a12, a22". Piecewise by region, as are b, c and f. */
    std::string diffusion = "1";
    /** The name of a file that gives A as a map of cell values. */
    std::string diffusion_file;
    /** "columns, rows" of that map, where the file does not show them. */
    std::string diffusion_shape;
    /** b, with two components. */
    std::string convection = "0, 0";
    /** The coefficient c. */
    std::string reaction = "0";
    /** f; "exact" derives it from the exact solution. */
    std::string source = "0";
    /** The value of u. Piecewise by boundary, as are the next two. */
    std::string dirichlet;
    /** The flux n . A grad u, with the outer normal n. */
    std::string neumann;
    /** "alpha, g" in n . A grad u + alpha u = g. */
    std::string robin;
    /** Optional, for the true errors. */
    std::string exact_solution;
    /** Optional: by default the exact solution is differentiated. */
    std::string exact_gradient;
    /** Has no effect: the singularities of a formula are found without it. */
    std::string singular_points;
    /** "alpha, ambient" in n . A grad u = alpha (ambient - u). Piecewise by boundary. */
    std::string transfer{};
    /** "plane", or "axisymmetric" about x = 0. */
    std::string geometry = "plane";
    /** "label: value; ...": A for each grey level or label of the map. */
    std::string phases{};
  };
} // namespace midside
