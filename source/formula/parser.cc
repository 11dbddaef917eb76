#include "formula/parser.h"

#include "base/text.h"
#include "formula/callables.h"

#include <midside/base/errors.h>

#include <algorithm>
#include <charconv>

namespace midside
{
  namespace
  {
    constexpr std::size_t max_length = 10000;
    constexpr unsigned int max_nesting = 200;

    template <typename Map>
    std::vector<std::string>
    names_in(const Map &map)
    {
      std::vector<std::string> names(map.size());
      std::transform(map.begin(), map.end(), names.begin(),
                     [](const auto &entry) { return entry.first; });
      return names;
    }

    bool
    is_name_letter(const unsigned char letter)
    {
      return std::isalnum(letter) != 0 || letter == '_' || letter > 127;
    }

    /** What deal.II's operators & and | take for true. */
    Expression
    rounds_to_nonzero(const Expression &a)
    {
      return 1 - positive(0.5 - Expression(Operation::abs, {a}));
    }

    /** Recursive descent; the functions stand in the order of rising precedence. */
    class Parser
    {
    public:
      Parser(const std::string &text, const Vocabulary &vocabulary, const std::string &key)
        : text(text)
        , vocabulary(vocabulary)
        , key(key)
      {}

      Arguments
      whole()
      {
        if (text.size() > max_length)
          throw InputError(key, "a formula may have " + std::to_string(max_length) +
                                  " characters at most.");
        Arguments components = list();
        if (position < text.size())
          fail(text[position] == ')'
                 ? "this ')' closes nothing."
                 : "an operator is missing here, or unknown. A product needs '*'.");
        return components;
      }

    private:
      Arguments
      list()
      {
        Arguments items = {conditional()};
        while (accept(","))
          items.push_back(conditional());
        return items;
      }

      Expression
      conditional()
      {
        Expression condition = disjunction();
        if (!accept("?"))
          return condition;
        const Expression if_true = conditional();
        expect(":");
        return select(condition, if_true, conditional());
      }

      Expression
      disjunction()
      {
        Expression e = conjunction();
        while (sees("|"))
          if (accept("||"))
            e = select(e, 1, select(conjunction(), 1, 0));
          else if (accept("|"))
            e = select(rounds_to_nonzero(e), 1, rounds_to_nonzero(conjunction()));
        return e;
      }

      Expression
      conjunction()
      {
        Expression e = comparison();
        while (sees("&"))
          if (accept("&&"))
            e = select(e, select(comparison(), 1, 0), 0);
          else if (accept("&"))
            e = select(rounds_to_nonzero(e), rounds_to_nonzero(comparison()), 0);
        return e;
      }

      Expression
      comparison()
      {
        Expression e = sum();
        if (accept("<="))
          e = 1 - positive(e - sum());
        else if (accept(">="))
          e = 1 - positive(sum() - e);
        else if (accept("<"))
          e = positive(sum() - e);
        else if (accept(">"))
          e = positive(e - sum());
        else if (accept("=="))
          e = equal(e, sum());
        else if (accept("!="))
          e = 1 - equal(e, sum());
        if (sees("<") || sees(">") || sees("=="))
          fail("comparisons cannot be chained. Write 'a < b && b < c'.");
        if (sees("="))
          fail("'=' does not compare. Write '=='.");
        return e;
      }

      Expression
      sum()
      {
        Expression e = product();
        while (sees("+") || sees("-"))
          e = text[position++] == '+' ? e + product() : e - product();
        return e;
      }

      Expression
      product()
      {
        Expression e = factor();
        while (sees("*") || sees("/"))
          e = text[position++] == '*' ? e * factor() : e / factor();
        return e;
      }

      Expression
      factor()
      {
        if (++nesting > max_nesting)
          fail("the formula is nested too deeply.");
        Expression e;
        if (accept("-"))
          e = -factor();
        else if (accept("+"))
          e = factor();
        else if (accept("!"))
          e = select(factor(), 0, 1);
        else
        {
          e = atom();
          if (accept("^") || accept("**"))
            e = power(e, factor());
        }
        --nesting;
        return e;
      }

      Expression
      atom()
      {
        if (accept("("))
        {
          Expression e = conditional();
          if (sees(","))
            fail("a comma cannot stand here. Decimals take a point.");
          expect(")");
          return e;
        }
        const unsigned char first = text[position];
        if (std::isdigit(first) != 0 || first == '.')
          return number();
        if (!is_name_letter(first))
          fail("a number, a name or '(' is expected here.");
        return name();
      }

      Expression
      number()
      {
        double value = 0;
        const auto result = std::from_chars(&text[position], text.data() + text.size(), value);
        if (result.ec != std::errc())
          fail("this is not a number that a computer can hold.");
        position = result.ptr - text.data();
        return value;
      }

