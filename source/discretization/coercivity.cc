#include "discretization/coercivity.h"

#include "base/text.h"
#include "discretization/negligible_terms.h"
#include "formula/cancellation.h"
#include "geometry/hull.h"
#include "quadrature/ranges.h"
#include "quadrature/rule_rounding.h"

#include <unordered_map>

namespace midside
{
  namespace
  {
    std::string
    in_words(const SignFailure &failure, const std::string &term, const std::string &part)
    {
      const std::array<const char *, 3> faults = {{" is negative at ",
                                                   " could not be shown to be at least 0 near ",
                                                   " could not be shown to be bounded near "}};
      return term + faults[static_cast<int>(failure.kind)] + short_text(failure.place) + ", " +
             part + ".";
    }

    /** b . n. A straight edge has its normal as numbers, so that the terms can cancel along it. */
    Expression
    normal_component(const Formula &b, const CellGeometry &cell, const unsigned int e)
    {
      const std::array<Expression, 2> normal =
        cell.is_curved(e) ? std::array{Expression(Operation::nx), Expression(Operation::ny)}
                          : std::array<Expression, 2>{{cell.normal(e, 0)[0], cell.normal(e, 0)[1]}};
      const Expression sum = Expression(Operation::chain, {b.components()[0], normal[0]}) +
                             Expression(Operation::chain, {b.components()[1], normal[1]});
      return cancels_out(sum) ? 0 : sum;
    }

    /** In the quadrilateral that an edge spans with its cell's centre and a point @p beyond it. */
    bool
    may_jump_across(const Formula &formula,
                    const CellGeometry &cell,
                    const unsigned int e,
                    const Point &beyond)
    {
      CellGeometry around{{{cell.on_edge(e, 0), beyond, cell.centre(), cell.on_edge(e, 1)}}};
      if (cell.is_curved(e)) // which may leave that quadrilateral
      {
        const auto [x, y] = box_around(cell);
        const double margin = cell.diameter() / 100;
        around.corners =
          corners_of({{{x.low - margin, x.high + margin}, {y.low - margin, y.high + margin}}});
      }
      return may_jump_on(formula, Subcell(around));
    }

    bool
    are_one_value(const Interval &a, const Interval &b, const double rounding = 0)
    {
      return is_nearly_constant(hull(a, b)) || hull(a, b).width() <= rounding;
    }

    /** The angle by which the rounding of its ends may turn an edge. */
    double
    turn_of(const CellGeometry &cell, const unsigned int e)
    {
      return few_roundings * (1 + cell.on_edge(e, 0.5).norm() / cell.edge(e).norm()) +
             turn_of_curve(cell, e);
    }

    /** The formula has a term b . n. A flow of this @p speed along a slanted edge may cross it. */
    std::optional<SignFailure>
    find_sign_failure_on_edge(const Formula &formula,
                              const CellGeometry &cell,
                              const unsigned int e,
                              const double speed,
                              const std::function<double()> &harmless)
    {
      return find_sign_failure(formula, Subcell(cell, e), harmless,
                               EdgeRounding(formula, cell, e).at(cell.on_edge(e, 0.5), 0.5)[0] +
                                 turn_of(cell, e) * speed);
    }

    std::string
    jump_at(const CellGeometry &cell, const unsigned int e)
    {
      return "b . n could not be shown to be continuous across the edge at " +
             short_text(cell.on_edge(e, 0.5)) + ".";
    }

    class NormCheck
    {
    public:
      NormCheck(const CoarseMesh &mesh, const Operator &op)
        : mesh(mesh)
        , op(op)
        , negligible(mesh, op)
      {}

      std::string
      of_cell(const CoarseCell &cell) const
      {
        const CellGeometry geometry = mesh.geometry(cell);
        const Subcell whole(geometry);
        const auto part = [&] { return "in the region " + mesh.regions.label(cell.region); };
        const Formula &velocity = op.split.velocity[cell.region];
        const auto place = [&] {
          return " in the cell around " + short_text(geometry.centre()) + ", " + part() + ".";
        };
        if (!velocity.is_constant())
        {
          if (may_jump_on(velocity, whole))
            return "b may jump" + place();
          if (!std::isfinite(range_on(velocity, whole, 0).width() +
                             range_on(velocity, whole, 1).width() +
                             range_on(op.split.skew[cell.region], whole, 2).width()))
            return "b or div b could not be shown to be bounded" + place();
        }
        const std::optional<SignFailure> failure = find_sign_failure(
          op.split.reaction[cell.region], whole, [&] { return negligible.reaction(cell); });
        return failure ? in_words(*failure, velocity.is_zero() ? "the reaction c" : "c - div b / 2",
                                  part())
                       : "";
      }

