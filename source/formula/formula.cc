#include "formula/formula.h"

#include "base/text.h"
#include "formula/common_levels.h"
#include "formula/determinant.h"
#include "formula/expansion.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    std::vector<Expression>
    padded(std::vector<Expression> components)
    {
      Assert(components.size() <= max_components, dealii::ExcInternalError());
      components.resize(max_components);
      return components;
    }
  } // namespace

  Formula::Formula(std::string key, const std::vector<Expression> &components)
  {
    const auto program = std::make_shared<Program>(padded(components));
    std::optional<Values> constant;
    if (std::all_of(components.begin(), components.end(), std::mem_fn(&Expression::is_constant)))
      constant = components_of(*program, program->run({}));
    const bool is_sampled =
      std::any_of(program->steps.begin(), program->steps.end(),
                  [](const Step &step) { return step.operation == Operation::sampled; });
    compiled = std::make_shared<Compiled>(
      Compiled{std::move(key), components, program, constant, is_sampled});
  }

  const std::shared_ptr<const Program> &
  Formula::with_squares() const
  {
    if (!compiled->with_squares)
    {
      auto extended = std::make_shared<Program>(with_common_levels(*program()));
      for (const unsigned int component : Program::Results(extended->results))
        extended->results.push_back(
          component == 0 ? 0 : extended->append({Operation::power, 2}, component));
      compiled->with_squares = extended;
    }
    return compiled->with_squares;
  }

  const std::shared_ptr<const Program> &
  Formula::with_inverse() const
  {
    if (!compiled->with_inverse)
    {
      auto extended = std::make_shared<Program>(with_common_levels(*program()));
      const Program::Results a = extended->results;
      const unsigned int determinant = append_determinant(*extended);
      const auto inverse = [&](const unsigned int step) {
        return extended->append({Operation::power, -1}, step);
      };
      if (a[1] == 0)
      {
        const unsigned int first = inverse(a[0]);
        extended->results.insert(extended->results.end(),
                                 {first, 0, a[2] == a[0] ? first : inverse(a[2])});
      }
      else
      {
        const unsigned int factor = inverse(determinant);
        for (const unsigned int c : {2, 1, 0})
          extended->results.push_back(extended->append({Operation::multiply}, a[c], factor));
      }
      extended->results.push_back(determinant);
      compiled->with_inverse = extended;
    }
    return compiled->with_inverse;
  }

  Values
  Formula::checked(const Values &values, const EvaluationPoint &where) const
  {
    if (!is_finite(values))
      throw InputError(key(), std::string("the formula") +
                                (std::isfinite(values[0]) ? ", or its derivative," : "") +
                                " is not finite (NaN or infinity) at " + short_text(where.x) + ".");
    return values;
  }

  Values
  Formula::operator()(const EvaluationPoint &where) const
  {
    return checked(unchecked(where), where);
  }

  Values
  Formula::unchecked(const EvaluationPoint &where) const
  {
    return compiled->constant ? *compiled->constant
                              : components_of(*program(), program()->run(where));
  }

  Values
  Formula::rounding(const EvaluationPoint &where) const
  {
    const Expansions expansions = expand_at(*program(), where);
    Values result{};
    for (unsigned int c = 0; c < max_components; ++c)
      result[c] = expansions[program()->results[c]].rounding;
    return result;
  }

  bool
  Formula::has_angle_about(const EvaluationPoint &where) const
  {
    const Program::Registers values = program()->run(where);
    return std::any_of(program()->steps.begin(), program()->steps.end(), [&](const Step &step) {
      return step.operation == Operation::atan2 && values[step.arguments[0]] == 0 &&
             values[step.arguments[1]] == 0;
    });
  }

  Values
  Formula::dead_tails(const EvaluationPoint &where) const
  {
    static constexpr double dead = 1e-30; // far below the rounding of the same exponential's peak
    // In a quotient of two such exponentials, their tails are the data.
    constexpr double tiny = 1e-18;
    const Values values = unchecked(where);
    Values tails = components_of(
      *program(),
      program()->run(where, [](const Step &step, std::size_t /*index*/, const double value) {
        return step.operation == Operation::function && step.function->dies_away
                 ? std::max(value, dead)
                 : value;
      }));
    for (unsigned int c = 0; c < max_components; ++c)
      tails[c] = std::abs(tails[c] - values[c]) < tiny ? std::abs(tails[c] - values[c]) : 0;
    return tails;
  }

  Values
  Formula::limit(const EvaluationPoint &where,
                 const EvaluationPoint &nearby,
                 const unsigned int n_components) const
  {
    const Program::Registers frozen = program()->run(nearby);
    const Program::Registers plain = program()->run(where);
    const Program::Registers limits =
      program()->run(where, [&](const Step &step, const std::size_t index, const double value) {
        // An angle also jumps, at its own centre.
        const auto distance = [&](const Program::Registers &at) {
          return std::hypot(at[step.arguments[0]], at[step.arguments[1]]);
        };
        const bool is_centre =
          step.operation == Operation::atan2 && distance(plain) < distance(frozen) / 2;
        return step.can_jump() || is_centre ? frozen[index] : value;
      });
    Values values{};
    // As for r^2 log(r) at the origin, 0 * infinity and 0 / 0 may have a limit.
    for (unsigned int c = 0; c < n_components; ++c)
      values[c] =
        (std::isnan(limits[program()->results[c]]) ? frozen : limits)[program()->results[c]];
    return checked(values, where);
  }
} // namespace midside