      Expression
      name()
      {
        const std::size_t start = position;
        while (is_name_letter(text[position]))
          ++position;
        const std::string word = text.substr(start, position - start);
        const auto callable = callables().find(word);
        const bool is_call = callable != callables().end() && sees("(");
        if (const auto known = vocabulary.find(word); known != vocabulary.end() && !is_call)
          return known->second;
        if (word == "_pi" || word == "_e") // muparser's constants
          return word == "_e" ? std::exp(1.) : pi;
        if (callable == callables().end())
        {
          const auto valid = sees("(") ? names_in(callables()) : names_in(vocabulary);
          position = start;
          if (word == "rand" || word == "rand_seed")
            fail("random numbers are no function of the position, so nothing could be bounded. "
                 "Draw them into a Problem/Diffusion file.");
          if (word == "phi" && vocabulary.is_axisymmetric)
            fail("nothing depends on the angle 'phi' in an axisymmetric problem. The coordinates "
                 "are r = x and z = y.");
          fail("the name " + in_quotes(word) + " is unknown here. " + suggestion(word, valid));
        }
        expect("(");
        const Arguments arguments = list();
        expect(")");
        if (callable->second.n_arguments != Callable::any_number &&
            arguments.size() != callable->second.n_arguments)
        {
          position = start;
          fail(in_quotes(word) + " takes " + std::to_string(callable->second.n_arguments) +
               " argument(s), not " + std::to_string(arguments.size()) + ".");
        }
        return callable->second.build(arguments);
      }

      bool
      sees(const std::string &token)
      {
        while (std::isspace(static_cast<unsigned char>(text[position])) != 0)
          ++position;
        return text.compare(position, token.size(), token) == 0;
      }

      bool
      accept(const std::string &token)
      {
        const bool found = sees(token);
        position += found ? token.size() : 0;
        return found;
      }

      void
      expect(const std::string &token)
      {
        if (!accept(token))
          fail(in_quotes(token) + " is expected here.");
      }

      [[noreturn]] void
      fail(const std::string &cause) const
      {
        throw InputError(key, "in " + in_quotes(text) + ", at position " +
                                std::to_string(position + 1) + ": " + cause);
      }

      const std::string &text;
      const Vocabulary &vocabulary;
      const std::string &key;
      std::size_t position = 0;
      unsigned int nesting = 0;
    };

    bool
    is_name(const std::string &text)
    {
      return !text.empty() && std::isdigit(static_cast<unsigned char>(text[0])) == 0 &&
             std::all_of(text.begin(), text.end(), is_name_letter);
    }
  } // namespace

  void
  check_new_name(const std::string &name, const Vocabulary &constants, const std::string &key)
  {
    if (!is_name(name))
      throw InputError(key, in_quotes(name) + " is no name. It takes letters, digits and '_'.");
    if (with_normal(with_position(constants)).count(name) > 0 ||
        (callables().count(name) > 0 && callables().at(name).is_reserved) || name == "exact")
      throw InputError(key, "the name " + in_quotes(name) + " is taken. Choose another.");
  }

  Vocabulary
  parse_constants(const std::string &text, const std::string &key, const bool is_axisymmetric)
  {
    Vocabulary constants{{{"pi", pi}, {"Pi", pi}}, is_axisymmetric};
    std::string list = text;
    std::replace(list.begin(), list.end(), ';', ',');
    for (const std::string &definition : split(list, ','))
    {
      if (definition.empty())
        continue;
      const std::size_t sign = definition.find('=');
      const std::string name = trimmed(definition.substr(0, sign));
      if (sign == std::string::npos || !is_name(name))
        throw InputError(key, in_quotes(definition) +
                                " is not of the form 'name = value'. Decimals take a point.");
      check_new_name(name, constants, key);
      const double value =
        parse_numbers(trimmed(definition.substr(sign + 1)), constants, key, {1})[0];
      constants[name] = value;
    }
    return constants;
  }

  Vocabulary
  with_position(Vocabulary vocabulary)
  {
    const Expression x(Operation::x);
    const Expression y(Operation::y);
    vocabulary.insert({{"x", x}, {"y", y}});
    for (const auto &function : vocabulary.sampled_functions)
      vocabulary.emplace(
        function->name,
        Expression({Operation::sampled, 0, nullptr, nullptr, function.get()}, {x, y}));
    if (vocabulary.is_axisymmetric)
      vocabulary.insert({{"r", x}, {"z", y}});
    else
      vocabulary.insert({{"r", Expression(Operation::r)}, {"phi", Expression(Operation::phi)}});
    return vocabulary;
  }

  Vocabulary
  with_normal(Vocabulary vocabulary)
  {
    vocabulary.insert({{"nx", Expression(Operation::nx)}, {"ny", Expression(Operation::ny)}});
    return vocabulary;
  }

  std::vector<Expression>
  parse_components(const std::string &text,
                   const Vocabulary &vocabulary,
                   const std::string &key,
                   const std::vector<std::size_t> &counts)
  {
    std::vector<Expression> components = Parser(text, vocabulary, key).whole();
    if (!counts.empty() && std::count(counts.begin(), counts.end(), components.size()) == 0)
    {
      std::vector<std::string> allowed(counts.size());
      std::transform(counts.begin(), counts.end(), allowed.begin(),
                     [](const std::size_t n) { return std::to_string(n); });
      throw InputError(key, in_quotes(text) + " has " + std::to_string(components.size()) +
                              " component(s), but needs " + joined(allowed, " or ") +
                              ". Commas separate components; decimals take a point.");
    }
    for (const Expression &component : components)
      if (component.is_constant() && !std::isfinite(component->number))
        throw InputError(key, in_quotes(text) + " is not finite (NaN or infinity).");
    return components;
  }

  Expression
  parse_expression(const std::string &text, const Vocabulary &vocabulary, const std::string &key)
  {
    return parse_components(text, vocabulary, key, {1})[0];
  }

  std::vector<double>
  parse_numbers(const std::string &text,
                const Vocabulary &constants,
                const std::string &key,
                const std::vector<std::size_t> &counts)
  {
    std::vector<double> numbers;
    for (const Expression &component : parse_components(text, constants, key, counts))
      numbers.push_back(component->number);
    return numbers;
  }
} // namespace midside
