#pragma once

#include "base/expression.h"

#include <array>
#include <cstdint>
#include <map>

namespace midside
{
  /** Where a formula is evaluated. The sign of a zero y tells phi = 0 from phi = 2 pi. */
  struct Site
  {
    Point x;
    Vector2 normal;
  };

  constexpr unsigned int max_components = 3;
  using Values = std::array<double, max_components>;

  /** One bit for each place at which a formula changes its branch: a comparison, abs, min, ... */
  using Switches = std::uint64_t;

  struct Interval
  {
    double low = 0;
    double high = 0;

    double
    width() const
    {
      return high - low;
    }

    double
    magnitude() const
    {
      return std::max(-low, high);
    }
  };

  /** What interval arithmetic proves of a formula on a convex region, up to rounding. */
  struct Enclosure
  {
    std::array<Interval, max_components> range;
    /** There may be a singularity, or a feature narrow enough to hide between Gauss points. */
    bool rough = false;
    /** The switches that may flip inside the region. */
    Switches undecided = 0;
  };

  /** Up to three expressions, compiled into one list of steps in which each common part occurs
   * once. */
  class Formula
  {
  public:
    /** @p key names the formula in errors. */
    explicit Formula(std::string key = "", const std::vector<Expression> &components = {0.});

    /** An InputError if a value is not finite. */
    Values
    operator()(const Site &site) const;

    Values
    unchecked(const Site &site) const;

    /**
     * How much of the values may be noise: their change when the position moves by a rounding, and
     * when exponentials that have died away (below 1e-30) are taken for 1e-30.
     */
    Values
    noise(const Site &site) const;

    /** The value at @p site of the branches that hold at @p nearby: a one-sided limit. */
    Values
    limit(const Site &site, const Site &nearby) const;

    Switches
    switches(const Site &site) const;

    /** A convex region: the hull of its corners, which may repeat. */
    using Hull = std::array<Point, 4>;

    /**
     * On @p region. A switch that does not flip in @p core, which is that region less the rounding
     * of the mesh, counts as decided.
     */
    Enclosure
    enclose(const Hull &region, const Hull &core, const Vector2 &normal) const;

    /** For each of the given switches, the gradient of the function at whose zeros it flips. */
    std::vector<Formula>
    switch_gradients(Switches switches) const;

    const std::string &
    key() const
    {
      return program->key;
    }

    const std::vector<Expression> &
    components() const
    {
      return program->components;
    }

    unsigned int
    n_components() const
    {
      return program->components.size();
    }

    bool
    is_constant() const
    {
      return program->constant;
    }

    bool
    is_zero() const;

    struct Step
    {
      const Expression::Node *node;
      Operation operation;
      std::array<unsigned int, 3> arguments; ///< earlier steps
      Switches bit;                          ///< 0 for a step without branches

      bool
      can_jump() const
      {
        return operation == Operation::positive || operation == Operation::equal ||
               operation == Operation::floor;
      }
    };

  private:
    struct Program
    {
      std::string key;
      std::vector<Expression> components;
      std::vector<Step> steps;
      std::array<unsigned int, max_components> results{};
      bool constant = true;
      /** By step; made when they are first needed. */
      mutable std::map<std::size_t, Formula> gradients;
    };

    /** Fills @p registers, and lets adjust(step, index, value) change each result. */
    template <typename Adjustment>
    Values
    run(const Site &site, double *registers, const Adjustment &adjust) const;

    Values
    checked(const Values &values, const Site &site) const;

    std::shared_ptr<const Program> program;
  };

  /** The angle in [0, 2 pi], where 2 pi belongs to y = -0. */
  double
  polar_angle(const Point &x);
} // namespace midside
