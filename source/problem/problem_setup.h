#pragma once

#include "formula/parser.h"
#include "parameters/names.h"
#include "problem/problem.h"

#include <midside/problem/problem_parameters.h>

namespace midside
{
  /** What the data must know of the mesh. */
  struct Domain
  {
    const Names &regions;
    const Names &boundaries;
    /** The boundaries on the axis of an axisymmetric problem. */
    const std::set<unsigned int> &axis;
    /** The bounding box. */
    Point lower;
    Point upper;
  };

  /** Parses all formulas, and checks that each region and boundary has just one of each kind. */
  Problem
  make_problem(const ProblemParameters &parameters,
               const Vocabulary &constants,
               const Domain &domain,
               std::optional<unsigned int> n_quadrature_points,
               const Accuracy &accuracy,
               Messages &warnings);

  /** The names, or lists of names, to which the boundary conditions give values. */
  std::vector<std::string>
  names_in_conditions(const ProblemParameters &parameters);
} // namespace midside
