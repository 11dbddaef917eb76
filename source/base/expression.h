#pragma once

#include "base/types.h"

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
    r,
    phi,
    add,
    subtract,
    multiply,
    chain, ///< a product in which 0 * infinity = 0, for the chain rule
    divide,
    power, ///< with a constant exponent
    function,
    atan2,
    abs,
    minimum,
    floor,
    positive, ///< 1 if the argument is positive, else 0
    equal,
    select,
    lookup
  };

  class Expression;

  /** Gauss points still notice a singularity from an interval that is this many times its distance
   * long. */
  constexpr double gentle_reach = 8;

  /** A smooth function of one argument, with all that formulas need to know of it. */
  struct Function
  {
    const char *name;
    double (*value)(double);
    Expression (*derivative)(const Expression &);
    /** Whether Gauss points on an interval see all that the function does there. */
    bool (*is_gentle)(double low, double high);
    /** Where it reaches its largest value, 1; NaN for a monotone function. */
    double peak;
    /** A wave has the period 2 pi; any other function with a peak falls to both sides of it. */
    bool is_wave = false;
    /** Whether it is positive, and falls exponentially somewhere. */
    bool dies_away = false;
  };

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
   * A real function of the position and the boundary normal, as a tree.
   *
   * The guarantee needs exact derivatives of the data and enclosures of their range on a cell.
   * muparser, behind deal.II's FunctionParser, offers neither; hence this class.
   */
  class Expression
  {
  public:
    struct Node
    {
      Operation operation = Operation::constant;
      std::vector<Expression> arguments;
      double number = 0; ///< the constant, or the exponent
      const Function *function = nullptr;
      std::shared_ptr<const ValueTable> table;
    };

    Expression(double constant = 0);
    explicit Expression(Operation operation, std::vector<Expression> arguments = {});

    /** Folds constants, and drops terms and factors without effect. */
    explicit Expression(Node node);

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

    /** The derivative in the direction (@p dx, @p dy), on each smooth piece. */
    Expression
    derivative(const Expression &dx, const Expression &dy) const;

  private:
    std::shared_ptr<const Node> root;
  };

  /** The result of a node that has arguments, from their values. */
  double
  compute(const Expression::Node &node, double a, double b, double c);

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
  Expression
  select(const Expression &condition, const Expression &a, const Expression &b);

  /** One of functions(), by name. */
  Expression
  call(const std::string &name, const Expression &argument);
} // namespace midside
