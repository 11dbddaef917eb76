#include "problem/coefficient_map.h"

#include "base/text.h"
#include "problem/phases.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    /** A map is laid over the mesh whatever its own coordinates say, so the two should agree. */
    void
    compare_centres(const MapValues &map,
                    const Point &lower,
                    const Point &upper,
                    Messages &warnings)
    {
      for (unsigned int d = 0; d < 2 && map.centres; ++d)
      {
        const Interval &given = (*map.centres)[d];
        const double size = (upper[d] - lower[d]) / map.dimensions[d];
        if (std::abs(given.low - lower[d] - size / 2) + std::abs(upper[d] - size / 2 - given.high) >
            size / 10)
          return warnings.push_back(
            "The map's coordinates are not the centres of equal cells that fill the mesh's "
            "bounding box, from " +
            short_text(lower) + " to " + short_text(upper) +
            ". The map is laid over that box all the same.");
      }
    }
  } // namespace

  CoefficientMap
  read_coefficient_map(const ProblemParameters &parameters,
                       const Vocabulary &constants,
                       const Point &lower,
                       const Point &upper,
                       Messages &warnings)
  {
    if (parameters.diffusion != ProblemParameters().diffusion)
      throw InputError("Problem/Diffusion",
                       "it is set, and so is " + std::string(map_file_key) + ". Keep one of them.");
    MapSource source{parameters.diffusion_file, {}, !parameters.phases.empty()};
    if (!parameters.diffusion_shape.empty())
      source.given_dimensions =
        parse_numbers(parameters.diffusion_shape, constants, map_shape_key, {2, 3});
    if (std::any_of(source.given_dimensions.begin(), source.given_dimensions.end(),
                    [](const double n) { return n < 1 || n != std::floor(n); }))
      throw InputError(map_shape_key,
                       in_quotes(parameters.diffusion_shape) + " must be whole numbers from 1.");
    MapValues map = read_map(source, warnings);
    if (source.has_labels)
      apply_phases(parameters.phases, constants, map, warnings);
    compare_centres(map, lower, upper, warnings);
    const std::vector<double> &dimensions = map.dimensions;
    Problem::MapOutline outline{dimensions[0], dimensions[1], Interval::empty()};
    for (const std::vector<double> *values : {&map.in_x, &map.in_y})
      for (const double value : *values)
        outline.values.include(value);

    // As a formula, the map's jumps are found and integrated over like any others.
    const Expression column(Operation::floor, {(Expression(Operation::x) - lower[0]) *
                                               (dimensions[0] / (upper[0] - lower[0]))});
    const Expression row(Operation::floor, {(upper[1] - Expression(Operation::y)) *
                                            (dimensions[1] / (upper[1] - lower[1]))});
    const auto lookup = [&](const std::vector<double> &values) {
      Instruction instruction{Operation::lookup};
      instruction.table =
        std::make_shared<ValueTable>(ValueTable{static_cast<std::size_t>(dimensions[0]), values});
      return Expression(instruction, {column, row});
    };
    const Expression in_x = lookup(map.in_x);
    return {Formula(map_file_key,
                    {in_x, 0, map.in_y.empty() || map.in_y == map.in_x ? in_x : lookup(map.in_y)}),
            outline};
  }
} // namespace midside
