#include "problem/goal.h"

#include "base/text.h"
#include "parameters/options.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    const Options<std::optional<Goal::Kind>> quantities = {
      {"point", Goal::Kind::point},
      {"derivative", Goal::Kind::point},
      {"integral", Goal::Kind::integral},
      {"mean", Goal::Kind::mean},
      {"boundary_mean", Goal::Kind::boundary_mean},
      {"flux", Goal::Kind::flux},
      {"none", std::nullopt}};

    void
    set_weights(std::vector<Formula> &weights,
                const Names &names,
                const std::string &list,
                const std::string &key,
                const Formula &weight)
    {
      bool has_any = false;
      for (const std::string &name : split(list, ';'))
        for (const unsigned int part :
             name.empty() ? std::vector<unsigned int>() : names.find(name, key))
        {
          weights[part] = weight;
          has_any = has_any || names.is_used(part);
        }
      if (!has_any)
        throw InputError(key, list.empty() ? "this goal needs the name of a " + names.kind() + "."
                                           : in_quotes(list) + " holds nothing of the mesh.");
    }
  } // namespace

  void
  declare(Keys &keys, GoalParameters &p)
  {
    keys.section("Goal");
    keys.choice("Quantity", p.quantity, quantities.words(), "The number that the run is for.");
    keys.text("Point", p.point, "`x, y` of a point value or a derivative.");
    keys.text("Direction", p.direction, "The vector e of a derivative, which is e . grad u.");
    keys.text("Region", p.region,
              "The regions of an integral or a mean, with commas between them. Empty for the whole "
              "domain.");
    keys.text("Boundary", p.boundary,
              "The boundaries of a flux or a `boundary_mean`, with commas between them. The flux "
              "is the integral of n . A grad u, with the outer normal n.");
    keys.text("Weight", p.weight,
              "A factor under the integral. A mean divides by the weight's own integral.");
    keys.text("Exact value", p.exact_value, "Optional, for the column `goal_error`.");
    keys.text("List", p.list,
              "`name: kind(place); ...`: several goals in place of the keys above, such as `loss: "
              "flux(bottom); A: point(0, 1); core: mean(steel, copper)`. A weight, or a "
              "derivative's direction, follows the "
              "place after a semicolon. The tolerances apply to each goal.");
  }

  std::optional<Goal::Kind>
  Goal::kind_of(const GoalParameters &parameters)
  {
    return quantities.meaning_of(parameters.quantity);
  }

  std::string
  Goal::quantity_named(const std::string &word, const std::string &key)
  {
    std::vector<std::string> words = quantities.words();
    words.pop_back(); // none
    for (const std::string &known : words)
      if (canonical(known) == canonical(word))
        return known;
    throw InputError(key, in_quotes(word) + " is no kind of goal. The kinds are " + joined(words) +
                            ". The extremes on each boundary are in the report, without a goal.");
  }

  InputError
  Goal::error_in_list(const std::string &name, const std::string &cause)
  {
    return {"Goal/List", "in the goal " + in_quotes(name) + ", " + cause};
  }

  std::string
  Goal::weight_key() const
  {
    return name.empty() ? "Goal/Weight" : "Goal/List (the weight of " + in_quotes(name) + ")";
  }

  Goal::Goal(std::string name,
             const GoalParameters &parameters,
             const Vocabulary &constants,
             const Names &regions,
             const Names &boundaries)
    : name(std::move(name))
    , kind(kind_of(parameters).value())
    , region_weights(regions.size())
    , boundary_weights(boundaries.size())
    , trace_weights(boundaries.size())
  {
    const std::string key = weight_key();
    const bool is_derivative = parameters.quantity == "derivative";
    const bool is_on_boundary = kind == Kind::flux || kind == Kind::boundary_mean;
    const std::string whole = regions.named("all").empty() ? "all" : "the whole domain";
    const std::string &of_cells = parameters.region.empty() ? whole : parameters.region;
    const std::string &of_integral = is_on_boundary ? parameters.boundary : of_cells;
    description = parameters.quantity + "(" +
                  (kind == Kind::point ? parameters.point : of_integral) +
                  (is_derivative ? "; " + parameters.direction : "") +
                  (parameters.weight == "1" ? "" : "; " + parameters.weight) + ")";
    const Vocabulary vocabulary =
      is_on_boundary ? with_normal(with_position(constants)) : with_position(constants);
    const Formula weight(key, {parse_expression(parameters.weight, vocabulary, key)});
    if (kind == Kind::point)
    {
      if (parameters.point.empty())
        throw InputError("Goal/Point", "a point value needs its point, as 'x, y'.");
      if (!weight.components()[0].is(1))
        throw InputError(key, "a point value takes no weight. Its place is written as 'x, y'.");
      const std::vector<double> x = parse_numbers(parameters.point, constants, "Goal/Point", {2});
      point = {x[0], x[1]};
      if (is_derivative)
      {
        const std::vector<double> e =
          parse_numbers(parameters.direction, constants, "Goal/Direction", {2});
        direction = Point(e[0], e[1]);
      }
    }
    else if (kind == Kind::flux)
      set_weights(boundary_weights, boundaries, parameters.boundary, "Goal/Boundary", weight);
    else if (kind == Kind::boundary_mean)
      set_weights(trace_weights, boundaries, parameters.boundary, "Goal/Boundary", weight);
    else
    {
      if (canonical(parameters.region) != "all" && regions.named(parameters.region).empty() &&
          !boundaries.named(parameters.region).empty())
        throw InputError("Goal/Region",
                         in_quotes(parameters.region) +
                           " is a boundary, not a region. Take boundary_mean or flux.");
      if (parameters.region.empty())
        region_weights.assign(regions.size(), weight);
      else
        set_weights(region_weights, regions, parameters.region, "Goal/Region", weight);
    }
    if (!parameters.exact_value.empty())
      exact_value = parse_numbers(parameters.exact_value, constants, "Goal/Exact value", {1})[0];
  }
} // namespace midside
