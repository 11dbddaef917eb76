#pragma once

#include "base/interval.h"
#include "base/types.h"

#include <functional>
#include <memory>

namespace midside
{
  enum class Operation : unsigned char
  {
    constant,
    x,
    y,
    nx,
    ny,
    along, ///< the parameter of a curved edge, from 0 to 1
    r,
    phi,
    add,
    subtract,
    multiply,
    chain, ///< a product in which 0 * infinity = 0, for the chain rule
    divide,
    power, ///< with a constant exponent
    function,
    atan2, ///< from its number less pi to its number plus pi, where it jumps
    angle, ///< the same, where it is known to stay within pi / 2 of its number, and so is smooth
    abs,
    minimum,
    floor,
    positive, ///< 1 if the argument is positive, else 0
    select,   ///< by a condition that is 0 or 1
    lookup,
    /** A SampledFunction of two arguments. With the number 1 or 2, its difference in that one. */
    sampled
  };

  class Expression;

  /** A function near a point c: its first Taylor coefficients f_k, and a bound for the others. */
  struct Series
  {
    double first;
    double second;
    /** At least the sum of |f_k| w^k over k >= 3, for the radius w that was asked for. */
    double tail;
  };

  /** An analytic function of one argument, with all that formulas need to know of it. */
  struct Function
  {
    const char *name;
    double (*value)(double);
    Expression (*derivative)(const Expression &);
    Series (*series)(double c, double w);
    /**
     * Bounds |f'| beyond a distance from 0. None if |f'| is largest at an end of every interval.
     */
    double (*steepest)(double distance) = nullptr;
    Interval domain{-infinity, infinity};
    /** Where it has an extreme, which is 1; NaN for a monotone function. */
    double peak = std::numeric_limits<double>::quiet_NaN();
    /**
     * A wave has the period 2 pi; any other function with a peak is monotone on both sides of it.
     */
    bool is_wave = false;
    /** Whether it is positive, and falls exponentially somewhere. */
    bool dies_away = false;
  };

  /** Of a^exponent at a = @p c. */
  Series
  power_series(double exponent, double c, double w);

  inline bool
  is_natural(const double exponent)
  {
    return exponent > 0 && exponent == std::floor(exponent);
  }

  const Function &
  function_named(const std::string &name);

  const std::vector<Function> &
  functions();

  /** Values on a grid of cells, row by row. */
  struct ValueTable
  {
    std::size_t n_columns = 0;
    std::vector<double> values;

    /** Indices outside the table take the nearest entry. */
    double
    at(double column, double row) const;
  };

  /**
   * A function of which only values are known. Its ranges are guessed from samples, its derivatives
   * are differences, and its integrals have no error bound. So no result is guaranteed once it has
   * been called.
   */
  struct SampledFunction
  {
    std::string name;
    std::function<double(const Point &)> value;
    /** Of the differences. */
    double step;
    mutable bool was_called = false;
  };

  /** An operation with all that it needs beside its arguments. */
  struct Instruction
  {
    Operation operation = Operation::constant;
    double number = 0; ///< the constant, the exponent, or the middle of an angle's range
    const Function *function = nullptr;
    std::shared_ptr<const ValueTable> table{};
    const SampledFunction *sampled = nullptr;
  };

  /**
   * A real function of the position and the boundary normal, as a tree.
   *
   * The guarantee needs exact derivatives of the data and enclosures of their range on a cell.
   * muparser, behind deal.II's FunctionParser, offers neither; hence this class.
   */
  class Expression
  {
  public:
    struct Node : Instruction
    {
      std::vector<Expression> arguments;
    };

    Expression(double constant = 0);
    explicit Expression(Operation operation, std::vector<Expression> arguments = {});

    /** Folds constants, and drops terms and factors without effect. */
    Expression(const Instruction &instruction, std::vector<Expression> arguments);

    const Node *
    operator->() const
    {
      return root.get();
    }

    bool
    is_constant() const
    {
      return root->operation == Operation::constant;
    }

    bool
    is(const double constant) const
    {
      return is_constant() && root->number == constant;
    }

    /**
     * The derivative in the direction (@p dx, @p dy), on each smooth piece. The normal may @p turn
     * counter-clockwise on the way, at that rate.
     */
    Expression
    derivative(const Expression &dx, const Expression &dy, const Expression &turn = 0) const;

  private:
    std::shared_ptr<const Node> root;
  };

  /** The result of an instruction that has arguments, from their values. */
  double
  compute(const Instruction &instruction, double a, double b, double c);

  Expression
  operator+(const Expression &a, const Expression &b);
  Expression
  operator-(const Expression &a, const Expression &b);
  Expression
  operator-(const Expression &a);
  Expression
  operator*(const Expression &a, const Expression &b);
  Expression
  operator/(const Expression &a, const Expression &b);
  Expression
  power(const Expression &base, const Expression &exponent);
  Expression
  positive(const Expression &a);

  /** @p a where the condition is not zero, else @p b. */
  Expression
  select(const Expression &condition, const Expression &a, const Expression &b);

  /** 1 where the two agree to twelve digits, else 0. */
  Expression
  equal(const Expression &a, const Expression &b);
  Expression
  maximum(const Expression &a, const Expression &b);

  /** 1 / (1 + exp(-a)) */
  Expression
  logistic(const Expression &a);

  /** 1 / (1 + a^2), as one function: its series then reaches as far as its poles. */
  Expression
  lorentzian(const Expression &a);

  /** One of functions(), by name. */
  Expression
  call(const std::string &name, const Expression &argument);
} // namespace midside
