#pragma once

#include "formula/formula.h"
#include "formula/parser.h"
#include "parameters/keys.h"
#include "parameters/names.h"

#include <midside/base/errors.h>
#include <midside/postprocess/goal_parameters.h>

namespace midside
{
  void
  declare(Keys &keys, GoalParameters &p);

  /** A number that a user wants from the solution: the section Goal or an entry of its list. */
  struct Goal
  {
    enum class Kind
    {
      point,
      integral,
      mean,
      boundary_mean,
      flux
    };

    /** Empty if the parameters ask for no goal. */
    static std::optional<Kind>
    kind_of(const GoalParameters &parameters);

    /** The word of Goal/Quantity for a kind in a list; an InputError about @p key if none. */
    static std::string
    quantity_named(const std::string &word, const std::string &key);

    static InputError
    error_in_list(const std::string &name, const std::string &cause);

    /** The parameters must have a quantity. */
    Goal(std::string name,
         const GoalParameters &parameters,
         const Vocabulary &constants,
         const Names &regions,
         const Names &boundaries);

    /** About one of the section's keys, or about the list that the goal stands in. */
    InputError
    error(const std::string &key, const std::string &cause) const
    {
      return name.empty() ? InputError(key, cause) : error_in_list(name, cause);
    }

    /** What its weights are called in errors and caveats. */
    std::string
    weight_key() const;

    /** Empty outside a list. */
    std::string name;
    /** As an entry of a list, such as "flux(top)". */
    std::string description;
    Kind kind;
    Point point;
    /** Of a point goal that is the derivative e . grad u, and not the value. */
    std::optional<Vector2> direction;
    /** So far outside a cell, the point still counts as lying on it. */
    double point_rounding = 0;
    /** Of u by region; of the flux and of u by boundary. They are zero outside the goal. */
    std::vector<Formula> region_weights;
    std::vector<Formula> boundary_weights;
    std::vector<Formula> trace_weights;
    std::optional<double> exact_value;
  };
} // namespace midside
