// The rules of differentiation.

#include "formula/expression.h"

#include <map>

namespace midside
{
  namespace
  {
    Expression
    chain(const Expression &outer, const Expression &inner)
    {
      return Expression(Operation::chain, {outer, inner});
    }

    class Differentiation
    {
    public:
      Differentiation(Expression dx, Expression dy, Expression turn)
        : dx(std::move(dx))
        , dy(std::move(dy))
        , turn(std::move(turn))
      {}

      /**
       * Remembers its results, since a tree that shares branches would else cost exponential time.
       */
      Expression
      of(const Expression &e)
      {
        const auto known = results.find(e.operator->());
        return known != results.end() ? known->second : (results[e.operator->()] = by_rule(e));
      }

    private:
      Expression
      by_rule(const Expression &e)
      {
        const std::vector<Expression> &a = e->arguments;
        const Expression x(Operation::x);
        const Expression y(Operation::y);
        const Expression r(Operation::r);
        switch (e->operation)
        {
          case Operation::x:
            return dx;
          case Operation::y:
            return dy;
          case Operation::nx:
            return -chain(turn, Expression(Operation::ny));
          case Operation::ny:
            return chain(turn, Expression(Operation::nx));
          case Operation::r:
            return chain(1 / r, chain(x, dx) + chain(y, dy));
          case Operation::phi:
            return chain(power(r, -2), chain(x, dy) - chain(y, dx));
          case Operation::add:
            return of(a[0]) + of(a[1]);
          case Operation::subtract:
            return of(a[0]) - of(a[1]);
          case Operation::multiply:
          case Operation::chain:
            return chain(a[1], of(a[0])) + chain(a[0], of(a[1]));
          case Operation::divide:
            return chain(1 / a[1], of(a[0]) - chain(e, of(a[1])));
          case Operation::power:
            // Without the factor 1 / r, which r^2 does not need.
            if (a[0]->operation == Operation::r)
              return chain(e->number * power(r, e->number - 2), chain(x, dx) + chain(y, dy));
            return chain(e->number * power(a[0], e->number - 1), of(a[0]));
          case Operation::function:
            return chain(e->function->derivative(a[0]), of(a[0]));
          case Operation::atan2:
            return chain(1 / (power(a[0], 2) + power(a[1], 2)),
                         chain(a[1], of(a[0])) - chain(a[0], of(a[1])));
          case Operation::abs:
            return select(positive(a[0]), of(a[0]), -of(a[0]));
          case Operation::minimum:
            return select(positive(a[0] - a[1]), of(a[1]), of(a[0]));
          case Operation::select:
            return select(a[0], of(a[1]), of(a[2]));
          case Operation::sampled:
            return central_difference(e);
          default:
            return 0;
        }
      }

      Expression
      central_difference(const Expression &e)
      {
        const std::vector<Expression> &a = e->arguments;
        Instruction instruction = *e.operator->();
        // Along an axis it is one step, whose range is then sampled as a whole.
        if (const std::size_t by = of(a[0]).is(0) ? 1 : 0;
            instruction.number == 0 && of(a[1 - by]).is(0))
        {
          instruction.number = by == 0 ? 1 : 2;
          return of(a[by]) * Expression(instruction, a);
        }
        // In the direction itself, so that one along a boundary stays on it.
        const auto moved = [&](const double by) {
          return Expression(instruction, {a[0] + by * of(a[0]), a[1] + by * of(a[1])});
        };
        const double step = instruction.sampled->step;
        return (moved(step) - moved(-step)) / (2 * step);
      }

      Expression dx;
      Expression dy;
      Expression turn;
      std::map<const Expression::Node *, Expression> results;
    };
  } // namespace

  Expression
  Expression::derivative(const Expression &dx, const Expression &dy, const Expression &turn) const
  {
    return Differentiation(dx, dy, turn).of(*this);
  }
} // namespace midside
