#pragma once

#include "formula/program.h"

#include <optional>

namespace midside
{
  constexpr unsigned int max_components = 3;
  using Values = std::array<double, max_components>;

  inline bool
  is_finite(const Values &values)
  {
    return std::isfinite(values[0] + values[1] + values[2]);
  }

  /** Up to three expressions, compiled. Copies are cheap. */
  class Formula
  {
  public:
    /** @p key names the formula in errors. */
    explicit Formula(std::string key = "", const std::vector<Expression> &components = {0.});

    /**
     * The same, marked as one whose finite ranges are to be believed. Else, where a formula stays
     * rough down to rounding, the Integrator suspects a singularity just beyond a rounded cut.
     */
    Formula
    with_trusted_ranges() const
    {
      Formula trusted = *this;
      trusted.is_trusted = true;
      return trusted;
    }

    bool
    has_trusted_ranges() const
    {
      return is_trusted;
    }

    /** An InputError if a value is not finite. */
    Values
    operator()(const EvaluationPoint &where) const;

    Values
    unchecked(const EvaluationPoint &where) const;

    /**
     * An estimate of how far the values are off, through rounding of the position and the steps.
     */
    Values
    rounding(const EvaluationPoint &where) const;

    /** How much of the values comes from exponentials that have died away, if that is tiny. */
    Values
    dead_tails(const EvaluationPoint &where) const;

    /** Whether an angle in it has its centre exactly there. */
    bool
    has_angle_about(const EvaluationPoint &where) const;

    /**
     * The value at @p where of the branches that hold at @p nearby: a one-sided limit. Components
     * beyond the first @p n_components are 0.
     */
    Values
    limit(const EvaluationPoint &where,
          const EvaluationPoint &nearby,
          unsigned int n_components = max_components) const;

    const std::string &
    key() const
    {
      return compiled->key;
    }

    const std::vector<Expression> &
    components() const
    {
      return compiled->components;
    }

    unsigned int
    n_components() const
    {
      return compiled->components.size();
    }

    bool
    is_constant() const
    {
      return compiled->constant.has_value();
    }

    bool
    is_zero() const
    {
      return compiled->constant == Values{};
    }

    /** Whether it calls a SampledFunction. */
    bool
    is_sampled() const
    {
      return compiled->is_sampled;
    }

    /** Its results are three components; missing ones are 0. */
    const std::shared_ptr<const Program> &
    program() const
    {
      return compiled->program;
    }

    /** Its results are the components, then their squares. */
    const std::shared_ptr<const Program> &
    with_squares() const;

    /**
     * Its results are a11, a12 and a22 of a tensor, those of the inverse up to their signs, and the
     * determinant.
     */
    const std::shared_ptr<const Program> &
    with_inverse() const;

  private:
    struct Compiled
    {
      std::string key;
      std::vector<Expression> components;
      std::shared_ptr<const Program> program;
      /** The values, if they are the same everywhere. */
      std::optional<Values> constant;
      bool is_sampled;
      /** Made when they are first needed. */
      mutable std::shared_ptr<const Program> with_squares{};
      mutable std::shared_ptr<const Program> with_inverse{};
    };

    Values
    checked(const Values &values, const EvaluationPoint &where) const;

    std::shared_ptr<const Compiled> compiled;
    bool is_trusted = false;
  };

  /** The first three results among the values of all steps. */
  inline Values
  components_of(const Program &program, const Program::Registers &registers)
  {
    return {{registers[program.results[0]], registers[program.results[1]],
             registers[program.results[2]]}};
  }
} // namespace midside
