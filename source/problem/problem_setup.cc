#include "problem/problem_setup.h"

#include "base/text.h"
#include "problem/coefficient_map.h"
#include "problem/piecewise.h"
#include "problem/split_terms.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    using Components = std::vector<Expression>;

    enum BoundaryKey
    {
      dirichlet,
      neumann,
      robin,
      transfer
    };

    /** By BoundaryKey. */
    std::vector<KeyText>
    condition_keys(const ProblemParameters &parameters)
    {
      return {{"Problem/Dirichlet", parameters.dirichlet},
              {"Problem/Neumann", parameters.neumann},
              {"Problem/Robin", parameters.robin},
              {"Problem/Transfer", parameters.transfer}};
    }

    bool
    is_exact(const std::string &text)
    {
      return canonical(text) == "exact";
    }

    class ProblemReader
    {
    public:
      ProblemReader(const ProblemParameters &parameters,
                    const Vocabulary &constants,
                    const Domain &domain,
                    Messages &warnings)
        : parameters(parameters)
        , domain(domain)
        , warnings(warnings)
        , in_domain(with_position(constants))
        , on_boundary(with_normal(in_domain))
      {
        problem.op.is_axisymmetric = constants.is_axisymmetric;
        problem.sampled_functions = constants.sampled_functions;
        read_coefficients(constants);
        read_exact_solution();
        read_source();
        read_boundaries();
        problem.op.split = split_terms(problem.op, given_lower_order, given_alphas);
      }

      Problem problem;

    private:
      /** Regions that are not named get @p otherwise; if that is empty, they are an error. */
      std::vector<std::string>
      by_region(const std::string &key, const std::string &text, const std::string &otherwise)
      {
        std::vector<std::string> values;
        for (const AssignedValue &choice :
             choose({{key, text}}, domain.regions, otherwise, warnings))
          values.push_back(choice.value);
        return values;
      }

      std::vector<Components>
      parse_by_region(const std::string &key,
                      const std::string &text,
                      const std::vector<std::size_t> &counts,
                      const std::string &otherwise = "")
      {
        std::vector<Components> values;
        for (const std::string &value : by_region(key, text, otherwise))
          values.push_back(value.empty() ? Components(counts[0], 1.)
                                         : parse_components(value, in_domain, key, counts));
        return values;
      }

      Formula
      weighted(const Formula &given) const
      {
        Components components;
        for (const Expression &component : given.components())
          components.push_back(problem.op.weighted(component));
        return problem.op.is_axisymmetric ? Formula(given.key(), components) : given;
      }

      void
      read_coefficients(const Vocabulary &constants)
      {
        Operator &op = problem.op;
        if (!parameters.diffusion_file.empty())
        {
          const CoefficientMap map =
            read_coefficient_map(parameters, constants, domain.lower, domain.upper, warnings);
          op.material.assign(domain.regions.size(), map.diffusion);
          problem.map = map.outline;
        }
        else if (!parameters.phases.empty())
          throw InputError("Problem/Phases",
                           "it needs Problem/Diffusion file, whose labels it turns into values.");
        else
          for (const Components &a :
               parse_by_region("Problem/Diffusion", parameters.diffusion, {1, 3}))
            op.material.emplace_back("Problem/Diffusion",
                                     a.size() == 3 ? a : Components{a[0], 0, a[0]});
        problem.wording.materials =
          parameters.diffusion_file.empty()
            ? by_region("Problem/Diffusion", parameters.diffusion, "")
            : std::vector<std::string>(domain.regions.size(), "the map in Diffusion file");
        for (const Formula &material : op.material)
          op.diffusion.push_back(weighted(material));

        const auto b = parse_by_region("Problem/Convection", parameters.convection, {2}, "0, 0");
        const auto c = parse_by_region("Problem/Reaction", parameters.reaction, {1}, "0");
        for (unsigned int region = 0; region < domain.regions.size(); ++region)
        {
          const bool convects = !b[region][0].is(0) || !b[region][1].is(0);
          const bool reacts = !c[region][0].is(0);
          op.has_convection = op.has_convection || (convects && domain.regions.is_used(region));
          op.has_reaction = op.has_reaction || (reacts && domain.regions.is_used(region));
          const std::string key =
            convects ? std::string("Problem/Convection") + (reacts ? " or Reaction" : "")
                     : "Problem/Reaction";
          given_lower_order.emplace_back(key, Components{b[region][0], b[region][1], c[region][0]});
          op.lower_order.push_back(weighted(given_lower_order.back()));
        }
      }

      void
      read_exact_solution()
      {
        const std::string key = "Problem/Exact solution";
        if (parameters.exact_solution.empty() && !parameters.exact_gradient.empty())
          throw InputError("Problem/Exact gradient", "it needs " + key + " too.");
        if (parameters.exact_solution.empty())
          return;
        const auto values = parse_by_region(key, parameters.exact_solution, {1});
        std::vector<Components> gradients;
        if (!parameters.exact_gradient.empty())
          gradients = parse_by_region("Problem/Exact gradient", parameters.exact_gradient, {2});
        for (unsigned int region = 0; region < values.size(); ++region)
        {
          const Expression &u = values[region][0];
          const Components gradient = gradients.empty()
                                        ? Components{u.derivative(1, 0), u.derivative(0, 1)}
                                        : gradients[region];
          const std::string either = gradients.empty() ? key : key + " or gradient";
          const Components &a = problem.op.diffusion[region].components();
          // Any odd factor, so that the jumps of the entries do not cancel in their sum.
          constexpr double odd_factor = 0.7;
          problem.exact.push_back(
            {Formula(key, {u}), Formula(either, {u, gradient[0], gradient[1]}),
             Formula(either, {a[0] + a[1] + odd_factor * a[2], gradient[0], gradient[1]})});
          // Its derivatives would be differences across the boundary, and differences of these.
          if (problem.exact.back().with_gradient.is_sampled())
            throw InputError(either, "it must be a formula, without the program's own functions.");
        }
      }

      /** u and its gradient. */
      const Components &
      exact(const unsigned int region, const std::string &key) const
      {
        if (problem.exact.empty())
          throw InputError(key, "the value 'exact' needs Problem/Exact solution.");
        return problem.exact[region].with_gradient.components();
      }

      Components
      exact_flux(const unsigned int region, const std::string &key) const
      {
        const Components &u = exact(region, key);
        const Components &a = problem.op.diffusion[region].components();
        return {a[0] * u[1] + (a[1].is(0) ? 0 : a[1] * u[2]),
                (a[1].is(0) ? 0 : a[1] * u[1]) + a[2] * u[2]};
      }

      Expression
      exact_source(const unsigned int region, const std::string &key) const
      {
        const Components flux = exact_flux(region, key);
        const Components &u = exact(region, key);
        const Components &lower = problem.op.lower_order[region].components();
        Expression f = -flux[0].derivative(1, 0) - flux[1].derivative(0, 1);
        for (unsigned int i = 0; i < 3; ++i)
          f = f + Expression(Operation::chain, {lower[i], u[(i + 1) % 3]});
        return f;
      }

      void
      read_source()
      {
        const std::string key = "Problem/Source";
        for (const std::string &text : by_region(key, parameters.source, "0"))
          problem.data.source.emplace_back(
            key, Components{is_exact(text)
                              ? exact_source(problem.data.source.size(), key)
                              : problem.op.weighted(parse_expression(text, in_domain, key))});
      }

      Expression
      exact_boundary_value(const Condition condition,
                           const Expression &alpha,
                           const unsigned int region,
                           const std::string &key) const
      {
        const Expression &u = exact(region, key)[0];
        if (condition == Condition::dirichlet)
          return u;
        const Components flux = exact_flux(region, key);
        const auto times = [](const Expression &a, const Expression &b) {
          return Expression(Operation::chain, {a, b});
        };
        return times(Expression(Operation::nx), flux[0]) +
               times(Expression(Operation::ny), flux[1]) + times(alpha, u);
      }

      void
      add_boundary(const BoundaryKey kind, const std::string &key, std::string text)
      {
        const Condition condition = std::array{Condition::dirichlet, Condition::neumann,
                                               Condition::robin, Condition::robin}[kind];
        problem.wording.conditions.push_back(
          std::array{"Dirichlet", "Neumann", "Robin", "Transfer"}[kind] + (" " + text));
        Expression alpha = 0;
        if (condition == Condition::robin)
        {
          const std::vector<std::string> parts = split(text, ',');
          if (parts.size() != 2)
            throw InputError(key, in_quotes(text) + " must be of the form 'alpha, " +
                                    (kind == transfer ? "ambient'." : "g'."));
          alpha = parse_expression(parts[0], on_boundary, key);
          text = parts[1];
        }
        given_alphas.emplace_back(key, Components{alpha});
        alpha = problem.op.weighted(alpha);
        // A Robin condition with alpha = 0 is a Neumann one, and may leave the solution floating.
        problem.op.conditions.push_back(
          condition == Condition::robin && alpha.is(0) ? Condition::neumann : condition);
        problem.op.robin_coefficient.emplace_back(key, Components{alpha});
        std::vector<BoundaryData> &data = problem.data.boundary.emplace_back();
        if (!is_exact(text))
        {
          const Expression given = parse_expression(text, on_boundary, key);
          const Expression factor = kind == transfer ? alpha : problem.op.weighted(1);
          data.assign(domain.regions.size(),
                      {key, kind == dirichlet || given.is(0) ? given : factor * given});
        }
        for (unsigned int region = data.size(); region < domain.regions.size(); ++region)
          data.emplace_back(key, exact_boundary_value(condition, alpha, region, key));
      }

      /** A condition may cover the axis with more, or say that nothing flows through it. */
      void
      refuse_conditions_on_axis(const KeyText &given, const bool is_flux) const
      {
        const Names &names = domain.boundaries;
        const auto lies_on_axis = [&](const std::string &name) {
          std::set<bool> answers;
          for (unsigned int part = 0; part < names.size(); ++part)
            for (const std::string &other : names.names_of(part))
              if (names.is_used(part) && canonical(other) == canonical(unquoted(name)))
                answers.insert(domain.axis.count(part) > 0);
          return answers == std::set{true};
        };
        for (const auto &[list, value] : parse_named_values(given.text, given.key))
          for (const std::string &name : split(list, ','))
            if (lies_on_axis(name) && !(is_flux && (is_exact(value) || to_number(value) == 0.)))
              throw InputError(given.key, in_quotes(name) +
                                            " lies on the axis, which is inside the body and takes "
                                            "no condition. Leave it out.");
      }

      void
      read_boundaries()
      {
        std::vector<KeyText> keys = condition_keys(parameters);
        for (const BoundaryKey kind : {dirichlet, neumann, robin, transfer})
          refuse_conditions_on_axis(keys[kind], kind == neumann);
        if (std::all_of(keys.begin(), keys.end(),
                        [](const KeyText &key) { return key.text.empty(); }))
          keys[0] = problem.exact.empty() ? KeyText{keys[0].key, "0"}
                                          : KeyText{"Problem/Exact solution", "exact"};
        Operator &op = problem.op;
        for (const AssignedValue &choice :
             choose(keys, domain.boundaries, "", warnings, domain.axis))
        {
          const unsigned int boundary = op.conditions.size();
          const bool is_used = domain.boundaries.is_used(boundary);
          const auto kind =
            domain.axis.count(boundary) > 0 ? neumann : static_cast<BoundaryKey>(choice.source);
          add_boundary(kind, keys[kind].key, choice.value.empty() ? "0" : choice.value);
          op.has_dirichlet =
            op.has_dirichlet || (is_used && op.conditions.back() == Condition::dirichlet);
          op.has_robin = op.has_robin || (is_used && op.conditions.back() == Condition::robin);
        }
        if (op.is_floating() && op.has_convection)
          throw InputError("Problem/Convection",
                           "with Neumann conditions alone and no reaction, a solution exists only "
                           "for special data. Add a Dirichlet or Robin boundary.");
      }

      const ProblemParameters &parameters;
      const Domain &domain;
      Messages &warnings;
      const Vocabulary in_domain;
      const Vocabulary on_boundary;
      /** Without the weight. */
      std::vector<Formula> given_lower_order;
      std::vector<Formula> given_alphas;
    };
  } // namespace

  std::vector<std::string>
  names_in_conditions(const ProblemParameters &parameters)
  {
    std::vector<std::string> names;
    for (const auto &[key, text] : condition_keys(parameters))
      for (const NamedValue &entry : parse_named_values(text, key))
        names.push_back(entry.name);
    return names;
  }

  Problem
  make_problem(const ProblemParameters &parameters,
               const Vocabulary &constants,
               const Domain &domain,
               const std::optional<unsigned int> n_quadrature_points,
               const Accuracy &accuracy,
               Messages &warnings)
  {
    Problem problem = ProblemReader(parameters, constants, domain, warnings).problem;
    // Enclosures find every singularity, so these points are only checked.
    for (const std::string &text : split(parameters.singular_points, ';'))
      if (!text.empty())
        parse_numbers(text, constants, "Problem/Singular points", {2});
    problem.adaptive_quadrature = Integrator(accuracy);
    problem.strict_quadrature = problem.adaptive_quadrature.with_accuracy(Accuracy::for_goals());
    problem.load_quadrature = problem.adaptive_quadrature.unrecorded(n_quadrature_points);
    problem.error_quadrature =
      problem.adaptive_quadrature.unrecorded(n_quadrature_points, Accuracy::for_values());
    return problem;
  }
} // namespace midside