      std::string
      of_boundary_edge(const CoarseCell &cell, const unsigned int i) const
      {
        const unsigned int boundary = cell.boundaries[i];
        if (mesh.axis.count(boundary) > 0)
          return "";
        const CellGeometry geometry = mesh.geometry(cell);
        const unsigned int e = cell.edge_number(i);
        const Formula &b = op.split.velocity[cell.region];
        const Formula outflow =
          b.is_zero() ? b : Formula(b.key(), {normal_component(b, geometry, e)});
        // The boundary terms take b on the edge itself, which must be its limit from inside.
        if (may_jump_across(outflow, geometry, e,
                            between(geometry.centre(), geometry.on_edge(e, 0.5), 2)) &&
            !are_one_value(range_from_inside(outflow, geometry, e),
                           range_on(outflow, Subcell(geometry, e))))
          return jump_at(geometry, e);
        if (op.conditions[boundary] == Condition::dirichlet)
          return "";
        const bool crosses = !outflow.is_zero();
        const std::optional<SignFailure> failure = find_sign_failure_on_edge(
          crosses ? op.split.transfer[boundary][cell.region] : op.robin_coefficient[boundary],
          geometry, e, crosses ? op.largest_weight(geometry) * speed_in(cell) : 0,
          [&] { return negligible.transfer(cell); });
        if (!failure)
          return "";
        return in_words(*failure, crosses ? "alpha + b . n / 2" : "the coefficient alpha",
                        "on the boundary " + mesh.boundaries.label(boundary)) +
               (crosses ? " An inflow needs a Dirichlet condition, or a large enough alpha." : "");
      }

      /** The edge starts at the vertex @p i of the one cell, and at @p j of the other. */
      std::string
      of_inner_edge(const CoarseCell &cell,
                    const unsigned int i,
                    const CoarseCell &other,
                    const unsigned int j) const
      {
        const Formula &inside = op.split.velocity[cell.region];
        const Formula &outside = op.split.velocity[other.region];
        if (cell.region == other.region && !inside.program()->has_switches())
          return "";
        const CellGeometry geometry = mesh.geometry(cell);
        const CellGeometry beyond = mesh.geometry(other);
        const unsigned int e = cell.edge_number(i);
        const Formula here(inside.key(), {normal_component(inside, geometry, e)});
        const Formula there(outside.key(), {normal_component(outside, geometry, e)});
        const Expression jump = here.components()[0] - there.components()[0];
        const bool is_smooth = !may_jump_across(here, geometry, e, beyond.centre()) &&
                               !may_jump_across(there, geometry, e, beyond.centre());
        if (is_smooth && cancels_out(jump))
          return "";

        // No residual holds this jump, so it may be no more than rounding.
        const double speed = speed_in(cell) + speed_in(other);
        const auto harmless = [&] {
          return std::min(turn_of(geometry, e) * speed,
                          negligible.transfer(cell) / op.largest_weight(geometry));
        };
        const auto may_be_negative = [&](const Expression &value) {
          return find_sign_failure_on_edge(Formula(inside.key(), {value}), geometry, e, speed,
                                           harmless)
            .has_value();
        };
        // A curved edge's normal is a variable, which the other cell would take with the other
        // sign.
        if (!is_smooth && geometry.is_curved(e))
          return jump_at(geometry, e);
        const bool agree =
          is_smooth
            ? !may_be_negative(jump) && !may_be_negative(-jump)
            : are_one_value(range_from_inside(here, geometry, e),
                            range_from_inside(there, beyond, other.edge_number(j)), harmless());
        return agree ? "" : jump_at(geometry, e);
      }

    private:
      /** At least |b|. */
      double
      speed_in(const CoarseCell &cell) const
      {
        const CellGeometry geometry = mesh.geometry(cell);
        const Formula &b = op.split.velocity[cell.region];
        return range_on(b, Subcell(geometry), 0).magnitude() +
               range_on(b, Subcell(geometry), 1).magnitude();
      }

      const CoarseMesh &mesh;
      const Operator &op;
      const NegligibleTerms negligible;
    };
  } // namespace

  std::string
  why_no_energy_norm(const CoarseMesh &mesh, const Operator &op)
  {
    // Samples of b can show neither the sign of a divergence nor its continuity. They allow no
    // guarantee anyway.
    const std::vector<Formula> &b = op.split.velocity;
    if (op.is_pure_diffusion() ||
        std::any_of(b.begin(), b.end(), std::mem_fn(&Formula::is_sampled)))
      return "";
    const NormCheck check(mesh, op);
    std::unordered_map<std::uint64_t, std::pair<const CoarseCell *, unsigned int>> first_sides;
    for (const CoarseCell &cell : mesh.cells)
    {
      std::string fault = check.of_cell(cell);
      for (unsigned int i = 0; i < cell.n_corners && fault.empty(); ++i)
        if (cell.boundaries[i] != no_index)
          fault = check.of_boundary_edge(cell, i);
        else if (op.has_convection)
          if (const auto [side, is_first] =
                first_sides.try_emplace(edge_key(cell.vertices[i], cell.next_vertex(i)), &cell, i);
              !is_first)
            fault = check.of_inner_edge(cell, i, *side->second.first, side->second.second);
      if (!fault.empty())
        return fault;
    }
    return "";
  }
} // namespace midside
